//! The kernels against the register models, on every instruction set that runs here.

use fastrand::Rng;
use figure_four_dsp::model::Model;
use figure_four_dsp::*;

use crate::support::*;

const DIVIDERS: [Divider; 2] = [Divider::Truncate, Divider::Exact];

/// Noise, with stretches that are quiet, constant, past full scale or from rail to rail.
fn awkward_signal(rng: &mut Rng, len: usize) -> Vec<f32> {
    let mut signal = Vec::new();
    while signal.len() < len {
        let (frames, level) = (rng.usize(1..40), pick(rng, &[1.0, 1.0, 1e-4, 1.5]));
        match rng.u8(..6) {
            0 => signal.extend(vec![noise(rng, level, 1)[0]; frames]),
            1 => signal.extend((0..frames).map(|_| pick(rng, &[-1.0, 1.0]))),
            _ => signal.extend(noise(rng, level, frames)),
        }
    }
    signal.truncate(len);
    signal
}

/// Runs a kernel in random blocks.
fn run(rng: &mut Rng, mut kernel: Kernel, n: usize, inputs: &[f32], faults: &[Fault]) -> Vec<f32> {
    let mut outputs = vec![0.0; inputs.len() * n];
    let (mut at, longest) = (0, pick(rng, &[3, 70, 2000]));
    while at < inputs.len() {
        let end = inputs.len().min(at + rng.usize(..longest));
        let in_block = faults.iter().filter(|fault| (at..end).contains(&fault.period));
        let faults: Vec<Fault> =
            in_block.map(|&fault| Fault { period: fault.period - at, ..fault }).collect();
        kernel.process(&inputs[at..end], &faults, &mut outputs[at * n..end * n]);
        at = end;
    }
    outputs
}

/// Calls `check` with the kernel's and the model's outputs for one random case.
fn compare(
    seed: u64,
    circuit: Circuit,
    n: Factor,
    (word, divider): (WordLength, Divider),
    check: impl Fn(f64, f64) -> bool,
) {
    let rng = &mut Rng::with_seed(seed);
    let inputs = awkward_signal(rng, 600);
    let one_in = pick(rng, &[1, 3, 50, 1000]);
    // At Full the faults stay too small to be shortened, which the models know nothing of.
    let size = if word == WordLength::FULL { 0.02 } else { 2.0 };
    let interpolator = Interpolator { circuit, factor: n, word, divider };
    let mut model = Model::from(interpolator);
    let (mut faults, mut expected) = (Vec::new(), Vec::new());
    for (period, &input) in inputs.iter().enumerate() {
        let clock = (rng.usize(..one_in) == 0).then(|| rng.usize(..n.get()));
        let amount = size * (2.0 * rng.f64() - 1.0);
        faults.extend(clock.map(|clock| Fault { period, clock, damage: Damage::Add(amount) }));
        expected
            .extend((0..n.get()).map(|k| {
                model.tick(f64::from(input), if clock == Some(k) { amount } else { 0.0 })
            }));
    }
    for set in InstructionSet::available() {
        let outputs =
            run(rng, Kernel::from(interpolator).with_instructions(set), n.get(), &inputs, &faults);
        for (k, (&output, &expected)) in outputs.iter().zip(&expected).enumerate() {
            assert!(
                check(f64::from(output), expected),
                "{set}, seed {seed}, {circuit:?}, {n:?}, {word:?}, {divider:?}, output {k}: {output} for {expected}"
            );
        }
    }
}

fn circuits_and_factors() -> impl Iterator<Item = (u64, (Circuit, Factor))> {
    (0..).zip(Circuit::ALL.into_iter().flat_map(|circuit| Factor::all().map(move |n| (circuit, n))))
}

#[test]
fn kernels_match_the_models_bit_for_bit_on_every_finite_word() {
    // Under emulation all pairs would take minutes, so there the widths take turns on each N.
    let turns = std::env::var_os("EMULATED").map_or(1, |_| 5);
    for (seed, (circuit, n)) in circuits_and_factors() {
        let widths = (8..=24).skip(seed as usize % turns).step_by(turns);
        for (width, divider) in widths.flat_map(|width| DIVIDERS.map(|divider| (width, divider))) {
            compare(
                100 * seed + u64::from(width),
                circuit,
                n,
                (bits(width), divider),
                |kernel, model| kernel == model,
            );
        }
    }
}

#[test]
fn kernels_match_the_models_to_rounding_at_full() {
    for (seed, (circuit, n)) in circuits_and_factors() {
        for round in 0..6 {
            compare(
                100 * seed + round,
                circuit,
                n,
                (WordLength::FULL, DIVIDERS[round as usize % 2]),
                |kernel, model| (kernel - model).abs() < 6e-7,
            );
        }
    }
}

#[test]
fn a_flip_inverts_just_the_bit_nearest_its_size() {
    let rng = &mut Rng::with_seed(7);
    for (_, (circuit, n)) in circuits_and_factors() {
        let (inputs, clock, bit) = (noise(rng, 0.45, 4), rng.usize(..n.get()), rng.i32(0..15));
        let size = 2f64.powi(bit - 15) * (0.76 + 0.73 * rng.f64());
        let fault = [Fault { period: 3, clock, damage: Damage::Flip(size) }];
        let divider = pick(rng, &DIVIDERS);
        let [clean, hit] = [&[][..], &fault].map(|faults| {
            run(
                rng,
                Kernel::from(Interpolator { circuit, factor: n, word: bits(16), divider }),
                n.get(),
                &inputs,
                faults,
            )[3 * n.get() + clock]
        });
        // Fig. 5's output is the adder, one step on from the register that was hit.
        if circuit == Circuit::Fig5 {
            assert_eq!(((hit - clean) * 32768.0).abs() as i32, 1 << bit);
        } else {
            assert_eq!(
                (clean * 32768.0) as i32 ^ (hit * 32768.0) as i32,
                1 << bit,
                "{circuit:?}, {n:?}"
            );
        }
    }
}

#[test]
fn the_upsampler_puts_output_n_i_on_input_i_in_any_blocks() {
    let rng = &mut Rng::with_seed(3);
    for (_, (circuit, n)) in circuits_and_factors() {
        let len = pick(rng, &[0, 1, 2, 300]);
        let inputs = noise(rng, 1.0, len);
        let mut upsampler = Upsampler::new(RATE, 1, linear(circuit, Mode::Raw, n.get())).unwrap();
        let mut outputs = [Vec::new()];
        for block in inputs.chunks(rng.usize(1..200)) {
            upsampler.process(&[block], &mut outputs);
        }
        upsampler.finish(&mut outputs);
        assert_eq!(outputs[0].len(), len * n.get());
        assert!(outputs[0].iter().step_by(n.get()).zip(&inputs).all(|(y, x)| (y - x).abs() < 3e-7));
    }
}

#[test]
fn a_capture_holds_what_the_register_model_does_with_the_same_fault() {
    let rng = &mut Rng::with_seed(9);
    for case in 0..300 {
        let settings = Settings { timing: Timing::Manual, error: 0.3, ..random_settings(rng) };
        let mut engine = engine(settings);
        engine.watch(true);
        play(&mut engine, &noise(rng, 0.5, 2000 + case));
        engine.inject(1.0);
        play(&mut engine, &noise(rng, 0.5, 4000));
        let capture = engine.take_capture().unwrap();
        assert!(capture.periods[2].fault.is_some(), "{settings:?}");

        let first = capture.periods[0];
        let mut model = Model::resting(capture.interpolator, first.last_input, first.offset);
        for (period, k) in capture
            .periods
            .iter()
            .flat_map(|period| (0..settings.factor.get()).map(move |k| (period, k)))
        {
            let fault = period.fault.filter(|fault| fault.0 == k).map_or(0.0, |fault| fault.1);
            assert!(
                (model.tick(period.input, fault) - period.output(k)).abs() < 1e-6,
                "{settings:?}"
            );
        }
    }
}
