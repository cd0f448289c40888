//! A state takes effect whole, at one frame, whatever the audio thread is doing.

use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::thread;

use figure_four_tests::{Format, Plugin};

use crate::kit::*;

fn state(format: Format, settings: &str) -> Vec<u8> {
    open(format, settings).instance.save_state().unwrap()
}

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
