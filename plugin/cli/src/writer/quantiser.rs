//! Puts samples on the steps of the output's depth.

use fastrand::Rng;

/// Adding this to a smaller number and taking it away again rounds that number to the nearest whole
/// one, with ties to even. `round_ties_even` is a call into a library on most x86-64 targets.
const ROUNDER: f64 = (3u64 << 51) as f64;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Depth {
    /// 16-bit integers
    #[value(name = "16")]
    Int16 = 16,
    /// 24-bit integers
    #[value(name = "24")]
    Int24 = 24,
    /// 32-bit floats, which never clip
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
    pub fn new(depth: Depth, ceiling_db: Option<f32>) -> Self {
        let ceiling = ceiling_db.map_or(1.0, |db| 10f64.powf(f64::from(db) / 20.0));
        Self {
            depth,
            limit: (ceiling * depth.steps()).floor(),
            noise: Vec::new(),
            clipped: 0,
            clipped_peak: 0.0,
        }
    }

    /// Files with the same noise would add up in step when they are mixed. So the noise starts from the
    /// input's `name`, and takes in each sample on its way, for the files that share a name.
    pub fn add_dither(&mut self, channels: usize, name: &[u8]) {
        let stir = |seed: u64, &byte: &u8| Rng::with_seed(seed ^ u64::from(byte)).u64(..);
        // Neighbouring seeds would give related sequences.
        let mut seeds = Rng::with_seed(name.iter().fold(4_313_173, stir));
        self.noise = (0..channels).map(|_| seeds.fork()).collect();
    }

    pub fn process(&mut self, channels: &mut [Vec<f32>]) {
        if self.depth == Depth::Float32 {
            return;
        }
        let (steps, mut noise) = (self.depth.steps(), self.noise.iter_mut());
        let (least, most, step) = (-self.limit, self.limit.min(steps - 1.0), steps.recip());
        let round = |sample: f32, dither: f64| {
            let code = (f64::from(sample) * steps + dither).max(least).min(most);
            ((code + ROUNDER - ROUNDER) * step) as f32
        };
        for channel in channels {
            let clipped = channel.iter().filter(|sample| sample.abs() > 1.0).count();
            if clipped > 0 {
                self.clipped += clipped as u64;
                self.clipped_peak =
                    channel.iter().fold(self.clipped_peak, |peak, x| x.abs().max(peak));
            }
            let Some(noise) = noise.next() else {
                channel.iter_mut().for_each(|sample| *sample = round(*sample, 0.0));
                continue;
            };
            for sample in channel {
                // Triangular over two steps, which makes the error's mean and power constant.
                let dither = noise.f64() - noise.f64();
                noise.seed(noise.get_seed().wrapping_add(sample.to_bits().into()));
                *sample = round(*sample, dither);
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
