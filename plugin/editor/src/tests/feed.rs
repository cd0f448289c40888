use std::sync::atomic::Ordering::Relaxed;

use super::rig::Rig;
use crate::state::lock;
use figure_four_params::Control::{self, *};

const BUSY: [&[(Control, &str)]; 4] = [
    &[
        (Shape, "Hard"),
        (Drive, "12"),
        (Knee, "40"),
        (Bias, "10"),
        (Emphasis, "4"),
        (Ceiling, "-14"),
        (TruePeak, "On"),
        (Error, "5"),
        (ErrorSync, "1/16"),
    ],
    &[(Circuit, "2"), (Error, "20"), (ErrorRate, "300")],
    &[
        (Mode, "Raw"),
        (Clock, "3000"),
        (WordLength, "10"),
        (Error, "50"),
        (ErrorRate, "90"),
        (ErrorPattern, "Bit Flip"),
    ],
    &[(Circuit, "3"), (Mode, "Ultra"), (N, "7"), (Error, "5"), (Listen, "Error")],
];

/// Plays for long enough to fill every queue, and lets `between` at the window after each block.
fn render(settings: &[(Control, &str)], between: impl Fn(&mut Rig, usize)) -> Vec<u32> {
    let mut rig = Rig::closed(settings);
    rig.level = 0.5;
    let block = |index: usize| {
        between(&mut rig, index);
        rig.play().concat()
    };
    (0..300).flat_map(block).map(f32::to_bits).collect()
}

// `Rig::play` fails on any allocation.
#[test]
fn an_open_stalled_or_flickering_window_changes_no_sample_and_allocates_nothing() {
    for settings in BUSY {
        let closed = render(settings, |_, _| {});
        assert!(closed.iter().any(|&bits| f32::from_bits(bits) > 1e-4));
        let open = render(settings, |rig, index| match index {
            0 => rig.open(),
            _ if index % 8 == 0 => rig.window.step(),
            _ => {}
        });
        let stalled = render(settings, |rig, index| {
            if index == 0 {
                rig.open();
            }
        });
        let flickering = render(settings, |rig, index| match index % 30 {
            7 => rig.open(),
            20 => rig.close(),
            _ => {}
        });
        assert!(
            [open, stalled, flickering].iter().all(|samples| *samples == closed),
            "{settings:?}"
        );
    }
}

/// How much the audio thread queues in the next blocks.
fn queued(rig: &mut Rig) -> usize {
    let count = |rig: &Rig| lock(&rig.state.feed).waiting();
    let before = count(rig);
    (0..5).for_each(|_| drop(rig.play()));
    count(rig) - before
}

#[test]
fn nothing_is_sent_to_a_closed_or_hidden_window() {
    let mut rig = Rig::closed(BUSY[1]);
    rig.level = 0.5;
    assert_eq!(queued(&mut rig), 0);
    rig.open();
    assert!(queued(&mut rig) > 0);
    rig.state.hidden.store(true, Relaxed);
    rig.window.step();
    assert_eq!(queued(&mut rig), 0);
    rig.state.hidden.store(false, Relaxed);
    rig.window.step();
    assert!(queued(&mut rig) > 0);
    rig.close();
    assert_eq!(queued(&mut rig), 0);
}

#[test]
fn silence_lets_the_window_sleep_and_sound_wakes_it() {
    let mut rig = Rig::new(&[]);
    rig.level = 0.5;
    rig.run(0.2);
    assert!(rig.window.state().moving);
    rig.level = 0.0;
    rig.run(3.0);
    rig.listen(2.0);
    assert!(!rig.window.state().moving && !rig.window.ctx.has_requested_repaint());
    assert_eq!(queued(&mut rig), 0);
    rig.level = 0.5;
    assert!(queued(&mut rig) > 0);
}

#[test]
fn the_window_comes_to_rest_when_the_host_stops_processing() {
    let mut rig = Rig::new(BUSY[1]);
    rig.level = 0.5;
    rig.run(0.2);
    rig.window.run_steps(120);
    assert!(!rig.window.state().moving);
}

#[test]
fn a_clip_during_a_stall_still_lights() {
    let mut rig = Rig::new(&[]);
    for block in 0..400 {
        rig.level = if block == 350 { 1.5 } else { 0.1 };
        rig.play();
    }
    rig.settle();
    assert!(rig.app().measurements.meters[0].clipped);
}

#[test]
fn a_window_that_opens_after_the_audio_has_stopped_shows_the_offset() {
    let mut rig = Rig::closed(&[
        (Circuit, "2"),
        (Error, "10"),
        (ErrorRate, "Manual"),
        (ErrorPattern, "Positive"),
        (Inject, "On"),
    ]);
    rig.play();
    rig.open();
    assert_eq!(rig.shown("Offset"), "+10.0 %");
}
