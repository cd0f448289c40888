//! The parameters in the framework's types, from which it tells hosts their names, steps and texts.
//!
//! Only the standalone program moves these, and they pass each move on. The CLAP and VST3 adapters
//! go past them: the framework wakes a thread at every change, writes a state piece by piece, and
//! drops a move that modulation hides.

use std::collections::BTreeMap;
use std::sync::{Arc, Weak};

use nice_plug::prelude::*;

use crate::panics;
use figure_four_params::Control;
use figure_four_params::state;
use figure_four_player::{Edit, HostParams};

/// A float holds its position, an integer its step.
enum Described {
    Float(FloatParam),
    Int(IntParam),
    Bool(BoolParam),
}

pub(super) struct FrameworkParams {
    values: Arc<HostParams>,
    described: [Described; Control::COUNT],
}

/// Evaluates an expression on whichever type of parameter it is.
macro_rules! with_param {
    ($params:expr, $control:expr, $param:ident => $body:expr) => {
        match &$params.described[$control as usize] {
            Described::Float($param) => $body,
            Described::Int($param) => $body,
            Described::Bool($param) => $body,
        }
    };
}

impl FrameworkParams {
    pub fn new(values: Arc<HostParams>) -> Arc<Self> {
        Arc::new_cyclic(|this| Self {
            values,
            described: std::array::from_fn(|index| describe(Control::ALL[index], this.clone())),
        })
    }

    /// Hands the framework an edit of the window's.
    pub fn edit(&self, setter: &ParamSetter, control: Control, edit: Edit) {
        with_param!(self, control, param => match edit {
            Edit::Begin => setter.begin_set_parameter(param),
            Edit::Move(position) => setter.set_parameter_normalized(param, position),
            Edit::End => setter.end_set_parameter(param),
        });
    }

    pub fn add_to_page(&self, page: &mut impl RemoteControlsPage, control: Control) {
        with_param!(self, control, param => page.add_param(param));
    }

    fn follow_framework(&self, control: Control) {
        let (position, modulated) = with_param!(self, control, param => (
            param.unmodulated_normalized_value(),
            param.modulated_normalized_value(),
        ));
        self.values.move_to(control, position);
        self.values.modulate(control, modulated - position);
    }
}

// SAFETY: the pointers are into `self.described`, which lives unmoved in an `Arc` as long as `self`.
unsafe impl Params for FrameworkParams {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        let entry = |&control: &Control| {
            (
                control.id().to_owned(),
                with_param!(self, control, param => param.as_ptr()),
                String::new(),
            )
        };
        Control::ALL.iter().map(entry).collect()
    }

    fn serialize_fields(&self) -> BTreeMap<String, String> {
        self.values.save().fields()
    }

    fn deserialize_fields(&self, fields: &BTreeMap<String, String>) {
        if let Some(memory) = state::editor_memory(fields) {
            self.values.load_editor_memory(memory);
        }
    }
}

fn describe(control: Control, params: Weak<FrameworkParams>) -> Described {
    let scale = control.scale();
    let default = scale.position(control.default_value());
    let to_text =
        move |position: f32| panics::catch(String::new(), || scale.format(scale.value(position)));
    let from_text = move |text: &str| {
        let parse = || scale.parse(text).map_or_else(|error| error.nearest, Some);
        panics::catch(None, parse).map(|value| scale.position(value))
    };
    let moved = move || {
        if let Some(params) = params.upgrade() {
            params.follow_framework(control);
        }
    };

    match scale.steps() {
        Some(1) => {
            let param = BoolParam::new(control.name(), default > 0.5)
                .with_value_to_string(Arc::new(move |on| to_text(f32::from(on))))
                .with_string_to_value(Arc::new(move |text| Some(from_text(text)? > 0.5)))
                .with_callback(Arc::new(move |_| moved()));
            Described::Bool(match control {
                Control::Bypass => param.make_bypass(),
                _ => param,
            })
        }
        Some(steps) => {
            let (min, max) = state::integer_range(scale, steps);
            let to_step = move |position: f32| min + (position * steps as f32).round() as i32;
            let range = IntRange::Linear { min, max };
            Described::Int(
                IntParam::new(control.name(), to_step(default), range)
                    .with_value_to_string(Arc::new(move |step| {
                        to_text((step - min) as f32 / steps as f32)
                    }))
                    .with_string_to_value(Arc::new(move |text| from_text(text).map(to_step)))
                    .with_callback(Arc::new(move |_| moved())),
            )
        }
        None => {
            let range = FloatRange::Linear { min: 0.0, max: 1.0 };
            Described::Float(
                FloatParam::new(control.name(), default, range)
                    .with_value_to_string(Arc::new(to_text))
                    .with_string_to_value(Arc::new(from_text))
                    .with_callback(Arc::new(move |_| moved())),
            )
        }
    }
}
