//! The ceiling with a time of Release.

use figure_four_dsp::*;

use crate::support::*;

fn limiter(release_ms: Option<f32>, true_peak: bool) -> Settings {
    let mut settings = linear(Circuit::Fig4, Mode::Clean, 4);
    (settings.ceiling_db, settings.release_ms, settings.true_peak) =
        (Some(-6.0), release_ms, true_peak);
    settings
}

/// All but one frequency in the last half second, against that frequency.
fn impurity_db(samples: &[f32], hz: usize) -> f64 {
    let bins = spectrum(&samples[samples.len() - 24_000..]);
    let others = bins.iter().enumerate().filter(|&(bin, _)| bin != hz / 2);
    db(others.map(|(_, bin)| bin.norm_sqr()).sum::<f64>().sqrt() / bins[hz / 2].norm())
}

#[test]
fn a_bass_tone_over_the_ceiling_stays_pure_and_as_loud_as_it_may_be() {
    for (hz, true_peak) in [22, 30, 40, 60].into_iter().flat_map(|hz| [(hz, false), (hz, true)]) {
        let input = sine(hz as f64, 0.708, 48_000, RATE);
        let [fast, slow] =
            [None, Some(50.0)].map(|ms| play(&mut engine(limiter(ms, true_peak)), &input));
        let impurity = impurity_db(&slow, hz);
        assert!(impurity < -100.0, "{hz} Hz, {true_peak}: {impurity}");
        assert!((-6.15..=-6.0).contains(&db(peak(&slow[24_000..]))), "{hz} Hz");
        assert!(true_peak || impurity_db(&fast, hz) > -40.0, "{hz} Hz");
    }
}

#[test]
fn a_loud_lfe_leaves_the_other_channels_clean() {
    for true_peak in [false, true] {
        let mut engine = Engine::new(RATE, 6, limiter(Some(50.0), true_peak)).unwrap();
        let mut audio = [1000, 1000, 440, 30, 2000, 2000]
            .map(|hz| (hz, sine(hz as f64, if hz == 30 { 1.0 } else { 0.1 }, 48_000, RATE)));
        engine.process(&mut audio.each_mut().map(|(_, samples)| &mut samples[..]));
        for (hz, samples) in audio {
            assert!(impurity_db(&samples, hz) < -100.0, "{hz} Hz, {true_peak}");
        }
    }
}

#[test]
fn the_gain_holds_for_25_ms_and_then_recovers_with_its_time_constant_to_exactly_one() {
    for (ms, rate) in [(10.0, 44_100.0), (50.0, RATE), (1000.0, 192_000.0)] {
        let frames = |ms: f64| (ms * rate / 1000.0) as usize;
        let mut settings = limiter(Some(ms as f32), false);
        // The dry signal has no ringing to blur the end of the burst.
        settings.mix = 0.0;
        let mut engine = Engine::new(rate, 1, settings).unwrap();
        play(&mut engine, &[1.0; 1000]);
        let output = &play(&mut engine, &vec![0.125; frames(30.0 + 11.0 * ms)])[LATENCY_FRAMES..];
        let reduction = |ms: f64| 1.0 - f64::from(output[frames(ms)]) / 0.125;
        assert_eq!(reduction(24.0), reduction(0.0));
        for constants in [1.0, 3.0] {
            let left = reduction(25.0 + constants * ms) / reduction(0.0);
            assert!((left.ln() + constants).abs() < 0.01, "{ms} ms: {left}");
        }
        assert_eq!(output[output.len() - 1], 0.125);
    }
}

#[test]
fn going_back_to_fast_or_to_no_ceiling_lets_go_smoothly_and_soon() {
    for (true_peak, ceiling_db) in [(false, Some(-6.0)), (true, Some(-6.0)), (false, None)] {
        let mut after = limiter(ceiling_db.map_or(Some(1000.0), |_| None), true_peak);
        after.ceiling_db = ceiling_db;
        let (mut engine, mut fresh) = (engine(limiter(Some(1000.0), true_peak)), engine(after));
        let [output, expected] = [&mut engine, &mut fresh].map(|engine| {
            play(engine, &[[1.0; 2000], [0.25; 2000]].concat());
            engine.set(after);
            play(engine, &[0.25; 9600])
        });
        assert!(output[0] < 0.13 && distance(&output, &output[1..]) < 0.001);
        assert_eq!(output[7200..], expected[7200..]);
    }
}

#[test]
fn a_new_latency_keeps_the_gain_that_release_holds() {
    let mut engine = engine(limiter(Some(1000.0), false));
    play(&mut engine, &[[1.0; 2000], [0.25; 2000]].concat());
    engine.set(limiter(Some(1000.0), true));
    let output = play(&mut engine, &[0.25; 4800]);
    assert!(peak(&output) < 0.14, "{}", peak(&output));
}
