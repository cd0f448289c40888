//! Convolution, several vectors of outputs at a time.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::design::{BUS_PAST, BUS_RATIO, EqualiserTaps};
use crate::buffer::{CHUNK, MAX_FRAMES, steps};
use crate::planes::{Bus, Row};
use crate::simd::{MAX_LANES, lanes, load, splat, store};

/// Vectors per step. Separate sums hide the latency of a multiply-add.
const GROUP: usize = 4;

/// Runs a long symmetric filter for so many frames of a chunk. The first window starts `input`.
///
/// Both ends of the chain call this one copy of a long unrolled loop. Two copies measured slower,
/// probably because the engine's hot code then outgrows the cache of decoded instructions.
#[simd]
pub(crate) fn convolve<S: Simd, const TAPS: usize>(
    simd: S,
    taps: &[f32; TAPS],
    input: &[f32],
    output: &mut [f32],
    frames: usize,
) {
    let (input, output) = (&input[..TAPS - 1 + CHUNK], &mut output[..CHUNK]);
    for at in steps(frames.min(CHUNK), GROUP * lanes::<S>()) {
        for (vector, sum) in group(simd, taps, input, at).into_iter().enumerate() {
            store::<S>(sum, output, at + vector * lanes::<S>());
        }
    }
}

/// The outputs whose windows start at `input[at]` and the samples after it.
///
/// The two samples that meet the same tap are added first. That halves the multiplications, and many
/// processors add on units of their own.
#[inline(always)]
fn group<S: Simd, const TAPS: usize>(
    simd: S,
    taps: &[f32; TAPS],
    input: &[f32],
    at: usize,
) -> [S::f32s; GROUP] {
    let width = lanes::<S>();
    let window = &input[at..][..TAPS - 1 + GROUP * width];
    let mut sets = [[splat(simd, -0.0); GROUP]; 2];
    // The first few strands have a tap more than the rest. Within each of the two kinds, the second
    // half are the mirror images of the first.
    let (rounds, long) = (TAPS / width, TAPS % width);
    for first in 0..long / 2 {
        add_strand(simd, &mut sets, taps, window, first, rounds + 1);
    }
    for first in long..(long + width) / 2 {
        add_strand(simd, &mut sets, taps, window, first, rounds);
    }
    // With a tap in the centre, the middle strand of each kind is its own mirror image.
    if TAPS % 2 == 1 {
        add_strand(simd, &mut sets, taps, window, long / 2, rounds.div_ceil(2));
        add_strand(simd, &mut sets, taps, window, (long + width) / 2, rounds / 2);
        for (vector, sum) in sets[0].iter_mut().enumerate() {
            *sum = load(simd, window, TAPS / 2 + vector * width).mul_add(taps[TAPS / 2], *sum);
        }
    }
    total::<S, _>(sets)
}

/// Adds up two sets of sums that have taken turns.
#[inline(always)]
fn total<S: Simd, const LEN: usize>([mut sums, others]: [[S::f32s; LEN]; 2]) -> [S::f32s; LEN] {
    for (sum, other) in sums.iter_mut().zip(others) {
        *sum += other;
    }
    sums
}

/// Adds `count` taps that lie a vector apart, and their mirror images. Such taps meet the same inputs
/// one vector on, and so share their loads. Two sets of sums take turns, so that a strand need not wait
/// for the last.
#[inline(always)]
fn add_strand<S: Simd, const TAPS: usize>(
    simd: S,
    [sums, others]: &mut [[S::f32s; GROUP]; 2],
    taps: &[f32; TAPS],
    window: &[f32],
    first: usize,
    count: usize,
) {
    // A strand of 128-bit vectors is too long to keep in registers, so it goes tap by tap.
    let together = if lanes::<S>() > 4 { 1 } else { GROUP };
    for part in 0..GROUP / together {
        let vectors = together * part..together * (part + 1);
        for round in 0..count {
            let k = first + round * lanes::<S>();
            for vector in vectors.clone() {
                let at = vector * lanes::<S>();
                let pair = load(simd, window, at + k) + load(simd, window, at + TAPS - 1 - k);
                sums[vector] = pair.mul_add(taps[k], sums[vector]);
            }
        }
    }
    (*sums, *others) = (*others, *sums);
}

/// So many successive `OUTPUTS` of a short symmetric filter. Output j is made of `window(j)` and the
/// `TAPS − 1` after it.
#[inline(always)]
pub(crate) fn symmetric<S: Simd, const TAPS: usize, const OUTPUTS: usize>(
    simd: S,
    taps: &[f32; TAPS],
    window: impl Fn(usize) -> S::f32s,
) -> [S::f32s; OUTPUTS] {
    // With few outputs, two sets of sums take turns, so that no multiply-add waits for the last.
    let (mut sets, count) =
        ([[splat(simd, -0.0); OUTPUTS]; 2], if OUTPUTS < GROUP { 2 } else { 1 });
    for (k, &tap) in taps[..TAPS / 2].iter().enumerate() {
        for (j, sum) in sets[k % count].iter_mut().enumerate() {
            *sum = (window(j + k) + window(j + TAPS - 1 - k)).mul_add(tap, *sum);
        }
    }
    let mut sums = total::<S, _>(sets);
    if TAPS % 2 == 1 {
        for (j, sum) in sums.iter_mut().enumerate() {
            *sum = window(j + TAPS / 2).mul_add(taps[TAPS / 2], *sum);
        }
    }
    sums
}

/// The delay of an equaliser, in samples.
pub(crate) const EQUALISER_DELAY: usize = 2;

/// Filters so many frames of the bus. The first window starts `reach` samples before them.
#[simd]
pub(crate) fn equalise<S: Simd>(
    simd: S,
    taps: &EqualiserTaps,
    (input, reach): (&Bus, usize),
    output: &mut [Row; BUS_RATIO],
    frames: usize,
) {
    let mut window: [&[f32]; BUS_RATIO + 2 * EQUALISER_DELAY] = Default::default();
    let (taps, reach) = (*taps, reach.clamp(2 * EQUALISER_DELAY, BUS_RATIO * BUS_PAST));
    for (k, samples) in window.iter_mut().enumerate() {
        *samples = &input.before(k, reach)[..MAX_FRAMES.next_multiple_of(MAX_LANES)];
    }
    for at in steps(frames, lanes::<S>()) {
        let sums: [_; BUS_RATIO] = symmetric(
            simd,
            &taps,
            #[inline(always)]
            |k| load(simd, window[k], at),
        );
        for (row, sum) in output.iter_mut().zip(sums) {
            store::<S>(sum, row, at);
        }
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::dispatch;

    use super::*;
    use crate::InstructionSet;

    fn check<S: Simd, const TAPS: usize>(simd: S) {
        let rng = &mut fastrand::Rng::with_seed(1);
        let half: [f32; TAPS] = std::array::from_fn(|_| rng.f32() - 0.5);
        let taps: [f32; TAPS] = std::array::from_fn(|k| half[k.min(TAPS - 1 - k)]);
        let input: Vec<f32> = (0..600).map(|_| rng.f32() - 0.5).collect();
        let mut sums = [0.0; CHUNK];
        convolve(simd, &taps, &input[3..], &mut sums, CHUNK);
        for (at, sum) in sums.iter().enumerate() {
            let plain: f32 = taps.iter().zip(&input[3 + at..]).map(|(t, x)| t * x).sum();
            assert!((sum - plain).abs() < 1e-5, "{TAPS} taps, output {at}");
        }
    }

    #[test]
    fn every_convolution_is_the_plain_sum_on_every_instruction_set() {
        for set in InstructionSet::available() {
            dispatch!(set.level, simd => {
                check::<_, 64>(simd);
                check::<_, 72>(simd);
                check::<_, 75>(simd);
                check::<_, 81>(simd);
            });
        }
    }
}
