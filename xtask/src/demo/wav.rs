//! The demo's WAV files.

use std::fs::File;
use std::io::BufReader;
use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};
use figure_four_dsp::{Engine, Settings};
use hound::{SampleFormat, WavReader, WavSpec, WavWriter};

/// A shorter recording is repeated, to leave time before, during and after the faults.
const MIN_SECONDS: usize = 6;
/// A longer one is cut, since every take is held in memory.
const MAX_SECONDS: usize = 30;

pub struct Audio {
    pub rate_hz: u32,
    pub channels: Vec<Vec<f32>>,
}

impl Audio {
    pub fn frames(&self) -> usize {
        self.channels[0].len()
    }

    pub fn seconds(&self, frames: usize) -> f64 {
        frames as f64 / f64::from(self.rate_hz)
    }

    /// Reads a recording and brings it to a length that suits the demo.
    pub fn read(path: &Path) -> Result<Self> {
        let mut reader = WavReader::new(BufReader::new(File::open(path)?)).map_err(|error| {
            anyhow!(
                "it is not a WAV of integer or 32-bit float samples ({error}); \
                 `figure-four render IN OUT.wav --mix 0` converts other audio"
            )
        })?;
        let spec = reader.spec();
        let (count, second) = (usize::from(spec.channels), spec.sample_rate as usize);
        // The engine says which rates and channel counts it takes; a host would only see a refusal.
        Engine::new(f64::from(spec.sample_rate), count, Settings::default())?;

        let most = MAX_SECONDS * second * count;
        let scale = (1.0 - f32::from(spec.bits_per_sample)).exp2();
        let samples: Result<Vec<f32>, _> = match spec.sample_format {
            SampleFormat::Float => reader.samples().take(most).collect(),
            SampleFormat::Int => {
                reader.samples::<i32>().take(most).map(|code| Ok(code? as f32 * scale)).collect()
            }
        };
        let samples = samples.map_err(|error: hound::Error| match error {
            hound::Error::IoError(_) => anyhow!("it ends before the length that its header gives"),
            error => anyhow!("its samples cannot be read ({error})"),
        })?;
        ensure!(!samples.is_empty(), "it holds no audio");

        let repeats = (MIN_SECONDS * second * count).div_ceil(samples.len());
        if repeats > 1 {
            println!("The recording is short, so it plays {repeats} times.");
        } else if reader.len() as usize > most {
            println!("Only the recording's first {MAX_SECONDS} seconds play.");
        }
        let samples = samples.repeat(repeats);
        let channel = |first: usize| samples[first..].iter().step_by(count).copied().collect();
        Ok(Self { rate_hz: spec.sample_rate, channels: (0..count).map(channel).collect() })
    }

    pub fn write(&self, path: &Path) -> Result<()> {
        let spec = WavSpec {
            channels: self.channels.len() as u16,
            sample_rate: self.rate_hz,
            bits_per_sample: 32,
            sample_format: SampleFormat::Float,
        };
        let write = || {
            let mut writer = WavWriter::create(path, spec)?;
            for frame in 0..self.frames() {
                self.channels.iter().try_for_each(|channel| writer.write_sample(channel[frame]))?;
            }
            writer.finalize()
        };
        write().with_context(|| format!("cannot write {}", path.display()))
    }
}
