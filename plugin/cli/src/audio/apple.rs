//! AAC and ALAC packets, from M4A or CAF, without the encoder's delay and padding.

use anyhow::{Result, ensure};
use symphonia::core::audio::Channels;
use symphonia::core::codecs::audio::well_known::CODEC_ID_AAC;
use symphonia::core::codecs::audio::{AudioCodecParameters, AudioDecoder};
use symphonia::core::packet::PacketRef;
use symphonia::core::units::{Duration, Timestamp};
use symphonia::default::codecs::{AacDecoder, AlacDecoder};

use super::flaw::guarded;
use super::{Flaw, Sink, Spec, number};

/// Twice the largest packet of ALAC.
pub const MAX_PACKET_BYTES: u64 = 1 << 22;
const HE_AAC: &str = "HE-AAC";

pub struct Packets {
    decoder: Box<dyn AudioDecoder>,
    pub rate_hz: u32,
    /// The frames of delay that are still to come.
    pub delay: u64,
    /// The frames of sound, if the file states them.
    pub length: Option<u64>,
    found: u64,
    /// While a stream may be HE-AAC that does not say so: its packets, and those that look like it.
    suspect: Option<(u32, u32)>,
    channels: Vec<Vec<f32>>,
}

impl Packets {
    pub fn start(parameters: &AudioCodecParameters, sink: &mut Sink) -> Result<Self> {
        let (is_aac, options) = (parameters.codec == CODEC_ID_AAC, &Default::default());
        let decoder: Box<dyn AudioDecoder> = match is_aac {
            true => guarded(|| AacDecoder::try_new(parameters, options))?
                .map(Box::new)
                .map_err(|_| Flaw::Foreign(name_aac(parameters.extra_data.as_deref()).into()))?,
            false => Box::new(guarded(|| AlacDecoder::try_new(parameters, options))??),
        };
        let found = decoder.codec_params();
        let rate_hz = found.sample_rate.unwrap_or(0);
        sink.start(Spec {
            rate_hz,
            channels: found.channels.as_ref().map_or(0, Channels::count),
            speakers: match &found.channels {
                // ALAC's 7.1 has two more speakers in front, and its surrounds behind.
                Some(all) if all.count() == 8 => Some(0xFF),
                Some(all @ Channels::Positioned(at)) if all.count() > 2 => Some(at.bits() as u32),
                _ => None,
            },
            is_b_format: false,
        })?;
        Ok(Self {
            decoder,
            rate_hz,
            delay: 0,
            length: None,
            found: 0,
            suspect: (is_aac && rate_hz <= 24_000).then_some((0, 0)),
            channels: Vec::new(),
        })
    }

    pub fn decode(&mut self, bytes: &[u8], sink: &mut Sink) -> Result<()> {
        // Symphonia would give only the lower half of its band.
        if let Some((packets, alike)) = self.suspect.as_mut().filter(|(packets, _)| *packets < 16) {
            (*packets, *alike) = (*packets + 1, *alike + u32::from(ends_in_sbr(bytes)));
            ensure!(*alike < 6, Flaw::Foreign(HE_AAC.into()));
        }
        let packet = PacketRef::new(0, Timestamp::ZERO, Duration::ZERO, bytes);
        guarded(|| {
            let samples = self.decoder.decode_ref(&packet);
            samples.map(|samples| samples.copy_to_vecs_planar(&mut self.channels))
        })??;
        // Symphonia 0.6 puts ALAC's surrounds last, where WAV has them straight after the LFE.
        match self.channels.len() {
            7 => self.channels[4..].rotate_left(1),
            8 => self.channels[4..].rotate_left(2),
            _ => {}
        }
        let frames = self.channels[0].len() as u64;
        let early = self.delay.min(frames);
        let kept = (frames - early).min(self.length.map_or(u64::MAX, |all| all - self.found));
        (self.delay, self.found) = (self.delay - early, self.found + kept);
        for channel in &mut self.channels {
            channel.drain(..early as usize);
            channel.truncate(kept as usize);
        }
        sink.push(&self.channels)
    }

    /// Holds the sound to its stated length, which some writers round up by less than a packet.
    pub fn finish(self) -> Result<()> {
        let (found, promised) = (self.found, self.length.unwrap_or(0));
        ensure!(found + 1024 > promised, Flaw::Short { found, promised });
        Ok(())
    }
}

/// Names MPEG-4 audio that Symphonia refuses, by its AudioSpecificConfig (ISO/IEC 14496-3).
fn name_aac(config: Option<&[u8]>) -> &'static str {
    let config = config.unwrap_or_default();
    let bits = number(&[config, &[0; 8]].concat()[..8], true);
    let field = |start: u32, width: u32| bits << start >> (64 - width);
    let object_type = if field(0, 5) == 31 { 32 + field(5, 6) } else { field(0, 5) };
    // A rate that is not in the table is spelled out.
    let layout_start = if field(5, 4) == 15 { 33 } else { 9 };
    match (object_type, field(layout_start, 4), field(layout_start + 4, 1)) {
        (1, ..) => "AAC Main",
        (2, 0, _) => "AAC with a program config element",
        (2, 3.., _) => "AAC with more than two channels",
        (2, _, 1) => "AAC with frames of 960 samples",
        // HE-AAC may also announce itself after the description of plain AAC.
        (2, ..) if field(layout_start + 7, 11) == 0x2B7 => HE_AAC,
        (4, ..) => "AAC LTP",
        (5 | 29, ..) => HE_AAC,
        (23, ..) => "AAC-LD",
        (36, ..) => "MPEG-4 ALS",
        (39, ..) => "AAC-ELD",
        (42, ..) => "xHE-AAC (USAC)",
        _ => "a rare form of MPEG-4 audio",
    }
}

/// Whether a packet's last element is a fill that holds spectral band replication (ISO/IEC 14496-3).
/// About one plain packet in a hundred looks so by chance.
fn ends_in_sbr(packet: &[u8]) -> bool {
    let bit = |at: usize| usize::from(packet[at / 8] >> (7 - at % 8) & 1);
    let field = |at: usize, bits: usize| (at..at + bits).fold(0, |all, at| all << 1 | bit(at));
    // Three ones end a packet.
    let end = (0..8 * packet.len()).rfind(|&at| bit(at) == 1).unwrap_or(0);
    (1..270).any(|bytes: usize| {
        let (head, bits) = match bytes {
            ..15 => (6 << 4 | bytes, 7),
            _ => (6 << 12 | 15 << 8 | (bytes - 14), 15),
        };
        let start = end.checked_sub(2 + 8 * bytes + bits);
        start.is_some_and(|at| field(at, bits) == head && matches!(field(at + bits, 4), 13 | 14))
    })
}
