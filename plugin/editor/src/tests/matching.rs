use super::measure::{amplitude, db, drums, peak, recording, short_term_lufs, sine};
use super::rig::{Rig, Told};
use figure_four_params::Control::{self, *};

/// Sounds that Auto Gain leaves far from the input's loudness, with the input's peak.
const JOBS: [(f32, &[(Control, &str)]); 4] = [
    (0.05, &[(Drive, "30")]),
    (0.9, &[(Shape, "Hard"), (Drive, "18"), (Emphasis, "6"), (Mix, "70")]),
    (0.9, &[(Shape, "Hard"), (Drive, "6"), (Output, "-12"), (Ceiling, "-6")]),
    (0.7, &[(Shape, "Hard"), (Drive, "9"), (Output, "12"), (Ceiling, "-8"), (TruePeak, "On")]),
];

fn press_match(rig: &mut Rig) {
    rig.node("Match").click();
    rig.window.run_steps(3);
    while rig.app().matcher.is_busy() {
        std::thread::sleep(std::time::Duration::from_millis(20));
        rig.window.step();
    }
    rig.window.step();
}

fn excess_lu(rig: &Rig) -> f32 {
    let [input, output] = [&rig.input, &rig.output].map(|audio| short_term_lufs(audio, &[1.0; 2]));
    output - input
}

/// Plays a source, presses Match, and plays the same again. Returns how much louder than the input
/// the output was each time.
fn excess_before_and_after(rig: &mut Rig, source: Vec<Vec<f32>>) -> [f32; 2] {
    rig.source = source;
    rig.listen(3.2);
    let before = excess_lu(rig);
    press_match(rig);
    rig.frame = 0;
    rig.listen(3.2);
    [before, excess_lu(rig)]
}

#[test]
fn match_makes_the_output_as_loud_as_the_input_in_one_step_of_undo() {
    for (level, settings) in JOBS {
        let mut rig = Rig::at_work(2, settings);
        let sound = rig.params.sound();
        let [before, after] = excess_before_and_after(&mut rig, drums(level));
        assert!(before.abs() > 1.0 && after.abs() < 0.1, "{settings:?}: {before}, {after}");
        assert!(matches!(
            rig.told()[..],
            [Told::Begin(Output), Told::Set(Output, _), Told::End(Output)]
        ));
        assert_eq!(rig.number("Gain reduction") > 0.5, rig.text(Ceiling) != "Off");
        rig.click("Undo");
        assert_eq!(rig.params.sound(), sound);
    }
}

#[test]
#[ignore = "needs sonic-pi-samples and sox"]
fn match_comes_within_half_a_unit_on_recordings() {
    for name in
        ["loop_amen", "loop_breakbeat", "loop_garzul", "loop_tabla", "loop_mika", "guit_em9"]
    {
        for (level, settings) in JOBS {
            let mut rig = Rig::at_work(2, settings);
            let [before, after] = excess_before_and_after(&mut rig, recording(name, level));
            let reduction = rig.shown("Gain reduction");
            println!(
                "{name} {settings:?}: {before:+.2} LU, then {after:+.2} LU; ceiling {reduction}"
            );
            assert!(after.abs() < 0.5);
        }
    }
}

#[test]
fn match_is_right_just_after_a_change_and_long_after_the_audio_has_ended() {
    let mut rig = Rig::at_work(2, &[]);
    rig.source = drums(0.1);
    rig.listen(3.0);
    rig.source = vec![vec![0.0]; 2];
    rig.listen(5.0);
    rig.automate(Drive, "30");
    press_match(&mut rig);
    rig.source = drums(0.1);
    rig.listen(3.2);
    assert!(excess_lu(&rig).abs() < 0.1, "{}", excess_lu(&rig));
}

#[test]
fn match_counts_an_offset_that_fig_2_holds() {
    let mut rig = Rig::at_work(
        2,
        &[
            (Circuit, "2"),
            (Error, "35"),
            (ErrorRate, "Manual"),
            (ErrorPattern, "Positive"),
            (Drive, "12"),
            (Inject, "On"),
        ],
    );
    rig.listen(0.4);
    let [before, after] = excess_before_and_after(&mut rig, drums(0.3));
    assert!(before < -5.0 && after.abs() < 0.1, "{before}, {after}");
}

#[test]
fn a_match_that_cannot_be_made_says_why() {
    let mut rig = Rig::at_work(2, &[(Ceiling, "-24")]);
    assert!(rig.tip("Match").contains("play some audio"));
    rig.source = drums(0.9);
    rig.listen(1.0);
    press_match(&mut rig);
    assert!(rig.says("Ceiling keeps the sound quieter"));
    assert_eq!(rig.told(), []);
    rig.automate(Listen, "Delta");
    rig.settle();
    assert!(rig.tip("Match").contains("set Listen to Output"));

    let mut rig = Rig::at_work(2, &[(Drive, "36"), (AutoGain, "Off"), (Shape, "Hard")]);
    let [_, after] = excess_before_and_after(&mut rig, drums(0.01));
    assert!(rig.says("still 12.0 LU louder") && (after - 12.0).abs() < 0.1);
    assert_eq!(rig.text(Output), "-24 dB");
}

fn wait_for_the_leveller(rig: &mut Rig) {
    rig.window.run_steps(2);
    while rig.app().leveller.is_busy() {
        std::thread::sleep(std::time::Duration::from_millis(20));
        rig.window.step();
    }
}

/// The loudness of the source's first seconds, as they are heard now.
fn heard_lufs(rig: &mut Rig) -> f32 {
    rig.frame = 0;
    rig.listen(3.2);
    short_term_lufs(&rig.output, &[1.0; 2])
}

#[test]
fn equal_loudness_turns_down_the_louder_side_of_bypass_and_moves_no_parameter() {
    for (level, settings) in [JOBS[0], JOBS[2]] {
        let mut rig = Rig::at_work(2, settings);
        rig.source = drums(level);
        let effect = heard_lufs(&mut rig);
        let input = short_term_lufs(&rig.input, &[1.0; 2]);
        let saved = rig.params.save().to_json();
        rig.click("Equal loudness");
        wait_for_the_leveller(&mut rig);
        assert!((heard_lufs(&mut rig) - effect.min(input)).abs() < 0.15);
        assert!((rig.number("Output loudness") - effect).abs() < 0.2);
        assert_eq!((rig.told(), rig.params.save().to_json()), (vec![], saved));
        rig.click("Bypass");
        assert!((heard_lufs(&mut rig) - effect.min(input)).abs() < 0.15);
        assert!((effect - input).abs() > 1.0);
    }
}

#[test]
fn equal_loudness_follows_a_knob_and_ends_with_its_button_its_window_or_an_export() {
    let ends: [fn(&mut Rig); 4] = [
        |rig| rig.click("Equal loudness"),
        |rig| ["Patent", "Equal loudness"].into_iter().for_each(|button| rig.click(button)),
        Rig::close,
        Rig::start_export,
    ];
    for end in ends {
        let mut rig = Rig::at_work(2, &[(Shape, "Off"), (Output, "3")]);
        rig.source = vec![sine(1000.0, 0.1, 0.0); 2];
        rig.listen(3.2);
        rig.click("Equal loudness");
        wait_for_the_leveller(&mut rig);
        rig.automate(Output, "9");
        wait_for_the_leveller(&mut rig);
        let gain_db = |rig: &mut Rig| {
            rig.listen(0.3);
            db(amplitude(&rig.output[0], 1000.0) / 0.1)
        };
        assert!(gain_db(&mut rig).abs() < 0.05);
        end(&mut rig);
        assert!((gain_db(&mut rig) - 9.0).abs() < 0.01);
    }
}

#[test]
fn equal_loudness_holds_the_level_under_patent_and_all_through_a_bypass_however_that_comes() {
    let moves: [fn(&mut Rig); 3] = [
        |rig| rig.click("Patent"),
        |rig| rig.click("Bypass"),
        |rig| rig.params.modulate(Bypass, 1.0),
    ];
    for (index, next) in moves.into_iter().enumerate() {
        let mut rig = Rig::at_work(2, &[(Shape, "Hard"), (Drive, "18"), (AutoGain, "Off")]);
        rig.source = vec![sine(1000.0, 0.01, 0.0); 2];
        rig.listen(3.2);
        rig.click("Equal loudness");
        wait_for_the_leveller(&mut rig);
        rig.listen(0.1);
        rig.output[0].clear();
        next(&mut rig);
        rig.run(0.2);
        for cycle in rig.output[0].chunks(48) {
            let level_db = db(peak(&[cycle.to_vec()]) / 0.01);
            assert!(level_db.abs() < 0.2, "move {index}: {level_db} dB");
        }
        assert!(rig.shown("Equal loudness").ends_with("Effect −18.0 dB"));
    }
}
