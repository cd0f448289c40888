//! The tour's steps, and the bar that shows them.
//!
//! The step is read from the controls and the engine on every repaint. So it does not matter who
//! turned the controls, and undo takes the tour back with the sound.

use egui::{Align2, Rect, vec2};
use figure_four_dsp::Circuit;

use super::lesson::{self, LEAST_PEAK};
use crate::editor::canvas::Canvas;
use crate::editor::measure::measurements::Measurements;
use crate::editor::pen::{Cut, Pen};
use crate::editor::theme::{self, Type};
use crate::editor::widgets::{Button, Face, Icon};
use crate::feed::{TONE_PEAK, WAVEFORM_SECONDS};
use crate::{Control, Sound};

#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
enum Step {
    #[default]
    SetUp,
    Break,
    Heal,
    Slow,
    Hear,
}

#[derive(Default)]
pub(in crate::editor) struct Tour {
    step: Step,
    /// Whether Fig. 2 had a fault in it when it was last in use.
    broken: bool,
    /// The count of faults when Start was pressed, until the next fault. Any offset in that time
    /// is an old one on its way out.
    faults_at_start: Option<u64>,
    started_tone: bool,
}

impl Tour {
    /// The controls that this step asks for.
    pub fn controls(&self) -> &'static [Control] {
        match self.step {
            Step::Break | Step::Hear => &[Control::Inject],
            Step::Heal => &[Control::Circuit],
            Step::SetUp | Step::Slow => &[],
        }
    }

    fn find_step(&mut self, canvas: &Canvas, measurements: &Measurements) -> Step {
        let Some(lesson) = lesson::in_use(&canvas.edits.slots) else {
            return Step::SetUp;
        };
        let settings = canvas.sound.settings();
        let heals = settings.circuit.has_feedback();
        if heals && lesson::follows(&canvas.sound, &lesson::slowed(lesson)) {
            return Step::Hear;
        }
        let has_sound =
            canvas.edits.tone_is_on() || measurements.input_peak(WAVEFORM_SECONDS) >= LEAST_PEAK;
        if !has_sound || !lesson::follows(&canvas.sound, &lesson) {
            return Step::SetUp;
        }
        self.faults_at_start
            .take_if(|count| *count != measurements.faulted_ticks);
        if !heals {
            self.broken = settings.circuit == Circuit::Fig2
                && self.faults_at_start.is_none()
                && measurements.offset > settings.error / 2.0;
        }
        match (self.broken, heals) {
            (false, _) => Step::Break,
            (true, false) => Step::Heal,
            (true, true) => Step::Slow,
        }
    }

    /// The step's title, its sentence, and its button's name and tooltip.
    fn words(&self, circuit: Circuit) -> [&'static str; 4] {
        match self.step {
            Step::SetUp => [
                "Set up",
                "Press Start to hear a clean sound through Fig. 2. A silent track gets a test tone.",
                "Start",
                "Load the tour's settings. Undo takes them back.",
            ],
            Step::Break => [
                "Break it",
                match circuit {
                    Circuit::Fig2 => {
                        "Press Inject. The sound turns buzzy and stays so, because Fig. 2 keeps the fault as an offset."
                    }
                    _ => {
                        "Choose Fig. 2 and press Inject. The sound turns buzzy and stays so, because Fig. 2 keeps the fault as an offset."
                    }
                },
                "Show me",
                "Inject one fault into Fig. 2.",
            ],
            Step::Heal => [
                "Heal it",
                "Choose Fig. 4. Its feedback removes the offset, and the sound is clean again.",
                "Show me",
                "Choose Fig. 4.",
            ],
            Step::Slow => [
                "Slow it",
                "The scope shows the healing ramp, which is too quick to hear. Press Slow to lower the clock to 100 Hz and mute all but the faults.",
                "Slow",
                "Choose Raw at the lowest Clock, and listen to the error alone.",
            ],
            Step::Hear => [
                "Hear it",
                "Press Inject. Each fault is a thud that Fig. 4 ramps away in 10 ms. Finish brings your own sound back.",
                "Finish",
                "Close the tour, and go back to the settings from before it.",
            ],
        }
    }

    /// Returns whether the tour has ended.
    pub fn show(&mut self, canvas: &mut Canvas, rect: Rect, measurements: &Measurements) -> bool {
        let step = self.find_step(canvas, measurements);
        if std::mem::replace(&mut self.step, step) != step {
            // The controls that it points at have been drawn already.
            canvas.ui.request_repaint();
        }
        let pen = canvas.pen.clone();
        pen.fill(rect, 8.0, theme::PANEL.lerp_to_gamma(pen.accent, 0.1));
        pen.outline(rect, 8.0, 1.0, pen.accent.gamma_multiply(0.4));
        let mut rest = rect.shrink2(vec2(10.0, 5.0));
        self.progress(&pen, &mut rest);
        let close = rest.cut_right(24.0, 6.0).shrink2(vec2(0.0, 5.0));
        let action = rest.cut_right(72.0, 10.0).shrink2(vec2(0.0, 5.0));
        let [title, sentence, button, tip] = self.words(canvas.sound.settings().circuit);
        pen.text(
            rest.cut_left(58.0, 4.0).left_center() + vec2(5.0, 0.0),
            Align2::LEFT_CENTER,
            title,
            Type::Strong,
            pen.accent,
        );
        pen.text_in(rest, Align2::LEFT_CENTER, sentence, Type::Body, theme::TEXT);
        canvas.describe(rest, "Tour", &format!("{title}. {sentence}"));

        let acted = Button::new(button, tip).inviting().show(canvas, action);
        if acted {
            self.perform(canvas, measurements);
        }
        let closed = Button::new(
            "Close the tour",
            "Close the tour. The ? button brings it back.",
        )
        .face(Face::Icon(Icon::Close))
        .show(canvas, close);
        closed || (acted && step == Step::Hear)
    }

    /// Draws a numbered or ticked disc for each step.
    fn progress(&self, pen: &Pen, rest: &mut Rect) {
        use Step::*;
        for (number, step) in (1..).zip([SetUp, Break, Heal, Slow, Hear]) {
            let centre = rest.cut_left(18.0, 3.0).center();
            let (fill, color) = match step == self.step {
                true => (pen.accent, theme::WELL),
                false => (theme::WELL, theme::MUTED),
            };
            pen.disc(centre, 9.0, fill);
            if step < self.step {
                let tick = [vec2(-4.0, 0.0), vec2(-1.0, 3.0), vec2(4.0, -3.0)];
                pen.line(tick.map(|point| centre + point), 1.6, pen.accent);
            } else {
                let number = number.to_string();
                pen.text(centre, Align2::CENTER_CENTER, &number, Type::Strong, color);
            }
        }
    }

    fn perform(&mut self, canvas: &mut Canvas, measurements: &Measurements) {
        let edits = &mut *canvas.edits;
        match self.step {
            Step::SetUp => {
                // A track that has just stopped is silent too, whatever it played before.
                if measurements.input_peak(1.0) < LEAST_PEAK && !edits.tone_is_on() {
                    edits.switch_tone(true);
                    self.started_tone = true;
                }
                let peak = match edits.tone_is_on() {
                    true => TONE_PEAK,
                    false => measurements.input_peak(WAVEFORM_SECONDS),
                };
                edits.load(lesson::preset(peak, &canvas.sound));
                if canvas.sound.settings().bypass {
                    edits.set(Control::Bypass, 0.0);
                }
                (self.broken, self.faults_at_start) = (false, Some(measurements.faulted_ticks));
            }
            Step::Break => {
                edits.change(|sound, _| lesson::choose(sound, Circuit::Fig2));
                edits.press(Control::Inject);
            }
            Step::Heal => edits.change(|sound, _| lesson::choose(sound, Circuit::Fig4)),
            Step::Slow => edits.change_afresh(|sound, _| *sound = lesson::slowed(*sound)),
            Step::Hear => {}
        }
    }

    /// Stops the tour's tone, and brings back the sound from before the tour unless the user has
    /// made the tour's into one of their own.
    pub fn end(&mut self, canvas: &mut Canvas) {
        if std::mem::take(self).started_tone {
            canvas.edits.switch_tone(false);
        }
        let is_untouched = |lesson: Sound| {
            [lesson, lesson::slowed(lesson)]
                .iter()
                .any(|lesson| lesson::follows(&canvas.sound, lesson))
        };
        if lesson::in_use(&canvas.edits.slots).is_some_and(is_untouched) {
            canvas
                .edits
                .go_back_to(|slots| lesson::in_use(slots).is_none());
        }
    }
}
