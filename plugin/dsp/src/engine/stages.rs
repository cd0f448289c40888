//! The two stages, and the crossfade between them.

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::scope::Scope;
use super::signals::{Chunk, Signals};
use super::stage::{Pass, Scratch, Stage};
use crate::Patch;
use crate::buffer::Buffer;
use crate::fault::RequestedFault;

pub(super) struct Stages {
    pub live: Box<Stage>,
    /// Keeps its last settings while it fades out, and is idle after that.
    pub leaving: Box<Stage>,
    /// Watches the live stage, while it is on.
    pub scope: Option<Scope>,
    leaving_output: Box<Buffer>,
    scratch: Box<Scratch>,
}

impl Stages {
    pub fn new(rate_hz: f64, channels: usize, patch: &Patch) -> Self {
        let stage = || Box::new(Stage::new(rate_hz, channels, patch));
        Self {
            live: stage(),
            leaving: stage(),
            scope: None,
            leaving_output: Box::default(),
            scratch: Box::default(),
        }
    }

    /// Makes the wet signal on the bus. During a fade, `leaving_shares` has the leaving stage's share
    /// in each sample.
    #[simd]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        faults: &[(usize, RequestedFault)],
        leaving_shares: Option<&[f32]>,
        chunk: &mut Chunk,
    ) {
        let frames = chunk.frames;
        self.live.plan(simd, faults, frames);
        if leaving_shares.is_some() {
            self.leaving.plan(simd, faults, frames);
        }
        let (channels, spare) = chunk.split();
        for (channel, Signals { host, bus, wet }) in channels.iter_mut().enumerate() {
            let mut pass = Pass {
                channel,
                frames,
                host,
                bus,
                scratch: &mut self.scratch,
                spare,
                scope: self.scope.as_mut().filter(|_| channel == 0),
            };
            self.live.process(simd, &mut pass, wet);
            if let Some(shares) = leaving_shares {
                pass.scope = None;
                self.leaving
                    .process(simd, &mut pass, &mut self.leaving_output);
                for ((new, old), share) in wet.iter_mut().zip(&self.leaving_output[..]).zip(shares)
                {
                    *new += (old - *new) * share;
                }
            }
        }
    }
}
