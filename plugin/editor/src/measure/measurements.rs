//! The editor's digest of the feed: what the views draw.

use std::collections::VecDeque;

use figure_four_dsp::{Circuit, Settings};

use super::analyser::Analyser;
use super::matching::Recording;
use super::readings::Readings;
use super::shaping::{clipped_db, decibels, kept_share, operating_point};
use super::traces::Traces;
use figure_four_player::Format;
use figure_four_player::feed::{Audio, OFFSET_SECONDS, Receiver, SILENCE, Swing, Tick};

/// The foot of the meters.
pub const METER_FLOOR_DB: f32 = -60.0;
const FALL_DB_PER_SECOND: f32 = 40.0;
const FLASH_SECONDS: f32 = 0.45;
/// With no audio for this long the host has stopped. It is longer than any host's block.
const STOPPED_SECONDS: f64 = 0.4;
/// How much audio may pass before a new sound arrives. Under automation none ever stands still.
const ARRIVAL_SECONDS: f64 = 1.0;

#[derive(Clone, Copy)]
pub struct Meter {
    /// The falling peaks of the odd and the even channels.
    pub level_db: [f32; 2],
    /// Whether a sample has passed full scale since the clip light was last clicked.
    pub clipped: bool,
}

impl Meter {
    fn raise(&mut self, swing: Swing) {
        for (level_db, peak) in self.level_db.iter_mut().zip(swing.peaks) {
            // The limit keeps an infinity from pinning the meter for ever.
            *level_db = level_db.max(decibels(peak.min(4.0)));
            self.clipped |= peak > 1.0;
        }
    }

    pub fn loudest_db(&self) -> f32 {
        self.level_db[0].max(self.level_db[1])
    }
}

/// A tick, with what the shaper was doing during it.
#[derive(Clone, Copy, Debug)]
pub struct Moment {
    pub tick: Tick,
    /// The share of the tick's peak that came out of the shaper.
    pub kept_share: f32,
    pub operating_point: f32,
    pub circuit: Circuit,
}

pub struct Measurements {
    /// `None` until the plugin is activated.
    pub format: Option<Format>,
    pub offset: f64,
    /// The last ten seconds, oldest first. Long silences are missing.
    pub moments: VecDeque<Moment>,
    /// The input's meter and the output's.
    pub meters: [Meter; 2],
    pub spectra: [Analyser; 2],
    analysed_at: f64,
    pub traces: Traces,
    pub readings: Readings,
    /// While a new sound is on its way, the time of the last tick that is waited for.
    awaited_until: Option<f64>,
    recording: Option<Recording>,
    /// The brightness of the diagram's fault mark: 1 at a fault, fading to 0.
    pub flash: f32,
    /// How many ticks have had a fault in them.
    pub faulted_ticks: u64,
    /// The page knows whether it is paused. A host does not say.
    pub is_paused: Option<bool>,
    /// The seconds of audio that have played, and the window's time when that last moved.
    played: (f64, f64),
    now: f64,
}

impl Measurements {
    pub fn new() -> Self {
        Self {
            format: None,
            offset: 0.0,
            moments: VecDeque::new(),
            meters: [Meter { level_db: [METER_FLOOR_DB; 2], clipped: false }; 2],
            spectra: [Analyser::new(), Analyser::new()],
            analysed_at: 0.0,
            traces: Traces::default(),
            readings: Readings::default(),
            awaited_until: None,
            recording: None,
            flash: 0.0,
            faulted_ticks: 0,
            is_paused: None,
            played: (0.0, 0.0),
            now: 0.0,
        }
    }

    pub fn update(&mut self, feed: &mut Receiver, settings: &Settings, now: f64) {
        let elapsed = (now - std::mem::replace(&mut self.now, now)) as f32;
        self.flash = (self.flash - elapsed / FLASH_SECONDS).max(0.0);
        for level_db in self.meters.iter_mut().flat_map(|meter| &mut meter.level_db) {
            *level_db = (*level_db - elapsed * FALL_DB_PER_SECOND).max(METER_FLOOR_DB);
        }

        self.traces.follow(settings, self.offset);
        if feed.reconnect() {
            self.readings.restart_loudness();
        }
        self.format = feed.format();
        if self.recording.as_ref().map(Recording::format) != self.format {
            self.recording = self.format.map(Recording::new);
        }
        if let Some(format) = self.format {
            feed.read(|tick, audio| self.add(tick, audio, format, settings));
        }
        for capture in feed.captures() {
            self.traces.add(capture, settings, now);
        }
        self.offset = feed.offset();
        if feed.time() != self.played.0 {
            self.played = (feed.time(), now);
        }

        self.readings.refresh();
    }

    /// Brings the spectra up to date. They cost more than all else here, so only their view asks.
    pub fn analyse(&mut self) {
        let elapsed = (self.now - std::mem::replace(&mut self.analysed_at, self.now)) as f32;
        let (stopped, rate_hz) = (self.is_stopped(), self.rate_hz());
        for spectrum in &mut self.spectra {
            spectrum.update(stopped, rate_hz, elapsed);
        }
    }

    fn add(&mut self, tick: Tick, audio: Option<&Audio>, format: Format, settings: &Settings) {
        self.meters[0].raise(tick.input);
        self.meters[1].raise(tick.output);
        if tick.faulted {
            self.flash = 1.0;
            self.faulted_ticks += 1;
        }
        let has_arrived = |until: &mut f64| tick.settings == Some(*settings) || tick.time > *until;
        if self.awaited_until.take_if(has_arrived).is_some() {
            self.readings.start_again();
        }
        let settings = tick.settings.as_ref().unwrap_or(settings);
        // Bias and an offset drive the shaper even in silence, when there is nothing to clip.
        let has_sound = tick.input.peak().max(tick.output.peak()) > SILENCE;
        let shaper_peak = if has_sound { tick.shaper_peak } else { 0.0 };
        self.readings.add(&tick, clipped_db(settings, shaper_peak), audio, format);
        if let Some(audio) = audio {
            for (spectrum, samples) in self.spectra.iter_mut().zip(audio) {
                spectrum.add(samples, format.channels);
            }
            if let Some(recording) = &mut self.recording {
                recording.add(&audio[0], tick.input.peak());
            }
        }

        self.moments.push_back(Moment {
            tick,
            kept_share: kept_share(settings, shaper_peak),
            operating_point: operating_point(settings, tick.offset),
            circuit: settings.circuit,
        });
        // One moment from beyond the edge stays, to start the offset's line from.
        let is_old = |moment: &Moment| moment.tick.time < tick.time - OFFSET_SECONDS;
        while self.moments.get(1).is_some_and(is_old) {
            self.moments.pop_front();
        }
    }

    /// Starts the held numbers again now, so that they follow a knob, and once more when the audio
    /// has nothing of the old sound left.
    pub fn note_new_sound(&mut self) {
        self.readings.start_again();
        self.awaited_until = Some(self.played.0 + ARRIVAL_SECONDS);
    }

    /// Whether the audio has yet to carry the latest change.
    pub fn awaits_sound(&self) -> bool {
        self.awaited_until.is_some()
    }

    /// Forgets what was measured of the input so far, because another one has taken its place.
    pub fn forget_input(&mut self) {
        (self.readings, self.recording) = (Readings::default(), None);
        self.meters.iter_mut().for_each(|meter| meter.clipped = false);
    }

    /// The recent input, once there is enough of it to search.
    pub fn recording(&self) -> Option<&Recording> {
        self.recording.as_ref().filter(|it| it.is_long_enough())
    }

    pub fn rate_hz(&self) -> Option<f64> {
        self.format.map(|format| format.rate_hz)
    }

    /// The moments of the last seconds that played, newest first.
    pub fn latest(&self, seconds: f64) -> impl Iterator<Item = &Moment> + Clone {
        let start = self.played.0 - seconds;
        let moments = self.moments.iter().rev();
        moments.take_while(move |moment| moment.tick.time > start)
    }

    /// The input's peak over the last seconds, or zero if the host has stopped.
    pub fn input_peak(&self, seconds: f64) -> f32 {
        let moments = self.latest(seconds).filter(|_| !self.is_stopped());
        moments.fold(0.0, |peak, moment| moment.tick.input.peak().max(peak))
    }

    /// Whether the host has stopped handing the plugin audio, even silence.
    pub fn is_stopped(&self) -> bool {
        self.is_paused.unwrap_or(self.now - self.played.1 > STOPPED_SECONDS)
    }

    /// Whether something is still fading or falling.
    pub fn is_moving(&self) -> bool {
        self.flash > 0.0
            || self.meters.iter().any(|meter| meter.loudest_db() > METER_FLOOR_DB)
            || (self.analysed_at == self.now && self.spectra.iter().any(Analyser::has_sound))
    }
}
