//! The two stages, and the crossfade between them.

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::chunk::{ChannelBuffers, Chunk, Scratch};
use super::fade;
use super::probe::Probe;
use super::stage::{Context, Stage};
use crate::Settings;
use crate::fault::RequestedFault;

pub(super) struct Stages {
    pub live: Box<Stage>,
    /// Keeps its last settings while it fades out, and is idle after that.
    pub leaving: Box<Stage>,
}

impl Stages {
    pub fn new(rate_hz: f64, channels: usize, settings: &Settings) -> Self {
        let stage = || Box::new(Stage::new(rate_hz, channels, settings));
        Self { live: stage(), leaving: stage() }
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
        mut probe: Option<&mut Probe>,
    ) {
        let frames = chunk.frames;
        self.live.plan(simd, faults, frames);
        if leaving_shares.is_some() {
            self.leaving.plan(simd, faults, frames);
        }
        let (channels, Scratch { spare: [spare, _], stage, leaving_output, .. }) = chunk.split();
        for (channel, ChannelBuffers { host, bus, shaped, .. }) in channels.iter_mut().enumerate() {
            let mut context = Context {
                channel,
                frames,
                host,
                bus,
                scratch: stage,
                spare,
                probe: probe.as_deref_mut(),
            };
            self.live.process(simd, &mut context, shaped);
            if let Some(shares) = leaving_shares {
                context.probe = None;
                self.leaving.process(simd, &mut context, leaving_output);
                fade::blend(shaped, leaving_output, shares);
            }
        }
    }
}
