//! Mix, Listen, Output and Bypass, which all come down to three gains.

use super::levels::Levels;
use crate::Listen;
use crate::buffer::CHUNK;
use crate::engine::glide::Glide;
use crate::shape::gain;

pub(super) struct Mixer {
    /// The shares of the bypass, the dry signal, the wet one, and the wet one through the DC guard.
    shares: [Glide; 4],
    /// Output glides in decibels like Drive, so that opposite moves of the two cancel all the way.
    output_db: Glide,
    /// Each frame's gain for the dry, wet and guarded signals.
    gains: Box<[[f32; CHUNK]; 3]>,
    /// Whether `gains` already holds the resting values.
    at_rest: bool,
}

impl Default for Mixer {
    fn default() -> Self {
        Self {
            shares: Default::default(),
            output_db: Glide::default(),
            gains: Box::new([[0.0; _]; _]),
            at_rest: false,
        }
    }
}

impl Mixer {
    pub fn aim(&mut self, levels: Levels, frames: usize) {
        let wet = levels.mix;
        let dry = match levels.listen {
            Listen::Output => 1.0 - wet,
            Listen::Error => 0.0,
            Listen::Delta => -wet,
        };
        let targets = match (levels.bypass, levels.dc_guard) {
            (true, _) => [1.0, 0.0, 0.0, 0.0],
            (false, false) => [0.0, dry, wet, 0.0],
            (false, true) => [0.0, dry, 0.0, wet],
        };
        // All shares set out anew together, or they would not add up to one on the way.
        let changed = self.shares.map(|glide| glide.target) != targets;
        for (glide, target) in self.shares.iter_mut().zip(targets) {
            if changed {
                glide.restart(target, frames)
            } else {
                glide.aim(target, frames)
            }
        }
        self.output_db.aim(levels.output_db, frames);
        self.at_rest = false;
    }

    /// Works out the gains of the next chunk.
    #[inline(always)]
    pub fn plan(&mut self, frames: usize) {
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
            let [bypass, dry, wet, guarded] = self.shares.each_mut().map(Glide::next);
            self.gains[0][frame] = bypass + output * dry;
            self.gains[1][frame] = output * wet;
            self.gains[2][frame] = output * guarded;
        }
    }

    #[inline(always)]
    pub fn process(&self, [dry, wet, guarded]: [&[f32]; 3], output: &mut [f32]) {
        let len = output.len().min(CHUNK);
        let (dry, wet, guarded, gains) = (&dry[..len], &wet[..len], &guarded[..len], &*self.gains);
        for i in 0..len {
            output[i] = gains[0][i] * dry[i] + gains[1][i] * wet[i] + gains[2][i] * guarded[i];
        }
    }
}
