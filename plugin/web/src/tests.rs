//! The audio thread's half of the page, run natively. `tests/web` drives the page in a browser.

use std::sync::Arc;

use assert_no_alloc::{AllocDisabler, assert_no_alloc, violation_count};

use super::guard::{Guard, LIMIT};
use super::worklet::{BLOCK, Order, Worklet, worklet_exchange, worklet_new, worklet_process};
use figure_four_params::preset::factory;
use figure_four_player::HostParams;
use figure_four_player::feed::relay::FORMAT;
use figure_four_player::feed::{self, Receiver, Sender};

#[global_allocator]
static ALLOCATOR: AllocDisabler = AllocDisabler;

fn window_feed() -> (Sender, Receiver) {
    let (mut sender, receiver) = feed::channel(Arc::new(|| {}));
    sender.activate(FORMAT);
    (sender, receiver)
}

/// Plays a ramp on from `frame`, and then makes one exchange with the page.
fn play(worklet: &mut Worklet, page: (&HostParams, &mut Sender), frame: &mut usize, blocks: usize) {
    let order = Order::take(page.0, page.1);
    assert_no_alloc(|| {
        for _ in 0..blocks {
            worklet.audio =
                [1e-6, -1e-6].map(|it| std::array::from_fn(|n| it * (*frame + n) as f32));
            *frame += BLOCK;
            worklet_process(worklet);
        }
        worklet.order = order;
        worklet_exchange(worklet);
    });
    page.1.forward(&worklet.report.batch);
}

#[test]
fn the_audio_thread_allocates_nothing_through_every_preset_and_a_stalled_window() {
    let (mut worklet, params) = (worklet_new().unwrap(), HostParams::new());
    let (mut sender, mut receiver) = window_feed();
    let _open = receiver.subscribe();
    for preset in factory() {
        params.load_preset(&preset.sound, || {});
        play(&mut worklet, (&params, &mut sender), &mut 1, 30);
    }
    play(&mut worklet, (&params, &mut sender), &mut 1, 1200);
    let mut dropped = 0;
    receiver.read(|_, audio| dropped += usize::from(audio.is_none()));
    assert!(dropped > 0, "the window is told of what it missed");
    assert_eq!(violation_count(), 0);
}

#[test]
fn the_window_gets_every_input_sample_once_and_in_order() {
    let (mut worklet, params) = (worklet_new().unwrap(), HostParams::new());
    let (mut sender, mut receiver) = window_feed();
    let _open = receiver.subscribe();
    let (mut frame, mut heard) = (100, Vec::<f32>::new());
    for blocks in [0, 1, 11, 3, 200, 7, 3] {
        play(&mut worklet, (&params, &mut sender), &mut frame, blocks);
        receiver.read(|_, audio| heard.extend(&audio.unwrap()[0]));
    }
    let played: Vec<f32> =
        (100..frame).flat_map(|n| [1e-6, -1e-6].map(|it| it * n as f32)).collect();
    assert_eq!(heard, played);
}

#[test]
fn the_guard_holds_any_sample_and_then_passes_quiet_ones_unchanged() {
    let mut guard = Guard::OPEN;
    let (mut left, mut right) = (vec![0.5; 96_000], vec![-0.25; 96_000]);
    left[10..15].copy_from_slice(&[16.0, f32::NAN, f32::INFINITY, -999.0, 1e30]);
    guard.process(&mut left, &mut right);
    assert!(left.iter().all(|x| x.abs() <= LIMIT));
    assert_eq!([left[9], left[95_999], right[95_999]], [0.5, 0.5, -0.25]);
}

#[test]
fn the_guard_reports_each_reduction_once() {
    let mut guard = Guard::OPEN;
    for (peak, reduction_db) in [(0.5, 0.0), (2.0 * LIMIT, 6.02), (0.5, 0.0)] {
        let (mut left, mut right) = (vec![0.0; 48_000], vec![0.0; 48_000]);
        right[0] = peak;
        guard.process(&mut left, &mut right);
        assert!((guard.take_reduction_db() - reduction_db).abs() < 0.01);
    }
}
