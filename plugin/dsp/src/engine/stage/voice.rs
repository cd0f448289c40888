//! The circuits of all channels, and the one loop that runs them for every path.

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::context::{CircuitScratch, Context};
use super::drive::Drive;
use super::overlap::Overlap;
use super::structure::Structure;
use crate::buffer::{Buffer, CHUNK};
use crate::engine::probe::Probe;
use crate::fault::{Injector, PlannedFault, RequestedFault};
use crate::kernel::shortcut::Leftovers;
use crate::kernel::sink::MAX_TAPS;
use crate::kernel::{Latch, Lines, Shaper};
use crate::{Interpolator, Settings, WordLength};

/// One circuit, and the past of the decimator behind it.
#[derive(Clone, Copy)]
struct Voice {
    latch: Latch,
    overlap: Overlap,
}

#[derive(Clone, Copy)]
struct Channel {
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
        Self { voices, offset: voices[0].latch.offset() }
    }
}

/// How a path turns a voice's latched periods into samples.
pub(super) trait Render {
    /// Whether one more period is in progress after the finished ones. It is rendered too, and the
    /// next chunk runs it again from its start, since a fault may have entered it meanwhile.
    const HAS_OPEN_PERIOD: bool = false;

    /// The shaper's settings for each period, given those that Drive has planned.
    #[inline(always)]
    fn shaper<'a>(&'a self, planned: &'a Shaper) -> &'a Shaper {
        planned
    }

    /// Shapes `periods` into `output`, and returns how many samples that made.
    fn render<S: Simd>(
        &self,
        simd: S,
        voice: LatchedVoice,
        periods: usize,
        output: &mut [f32],
    ) -> usize;
}

/// One voice, latched and ready to be shaped.
pub(super) struct LatchedVoice<'a> {
    pub latched: Lines<'a>,
    pub shaper: &'a Shaper,
    pub overlap: &'a mut Overlap,
    pub rows: &'a mut [Buffer; MAX_TAPS],
    pub leftovers: &'a mut Leftovers,
}

/// One channel's finished periods, whose inputs are in the scratch.
pub(super) struct Run<'a> {
    pub channel: usize,
    pub periods: usize,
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
        self.drive.plan(frames, ratio);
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
        mut run: Run,
        [output, twin_output]: [&mut [f32]; 2],
    ) {
        let CircuitScratch { inputs, latched, rows, leftovers } = run.scratch;
        let Channel { voices, offset } = &mut self.channels[run.channel];
        latched.is_curved = self.structure.is_curved();
        let (finished, mut samples) = (run.periods, 0);
        let count = 1 + usize::from(self.structure.twin);
        for (index, voice) in voices[..count].iter_mut().enumerate() {
            let (faults, output) = match index {
                0 => (&self.faults[..], &mut *output),
                _ => (&[][..], &mut *twin_output),
            };
            let needs_lines = R::HAS_OPEN_PERIOD || run.probe.is_some() || !faults.is_empty();
            let skips = !needs_lines && voice.latch.is_ideal();
            match skips {
                true => voice.latch.skip(inputs, finished, latched),
                false => voice.latch.run(simd, inputs, finished, faults, latched),
            }
            if let Some(probe) = run.probe.take() {
                probe.measure_shaper(simd, latched, finished, path.shaper(&self.drive.shaper));
                if run.channel == 0 {
                    probe.scope.record(latched, inputs, finished, self.f0_hz);
                }
            }
            let standing = match R::HAS_OPEN_PERIOD {
                true => {
                    let mut open = voice.latch;
                    open.resume(simd, inputs, finished..finished + 1, faults, latched);
                    open.offset()
                }
                false => voice.latch.offset(),
            };
            if index == 0 {
                *offset = standing;
            }
            let latched_voice = LatchedVoice {
                latched: match skips {
                    true => Lines::between(inputs, latched),
                    false => Lines::stored(latched),
                },
                shaper: path.shaper(&self.drive.shaper),
                overlap: &mut voice.overlap,
                rows,
                leftovers,
            };
            samples = path.render(
                simd,
                latched_voice,
                finished + usize::from(R::HAS_OPEN_PERIOD),
                output,
            );
        }
        if self.structure.twin {
            for (sample, twin) in output[..samples].iter_mut().zip(twin_output) {
                *sample -= *twin;
            }
        }
    }

    /// Runs `periods` inputs from the scratch through a decimator, into the scratch's signal.
    #[inline(always)]
    pub fn decimate<S: Simd>(
        &mut self,
        simd: S,
        decimator: &impl Render,
        context: &mut Context,
        periods: usize,
    ) {
        let run = Run {
            channel: context.channel,
            periods,
            scratch: &mut context.scratch.circuit,
            probe: context.probe.as_deref_mut(),
        };
        self.run(simd, decimator, run, [&mut context.scratch.signal, &mut context.spare[0]]);
    }
}
