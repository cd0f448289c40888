//! The rate and the channels of a stream of audio.

/// The rate and the channels of a stream of audio.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Format {
    pub rate_hz: f64,
    pub channels: usize,
    /// A bit for each channel's speaker, in the order that WAV and VST3 share. Zero says that the
    /// channels feed no speakers.
    pub speakers: u64,
}

impl Format {
    /// One to eight channels on the speakers that FLAC assumes: mono, stereo, LCR, quad, 5.0, 5.1,
    /// 6.1 and 7.1.
    pub const fn new(rate_hz: f64, channels: usize) -> Self {
        Self { rate_hz, channels, speakers: Self::usual_speakers(channels) as u64 }
    }

    /// The speakers of a stream that names none.
    pub const fn usual_speakers(channels: usize) -> u32 {
        match channels {
            1..=8 => [0x4, 0x3, 0x7, 0x33, 0x607, 0x60F, 0x70F, 0x63F][channels - 1],
            _ => 0,
        }
    }

    pub fn frames(self, seconds: f64) -> usize {
        (seconds * self.rate_hz).round() as usize
    }
}
