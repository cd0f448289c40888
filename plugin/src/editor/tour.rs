//! The newcomer's tour: break Fig. 2, listen, heal with Fig. 4.
//!
//! A step ends when the engine shows that it has happened, whoever turned the controls.

use egui::{Align2, Rect, vec2};
use figure_four_dsp::Circuit;

use super::canvas::Canvas;
use super::pen::Cut;
use super::theme::{self, Type};
use super::widgets::{Button, Face, Icon};
use crate::{Control, Sound};

/// An offset that is plain to see and hear.
const BROKEN: f64 = 0.02;
/// What "Show me" turns Error to, in per cent.
const SHOWN_ERROR: f64 = 40.0;

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Tour {
    #[default]
    Break,
    Listen,
    Heal,
    Done,
}

impl Tour {
    /// The controls that this step asks for.
    pub fn controls(self) -> &'static [Control] {
        match self {
            Self::Break => &[Control::Circuit, Control::Error, Control::Inject],
            Self::Listen => &[Control::Error],
            Self::Heal => &[Control::Circuit],
            Self::Done => &[],
        }
    }

    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Break => (
                "Break it",
                "Play some audio, choose Fig. 2, turn Error up and press Inject.",
            ),
            Self::Listen => (
                "Listen",
                "Turn Error back to 0. The offset stays, and so does its distortion.",
            ),
            Self::Heal => (
                "Heal it",
                "Choose Fig. 4. Its feedback removes the offset in one period.",
            ),
            Self::Done => (
                "Healed",
                "That is the invention. Try Raw with a low Clock to hear it slowed down.",
            ),
        }
    }

    /// Returns whether it was dismissed.
    pub fn show(&mut self, canvas: &mut Canvas, rect: Rect, offset: f64) -> bool {
        let settings = canvas.settings;
        let broken = settings.circuit == Circuit::Fig2 && offset.abs() > BROKEN;
        *self = match *self {
            Self::Break if broken => Self::Listen,
            Self::Listen | Self::Heal if settings.circuit.has_feedback() => Self::Done,
            // Cleared, or forgotten by Fig. 3: there is nothing left to hear.
            Self::Listen | Self::Heal if offset == 0.0 => Self::Break,
            Self::Listen if settings.error == 0.0 => Self::Heal,
            step => step,
        };

        let pen = canvas.pen.clone();
        pen.fill(rect, 8.0, theme::PANEL.lerp_to_gamma(pen.accent, 0.1));
        pen.outline(rect, 8.0, 1.0, pen.accent.gamma_multiply(0.4));
        let mut rest = rect.shrink(7.0);
        rest.min.x += 3.0;
        for (step, number) in [(Self::Break, "1"), (Self::Listen, "2"), (Self::Heal, "3")] {
            let centre = rest.cut_left(18.0, 4.0).center();
            let (fill, color) = if step == *self {
                (pen.accent, theme::WELL)
            } else {
                (theme::WELL, theme::MUTED)
            };
            pen.disc(centre, 9.0, fill);
            if (step as u8) < *self as u8 {
                pen.line(
                    [vec2(-4.0, 0.0), vec2(-1.0, 3.0), vec2(4.0, -3.0)].map(|point| centre + point),
                    1.6,
                    pen.accent,
                );
            } else {
                pen.text(centre, Align2::CENTER_CENTER, number, Type::Strong, color);
            }
        }
        let close = rest.cut_right(24.0, 6.0);
        let action = rest.cut_right(72.0, 6.0);
        let (title, sentence) = self.words();
        rest.min.x = pen
            .text(
                rest.left_center() + vec2(6.0, 0.0),
                Align2::LEFT_CENTER,
                title,
                Type::Strong,
                pen.accent,
            )
            .right()
            + 10.0;
        pen.text_in(rest, Align2::LEFT_CENTER, sentence, Type::Body, theme::TEXT);
        canvas.describe(rest, "Tour", &format!("{title}. {sentence}"));

        let finished = match *self {
            Self::Done => Button::new("Finish", "Close the tour.").show(canvas, action),
            step => {
                if Button::new("Show me", "Do this step. Undo takes it back.").show(canvas, action)
                {
                    step.perform(canvas);
                }
                false
            }
        };
        let dismiss = Button::new(
            "Dismiss the hint",
            "Close the tour. The ? button brings it back.",
        );
        dismiss.face(Face::Icon(Icon::Close)).show(canvas, close) || finished
    }

    fn perform(self, canvas: &mut Canvas) {
        let set = |sound: &mut Sound, control: Control, value: f64| {
            sound.set_position(control, control.scale().position(value))
        };
        canvas.edits.change(|sound, _| match self {
            Self::Break => {
                set(sound, Control::Circuit, f64::from(Circuit::Fig2 as u8));
                set(sound, Control::Error, SHOWN_ERROR);
            }
            Self::Listen => set(sound, Control::Error, 0.0),
            Self::Heal | Self::Done => set(sound, Control::Circuit, f64::from(Circuit::Fig4 as u8)),
        });
        if self == Self::Break {
            canvas.edits.press(Control::Inject);
        }
    }
}
