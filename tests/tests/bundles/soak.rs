//! A day of audio, which takes minutes. Each check also runs for half a minute of audio by default.

use figure_four_tests::{Format, Plugin, Setup, Transport};

use crate::kit::*;

const DAY_SECONDS: usize = 24 * 60 * 60;
const OFFLINE: Setup = Setup { max_block: 8192, ..MONO };

/// Plays one second again and again, and returns how far the last output is from the second.
fn drift_db(plugin: &mut Plugin, seconds: usize) -> f64 {
    let input = noise(1, 0.9, RATE);
    let mut outputs = (0..seconds).map(|_| play(plugin, &input));
    let early = outputs.nth(1).unwrap();
    peak_db(&minus(&outputs.last().unwrap(), &early))
}

fn fig2_does_not_drift(seconds: usize) {
    let mut plugin = open_with(Format::Vst3, OFFLINE, &format!("{LINEAR}, Circuit = 2, N = 7"));
    let drift = drift_db(&mut plugin, seconds);
    let offset = peak_db(&play(&mut plugin, &silence(1000))[500..]);
    println!("Fig. 2 after {seconds} s: drift {drift:.1} dBFS, offset {offset:.1} dBFS");
    assert_below(drift.max(offset), -120.0, "Fig. 2");
}

fn the_clock_keeps_its_phase(seconds: usize) {
    let mut plugin = open_with(
        Format::Vst3,
        OFFLINE,
        &format!("{LINEAR}, Circuit = 2, N = 3, Mode = Raw, Clock = 997"),
    );
    let drift = drift_db(&mut plugin, seconds);
    println!("Clock after {seconds} s: drift {drift:.1} dBFS");
    // On noise, a sampling instant that is off by 1/1000 of a frame shows at this level.
    assert_below(drift, -55.0, "Clock");
}

/// `frame_of` gives each fault's frame from its number.
fn faults_keep_time(
    seconds: usize,
    settings: &str,
    transport: Option<Transport>,
    frame_of: impl Fn(usize) -> usize,
) {
    let mut plugin = open_with(Format::Clap, OFFLINE, &format!("{SPIKES}, {settings}"));
    plugin.audio.set_transport(transport);
    let (input, mut count) = (silence(RATE), 0);
    for first in (0..seconds).map(|second| second * RATE) {
        let (output, before) = (play(&mut plugin, &input), count);
        while let Some(&spike) = output.get(frame_of(count) + LATENCY_FRAMES - first) {
            assert!(spike > 0.15, "{settings}: fault {count} is not on its frame");
            count += 1;
        }
        if first % (600 * RATE) == 0 {
            assert_eq!(output.iter().filter(|&&sample| sample > 0.15).count(), count - before);
        }
    }
    println!(
        "{settings}, playing: {}: {count} faults on their frames in {seconds} s",
        transport.is_some_and(|now| now.playing)
    );
}

fn the_beat_keeps_time(seconds: usize) {
    for playing in [true, false] {
        let transport = Transport { playing, ..Transport::playing(133.0, 0.0) };
        faults_keep_time(seconds, "Error Sync = 1/16 triplet", Some(transport), |count| {
            (count * 10 * RATE).div_ceil(133)
        });
    }
}

fn the_rate_keeps_time(seconds: usize) {
    faults_keep_time(seconds, "Error Rate = 997", None, |count| (count + 1) * RATE / 997);
}

#[test]
fn half_a_minute_loses_no_precision() {
    for check in
        [fig2_does_not_drift, the_clock_keeps_its_phase, the_beat_keeps_time, the_rate_keeps_time]
    {
        check(30);
    }
}

mod on_demand {
    use super::*;

    #[test]
    #[ignore = "takes minutes"]
    fn fig2_does_not_drift_in_a_day() {
        fig2_does_not_drift(DAY_SECONDS);
    }

    #[test]
    #[ignore = "takes minutes"]
    fn the_clock_keeps_its_phase_for_a_day() {
        the_clock_keeps_its_phase(DAY_SECONDS);
    }

    #[test]
    #[ignore = "takes minutes"]
    fn the_beat_keeps_time_for_a_day() {
        the_beat_keeps_time(DAY_SECONDS);
    }

    #[test]
    #[ignore = "takes minutes"]
    fn the_rate_keeps_time_for_a_day() {
        the_rate_keeps_time(DAY_SECONDS);
    }
}
