//! The patent's own job: N samples out of one, and nothing else.

use crate::buffer::CHUNK;
use crate::fault::{Injector, Schedule};
use crate::{Circuit, Fault, Kernel, Settings, SetupError};

/// Raises the rate of a stream N times with a bare circuit and its faults.
///
/// It reads only these [`Settings`]: the circuit, N, the word length, the divider and the faults. The
/// circuit's delay is taken out, so output N·i is on input i, also in Fig. 5. It allocates as its
/// outputs grow.
pub struct Upsampler {
    settings: Settings,
    schedule: Schedule,
    injector: Injector,
    faults: Vec<Fault>,
    /// Each channel's circuit and its latest input.
    channels: Vec<(Kernel, f32)>,
    /// The circuit's delay in outputs, and how much of it is yet to be dropped.
    delay: usize,
    to_drop: usize,
}

impl Upsampler {
    /// An upsampler for inputs at `rate_hz`.
    pub fn new(rate_hz: f64, channels: usize, settings: Settings) -> Result<Self, SetupError> {
        SetupError::check(rate_hz, channels)?;
        let Settings { circuit, factor, .. } = settings;
        let delay = factor.get() - usize::from(circuit == Circuit::Fig5);
        Ok(Self {
            settings: settings.in_range(),
            schedule: Schedule::new(rate_hz, 1),
            injector: Injector::default(),
            faults: Vec::new(),
            channels: (0..channels).map(|_| (settings.interpolator().into(), 0.0)).collect(),
            delay,
            to_drop: delay,
        })
    }

    /// Injects one fault of the set size on the next input.
    pub fn inject(&mut self) {
        self.schedule.inject(1.0, &self.settings);
    }

    /// Appends each channel's new samples to its output.
    ///
    /// # Panics
    /// Unless there is one input and one output for each channel, and the inputs are equally long.
    pub fn process(&mut self, inputs: &[&[f32]], outputs: &mut [Vec<f32>]) {
        assert!(
            inputs.len() == self.channels.len() && outputs.len() == inputs.len(),
            "one slice for each channel"
        );
        let (frames, factor) = (inputs[0].len(), self.settings.factor);

        self.faults.clear();
        for first in (0..frames).step_by(CHUNK) {
            for &(frame, request) in
                self.schedule.advance(CHUNK.min(frames - first), &self.settings)
            {
                let planned = self.injector.plan(request, first + frame, factor);
                self.faults.extend(planned.damage.map(|(clock, damage)| Fault {
                    period: planned.period,
                    clock,
                    damage,
                }));
            }
        }

        let dropped = self.to_drop.min(frames * factor.get());
        self.to_drop -= dropped;
        for (((kernel, latest), input), output) in self.channels.iter_mut().zip(inputs).zip(outputs)
        {
            let start = output.len();
            output.resize(start + frames * factor.get(), 0.0);
            kernel.process(input, &self.faults, &mut output[start..]);
            output.drain(start..start + dropped);
            *latest = input.last().copied().unwrap_or(*latest);
        }
    }

    /// Appends the last period, which holds the last input. Call it once, at the end.
    pub fn finish(&mut self, outputs: &mut [Vec<f32>]) {
        let owed = self.delay - self.to_drop;
        let ends: Vec<usize> = outputs.iter().map(|output| output.len() + owed).collect();
        let held: Vec<f32> = self.channels.iter().map(|&(_, latest)| latest).collect();
        self.process(&held.chunks(1).collect::<Vec<_>>(), outputs);
        for (output, end) in outputs.iter_mut().zip(ends) {
            output.truncate(end);
        }
    }
}
