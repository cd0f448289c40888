//! Listen solos a difference.

use crate::kit::*;

#[test]
fn error_is_silent_when_there_is_no_fault_and_no_rounding() {
    let input = noise(1, 0.9, 4000);
    for (format, front_end) in in_both_formats(FRONT_ENDS) {
        for circuit in 2..=5 {
            let mut plugin = open(
                format,
                &format!("Listen = Error, {front_end}, Circuit = {circuit}, Drive = 20, Mix = 60"),
            );
            assert_silent(&play(&mut plugin, &input), (format, front_end, circuit));
        }
    }
}

#[test]
fn error_is_the_output_minus_that_of_a_faultless_circuit_at_full() {
    let input = noise(1, 0.5, 6000);
    for (format, front_end) in in_both_formats(FRONT_ENDS) {
        for damage in ["", "Circuit = 4", "Circuit = 3, Error = 0, Word Length = 8"] {
            let render = |more: &str| {
                play(
                    &mut open(format, &format!("{BUSY}, {front_end}, {damage}, {more}")),
                    &input,
                )
            };
            let expected = minus(&render(""), &render("Error = 0, Word Length = Full"));
            assert!(peak_db(&expected) > -60.0);
            assert_below(
                peak_db(&minus(&render("Listen = Error"), &expected)),
                -110.0,
                (format, front_end, damage),
            );
        }
    }
}

#[test]
fn delta_is_the_output_minus_the_delayed_input() {
    let input = noise(1, 0.5, 6000);
    for (format, front_end) in in_both_formats(FRONT_ENDS) {
        let mut plugin = open(format, &format!("{BUSY}, {front_end}"));
        let expected = minus(
            &play(&mut plugin, &input),
            &delayed(&input, plugin.instance.latency()),
        );
        set(&mut plugin, "Listen = Delta");
        plugin.audio.reset().unwrap();
        assert_below(
            peak_db(&minus(&play(&mut plugin, &input), &expected)),
            -120.0,
            (format, front_end),
        );
    }
}
