//! The circuits of all channels, and the one loop that runs them for every path.

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::context::CircuitScratch;
use super::drive::Drive;
use super::overlap::Overlap;
use super::structure::Structure;
use crate::buffer::CHUNK;
use crate::engine::probe::Probe;
use crate::fault::{Injector, PlannedFault, RequestedFault};
use crate::kernel::{LastInputs, Latch, Periods, Shaper};
use crate::{Interpolator, Settings, WordLength};

/// One circuit, and the past of the decimator behind it.
#[derive(Clone, Copy)]
struct Voice {
    latch: Latch,
    overlap: Overlap,
}

impl Voice {
    /// Latches the `finished` frames and any open period after them. Returns the standing offset.
    #[inline(always)]
    fn latch<S: Simd, R: Render>(
        &mut self,
        simd: S,
        finished: usize,
        faults: &[PlannedFault],
        latched: &mut Periods,
    ) -> f64 {
        self.latch.run(simd, finished, faults, latched);
        if !R::HAS_OPEN_PERIOD {
            return self.latch.offset();
        }
        let mut open = self.latch;
        open.resume(simd, finished..finished + 1, faults, latched);
        open.offset()
    }
}

#[derive(Clone, Copy)]
struct Channel {
    past: LastInputs,
    /// The circuit that is heard, and its faultless twin at Full.
    voices: [Voice; 2],
    /// The first voice's offset. At a low clock, it includes the period in progress so far.
    offset: f64,
}

impl Channel {
    fn new(structure: Structure, offset: f64) -> Self {
        let voice = |interpolator: Interpolator, offset: f64| Voice {
            latch: Latch::new(interpolator, offset),
            overlap: Overlap::default(),
        };
        let twin = Interpolator { word: WordLength::FULL, ..structure.interpolator };
        let voices = [voice(structure.interpolator, offset), voice(twin, 0.0)];
        Self { past: LastInputs::default(), voices, offset: voices[0].latch.offset() }
    }
}

/// How a path turns a voice's latched periods into samples.
pub(super) trait Render {
    type Output: ?Sized;
    /// Whether one more period is in progress after the finished ones. It is rendered too, and the
    /// next chunk runs it again from its start, since a fault may have entered it meanwhile.
    const HAS_OPEN_PERIOD: bool = false;

    /// The shaper's settings for each frame, given those that Drive has planned.
    #[inline(always)]
    fn shaper<'a>(&'a self, planned: &'a Shaper) -> &'a Shaper {
        planned
    }

    fn render<S: Simd>(&self, simd: S, voice: LatchedVoice, output: &mut Self::Output);

    /// Takes the twin's output for so many frames off the first voice's.
    fn subtract(&self, output: &mut Self::Output, twin: &Self::Output, frames: usize);
}

/// One voice, latched and ready to be shaped.
pub(super) struct LatchedVoice<'a> {
    pub scratch: &'a mut CircuitScratch,
    pub frames: usize,
    pub shaper: &'a Shaper,
    pub overlap: &'a mut Overlap,
}

/// One channel's finished frames, whose inputs are in the scratch. At a low clock, each period takes
/// the place of a frame.
pub(super) struct Run<'a> {
    pub channel: usize,
    pub frames: usize,
    pub scratch: &'a mut CircuitScratch,
    pub probe: Option<&'a mut Probe>,
}

pub(super) struct Voices {
    structure: Structure,
    f0_hz: f64,
    pub drive: Drive,
    pub injector: Injector,
    /// The faults of this chunk, in order.
    pub faults: Vec<PlannedFault>,
    channels: Vec<Channel>,
}

impl Voices {
    pub fn new(channels: usize, structure: Structure) -> Self {
        Self {
            structure,
            f0_hz: 0.0,
            drive: Drive::default(),
            injector: Injector::default(),
            faults: Vec::with_capacity(2 * CHUNK),
            channels: vec![Channel::new(structure, 0.0); channels],
        }
    }

    pub fn reset(&mut self, structure: Structure, settings: &Settings, f0_hz: f64) {
        (self.structure, self.f0_hz) = (structure, f0_hz);
        self.drive.reset(settings);
        self.injector = Injector::default();
        self.channels.fill(Channel::new(structure, 0.0));
    }

    pub fn inherit(&mut self, from: &Self, with_offset: bool) {
        self.injector = from.injector.clone();
        if with_offset {
            for (channel, offset) in self.channels.iter_mut().zip(from.offsets()) {
                *channel = Channel::new(self.structure, offset);
            }
        }
    }

    pub fn aim(&mut self, settings: &Settings, f0_hz: f64, frames: usize) {
        self.f0_hz = f0_hz;
        self.drive.aim(settings, frames);
    }

    pub fn offsets(&self) -> impl Iterator<Item = f64> {
        self.channels.iter().map(|channel| channel.offset)
    }

    /// Plans a chunk that has `ratio` periods to a frame, for a circuit that runs so many periods
    /// `late`.
    #[inline(always)]
    pub fn plan(
        &mut self,
        faults: &[(usize, RequestedFault)],
        frames: usize,
        ratio: usize,
        late: usize,
    ) {
        self.drive.plan(frames);
        self.faults.clear();
        for &(frame, request) in faults {
            let planned = self.injector.plan(
                request,
                frame * ratio + late,
                self.structure.interpolator.factor,
            );
            self.faults.push(planned);
        }
    }

    /// Runs the circuit and, for Listen on Error, its twin. The first output gets the result.
    #[simd]
    pub fn run<S: Simd, R: Render>(
        &mut self,
        simd: S,
        path: &R,
        Run { channel, frames: finished, scratch, probe }: Run,
        [output, twin_output]: [&mut R::Output; 2],
    ) {
        let Channel { past, voices: [heard, twin], offset } = &mut self.channels[channel];
        let (frames, shaper) =
            (finished + usize::from(R::HAS_OPEN_PERIOD), path.shaper(&self.drive.shaper));
        scratch.latched.inputs.join(simd, past, frames, finished);

        *offset = heard.latch::<S, R>(simd, finished, &self.faults, &mut scratch.latched);
        if let Some(probe) = probe {
            probe.look(simd, channel, (&scratch.latched, finished), shaper, self.f0_hz);
        }
        path.render(
            simd,
            LatchedVoice { scratch, frames, shaper, overlap: &mut heard.overlap },
            output,
        );

        if self.structure.twin {
            twin.latch::<S, R>(simd, finished, &[], &mut scratch.latched);
            let voice = LatchedVoice { scratch, frames, shaper, overlap: &mut twin.overlap };
            path.render(simd, voice, twin_output);
            path.subtract(output, twin_output, frames);
        }
    }
}
