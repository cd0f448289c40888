//! The high-pass after the shaper: y[n] = x[n] − x[n−1] + r·y[n−1].
//!
//! Substituted into itself seven times, the recursion reaches back eight samples, so that eight
//! outputs come at once. It would amplify its own rounding by 20 dB, so the feedback and the one
//! large term, x[n] − x[n−8], are in double precision.

use fearless_simd::{f32x8, prelude::*};
use fearless_simd_macros::simd;

use crate::buffer::{Buffer, CHUNK, History, QUIETEST, steps};

const CORNER_HZ: f64 = 5.0;
const STRIDE: usize = 8;

/// The powers of r for a sample rate.
#[derive(Clone, Copy)]
struct Pole {
    /// r⁷ − 1 down to r¹ − 1: what each step of the input adds to its share in the large term.
    taps: [f32; STRIDE - 1],
    feedback: f64,
    /// For a gain of one in the passband.
    gain: f64,
}

impl Pole {
    fn new(rate_hz: f64) -> Self {
        let r = (-std::f64::consts::TAU * CORNER_HZ / rate_hz).exp();
        Self {
            taps: std::array::from_fn(|k| (r.powi((STRIDE - 1 - k) as i32) - 1.0) as f32),
            feedback: r.powi(STRIDE as i32),
            gain: (1.0 + r) / 2.0,
        }
    }
}

/// The filter for one channel.
#[derive(Clone, Copy)]
pub(super) struct DcGuard {
    pole: Pole,
    input: History<STRIDE>,
    /// Before the pole's gain.
    output: [f64; STRIDE],
    /// During a fade that drops an offset: the DC that was held back as the fade began, and how
    /// much of it is put back by the next frame.
    refill: Option<(f32, f32)>,
}

impl DcGuard {
    pub fn new(rate_hz: f64) -> Self {
        Self {
            pole: Pole::new(rate_hz),
            input: History::default(),
            output: [0.0; STRIDE],
            refill: None,
        }
    }

    pub fn reset(&mut self) {
        (self.input, self.output, self.refill) = Default::default();
    }

    /// The DC that the filter is keeping from its output.
    fn held_back(&self) -> f32 {
        self.input.as_slice()[STRIDE - 1] - self.output[STRIDE - 1] as f32
    }

    /// Holds back as much DC as another guard does, which has had time to settle on the same sound.
    pub fn adopt(&mut self, from: &Self) {
        let more = from.held_back() - self.held_back();
        self.output = self.output.map(|y| y - f64::from(more));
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
        let (mut input, pole) = (input, &self.pole);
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
        }

        self.input.join(input, len);
        let (mut ys, mut y) = ([0.0; STRIDE + CHUNK], self.output);
        ys[..STRIDE].copy_from_slice(&y);
        for at in steps(len.min(CHUNK), STRIDE) {
            let window = &input.reach(STRIDE)[at..][..2 * STRIDE];
            let mut older = f32x8::from_slice(simd, &window[..STRIDE]);
            let mut small = f32x8::splat(simd, 0.0);
            for (k, &tap) in pole.taps.iter().enumerate() {
                let newer = f32x8::from_slice(simd, &window[k + 1..][..STRIDE]);
                small = (newer - older).mul_add(tap, small);
                older = newer;
            }
            let (small, output) = (small.as_slice(), &mut output[at..][..STRIDE]);
            for k in 0..STRIDE {
                let large = f64::from(window[STRIDE + k]) - f64::from(window[k]);
                let next = y[k] * pole.feedback + (large + f64::from(small[k]));
                y[k] = if next.abs() >= f64::from(QUIETEST) {
                    next
                } else {
                    0.0
                };
                output[k] = (y[k] * pole.gain) as f32;
            }
            ys[STRIDE + at..][..STRIDE].copy_from_slice(&y);
        }
        self.output.copy_from_slice(&ys[len..][..STRIDE]);
        output
    }
}
