//! The circuits in blocks.
//!
//! Within a period every circuit draws a straight line. [`Latch`] therefore runs the recursion once
//! a period and leaves a start and a step in [`Periods`]; [`fill`] then makes the N outputs, for a
//! vector of periods at once, shapes them and hands them to a [`Sink`](sink::Sink).

pub(crate) mod fill;
mod inputs;
mod latch;
mod marks;
mod periods;
mod ramp;
mod shaper;
pub(crate) mod shares;
pub(crate) mod shortcut;
pub(crate) mod sink;

use fearless_simd::dispatch;

pub(crate) use inputs::LastInputs;
pub(crate) use latch::Latch;
pub use periods::Period;
pub(crate) use periods::Periods;
pub(crate) use shaper::Shaper;

use crate::buffer::CHUNK;
use crate::fault::PlannedFault;
use crate::{Circuit, Factor, Fault, InstructionSet, Interpolator, WordLength};

/// One circuit for one channel, in blocks. It gives the outputs of its
/// [`Model`](crate::model::Model): bit for bit on finite words, and to `f32` rounding at Full.
///
/// ```
/// use figure_four_dsp::{Circuit, Factor, Kernel, WordLength};
///
/// let mut kernel = Kernel::new(Circuit::Fig4, Factor::default(), WordLength::FULL);
/// let mut outputs = [0.0; 8];
/// kernel.process(&[1.0, 0.0], &[], &mut outputs);
/// assert_eq!(outputs, [0.0, 0.25, 0.5, 0.75, 1.0, 0.75, 0.5, 0.25]);
/// ```
pub struct Kernel {
    instructions: InstructionSet,
    latch: Latch,
    past: LastInputs,
    planned: Vec<PlannedFault>,
    scratch: Box<Scratch>,
}

#[derive(Default)]
struct Scratch {
    latched: Periods,
    shaper: Shaper,
}

impl From<Interpolator> for Kernel {
    fn from(interpolator: Interpolator) -> Self {
        Self {
            instructions: InstructionSet::best(),
            latch: Latch::new(interpolator, 0.0),
            past: LastInputs::default(),
            planned: Vec::with_capacity(CHUNK),
            scratch: Box::default(),
        }
    }
}

impl Kernel {
    /// The patent's circuit, whose divider truncates, with cleared registers. For another divider,
    /// convert an [`Interpolator`].
    pub fn new(circuit: Circuit, factor: Factor, word: WordLength) -> Self {
        Interpolator::patented(circuit, factor, word).into()
    }

    /// The same kernel on other vector instructions.
    pub fn with_instructions(self, instructions: InstructionSet) -> Self {
        Self { instructions, ..self }
    }

    /// Runs one period for each input, and fills `outputs` with N samples for each. It does not
    /// allocate. An input that is not finite, or beyond +60 dBFS, counts as zero.
    ///
    /// At Full, a fault is shortened if it would take the offset past ±1.
    ///
    /// # Panics
    /// If `outputs` is not N times as long as `inputs`, or `faults` are not in the block, in order
    /// and at most one to a period.
    pub fn process(&mut self, inputs: &[f32], faults: &[Fault], outputs: &mut [f32]) {
        let n = self.latch.interpolator.factor.get();
        assert_eq!(outputs.len(), inputs.len() * n, "each input makes N outputs");
        assert!(
            faults.is_sorted_by(|a, b| a.period < b.period)
                && faults.iter().all(|fault| fault.period < inputs.len() && fault.clock < n),
            "faults must be in the block, in order and at most one to a period"
        );

        let mut faults = faults;
        let blocks = inputs.chunks(CHUNK).zip(outputs.chunks_mut(CHUNK * n));
        for (block, (inputs, outputs)) in blocks.enumerate() {
            let (first, len) = (block * CHUNK, inputs.len());
            let now;
            (now, faults) =
                faults.split_at(faults.partition_point(|fault| fault.period < first + len));
            self.planned.clear();
            self.planned.extend(now.iter().map(|fault| PlannedFault {
                period: fault.period - first,
                clear: false,
                damage: Some((fault.clock, fault.damage)),
            }));

            let Scratch { latched, shaper } = &mut *self.scratch;
            dispatch!(self.instructions.level, simd => {
                let [row] = latched.inputs.start(false);
                crate::buffer::admit(simd, inputs, row);
                latched.inputs.join(simd, &mut self.past, len, len);
                self.latch.run(simd, len, &self.planned, latched);
                let sink = sink::Samples { outputs, factor: n, gains: &shaper.makeup };
                fill::fill(simd, latched, len, shaper, sink);
            });
        }
    }
}
