//! What a stage is handed to process one channel.

use crate::Factor;
use crate::buffer::{Buffer, MAX_FRAMES};
use crate::engine::probe::Probe;
use crate::filter::design::{BUS_RATIO, DECIMATOR_TAPS};
use crate::kernel::Periods;
use crate::kernel::shares::Shares;
use crate::kernel::shortcut::Leftovers;
use crate::planes::{Bus, Planes};

/// One channel of a chunk.
pub(in crate::engine) struct Context<'a> {
    pub channel: usize,
    pub frames: usize,
    /// The input at the host rate and on the bus, each joined to its past.
    pub host: &'a Buffer,
    pub bus: &'a Bus,
    pub scratch: &'a mut StageScratch,
    pub spare: &'a mut Buffer,
    pub probe: Option<&'a mut Probe>,
}

/// Buffers that all stages and channels share.
#[derive(Default)]
pub(in crate::engine) struct StageScratch {
    pub(super) circuit: CircuitScratch,
    /// The stage's signal on the bus and at Ultra's rate, for the circuit and for its twin.
    pub(super) signals: [Bus; 2],
    pub(super) doubled: [Planes<{ 2 * BUS_RATIO }>; 2],
    pub(super) stairs: Stairs,
    /// At a low clock, each of the staircase's moments in each cell.
    pub(super) moments: [Bus; DECIMATOR_TAPS],
}

#[derive(Default)]
pub(super) struct CircuitScratch {
    pub latched: Periods,
    pub shares: Shares,
    pub leftovers: Leftovers,
}

/// At a low clock, the shaped outputs of a chunk in time order, for the circuit and for its twin.
pub(super) struct Stairs(pub [Vec<f32>; 2]);

impl Default for Stairs {
    fn default() -> Self {
        Self(std::array::from_fn(|_| vec![0.0; (MAX_FRAMES + 1) * Factor::MAX]))
    }
}
