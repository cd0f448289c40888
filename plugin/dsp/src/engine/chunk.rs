//! One chunk on its way through the engine.

use super::stage::StageScratch;
use crate::buffer::Buffer;
use crate::planes::{Bus, Planes};

/// One channel's samples, which each step of the chain leaves for the next.
#[derive(Clone, Default)]
pub(super) struct ChannelBuffers {
    /// The input at the host rate. The front end joins it to its past.
    pub host: Buffer,
    /// The input on the bus, joined to its past.
    pub bus: Bus,
    /// What the back end reads: the stages' output, and after that any matched dry signal.
    pub shaped: Bus,
    /// The effect, at the host rate.
    pub wet: Buffer,
    /// The dry signal in step with the wet one, while a plain delay would not be.
    pub matched: Buffer,
}

impl ChannelBuffers {
    pub fn host(&mut self) -> &mut Buffer {
        &mut self.host
    }

    pub fn wet(&mut self) -> &mut Buffer {
        &mut self.wet
    }

    pub fn matched(&mut self) -> &mut Buffer {
        &mut self.matched
    }
}

/// Buffers that any step of the chain may overwrite.
#[derive(Default)]
pub(super) struct Scratch {
    pub spare: [Buffer; 2],
    /// Each channel has these to itself, for work that is done in two passes over the channels. One
    /// channel's stores then reach the cache while the next is being filtered.
    pub own_spares: Vec<[Buffer; 2]>,
    pub doubled: Vec<Planes<2>>,
    pub stage: StageScratch,
    pub leaving_output: Bus,
}

pub(super) struct Chunk {
    pub frames: usize,
    /// The caller may bring fewer channels than the engine has.
    used: usize,
    channels: Vec<ChannelBuffers>,
    scratch: Box<Scratch>,
}

impl Chunk {
    pub fn new(channels: usize) -> Self {
        Self {
            frames: 0,
            used: channels,
            channels: vec![ChannelBuffers::default(); channels],
            scratch: Box::new(Scratch {
                own_spares: vec![Default::default(); channels],
                doubled: vec![Planes::default(); channels],
                ..Scratch::default()
            }),
        }
    }

    /// The engine's number of channels.
    pub fn capacity(&self) -> usize {
        self.channels.len()
    }

    #[inline(always)]
    pub fn resize(&mut self, channels: usize, frames: usize) {
        (self.used, self.frames) = (channels.min(self.channels.len()), frames);
    }

    /// The channels in use, and the scratch.
    #[inline(always)]
    pub fn split(&mut self) -> (&mut [ChannelBuffers], &mut Scratch) {
        (&mut self.channels[..self.used], &mut self.scratch)
    }
}
