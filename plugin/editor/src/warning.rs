//! Says why the sound has gone or is about to thump, with the cure one click away.

use egui::{Align2, Rect, vec2};
use figure_four_dsp::{Circuit, Divider, Settings};

use crate::canvas::Canvas;
use crate::edits::Edits;
use crate::hint::Hint;
use crate::measure::measurements::Measurements;
use crate::measure::shaping::{is_heard, is_off_the_curve};
use crate::pen::Cut;
use crate::state::IS_WEB;
use crate::theme;
use crate::widgets::Button;
use figure_four_params::Control;
use figure_four_player::TONE_PEAK;
use figure_four_player::feed::SILENCE;

/// How long before Fig. 2 wraps round the warning comes.
const WRAP_NOTICE_SECONDS: f64 = 10.0;
/// Random faults move the signal on and off the curve, and a button must stay to be clicked.
const STAY_SECONDS: f64 = 2.0;

#[derive(Clone, Copy, PartialEq)]
enum Trouble {
    /// The test tone is on, but the host hands the plugin no audio to put it in.
    NotRunning,
    /// Inject or Clear was pressed while no audio ran.
    Unheard,
    Wrap,
    Drift,
    Offset,
    Bias,
}

#[derive(Clone, Copy)]
pub(crate) enum Cure {
    Clear,
    Exact,
    Fig4,
    CentreBias,
}

#[derive(Default)]
pub(crate) struct Warning {
    /// The trouble on show, and when it was last seen.
    shown: Option<(Trouble, f64)>,
    /// The counts of presses of Inject and Clear when audio last ran.
    presses: [u32; 2],
    /// It has the footer while there is no trouble.
    hint: Hint,
}

/// How fast a truncating Fig. 2 sinks while there is a signal, in full scales a second. Each period
/// falls short by half of N − 1 steps on average.
fn drift(settings: &Settings, rate_hz: Option<f64>) -> f64 {
    match (settings.circuit, settings.divider, settings.word_length.lsb(), rate_hz) {
        (Circuit::Fig2, Divider::Truncate, Some(lsb), Some(rate_hz)) => {
            (settings.factor.get() - 1) as f64 / 2.0 * lsb * settings.f0_hz(rate_hz)
        }
        _ => 0.0,
    }
}

impl Warning {
    /// Looks for trouble. Returns whether there is a warning or a hint to show.
    pub fn update(&mut self, edits: &Edits, measurements: &Measurements, now: f64) -> bool {
        let settings = &edits.heard().settings();
        let presses = [Control::Inject, Control::Clear].map(|control| edits.uses(control));
        if !measurements.is_stopped() {
            self.presses = presses;
        }
        let drift = drift(settings, measurements.rate_hz());
        let offset = match settings.circuit {
            Circuit::Fig2 => measurements.offset,
            _ => 0.0,
        };
        // In silence the question is what would become of an ordinary signal.
        let peak = Some(measurements.input_peak(1.0)).filter(|&peak| peak > SILENCE);
        let peak = peak.unwrap_or(TONE_PEAK);
        // The accumulator wraps when the signal's lowest point reaches −2.
        let room = 2.0 + offset - f64::from(peak.min(1.0));
        let is_off = |offset: f64| is_off_the_curve(settings, offset, peak);

        let has_cause = |trouble: Trouble| match trouble {
            Trouble::NotRunning => edits.tone_is_on() && measurements.is_stopped(),
            Trouble::Unheard => presses != self.presses,
            Trouble::Wrap => is_heard(settings) && drift > 0.0,
            Trouble::Drift => is_heard(settings) && drift > 0.0 && offset != 0.0,
            Trouble::Offset => is_heard(settings) && offset != 0.0,
            Trouble::Bias => is_heard(settings) && settings.bias != 0.0,
        };
        let symptoms = [
            (Trouble::Unheard, true),
            (Trouble::NotRunning, true),
            (Trouble::Wrap, room < drift * WRAP_NOTICE_SECONDS),
            (Trouble::Bias, is_off(offset) && is_off(0.0)),
            (Trouble::Drift, is_off(offset)),
            (Trouble::Offset, is_off(offset)),
        ];
        let found = symptoms.into_iter().find(|&(trouble, shows)| shows && has_cause(trouble));
        self.shown = found.map(|(trouble, _)| (trouble, now)).or(self
            .shown
            .filter(|&(trouble, seen)| has_cause(trouble) && now - seen < STAY_SECONDS));
        self.hint.update(edits, measurements, now) || self.shown.is_some()
    }

    /// Whether a warning is only staying on, and a later repaint must take it down.
    pub fn is_leaving(&self, now: f64) -> bool {
        self.shown.is_some_and(|(_, seen)| seen < now) || self.hint.is_shown()
    }

    /// The warning's sentence and its cures.
    pub fn words(&self) -> Option<(&'static str, &'static [Cure])> {
        Some(match self.shown?.0 {
            Trouble::Unheard if IS_WEB => {
                ("Press Play first. Inject and Clear act only while the sound runs.", &[])
            }
            Trouble::Unheard => (
                "The host is not running the plugin, so Inject and Clear do nothing. Start playback, or turn on the track's monitoring.",
                &[],
            ),
            Trouble::NotRunning if IS_WEB => ("Press Play to hear the test tone.", &[]),
            Trouble::NotRunning => (
                "The host is not running the plugin, so the test tone is silent. Start playback, or turn on the track's monitoring.",
                &[],
            ),
            Trouble::Wrap => (
                "Fig. 2 sinks as its divider truncates, and is about to wrap round with a loud thump.",
                &[Cure::Exact, Cure::Fig4],
            ),
            Trouble::Drift => (
                "Fig. 2's drift has pushed the signal off the curve, so little of it gets through.",
                &[Cure::Exact, Cure::Fig4],
            ),
            Trouble::Offset => (
                "Fig. 2's offset has pushed the signal off the curve, so little of it gets through.",
                &[Cure::Clear, Cure::Fig4],
            ),
            Trouble::Bias => (
                "Bias has pushed the signal off the curve, so little of it gets through.",
                &[Cure::CentreBias],
            ),
        })
    }

    pub fn show(&self, canvas: &mut Canvas, rect: Rect) {
        let Some((sentence, cures)) = self.words() else {
            return self.hint.show(canvas, rect);
        };
        let pen = canvas.pen.clone();
        pen.fill(rect, 6.0, theme::PANEL.lerp_to_gamma(theme::FAULT, 0.22));
        pen.outline(rect, 6.0, 1.0, theme::FAULT);
        let mut rest = rect.shrink(3.0);
        let sign = rest.cut_left(22.0, 4.0).center();
        pen.disc(sign, 7.5, theme::FAULT);
        pen.text(sign, Align2::CENTER_CENTER, "!", theme::BADGE);
        for &cure in cures.iter().rev() {
            let (name, tip) = cure.words();
            if Button::new(name, tip).show(canvas, rest.cut_right(104.0, 3.0)) {
                cure.apply(canvas.edits);
            }
        }
        let line = rest.shrink2(vec2(0.0, 2.0));
        pen.text_in(line, Align2::LEFT_CENTER, sentence, theme::PLAIN);
        canvas.describe(rest, "Warning", sentence);
        canvas.announce("warning", sentence);
    }
}

impl Cure {
    /// Its button's name and tooltip.
    pub fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Clear => {
                ("Clear the offset", "Fade the offset out. Further faults bring it back.")
            }
            Self::Exact => (
                "Divide exactly",
                "Set Divider to Exact, on which Fig. 2 does not drift, and fade the offset out.",
            ),
            Self::Fig4 => {
                ("Heal with Fig. 4", "Choose Fig. 4, whose feedback removes every offset.")
            }
            Self::CentreBias => {
                ("Set Bias to 0", "Put the signal back in the middle of the curve.")
            }
        }
    }

    pub fn apply(self, edits: &mut Edits) {
        match self {
            Self::Clear => edits.change_afresh(|_, _| {}),
            Self::Exact => {
                edits.change_afresh(|sound, _| sound.set_position(Control::Divider, 1.0))
            }
            Self::Fig4 => {
                let fig_4 = f64::from(Circuit::Fig4 as u8);
                edits.set(Control::Circuit, Control::Circuit.scale().position(fig_4));
            }
            Self::CentreBias => edits.reset(Control::Bias),
        }
    }
}
