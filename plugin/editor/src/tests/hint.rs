use super::measure::db;
use super::rig::Rig;
use figure_four_params::Control::*;

#[test]
fn raising_error_says_how_long_a_fault_took_and_the_hint_leaves_again() {
    let mut rig = Rig::new(&[]);
    rig.enter(Error, "25");
    rig.run(0.6);
    assert!(rig.shown("Hint").ends_with("µs, which is too quick to hear."));
    rig.window.run_steps(500);
    rig.run(0.6);
    assert!(!rig.says("Hint") && rig.says("Latency"));
}

#[test]
fn its_time_is_the_circuits_and_its_offer_makes_the_fault_heard_in_one_step_of_undo() {
    let mut rig = Rig::new(&[(Error, "25"), (ErrorRate, "Manual")]);
    let own = rig.params.sound();
    let inject = |rig: &mut Rig| {
        rig.output[0].clear();
        rig.click("Inject");
        rig.run(0.3);
        db(rig.output[0].iter().map(|x| x * x).sum::<f32>().sqrt())
    };
    let quick_db = inject(&mut rig);
    // It enters on clock 1 of 4, stands to the end of that period, and falls over the next: seven
    // clocks at 768 kHz.
    assert_eq!(rig.shown("Hint"), "Fig. 4 healed a fault in 9.11 µs, which is too quick to hear.");
    rig.click("Slow the clock");
    rig.run(0.2);
    assert_eq!([rig.text(Mode), rig.text(Clock)], ["Raw", "500 Hz"]);
    let gain_db = inject(&mut rig) - quick_db;
    println!("The fault has {gain_db:.1} dB more energy.");
    assert!(gain_db > 24.0 && !rig.says("Hint"));
    rig.click("Undo");
    assert_eq!(rig.params.sound(), own);
}

#[test]
fn there_is_no_hint_for_a_fault_that_stays_is_not_heard_or_was_not_asked_for() {
    for other in [(Circuit, "2"), (Bypass, "On"), (Error, "0"), (Mix, "0")] {
        let mut rig = Rig::new(&[(Error, "5"), other]);
        rig.click("Inject");
        rig.run(0.3);
        assert!(!rig.says("Hint"), "{other:?}");
    }
    let mut rig = Rig::new(&[(Error, "5")]);
    rig.run(0.6);
    assert!(rig.app().measurements.faulted_ticks > 0 && !rig.says("Hint"));
}
