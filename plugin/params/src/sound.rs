//! A value for every parameter, and what they mean to the engine.

use figure_four_dsp::Settings;

use crate::{Control, ParseError};

/// A value for every parameter.
///
/// ```
/// use figure_four_params::{Control, Sound};
///
/// let mut sound = Sound::default();
/// sound.set_text(Control::Clock, "8 kHz")?;
/// assert_eq!(sound.text(Control::Clock), "8000 Hz");
/// assert_eq!(sound.settings().clock_hz, Some(8000.0));
/// # Ok::<(), figure_four_params::ParseError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sound([f64; Control::COUNT]);

impl Default for Sound {
    fn default() -> Self {
        Self(std::array::from_fn(|index| Control::ALL[index].default_value()))
    }
}

impl Sound {
    /// The defaults of format 1, in which a state or a preset that names no Divider means Truncate.
    pub fn of_format_1() -> Self {
        let mut sound = Self::default();
        sound.set_position(Control::Divider, 0.0);
        sound
    }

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

    /// Sets a parameter to the nearest value that a host's position can hold.
    pub fn set_value(&mut self, control: Control, value: impl Into<f64>) {
        self.set_position(control, control.scale().position(value.into()));
    }

    /// Sets a parameter from text, or leaves it as it is and says what was expected.
    pub fn set_text(&mut self, control: Control, text: &str) -> Result<(), ParseError> {
        self.0[control as usize] = control.scale().parse(text)?;
        Ok(())
    }

    /// All that this sound means to the engine.
    pub fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        for &control in Control::ALL {
            control.apply(self.value(control), &mut settings);
        }
        settings
    }
}
