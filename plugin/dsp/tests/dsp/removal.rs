//! What the curve and the ceiling take away, played alone.

use assert_no_alloc::assert_no_alloc;
use fastrand::Rng;
use figure_four_dsp::*;

use crate::support::*;

struct Solo {
    engine: Engine,
    removal: Removal,
}

impl Solo {
    /// It has played the effect for a while, and then the difference.
    fn new(settings: Settings, input: &[f32]) -> Self {
        let mut solo = Self { engine: engine(settings), removal: Removal::new(RATE, 1).unwrap() };
        solo.play(false, input);
        solo.play(true, input);
        solo
    }

    fn set(&mut self, settings: Settings) {
        self.engine.set(settings);
        self.removal.twin().unwrap().set(settings);
    }

    fn play(&mut self, is_on: bool, input: &[f32]) -> Vec<f32> {
        let (mut output, mut at) = (input.to_vec(), 0);
        assert_no_alloc(|| {
            while at < input.len() {
                self.removal.switch(is_on, &self.engine);
                let piece = at..input.len().min(at + self.removal.longest_piece().min(100));
                let audio = &mut [&mut output[..]];
                at = piece.end;
                self.removal.take_input(audio, piece.clone());
                self.engine.process_range(audio, piece.clone());
                self.removal.replace_output(audio, piece, &self.engine);
            }
        });
        output
    }
}

#[test]
fn it_is_silent_while_hard_and_the_ceiling_take_nothing_whatever_else_is_set_or_changed() {
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let unclipped = |rng: &mut Rng| Settings {
            shape: Shape::Hard,
            error: 0.0,
            word_length: WordLength::FULL,
            bias: 0.0,
            knee: 0.0,
            ceiling_db: rng.bool().then_some(0.0),
            output_db: 30.0 * rng.f32() - 24.0,
            ..random_settings(rng)
        };
        let input = noise(rng, 0.002, 9600);
        let mut solo = Solo::new(unclipped(rng), &input);
        for _ in 0..3 {
            let removed = db(peak(&solo.play(true, &input)) / 0.002);
            assert!(removed < -60.0, "seed {seed}: {removed:.0} dB against the input");
            solo.set(unclipped(rng));
        }
    }
}

#[test]
fn it_and_the_effect_add_up_to_the_unclipped_signal_and_off_changes_no_bit() {
    let input = sine(200.0, 0.5, 9600, RATE);
    let plain =
        Settings { unity_gain: true, drive_db: 12.0, ..linear(Circuit::Fig4, Mode::Clean, 4) };
    for settings in
        [Settings { shape: Shape::Hard, ..plain }, Settings { ceiling_db: Some(-12.0), ..plain }]
    {
        let steady = |settings| {
            let mut engine = engine(settings);
            (0..5).map(|_| play(&mut engine, &input)).last().unwrap()
        };
        let (effect, mut solo) = (steady(settings), Solo::new(settings, &input));
        let removed = solo.play(true, &input);
        assert!((peak(&removed) - 0.25).abs() < 0.01);
        let sum: Vec<f32> = removed.iter().zip(&effect).map(|(a, b)| a + b).collect();
        assert!(distance(&sum, &steady(plain)) < 1e-4);
        solo.play(false, &input);
        assert!(solo.play(false, &input) == effect && solo.removal.twin().is_none());
    }
}

#[test]
fn it_is_about_as_loud_as_the_input_at_most_however_far_drive_and_output_jump() {
    let rng = &mut Rng::with_seed(1);
    let input = sine(200.0, 0.5, 4800, RATE);
    let random = |rng: &mut Rng| Settings {
        shape: pick(rng, &[Shape::Soft, Shape::Hard]),
        drive_db: 36.0 * rng.f32(),
        output_db: 36.0 * rng.f32() - 24.0,
        auto_gain: rng.bool(),
        ceiling_db: rng.bool().then_some(-20.0),
        ..Settings::default()
    };
    let mut solo = Solo::new(random(rng), &input);
    for _ in 0..100 {
        let settings = random(rng);
        solo.set(settings);
        let over = db(peak(&solo.play(true, &input)) / 0.5);
        assert!(over < 3.0, "{over:.1} dB on the way to {settings:?}");
    }
}
