//! A state takes effect whole, at one frame, whatever the audio thread is doing.

use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::thread;

use figure_four_tests::{Format, Plugin};

use crate::kit::*;

/// Each state is silent on silence. A mixture of the two makes faults, and so does a saved Inject
/// that is taken for a press.
#[test]
fn no_block_plays_part_of_a_state_or_fires_its_saved_inject() {
    let quiet = [
        "Error = 100, Error Rate = Manual, Inject = On",
        "Error = 0, Error Rate = 2000, Inject = Off",
    ];
    for format in Format::ALL {
        let states = quiet.map(|settings| state(format, &format!("{SPIKES}, {settings}")));
        let Plugin { audio, instance } = &mut open(format, "");
        let loading = AtomicBool::new(true);
        let loudest = thread::scope(|scope| {
            let player = scope.spawn(|| {
                let (mut channels, mut loudest) = ([silence(200)], f64::NEG_INFINITY);
                while loading.load(SeqCst) {
                    channels[0].fill(0.0);
                    audio.process(&mut channels, &[]).unwrap();
                    loudest = loudest.max(peak_db(&channels[0]));
                }
                loudest
            });
            let loads = (0..20_000).try_for_each(|turn| instance.load_state(&states[turn % 2]));
            loading.store(false, SeqCst);
            loads.unwrap();
            player.join().unwrap()
        });
        assert_eq!(loudest, f64::NEG_INFINITY, "{format:?}");
    }
}

#[test]
fn whether_a_load_resets_or_fades_does_not_depend_on_the_block_size() {
    let after = noise(2, 0.5, 600);
    for format in Format::ALL {
        let state = state(format, "Drive = 20, Output = -6");
        for gap in (100..400).step_by(7) {
            let before = [noise(1, 0.5, 323), silence(gap)].concat();
            let [by_frames, by_blocks] = [1, 512].map(|block| {
                let mut plugin = open(format, "");
                plugin.audio.set_block(block);
                play(&mut plugin, &before);
                plugin.instance.load_state(&state).unwrap();
                play(&mut plugin, &after)
            });
            assert_same(&by_blocks, &by_frames, (format, gap));
        }
    }
}

#[test]
fn the_host_is_told_when_a_state_of_another_format_is_refused() {
    for format in Format::ALL {
        let mut future = state(format, "Drive = 30");
        let key = br#""format":""#;
        let at = future.windows(key.len()).position(|bytes| bytes == key);
        future[at.unwrap() + key.len()] = b'9';

        let mut instance = open(format, BUSY).instance;
        let before = instance.save_state().unwrap();
        assert!(instance.load_state(&future).is_err(), "{format:?}");
        assert_eq!(instance.save_state().unwrap(), before);
    }
}

/// The largest change from one sample to the next.
fn step_db(signal: &[f32]) -> f64 {
    peak_db(&minus(&signal[1..], &signal[..signal.len() - 1]))
}

#[test]
fn a_load_during_a_crossfade_makes_no_click_and_takes_effect() {
    let input = [0.25; 6000];
    let (plain, loud) = ("Shape = Off, DC Guard = Off", "Drive = 36, Auto Gain = Off");
    for (format, wait) in in_both_formats((0..=500).step_by(50)) {
        let mut plugin = open(format, &format!("{plain}, {loud}"));
        let fade = at(1800, "Shape = Soft");
        let (before, after) = input.split_at(1801 + wait);
        let mut output = automate(&mut plugin, before, &fade);
        plugin.instance.load_state(&state(format, plain)).unwrap();
        output.extend(play(&mut plugin, after));
        // A fade of 10 ms between 0.25 and 1 moves by −56 dB a frame.
        assert_below(step_db(&output[1000..]), -54.0, (format, wait));
        let expected = play(&mut open(format, plain), &input);
        assert_same(&output[3200..], &expected[3200..], (format, wait));
    }
}

#[test]
fn a_load_fades_out_an_offset_that_is_heard() {
    let cases = ["DC Guard = Off", "DC Guard = On", "Circuit = 2, Output = -20"];
    for (format, loaded) in in_both_formats(cases) {
        for level in [0.0, 0.01] {
            let settings = format!("{SPIKES}, Circuit = 2, Error = 80, Inject = On");
            let (mut plugin, input) = (open(format, &settings), tone(50.0, level, 4800));
            let mut output = play(&mut plugin, &input);
            assert!(output[4799] > 0.75);
            plugin.instance.load_state(&state(format, loaded)).unwrap();
            output.extend(play(&mut plugin, &input));
            let case = (format, loaded, level);
            // A line from 0.8 to zero in 10 ms falls by −55.6 dB a frame.
            assert_below(step_db(&output[4000..]), -48.0, case);
            assert_below(peak_db(&output[7200..]), -30.0, case);
        }
    }
}

#[test]
fn a_state_equal_to_the_present_one_changes_no_sample() {
    let input = noise(1, 0.5, 4000);
    for format in Format::ALL {
        let [handed_back, left_alone] = [true, false].map(|hands_back| {
            let mut plugin = open(format, BUSY);
            play(&mut plugin, &input);
            if hands_back {
                let state = plugin.instance.save_state().unwrap();
                plugin.instance.load_state(&state).unwrap();
            }
            play(&mut plugin, &input)
        });
        assert_same(&handed_back, &left_alone, format);
    }
}
