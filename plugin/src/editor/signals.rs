//! The editor's digest of the feed: what the views draw.

use std::collections::VecDeque;

use figure_four_dsp::Capture;

use super::analyser::Analyser;
use crate::feed::{Frame, HISTORY_SECONDS, Receiver, Tick, drain};

/// The foot of the meters.
pub(super) const METER_FLOOR_DB: f32 = -60.0;
const FALL_DB_PER_SECOND: f32 = 40.0;
const FLASH_SECONDS: f32 = 0.45;
/// How long the scope shows each capture. Captures have nothing in common, so a faster scope
/// would only flicker.
const LIVE_SECONDS: f64 = 0.2;
/// With no tick for this long the audio has stopped. It is longer than any host's block.
const STOPPED_SECONDS: f64 = 0.4;

#[derive(Clone, Copy)]
pub(super) struct Meter {
    pub level_db: Frame,
    /// Whether a sample has passed full scale since the clip light was last clicked.
    pub clipped: bool,
}

impl Meter {
    fn raise(&mut self, peak: Frame) {
        for (level_db, peak) in self.level_db.iter_mut().zip(peak) {
            // The limit keeps an infinity from pinning the meter for ever.
            *level_db = level_db.max(20.0 * peak.min(4.0).log10());
            self.clipped |= peak > 1.0;
        }
    }

    pub fn loudest_db(&self) -> f32 {
        self.level_db[0].max(self.level_db[1])
    }
}

pub(super) struct Signals {
    pub rate_hz: Option<f64>,
    pub offset: f64,
    /// The last ten seconds, oldest first.
    pub ticks: VecDeque<Tick>,
    /// Input and output.
    pub meters: [Meter; 2],
    pub spectra: [Analyser; 2],
    /// The brightness of the diagram's fault mark: 1 at a fault, fading to 0.
    pub flash: f32,
    /// The capture of the latest fault.
    pub held: Option<Capture>,
    /// A recent capture of any kind.
    pub live: Option<Capture>,
    live_due: f64,
    now: f64,
    last_tick_at: f64,
}

/// The period and clock of the fault that a capture triggered on, and its size.
pub(super) fn trigger(capture: &Capture) -> Option<(usize, usize, f64)> {
    const TRIGGER_PERIOD: usize = 2;
    capture.periods[TRIGGER_PERIOD]
        .fault
        .map(|(clock, amount)| (TRIGGER_PERIOD, clock, amount))
}

impl Signals {
    pub fn new() -> Self {
        Self {
            rate_hz: None,
            offset: 0.0,
            ticks: VecDeque::new(),
            meters: [Meter {
                level_db: [METER_FLOOR_DB; 2],
                clipped: false,
            }; 2],
            spectra: [Analyser::new(), Analyser::new()],
            flash: 0.0,
            held: None,
            live: None,
            live_due: 0.0,
            now: 0.0,
            last_tick_at: 0.0,
        }
    }

    pub fn update(&mut self, feed: &mut Receiver, now: f64) {
        let elapsed = (now - std::mem::replace(&mut self.now, now)) as f32;
        (self.rate_hz, self.offset) = (feed.rate_hz(), feed.offset());

        self.flash = (self.flash - elapsed / FLASH_SECONDS).max(0.0);
        for level_db in self.meters.iter_mut().flat_map(|meter| &mut meter.level_db) {
            *level_db = (*level_db - elapsed * FALL_DB_PER_SECOND).max(METER_FLOOR_DB);
        }
        for tick in drain(&mut feed.ticks) {
            self.last_tick_at = now;
            self.meters[0].raise(tick.input_peak);
            self.meters[1].raise(tick.output_peak);
            if tick.faulted {
                self.flash = 1.0;
            }
            self.ticks.push_back(tick);
            // One tick from beyond the edge stays, to start the line from.
            while self
                .ticks
                .get(1)
                .is_some_and(|old| old.time < tick.time - HISTORY_SECONDS)
            {
                self.ticks.pop_front();
            }
        }

        let stopped = now - self.last_tick_at > STOPPED_SECONDS;
        for (spectrum, queue) in self
            .spectra
            .iter_mut()
            .zip([&mut feed.input, &mut feed.output])
        {
            spectrum.update(drain(queue), stopped, self.rate_hz, elapsed);
        }

        for capture in drain(&mut feed.captures) {
            let setup = |capture: &Capture| {
                (
                    capture.circuit,
                    capture.factor,
                    capture.word_length,
                    capture.f0_hz,
                )
            };
            // A fault in another circuit would be mistaken for this one's.
            self.held.take_if(|held| setup(held) != setup(&capture));
            if trigger(&capture).is_some() {
                self.held = Some(capture);
            }
            if now >= self.live_due || self.live.is_none_or(|live| setup(&live) != setup(&capture))
            {
                (self.live, self.live_due) = (Some(capture), now + LIVE_SECONDS);
            }
        }
    }

    /// Whether something is still fading or falling.
    pub fn is_moving(&self) -> bool {
        self.flash > 0.0
            || self
                .meters
                .iter()
                .any(|meter| meter.loudest_db() > METER_FLOOR_DB)
            || self.spectra.iter().any(Analyser::has_sound)
    }
}
