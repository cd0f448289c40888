//! AAC and ALAC packets, from M4A or CAF, without the encoder's delay and padding.

use anyhow::{Result, bail, ensure};
use symphonia::core::audio::Channels;
use symphonia::core::codecs::audio::well_known::CODEC_ID_AAC;
use symphonia::core::codecs::audio::{AudioCodecParameters, AudioDecoder};
use symphonia::core::errors::Error;
use symphonia::core::packet::PacketRef;
use symphonia::core::units::{Duration, Timestamp};
use symphonia::default::codecs::{AacDecoder, AlacDecoder};

use super::flaw::guarded;
use super::{Flaw, Sink, Spec};

/// Twice the largest packet of ALAC.
pub const MAX_PACKET_BYTES: u64 = 1 << 22;
const HE_AAC: &str = "HE-AAC, or AAC with more than two channels";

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
            true => match guarded(|| AacDecoder::try_new(parameters, options))? {
                Err(Error::Unsupported(_)) => bail!(Flaw::Foreign(HE_AAC.into())),
                decoder => Box::new(decoder.or(Err(Flaw::Foreign("a rare form of AAC".into())))?),
            },
            false => Box::new(guarded(|| AlacDecoder::try_new(parameters, options))??),
        };
        let found = decoder.codec_params();
        let rate_hz = found.sample_rate.unwrap_or(0);
        sink.start(Spec {
            rate_hz,
            channels: found.channels.as_ref().map_or(0, Channels::count),
            speakers: match &found.channels {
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
