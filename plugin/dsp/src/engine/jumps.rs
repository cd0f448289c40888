//! Tells whether a change of several settings is safe to glide.
//!
//! Each setting is smooth alone. But while Drive falls and Mix rises, for example, the loud sound
//! that Mix was hiding is heard half-way. No order of moves is safe for every signal: a high Drive
//! is the louder end for quiet audio, and with Auto Gain the quieter end for loud audio. So such a
//! change is made by a [`Handover`](super::handover::Handover), which never passes its two ends.

use super::glide;
use super::stage::Structure;
use crate::Settings;

/// What a switch is taken to do to the level, since that depends on the signal.
const SWITCH_DB: f32 = 36.0;
/// The most by which a glide may pass its louder end, and the same while the ceiling moves.
const MOST_DB: f32 = 2.0;
const MOST_WITH_CEILING_DB: f32 = 0.3;
const CEILING: usize = 0;
const ASPECTS: usize = 12;

/// For each aspect of the sound, the decibels by which it may yet move the level.
#[derive(Clone, Copy, Default)]
pub(super) struct Jumps {
    left_db: [f32; ASPECTS],
    /// The frame on which each last set out.
    since: [u64; ASPECTS],
}

impl Jumps {
    /// These jumps with a change on this frame added to them, or `None` if they could then burst.
    /// `is_fading` says that a stage is being replaced, or is about to be.
    pub fn with(
        mut self,
        [from, to]: [&Settings; 2],
        is_fading: bool,
        frame: u64,
        rate_hz: f64,
    ) -> Option<Self> {
        let mut sizes = sizes_db(from, to, is_fading, rate_hz);
        for (aspect, size) in sizes.iter_mut().enumerate() {
            let done = (frame - self.since[aspect]) as f32 / glide::frames(rate_hz) as f32;
            let is_new = *size > 0.0;
            *size = (*size + self.left_db[aspect] * (1.0 - done).max(0.0)).min(2.0 * SWITCH_DB);
            if is_new {
                (self.left_db[aspect], self.since[aspect]) = (*size, frame);
            }
        }
        // A rise of a decibels meets a fall of b decibels at most a·b/(a + b) above their ends.
        let (all, largest) = (sizes.iter().sum::<f32>(), sizes.into_iter().fold(0.0, f32::max));
        let most_db = if sizes[CEILING] > 0.0 { MOST_WITH_CEILING_DB } else { MOST_DB };
        (largest * (all - largest) <= most_db * all).then_some(self)
    }
}

/// The most that each aspect of a change can do to the level.
fn sizes_db(from: &Settings, to: &Settings, is_fading: bool, rate_hz: f64) -> [f32; ASPECTS] {
    let step = |value: fn(&Settings) -> f32| (value(to) - value(from)).abs();
    let switch = |is_thrown: bool| f32::from(is_thrown) * SWITCH_DB;
    let ratio = |from: f32, to: f32| (20.0 * (to / from).log10()).abs();
    // The floor keeps a share that starts from zero from counting as endless.
    let share = |value: fn(&Settings) -> f32| ratio(value(from) + 0.01, value(to) + 0.01);
    let [old, new] = [from, to].map(|settings| Structure::of(settings, rate_hz));
    [
        match from.ceiling_db.zip(to.ceiling_db) {
            Some((from, to)) => (to - from).abs(),
            None => switch(from.ceiling_db != to.ceiling_db),
        },
        step(|it| it.drive_db),
        step(|it| it.output_db),
        step(|it| it.emphasis_db) / 2.0,
        step(|it| it.knee) * 2.5,
        step(|it| it.bias) * SWITCH_DB,
        share(|it| it.mix).max(share(|it| 1.0 - it.mix)),
        share(|it| it.error as f32),
        // Eq. 6 falls with the square of the frequency.
        2.0 * ratio(from.f0_hz(rate_hz) as f32, to.f0_hz(rate_hz) as f32) * f32::from(old == new),
        switch(from.bypass != to.bypass),
        switch(from.dc_guard != to.dc_guard),
        switch(is_fading || old != new || from.listen != to.listen),
    ]
}
