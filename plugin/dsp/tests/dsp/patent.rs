//! The patent's claims, on the register models.

use std::f64::consts::PI;

use fastrand::Rng;
use figure_four_dsp::model::{Fig2, Fig4, Fig5, Model};
use figure_four_dsp::{Circuit, Divider, Factor, WordLength, eq6};

use crate::support::*;

const FULL: WordLength = WordLength::FULL;

/// Y[k], with the circuit's delay taken out, for a fault at `fault.0` of size `fault.1`.
fn outputs(
    circuit: Circuit,
    n: usize,
    word: WordLength,
    x: &[f64],
    fault: (usize, f64),
) -> Vec<f64> {
    let mut model = Model::new(circuit, factor(n), word);
    let delay = n - usize::from(circuit == Circuit::Fig5);
    let tick = |k: usize| model.tick(x[k / n], if k == fault.0 + delay { fault.1 } else { 0.0 });
    let all: Vec<f64> = (0..x.len() * n).map(tick).collect();
    all[delay..][..(x.len() - 1) * n].to_vec()
}

fn inputs(len: usize) -> Vec<f64> {
    noise(&mut Rng::with_seed(len as u64), 0.5, len).into_iter().map(f64::from).collect()
}

/// Asserts `y[Ni + n] = equation(x, y, i, n/N, Ni)` for every N, with a fault on `Y[3N]`.
fn holds(circuit: Circuit, fault: f64, equation: impl Fn(&[f64], f64, usize, f64) -> f64) {
    let x = inputs(12);
    for n in 1..=64 {
        let y = outputs(circuit, n, FULL, &x, (3 * n, fault));
        for (k, output) in y.iter().enumerate() {
            let expected = equation(&x, y[k / n * n], k / n, (k % n) as f64 / n as f64);
            assert!((output - expected).abs() < 1e-12, "{circuit:?}, N = {n}, output {k}");
        }
    }
}

#[test]
fn every_circuit_follows_equation_1() {
    for circuit in Circuit::ALL {
        holds(circuit, 0.0, |x, _, i, share| x[i] + share * (x[i + 1] - x[i]));
    }
}

#[test]
fn fig3_follows_equation_2() {
    holds(Circuit::Fig3, 0.0, |x, _, i, share| (1.0 - share) * x[i] + share * x[i + 1]);
}

// Equations 3 and 4 differ only once the output is off the input, hence the fault.
#[test]
fn fig2_follows_equation_3_through_a_fault() {
    holds(Circuit::Fig2, 0.3, |x, y, i, share| y + share * (x[i + 1] - x[i]));
}

#[test]
fn figs_4_and_5_follow_equation_4_through_a_fault() {
    for circuit in [Circuit::Fig4, Circuit::Fig5] {
        holds(circuit, 0.3, |x, y, i, share| y + share * (x[i + 1] - y));
    }
}

#[test]
fn the_impulse_response_is_the_squared_boxcar_of_equation_5() {
    for (circuit, n) in
        Circuit::ALL.into_iter().flat_map(|circuit| (1..=64).map(move |n| (circuit, n)))
    {
        let mut squared = vec![0.0; 4 * n];
        for (a, b) in (0..n).flat_map(|a| (0..n).map(move |b| (a, b))) {
            squared[1 + a + b] += 1.0 / (n * n) as f64;
        }
        let y = outputs(circuit, n, FULL, &[0.0, 1.0, 0.0, 0.0, 0.0], (0, 0.0));
        // One input among N − 1 stuffed zeros has a mean of 1/N.
        assert!(
            y.iter().zip(squared).all(|(y, h)| (y / n as f64 - h).abs() < 1e-12),
            "{circuit:?}, N = {n}"
        );
    }
}

#[test]
fn the_response_is_equation_6() {
    let mut impulse = vec![0.0; 33];
    impulse[1] = 1.0;
    for (circuit, n) in
        Circuit::ALL.into_iter().flat_map(|circuit| (1..=64).map(move |n| (circuit, n)))
    {
        let y: Vec<f32> =
            outputs(circuit, n, FULL, &impulse, (0, 0.0)).iter().map(|&y| y as f32).collect();
        for (bin, gain) in spectrum(&y).iter().enumerate().skip(1) {
            let f = bin as f64 / 32.0;
            let printed = ((PI * f).sin() / (n as f64 * (PI * f / n as f64).sin())).powi(2);
            assert!(
                (gain.norm() / n as f64 - printed).abs() < 1e-6,
                "{circuit:?}, N = {n}, {f}·f0"
            );
            assert!((eq6(f, 1.0, factor(n)) - printed).abs() < 1e-12);
        }
    }
    assert_eq!(eq6(4.0, 1.0, factor(4)), 1.0);
}

#[test]
fn going_from_32_to_128_khz_leaves_images_57_db_down_beside_a_1_khz_tone() {
    let x: Vec<f64> = sine(1000.0, 1.0, 321, 32_000.0).into_iter().map(f64::from).collect();
    let y: Vec<f32> =
        outputs(Circuit::Fig4, 4, FULL, &x, (0, 0.0)).iter().map(|&y| y as f32).collect();
    assert_eq!(y.len(), 1280);
    for (bin, line) in spectrum(&y).iter().enumerate() {
        let (hz, level) = (100 * bin, line.norm() / 640.0);
        if [1000, 31_000, 33_000, 63_000].contains(&hz) {
            assert!((db(level) - db(eq6(hz as f64, 32_000.0, factor(4)))).abs() < 0.01, "{hz} Hz");
            assert!(hz == 1000 || db(level) < -57.0, "{hz} Hz");
        } else {
            assert!(db(level) < -130.0, "{hz} Hz");
        }
    }
}

/// Asserts that a fault on clock `c` of a period leaves `fate(clocks since the period began, c, N)`.
fn fate_is(circuit: Circuit, fate: impl Fn(usize, usize, usize) -> f64) {
    let x = inputs(40);
    for (n, c) in (1..=64).flat_map(|n| [0, n / 2, n - 1].map(|c| (n, c))) {
        let [clean, hit] = [0.0, 0.25].map(|size| outputs(circuit, n, FULL, &x, (2 * n + c, size)));
        for k in 0..clean.len() {
            let expected = if k < 2 * n + c { 0.0 } else { 0.25 * fate(k - 2 * n, c, n) };
            assert!((hit[k] - clean[k] - expected).abs() < 1e-12, "N = {n}, clock {c}, output {k}");
        }
    }
}

#[test]
fn fig2_keeps_an_offset_for_ever() {
    fate_is(Circuit::Fig2, |_, _, _| 1.0);
}

#[test]
fn a_fault_spoils_one_output_of_fig3() {
    fate_is(Circuit::Fig3, |k, c, _| f64::from(k == c));
}

#[test]
fn figs_4_and_5_hold_a_fault_to_the_end_of_the_period_and_ramp_it_away_in_the_next() {
    for circuit in [Circuit::Fig4, Circuit::Fig5] {
        fate_is(circuit, |k, c, n| {
            ((c.next_multiple_of(n) + n) as f64 - k as f64).clamp(0.0, n as f64) / n as f64
        });
    }
}

#[test]
fn figs_4_and_5_lock_on_from_any_contents_and_fig2_does_not() {
    let mut rng = Rng::with_seed(4);
    for n in (1..=64).cycle().take(640) {
        let [a, b, c, x] = [3.0, 1.5, 1.0, 1.0].map(|range| range * (2.0 * rng.f64() - 1.0));
        let (mut fig2, mut fig4, mut fig5) = (
            Fig2::holding(factor(n), FULL, Divider::Truncate, c, a, b),
            Fig4::holding(factor(n), FULL, Divider::Truncate, a, b),
            Fig5::holding(factor(n), FULL, Divider::Truncate, a, b),
        );
        for k in 0..4 * n {
            let [y2, y4, y5] = [fig2.tick(x, 0.0), fig4.tick(x, 0.0), fig5.tick(x, 0.0)];
            if k >= n {
                assert!((y4 - x).abs() < 1e-12 && (y5 - x).abs() < 1e-12);
                assert!((y2 - x - (b + a / n as f64 - c)).abs() < 1e-12);
            }
        }
    }
}

#[test]
fn fig5_is_fig4_one_clock_earlier() {
    let x = inputs(30);
    for (n, word) in Factor::all().flat_map(|n| [FULL, bits(8), bits(17)].map(|word| (n, word))) {
        let [fig4, fig5] = [Circuit::Fig4, Circuit::Fig5].map(|circuit| {
            let mut model = Model::new(circuit, n, word);
            (0..x.len() * n.get()).map(|k| model.tick(x[k / n.get()], 0.0)).collect::<Vec<_>>()
        });
        assert_eq!(fig4[1..], fig5[..fig5.len() - 1]);
    }
}

#[test]
fn shift_and_divider_agree_on_powers_of_two_and_both_round_down() {
    let (word, lsb) = (bits(10), 1.0 / 512.0);
    for (n, code) in (1..=64).flat_map(|n| (-2048..2048i32).map(move |code| (n, code))) {
        let quotient = word.divide(f64::from(code) * lsb, factor(n)) / lsb;
        assert_eq!(quotient, (f64::from(code) / n as f64).floor());
        assert_eq!(quotient, f64::from(code.div_euclid(n as i32)));
        assert!(!n.is_power_of_two() || quotient == f64::from(code >> n.ilog2()));
    }
}

#[test]
fn truncation_sinks_fig2_while_fig4_stays_within_n_minus_1_lsb() {
    let (word, lsb, x) = (bits(20), 2f64.powi(-19), inputs(4001));
    for n in [2, 4, 7, 33] {
        let shortfalls = |circuit| {
            let y = outputs(circuit, n, word, &x, (0, 0.0));
            y.iter()
                .step_by(n)
                .zip(&x)
                .map(|(y, &x)| (word.convert(x) - y) / lsb)
                .collect::<Vec<_>>()
        };
        let per_period = shortfalls(Circuit::Fig2)[3999] / 4000.0;
        assert!((per_period / ((n - 1) as f64 / 2.0) - 1.0).abs() < 0.05, "N = {n}: {per_period}");
        assert!(shortfalls(Circuit::Fig4).iter().all(|short| (0.0..n as f64).contains(short)));
    }
}

#[test]
fn a_finite_accumulator_wraps_at_two_and_its_output_clips_to_the_word() {
    let mut model = Model::new(Circuit::Fig2, factor(1), bits(8));
    let top = 127.0 / 128.0;
    assert_eq!([0.75; 5].map(|fault| model.tick(0.0, fault)), [0.75, top, -1.0, -1.0, -0.25]);
}
