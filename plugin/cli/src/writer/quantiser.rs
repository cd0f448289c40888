//! Puts samples on the steps of the output's depth.

use fastrand::Rng;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Depth {
    /// Integer
    #[value(name = "16")]
    Int16 = 16,
    /// Integer
    #[value(name = "24")]
    Int24 = 24,
    /// Float, which never clips
    #[value(name = "32")]
    Float32 = 32,
}

impl Depth {
    /// The integer steps from zero to full scale.
    fn steps(self) -> f64 {
        f64::from(1u32 << (self as u32 - 1))
    }

    /// The integer for a sample that is on a step.
    pub fn code(self, sample: f32) -> i32 {
        (f64::from(sample) * self.steps()) as i32
    }
}

pub struct Quantiser {
    depth: Depth,
    /// No sample is rounded to more steps than this.
    limit: f64,
    /// One for each channel, so that the noise does not depend on the blocks. None without dither.
    noise: Vec<Rng>,
    clipped: u64,
    clipped_peak: f32,
}

impl Quantiser {
    /// `ceiling_db` is a level that the sound respects, and that rounding must not pass.
    pub fn new(depth: Depth, ceiling_db: Option<f32>, dithered_channels: usize) -> Self {
        let ceiling = ceiling_db.map_or(1.0, |db| 10f64.powf(f64::from(db) / 20.0));
        // Neighbouring seeds would give related sequences.
        let mut seeds = Rng::with_seed(4_313_173);
        Self {
            depth,
            limit: (ceiling * depth.steps()).floor(),
            noise: (0..dithered_channels).map(|_| seeds.fork()).collect(),
            clipped: 0,
            clipped_peak: 0.0,
        }
    }

    pub fn process(&mut self, channels: &mut [Vec<f32>]) {
        if self.depth == Depth::Float32 {
            return;
        }
        let (steps, mut noise) = (self.depth.steps(), self.noise.iter_mut());
        for channel in channels {
            let mut noise = noise.next();
            for sample in channel {
                if sample.abs() > 1.0 {
                    self.clipped += 1;
                    self.clipped_peak = self.clipped_peak.max(sample.abs());
                }
                // Triangular over two steps, which makes the error's mean and power constant.
                let dither = noise.as_mut().map_or(0.0, |it| it.f64() - it.f64());
                let code = (f64::from(*sample) * steps + dither).round_ties_even();
                *sample = (code.clamp(-self.limit, self.limit.min(steps - 1.0)) / steps) as f32;
            }
        }
    }

    /// A warning, if samples were too large.
    pub fn clipping(&self, can_be_float: bool) -> Option<String> {
        let over_db = (2000.0 * self.clipped_peak.log10()).ceil() / 100.0;
        let other_way = if can_be_float { "--bits 32" } else { "--ceiling" };
        (self.clipped > 0).then(|| {
            format!(
                "{} samples were clipped; lower the level by {over_db:.2} dB, or use {other_way}",
                self.clipped
            )
        })
    }
}
