//! Raw below the host rate.

use std::f64::consts::PI;

use figure_four_params::Control;
use figure_four_tests::{Event, Format, Setup};

use crate::kit::*;

#[test]
fn lines_follow_eq6_times_the_hold_at_any_host_rate_and_nothing_else_sounds() {
    let cases = [
        (48_000, 8000, 1, 1000),
        (44_100, 8000, 4, 1000),
        (96_000, 8000, 1, 1000),
        (48_000, 1013, 3, 310),
        (44_100, 32_000, 4, 15_000),
        (48_000, 8000, 2, 5100),
    ];
    for (format, (rate, f0, n, hz)) in in_both_formats(cases) {
        let setup = Setup { rate_hz: rate as f64, ..MONO };
        let mut plugin =
            open_with(format, setup, &format!("{LINEAR}, Mode = Raw, Clock = {f0}, N = {n}"));
        let output = play(&mut plugin, &sine(hz as f64 / rate as f64, 0.5, rate + 2000));
        for (line, amplitude) in spectrum(&output[2000..]).iter().enumerate().take(19_000).skip(1) {
            let (level, case) = (db(amplitude / 0.5), (format, rate, f0, n, line));
            // Eq. 6 at N·f0, times the sinc of a hold of 1/(N·f0).
            let (angle, n) = (PI * line as f64 / f0 as f64, n as f64);
            let expected = db(((angle.sin() / (n * (angle / n).sin())).powi(2)
                * (angle / n).sin()
                / (angle / n))
                .abs());
            if (line + hz) % f0 != 0 && line % f0 != hz % f0 {
                assert_below(level, -80.0, case);
            } else if expected > -60.0 {
                assert_below((level - expected).abs(), 0.3, case);
            }
        }
    }
}

#[test]
fn clock_is_host_from_the_host_rate_up_and_outside_raw() {
    let (input, setup) = (noise(1, 0.5, 4000), Setup { rate_hz: 44_100.0, ..MONO });
    for (format, (mode, clock)) in
        in_both_formats([("Raw", 44_100), ("Raw", 48_000), ("Clean", 500), ("Ultra", 500)])
    {
        let [output, expected] = [clock.to_string(), "Host".into()].map(|clock| {
            play(
                &mut open_with(format, setup, &format!("{BUSY}, Mode = {mode}, Clock = {clock}")),
                &input,
            )
        });
        assert_same(&output, &expected, (format, mode, clock));
    }
}

#[test]
fn a_sweep_of_the_clock_into_host_and_back_makes_no_click() {
    let input = tone(50.0, 0.5, 2 * RATE);
    let position = |frame: usize| 1.0 - 0.6 * (frame as f32 / 24_000.0 % 2.0 - 1.0).abs();
    for (format, gap) in in_both_formats([1, 64, 2000]) {
        let sweep = |frame| Event::moved(frame, Control::Clock, position(frame));
        let events: Vec<_> = (0..input.len()).step_by(gap).map(sweep).collect();
        let output =
            automate(&mut open(format, &format!("{LINEAR}, Mode = Raw, N = 64")), &input, &events);
        // At the slowest clock, 1245 Hz, the line's own corners are −63 dB.
        assert_below(roughness_db(&output[300..]), -60.0, (format, gap));
    }
}

#[test]
fn at_100_hz_fig4_holds_a_fault_and_ramps_it_away_in_10_ms() {
    for format in Format::ALL {
        let mut plugin = open(
            format,
            &format!("{SPIKES}, Circuit = 4, N = 64, Mode = Raw, Clock = 100, Error = 50"),
        );
        let output = automate(&mut plugin, &silence(3000), &at(600, "Inject = On"));
        let heard = |frame: usize| output[frame + LATENCY_FRAMES];
        // Periods start on multiples of 480 frames, and a stair is 1/64 of the fault.
        for frame in 630..1440 {
            let expected = 0.5 * ((1440 - frame) as f32 / 480.0).min(1.0);
            assert!(
                (heard(frame) - expected).abs() < 0.6 / 64.0,
                "{format:?}, frame {frame}: {}",
                heard(frame)
            );
        }
        assert!(heard(570).abs() < 0.01);
        assert_silent(&output[1440 + 2 * LATENCY_FRAMES..], format);
    }
}
