//! The design of elliptic half-bands as two chains of all-pass sections, after Valenzuela and
//! Constantinides.

use std::f64::consts::PI;

/// The sections in each chain of the half-band next to the host rate, and of the one next to the
/// bus. Fewer would save a frame of latency, and alias more than Linear's filters do.
pub(crate) const SECTIONS_2X: usize = 5;
pub(crate) const SECTIONS_4X: usize = 2;
/// The widths of their transition bands, as shares of the higher rate. The first is narrower than
/// 20 kHz needs, which shortens its delay.
pub(crate) const TRANSITION_2X: f64 = 0.04;
pub(crate) const TRANSITION_4X: f64 = 0.26;

/// The coefficient of each section, in the undelayed chain and in the delayed one.
pub(crate) fn halfband<const SECTIONS: usize>(transition: f64) -> [[f64; 2]; SECTIONS] {
    let modulus = (PI * (1.0 - 2.0 * transition) / 4.0).tan().powi(2);
    let mean = |other: f64| {
        let step = |(a, b): (f64, f64), _: i32| ((a + b) / 2.0, (a * b).sqrt());
        (0..10).fold((1.0, other), step).0
    };
    // The ratio of the two complete elliptic integrals is that of two arithmetic-geometric means.
    let nome = (-PI * mean((1.0 - modulus * modulus).sqrt()) / mean(modulus)).exp();

    let coefficient = |index: usize| {
        let angle = PI * (index + 1) as f64 / (4 * SECTIONS + 1) as f64;
        // Jacobi's sn at the pole, as the ratio of two theta series.
        let theta = |shift: f64, wave: fn(f64) -> f64| -> f64 {
            let term = |m: i32| {
                let order = f64::from(m) + shift;
                (-1f64).powi(m) * nome.powf(order * order) * wave(2.0 * order * angle)
            };
            (-8..8).map(term).sum()
        };
        let square = (theta(0.5, f64::sin) / theta(0.0, f64::cos)).powi(2);
        let damping = ((1.0 - square * modulus) * (1.0 - square / modulus)).sqrt() / (1.0 + square);
        (1.0 - damping) / (1.0 + damping)
    };
    std::array::from_fn(|section| [2 * section, 2 * section + 1].map(coefficient))
}
