//! What a stage is handed to process one channel.

use crate::Factor;
use crate::buffer::{Buffer, CHUNK};
use crate::engine::probe::Probe;
use crate::kernel::Periods;
use crate::kernel::shortcut::Leftovers;
use crate::kernel::sink::MAX_TAPS;

/// The most periods that a low clock has in a chunk: one a frame, one carried over from the last
/// chunk, and one that rounding may fit in.
pub(super) const MAX_SLOW_PERIODS: usize = CHUNK + 2;

/// One channel of a chunk.
pub(in crate::engine) struct Context<'a> {
    pub channel: usize,
    pub frames: usize,
    /// The input at the host rate and on the bus, each joined to its past.
    pub host: &'a Buffer,
    pub bus: &'a Buffer,
    pub scratch: &'a mut StageScratch,
    pub spare: &'a mut [Buffer; 2],
    pub probe: Option<&'a mut Probe>,
}

/// Buffers that all stages and channels share.
#[derive(Default)]
pub(in crate::engine) struct StageScratch {
    pub(super) circuit: CircuitScratch,
    /// The stage's signal before and after the circuit.
    pub(super) signal: Buffer,
    pub(super) stairs: Stairs,
}

#[derive(Default)]
pub(super) struct CircuitScratch {
    pub inputs: Buffer,
    pub latched: Periods,
    /// Each period's shares in the slower samples around it.
    pub rows: [Buffer; MAX_TAPS],
    pub leftovers: Leftovers,
}

/// At a low clock, the shaped outputs of a chunk in time order, for the circuit and for its twin.
pub(super) struct Stairs(pub [Vec<f32>; 2]);

impl Default for Stairs {
    fn default() -> Self {
        Self(std::array::from_fn(|_| vec![0.0; (MAX_SLOW_PERIODS + 1) * Factor::MAX]))
    }
}
