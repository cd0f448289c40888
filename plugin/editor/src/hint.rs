//! Says how long a fault took to heal when that was too quick to hear, and offers a slower clock.

use egui::{Align2, Rect, vec2};
use figure_four_dsp::Mode;

use crate::canvas::Canvas;
use crate::edits::Edits;
use crate::measure::measurements::Measurements;
use crate::measure::shaping::is_heard;
use crate::measure::traces::healing_seconds;
use crate::pen::Cut;
use crate::views::duration;
use crate::widgets::Button;
use crate::{theme, tour};
use figure_four_params::Control;

/// A shorter fault is a faint tick at most.
const AUDIBLE_SECONDS: f64 = 2e-4;
/// How long the hint stays after the user last asked for a fault. Faults that go on by themselves
/// must not take the footer for good.
const STAY_SECONDS: f64 = 10.0;
/// Here the feedback takes 2 to 4 ms, and a bass line can still be followed.
const SLOW_CLOCK_HZ: f64 = 500.0;

#[derive(Default)]
pub(crate) struct Hint {
    /// The counts of uses of Inject and Error.
    uses: [u32; 2],
    /// When either last moved, and the count of faults when the user began.
    asked: Option<(f64, u64)>,
    /// How long the first fault since then took to heal.
    seconds: Option<f64>,
}

impl Hint {
    /// Returns whether there is a hint to show.
    pub fn update(&mut self, edits: &Edits, measurements: &Measurements, now: f64) -> bool {
        let uses = [Control::Inject, Control::Error].map(|control| edits.uses(control));
        if std::mem::replace(&mut self.uses, uses) != uses {
            let faults = self.asked.map_or(measurements.faulted_ticks, |(_, faults)| faults);
            self.asked = Some((now, faults));
        }
        let settings = edits.heard().settings();
        // The tour has its own words for this, and its own way to a slow clock.
        let applies = settings.circuit.has_feedback()
            && settings.error > 0.0
            && is_heard(&settings)
            && !tour::is_in_use(&edits.slots);
        self.asked.take_if(|(time, _)| !applies || now - *time > STAY_SECONDS);

        let has_faulted = self.asked.is_some_and(|(_, old)| old != measurements.faulted_ticks);
        let f0_hz = measurements.rate_hz().map(|rate_hz| settings.f0_hz(rate_hz));
        let held = measurements.traces.held.filter(|held| {
            has_faulted
                && Some(held.f0_hz) == f0_hz
                && held.interpolator.circuit == settings.circuit
        });
        // Each fault takes another time, and a sentence that kept changing could not be read.
        self.seconds = held
            .and_then(|held| self.seconds.or_else(|| healing_seconds(&held)))
            .filter(|&seconds| seconds < AUDIBLE_SECONDS);
        self.is_shown()
    }

    pub fn is_shown(&self) -> bool {
        self.seconds.is_some()
    }

    pub fn show(&self, canvas: &mut Canvas, rect: Rect) {
        let Some(seconds) = self.seconds else {
            return;
        };
        let pen = canvas.pen.clone();
        pen.fill(rect, 6.0, theme::PANEL.lerp_to_gamma(pen.accent, 0.1));
        pen.outline(rect, 6.0, 1.0, pen.accent.gamma_multiply(0.4));
        let mut rest = rect.shrink(3.0);
        let tip = format!(
            "Choose Raw at a Clock of {SLOW_CLOCK_HZ} Hz, where each fault is a knock. Undo takes it back."
        );
        if Button::new("Slow the clock", &tip).inviting().show(canvas, rest.cut_right(104.0, 3.0)) {
            canvas.edits.change(|sound, _| {
                sound.set_value(Control::Mode, Mode::Raw as u8);
                sound.set_value(Control::Clock, SLOW_CLOCK_HZ);
            });
        }
        let (figure, time) = (canvas.sound.text(Control::Circuit), duration(seconds));
        let sentence = format!("{figure} healed a fault in {time}, which is too quick to hear.");
        pen.text_in(rest.shrink2(vec2(8.0, 2.0)), Align2::LEFT_CENTER, &sentence, theme::PLAIN);
        canvas.describe(rest, "Hint", &sentence);
        canvas.announce("hint", &sentence);
    }
}
