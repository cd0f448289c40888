//! Listen puts a difference in the place of the wet signal.

use crate::kit::*;

#[test]
fn error_is_silent_when_there_is_no_fault_and_no_rounding() {
    let input = noise(1, 0.9, 4000);
    for (format, front_end) in in_both_formats(FRONT_ENDS) {
        for circuit in 2..=5 {
            let mut plugin = open(
                format,
                &format!("Listen = Error, {front_end}, Circuit = {circuit}, Drive = 20"),
            );
            assert_silent(&play(&mut plugin, &input), (format, front_end, circuit));
        }
    }
}

#[test]
fn error_is_the_output_minus_that_of_a_faultless_circuit_at_full() {
    let input = noise(1, 0.5, 6000);
    for (format, front_end) in in_both_formats(FRONT_ENDS) {
        // A finite word is compared with straight lines, which Full draws for Hard but not for Soft.
        let rounding = "Circuit = 3, Error = 0, Word Length = 8, Shape = Hard";
        for damage in ["", "Circuit = 4", rounding] {
            let render = |more: &str| {
                play(
                    &mut open(format, &format!("{BUSY}, Mix = 100, {front_end}, {damage}, {more}")),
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
fn delta_is_the_wet_signal_minus_the_dry_one_that_mix_uses() {
    let input = noise(1, 0.5, 6000);
    for (format, front_end) in in_both_formats(FRONT_ENDS) {
        let settings = format!("{BUSY}, DC Guard = Off, {front_end}");
        let render = |more: &str| play(&mut open(format, &format!("{settings}, {more}")), &input);
        let (wet, delta) = (render("Mix = 100"), render("Mix = 100, Listen = Delta"));
        let dry = match front_end.contains("Clock") {
            // At a low Clock the dry signal is lined up with the circuit, and shows only in a mix.
            true => {
                let half = render("Mix = 50");
                minus(&half, &minus(&wet, &half))
            }
            false => delayed(&input, LATENCY_FRAMES),
        };
        let error = minus(&delta, &minus(&wet, &dry));
        assert_below(peak_db(&error), -120.0, (format, front_end));
    }
}

#[test]
fn mix_blends_a_difference_with_the_dry_signal() {
    let input = noise(1, 0.5, 6000);
    for (format, listen) in in_both_formats(["Error", "Delta"]) {
        let [dry, half, wet] = [0, 50, 100].map(|mix| {
            let settings = format!("{BUSY}, Listen = {listen}, Mix = {mix}");
            play(&mut open(format, &settings), &input)
        });
        let error = minus(&minus(&half, &dry), &minus(&wet, &half));
        assert_below(peak_db(&error), -120.0, (format, listen));
    }
}
