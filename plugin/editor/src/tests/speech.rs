//! What a screen reader is told. `tests/tests/reader` follows it on to a real one's bus.

use egui::Event;
use egui::accesskit::{Action, ActionData, ActionRequest, Live};
use egui_kittest::kittest::{NodeT, Queryable, by};

use super::rig::{Rig, Told};
use figure_four_params::Control::{self, *};

fn ask_for(rig: &mut Rig, control: Control, number: f64) {
    let (target_node, target_tree) = rig.node(control.name()).accesskit_node().locate();
    rig.window.event(Event::AccessKitActionRequest(ActionRequest {
        action: Action::SetValue,
        target_node,
        target_tree,
        data: Some(ActionData::NumericValue(number)),
    }));
    rig.settle();
}

#[test]
fn a_slider_has_its_own_unit_and_range_and_is_set_in_one_gesture() {
    for (control, numbers, asked, text) in [
        (Drive, [0.0, 6.0, 36.0], 18.0, "18 dB"),
        (Drive, [0.0, 6.0, 36.0], 1e9, "36 dB"),
        (N, [1.0, 4.0, 64.0], 7.2, "7"),
        (Ceiling, [-24.0, 1.0, 1.0], -1.0, "-1 dB"),
        (Release, [9.0, 9.0, 1000.0], 50.0, "50 ms"),
        (WordLength, [8.0, 25.0, 25.0], 12.0, "12 bits"),
    ] {
        let mut rig = Rig::at_work(2, &[]);
        rig.reveal(control);
        let before = rig.text(control);
        let node = rig.node(control.name()).accesskit_node();
        let told = [node.min_numeric_value(), node.numeric_value(), node.max_numeric_value()];
        assert_eq!(told, numbers.map(Some), "{control:?}");
        ask_for(&mut rig, control, f64::NAN);
        ask_for(&mut rig, control, asked);
        assert_eq!(rig.text(control), text);
        assert!(matches!(rig.told()[..], [Told::Begin(_), Told::Set(..), Told::End(_)]));
        ask_for(&mut rig, control, numbers[1]);
        assert_eq!(rig.text(control), before);
    }
}

#[test]
fn the_tour_a_warning_and_an_error_are_announced() {
    let mut rig = Rig::new(&[(Shape, "Hard"), (Drive, "30"), (Bias, "100")]);
    rig.settle();
    rig.enter(Drive, "loud");
    let nodes = rig.window.query_all(by().predicate(|node| node.live() == Live::Polite));
    let mut words: Vec<_> = nodes.map(|node| node.accesskit_node().label().unwrap()).collect();
    words.sort();
    assert_eq!(words.len(), 3, "{words:?}");
    assert_eq!([&words[0], &words[2]], [&rig.shown("Warning"), &rig.shown("Tour")]);
    assert!(words[1].starts_with("Drive: "));
}
