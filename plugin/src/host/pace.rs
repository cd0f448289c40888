//! Tells an export from live play by the clock, in hosts that do not say which it is.
//!
//! No block can show by itself how fast the next ones will come. So wherever an export could begin,
//! the blocks count as one until they have kept to real time for a while.

use std::time::Instant;

/// Blocks are timed over at least this long, in seconds of both audio and the clock.
const SPAN_SECONDS: f64 = 0.25;
/// Real time is within this share of the clock's pace.
const TOLERANCE: f64 = 0.04;
/// Live blocks are never this early or this late. JACK's longest period is 0.19 s at 44.1 kHz.
const SLACK_SECONDS: f64 = 0.25;
/// How many spans in real time it takes to end an export that nothing has interrupted.
const MOST_DOUBT: u32 = 8;

/// What a host's blocks look like when it plays live.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Live {
    /// A sound card drives them, so any other pace is an export, also a slower one.
    AtRealTime,
    /// A script may drive them, and waits between them.
    NoFasterThanRealTime,
}

#[derive(Default)]
pub(super) struct Pace {
    /// `None` until the first block after a reset.
    last: Option<Block>,
    /// How many more spans must keep to real time before the blocks count as live.
    doubt: u32,
    /// The present span so far, in seconds of audio and of the clock.
    played: f64,
    elapsed: f64,
    /// By how many seconds the audio has run ahead of real time.
    lead: f64,
}

#[derive(Clone, Copy)]
pub(super) struct Block {
    pub arrival: Instant,
    pub seconds: f64,
    /// Whether the host's transport is running.
    pub is_rolling: bool,
}

impl Pace {
    /// Takes note of each block, and returns whether it may be part of an export.
    pub fn is_export(&mut self, block: Block, live: Live) -> bool {
        let wait = |last: &Block| block.arrival.duration_since(last.arrival).as_secs_f64();
        let goes_on = |last: &Block| {
            wait(last) < last.seconds + SLACK_SECONDS && (last.is_rolling || !block.is_rolling)
        };
        let Some(last) = self.last.replace(block).filter(goes_on) else {
            *self = Self { last: Some(block), doubt: 1, ..Self::default() };
            return true;
        };
        self.played += last.seconds;
        self.elapsed += wait(&last);
        self.lead = (self.lead + last.seconds - wait(&last) * (1.0 + TOLERANCE)).max(0.0);
        if self.lead > SLACK_SECONDS {
            (self.doubt, self.lead) = (MOST_DOUBT, SLACK_SECONDS);
        }
        if self.played.min(self.elapsed) >= SPAN_SECONDS {
            self.end_span(live);
        }
        self.doubt > 0
    }

    fn end_span(&mut self, live: Live) {
        let excess = self.played / self.elapsed - 1.0;
        let is_real_time = match live {
            Live::AtRealTime => excess.abs() <= TOLERANCE,
            Live::NoFasterThanRealTime => excess <= TOLERANCE,
        };
        self.doubt = match (self.doubt, is_real_time) {
            // A dropout does not end live play.
            (0, _) => 0,
            (doubt, true) => doubt - 1,
            (doubt, false) => (doubt + 1).min(MOST_DOUBT),
        };
        (self.played, self.elapsed) = (0.0, 0.0);
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    const BLOCK_SECONDS: f64 = 64.0 / 48_000.0;

    /// Cuts each period into blocks of 64 frames, as Qtractor does.
    struct Host {
        pace: Pace,
        live: Live,
        now: Instant,
        period_blocks: usize,
        random: fastrand::Rng,
    }

    impl Host {
        fn all(live: Live) -> impl Iterator<Item = Self> {
            (0..80).map(move |seed| Self {
                pace: Pace::default(),
                live,
                now: Instant::now(),
                period_blocks: 1 << (seed % 8),
                random: fastrand::Rng::with_seed(seed),
            })
        }

        /// The verdict on each block of some seconds of audio. Periods start up to 1 ms late.
        fn play(&mut self, seconds: f64, speed: f64, is_rolling: bool) -> Vec<bool> {
            let period = self.period_blocks as f64 * BLOCK_SECONDS / speed;
            let mut verdicts = Vec::new();
            while (verdicts.len() as f64) < seconds / BLOCK_SECONDS {
                let late = self.random.f64() * (period / 2.0).min(0.001);
                for index in 0..self.period_blocks {
                    let work = 0.1 * period * index as f64 / self.period_blocks as f64;
                    let arrival = self.now + Duration::from_secs_f64(late + work);
                    let block = Block { arrival, seconds: BLOCK_SECONDS, is_rolling };
                    verdicts.push(self.pace.is_export(block, self.live));
                }
                self.now += Duration::from_secs_f64(period);
            }
            verdicts
        }

        fn assert_live_after(&mut self, seconds: f64, speed: f64, is_rolling: bool) {
            self.play(seconds, speed, is_rolling);
            let verdicts = self.play(5.0, speed, is_rolling);
            assert!(!verdicts.contains(&true), "{} blocks, {speed}", self.period_blocks);
        }
    }

    #[test]
    fn every_block_of_an_export_is_known_at_any_speed_but_real_time() {
        for mut host in Host::all(Live::AtRealTime) {
            for speed in [0.75, 0.9, 1.1, 1.5, 20.0, 1000.0] {
                // A monitored track gets blocks while the transport stands, and others get none.
                let is_monitored = host.random.bool();
                host.now += Duration::from_secs(1);
                host.assert_live_after(0.6, 1.0001, !is_monitored);
                host.now += Duration::from_secs(u64::from(!is_monitored));
                let verdicts = host.play(5.0, speed, true);
                assert!(!verdicts.contains(&false), "{} blocks, {speed}", host.period_blocks);
            }
        }
    }

    #[test]
    fn live_play_outlasts_dropouts_and_a_stop_of_the_transport() {
        for mut host in Host::all(Live::AtRealTime) {
            host.assert_live_after(0.6, 1.0, true);
            host.now += Duration::from_millis(80);
            host.assert_live_after(0.0, 1.0, true);
            host.assert_live_after(0.0, 1.0, false);
        }
    }

    #[test]
    fn a_script_is_live_while_it_waits_and_is_caught_when_it_stops_waiting() {
        for mut host in Host::all(Live::NoFasterThanRealTime) {
            host.assert_live_after(0.6, 0.8, false);
            let verdicts = host.play(5.0, 50.0, false);
            assert!(!verdicts[(0.3 / BLOCK_SECONDS) as usize..].contains(&false));
            host.assert_live_after(4.0, 0.8, false);
        }
    }
}
