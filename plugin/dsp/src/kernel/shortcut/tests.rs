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
        is_stored: true,
        ..Periods::default()
    };
    latched.inputs.start::<1>(true);
    let mut shaper = Shaper { shape, ..Shaper::default() };
    let n = factor.get() as f32;
    let [speed, sag] = [0; 2].map(|_| rng.choice([0.01, 0.1, 0.5, 2.0]).unwrap());
    let bias = rng.f32() * f32::from(rng.bool());
    let knee = rng.f32().powi(3) * f32::from(rng.bool() && shape == Shape::Hard);
    // Soft turns flat further out.
    let most_drive = if shape == Shape::Soft { 6.0 } else { 2.0 };
    for period in 0..len {
        let [start, step, bend, amount] = [0; 4].map(|_| 2.0 * rng.f32() - 1.0);
        (latched.start[0][period], latched.step[0][period]) = (start, speed * step / n);
        // The other three inputs stay at zero, so this one is the curvature.
        latched.inputs.rows[0][period] = -4.0 * sag * bend;
        shaper.set_frame(period, [1.0 + most_drive * rng.f32(), 1.0, bias, knee]);
        let (at, clock) = (Spot { plane: 0, frame: period }, rng.usize(..factor.get()));
        latched.faults.extend((rng.u8(..50) == 0).then_some(LandedFault { at, clock, amount }));
    }
    (latched, shaper)
}

/// A period's shares, from its every clock in double precision.
fn exact_shares(latched: &Periods, shaper: &Shaper, period: usize) -> [f64; TAPS] {
    let [drive, _, bias, knee] = shaper.frame(period).map(f64::from);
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
    let [start, step, curvature] = [&latched.start[0], &latched.step[0], &latched.inputs.rows[0]]
        .map(|row| f64::from(row[period]));
    let (count, mut shares) = (latched.interpolator.factor.get(), [0.0; TAPS]);
    let bend = curvature / -4.0 / (count * count) as f64;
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

/// The shares by way of the shortcut, and those from every clock.
fn both_ways(
    rng: &mut Rng,
    leftovers: &mut Leftovers,
    (latched, frames, shaper): Chunk,
) -> [Shares; 2] {
    let factor = latched.interpolator.factor;
    let shortcut = Shortcut::new(shaper.shape, factor).unwrap();
    let mut weights = Weights::default();
    weights.set(factor, decimator_weights);
    let [mut short, mut long]: [Shares; 2] = Default::default();
    let set = rng.choice(InstructionSet::available()).unwrap();
    dispatch!(set.level, simd => {
        let weights = &weights;
        leftovers.fill(simd, latched, frames, shaper, &shortcut, Decimated { weights, shares: &mut short });
        fill(simd, latched, frames, shaper, Decimated::<_, true> { weights, shares: &mut long });
    });
    [short, long]
}

#[test]
fn leftovers_land_in_their_own_place_however_many_there_are() {
    let (rng, mut leftovers) = (&mut Rng::with_seed(2), Leftovers::default());
    for case in 0..1500 {
        let shape = [Shape::Hard, Shape::Soft, Shape::Fold][case % 3];
        let (factor, frames) = (Factor::new(rng.usize(8..=64)).unwrap(), rng.usize(1..=CHUNK));
        let (mut latched, shaper) = random_block(rng, shape, factor, frames);
        (latched.is_stored, latched.faults) = (false, Vec::new());
        latched.inputs.start::<MAX_RATIO>(true);
        // Each spike makes the periods around it too steep for a shortcut.
        let one_in = rng.choice([2, 10, 20, 100]).unwrap();
        for sample in latched.inputs.rows.iter_mut().flat_map(|row| row.iter_mut()) {
            *sample = (rng.f32() - 0.5) * if rng.u8(..one_in) == 0 { 4.0 } else { 0.01 };
        }
        let [short, long] = both_ways(rng, &mut leftovers, (&latched, frames, &shaper));
        for (short, long) in short.iter().zip(long.iter()) {
            let mut errors = short.iter().zip(&long[..frames]).map(|(a, b)| (a - b).abs());
            assert!(errors.all(|error| error < TAPS as f32 * 6e-7), "case {case}");
        }
    }
}

#[test]
fn each_shortcut_gives_the_sum_over_every_clock() {
    let rng = &mut Rng::with_seed(1);
    let (mut leftovers, mut worst) = (Leftovers::default(), [0f64; 4]);
    for case in 0..32_000 {
        let shape = [Shape::Hard, Shape::Soft, Shape::Fold][case % 3];
        let (factor, len) = (Factor::new(rng.usize(8..=64)).unwrap(), rng.usize(1..=CHUNK));
        let (latched, shaper) = random_block(rng, shape, factor, len);
        let ways = both_ways(rng, &mut leftovers, (&latched, len, &shaper));
        for period in 0..len {
            let [short, long]: [[f32; TAPS]; 2] =
                ways.each_ref().map(|shares| std::array::from_fn(|tap| shares[tap][period]));
            if short == long {
                continue;
            }
            assert!(latched.faults.iter().all(|fault| fault.at.frame != period));
            for (share, exact) in short.iter().zip(exact_shares(&latched, &shaper, period)) {
                let worst = &mut worst[shape as usize];
                *worst = worst.max((f64::from(*share) - exact).abs());
            }
        }
    }
    println!("{worst:?}");
    assert!(worst[1..].iter().all(|error| (1e-9..6e-7).contains(error)), "{worst:?}");
}
