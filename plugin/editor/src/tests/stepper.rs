use egui::Key;
use figure_four_dsp::model::Model;

use super::rig::Rig;
use figure_four_params::Control::{self, *};

/// With a fault held in a circuit that plays a tone.
fn holding(more: &[(Control, &str)]) -> Rig {
    let base = [(Mode, "Raw"), (Error, "25"), (ErrorRate, "Manual"), (ErrorPattern, "Positive")];
    let mut rig = Rig::new(&[&base, more].concat());
    rig.level = 0.5;
    rig.run(0.2);
    assert_eq!(rig.shown("Stepper"), "Inject to hold a fault");
    rig.click("Inject");
    rig.run(0.2);
    rig
}

/// The words for each clock of the held fault, from a cleared model as `figure-four trace` runs it:
/// a first period leads it to the capture's start.
fn traced(rig: &mut Rig, circuit: figure_four_dsp::Circuit) -> Vec<String> {
    let held = rig.app().measurements.traces.held.unwrap();
    let (n, first) = (held.interpolator.factor.get(), held.periods[0]);
    let mut model = Model::from(figure_four_dsp::Interpolator { circuit, ..held.interpolator });
    for _ in 0..n {
        model.tick(first.last_input, 0.0);
    }
    let mut rows = Vec::new();
    for (period, clock) in
        held.periods.iter().flat_map(|period| (0..n).map(move |clock| (period, clock)))
    {
        let fault = period.fault.filter(|fault| fault.0 == clock);
        let output = model.tick(period.input, fault.map_or(0.0, |fault| fault.1));
        let mut row = format!("Input {}, ", period.input);
        for part in model.parts() {
            row += &format!("{} {} {}, ", part.number, part.name.replace('_', " "), part.value);
        }
        rows.push(format!("{row}output {output}"));
    }
    rows
}

#[test]
fn every_figure_steps_both_ways_by_keyboard_with_the_values_of_a_trace() {
    for figure in ["2", "3", "4", "5"] {
        let mut rig =
            holding(&[(Circuit, figure), (N, "3"), (WordLength, "12"), (Divider, "Exact")]);
        let circuit = rig.params.sound().settings().circuit;
        let rows = traced(&mut rig, circuit);
        let outputs = rig.app().measurements.traces.shown().unwrap().1;
        rig.node("Stepper").focus();
        rig.settle();
        rig.press(Key::Home);
        for (row, engine) in rows.iter().zip(outputs) {
            assert_eq!(&rig.shown("Circuit diagram"), row);
            assert!(row.ends_with(&format!("output {engine}")), "{row}: {engine}");
            rig.window.key_press(Key::ArrowRight);
            rig.window.run_steps(2);
        }
        assert_eq!(rig.shown("Stepper"), "Clock 17, n = 2");
        rig.press(Key::ArrowLeft);
        assert_eq!(rig.shown("Circuit diagram"), rows[16]);
    }
}

#[test]
fn it_starts_on_the_fault_keeps_it_from_later_ones_and_lets_go_on_live() {
    let mut rig = holding(&[(Circuit, "2")]);
    // The second fault is held, with the first one's offset under it.
    rig.click("Inject");
    rig.run(0.2);
    rig.click("Next clock");
    assert_eq!(rig.shown("Stepper"), "Clock 9: the fault");
    let values = rig.shown("Circuit diagram");
    let output: f64 = values.rsplit(' ').next().unwrap().parse().unwrap();
    assert!((output - rig.app().measurements.traces.shown().unwrap().1[9]).abs() < 1e-6);

    rig.automate(ErrorRate, "10");
    rig.run(0.3);
    rig.automate(ErrorRate, "Manual");
    assert_eq!(rig.shown("Circuit diagram"), values);
    rig.click("Previous clock");
    assert_eq!(rig.shown("Stepper"), "Clock 8, n = 0");
    rig.drag("Scope", egui::vec2(1000.0, 0.0));
    assert_eq!(rig.shown("Stepper"), "Clock 23, n = 3");
    for let_go in [|rig: &mut Rig| rig.click("Live scope"), |rig: &mut Rig| rig.enter(N, "2")] {
        let_go(&mut rig);
        assert!(rig.shown("Circuit diagram").starts_with("Fig. 2 with N"));
        rig.click("Inject");
        rig.run(0.2);
        assert_eq!(rig.shown("Stepper"), "Step clock by clock");
        rig.click("Next clock");
    }
}

#[test]
fn a_press_of_inject_shows_the_new_fault_while_stepping() {
    let mut rig = holding(&[]);
    rig.click("Next clock");
    rig.automate(Error, "50");
    rig.click("Inject");
    rig.run(0.2);
    assert!(rig.shown("Scope").contains("+50.0 %"), "{}", rig.shown("Scope"));
    assert_eq!(rig.shown("Stepper"), "Step clock by clock");
}

#[test]
fn figs_2_and_4_step_side_by_side_whichever_circuit_plays() {
    let mut rig = holding(&[(Circuit, "3"), (WordLength, "12"), (Divider, "Exact")]);
    rig.click("Fig. 2 beside Fig. 4");
    rig.drag("Stepper", egui::vec2(1000.0, 0.0));
    let [open, closed] =
        [figure_four_dsp::Circuit::Fig2, figure_four_dsp::Circuit::Fig4].map(|circuit| {
            let shown = rig.shown(&format!("Diagram of Fig. {}", circuit.figure()));
            assert_eq!(shown, traced(&mut rig, circuit)[23]);
            shown.rsplit(' ').next().unwrap().parse::<f64>().unwrap()
        });
    assert_eq!(open - closed, 0.25);
}

#[test]
fn the_scope_grows_to_fill_the_middle_and_the_project_keeps_that() {
    let mut rig = holding(&[]);
    let small = rig.node("Scope").rect().area();
    rig.click("Large scope");
    rig.close();
    rig.open();
    rig.run(0.3);
    let large = rig.node("Scope").rect();
    assert!(large.width() > 700.0 && large.height() > 250.0, "{large:?}");
    rig.click("Large scope");
    assert_eq!(rig.node("Scope").rect().area(), small);
}

#[test]
fn each_stretch_of_the_offset_keeps_the_colour_of_its_circuit() {
    let mut rig = holding(&[(Circuit, "2")]);
    rig.listen(2.0);
    rig.click("Circuit: Fig. 4");
    rig.listen(2.0);
    let well = rig.node("Offset").rect();
    let [kept, healed] =
        [figure_four_dsp::Circuit::Fig2, figure_four_dsp::Circuit::Fig4].map(|circuit| {
            let lines = rig.window.output().shapes.iter().filter_map(|shape| match &shape.shape {
                egui::Shape::Rect(line) if line.fill == crate::theme::accent(circuit) => {
                    Some(line.rect)
                }
                _ => None,
            });
            lines
                .filter(|line| well.contains_rect(*line))
                .max_by(|a, b| a.width().total_cmp(&b.width()))
                .unwrap()
        });
    assert!(kept.width() > 30.0 && healed.width() > 30.0);
    assert!((kept.right() - healed.left()).abs() < 3.0 && kept.top() < healed.top() - 10.0);
}
