//! The high-pass after the shaper: y[n] = x[n] − x[n−1] + r·y[n−1].
//!
//! Substituted into itself seven times, the recursion reaches back eight samples, so that eight
//! outputs come at once. A recursion on y would amplify its rounding by 20 dB. So it runs on the DC
//! that is held back, x − y, which moves little, and adds up its steps by Kahan's method.

use fearless_simd::{f32x8, prelude::*};
use fearless_simd_macros::simd;

use crate::buffer::{Buffer, History, QUIETEST, steps};
use crate::simd::only;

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

    /// Returns `len` filtered samples. A constant input decays to true zero.
    ///
    /// An offset that fades out is a step, which would come out as a thump of its own size. So the
    /// DC that goes is put back ahead of the filter, which then sees no change. During such a fade,
    /// `offset_left` has the share of the offset that is left on each frame and on the one after.
    #[simd]
    pub fn process<'a, S: Simd>(
        &mut self,
        simd: S,
        offset_left: Option<&[f32]>,
        input: &mut Buffer,
        [output, refilled]: &'a mut [Buffer; 2],
        len: usize,
    ) -> &'a Buffer {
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
        let zero = f32x8::splat(simd, 0.0);
        let mut dc = f32x8::from_slice(simd, &self.dc[0]);
        let mut left_out = f32x8::from_slice(simd, &self.dc[1]);
        // The last two vectors of each, between which the chunk ends.
        let mut last = [[dc; 2], [left_out; 2]];
        for at in steps(len, STRIDE) {
            let window = &input.reach(STRIDE)[at..][..2 * STRIDE];
            let oldest = f32x8::from_slice(simd, &window[..STRIDE]);
            let (mut older, mut moved) = (oldest, zero);
            for (k, &tap) in pole.taps.iter().enumerate() {
                let newer = f32x8::from_slice(simd, &window[k + 1..][..STRIDE]);
                moved = (newer - older).mul_add(tap, moved);
                older = newer;
            }
            let step = (oldest - dc).mul_add(pole.pace, moved) + left_out;
            let is_audible = (dc.abs() + oldest.abs() + moved.abs()).simd_ge(QUIETEST);
            let next = dc + step;
            (last[0][0], last[1][0]) = (dc, left_out);
            left_out = only(is_audible, step - (next - dc));
            dc = only(is_audible, next);
            (last[0][1], last[1][1]) = (dc, left_out);

            let y = (f32x8::from_slice(simd, &window[STRIDE..]) - dc) * pole.gain;
            only(y.abs().simd_ge(QUIETEST), y).store_slice(&mut output[at..][..STRIDE]);
        }
        let end = STRIDE - len.wrapping_neg() % STRIDE;
        for (kept, [before, newest]) in self.dc.iter_mut().zip(last) {
            let mut both = [0.0; 2 * STRIDE];
            before.store_slice(&mut both[..STRIDE]);
            newest.store_slice(&mut both[STRIDE..]);
            kept.copy_from_slice(&both[end..][..STRIDE]);
        }
        output
    }
}
