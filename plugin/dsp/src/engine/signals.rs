//! One chunk on its way through the engine.

use crate::buffer::Buffer;

/// One channel's samples, which each pass of the engine leaves for the next.
#[derive(Clone, Default)]
pub(super) struct Signals {
    /// The input at the host rate. The front end joins it to its past.
    pub host: Buffer,
    /// The same on the bus, joined to its past.
    pub bus: Buffer,
    /// The effect: on the bus after the stages, and at the host rate after the back end.
    pub wet: Buffer,
}

pub(super) struct Chunk {
    pub frames: usize,
    /// The caller may bring fewer channels than the engine has.
    used: usize,
    channels: Vec<Signals>,
    /// Room for a pass to work in.
    pub spare: Box<[Buffer; 2]>,
}

impl Chunk {
    pub fn new(channels: usize) -> Self {
        Self {
            frames: 0,
            used: channels,
            channels: vec![Signals::default(); channels],
            spare: Box::default(),
        }
    }

    #[inline(always)]
    pub fn resize(&mut self, channels: usize, frames: usize) {
        (self.used, self.frames) = (channels.min(self.channels.len()), frames);
    }

    /// The channels in use, and the spare buffers.
    #[inline(always)]
    pub fn split(&mut self) -> (&mut [Signals], &mut [Buffer; 2]) {
        (&mut self.channels[..self.used], &mut self.spare)
    }
}
