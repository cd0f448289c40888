//! The host's song position.

/// The transport at one frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Transport {
    pub playing: bool,
    pub tempo_bpm: f64,
    /// In quarter notes.
    pub position_beats: f64,
    /// The loop's start and end.
    pub loop_beats: Option<(f64, f64)>,
    /// Hosts differ: some end a block where the loop ends, others let it run across.
    pub splits_at_loop: bool,
    /// If not, the host gives its position in seconds (CLAP) or samples (VST3).
    pub counts_beats: bool,
}

impl Transport {
    /// Playing with no loop.
    pub fn playing(tempo_bpm: f64, position_beats: f64) -> Self {
        Self {
            playing: true,
            tempo_bpm,
            position_beats,
            loop_beats: None,
            splits_at_loop: true,
            counts_beats: true,
        }
    }

    pub(crate) fn seconds(&self, beats: f64) -> f64 {
        beats * 60.0 / self.tempo_bpm
    }
}

/// Moves a transport on. It counts frames, so that a day's rounding does not add up.
#[derive(Clone, Copy)]
pub(crate) struct Playhead {
    start: Transport,
    frames_per_beat: f64,
    frames: u64,
}

/// Rounding must not leave the frame that falls on the loop's end inside the loop.
const ROUNDING_BEATS: f64 = 1e-10;

impl Playhead {
    pub fn new(start: Transport, rate_hz: f64) -> Self {
        Self { start, frames_per_beat: rate_hz * 60.0 / start.tempo_bpm, frames: 0 }
    }

    pub fn now(&self) -> Transport {
        let mut position_beats = self.start.position_beats;
        if self.start.playing {
            position_beats += self.frames as f64 / self.frames_per_beat;
        }
        if let Some((start, end)) = self.live_loop() {
            let laps = ((position_beats + ROUNDING_BEATS - start) / (end - start)).floor();
            position_beats -= laps.max(0.0) * (end - start);
        }
        Transport { position_beats, ..self.start }
    }

    /// The most frames that the next block may have.
    pub fn frames_to_split(&self) -> usize {
        match self.live_loop() {
            Some((_, end)) if self.start.splits_at_loop => {
                let beats = end - ROUNDING_BEATS - self.now().position_beats;
                ((beats * self.frames_per_beat).ceil() as usize).max(1)
            }
            _ => usize::MAX,
        }
    }

    pub fn advance(&mut self, frames: usize) {
        self.frames += frames as u64;
    }

    /// The loop, if playback will run into it.
    fn live_loop(&self) -> Option<(f64, f64)> {
        let Transport { playing, position_beats, loop_beats, .. } = self.start;
        loop_beats.filter(|&(start, end)| playing && start < end && position_beats < end)
    }
}
