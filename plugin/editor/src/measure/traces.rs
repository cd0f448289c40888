//! Which periods the scope shows, and what each circuit puts out in them.

use figure_four_dsp::model::{Model, Part};
use figure_four_dsp::{Capture, Circuit, Interpolator, Settings};

/// The period of a capture that holds the fault which triggered it.
const TRIGGER_PERIOD: usize = 2;
/// How long the scope shows each live capture. They have nothing in common, so a faster scope
/// would only flicker.
const LIVE_SECONDS: f64 = 0.2;
/// A smaller standing offset is not worth showing as it heals.
const LEAST_OFFSET: f64 = 1e-3;
/// A fault counts as healed once less than this share of it is left.
const HEALED_SHARE: f64 = 0.01;

/// The size of the fault that triggered a capture, if one did.
pub fn trigger(capture: &Capture) -> Option<f64> {
    let (_, amount) = capture.periods[TRIGGER_PERIOD].fault?;
    Some(amount)
}

/// What the engine put out, clock by clock.
pub fn outputs(capture: &Capture) -> Vec<f64> {
    let clocks = 0..capture.interpolator.factor.get();
    capture
        .periods
        .iter()
        .flat_map(|period| clocks.clone().map(|clock| period.output(clock)))
        .collect()
}

/// A register model just after one edge of its clock, which is one row of `figure-four trace`.
pub struct Edge {
    pub input: f64,
    pub fault: f64,
    pub parts: Vec<Part>,
    pub output: f64,
}

/// Runs a circuit's model on the capture's inputs and faults, from a standing `offset`. Returns what
/// `read` makes of the model, the input, the fault and the output after each edge.
fn run<T>(
    capture: &Capture,
    circuit: Circuit,
    offset: f64,
    read: impl Fn(&Model, [f64; 3]) -> T,
) -> Vec<T> {
    let interpolator = Interpolator { circuit, ..capture.interpolator };
    let mut model = Model::resting(interpolator, capture.periods[0].last_input, offset);
    let mut edges = Vec::new();
    for period in &capture.periods {
        for clock in 0..interpolator.factor.get() {
            let fault = period.fault.filter(|&(at, _)| at == clock);
            let (input, fault) = (period.input, fault.map_or(0.0, |(_, amount)| amount));
            let output = model.tick(input, fault);
            edges.push(read(&model, [input, fault, output]));
        }
    }
    edges
}

/// What a circuit with no offset puts out for the capture's inputs and faults.
pub fn replay(capture: &Capture, circuit: Circuit) -> Vec<f64> {
    run(capture, circuit, 0.0, |_, [.., output]| output)
}

/// How long the circuit that ran took to heal the fault that triggered a capture, if it healed it.
pub fn healing_seconds(capture: &Capture) -> Option<f64> {
    let size = trigger(capture)?.abs();
    let [with, without] = [Some(TRIGGER_PERIOD), None].map(|kept| {
        let mut capture = *capture;
        for (index, period) in capture.periods.iter_mut().enumerate() {
            period.fault.take_if(|_| Some(index) != kept);
        }
        replay(&capture, capture.interpolator.circuit)
    });
    let errs = |clock: &usize| (with[*clock] - without[*clock]).abs() > HEALED_SHARE * size;
    let (first, last) = ((0..with.len()).find(errs)?, (0..with.len()).rfind(errs)?);
    let clock_hz = capture.f0_hz * capture.interpolator.factor.get() as f64;
    (last + 1 < with.len()).then(|| (last + 1 - first) as f64 / clock_hz)
}

#[derive(Default)]
pub struct Traces {
    /// The capture of the latest fault.
    pub held: Option<Capture>,
    /// Whether `held` is no capture of the engine's, but has Fig. 2's standing offset as its fault.
    pub holds_offset: bool,
    /// The clock of `held` that the stepper stands on. No later fault replaces it meanwhile,
    /// unless the user presses Inject.
    cursor: Option<usize>,
    /// The count of those presses.
    presses: u32,
    /// A recent capture of any kind.
    live: Option<Capture>,
    live_until: f64,
    circuit: Circuit,
}

impl Traces {
    /// Keeps up with the controls. `offset` is the standing offset from before any change to them.
    pub fn follow(&mut self, settings: &Settings, offset: f64) {
        for capture in [&mut self.held, &mut self.live] {
            capture.take_if(|capture| !fits(capture, settings));
        }
        self.cursor = self.cursor();
        let was_fig_2 = std::mem::replace(&mut self.circuit, settings.circuit) == Circuit::Fig2;
        // The engine heals an inherited offset before its crossfade, where no capture sees it.
        if was_fig_2
            && self.cursor.is_none()
            && settings.circuit.has_feedback()
            && offset.abs() > LEAST_OFFSET
            && let Some(mut capture) = self.held.or(self.live)
        {
            let clock = 1 % capture.interpolator.factor.get();
            for (index, period) in capture.periods.iter_mut().enumerate() {
                period.fault = (index == TRIGGER_PERIOD).then_some((clock, offset));
            }
            (self.held, self.holds_offset) = (Some(capture), true);
        }
    }

    /// Makes way for a new fault if the count of presses of Inject has moved.
    pub fn follow_presses(&mut self, presses: u32) {
        if std::mem::replace(&mut self.presses, presses) != presses {
            self.cursor = None;
        }
    }

    pub fn add(&mut self, capture: Capture, settings: &Settings, now: f64) {
        // The engine is a block or more behind the controls.
        if !fits(&capture, settings) || capture.interpolator.circuit != settings.circuit {
            return;
        }
        self.held.take_if(|held| held.f0_hz != capture.f0_hz);
        self.cursor = self.cursor();
        if trigger(&capture).is_some() && self.cursor.is_none() {
            (self.held, self.holds_offset) = (Some(capture), false);
        }
        let setup = |capture: Capture| (capture.interpolator.circuit, capture.f0_hz);
        if now >= self.live_until || self.live.map(setup) != Some(setup(capture)) {
            (self.live, self.live_until) = (Some(capture), now + LIVE_SECONDS);
        }
    }

    /// The capture to draw, the chosen circuit's outputs for it, and whether a model made those
    /// because the engine ran something else.
    pub fn shown(&self) -> Option<(&Capture, Vec<f64>, bool)> {
        let capture = self.held.as_ref().or(self.live.as_ref())?;
        let replayed = self.is_replayed(capture);
        let outputs = match replayed {
            true => replay(capture, self.circuit),
            false => outputs(capture),
        };
        Some((capture, outputs, replayed))
    }

    fn is_replayed(&self, capture: &Capture) -> bool {
        capture.interpolator.circuit != self.circuit || (self.held.is_some() && self.holds_offset)
    }

    /// Lets go of the held fault.
    pub fn release(&mut self) {
        (self.held, self.cursor) = (None, None);
    }

    /// The held capture's number of clocks, and the clock of its fault.
    pub fn clocks(&self) -> Option<(usize, usize)> {
        let held = self.held.as_ref()?;
        let (n, (clock, _)) = (held.interpolator.factor.get(), held.periods[TRIGGER_PERIOD].fault?);
        Some((held.periods.len() * n, TRIGGER_PERIOD * n + clock))
    }

    pub fn cursor(&self) -> Option<usize> {
        self.held.and(self.cursor)
    }

    /// Puts the stepper on the nearest clock that the held capture has.
    pub fn step_to(&mut self, clock: f32) {
        self.cursor = self.clocks().map(|(count, _)| (clock as usize).min(count - 1));
    }

    /// A circuit on the stepper's clock and on the one before. It starts with the offset that the
    /// engine had, unless it is replayed or `afresh`.
    pub fn stepped(&self, circuit: Circuit, afresh: bool) -> Option<(Edge, Option<Edge>)> {
        let (held, cursor) = self.held.as_ref().zip(self.cursor)?;
        let offset = match afresh || self.is_replayed(held) {
            true => 0.0,
            false => held.periods[0].offset,
        };
        let mut edges = run(held, circuit, offset, |model, [input, fault, output]| Edge {
            input,
            fault,
            parts: model.parts(),
            output,
        });
        edges.truncate(cursor + 1);
        Some((edges.pop()?, edges.pop()))
    }
}

/// Whether a capture's inputs and faults make sense in these settings, with any circuit.
fn fits(capture: &Capture, settings: &Settings) -> bool {
    (capture.interpolator.factor, capture.interpolator.word)
        == (settings.factor, settings.word_length)
}
