//! A dry signal that keeps in step with the wet one where a plain delay would comb against it.
//!
//! It is the bus, delayed as much as the stage delays it and brought down by a back end of its own.
//! It so has the phase of Minimum's filters. At a low clock it also has the circuit's delay, which
//! is no whole number of samples.

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::back_end::BackEnd;
use super::chunk::{ChannelBuffers, Chunk, Scratch};
use super::emphasis::{Emphasis, States};
use super::fade;
use super::glide::{self, Glide};
use super::stages::Stages;
use crate::buffer::CHUNK;
use crate::delay::DelayLine;
use crate::filter::design::BUS_RATIO;
use crate::latency::{Delays, LINEAR_FRAMES};
use crate::{Phase, range};

/// The longest delay of a circuit, which is that of N = 1.
const LONGEST_LAG_PERIODS: f64 = 1.5;

pub(super) struct MatchedDry {
    rate_hz: f64,
    phase: Phase,
    /// Each channel's bus, and how far back it can be read.
    lines: Vec<DelayLine>,
    reach: usize,
    back_end: BackEnd,
    /// The bus has the emphasis in it, which the dry signal must not.
    untilt: States,
    /// The matched signal's share in the dry one, against the plain delay's. At zero nothing runs.
    share: Glide,
    shares: [f32; CHUNK],
}

impl MatchedDry {
    pub fn new(rate_hz: f64, channels: usize) -> Self {
        let longest_lag =
            LONGEST_LAG_PERIODS * BUS_RATIO as f64 * rate_hz / range::CLOCK_HZ.start();
        // A gliding clock is rounded, and the interpolator reads two samples further.
        let reach = 2 * Delays::LINEAR.half_stage() + (1.001 * longest_lag) as usize + 3;
        Self {
            rate_hz,
            phase: Phase::default(),
            lines: vec![DelayLine::new(reach, BUS_RATIO * CHUNK); channels],
            reach,
            back_end: BackEnd::new(channels),
            untilt: States::default(),
            share: Glide::default(),
            shares: [0.0; _],
        }
    }

    pub fn reset(&mut self, phase: Phase, is_wanted: bool) {
        self.phase = phase;
        self.share.restart(f32::from(is_wanted), 0);
        if is_wanted {
            self.forget();
        }
    }

    fn forget(&mut self) {
        self.back_end.reset(self.phase);
        self.untilt = States::default();
        for line in &mut self.lines {
            line.reset(self.reach, 0.0);
        }
    }

    /// Fades in or out. From rest it first runs muted, until real audio has filled its delay.
    pub fn aim(&mut self, is_wanted: bool, f0_hz: f64) {
        let (target, mut wait) = (f32::from(is_wanted), 0);
        if target == self.share.target {
            return;
        }
        if self.share.value() == 0.0 && is_wanted {
            self.forget();
            wait = LINEAR_FRAMES + (LONGEST_LAG_PERIODS * self.rate_hz / f0_hz) as usize;
        }
        self.share.restart_after(wait, target, glide::frames(self.rate_hz));
    }

    /// Fills the chunk's matched signal, if it is in use, and then returns its share in each frame.
    /// It follows the stages' crossfade by `leaving_shares`.
    #[inline(always)]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        (stages, emphasis): (&Stages, &Emphasis),
        leaving_shares: Option<&[f32]>,
        chunk: &mut Chunk,
    ) -> Option<&[f32]> {
        if self.share.is_off() {
            return None;
        }
        self.delay(simd, stages, leaving_shares, chunk);
        self.back_end.process(simd, chunk, ChannelBuffers::matched);
        emphasis.undo_matched(simd, &mut self.untilt, chunk);
        self.share.fill(&mut self.shares[..chunk.frames]);
        Some(&self.shares)
    }

    #[simd]
    fn delay<S: Simd>(
        &mut self,
        simd: S,
        stages: &Stages,
        leaving_shares: Option<&[f32]>,
        chunk: &mut Chunk,
    ) {
        let (frames, delays) =
            (chunk.frames, [2 * Delays::of(self.phase).half_stage(), self.reach]);
        let (channels, Scratch { spare: [spare, _], leaving_output, .. }) = chunk.split();
        let len = BUS_RATIO * frames;
        for (line, buffers) in self.lines.iter_mut().zip(channels) {
            buffers.bus.interleave(simd, line.next_block(len), frames);
            buffers.shaped.deinterleave(
                simd,
                read(line, delays, stages.live.lags(), spare, len),
                frames,
            );
            if let Some(shares) = leaving_shares {
                leaving_output.deinterleave(
                    simd,
                    read(line, delays, stages.leaving.lags(), spare, len),
                    frames,
                );
                fade::blend(&mut buffers.shaped, leaving_output, shares);
            }
        }
    }
}

/// Reads `len` samples of a line `fixed` samples back, plus any `lags`, between which it moves in
/// straight lines. On the bus, a cubic through four samples is within 0.06 dB up to 20 kHz.
#[inline(always)]
fn read<'a>(
    line: &'a DelayLine,
    [fixed, reach]: [usize; 2],
    lags: Option<&[f32]>,
    room: &'a mut [f32],
    len: usize,
) -> &'a [f32] {
    let Some(lags) = lags else {
        return line.delayed(fixed);
    };
    let past = line.delayed(reach);
    for (at, output) in room[..len].iter_mut().enumerate() {
        let (frame, part) = (at / BUS_RATIO, (at % BUS_RATIO + 1) as f32 / BUS_RATIO as f32);
        let lag = lags[frame] + (lags[frame + 1] - lags[frame]) * part;
        let (whole, u) = (lag as i32, lag - lag as i32 as f32);
        let window = &past[at + reach.saturating_sub(fixed + whole as usize + 2)..][..4];
        let [older, old, new, newer] = [window[0], window[1], window[2], window[3]];
        // Everett's form of Lagrange's cubic, at `u` from `new` towards `old`.
        let bends = (2.0 - u) * (newer - 2.0 * new + old) + (1.0 + u) * (new - 2.0 * old + older);
        *output = new + u * (old - new) - u * (1.0 - u) * (1.0 / 6.0) * bends;
    }
    room
}
