//! The saved state: its format, and the checks that every state passes before it loads.

use std::collections::BTreeMap;
use std::io::{self, Read};

use nice_plug::plugin::{ParamValue, PluginState};

use crate::params::State;
use crate::preset::{Preset, PresetError};
use crate::{Control, Scale};

/// The format that this release writes, and the newest that it reads.
const FORMAT: u32 = 1;
const FORMAT_KEY: &str = "format";
const EDITOR_KEY: &str = "editor";
/// The factory's `.vstpreset` files hold a preset's text under this key, and no parameters.
const PRESET_KEY: &str = "preset";

/// A state is a few kilobytes. This keeps a damaged length from exhausting the memory.
pub(super) const MAX_BYTES: u64 = 1 << 28;
/// Far more than the editor writes. Anything longer is damage, and would be saved again for ever.
const MAX_EDITOR_BYTES: usize = 1 << 16;

/// Why a state was refused.
#[derive(Debug, thiserror::Error)]
pub(crate) enum StateError {
    #[error("the host's stream failed: {0}")]
    Stream(#[from] io::Error),
    #[error("it claims to be {0} bytes long")]
    Length(u64),
    #[error("it is damaged: {0}")]
    Damaged(#[from] serde_json::Error),
    #[error("its format is {0:.20}, and this release reads only format {FORMAT}")]
    Format(String),
    #[error("its preset cannot be read: {0}")]
    Preset(#[from] PresetError),
}

/// What a host can load.
pub(crate) enum Loaded {
    Project(State),
    /// It leaves Bypass, the window and the other slot alone.
    Preset(Preset),
}

impl Loaded {
    /// Reads a stream to its end.
    pub fn read(stream: impl Read) -> Result<Self, StateError> {
        let mut json = Vec::new();
        stream.take(MAX_BYTES).read_to_end(&mut json)?;
        let saved: PluginState = serde_json::from_slice(&json)?;
        let state = State::from_framework(&saved)?;
        Ok(match saved.fields.get(PRESET_KEY) {
            Some(text) => Self::Preset(Preset::from_bytes(text.as_bytes())?),
            None => Self::Project(state),
        })
    }
}

impl State {
    pub fn to_json(&self) -> io::Result<Vec<u8>> {
        Ok(serde_json::to_vec(&self.to_framework())?)
    }

    pub fn from_framework(state: &PluginState) -> Result<Self, StateError> {
        if let Some(format) = state.fields.get(FORMAT_KEY)
            && format.parse() != Ok(FORMAT)
        {
            return Err(StateError::Format(format.clone()));
        }
        let saved = |control: Control| position(control, state.params.get(control.id()));
        Ok(Self {
            positions: std::array::from_fn(|index| saved(Control::ALL[index])),
            editor_memory: editor_memory(&state.fields),
        })
    }

    pub fn to_framework(&self) -> PluginState {
        let param = |(&control, position): (&Control, f32)| {
            (control.id().to_owned(), saved(control.scale(), position))
        };
        let memory = self.editor_memory.clone().unwrap_or_default();
        PluginState {
            version: env!("CARGO_PKG_VERSION").to_owned(),
            params: Control::ALL.iter().zip(self.positions).map(param).collect(),
            fields: BTreeMap::from([
                (FORMAT_KEY.to_owned(), FORMAT.to_string()),
                (EDITOR_KEY.to_owned(), memory),
            ]),
        }
    }
}

/// The editor's entry among a state's fields, if it is sound.
pub(super) fn editor_memory(fields: &BTreeMap<String, String>) -> Option<String> {
    let memory = fields.get(EDITOR_KEY)?;
    (memory.len() <= MAX_EDITOR_BYTES).then(|| memory.clone())
}

/// The saved value clamped, or the default if it is missing or of the wrong type.
fn position(control: Control, saved: Option<&ParamValue>) -> f32 {
    let scale = control.scale();
    match (scale.steps(), saved) {
        (Some(1), Some(&ParamValue::Bool(on))) => f32::from(on),
        (Some(steps @ 2..), Some(&ParamValue::I32(step))) => {
            let (min, max) = integer_range(scale, steps);
            (step.clamp(min, max) - min) as f32 / steps as f32
        }
        (None, Some(&ParamValue::F32(position))) if !position.is_nan() => position.clamp(0.0, 1.0),
        _ => scale.position(control.default_value()),
    }
}

fn saved(scale: &Scale, position: f32) -> ParamValue {
    match scale.steps() {
        Some(1) => ParamValue::Bool(position > 0.5),
        Some(steps) => {
            let (min, _) = integer_range(scale, steps);
            ParamValue::I32(min + (position * steps as f32).round() as i32)
        }
        None => ParamValue::F32(position),
    }
}

/// The integers that a stepped parameter is saved as: choices from 0, numbers as themselves.
pub(super) fn integer_range(scale: &Scale, steps: usize) -> (i32, i32) {
    let min = scale.value(0.0) as i32;
    (min, min + steps as i32)
}
