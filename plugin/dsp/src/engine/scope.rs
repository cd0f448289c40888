//! Catches a few periods around a fault, for a display.

use crate::kernel::Periods;
use crate::{Interpolator, Period};

/// The periods in a [`Capture`].
pub const CAPTURE_PERIODS: usize = 6;
/// The periods before the trigger.
const LEAD: usize = 2;

/// Consecutive periods of a running circuit.
///
/// A fault triggers one, up to 60 a second, and is then in `periods[2]`. With no faults, about 30 a
/// second are taken anyway.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Capture {
    /// The circuit that ran.
    pub interpolator: Interpolator,
    /// The circuit's input rate.
    pub f0_hz: f64,
    /// The periods, oldest first.
    pub periods: [Period; CAPTURE_PERIODS],
}

impl Capture {
    fn is_triggered(&self) -> bool {
        self.periods[LEAD].fault.is_some()
    }
}

#[derive(Default)]
pub(super) struct Scope {
    /// The end of the last block, and how much of that is from the present circuit.
    recent: [Period; LEAD],
    known: usize,
    /// The capture in progress and its number of periods, or zero.
    capture: Capture,
    filled: usize,
    ready: Option<Capture>,
    seconds_to_trigger: f64,
    seconds_to_free_run: f64,
}

impl Scope {
    pub fn take(&mut self) -> Option<Capture> {
        self.ready.take()
    }

    /// Looks at the first `len` periods of a block.
    pub fn record(&mut self, latched: &Periods, len: usize, f0_hz: f64) {
        if latched.interpolator != self.capture.interpolator {
            self.capture.interpolator = latched.interpolator;
            (self.known, self.filled) = (0, 0);
        }
        self.capture.f0_hz = f0_hz;

        let period = |index: usize| latched.period(latched.inputs.spot(index));
        let mut next = 0;
        if let Some(trigger) = self.trigger(latched, len) {
            for k in 0..LEAD {
                self.capture.periods[k] = match (trigger + k).checked_sub(LEAD) {
                    Some(index) => period(index),
                    None => self.recent[trigger + k],
                };
            }
            (self.filled, next) = (LEAD, trigger);
        }
        while self.filled > 0 && next < len {
            self.capture.periods[self.filled] = period(next);
            (self.filled, next) = ((self.filled + 1) % CAPTURE_PERIODS, next + 1);
            // A fault that nobody has taken yet outranks a free-running capture.
            if self.filled == 0
                && (self.capture.is_triggered()
                    || !self.ready.is_some_and(|ready| ready.is_triggered()))
            {
                self.ready = Some(self.capture);
            }
        }

        let new = LEAD.min(len);
        self.recent.copy_within(new.., 0);
        for (recent, index) in self.recent[LEAD - new..].iter_mut().zip(len - new..) {
            *recent = period(index);
        }
        self.known = LEAD.min(self.known + len);
        self.seconds_to_trigger -= len as f64 / f0_hz;
        self.seconds_to_free_run -= len as f64 / f0_hz;
    }

    /// The period on which a new capture starts, if any does.
    fn trigger(&mut self, latched: &Periods, len: usize) -> Option<usize> {
        let usable = |period: &usize| (LEAD - self.known..len).contains(period);
        let spots = latched.faults.iter().map(|fault| fault.at);
        let fault = spots.map(|at| at.frame * latched.inputs.ratio() + at.plane).find(usable);
        let period = if fault.is_some()
            && self.seconds_to_trigger <= 0.0
            && !(self.filled > 0 && self.capture.is_triggered())
        {
            self.seconds_to_trigger = 1.0 / 60.0;
            fault?
        } else {
            Some(0).filter(|period| {
                usable(period) && self.filled == 0 && self.seconds_to_free_run <= 0.0
            })?
        };
        self.seconds_to_free_run = 1.0 / 30.0;
        Some(period)
    }
}
