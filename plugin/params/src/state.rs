//! The saved state: its format, and the checks that every state passes before it loads.

use std::collections::BTreeMap;
use std::io::{self, Read};

use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use crate::preset::{Preset, PresetError};
use crate::{Control, Scale, Sound};

/// The format that this release writes, and the newest that it reads.
const FORMAT: u32 = 1;
const FORMAT_KEY: &str = "format";
const EDITOR_KEY: &str = "editor";
/// The factory's `.vstpreset` files hold a preset's text under this key, and no parameters.
const PRESET_KEY: &str = "preset";

/// A state is a few kilobytes. This keeps a damaged length from exhausting the memory.
pub const MAX_BYTES: u64 = 1 << 28;
/// Far more than the editor writes. Anything longer is damage, and would be saved again for ever.
const MAX_EDITOR_BYTES: usize = 1 << 16;

/// Why a state was refused.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs, reason = "the messages describe them")]
pub enum StateError {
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

/// A state as its JSON has it.
#[derive(Serialize)]
struct Document {
    /// The release that wrote it.
    version: String,
    params: BTreeMap<String, Stored>,
    fields: BTreeMap<String, String>,
}

impl Document {
    fn json(params: BTreeMap<String, Stored>, fields: BTreeMap<String, String>) -> Vec<u8> {
        let document = Self { version: env!("CARGO_PKG_VERSION").to_owned(), params, fields };
        // Only a map whose keys are not strings could fail.
        serde_json::to_vec(&document).unwrap_or_default()
    }
}

/// The same with its entries still unread, so that an odd one spoils no other.
#[derive(Deserialize)]
struct Unread {
    params: BTreeMap<String, Box<RawValue>>,
    fields: BTreeMap<String, Box<RawValue>>,
}

/// A knob's position, a step or a switch.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Stored {
    F32(f32),
    I32(i64),
    Bool(bool),
}

/// What a project holds of an instance.
#[derive(Clone, Debug, PartialEq)]
pub struct State {
    /// A valid position for every parameter, in the order of [`Control::ALL`].
    pub positions: [f32; Control::COUNT],
    /// What the window remembers, as text that only it reads.
    pub editor_memory: Option<String>,
}

impl Default for State {
    fn default() -> Self {
        let sound = Sound::default();
        Self {
            positions: std::array::from_fn(|index| sound.position(Control::ALL[index])),
            editor_memory: None,
        }
    }
}

/// What a host can load.
pub enum Loaded {
    /// All that a project holds.
    Project(State),
    /// A factory preset from the host's menu. It leaves Bypass, the window and the other slot alone.
    Preset(Preset),
}

impl Loaded {
    /// Reads a stream to its end.
    pub fn read(stream: impl Read) -> Result<Self, StateError> {
        let mut json = Vec::new();
        stream.take(MAX_BYTES).read_to_end(&mut json)?;
        let Unread { params, fields } = serde_json::from_slice(&json)?;
        let text = |raw: &RawValue| serde_json::from_str(raw.get()).unwrap_or(raw.to_string());
        let fields = BTreeMap::from_iter(fields.into_iter().map(|(key, raw)| (key, text(&raw))));
        if let Some(format) = fields.get(FORMAT_KEY)
            && format.parse() != Ok(FORMAT)
        {
            return Err(StateError::Format(format.clone()));
        }
        if let Some(text) = fields.get(PRESET_KEY) {
            return Ok(Self::Preset(Preset::from_bytes(text.as_bytes())?));
        }
        let saved = |control: Control| match params.get(control.id()) {
            Some(raw) => position(control, serde_json::from_str(raw.get()).ok()),
            None => Sound::of_format_1().position(control),
        };
        Ok(Self::Project(State {
            positions: std::array::from_fn(|index| saved(Control::ALL[index])),
            editor_memory: editor_memory(&fields),
        }))
    }
}

impl State {
    /// What a host saves.
    pub fn to_json(&self) -> Vec<u8> {
        let param = |(&control, position): (&Control, f32)| {
            (control.id().to_owned(), saved(control.scale(), position))
        };
        Document::json(Control::ALL.iter().zip(self.positions).map(param).collect(), self.fields())
    }

    /// The entries that are saved beside the parameters.
    pub fn fields(&self) -> BTreeMap<String, String> {
        fields_with(EDITOR_KEY, self.editor_memory.clone().unwrap_or_default())
    }
}

/// The state that a factory `.vstpreset` holds.
pub fn preset_to_json(preset: &Preset) -> Vec<u8> {
    Document::json(BTreeMap::new(), fields_with(PRESET_KEY, preset.to_text()))
}

fn fields_with(key: &str, text: String) -> BTreeMap<String, String> {
    BTreeMap::from([(FORMAT_KEY.to_owned(), FORMAT.to_string()), (key.to_owned(), text)])
}

/// The editor's entry among a state's fields, if it is sound.
pub fn editor_memory(fields: &BTreeMap<String, String>) -> Option<String> {
    let memory = fields.get(EDITOR_KEY)?;
    (memory.len() <= MAX_EDITOR_BYTES).then(|| memory.clone())
}

/// The saved value clamped, or the default if it is unreadable or of the wrong type.
fn position(control: Control, saved: Option<Stored>) -> f32 {
    let scale = control.scale();
    match (scale.steps(), saved) {
        (Some(1), Some(Stored::Bool(on))) => f32::from(on),
        (Some(steps @ 2..), Some(Stored::I32(step))) => {
            let (min, max) = integer_range(scale, steps);
            (step.clamp(min.into(), max.into()) as i32 - min) as f32 / steps as f32
        }
        (None, Some(Stored::F32(position))) if !position.is_nan() => position.clamp(0.0, 1.0),
        _ => scale.position(control.default_value()),
    }
}

fn saved(scale: &Scale, position: f32) -> Stored {
    match scale.steps() {
        Some(1) => Stored::Bool(position > 0.5),
        Some(steps) => {
            let (min, _) = integer_range(scale, steps);
            Stored::I32(i64::from(min) + (position * steps as f32).round() as i64)
        }
        None => Stored::F32(position),
    }
}

/// The integers that a stepped parameter is saved as: choices from 0, numbers as themselves.
pub fn integer_range(scale: &Scale, steps: usize) -> (i32, i32) {
    let min = scale.value(0.0) as i32;
    (min, min + steps as i32)
}
