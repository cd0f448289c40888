//! Channels and instances keep to themselves.

use figure_four_params::Control;
use figure_four_tests::{Action, Format, Instance, Plugin, Setup, bundle};

use crate::kit::*;

const FRAMES: usize = 12_000;

#[test]
fn each_of_one_to_eight_channels_sounds_as_it_would_in_mono() {
    let mut inputs: Vec<_> = (0..8).map(|seed| noise(seed, 0.6, FRAMES)).collect();
    inputs[1] = silence(FRAMES);
    inputs[2] = vec![f32::NAN; FRAMES];
    inputs[4] = noise(4, 900.0, FRAMES);
    for (format, (seed, front_end)) in in_both_formats((0..).zip(FRONT_ENDS)) {
        let (settings, mut events) = (format!("{BUSY}, {front_end}"), performance(seed, FRAMES));
        // The ceiling is one gain for all channels.
        events.retain(|event| !matches!(event.action, Action::Move(Control::Ceiling, _)));
        let alone: Vec<_> = inputs
            .iter()
            .map(|input| automate(&mut open(format, &settings), input, &events))
            .collect();
        for channels in 2..=8 {
            let mut audio = inputs[..channels].to_vec();
            let mut plugin = open_with(format, Setup { channels, ..MONO }, &settings);
            plugin.audio.process(&mut audio, &events).unwrap();
            assert_same(
                &audio.concat(),
                &alone[..channels].concat(),
                (format, front_end, channels),
            );
        }
    }
}

#[test]
fn one_instance_changes_layout_and_rate_between_activations() {
    for format in Format::ALL {
        let mut plugin = open(format, BUSY);
        for (channels, rate_hz) in [(2, 44_100.0), (8, 96_000.0), (1, 8000.0), (6, 48_000.0)] {
            let setup = Setup { channels, rate_hz, max_block: 100 * channels };
            plugin = plugin.reactivate(setup).unwrap();
            let [used, new] = [&mut plugin, &mut open_with(format, setup, BUSY)].map(|plugin| {
                let mut audio = vec![noise(1, 0.5, 3000); channels];
                plugin.audio.process(&mut audio, &[]).unwrap();
                audio.concat()
            });
            assert_same(&used, &new, (format, setup));
        }
    }
}

#[test]
fn instances_that_take_turns_or_run_at_once_sound_as_they_would_alone() {
    for format in Format::ALL {
        let start = |seed: u64| {
            let setup = Setup { rate_hz: 40_000.0 + 1000.0 * seed as f64, ..MONO };
            let mut plugin = Plugin::open(bundle().unwrap().path(format), setup).unwrap();
            set(
                &mut plugin,
                &format!("{BUSY}, N = {}, {}", seed + 1, FRONT_ENDS[seed as usize % 4]),
            );
            (plugin, [noise(seed, 0.5, FRAMES)])
        };
        let alone = |seed: u64| {
            let (mut plugin, [input]) = start(seed);
            play(&mut plugin, &input)
        };
        let expected: Vec<_> = (0..8).flat_map(alone).collect();

        let mut tracks: Vec<_> = (0..8).map(start).collect();
        for block in (0..FRAMES).step_by(100).map(|first| first..first + 100) {
            for (plugin, [audio]) in &mut tracks {
                let output = play(plugin, &audio[block.clone()]);
                audio[block.clone()].copy_from_slice(&output);
            }
        }
        let outputs = |tracks: Vec<(Plugin, [Vec<f32>; 1])>| {
            tracks.into_iter().flat_map(|(_, [audio])| audio).collect::<Vec<_>>()
        };
        assert_same(&outputs(tracks), &expected, (format, "in turns"));

        let mut tracks: Vec<_> = (0..8).map(start).collect();
        std::thread::scope(|scope| {
            for (Plugin { audio, .. }, channels) in &mut tracks {
                scope.spawn(|| audio.process(channels, &[]).unwrap());
            }
        });
        assert_same(&outputs(tracks), &expected, (format, "at once"));
    }
}

#[test]
fn vst3_reports_the_speakers_that_it_accepted() {
    let mut instance = Instance::load(&bundle().unwrap().vst3).unwrap();
    // Mono, stereo, LRC, quad, LCRS, first-order ambisonics, 5.0, 5.1, 7.0 and 7.1.
    for speakers in [1 << 19, 0x3, 0x7, 0x33, 0x107, 0xF0_0000, 0x37, 0x3F, 0x637, 0x63F] {
        assert_eq!(instance.arrange(speakers).unwrap(), [speakers; 2], "{speakers:#x}");
    }
}
