//! A value for every parameter, and what they mean to the engine.

use figure_four_dsp::{
    Circuit, Factor, Listen, Mode, Pattern, Settings, Shape, Timing, WordLength,
};

use crate::control::NOTE_VALUES;
use crate::{Control, ParseError};

/// A value for every parameter.
///
/// ```
/// use figure_four::{Control, Sound};
///
/// let mut sound = Sound::default();
/// sound.set_text(Control::Clock, "8 kHz")?;
/// assert_eq!(sound.text(Control::Clock), "8000 Hz");
/// assert_eq!(sound.settings().clock_hz, Some(8000.0));
/// # Ok::<(), figure_four::ParseError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sound([f64; Control::COUNT]);

impl Default for Sound {
    fn default() -> Self {
        Self(std::array::from_fn(|index| {
            Control::ALL[index].default_value()
        }))
    }
}

impl Sound {
    /// A parameter's value, as its [`Scale`](crate::Scale) defines it.
    pub fn value(&self, control: Control) -> f64 {
        self.0[control as usize]
    }

    /// A parameter's position from 0 to 1.
    pub fn position(&self, control: Control) -> f32 {
        control.scale().position(self.value(control))
    }

    /// A parameter's text, with its unit.
    pub fn text(&self, control: Control) -> String {
        control.scale().format(self.value(control))
    }

    /// Moves a parameter to a position from 0 to 1. A NaN moves nothing.
    pub fn set_position(&mut self, control: Control, position: f32) {
        if !position.is_nan() {
            self.0[control as usize] = control.scale().value(position);
        }
    }

    /// Sets a parameter from text, or leaves it as it is and says what was expected.
    pub fn set_text(&mut self, control: Control, text: &str) -> Result<(), ParseError> {
        self.0[control as usize] = control.scale().parse(text)?;
        Ok(())
    }

    /// The engine's settings for this sound.
    pub fn settings(&self) -> Settings {
        let index = |control: Control| self.value(control) as usize;
        let number = |control: Control| Some(self.value(control)).filter(|value| value.is_finite());
        Settings {
            circuit: Circuit::ALL[index(Control::Circuit)],
            factor: Factor::new(index(Control::N)).unwrap_or_default(),
            mode: Mode::ALL[index(Control::Mode)],
            clock_hz: number(Control::Clock),
            word_length: WordLength::new(self.value(Control::WordLength) as u32)
                .unwrap_or(WordLength::FULL),
            error: self.value(Control::Error) / 100.0,
            timing: match index(Control::ErrorSync) {
                0 => number(Control::ErrorRate).map_or(Timing::Manual, Timing::Hz),
                choice => Timing::Beats(NOTE_VALUES[choice - 1].1),
            },
            pattern: Pattern::ALL[index(Control::ErrorPattern)],
            shape: Shape::ALL[index(Control::Shape)],
            drive_db: self.value(Control::Drive) as f32,
            auto_gain: index(Control::AutoGain) == 1,
            dc_guard: index(Control::DcGuard) == 1,
            listen: Listen::ALL[index(Control::Listen)],
            mix: (self.value(Control::Mix) / 100.0) as f32,
            output_db: self.value(Control::Output) as f32,
            bypass: index(Control::Bypass) == 1,
        }
    }
}
