//! The parameters as the host holds them.

use std::collections::BTreeMap;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU32};
use std::sync::{Arc, Mutex, PoisonError, Weak};

use atomic_float::AtomicF32;
use nice_plug::params::InternalParamMut;
use nice_plug::prelude::*;

use crate::{Control, Sound, state};

/// One parameter in the framework's type for it. A float holds its position, an integer its step.
enum HostParam {
    Float(FloatParam),
    Int(IntParam),
    Bool(BoolParam),
}

/// Evaluates an expression on whichever type of parameter it is.
macro_rules! with_param {
    ($host_param:expr, $param:ident => $body:expr) => {
        match $host_param {
            HostParam::Float($param) => $body,
            HostParam::Int($param) => $body,
            HostParam::Bool($param) => $body,
        }
    };
}

/// What happened to the parameters since the audio thread last asked.
#[derive(Clone, Copy, Debug)]
pub(crate) struct News {
    pub changed: bool,
    pub loaded: bool,
    pub inject: bool,
    pub clear: bool,
    pub preset: bool,
}

const CHANGED: u32 = 1;
const LOADED: u32 = 2;
const INJECT: u32 = 4;
const CLEAR: u32 = 8;
const PRESET: u32 = 16;

/// The parameters, shared by the host, the audio thread and the editor.
pub(crate) struct HostParams {
    params: [HostParam; Control::COUNT],
    /// Flags rather than a comparison of values, so that a press and release between two blocks
    /// is not lost.
    news: AtomicU32,
    /// What the editor saves with the project, as text that only it reads.
    editor_memory: Mutex<String>,
    editor_memory_loaded: AtomicBool,
}

impl HostParams {
    pub fn new() -> Arc<Self> {
        Arc::new_cyclic(|this| Self {
            params: std::array::from_fn(|index| host_param(Control::ALL[index], this.clone())),
            news: AtomicU32::new(CHANGED),
            editor_memory: Mutex::default(),
            editor_memory_loaded: AtomicBool::new(false),
        })
    }

    /// A parameter's position without the host's modulation.
    pub fn position(&self, control: Control) -> f32 {
        with_param!(&self.params[control as usize], param => param.unmodulated_normalized_value())
    }

    /// What is heard: every parameter with the host's modulation.
    pub fn sound(&self) -> Sound {
        let mut sound = Sound::default();
        for (&control, param) in Control::ALL.iter().zip(&self.params) {
            sound.set_position(
                control,
                with_param!(param, param => param.modulated_normalized_value()),
            );
        }
        sound
    }

    /// Tells the host that a gesture on a parameter starts.
    pub fn begin(&self, setter: &ParamSetter, control: Control) {
        with_param!(&self.params[control as usize], param => setter.begin_set_parameter(param));
    }

    /// Moves a parameter within a gesture.
    pub fn set(&self, setter: &ParamSetter, control: Control, position: f32) {
        with_param!(&self.params[control as usize], param => setter.set_parameter_normalized(param, position));
    }

    /// Tells the host that a gesture on a parameter is over.
    pub fn end(&self, setter: &ParamSetter, control: Control) {
        with_param!(&self.params[control as usize], param => setter.end_set_parameter(param));
    }

    pub fn add_to_page(&self, page: &mut impl RemoteControlsPage, control: Control) {
        with_param!(&self.params[control as usize], param => page.add_param(param));
    }

    /// Tells the audio thread that a preset has been chosen, which starts without an offset.
    pub fn announce_preset(&self) {
        self.news.fetch_or(PRESET, Release);
    }

    pub fn take_news(&self) -> News {
        let news = self.news.swap(0, Acquire);
        News {
            changed: news & CHANGED != 0,
            loaded: news & LOADED != 0,
            inject: news & INJECT != 0,
            clear: news & CLEAR != 0,
            preset: news & PRESET != 0,
        }
    }

    /// Not for the audio thread, since it locks.
    pub fn editor_memory(&self) -> String {
        self.editor_memory
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .clone()
    }

    /// Not for the audio thread, since it locks.
    pub fn set_editor_memory(&self, memory: String) {
        *self
            .editor_memory
            .lock()
            .unwrap_or_else(PoisonError::into_inner) = memory;
    }

    /// Whether a loaded state has replaced the editor's memory since the last call.
    pub fn take_editor_memory_loaded(&self) -> bool {
        self.editor_memory_loaded.swap(false, Acquire)
    }
}

// SAFETY: the pointers are into `self.params`, which lives unmoved in an `Arc` as long as `self`.
unsafe impl Params for HostParams {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        let entry = |(control, param): (&Control, &HostParam)| {
            (
                control.id().to_owned(),
                with_param!(param, param => param.as_ptr()),
                String::new(),
            )
        };
        Control::ALL.iter().zip(&self.params).map(entry).collect()
    }

    fn serialize_fields(&self) -> BTreeMap<String, String> {
        BTreeMap::from([
            (state::FORMAT_KEY.to_owned(), state::FORMAT.to_string()),
            (state::EDITOR_KEY.to_owned(), self.editor_memory()),
        ])
    }

    /// The framework's last step in loading a state, and the only sign that it did.
    fn deserialize_fields(&self, fields: &BTreeMap<String, String>) {
        if !fields.contains_key(state::FORMAT_KEY) {
            return; // refused by `state::filter`
        }
        if let Some(memory) = fields.get(state::EDITOR_KEY) {
            self.set_editor_memory(memory.clone());
            self.editor_memory_loaded.store(true, Release);
        }
        // A switch that was saved On is not a press.
        self.news.store(CHANGED | LOADED, Release);
    }
}

fn host_param(control: Control, params: Weak<HostParams>) -> HostParam {
    let scale = control.scale();
    let default = scale.position(control.default_value());
    let to_text = move |position: f32| scale.format(scale.value(position));
    let from_text = move |text: &str| {
        let value = scale.parse(text).map_or_else(|error| error.nearest, Some)?;
        Some(scale.position(value))
    };
    let announce = {
        let params = params.clone();
        move |news: u32| {
            if let Some(params) = params.upgrade() {
                params.news.fetch_or(CHANGED | news, Release);
            }
        }
    };

    match scale.steps() {
        Some(1) => {
            let press = match control {
                Control::Inject => INJECT,
                Control::Clear => CLEAR,
                _ => 0,
            };
            let param = BoolParam::new(control.name(), default > 0.5)
                .with_string_to_value(Arc::new(move |text| Some(from_text(text)? > 0.5)))
                .with_callback(Arc::new(move |on| announce(if on { press } else { 0 })));
            let param = if control == Control::Bypass {
                param.make_bypass()
            } else {
                param
            };
            HostParam::Bool(param.with_value_to_string(Arc::new(move |on| to_text(f32::from(on)))))
        }
        Some(steps) => {
            let (min, max) = state::integer_range(scale, steps);
            let to_step = move |position: f32| min + (position * steps as f32).round() as i32;
            HostParam::Int(
                IntParam::new(
                    control.name(),
                    to_step(default),
                    IntRange::Linear { min, max },
                )
                .with_value_to_string(Arc::new(move |step| {
                    to_text((step - min) as f32 / steps as f32)
                }))
                .with_string_to_value(Arc::new(move |text| from_text(text).map(to_step)))
                .with_callback(Arc::new(move |_| announce(0))),
            )
        }
        None => {
            let last_good = AtomicF32::new(default);
            let changed = move |position: f32| {
                if !position.is_nan() {
                    last_good.store(position, Relaxed);
                    announce(0);
                } else if let Some(params) = params.upgrade()
                    && let HostParam::Float(param) = &params.params[control as usize]
                {
                    // The VST3 wrapper lets a NaN in, which would save as a state that cannot load.
                    // SAFETY: this runs inside the wrapper's own call that sets the parameter.
                    unsafe { param._internal_set_plain_value(last_good.load(Relaxed)) };
                }
            };
            HostParam::Float(
                FloatParam::new(
                    control.name(),
                    default,
                    FloatRange::Linear { min: 0.0, max: 1.0 },
                )
                .with_value_to_string(Arc::new(to_text))
                .with_string_to_value(Arc::new(from_text))
                .with_callback(Arc::new(changed)),
            )
        }
    }
}
