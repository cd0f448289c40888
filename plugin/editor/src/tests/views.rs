use egui::{Rect, Role, Vec2, vec2};
use egui_kittest::kittest::{NodeT, Queryable};

use super::measure::sine;
use super::rig::{Rig, TONE_HZ};
use crate::measure::traces::{outputs, replay};
use crate::memory::{DEFAULT_SIZE, MAX_SIZE, MIN_SIZE};
use figure_four_params::Control::*;

#[test]
fn the_scope_holds_a_fault_and_its_overlays_agree_with_the_engine() {
    for figure in ["2", "3", "4", "5"] {
        let mut rig = Rig::new(&[
            (Circuit, figure),
            (Mode, "Raw"),
            (N, "5"),
            (Error, "25"),
            (ErrorRate, "Manual"),
            (ErrorPattern, "Positive"),
        ]);
        rig.level = 0.5;
        rig.run(0.2);
        assert_eq!(rig.shown("Scope"), "Live");
        rig.click("Inject");
        assert!(rig.app().measurements.flash > 0.5);
        rig.run(0.6);
        assert_eq!(rig.shown("Scope"), "Held: +25.0 % fault");
        assert_eq!(rig.app().measurements.flash, 0.0);

        let capture = rig.app().measurements.traces.held.unwrap();
        let (real, modelled) = (outputs(&capture), replay(&capture, capture.interpolator.circuit));
        assert_eq!(real.len(), modelled.len());
        assert!(
            real.iter().zip(&modelled).all(|(real, modelled)| (real - modelled).abs() < 1e-6),
            "Fig. {figure}: {real:?} {modelled:?}"
        );

        rig.click("Compare");
        assert!(rig.params.editor_memory().contains("\"compare\":false"));
        rig.click("Live scope");
        assert_eq!(rig.shown("Scope"), "Live");
    }
}

#[test]
fn the_history_is_a_staircase_in_fig_2_and_stays_on_zero_in_fig_4() {
    for (figure, step) in [("2", 0.01), ("4", 0.0)] {
        let mut rig = Rig::new(&[(Circuit, figure), (Error, "1"), (ErrorPattern, "Positive")]);
        for _ in 0..12 {
            (0..50).for_each(|_| drop(rig.play()));
            rig.window.step();
        }
        let ticks = Vec::from_iter(rig.app().measurements.moments.iter().map(|moment| moment.tick));
        assert!((ticks[ticks.len() - 1].time - ticks[0].time - 10.0).abs() < 0.05);
        assert_eq!(ticks[ticks.len() - 1000..].iter().filter(|tick| tick.faulted).count(), 40);
        for pair in ticks.windows(2) {
            let expected = if pair[1].faulted { step } else { 0.0 };
            assert!(
                (pair[1].offset - pair[0].offset - expected).abs() < 1e-6,
                "Fig. {figure}: {pair:?}"
            );
        }
    }
}

#[test]
fn the_spectrum_and_the_meters_read_a_tone_before_and_after() {
    let mut rig = Rig::new(&[(Shape, "Off"), (Output, "-12")]);
    rig.level = 0.5;
    rig.run(1.0);
    for (index, name, db) in [(0, "Input level", -6.0), (1, "Output level", -18.0)] {
        assert_eq!(rig.shown(name), format!("{db:.1} dBFS"));
        let (hz, peak_db) = rig.app().measurements.spectra[index]
            .bands()
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .unwrap();
        // Half a band, and the window's scalloping.
        assert!(
            (hz / TONE_HZ as f32 - 1.0).abs() < 0.015 && (peak_db - db).abs() < 0.9,
            "{hz} Hz, {peak_db} dB"
        );
    }
}

#[test]
fn the_spectrum_is_taken_only_while_it_shows_and_reads_either_channel() {
    let mut rig = Rig::at_work(2, &[]);
    let tone = sine(TONE_HZ, 0.5, 0.0);
    let peak_db = |rig: &mut Rig| {
        let bands = rig.app().measurements.spectra[0].bands();
        bands.map(|(_, db)| db).fold(f32::MIN, f32::max)
    };
    rig.source = vec![vec![0.0], tone.clone()];
    rig.listen(0.4);
    assert_eq!(peak_db(&mut rig), -96.0);
    rig.click("Patent");
    assert!((peak_db(&mut rig) + 6.0).abs() < 0.9);

    // What it last showed must neither keep the window awake nor come back.
    rig.click("Work");
    rig.window.run_steps(120);
    assert!(!rig.window.state().moving);
    rig.node("Patent").click();
    rig.window.run_steps(2);
    assert_eq!(peak_db(&mut rig), -96.0);

    rig.source = vec![tone; 2];
    rig.listen(0.4);
    assert!((peak_db(&mut rig) + 6.0).abs() < 0.9);
}

#[test]
fn a_clip_light_stays_on_until_it_is_clicked() {
    let mut rig = Rig::new(&[(Shape, "Off"), (Output, "12")]);
    let lit = |rig: &Rig| {
        ["Input clip light", "Output clip light"]
            .map(|name| rig.node(name).accesskit_node().toggled() == Some(true.into()))
    };
    rig.level = 0.5;
    rig.run(0.1);
    rig.level = 0.1;
    rig.run(0.3);
    assert_eq!(lit(&rig), [false, true]);
    rig.click("Output clip light");
    assert_eq!(lit(&rig), [false, false]);
}

#[test]
fn the_rates_and_eq_6_follow_the_mode() {
    let mut rig = Rig::new(&[(N, "16"), (Clock, "8000")]);
    let shown = |rig: &Rig| ["f₀", "N·f₀", "Spectrum"].map(|name| rig.shown(name));
    assert_eq!(shown(&rig), ["192 kHz", "3.072 MHz", "Input and output"]);
    rig.click("Mode: Raw");
    assert_eq!(shown(&rig), ["8 kHz", "128 kHz", "Input, output and eq. 6"]);
    rig.click("Work");
    assert!(rig.shown("Latency").starts_with("82 samples"));
    assert!(!["f₀", "Word Length", "Divider"].iter().any(|name| rig.says(name)));
}

#[test]
fn the_diagram_and_the_footer_follow_the_controls_while_the_host_is_not_processing() {
    let mut rig = Rig::new(&[]);
    rig.node("Circuit: Fig. 2").click();
    rig.node("N").increment_accesskit();
    rig.window.run_steps(60);
    assert_eq!([rig.text(Circuit), rig.text(N)], ["Fig. 4", "4"]);
    assert!(rig.shown("Circuit diagram").starts_with("Fig. 2 with N = 8."));
    assert_eq!(rig.shown("N·f₀"), "1.536 MHz");
}

#[test]
fn the_footer_gives_the_latency_that_an_impulse_has() {
    for true_peak in ["Off", "On"] {
        let mut rig = Rig::new(&[(TruePeak, true_peak)]);
        rig.source = vec![[vec![0.1], vec![0.0; 999]].concat(); 2];
        let output = rig.play().remove(0);
        let delay = (0..output.len()).max_by(|&a, &b| output[a].total_cmp(&output[b]));
        assert_eq!(Some(rig.number("Latency") as usize), delay);
    }
}

#[test]
fn the_arrangement_is_saved_with_the_project_and_an_older_project_opens_whole() {
    let mut first = Rig::new(&[(Ceiling, "-1")]);
    assert!(first.tip("Work").ends_with("Set there: Ceiling -1 dB."));
    first.click("Work");
    let mut second = Rig::new(&[]);
    second.params.load_editor_memory(first.params.editor_memory());
    second.settle();
    assert!(second.says("Match") && !second.says("Inject"));

    // The first is as release 0.1.0 wrote it.
    for newer in ["", r#""arrangement":"of a later release","#] {
        let mut rig = Rig::closed(&[(Divider, "Truncate")]);
        rig.params.set_editor_memory(format!(
            r#"{{"size":[1200.0,700.0],{newer}"hint_dismissed":true,"compare":false,"slots":{{"on_b":true,
            "origin":{{"name":"Mine","about":"","factory":false,"sound":{{"drive":"6 dB"}}}},
            "other":{{"origin":null,"sound":{{"drive":"12 dB"}}}}}}}}"#
        ));
        rig.open();
        assert!(rig.says("Inject") && !rig.says("Start") && rig.shown("Presets") == "Mine");
        rig.click("Slot A");
        assert_eq!([Drive, Ceiling, Divider].map(|it| rig.text(it)), ["12 dB", "Off", "Truncate"]);
    }
}

#[test]
fn no_control_overlaps_another_or_leaves_the_window_at_any_size() {
    let mut rig = Rig::new(&[]);
    let sizes =
        [MIN_SIZE, DEFAULT_SIZE, MAX_SIZE, [MIN_SIZE[0], MAX_SIZE[1]], [MAX_SIZE[0], MIN_SIZE[1]]];
    for (size, arrangement) in sizes.into_iter().flat_map(|size| [(size, "Patent"), (size, "Work")])
    {
        rig.click(arrangement);
        rig.window.set_size(size.into());
        rig.settle();
        let roles = [Role::Slider, Role::Button, Role::RadioButton, Role::CheckBox, Role::Figure];
        let nodes = rig.window.query_all_by(|node| roles.contains(&node.role()));
        let widgets: Vec<_> =
            nodes.map(|node| (node.accesskit_node().label(), node.rect().shrink(0.1))).collect();
        assert!(widgets.len() > 60);
        for (index, (label, rect)) in widgets.iter().enumerate() {
            assert!(
                Rect::ZERO.with_max_x(size[0]).with_max_y(size[1]).contains_rect(*rect)
                    && rect.is_positive(),
                "{label:?} at {size:?}"
            );
            assert_eq!(
                widgets[..index].iter().find(|(_, other)| other.intersects(*rect)),
                None,
                "{label:?} at {size:?}"
            );
        }
    }
}

#[test]
fn the_corner_resizes_the_window() {
    let mut rig = Rig::new(&[]);
    rig.drag("Resize", vec2(-40.0, -400.0));
    assert_eq!(rig.window.ctx.content_rect().size(), Vec2::new(960.0, MIN_SIZE[1]));
}

#[test]
fn the_size_is_remembered_and_a_damaged_one_is_mended() {
    let mut rig = Rig::new(&[]);
    let size = |rig: &Rig| rig.state.saved_size();
    rig.app().resized([1200.0, 700.0]);
    rig.close();
    assert_eq!(size(&rig), [1200.0, 700.0]);
    for (memory, expected) in [
        ("", DEFAULT_SIZE),
        ("{\"size\":\"big\"", DEFAULT_SIZE),
        ("{\"size\":[-5,1e30],\"new\":1}", [MIN_SIZE[0], MAX_SIZE[1]]),
        ("{\"slots\":{\"other\":{\"sound\":{\"n\":\"900\"}}}}", DEFAULT_SIZE),
    ] {
        rig.params.set_editor_memory(memory.to_owned());
        assert_eq!(size(&rig), expected);
        rig.open();
        rig.close();
    }
}
