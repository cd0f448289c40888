//! The ceiling's level, and how it comes and goes.
//!
//! With no look-ahead, a falling ceiling would flatten each crest that meets it, which ticks. So while
//! it falls, it takes the signal to stay at its recent peak. The gain then falls smoothly between the
//! crests too.

use crate::buffer::CHUNK;
use crate::engine::glide::Glide;

const ENGAGE_SECONDS: f64 = 0.005;
/// A gain is this much of what would just reach the ceiling, so that no rounding takes it past.
const MARGIN: f32 = 1.0 - 4.0 * f32::EPSILON;

pub(super) struct Threshold {
    engage_frames: usize,
    /// The level as a factor.
    level: Glide,
    /// How much of the needed reduction is made: one while the ceiling is on, and zero while off.
    depth: Glide,
    /// While the ceiling falls, no frame's peak counts as less than this.
    least_peak: f32,
}

impl Threshold {
    pub fn new(rate_hz: f64) -> Self {
        Self {
            engage_frames: (ENGAGE_SECONDS * rate_hz) as usize,
            level: Glide::default(),
            depth: Glide::default(),
            least_peak: 0.0,
        }
    }

    /// `recent` gives the signal's recent peak, and the gain that it has now.
    pub fn aim(
        &mut self,
        ceiling_db: Option<f32>,
        frames: usize,
        recent: impl FnOnce() -> (f32, f32),
    ) {
        let Some(db) = ceiling_db else {
            if self.depth.target != 0.0 || frames == 0 {
                self.depth.restart(0.0, frames);
                self.least_peak = 0.0;
            }
            return;
        };
        let exact = 10f64.powf(f64::from(db) / 20.0);
        let level = match exact as f32 {
            rounded if f64::from(rounded) > exact => rounded.next_down(),
            rounded => rounded,
        };
        if level != self.level.target || self.depth.target == 0.0 {
            let (peak, gain) = recent();
            self.least_peak = match self.depth.target {
                0.0 => peak,
                _ if level > self.level.value() => 0.0,
                // Any more would make the gain jump.
                _ => peak.min(self.level.value() / gain),
            };
        }
        match self.depth.is_off() {
            true => self.level.restart(level, 0),
            false => self.level.aim(level, frames),
        }
        self.depth.aim(1.0, frames.min(self.engage_frames));
    }

    pub fn is_off(&self) -> bool {
        self.depth.is_off()
    }

    /// How far it is off in each of the next frames, or `None` if it is fully on in all of them.
    #[inline(always)]
    pub fn off_shares<'a>(&self, shares: &'a mut [f32]) -> Option<&'a [f32]> {
        let mut depth = self.depth;
        if depth.target == 1.0 && !depth.is_moving() {
            return None;
        }
        shares.fill_with(|| 1.0 - depth.next());
        Some(shares)
    }

    /// Replaces each frame's peak by the gain that brings it down to the ceiling, or by one.
    #[inline(always)]
    pub fn needed_gains(&mut self, peaks: &mut [f32]) {
        if self.depth.target == 1.0 && !self.depth.is_moving() && !self.level.is_moving() {
            let level = self.level.target;
            for peak in peaks {
                *peak = if *peak > level { MARGIN * level / *peak } else { 1.0 };
            }
            return;
        }
        let (mut levels, mut depths) = ([0.0; CHUNK], [0.0; CHUNK]);
        let moving = self.level.frames_left.max(self.depth.frames_left).min(peaks.len());
        for peak in &mut peaks[..moving] {
            *peak = peak.max(self.least_peak);
        }
        self.level.fill(&mut levels[..peaks.len()]);
        self.depth.fill(&mut depths[..peaks.len()]);
        for ((peak, level), depth) in peaks.iter_mut().zip(&levels).zip(&depths) {
            // A straight ramp as short as this would have audible corners.
            let depth = depth * depth * (3.0 - 2.0 * depth);
            let gain = MARGIN * level / *peak * depth + (1.0 - depth);
            *peak = if *peak > *level { gain } else { 1.0 };
        }
    }
}
