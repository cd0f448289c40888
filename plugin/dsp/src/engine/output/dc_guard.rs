//! The high-pass after the shaper: y[n] = x[n] − x[n−1] + r·y[n−1].
//!
//! Substituted into itself seven times, the recursion reaches back eight samples, so that eight
//! outputs come at once. A recursion on y would amplify its rounding by 20 dB. So it runs on the DC
//! that is held back, x − y, which moves little, and adds up its steps by Kahan's method.

use fearless_simd::{f32x8, prelude::*};
use fearless_simd_macros::simd;

use crate::buffer::{Buffer, History, QUIETEST, steps};
use crate::simd::{lanes, load, only, splat, store};

const CORNER_HZ: f64 = 5.0;
const STRIDE: usize = 8;

/// The powers of r for a sample rate.
#[derive(Clone, Copy)]
struct Pole {
    /// 1 − r⁷ down to 1 − r: how far each of the last seven steps of the input has moved the DC.
    taps: [f32; STRIDE - 1],
    /// 1 − r⁸: how much of an output the DC takes up in eight samples.
    pace: f32,
    /// For a gain of one in the passband.
    gain: f32,
}

impl Pole {
    fn new(rate_hz: f64) -> Self {
        let r = (-std::f64::consts::TAU * CORNER_HZ / rate_hz).exp();
        let one_less = |power: usize| (1.0 - r.powi(power as i32)) as f32;
        Self {
            taps: std::array::from_fn(|k| one_less(STRIDE - 1 - k)),
            pace: one_less(STRIDE),
            gain: ((1.0 + r) / 2.0) as f32,
        }
    }
}

/// The filter for one channel.
#[derive(Clone, Copy)]
pub(super) struct DcGuard {
    pole: Pole,
    input: History<STRIDE>,
    /// The DC at the last eight samples, and what rounding has left out of each.
    dc: [[f32; STRIDE]; 2],
    /// During a fade that drops an offset: the DC that was held back as the fade began, and how
    /// much of it is put back by the next frame.
    refill: Option<(f32, f32)>,
}

impl DcGuard {
    pub fn new(rate_hz: f64) -> Self {
        Self {
            pole: Pole::new(rate_hz),
            input: History::default(),
            dc: Default::default(),
            refill: None,
        }
    }

    pub fn reset(&mut self) {
        (self.input, self.dc, self.refill) = Default::default();
    }

    /// The DC that the filter is keeping from its output.
    fn held_back(&self) -> f32 {
        self.dc[0][STRIDE - 1]
    }

    fn hold_back_more(&mut self, more: f32) {
        self.dc[0] = self.dc[0].map(|dc| dc + more);
    }

    /// The DC that it holds back of the signal itself, without what a fade has put back.
    pub fn settled_dc(&self) -> f32 {
        self.held_back() - self.refill.map_or(0.0, |(_, so_far)| so_far)
    }

    /// Holds back so much DC from now on, as if it had had the time to settle there.
    pub fn hold_back(&mut self, dc: f32) {
        self.hold_back_more(dc - self.held_back());
    }

    /// Whether it holds back all of a constant input, so that nothing in it moves any more.
    pub fn is_settled(&self) -> bool {
        let mut lanes = self.dc[0].iter().zip(self.input.samples());
        lanes.all(|(dc, input)| (dc - input).abs() < QUIETEST)
    }

    /// Lets frames pass while it is settled. What rounding has left out goes round with them.
    pub fn skip(&mut self, frames: usize) {
        self.dc[1].rotate_left(frames % STRIDE);
    }

    /// Does the part of `len` samples that needs no feedback. [`finish`] does the rest, and leaves the
    /// filtered samples in the first of the two buffers.
    ///
    /// An offset that fades out is a step, which would come out as a thump of its own size. So the
    /// DC that goes is put back ahead of the filter, which then sees no change. During such a fade,
    /// `offset_left` has the share of the offset that is left on each frame and on the one after.
    #[simd]
    pub fn start<'a, S: Simd>(
        &'a mut self,
        simd: S,
        offset_left: Option<&[f32]>,
        input: &'a mut Buffer,
        [output, refilled]: &'a mut [Buffer; 2],
        len: usize,
    ) -> Started<'a> {
        let (mut input, pole) = (input, self.pole);
        if let Some(left) = offset_left {
            let held_back = self.held_back();
            let (dc, so_far) = self.refill.get_or_insert((held_back, 0.0));
            for (at, (refilled, sample)) in
                refilled[..len].iter_mut().zip(&input[..len]).enumerate()
            {
                *refilled = sample + *dc * (1.0 - left[at]);
            }
            *so_far = *dc * (1.0 - left[len]);
            input = refilled;
        } else if let Some((_, so_far)) = self.refill.take() {
            self.input.shift(-so_far);
            self.hold_back_more(-so_far);
        }

        self.input.join(input, len);
        let past = input.reach(STRIDE);
        for at in steps(len, lanes::<S>()) {
            let (mut older, mut moved) = (load(simd, past, at), splat(simd, -0.0));
            for (k, &tap) in pole.taps.iter().enumerate() {
                let newer = load(simd, past, at + k + 1);
                moved = (newer - older).mul_add(tap, moved);
                older = newer;
            }
            store::<S>(moved, output, at);
        }
        Started { guard: self, input, output }
    }
}

/// A channel's chunk, in which each output so far holds how the input's last steps have moved the DC.
pub(super) struct Started<'a> {
    guard: &'a mut DcGuard,
    input: &'a Buffer,
    output: &'a mut Buffer,
}

/// Runs the recursion, in which a constant input decays to true zero. Each step waits for the last, so
/// two channels that take turns are hardly slower than one.
#[simd]
pub(super) fn finish<S: Simd, const N: usize>(simd: S, mut channels: [Started; N], len: usize) {
    let Pole { pace, gain, .. } = channels[0].guard.pole;
    // The DC and what was left out of it, in the last two vectors, between which the chunk ends.
    let mut states = [[[f32x8::splat(simd, 0.0); 2]; 2]; N];
    for (state, Started { guard, .. }) in states.iter_mut().zip(&channels) {
        *state = [[eight(simd, &guard.dc[0], 0), eight(simd, &guard.dc[1], 0)]; 2];
    }
    for at in steps(len, STRIDE) {
        for (state, Started { input, output, .. }) in states.iter_mut().zip(&mut channels) {
            let [dc, left_out] = state[1];
            let (oldest, moved) = (eight(simd, input.reach(STRIDE), at), eight(simd, output, at));
            let step = (oldest - dc).mul_add(pace, moved) + left_out;
            let is_audible = (dc.abs() + (oldest.abs() + moved.abs())).simd_ge(QUIETEST);
            let next = dc + step;
            *state = [state[1], [only(is_audible, next), only(is_audible, step - (next - dc))]];

            let y = (eight(simd, input, at) - state[1][0]) * gain;
            only(y.abs().simd_ge(QUIETEST), y).store_slice(&mut output[at..][..STRIDE]);
        }
    }
    let end = STRIDE - len.wrapping_neg() % STRIDE;
    for ([before, newest], Started { guard, .. }) in states.into_iter().zip(channels) {
        for (part, kept) in guard.dc.iter_mut().enumerate() {
            let mut both = [0.0; 2 * STRIDE];
            before[part].store_slice(&mut both[..STRIDE]);
            newest[part].store_slice(&mut both[STRIDE..]);
            kept.copy_from_slice(&both[end..][..STRIDE]);
        }
    }
}

#[inline(always)]
fn eight<S: Simd>(simd: S, samples: &[f32], at: usize) -> f32x8<S> {
    f32x8::from_slice(simd, &samples[at..][..STRIDE])
}
