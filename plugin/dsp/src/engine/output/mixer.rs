//! Mix, Listen, DC Guard's switch and Output, which all come down to four gains.

use fearless_simd::Simd;

use crate::buffer::CHUNK;
use crate::engine::glide::Glide;
use crate::shape::gain;
use crate::simd::load;
use crate::{Listen, Settings};

#[repr(align(64))]
struct Gains([[f32; CHUNK]; 3]);

pub(super) struct Mixer {
    /// The shares of the dry signal, the wet one, and the wet one through the DC guard.
    shares: [Glide; 3],
    /// Output glides in decibels like Drive, so that opposite moves of the two cancel all the way.
    output_db: Glide,
    /// Each frame's gain for those three signals.
    gains: Gains,
    /// Whether `gains` already holds the resting values.
    at_rest: bool,
    /// How much of the dry signal Delta takes from the wet one.
    delta: Glide,
    deltas: Option<[f32; CHUNK]>,
}

impl Default for Mixer {
    fn default() -> Self {
        Self {
            shares: Default::default(),
            output_db: Glide::default(),
            gains: Gains([[0.0; _]; _]),
            at_rest: false,
            delta: Glide::default(),
            deltas: None,
        }
    }
}

impl Mixer {
    pub fn aim(&mut self, settings: &Settings, frames: usize) {
        let wet = settings.mix;
        let targets = match settings.dc_guard {
            false => [1.0 - wet, wet, 0.0],
            true => [1.0 - wet, 0.0, wet],
        };
        // All shares set out anew together, or they would not add up to one on the way.
        let changed = self.shares.map(|glide| glide.target) != targets;
        for (glide, target) in self.shares.iter_mut().zip(targets) {
            if changed { glide.restart(target, frames) } else { glide.aim(target, frames) }
        }
        self.output_db.aim(settings.output_db, frames);
        self.delta.aim(f32::from(settings.listen == Listen::Delta), frames);
        self.at_rest = false;
    }

    pub fn has_unguarded_wet(&self) -> bool {
        !self.shares[1].is_off()
    }

    /// Works out the gains of the next chunk.
    #[inline(always)]
    pub fn plan(&mut self, frames: usize) {
        match self.delta.is_off() {
            true => self.deltas = None,
            false => self.delta.fill(&mut self.deltas.get_or_insert([0.0; _])[..frames]),
        }
        if self.at_rest {
            return;
        }
        let output_moves = self.output_db.is_moving();
        self.at_rest = !output_moves && !self.shares.iter().any(Glide::is_moving);
        let mut output = gain(self.output_db.target);
        for frame in 0..if self.at_rest { CHUNK } else { frames } {
            if output_moves {
                output = gain(self.output_db.next());
            }
            for (gains, share) in self.gains.0.iter_mut().zip(&mut self.shares) {
                gains[frame] = output * share.next();
            }
        }
    }

    /// Delta is taken ahead of the DC guard, whose shift in phase is then no part of it.
    #[inline(always)]
    pub fn take_delta(&self, dry: &[f32], wet: &mut [f32]) {
        if let Some(deltas) = &self.deltas {
            for ((wet, dry), delta) in wet.iter_mut().zip(dry).zip(deltas) {
                *wet -= delta * dry;
            }
        }
    }

    /// The mix of the vector of frames that starts `at` a place in the chunk.
    #[inline(always)]
    pub fn mix<S: Simd>(&self, simd: S, [dry, wet, guarded]: [&[f32]; 3], at: usize) -> S::f32s {
        let [of_dry, of_wet, of_guarded] = &self.gains.0;
        load(simd, of_dry, at) * load(simd, dry, at)
            + load(simd, of_wet, at) * load(simd, wet, at)
            + load(simd, of_guarded, at) * load(simd, guarded, at)
    }
}
