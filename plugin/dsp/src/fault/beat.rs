//! The host's beat grid, frame by frame.

/// What the host says about time at the start of a block.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Transport {
    /// Quarter notes a minute. `None` keeps the last tempo, at first 120.
    pub tempo_bpm: Option<f64>,
    /// The song position in quarter notes. `None` while stopped: the grid then runs free.
    pub position_beats: Option<f64>,
    /// The start and end of an active loop, for hosts that let a block run across its end.
    pub loop_beats: Option<(f64, f64)>,
}

/// A position this close to the expected one is a tempo ramp or rounding, not a jump.
const DRIFT_BEATS: f64 = 1.0 / 128.0;
/// A line this little after a frame is on that frame, so that rounding cannot make it late.
const SLIP_FRAMES: f64 = 1e-3;
/// Further than this past a loop's end, the host has left the loop.
const LONGEST_BLOCK_FRAMES: f64 = 8192.0;

/// Finds the first frame at or after each grid line.
#[derive(Clone, Copy)]
pub(crate) struct Grid {
    rate_hz: f64,
    beats_per_frame: f64,
    /// The position is `anchor_beats` plus a count of frames, so it gathers no rounding.
    anchor_beats: f64,
    frames: u64,
    /// Lines up to this position have had their fault.
    done_beats: f64,
    loop_beats: Option<(f64, f64)>,
    playing: bool,
}

impl Grid {
    pub fn new(rate_hz: f64) -> Self {
        let beats_per_frame = 2.0 / rate_hz;
        Self {
            rate_hz,
            beats_per_frame,
            anchor_beats: 0.0,
            frames: 0,
            done_beats: (SLIP_FRAMES - 1.0) * beats_per_frame,
            loop_beats: None,
            playing: false,
        }
    }

    /// The position `frames` from now.
    fn position(&self, frames: f64) -> f64 {
        self.anchor_beats + (self.frames as f64 + frames) * self.beats_per_frame
    }

    fn anchor(&mut self, beats: f64) {
        (self.anchor_beats, self.frames) = (beats, 0);
    }

    fn jump(&mut self, beats: f64) {
        self.anchor(beats);
        self.done_beats = self.position(SLIP_FRAMES - 1.0);
    }

    pub fn follow(&mut self, transport: Transport) {
        let expected = self.position(0.0);
        if let Some(bpm) = transport.tempo_bpm.filter(|&bpm| bpm > 0.0) {
            let beats_per_frame = bpm.clamp(1.0, 10_000.0) / 60.0 / self.rate_hz;
            if beats_per_frame != self.beats_per_frame {
                self.anchor(expected);
                self.beats_per_frame = beats_per_frame;
            }
        }
        let position = transport.position_beats.filter(|beats| beats.abs() < 1e9);
        if transport.loop_beats == self.loop_beats
            && position.is_some_and(|beats| self.overran_loop(beats, expected))
        {
            return;
        }
        match position {
            Some(beats) if self.playing && (beats - expected).abs() < DRIFT_BEATS => {
                self.anchor(beats)
            }
            Some(beats) => self.jump(beats),
            None => {}
        }
        self.playing = position.is_some();
        let ahead = |&(start, end): &(f64, f64)| {
            end - start > DRIFT_BEATS && start > -1e9 && position.is_some_and(|beats| beats < end)
        };
        self.loop_beats = transport.loop_beats.filter(ahead);
    }

    /// Whether `beats` is `expected` counted on past the loop's end. A caller that splits a host's
    /// block at events works out such positions, for as long as that block lasts.
    fn overran_loop(&self, beats: f64, expected: f64) -> bool {
        self.loop_beats.is_some_and(|(start, end)| {
            let laps = ((beats - expected) / (end - start)).round();
            (end..end + LONGEST_BLOCK_FRAMES * self.beats_per_frame).contains(&beats)
                && (beats - expected - laps * (end - start)).abs() < DRIFT_BEATS
        })
    }

    /// How many frames pass before the first at or after `beats`.
    fn frames_until(&self, beats: f64) -> usize {
        ((beats - self.position(SLIP_FRAMES)) / self.beats_per_frame).ceil() as usize
    }

    /// Moves on by `frames`, and calls `hit` with each frame that is on a line.
    pub fn advance(
        &mut self,
        frames: usize,
        spacing_beats: Option<f64>,
        mut hit: impl FnMut(usize),
    ) {
        let mut done = 0;
        while done < frames {
            let mut run = frames - done;
            if let Some((start, end)) = self.loop_beats {
                if self.frames_until(end) == 0 {
                    self.jump(start + (self.position(0.0) - end).max(0.0));
                }
                run = run.min(self.frames_until(end).max(1));
            }
            let last = self.position(run as f64 - 1.0 + SLIP_FRAMES);
            if let Some(spacing) = spacing_beats {
                let line = |beats: f64| (beats / spacing).floor() as i64;
                for index in line(self.done_beats) + 1..=line(last) {
                    hit(done + self.frames_until(index as f64 * spacing).min(run - 1));
                }
            }
            self.done_beats = self.done_beats.max(last);
            self.frames += run as u64;
            done += run;
        }
    }
}
