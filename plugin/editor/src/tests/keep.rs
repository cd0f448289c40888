use super::measure::{amplitude, db, sine};
use super::rig::Rig;
use figure_four_params::Control::{self, *};

/// Fig. 2 on a tone, well after one fault.
fn damaged(more: &[(Control, &str)]) -> Rig {
    let base = [(Circuit, "2"), (Error, "25"), (ErrorRate, "Manual"), (ErrorPattern, "Positive")];
    let mut rig = Rig::new(&[&base, more].concat());
    rig.source = vec![sine(200.0, 0.25, 0.0); 2];
    rig.listen(0.1);
    assert!(!rig.says("Unsaved offset") && rig.tip("Keep").contains("no offset"));
    rig.click("Inject");
    rig.listen(0.7);
    rig
}

fn harmonics_db(rig: &Rig) -> [f32; 3] {
    [200.0, 400.0, 600.0].map(|hz| db(amplitude(&rig.output[0], hz)))
}

#[test]
fn keep_changes_no_sample_by_much_and_the_project_brings_the_sound_back() {
    let sounds: [&[(Control, &str)]; 7] = [
        &[(Drive, "12")],
        &[(Error, "2")],
        &[(Shape, "Hard"), (Drive, "15"), (Knee, "40"), (Mode, "Raw")],
        &[(Shape, "Fold"), (Drive, "9"), (Bias, "-10"), (Emphasis, "6"), (AutoGain, "Off")],
        &[(Drive, "9"), (UnityGain, "On"), (WordLength, "16"), (Phase, "Minimum")],
        &[(Drive, "12"), (Mix, "50"), (Ceiling, "-1")],
        &[(Drive, "12"), (Mode, "Ultra"), (Output, "-6")],
    ];
    for settings in sounds {
        let mut rig = damaged(settings);
        let (own, before) = (rig.params.sound(), harmonics_db(&rig));
        assert!(rig.shown("Unsaved offset").contains("not saved"));
        let start = rig.output[0].len();
        rig.click("Keep");
        rig.listen(0.4);
        // The tone repeats after 240 samples, so any click or thump shows against the last cycle.
        let (old, new) = rig.output[0].split_at(start);
        let errors = new.iter().zip(old[start - 240..].iter().cycle()).map(|(a, b)| (a - b).abs());
        let click_db = db(errors.fold(0.0, f32::max));
        println!("{settings:?}: {click_db:.0} dBFS");
        assert!(click_db < -46.0, "{settings:?}: {click_db} dBFS");
        assert!(rig.shown("Offset") == "0 %" && !rig.says("Unsaved offset"));

        let mut reopened = Rig::closed(&[]);
        reopened.params.load(rig.params.save());
        reopened.source = rig.source.clone();
        reopened.listen(0.6);
        for (before, after) in before.into_iter().zip(harmonics_db(&reopened)) {
            assert!((after - before).abs() < 0.2, "{settings:?}: {before}, {after}");
        }
        rig.click("Undo");
        assert_eq!(rig.params.sound(), own);
    }
}

#[test]
fn a_second_click_adds_nothing_even_while_the_host_sleeps() {
    let mut rig = damaged(&[]);
    for _ in 0..2 {
        rig.node("Keep").click();
        rig.window.run_steps(40);
    }
    rig.run(0.2);
    assert_eq!(rig.text(Bias), "25 %");
}

#[test]
fn an_offset_that_bias_cannot_stand_in_for_is_left_and_the_button_says_why() {
    for (settings, reason) in [
        (&[(Shape, "Off")][..], "Shape is Off"),
        (&[(Listen, "Error")], "set Listen"),
        (&[(Bias, "90")], "range of Bias"),
        (&[(Drive, "18"), (Output, "-24")], "end of its range"),
        (&[(Error, "90"), (WordLength, "16")], "word itself"),
    ] {
        let mut rig = damaged(settings);
        rig.told();
        rig.click("Keep");
        assert!(rig.tip("Keep").contains(reason) && rig.told().is_empty(), "{}", rig.tip("Keep"));
    }
}
