//! Raw at a low clock.

use std::f64::consts::PI;

use figure_four_dsp::*;

use crate::support::*;

fn clocked(circuit: Circuit, hz: f64, n: usize) -> Settings {
    Settings { clock_hz: Some(hz), ..linear(circuit, Mode::Raw, n) }
}

#[test]
fn the_lines_follow_equation_6_times_the_hold_and_the_rest_is_90_db_down() {
    for rate in [44_100.0, 48_000.0, 96_000.0] {
        for (clock, n, hz) in [100, 3170, 8000, 31_990, 44_090]
            .into_iter()
            .flat_map(|c| [1, 2, 5, 16, 64].map(|n| (c, n)))
            .flat_map(|(c, n)| [30, 1010, 18_730].map(|hz| (c, n, hz)))
        {
            let f0 = clock as f64;
            let lines = lines(clocked(Circuit::Fig4, f0, n), hz, 1.0, rate);
            for (bin, &level) in lines.iter().enumerate().take(2000).skip(1) {
                let (f, case) = (10 * bin, (rate, clock, n, hz));
                let hold = PI * f as f64 / (n as f64 * f0);
                let is_line = (f + hz) % clock == 0 || f.abs_diff(hz) % clock == 0;
                let expected = if is_line {
                    eq6(f as f64, f0, factor(n)) * (hold.sin() / hold).abs()
                } else {
                    0.0
                };
                assert!(
                    (level - expected).abs() < 3.2e-5 + 1e-3 * expected,
                    "{case:?} at {f} Hz: {level} for {expected}"
                );
            }
        }
    }
}

#[test]
fn the_waveform_is_the_same_at_any_host_rate() {
    // 64 steps a period leave nothing near either Nyquist frequency to tell them apart.
    let [slow, fast] = [48_000.0, 96_000.0].map(|rate| {
        let mut engine = Engine::new(rate, 1, clocked(Circuit::Fig4, 1930.0, 64)).unwrap();
        play(&mut engine, &sine(300.0, 0.5, rate as usize / 5, rate))[LATENCY_FRAMES..].to_vec()
    });
    let fast: Vec<f32> = fast.into_iter().step_by(2).collect();
    assert!(distance(&slow[500..], &fast[500..]) < 5e-3);
}

#[test]
fn at_100_hz_fig4_holds_a_fault_and_then_ramps_it_away_in_10_ms() {
    let mut engine = engine(clocked(Circuit::Fig4, 100.0, 64));
    silence(&mut engine, 480 + 120);
    engine.inject(1.0);
    let output = &silence(&mut engine, 1200)[LATENCY_FRAMES..];
    for (frame, &sample) in output.iter().enumerate().skip(30) {
        let expected = 0.25 * ((843.75 - frame as f32) / 480.0).clamp(0.0, 1.0);
        assert!((sample - expected).abs() < 0.004, "frame {frame}");
    }
}

#[test]
fn a_period_takes_one_fault_at_most() {
    let mut engine = engine(Settings {
        error: 0.001,
        timing: Timing::Hz(2000.0),
        ..clocked(Circuit::Fig2, 100.0, 8)
    });
    silence(&mut engine, 48_000);
    assert_eq!(engine.fault_count(), 100);
    assert!((engine.offset() - 0.1).abs() < 1e-9);
}

#[test]
fn a_sweep_through_the_host_rate_does_not_click() {
    let input = sine(40.0, 0.5, 96_000, RATE);
    let mut engine = engine(clocked(Circuit::Fig4, 1000.0, 64));
    let mut output = Vec::new();
    for (index, block) in input.chunks(200).enumerate() {
        let octaves = 6.0 - (index as f64 / 40.0 - 6.0).abs();
        engine.set(clocked(Circuit::Fig4, 1000.0 * octaves.exp2(), 64));
        output.extend(play(&mut engine, block));
    }
    // The sine itself moves by up to 0.0026 a frame.
    assert!(distance(&output[500..], &output[501..]) < 0.004);
}
