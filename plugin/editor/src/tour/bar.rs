//! The tour's bar: its words and its buttons.

use egui::{Align2, Rect, vec2};
use figure_four_dsp::Circuit;

use super::progress::{Pause, Step, Tour};
use crate::canvas::Canvas;
use crate::measure::measurements::Measurements;
use crate::pen::{Cut, Pen};
use crate::theme::{self, Type};
use crate::widgets::{Button, Face, Icon};
use figure_four_params::{Control, Sound};

const NOT_RUNNING: &str = "The host is not running the plugin. To go on, start playback, or turn on the track's monitoring.";
/// In a step's words, this stands for the circuit that heals: Fig. 4 or Fig. 5.
const HEALER: &str = "{healer}";

impl Pause {
    /// What has happened, and the way on.
    fn sentence(&self, sound: &Sound, is_page: bool) -> String {
        let what = match self {
            Self::Stopped if is_page => return "Press Play to go on.".to_owned(),
            Self::Stopped => return NOT_RUNNING.to_owned(),
            Self::Left => "Another sound has replaced the tour's".to_owned(),
            Self::Silent => "There is nothing to hear".to_owned(),
            Self::Louder => "The input has grown louder, and now clips without a fault".to_owned(),
            Self::Changed(controls) => match controls[..] {
                [control] => format!("{} is now {}", control.name(), sound.text(control)),
                [first, second] => format!("{} and {} have changed", first.name(), second.name()),
                _ => format!("{} and {} more have changed", controls[0].name(), controls.len() - 1),
            },
        };
        format!("{what}. Go on sets this step up again.")
    }
}

impl Tour {
    /// The step's title, its sentence, and its button's name and tooltip.
    fn words(&self, circuit: Circuit) -> [&'static str; 4] {
        match self.step {
            Step::SetUp => [
                "Set up",
                "Press Start for a clean sound through Fig. 2. A silent track gets a test tone.",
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
            Step::Retry => [
                "Retry",
                "Press Inject. The same fault now enters {healer}, which heals it in microseconds: a tick, and the sound stays clean.",
                "Show me",
                "Inject the same fault into {healer}.",
            ],
            Step::Slow => [
                "Slow it",
                "The scope's healing ramp is too quick to hear. Press Slow to lower the clock to 100 Hz and mute all but the faults.",
                "Slow",
                "Choose Raw at the lowest Clock, and listen to the error alone.",
            ],
            Step::Hear => [
                "Hear it",
                "Press Inject. Each fault is a thud that {healer} ramps away in 10 ms. Then press Next to hear what N does.",
                "Next",
                "Bring the input back at a Clock of 3 kHz, with N at 1.",
            ],
            Step::Steps => [
                "Raise N",
                "At N = 1 the circuit holds each sample, and the steps ring at a 3 kHz clock. Turn N up, and they become lines.",
                "Show me",
                "Set N to 64.",
            ],
            Step::Lines => [
                "Raise N",
                "The higher N is, the nearer the steps come to lines, and the less they ring. Finish brings your own sound back.",
                "Finish",
                "Close the tour, and go back to the settings from before it.",
            ],
        }
    }

    /// Returns whether the tour has ended.
    pub fn show(&mut self, canvas: &mut Canvas, rect: Rect, measurements: &Measurements) -> bool {
        let pointed_at = self.controls();
        self.update(canvas.edits, measurements);
        if self.controls() != pointed_at {
            // They have been drawn already.
            canvas.ui.request_repaint();
        }
        let sound = canvas.edits.sound();
        let [mut title, sentence, mut button, mut tip] = self.words(sound.settings().circuit);
        let name_healer = |words: &str| words.replace(HEALER, &sound.text(Control::Circuit));
        let mut sentence = name_healer(sentence);
        let is_waiting = measurements.is_paused == Some(true) || self.pause == Some(Pause::Stopped);
        if let Some(pause) = &self.pause {
            (title, sentence) =
                ("Paused", pause.sentence(&sound, measurements.is_paused.is_some()));
            (button, tip) = ("Go on", "Put back what the tour needs, and go on from this step.");
        } else if is_waiting {
            sentence = "Press Play, and then Start for a clean sound through Fig. 2.".to_owned();
        }
        let tip = name_healer(tip);

        let pen = canvas.pen.clone();
        pen.fill(rect, 8.0, theme::PANEL.lerp_to_gamma(pen.accent, 0.1));
        pen.outline(rect, 8.0, 1.0, pen.accent.gamma_multiply(0.4));
        let mut rest = rect.shrink2(vec2(10.0, 5.0));
        self.progress(&pen, &mut rest);
        let mut place = |width: f32, gap: f32| rest.cut_right(width, gap).shrink2(vec2(0.0, 5.0));
        let (close, action) = (place(24.0, 6.0), place(72.0, 6.0));
        let own_sound = self.pause.is_some().then(|| place(80.0, 6.0));
        pen.text(
            rest.cut_left(58.0, 4.0).left_center() + vec2(5.0, 0.0),
            Align2::LEFT_CENTER,
            title,
            Type::Strong.colored(pen.accent),
        );
        pen.text_in(rest, Align2::LEFT_CENTER, &sentence, theme::PLAIN);
        let words = format!("{title}. {sentence}");
        canvas.describe(rest, "Tour", &words);
        canvas.announce("tour", &words);

        let back =
            Button::new("My sound", "Close the tour, and go back to the settings from before it.");
        let given_back = own_sound.is_some_and(|rect| back.show(canvas, rect));
        if given_back {
            Self::give_back(canvas.edits);
        }
        let finished =
            Button::new(button, &tip).inviting().enabled(!is_waiting).show(canvas, action)
                && self.act(canvas.edits, measurements);
        let closed = Button::new("Close the tour", "Close the tour. The ? button brings it back.")
            .face(Face::Icon(Icon::Close))
            .show(canvas, close);
        given_back || finished || closed
    }

    /// Draws a numbered or ticked disc for each step.
    fn progress(&self, pen: &Pen, rest: &mut Rect) {
        use Step::*;
        let current = if self.step == Lines { Steps } else { self.step };
        for (number, step) in (1..).zip([SetUp, Break, Heal, Retry, Slow, Hear, Steps]) {
            let centre = rest.cut_left(18.0, 3.0).center();
            let (fill, color) = match step == current {
                true => (pen.accent, theme::WELL),
                false => (theme::WELL, theme::MUTED),
            };
            pen.disc(centre, 9.0, fill);
            if step < current {
                let tick = [vec2(-4.0, 0.0), vec2(-1.0, 3.0), vec2(4.0, -3.0)];
                pen.line(tick.map(|point| centre + point), 1.6, pen.accent);
            } else {
                let number = number.to_string();
                pen.text(centre, Align2::CENTER_CENTER, &number, Type::Strong.colored(color));
            }
        }
    }
}
