//! The saved state's format, and the check that every state passes before it loads.
//!
//! The framework checks nothing: a wild value would reach the engine or abort the host at the next
//! save, and a missing one would keep whatever was there.

use nice_plug::plugin::{ParamValue, PluginState};

use crate::{Control, Scale};

/// The format that this release writes, and the newest that it reads.
pub(crate) const FORMAT: u32 = 1;
pub(crate) const FORMAT_KEY: &str = "format";
pub(crate) const EDITOR_KEY: &str = "editor";

/// Far more than the editor writes. Anything longer is damage, and would be saved again for ever.
const MAX_EDITOR_BYTES: usize = 1 << 16;

/// Leaves a valid value for every parameter, or empties a state that this release cannot read so
/// that loading it changes nothing.
pub(crate) fn filter(state: &mut PluginState) {
    let format = state
        .fields
        .get(FORMAT_KEY)
        .map_or(Ok(FORMAT), |text| text.parse());
    if format != Ok(FORMAT) {
        nice_plug::nice_error!("State refused: this release reads only state format {FORMAT}");
        state.params.clear();
        state.fields.clear();
        return;
    }
    let entry = |&control: &Control| {
        (
            control.id().to_owned(),
            valid(control, state.params.get(control.id())),
        )
    };
    state.params = Control::ALL.iter().map(entry).collect();
    state
        .fields
        .retain(|key, text| key == EDITOR_KEY && text.len() <= MAX_EDITOR_BYTES);
    state
        .fields
        .insert(FORMAT_KEY.to_owned(), FORMAT.to_string());
}

/// The saved value clamped, or the default if it is missing or of the wrong type.
fn valid(control: Control, saved: Option<&ParamValue>) -> ParamValue {
    let scale = control.scale();
    let default = scale.position(control.default_value());
    match (scale.steps(), saved) {
        (Some(1), Some(&ParamValue::Bool(on))) => ParamValue::Bool(on),
        (Some(1), _) => ParamValue::Bool(default > 0.5),
        (Some(steps), saved) => {
            let (min, max) = integer_range(scale, steps);
            ParamValue::I32(match saved {
                Some(&ParamValue::I32(step)) => step.clamp(min, max),
                _ => min + (default * steps as f32).round() as i32,
            })
        }
        (None, Some(&ParamValue::F32(position))) if !position.is_nan() => {
            ParamValue::F32(position.clamp(0.0, 1.0))
        }
        (None, _) => ParamValue::F32(default),
    }
}

/// The integers that a stepped parameter is saved as: choices from 0, numbers as themselves.
pub(crate) fn integer_range(scale: &Scale, steps: usize) -> (i32, i32) {
    let min = scale.value(0.0) as i32;
    (min, min + steps as i32)
}
