use super::measure::{amplitude, db, last, peak};
use super::rig::{Rig, TONE_HZ};
use figure_four_params::Control::*;

fn level_db(rig: &Rig) -> f32 {
    db(amplitude(&rig.output[0], TONE_HZ) / rig.level)
}

#[test]
fn a_signal_pushed_off_the_curve_is_named_and_each_cure_brings_it_back() {
    let offset = [
        (Circuit, "2"),
        (Error, "80"),
        (ErrorRate, "Manual"),
        (ErrorPattern, "Positive"),
        (Inject, "On"),
    ];
    for (cause, settings, cure) in [
        ("Fig. 2's offset", &offset[..], "Clear the offset"),
        ("Fig. 2's offset", &offset[..], "Heal with Fig. 4"),
        ("Bias", &[(Bias, "-80"), (AutoGain, "Off"), (Output, "-12")], "Set Bias to 0"),
    ] {
        let mut rig = Rig::new(&[settings, &[(Drive, "12"), (Shape, "Hard")]].concat());
        rig.level = 0.2;
        rig.listen(0.6);
        assert!(level_db(&rig) < -20.0 && rig.shown("Warning").starts_with(cause));
        rig.click(cure);
        rig.listen(0.4);
        assert!(level_db(&rig).abs() < 0.5 && !rig.says("Warning"), "{cure}");
    }
}

#[test]
fn a_truncating_fig_2_warns_before_it_wraps_and_exact_ends_the_drift() {
    // This sinks by 0.14 of full scale a second.
    let mut rig = Rig::new(&[
        (Circuit, "2"),
        (WordLength, "22"),
        (Divider, "Truncate"),
        (Shape, "Off"),
        (DcGuard, "Off"),
    ]);
    rig.source = super::measure::drums(0.2);
    rig.listen(0.2);
    assert!(!rig.says("Warning"));
    while !rig.says("Warning") {
        rig.listen(0.5);
        assert!(rig.app().measurements.offset > -1.0, "no warning came");
    }
    assert!(rig.shown("Warning").contains("about to wrap"));
    rig.click("Divide exactly");
    rig.listen(1.0);
    assert_eq!([rig.text(Divider), rig.shown("Offset")], ["Exact", "0 %"]);
    assert!(!rig.says("Warning") && peak(&[last(&rig.output[0], 0.5).to_vec()]) < 0.21);
}

#[test]
fn nothing_is_said_of_a_drift_that_cannot_happen_or_be_heard() {
    for harmless in [(N, "1"), (Circuit, "4"), (Divider, "Exact"), (Mix, "0"), (Bypass, "On")] {
        let mut rig = Rig::new(&[(Circuit, "2"), (WordLength, "12"), (Divider, "Truncate")]);
        assert!(rig.shown("Warning").contains("about to wrap"));
        rig.automate(harmless.0, harmless.1);
        rig.settle();
        assert!(!rig.says("Warning"), "{harmless:?}");
    }
}

#[test]
fn a_test_tone_that_the_host_does_not_run_is_explained() {
    let mut rig = Rig::new(&[]);
    rig.node("Test tone").click();
    rig.window.run_steps(30);
    assert!(rig.shown("Warning").starts_with("The host is not running"));
    assert!(!rig.window.state().moving);
    rig.settle();
    assert!(!rig.says("Warning"));
}
