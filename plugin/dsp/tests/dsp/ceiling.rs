//! The ceiling, between samples too.

use ebur128::EbuR128;
use fastrand::Rng;
use figure_four_dsp::*;
use realfft::RealFftPlanner;

use crate::support::*;

pub fn clipper(drive_db: f32, ceiling_db: Option<f32>, true_peak: bool) -> Settings {
    let mut settings = Settings {
        shape: Shape::Hard,
        drive_db,
        auto_gain: false,
        output_db: -1.0,
        ..Settings::default()
    };
    (settings.ceiling_db, settings.true_peak) = (ceiling_db, true_peak);
    settings
}

/// Decaying kicks, each with a burst of noise, and silence at both ends.
fn drums(rng: &mut Rng, rate: f64) -> Vec<f32> {
    let mut audio = vec![0.0; 2000];
    for _ in 0..8 {
        let hit = sine(40.0 + 200.0 * rng.f64(), 0.7, rate as usize / 12, rate);
        audio.extend(hit.iter().enumerate().map(|(at, kick)| {
            let seconds = at as f32 / rate as f32;
            kick * (-30.0 * seconds).exp() + (rng.f32() - 0.5) * 0.5 * (-80.0 * seconds).exp()
        }));
    }
    audio.resize(audio.len() + 2000, 0.0);
    audio
}

/// By an ideal interpolator, at 16 points a frame.
fn true_peak(samples: &[f32]) -> f64 {
    let mut bins = spectrum(samples);
    bins.resize(8 * samples.len() + 1, Default::default());
    let fft = RealFftPlanner::new().plan_fft_inverse(16 * samples.len());
    let mut points = fft.make_output_vec();
    fft.process(&mut bins, &mut points).unwrap();
    points.iter().fold(0.0, |peak, x| x.abs().max(peak)) / samples.len() as f64
}

/// By the four phases that ITU-R BS.1770 prints in Annex 2.
fn annex_2_peak(samples: &[f32]) -> f64 {
    let phases = [
        [14, 90, -161, 272, -487, 1125, 7964, -838, 390, -218, 122, -68],
        [-239, 240, -424, 730, -1364, 3810, 6388, -1641, 832, -477, 271, -155],
    ];
    let mut peak = 0f64;
    for (window, taps) in samples.windows(12).flat_map(|window| phases.map(|taps| (window, taps))) {
        for mirror in [0, 11] {
            let term = |k: usize| f64::from(window[k]) * f64::from(taps[k.abs_diff(mirror)]);
            peak = peak.max((0..12).map(term).sum::<f64>().abs() / 8192.0);
        }
    }
    peak
}

fn by_libebur128(samples: &[f32], rate: f64) -> f64 {
    let mut meter = EbuR128::new(1, rate as u32, ebur128::Mode::TRUE_PEAK).unwrap();
    meter.add_frames_f32(samples).unwrap();
    meter.true_peak(0).unwrap()
}

#[test]
fn no_sample_passes_it_whatever_else_is_set_or_changed() {
    for seed in 0..120 {
        let rng = &mut Rng::with_seed(seed);
        let (ceiling_db, rate) = (-24.0 * rng.f32(), pick(rng, &[8000.0, RATE, 192_000.0]));
        let next = |rng: &mut Rng| {
            let mut settings = random_settings(rng);
            (settings.ceiling_db, settings.bypass) = (Some(ceiling_db), false);
            settings.output_db += 12.0;
            settings
        };
        let mut engine = Engine::new(rate, 1, next(rng)).unwrap();
        for _ in 0..12 {
            let (level, frames) = (pick(rng, &[0.1, 1.0, 1000.0]), rng.usize(1..2000));
            let output = play(&mut engine, &noise(rng, level, frames));
            assert!(db(peak(&output)) <= f64::from(ceiling_db), "seed {seed}");
            pick(rng, &[Engine::set, Engine::load])(&mut engine, next(rng));
        }
    }
}

#[test]
fn true_peak_holds_it_between_samples_for_under_a_decibel_of_loudness() {
    let rng = &mut Rng::with_seed(1);
    for rate in [22_050.0, 44_100.0, 48_000.0, 96_000.0] {
        for drive_db in [4.0, 13.0, 20.0] {
            let input = drums(rng, rate);
            let [(free, free_lufs, _), (held, held_lufs, held_by_meter)] =
                [None, Some(-1.0)].map(|ceiling_db| {
                    let mut settings = clipper(drive_db, ceiling_db, true);
                    settings.dc_guard = false;
                    let output = play(&mut Engine::new(rate, 1, settings).unwrap(), &input);
                    let mode = ebur128::Mode::I | ebur128::Mode::TRUE_PEAK;
                    let mut meter = EbuR128::new(1, rate as u32, mode).unwrap();
                    meter.add_frames_f32(&output).unwrap();
                    let (lufs, by_meter) = (meter.loudness_global(), meter.true_peak(0));
                    (true_peak(&output), lufs.unwrap(), by_meter.unwrap())
                });
            let case = format!("{rate} Hz, {drive_db} dB");
            assert!(db(free) > -0.5, "{case}");
            assert!(db(held) <= -1.0, "{case}: {}", db(held));
            assert!(db(held_by_meter) <= -1.0, "{case}: {}", db(held_by_meter));
            // The limit is a decibel at the drive of a clipper, and these hits are half noise.
            if drive_db < 15.0 {
                assert!(free_lufs - held_lufs < 1.0, "{case}: {}", free_lufs - held_lufs);
            }
        }
    }
}

#[test]
fn noise_and_harmonics_at_half_the_rate_stay_just_under_the_ceiling_on_every_meter() {
    let mut inputs = vec![noise(&mut Rng::with_seed(2), 1.0, 30_000)];
    inputs.extend(
        [6.0, 10.0, 14.0, 6.01, 4.0, 2.5].map(|share| sine(RATE / share, 0.9, 30_000, RATE)),
    );
    for (index, mut input) in inputs.into_iter().enumerate() {
        input.resize(32_768, 0.0);
        for drive_db in [4.0, 13.0, 20.0] {
            let output = play(&mut engine(clipper(drive_db, Some(-1.0), true)), &input);
            let peaks = [true_peak(&output), annex_2_peak(&output), by_libebur128(&output, RATE)];
            let most = db(peaks.into_iter().fold(0.0, f64::max));
            assert!(
                (-1.2..=-1.0).contains(&most),
                "input {index}, {drive_db} dB: {:?}",
                peaks.map(db)
            );
        }
    }
}

#[test]
fn a_steady_high_tone_does_not_waver() {
    // Each has a harmonic just under half the rate, or slips slowly along the meters' points.
    for hz in [7999.0, 7990.0, 7900.0, 4798.0, 3427.0, 12_010.0] {
        let mut engine = engine(clipper(12.0, Some(-1.0), true));
        engine.watch(true);
        let input = sine(hz, 1.0, 48_000, RATE);
        let gains_db = input.chunks(240).map(|block| {
            play(&mut engine, block);
            db(engine.take_levels().ceiling_gain.into())
        });
        let gains_db: Vec<_> = gains_db.skip(60).collect();
        let [least, most] =
            [f64::min, f64::max].map(|pick| gains_db.iter().copied().reduce(pick).unwrap());
        assert!(most - least < 0.05, "{hz} Hz: from {least} to {most} dB");
    }
}

#[test]
fn a_signal_below_it_keeps_every_bit_also_soon_after_a_peak() {
    let mut input = noise(&mut Rng::with_seed(3), 0.1, 12_000);
    input[100..200].fill(1.0);
    let plain = play(&mut engine(clipper(0.0, None, false)), &input);
    let output = play(&mut engine(clipper(0.0, Some(-6.0), false)), &input);
    assert!(peak(&output) < 0.6 * peak(&plain));
    assert!(output[4000..] == plain[4000..]);
}

#[test]
fn true_peak_only_delays_with_no_ceiling_and_is_flat_to_20_khz_under_one() {
    let input = noise(&mut Rng::with_seed(3), 0.1, 2000);
    let plain = play(&mut engine(clipper(0.0, None, false)), &input);
    let mut engine = engine(clipper(0.0, None, true));
    assert_eq!(engine.latency_frames(), LATENCY_FRAMES + 83);
    assert!(play(&mut engine, &input)[83..] == plain[..2000 - 83]);

    for hz in [100, 5000, 15_000, 19_000, 19_500, 20_000] {
        let [off, on] = [None, Some(0.0)]
            .map(|ceiling_db| lines(clipper(0.0, ceiling_db, true), hz, 0.1, 44_100.0)[hz / 10]);
        assert!(db(on / off).abs() < 0.012, "{hz} Hz");
    }
}

#[test]
fn all_channels_share_one_gain_which_the_levels_report() {
    for true_peak in [false, true] {
        let mut engine = Engine::new(RATE, 2, clipper(0.0, Some(-13.0), true_peak)).unwrap();
        engine.watch(true);
        let [mut loud, mut quiet] = [0.9, 0.09].map(|level| sine(1000.0, level, 9600, RATE));
        engine.process(&mut [&mut quiet, &mut loud]);
        let tenfold: Vec<f32> = quiet.iter().map(|sample| 10.0 * sample).collect();
        assert!(distance(&tenfold[4800..], &loud[4800..]) < 1e-5);

        let levels = engine.take_levels();
        assert!((db(levels.ceiling_gain.into()) - (-12.0 - db(0.9))).abs() < 0.2);
        assert!((levels.shaper_peak - 0.9).abs() < 0.02);
        assert_eq!(engine.take_levels(), Levels::default());
    }
}

#[test]
fn it_adds_little_aliasing() {
    for (true_peak, limit) in [(false, -75.0), (true, -85.0)] {
        for hz in [1010, 4990, 10_010] {
            let mut settings = clipper(12.0, Some(-1.0), true_peak);
            (settings.mode, settings.factor) = (Mode::Ultra, factor(16));
            let aliasing = aliasing_db(settings, hz);
            assert!(aliasing < limit, "{true_peak}, {hz} Hz: {aliasing}");
        }
    }
}

#[test]
fn a_loud_sound_that_it_tames_does_not_burst_out_as_both_go_or_come() {
    let mut loud = clipper(24.0, Some(-20.0), false);
    loud.output_db = 12.0;
    let input = sine(500.0, 0.1, 9600, RATE);
    for mode in [Mode::Clean, Mode::Ultra] {
        let mut quiet = clipper(0.0, None, false);
        quiet.mode = mode;
        for change in [Engine::set, Engine::load] {
            let mut engine = engine(loud);
            for settings in [loud, quiet, loud] {
                change(&mut engine, settings);
                let level = db(peak(&play(&mut engine, &input)));
                assert!(level < -20.0 + 3.0, "{mode:?}: {level}");
            }
        }
    }
}

#[test]
fn bypass_is_the_delayed_input_whatever_the_ceiling() {
    let input = noise(&mut Rng::with_seed(4), 1.0, 2000);
    for true_peak in [false, true] {
        let mut settings = clipper(12.0, Some(-24.0), true_peak);
        settings.bypass = true;
        let latency = settings.latency_frames(RATE);
        assert!(play(&mut engine(settings), &input)[latency..] == input[..2000 - latency]);
    }
}
