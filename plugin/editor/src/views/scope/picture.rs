//! The numbers that the scope shows.

use figure_four_dsp::{Capture, Circuit};

use crate::measure::traces::{Traces, replay, trigger};
use crate::memory::{Memory, Middle};
use crate::views::units::percent;

/// The least range of the vertical axis, so that rounding at Full does not fill it.
const MIN_RANGE: f32 = 1e-4;

/// A circuit's output on each clock.
pub(super) struct Trace {
    pub circuit: Circuit,
    pub outputs: Vec<f64>,
}

pub(super) struct Picture<'a> {
    pub capture: &'a Capture,
    pub chosen: Trace,
    /// How other circuits answer the same inputs and faults.
    pub overlays: Vec<Trace>,
    /// The size of the fault that is held.
    pub fault: Option<f64>,
    /// Whether a model made the chosen trace, rather than the engine.
    is_replayed: bool,
}

impl<'a> Picture<'a> {
    /// `None` until audio has come.
    pub fn of(traces: &'a Traces, circuit: Circuit, memory: &Memory) -> Option<Self> {
        let (capture, outputs, is_replayed) = traces.shown()?;
        let fault = traces.held.as_ref().and_then(trigger);
        let replayed = |circuit: Circuit| Trace { circuit, outputs: replay(capture, circuit) };
        if memory.middle == Middle::Pair {
            let (chosen, overlays) = (replayed(Circuit::Fig4), vec![replayed(Circuit::Fig2)]);
            return Some(Self { capture, chosen, overlays, fault, is_replayed: true });
        }
        let is_overlaid = |&other: &Circuit| memory.compare && fault.is_some() && other != circuit;
        let overlays = Circuit::ALL.into_iter().filter(is_overlaid).map(replayed).collect();
        Some(Self { capture, chosen: Trace { circuit, outputs }, overlays, fault, is_replayed })
    }

    /// Says where the traces come from.
    pub fn state(&self) -> String {
        match self.fault {
            None if self.is_replayed => "Replay".to_owned(),
            None => "Live".to_owned(),
            Some(0.0) => "Held: fault cut to 0".to_owned(),
            Some(amount) if self.is_replayed => format!("Replay: {} fault", percent(amount)),
            Some(amount) => format!("Held: {} fault", percent(amount)),
        }
    }

    /// The clocks in a period.
    pub fn factor(&self) -> usize {
        self.capture.interpolator.factor.get()
    }

    /// Each input with its clock. The ideal line joins them.
    pub fn inputs(&self) -> impl Iterator<Item = (usize, f64)> {
        let periods = &self.capture.periods;
        let inputs = [periods[0].last_input].into_iter().chain(periods.iter().map(|it| it.input));
        (0..).step_by(self.factor()).zip(inputs)
    }

    pub fn faulty_clocks(&self) -> impl Iterator<Item = usize> {
        let starts = (0..).step_by(self.factor());
        starts
            .zip(&self.capture.periods)
            .filter_map(|(start, period)| Some(start + period.fault?.0))
    }

    /// The middle of all values, and how far they reach either side of it.
    pub fn range(&self) -> (f32, f32) {
        let traces = self.overlays.iter().chain([&self.chosen]);
        let outputs = traces.flat_map(|trace| trace.outputs.iter().copied());
        let values = self.inputs().map(|(_, input)| input).chain(outputs);
        let (low, high) = values.fold((f32::MAX, f32::MIN), |(low, high), value| {
            (low.min(value as f32), high.max(value as f32))
        });
        ((low + high) / 2.0, (high - low).max(MIN_RANGE) / 2.0)
    }
}
