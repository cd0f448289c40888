//! The design of every filter.
//!
//! Frequencies are fractions of the sample rate, so one design serves every host rate and the
//! latency never changes. These figures are at 44.1 kHz. Tests hold the first row, and the others are
//! calculated.
//!
//! | Filter | Images and aliases are down by |
//! |---|---|
//! | Half-bands of 143, 31 and 19 taps | 103 dB |
//! | Minimum's half-bands of 10 and 4 sections, and its 7 taps for Ultra | At least 118 dB |
//! | Raw's quintic B-spline | 107 dB |
//! | The cubic B-spline after the shaper | 68 dB in Clean and 93 dB in Ultra at 20 kHz, and 24 dB more for each octave lower |
//!
//! The last row is a trade for speed. It acts only on harmonics near f0, which are weak already.

use std::f64::consts::{PI, TAU};
use std::sync::LazyLock;

use super::allpass::Cascade;
use super::elliptic::{self, TRANSITION_2X, TRANSITION_4X};
use super::mirrored::Mirrored;
use super::spline::{cubic, quintic};
use crate::Factor;

/// The top of the passband as a fraction of the host rate: 20 kHz at 44.1 kHz.
pub(crate) const PASSBAND: f64 = 20.0 / 44.1;
/// The rate, as a multiple of the host's, at which the modes meet and the equalisers run.
pub(crate) const BUS_RATIO: usize = 4;

/// The samples at f0 that a period of Clean or Ultra has a share in.
pub(crate) const DECIMATOR_TAPS: usize = 4;
/// The bus samples that a period of Raw has a share in.
pub(crate) const RESAMPLER_TAPS: usize = 9;

/// The taps in the filtering branch of each half-band: the fewest that reject 103 dB.
pub(crate) const TAPS_2X: usize = 72;
pub(crate) const TAPS_4X: usize = 16;
/// How many frames a stage may look back on the bus.
pub(crate) const BUS_PAST: usize = 4;
pub(crate) const TAPS_8X: usize = 10;
/// The β of each one's Kaiser window: within 0.02 of the best, which `recipes.rs` scans for.
pub(crate) const KAISER_BETAS: [f64; 3] = [10.5, 11.38, 11.4];
/// The taps of the filter that stands in for the last half-band in Minimum phase.
pub(crate) const TAPS_SHORT_8X: usize = 7;

/// True Peak's low-pass, and the same filter half a frame earlier. It is flat within 0.012 dB over the
/// passband and 54 dB down at half the rate, where no finite detector could find the peaks.
pub(crate) const TAPS_LOW_PASS: usize = 81;
/// Only the detector reads those earlier points, so their ends are cut off. That errs by 0.04 dB.
pub(crate) const TAPS_BETWEEN: usize = 64;
const LOW_PASS_CUTOFF: f64 = 0.476;
const LOW_PASS_BETA: f64 = 5.5;
/// The taps with which a true-peak meter makes one point.
pub(crate) const TAPS_METER: usize = 12;
/// A meter may read 0.07 dB over, which spares most steady tones from following its error.
const METER_SHARE: f32 = 0.992;
/// The taps with which True Peak makes a point from the signal at twice the rate: within 0.04 dB.
pub(crate) const TAPS_POINT: usize = 6;
const POINT_BETA: f64 = 4.5;
/// Phases 0 and 1 of the filter that is printed in ITU-R BS.1770, Annex 2, in 8192ths. Phases 3 and
/// 2 are these reversed.
const ANNEX_2: [[i16; TAPS_METER]; 2] = [
    [14, 90, -161, 272, -487, 1125, 7964, -838, 390, -218, 122, -68],
    [-239, 240, -424, 730, -1364, 3810, 6388, -1641, 832, -477, 271, -155],
];

/// Five symmetric taps that undo a droop.
pub(crate) type EqualiserTaps = [f32; 5];

/// The equalisers on both sides of a circuit.
#[derive(Clone, Copy)]
pub(crate) struct Equalisers {
    /// Before it, for straight lines and for lines with their parabola.
    pub straight: EqualiserTaps,
    pub curved: EqualiserTaps,
    /// After the decimator.
    pub exit: EqualiserTaps,
}

/// Every filter, designed once per process.
pub(crate) struct Filters {
    pub halfband_2x: [f32; TAPS_2X],
    pub halfband_4x: [f32; TAPS_4X],
    pub halfband_8x: [f32; TAPS_8X],
    pub short_8x: [f32; TAPS_SHORT_8X],
    /// Either end in Minimum phase, at rest.
    pub cascade: Cascade,
    pub low_pass: [f32; TAPS_LOW_PASS],
    pub between: [f32; TAPS_BETWEEN],
    /// The three phases of libebur128's filter, and the four of BS.1770's, times [`METER_SHARE`].
    pub meters: Mirrored<{ TAPS_METER / 2 }, 3>,
    /// The three points between two samples at twice the rate.
    pub points: Mirrored<{ TAPS_POINT / 2 }, 1>,
    /// The equalisers of Clean, and of Ultra in each phase, for each N.
    pub clean: Vec<Equalisers>,
    pub ultra: Vec<Equalisers>,
    pub short_ultra: Vec<Equalisers>,
    /// The equalisers for the B-splines, taken as continuous kernels.
    pub cubic: EqualiserTaps,
    pub quintic: EqualiserTaps,
}

pub(crate) static FILTERS: LazyLock<Filters> = LazyLock::new(|| Filters {
    halfband_2x: halfband(KAISER_BETAS[0]),
    halfband_4x: halfband(KAISER_BETAS[1]),
    halfband_8x: halfband(KAISER_BETAS[2]),
    short_8x: short_lowpass(),
    cascade: Cascade::new(elliptic::halfband(TRANSITION_2X), elliptic::halfband(TRANSITION_4X)),
    low_pass: low_pass(),
    between: low_pass(),
    meters: Mirrored::new(hann_sinc(0.5), [hann_sinc(0.25), annex_2(0), annex_2(1)], METER_SHARE),
    points: Mirrored::new(point(0.5), [point(0.25)], 1.0),
    clean: equalisers(1.0, |_| 1.0),
    ultra: equalisers(2.0, |_| 1.0),
    short_ultra: equalisers(2.0, short_response),
    cubic: equaliser(|f| sinc(f).powi(4)),
    quintic: equaliser(|f| sinc(f).powi(6)),
});

/// The equalisers on both sides of a circuit whose f0 is so many times the bus rate. `resampler` is
/// the gain of the filter that takes the signal there, by cycles per period.
fn equalisers(f0: f64, resampler: fn(f64) -> f64) -> Vec<Equalisers> {
    let design = |factor: Factor| {
        Equalisers {
            straight: equaliser(|f| resampler(f / f0) * eq6(f, f0, factor)),
            // Relative to DC, since the rounding of the weights would pass for a droop.
            curved: equaliser(|f| {
                let gain = |f: f64| response(curved_weights, f, factor);
                resampler(f / f0) * gain(f / f0) / gain(0.0)
            }),
            exit: equaliser(|f| resampler(f / f0) * response(decimator_weights, f / f0, factor)),
        }
    };
    Factor::all().map(design).collect()
}

/// The short low-pass's gain at `f` cycles per sample. It is a Chebyshev polynomial, whose ripple
/// covers the images of the passband.
fn short_response(f: f64) -> f64 {
    let chebyshev = |x: f64| ((32.0 * x * x - 48.0) * x * x + 18.0) * x * x - 1.0;
    let edge = (PI * PASSBAND / 8.0).sin();
    chebyshev((PI * f).cos() / edge) / chebyshev(1.0 / edge)
}

/// The short low-pass's taps: the inverse DFT of its gain.
fn short_lowpass() -> [f32; TAPS_SHORT_8X] {
    std::array::from_fn(|tap| {
        let (taps, time) = (TAPS_SHORT_8X as f64, tap as f64 - (TAPS_SHORT_8X / 2) as f64);
        let bins = (0..TAPS_SHORT_8X).map(|bin| bin as f64 / taps);
        (bins.map(|f| short_response(f) * (TAU * f * time).cos()).sum::<f64>() / taps) as f32
    })
}

/// The patent's equation 6: every circuit's gain at `hz`, for inputs at `f0_hz`.
pub fn eq6(hz: f64, f0_hz: f64, factor: Factor) -> f64 {
    let n = factor.get() as f64;
    // The response repeats at N·f0. Folding it there avoids 0/0 at the multiples.
    let cycles = hz / f0_hz - n * (hz / f0_hz / n).round();
    (sinc(cycles) / sinc(cycles / n)).powi(2)
}

fn sinc(x: f64) -> f64 {
    if x == 0.0 { 1.0 } else { (PI * x).sin() / (PI * x) }
}

/// A sinc that passes `band` of the spectrum, under a Kaiser window of `span` taps. Its centre is at
/// tap `centre`, and its sum is one.
fn kaiser_sinc<const TAPS: usize>(centre: f64, band: f64, span: usize, beta: f64) -> [f32; TAPS] {
    let taps: [f64; TAPS] = std::array::from_fn(|k| {
        let time = k as f64 - centre;
        let window = (1.0 - (2.0 * time / span as f64).powi(2)).sqrt();
        sinc(band * time) * bessel_i0(beta * window)
    });
    let sum: f64 = taps.iter().sum();
    taps.map(|tap| (tap / sum) as f32)
}

/// The odd taps of a Kaiser-windowed half-band, scaled to a sum of one.
pub(crate) fn halfband<const TAPS: usize>(beta: f64) -> [f32; TAPS] {
    kaiser_sinc((TAPS - 1) as f64 / 2.0, 1.0, TAPS, beta)
}

/// True Peak's low-pass, at so many points a frame apart about its centre.
fn low_pass<const TAPS: usize>() -> [f32; TAPS] {
    let centre = (TAPS - 1) as f64 / 2.0;
    kaiser_sinc(centre, 2.0 * LOW_PASS_CUTOFF, TAPS_LOW_PASS, LOW_PASS_BETA)
}

fn annex_2(phase: usize) -> [f32; TAPS_METER] {
    ANNEX_2[phase].map(|tap| f32::from(tap) / 8192.0)
}

/// A Hann-windowed sinc for the point that is `share` of the way between the two middle taps.
fn hann_sinc(share: f64) -> [f32; TAPS_METER] {
    std::array::from_fn(|k| {
        let time = k as f64 - (TAPS_METER / 2 - 1) as f64 - share;
        (sinc(time) * (PI * time / TAPS_METER as f64).cos().powi(2)) as f32
    })
}

/// True Peak's own filter for such a point.
fn point(share: f64) -> [f32; TAPS_POINT] {
    let centre = (TAPS_POINT / 2 - 1) as f64 + share;
    kaiser_sinc(centre, 1.0, TAPS_POINT, POINT_BETA)
}

fn bessel_i0(x: f64) -> f64 {
    let next = |term: &mut f64, k: i32| {
        *term *= (x / 2.0 / f64::from(k)).powi(2);
        Some(*term)
    };
    1.0 + (1..40).scan(1.0, next).sum::<f64>()
}

/// The gain 1 + a·s + b·s², with s = sin²(πf), that inverts `droop` at DC and at two points near
/// the Chebyshev nodes of the passband.
fn equaliser(droop: impl Fn(f64) -> f64) -> EqualiserTaps {
    let [(s1, slope1), (s2, slope2)] = [0.68, 0.96].map(|share: f64| {
        let f = share * PASSBAND / BUS_RATIO as f64;
        let s = (PI * f).sin().powi(2);
        (s, (droop(f).recip() - 1.0) / s)
    });
    let b = (slope2 - slope1) / (s2 - s1);
    let a = slope1 - b * s1;
    let (outer, inner) = (b / 16.0, -(a + b) / 4.0);
    [outer, inner, 1.0 - 2.0 * (outer + inner), inner, outer].map(|tap| tap as f32)
}

/// Clean and Ultra: the share of each clock's output in the four f0 samples around it.
pub(crate) fn decimator_weights(factor: Factor, clock: usize) -> [f32; DECIMATOR_TAPS] {
    let n = factor.get() as f64;
    cubic(clock as f64 / n).map(|weight| (weight / n) as f32)
}

/// The share of the same four samples in a clock's output with its parabola, over N.
fn curved_weights(factor: Factor, clock: usize) -> [f32; 4] {
    let (n, t) = (factor.get() as f64, clock as f64 / factor.get() as f64);
    let bend = -t * (1.0 - t) / 4.0;
    [bend, 1.0 - t - bend, t - bend, bend].map(|weight| (weight / n) as f32)
}

/// The gain of either set of weights at `f` cycles per period.
fn response(weights: fn(Factor, usize) -> [f32; 4], f: f64, factor: Factor) -> f64 {
    let of_clock = |clock: usize| {
        let phase = clock as f64 / factor.get() as f64;
        let tap = |(k, weight): (usize, f32)| {
            f64::from(weight) * (TAU * f * (k as f64 - 1.0 - phase)).cos()
        };
        weights(factor, clock).into_iter().enumerate().map(tap).sum::<f64>()
    };
    (0..factor.get()).map(of_clock).sum()
}

/// Raw: the share of each clock's output in the nine bus samples around its period. A quintic
/// B-spline lets 107 dB less of an image through than of the signal, whatever N is.
pub(crate) fn resampler_weights(factor: Factor, clock: usize) -> [f32; RESAMPLER_TAPS] {
    let spacing = BUS_RATIO as f64 / factor.get() as f64;
    let time = (clock * BUS_RATIO) as f64 / factor.get() as f64;
    let mut weights = [0.0; _];
    for (weight, share) in weights[time as usize..].iter_mut().zip(quintic(time.fract())) {
        *weight = (share * spacing) as f32;
    }
    weights
}
