//! Turns the latest samples into a spectrum.

use std::collections::VecDeque;
use std::f32::consts::TAU;
use std::sync::Arc;

use egui::lerp;
use realfft::{RealFftPlanner, RealToComplex};

const WINDOW_FRAMES: usize = 8192;
const BANDS: usize = 240;
pub const LOW_HZ: f32 = 20.0;
pub const HIGH_HZ: f32 = 20_000.0;
pub const FLOOR_DB: f32 = -96.0;
const FALL_DB_PER_SECOND: f32 = 70.0;

/// The frequency at a share of the way along the axis.
fn hz_at(share: f32) -> f32 {
    LOW_HZ * (HIGH_HZ / LOW_HZ).powf(share)
}

/// A falling peak spectrum on which a full-scale sine reads 0 dB.
pub struct Analyser {
    fft: Arc<dyn RealToComplex<f32>>,
    /// Blackman-Harris, whose side lobes lie near the floor, scaled to read amplitudes.
    window: Vec<f32>,
    /// The latest samples of the first two channels. A mono signal fills both.
    recent: VecDeque<[f32; 2]>,
    has_new_samples: bool,
    latest_db: [f32; BANDS],
    shown_db: [f32; BANDS],
}

impl Analyser {
    pub fn new() -> Self {
        const TERMS: [f32; 4] = [0.35875, -0.48829, 0.14128, -0.01168];
        let weight = |index: usize| {
            let phase = TAU * index as f32 / WINDOW_FRAMES as f32;
            let sum: f32 =
                (0u8..).zip(TERMS).map(|(k, term)| term * (f32::from(k) * phase).cos()).sum();
            sum * 2.0 / (TERMS[0] * WINDOW_FRAMES as f32)
        };
        Self {
            fft: RealFftPlanner::new().plan_fft_forward(WINDOW_FRAMES),
            window: (0..WINDOW_FRAMES).map(weight).collect(),
            recent: vec![[0.0; 2]; WINDOW_FRAMES].into(),
            has_new_samples: false,
            latest_db: [FLOOR_DB; BANDS],
            shown_db: [FLOOR_DB; BANDS],
        }
    }

    /// Takes interleaved samples.
    pub fn add(&mut self, samples: &[f32], channels: usize) {
        let frames = samples.chunks_exact(channels);
        self.recent.extend(frames.map(|frame| [frame[0], frame[1 % channels]]));
        self.recent.drain(..self.recent.len() - WINDOW_FRAMES);
        self.has_new_samples = true;
    }

    pub fn update(&mut self, stopped: bool, rate_hz: Option<f64>, elapsed: f32) {
        let has_new_samples = std::mem::take(&mut self.has_new_samples);
        match rate_hz {
            _ if stopped => self.latest_db = [FLOOR_DB; BANDS],
            Some(rate_hz) if has_new_samples => self.analyse(rate_hz as f32),
            _ => {}
        }
        for (shown, latest) in self.shown_db.iter_mut().zip(self.latest_db) {
            *shown = latest.max(*shown - elapsed * FALL_DB_PER_SECOND);
        }
    }

    /// Silence needs no transform, and two equal channels need one.
    fn distinct_channels(&self) -> usize {
        if self.recent.iter().any(|[left, right]| left != right) {
            2
        } else if self.recent.iter().any(|&[left, _]| left != 0.0) {
            1
        } else {
            0
        }
    }

    fn analyse(&mut self, rate_hz: f32) {
        let (mut samples, mut bins) = (self.fft.make_input_vec(), self.fft.make_output_vec());
        // The louder channel in each bin: a sum would hide what is out of phase.
        let mut power = vec![0.0f32; bins.len()];
        for channel in 0..self.distinct_channels() {
            for ((sample, frame), weight) in samples.iter_mut().zip(&self.recent).zip(&self.window)
            {
                *sample = frame[channel] * weight;
            }
            if self.fft.process(&mut samples, &mut bins).is_ok() {
                power
                    .iter_mut()
                    .zip(&bins)
                    .for_each(|(power, bin)| *power = power.max(bin.norm_sqr()));
            }
        }
        let db = |bin: usize| {
            power
                .get(bin)
                .map_or(FLOOR_DB, |power| (10.0 * power.log10()).clamp(2.0 * FLOOR_DB, 12.0))
        };
        for (band, latest) in self.latest_db.iter_mut().enumerate() {
            let [from, centre, to] = [-0.5, 0.0, 0.5].map(|edge| {
                hz_at((band as f32 + edge) / (BANDS - 1) as f32) * WINDOW_FRAMES as f32 / rate_hz
            });
            // Low bands lie between two bins, and high ones hold many.
            let between = lerp(db(centre as usize)..=db(centre as usize + 1), centre.fract());
            *latest =
                (from.ceil() as usize..=to as usize).map(db).fold(between, f32::max).max(FLOOR_DB);
        }
    }

    pub fn has_sound(&self) -> bool {
        self.shown_db.iter().any(|&db| db > FLOOR_DB)
    }

    /// Each band's frequency and level.
    pub fn bands(&self) -> impl Iterator<Item = (f32, f32)> {
        (0..BANDS).map(|band| (hz_at(band as f32 / (BANDS - 1) as f32), self.shown_db[band]))
    }
}
