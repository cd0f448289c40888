//! The shortcuts against the sums that they stand for.

use fastrand::Rng;
use fearless_simd::dispatch;

use super::*;
use crate::filter::design::decimator_weights;
use crate::shape::Curve;
use crate::{Circuit, InstructionSet, Interpolator};

/// Periods of every steepness, some with a fault, and a shaper for them.
fn random_block(rng: &mut Rng, shape: Shape, factor: Factor, len: usize) -> (Periods, Shaper) {
    let mut latched = Periods {
        interpolator: Interpolator {
            circuit: rng.choice(Circuit::ALL).unwrap(),
            factor,
            ..Interpolator::default()
        },
        is_curved: true,
        ..Periods::default()
    };
    let mut shaper = Shaper { shape, ..Shaper::default() };
    let n = factor.get() as f32;
    let [speed, sag] = [0; 2].map(|_| rng.choice([0.01, 0.1, 0.5, 2.0]).unwrap());
    let bias = rng.f32() * f32::from(rng.bool());
    let knee = rng.f32().powi(3) * f32::from(rng.bool() && shape == Shape::Hard);
    // Soft turns flat further out.
    let most_drive = if shape == Shape::Soft { 6.0 } else { 2.0 };
    for period in 0..len {
        let [start, step, bend, amount] = [0; 4].map(|_| 2.0 * rng.f32() - 1.0);
        (latched.start[period], latched.step[period]) = (start, speed * step / n);
        latched.bend[period] = sag * bend / (n * n);
        shaper.set_period(period, [1.0 + most_drive * rng.f32(), 1.0, bias, knee]);
        let clock = rng.usize(..factor.get());
        latched.faults.extend((rng.u8(..50) == 0).then_some(LandedFault { period, clock, amount }));
    }
    (latched, shaper)
}

/// A period's shares, from its every clock in double precision.
fn exact_shares(latched: &Periods, shaper: &Shaper, period: usize) -> [f64; TAPS] {
    let [drive, _, bias, knee] = shaper.period(period).map(f64::from);
    let curve = |x: f64| match shaper.shape {
        Shape::Soft => {
            let x = x.clamp(-5.1, 5.1) * f64::from(Tanh::SCALE);
            let [p, q] = [Tanh::NUMERATOR, Tanh::DENOMINATOR]
                .map(|[a, b]| (x * x + f64::from(a)) * x * x + f64::from(b));
            x * p / q
        }
        Shape::Fold => {
            let turns = x * f64::from(Sine::SCALE);
            let x = (turns - turns.round()) * (1.0 - 2.0 * turns.round().rem_euclid(2.0));
            x * Sine::SERIES.iter().fold(0.0, |sum, &term| sum * x * x + f64::from(term))
        }
        _ => {
            let x = x.clamp(-1.0 - knee, 1.0 + knee);
            x - x.signum() * (x.abs() - 1.0 + knee).max(0.0).powi(2) / (4.0 * knee.max(1e-9))
        }
    };
    let [start, step, bend] =
        [&latched.start, &latched.step, &latched.bend].map(|row| f64::from(row[period]));
    let (count, mut shares) = (latched.interpolator.factor.get(), [0.0; TAPS]);
    for n in 0..count {
        let led = n + usize::from(latched.interpolator.circuit == Circuit::Fig5);
        let x = start + step * n as f64 + bend * (led * (count - led)) as f64;
        let shaped = curve((x + bias) * drive) - curve(bias * drive);
        for (share, weight) in
            shares.iter_mut().zip(decimator_weights(latched.interpolator.factor, n))
        {
            *share += shaped * f64::from(weight);
        }
    }
    shares
}

#[test]
fn each_shortcut_gives_the_sum_over_every_clock() {
    let rng = &mut Rng::with_seed(1);
    let (mut leftovers, mut worst) = (Leftovers::default(), [0f64; 4]);
    for case in 0..4000 {
        let shape = [Shape::Hard, Shape::Soft, Shape::Fold][case % 3];
        let (factor, len) = (Factor::new(rng.usize(8..=64)).unwrap(), rng.usize(1..=512));
        let shortcut = Shortcut::new(shape, factor).unwrap();
        let (latched, shaper) = random_block(rng, shape, factor, len);
        let mut weights = Weights::default();
        weights.set(factor, decimator_weights);

        let [mut short, mut long]: [[Buffer; TAPS]; 2] = Default::default();
        let set = rng.choice(InstructionSet::available()).unwrap();
        dispatch!(set.level, simd => {
            let weights = &weights;
            leftovers.fill(simd, Lines::stored(&latched), len, &shaper, &shortcut, Shares { weights, rows: &mut short });
            fill(simd, Lines::stored(&latched), len, &shaper, Shares::<_, true> { weights, rows: &mut long });
        });
        for period in 0..len {
            let [short, long] = [&short, &long].map(|rows| rows.each_ref().map(|row| row[period]));
            if short == long {
                continue;
            }
            assert!(latched.faults.iter().all(|fault| fault.period != period));
            for (share, exact) in short.iter().zip(exact_shares(&latched, &shaper, period)) {
                let worst = &mut worst[shape as usize];
                *worst = worst.max((f64::from(*share) - exact).abs());
            }
        }
    }
    println!("{worst:?}");
    assert!(worst[1..].iter().all(|error| (1e-9..6e-7).contains(error)), "{worst:?}");
}
