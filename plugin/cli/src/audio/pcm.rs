//! Plain samples, as WAV's `fmt ` chunk or AIFF's `COMM` chunk describes them.

use anyhow::{Result, bail, ensure};
use symphonia::core::audio::Channels;
use symphonia::core::codecs::audio::{AudioCodecParameters, AudioDecoder, well_known as codecs};
use symphonia::core::packet::PacketRef;
use symphonia::core::units::{Duration, Timestamp};
use symphonia::default::codecs::PcmDecoder;

use super::{Flaw, Sink, Spec, burst, number};

/// The encodings, by their numbers in WAV. There, samples of one byte are unsigned.
const INTEGER: u64 = 1;
const FLOAT: u64 = 3;
const A_LAW: u64 = 6;
const MU_LAW: u64 = 7;
const EXTENSIBLE: u64 = 0xFFFE;
/// AIFF's integers, which are signed at every width. No WAV file has this number.
const SIGNED: u64 = 1 << 16;
/// Cool Edit's floats, whose full scale is 32768. No WAV file has this number either.
const SCALED_FLOAT: u64 = 1 << 17;

/// What follows the encoding in the GUID of an Ambisonic file.
pub const B_FORMAT_GUID_TAIL: [u8; 14] =
    [0, 0, 0x21, 7, 0xD3, 0x11, 0x86, 0x44, 0xC8, 0xC1, 0xCA, 0, 0, 0];

const TOO_SHORT: Flaw = Flaw::damaged("its format chunk is too short");

pub struct Pcm {
    pub spec: Spec,
    /// The count of frames that AIFF states apart from its samples' length.
    pub frames: Option<u64>,
    encoding: u64,
    sample_bytes: u64,
    /// How many of a sample's bits the header says are in use, from the top.
    used_bits: u64,
    is_big_endian: bool,
    /// What to call the encoding if it is not supported.
    name: String,
}

impl Pcm {
    pub fn from_wav(fields: &[u8], is_big_endian: bool) -> Result<Self> {
        let field = |start: usize, end: usize| {
            let bytes = fields.get(start..end).ok_or(TOO_SHORT);
            bytes.map(|bytes| number(bytes, is_big_endian))
        };
        let (encoding, speakers) = match field(0, 2)? {
            // Writers of big-endian files disagree on which half of a GUID's first word comes first.
            EXTENSIBLE => (field(24, 26)? | field(26, 28)?, Some(field(20, 24)? as u32)),
            encoding => (encoding, None),
        };
        let (channels, frame_bytes, bits) = (field(2, 4)?, field(12, 14)?, field(14, 16)?);
        // They pass for integers, but for one more field.
        let is_scaled =
            (encoding, bits) == (INTEGER, 32) && fields.get(16..20) == Some(&[2, 0, 1, 0]);
        let name = match encoding {
            // Wider frames hold samples at a place and scale that the header does not give.
            INTEGER | FLOAT if channels > 0 && frame_bytes > channels * bits.div_ceil(8) => {
                bail!(Flaw::Foreign(format!(
                    "WAV with {bits} bits in frames of {frame_bytes} bytes"
                )))
            }
            0x2 | 0x11 => "ADPCM in WAV",
            0x31 => "GSM in WAV",
            0x50 | 0x55 => "MPEG audio in WAV",
            0x92 | 0x2000 => "AC-3 in WAV",
            0x8 | 0x2001 => "DTS in WAV",
            _ => "a rare encoding",
        };
        Ok(Self {
            spec: Spec {
                rate_hz: field(4, 8)? as u32,
                channels: channels as usize,
                speakers,
                is_b_format: speakers.is_some() && fields.get(26..40) == Some(&B_FORMAT_GUID_TAIL),
            },
            frames: None,
            encoding: if is_scaled { SCALED_FLOAT } else { encoding },
            // Samples of 12 or 20 bits fill whole bytes from the top, so they read as 16 or 24.
            sample_bytes: bits.div_ceil(8),
            used_bits: speakers.map_or(Ok(bits), |_| field(18, 20))?,
            is_big_endian,
            name: format!("{name} (WAV format {encoding:#06x}, {bits} bits)"),
        })
    }

    pub fn from_aiff(fields: &[u8], is_aifc: bool, sink: &mut Sink) -> Result<Self> {
        ensure!(fields.len() >= if is_aifc { 22 } else { 18 }, TOO_SHORT);
        let field = |start: usize, end: usize| number(&fields[start..end], true);
        let (bits, kind) = (field(6, 8), if is_aifc { &fields[18..22] } else { b"NONE" });
        let (encoding, sample_bytes, is_big_endian) = match &kind.to_ascii_lowercase()[..] {
            b"none" | b"twos" => (SIGNED, bits.div_ceil(8), true),
            b"sowt" => (SIGNED, bits.div_ceil(8), false),
            b"in24" | b"42ni" => (SIGNED, 3, kind[0] != b'4'),
            b"in32" | b"23ni" => (SIGNED, 4, kind[0] != b'2'),
            b"raw " if bits <= 8 => (INTEGER, 1, true),
            b"fl32" => (FLOAT, 4, true),
            b"fl64" => (FLOAT, 8, true),
            b"alaw" => (A_LAW, 1, true),
            b"ulaw" => (MU_LAW, 1, true),
            _ => (0, 0, true),
        };
        // The rate is an 80-bit float. A negative one overflows here, like an infinite one.
        let rate = field(10, 18) as f64 * (field(8, 10) as f64 - 16_383.0 - 63.0).exp2();
        Ok(Self {
            spec: Spec {
                rate_hz: sink.whole_rate(rate),
                channels: field(0, 2) as usize,
                // AIFF's layouts conflict from one writer to the next.
                ..Spec::default()
            },
            frames: Some(field(2, 6)),
            encoding,
            sample_bytes,
            used_bits: bits,
            is_big_endian,
            name: format!("AIFF of type \"{}\" with {bits} bits", kind.escape_ascii()),
        })
    }

    /// From CAF's name of an encoding, its flags and the bytes in a frame.
    pub fn from_caf(spec: Spec, kind: &[u8], flags: u64, frame_bytes: u64, bits: u64) -> Self {
        let sample_bytes = bits.div_ceil(8);
        let encoding = match kind {
            _ if frame_bytes != sample_bytes * spec.channels as u64 => 0,
            b"lpcm" if flags & 1 == 1 => FLOAT,
            b"lpcm" => SIGNED,
            b"alaw" => A_LAW,
            b"ulaw" => MU_LAW,
            _ => 0,
        };
        Self {
            spec,
            frames: None,
            encoding,
            sample_bytes,
            used_bits: bits,
            is_big_endian: flags & 2 == 0,
            name: format!("CAF of type \"{}\" with {bits} bits", kind.escape_ascii()),
        }
    }

    pub fn frame_bytes(&self) -> u64 {
        self.sample_bytes * self.spec.channels as u64
    }

    /// Whether little-endian samples reach below the bits in use. A writer that puts them at the
    /// bottom of their bytes does, and its file reads 6 dB too quiet for each spare bit.
    fn is_misaligned(&self, bytes: &[u8]) -> bool {
        let spare_bits = (8 * self.sample_bytes).saturating_sub(self.used_bits);
        let is_padded = matches!(self.encoding, INTEGER | SIGNED) && self.used_bits > 0;
        let mut samples = bytes.chunks_exact(self.sample_bytes as usize);
        (is_padded && spare_bits > 0)
            && samples.any(|sample| u64::from(number(sample, false).trailing_zeros()) < spare_bits)
    }

    /// Starts the sink, and returns a function that gives it the whole frames in some bytes.
    pub fn start(
        &self,
        sink: &mut Sink,
    ) -> Result<impl FnMut(Vec<u8>, &mut Sink) -> Result<()> + use<'_>> {
        let codec = match (self.encoding, self.sample_bytes) {
            (INTEGER, 1) => codecs::CODEC_ID_PCM_U8,
            (SIGNED, 1) => codecs::CODEC_ID_PCM_S8,
            (INTEGER | SIGNED, 2) => codecs::CODEC_ID_PCM_S16LE,
            (INTEGER | SIGNED, 3) => codecs::CODEC_ID_PCM_S24LE,
            (INTEGER | SIGNED, 4) => codecs::CODEC_ID_PCM_S32LE,
            (FLOAT | SCALED_FLOAT, 4) => codecs::CODEC_ID_PCM_F32LE,
            (FLOAT, 8) => codecs::CODEC_ID_PCM_F64LE,
            (A_LAW, 1) => codecs::CODEC_ID_PCM_ALAW,
            (MU_LAW, 1) => codecs::CODEC_ID_PCM_MULAW,
            _ => bail!(Flaw::Foreign(self.name.clone())),
        };
        sink.start(self.spec)?;
        let mut parameters = AudioCodecParameters::new();
        parameters
            .for_codec(codec)
            .with_sample_rate(self.spec.rate_hz)
            .with_channels(Channels::Discrete(self.spec.channels as u16));
        let mut decoder = PcmDecoder::try_new(&parameters, &Default::default())?;
        let reversed = self.is_big_endian.then_some(self.sample_bytes as usize);
        let mut channels = Vec::<Vec<f32>>::new();
        Ok(move |mut bytes: Vec<u8>, sink: &mut Sink| {
            if let Some(width) = reversed {
                bytes.chunks_exact_mut(width).for_each(<[u8]>::reverse);
            }
            if matches!(self.encoding, INTEGER | SIGNED)
                && let Some(name) = burst::find(&bytes, self.sample_bytes as usize)
            {
                bail!(Flaw::Foreign(format!("{name} that is marked as plain samples")));
            }
            if self.is_misaligned(&bytes) {
                let (used, all) = (self.used_bits, 8 * self.sample_bytes);
                sink.warn(format!(
                    "its header states {used} bits in each {all}, but the lowest are in use too; \
                     all were read, so it may be {} dB too quiet",
                    6 * (all - used)
                ));
            }
            let packet = PacketRef::new(0, Timestamp::ZERO, Duration::ZERO, &bytes);
            let samples = decoder.decode_ref(&packet)?;
            samples.copy_to_vecs_planar(&mut channels);
            if self.encoding == SCALED_FLOAT {
                channels.iter_mut().flatten().for_each(|sample| *sample /= 32_768.0);
            }
            sink.push(&channels)
        })
    }
}
