//! The page's last stage. It holds the output under full scale whatever the controls do, which
//! Ceiling would not: it can be off, and Bypass passes it.

use figure_four_params::shaping::decibels;
use figure_four_player::feed::relay::FORMAT;

/// −0.9 dBFS, which leaves room for the browser's resampler. A Ceiling of −1 dB stays under it.
pub(super) const LIMIT: f32 = 0.9;
/// The gain doubles in about 140 ms.
const RECOVERY: f32 = 1.0 + 5.0 / FORMAT.rate_hz as f32;

pub(super) struct Guard {
    gain: f32,
    /// The lowest gain since it was last taken.
    least: f32,
}

impl Guard {
    pub const OPEN: Self = Self { gain: 1.0, least: 1.0 };

    /// The most that it has turned the output down since the last call.
    pub fn take_reduction_db(&mut self) -> f32 {
        -decibels(std::mem::replace(&mut self.least, 1.0))
    }

    /// While the signal stays under the limit, no bit changes.
    pub fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        for (left, right) in left.iter_mut().zip(right) {
            // Bypass and the test tone's fade pass on whatever a file holds.
            let frame = [*left, *right].map(|x| if x.abs() < 1e3 { x } else { 0.0 });
            let peak = frame[0].abs().max(frame[1].abs());
            self.gain = (self.gain * RECOVERY).min(LIMIT / peak.max(LIMIT));
            self.least = self.least.min(self.gain);
            [*left, *right] = frame.map(|x| (x * self.gain).clamp(-LIMIT, LIMIT));
        }
    }
}
