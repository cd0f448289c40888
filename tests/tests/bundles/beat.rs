//! Faults from Error Rate, the host's beat and notes land on their own frames.

use figure_four_params::Control;
use figure_four_tests::{Action, Event, Format, Plugin, Transport};

use crate::kit::*;

/// Plays each transport for so many frames, and returns the frames of the faults.
fn faults(plugin: &mut Plugin, song: &[(Option<Transport>, usize)]) -> Vec<usize> {
    let mut output = Vec::new();
    for &(transport, frames) in song {
        plugin.audio.set_transport(transport);
        output.extend(play(plugin, &silence(frames)));
    }
    set(plugin, "Error = 0");
    output.extend(play(plugin, &silence(LATENCY_FRAMES)));
    fault_frames(&output)
}

fn synced(format: Format, note: &str) -> Plugin {
    open(format, &format!("{SPIKES}, Error Sync = {note}"))
}

/// At 120 beats a minute, where a beat is 24 000 frames.
fn from_beat(beats: f64) -> Option<Transport> {
    Some(Transport::playing(120.0, beats))
}

#[test]
fn every_note_value_falls_on_the_first_frame_of_its_line() {
    // In whole numbers: a beat at 377 a minute is 2 880 000 / 377 frames, and 48 ticks.
    let ticks = [1, 2, 4, 8, 16, 32].into_iter().flat_map(|note: usize| {
        [(" dotted", 288), ("", 192), (" triplet", 128)]
            .map(|(kind, ticks)| (format!("1/{note}{kind}"), ticks / note))
    });
    for (format, (note, ticks)) in in_both_formats(ticks) {
        let lines = (0..).map(|line: usize| (line * ticks * 60_000).div_ceil(377));
        let expected: Vec<_> = lines.take_while(|&frame| frame < 100_000).collect();
        let song = [(Some(Transport::playing(377.0, 0.0)), 100_000)];
        assert_eq!(faults(&mut synced(format, &note), &song), expected, "{format:?}, {note}");
    }
}

#[test]
fn a_loop_repeats_its_faults_whether_or_not_the_host_splits_blocks_at_its_end() {
    let cases = [
        // The end is on a line, which must not sound beside the start's.
        ((1.0, 2.0), vec![0, 12_000, 24_000, 36_000, 48_000, 60_000]),
        // Neither end is on a line.
        ((1.25, 1.875), vec![6000, 21_000, 36_000, 51_000, 66_000]),
        // A line follows three frames after the start.
        ((0.999_875, 1.749_875), vec![3, 12_003, 18_003, 30_003, 36_003, 48_003, 54_003, 66_003]),
    ];
    for (format, (ends, expected)) in in_both_formats(cases) {
        for (splits_at_loop, block) in
            [(true, 512), (false, 512), (false, 500), (false, 1), (false, 30_000)]
        {
            let looping = Transport {
                loop_beats: Some(ends),
                splits_at_loop,
                ..Transport::playing(120.0, ends.0)
            };
            let mut plugin = synced(format, "1/8");
            plugin.audio.set_block(block);
            assert_eq!(
                faults(&mut plugin, &[(Some(looping), 70_000)]),
                expected,
                "{format:?}, {looping:?}, {block}"
            );
        }
    }
}

#[test]
fn a_host_that_counts_no_beats_is_followed_by_its_seconds_or_samples() {
    for format in Format::ALL {
        let looping = Transport {
            loop_beats: Some((1.25, 1.875)),
            splits_at_loop: false,
            counts_beats: false,
            ..Transport::playing(120.0, 1.25)
        };
        let mut plugin = synced(format, "1/8");
        plugin.audio.set_block(30_000);
        assert_eq!(
            faults(&mut plugin, &[(Some(looping), 70_000)]),
            [6000, 21_000, 36_000, 51_000, 66_000],
            "{format:?}"
        );
    }
}

#[test]
fn automation_in_a_block_that_runs_across_the_loops_end_moves_no_fault() {
    for format in Format::ALL {
        let mut plugin = synced(format, "1/8");
        let looping = Transport {
            loop_beats: Some((0.0, 0.875)),
            splits_at_loop: false,
            ..Transport::playing(120.0, 0.0)
        };
        plugin.audio.set_transport(Some(looping));
        plugin.audio.set_block(8192);
        let output =
            automate(&mut plugin, &silence(60_000), &storm(1, &[Control::Drive], 1..200, 60_000));
        assert_eq!(
            fault_frames(&output),
            [0, 12_000, 21_000, 33_000, 42_000, 54_000],
            "{format:?}"
        );
    }
}

#[test]
fn a_jump_sounds_the_line_it_lands_on_and_none_that_it_skips() {
    for format in Format::ALL {
        let song = [
            (from_beat(-1.25), 10_000), // a count-in
            (from_beat(64.0), 10_000),
            (from_beat(8.5), 13_000),
            (from_beat(1_000_000.75), 10_000),
        ];
        assert_eq!(
            faults(&mut synced(format, "1/4"), &song),
            [6000, 10_000, 32_000, 39_000],
            "{format:?}"
        );
    }
}

#[test]
fn faults_follow_a_change_of_tempo() {
    for format in Format::ALL {
        let song = [
            (from_beat(0.0), 36_000),
            (Some(Transport::playing(60.0, 1.5)), 24_000),
            (Some(Transport::playing(240.0, 2.0)), 20_000),
        ];
        assert_eq!(
            faults(&mut synced(format, "1/4"), &song),
            [0, 24_000, 60_000, 72_000],
            "{format:?}"
        );
    }
}

#[test]
fn a_tempo_ramp_neither_drops_nor_doubles_a_fault() {
    for (format, bpm_per_block) in in_both_formats([0.25, -0.25]) {
        // The tempo moves within each block, so the next one never starts where its own predicted.
        let (mut song, mut beats, mut expected) = (Vec::new(), 0.0f64, Vec::new());
        for block in 0..400 {
            let tempo = 200.0 + bpm_per_block * block as f64;
            song.push((Some(Transport::playing(tempo, beats)), 512));
            let per_frame = (tempo + bpm_per_block / 2.0) / 60.0 / RATE as f64;
            let line = (beats * 8.0).ceil() / 8.0;
            if line < beats + 512.0 * per_frame {
                expected.push(512.0 * block as f64 + (line - beats) / per_frame);
            }
            beats += 512.0 * per_frame;
        }
        let found = faults(&mut synced(format, "1/32"), &song);
        assert_eq!(found.len(), expected.len(), "{format:?}");
        assert!(
            found.iter().zip(expected).all(|(&frame, exact)| (frame as f64 - exact).abs() < 1.5),
            "{format:?}"
        );
    }
}

#[test]
fn with_the_transport_stopped_faults_run_free_at_the_tempo() {
    let stopped = |tempo: f64| Some(Transport { playing: false, ..Transport::playing(tempo, 0.3) });
    for format in Format::ALL {
        let song = [
            (from_beat(0.0), 30_000),
            (stopped(120.0), 30_000),
            (stopped(240.0), 20_000),
            (from_beat(0.75), 10_000),
        ];
        assert_eq!(
            faults(&mut synced(format, "1/4"), &song),
            [0, 24_000, 48_000, 66_000, 78_000, 86_000],
            "{format:?}"
        );
        assert_eq!(
            faults(&mut synced(format, "1/4"), &[(None, 50_000)]),
            [0, 24_000, 48_000],
            "{format:?}"
        );
    }
}

#[test]
fn error_rate_gives_so_many_evenly_spaced_faults_a_second() {
    for (format, hz) in in_both_formats([4, 7, 2000]) {
        let found =
            faults(&mut open(format, &format!("{SPIKES}, Error Rate = {hz}")), &[(None, RATE + 2)]);
        assert_eq!(found.len(), hz, "{format:?}");
        assert!(
            (1..).zip(found).all(|(count, frame)| frame.abs_diff(count * RATE / hz) <= 1),
            "{format:?}, {hz}"
        );
    }
}

#[test]
fn a_note_injects_one_fault_on_its_frame_scaled_by_velocity() {
    let notes = [(0, 1.0), (511, 0.5), (1024, 0.25), (1500, 0.0), (2000, 0.125)];
    for format in Format::ALL {
        let events = notes.map(|(frame, velocity)| Event::note(frame, velocity));
        let spike = automate(&mut open(format, SPIKES), &silence(3000), &events[..1]);
        assert_eq!(fault_frames(&spike), [0]);
        let mut rest = automate(&mut open(format, SPIKES), &silence(3000), &events);
        for (frame, velocity) in notes {
            rest = minus(
                &rest,
                &delayed(&spike, frame).iter().map(|sample| velocity * sample).collect::<Vec<_>>(),
            );
        }
        assert_below(peak_db(&rest), -130.0, format);
    }
}

#[test]
fn a_clap_jump_inside_a_block_counts_from_its_own_frame() {
    // The first lands on a line, and the second 30 frames before one.
    for (to, line) in [(8.0, 300), (8.0 - 30.0 / 24_000.0, 330)] {
        let mut plugin = synced(Format::Clap, "1/4");
        plugin.audio.set_transport(from_beat(0.5));
        plugin.audio.set_block(1000);
        let jump = Event { frame: 300, action: Action::Jump(Transport::playing(120.0, to)) };
        let output = automate(&mut plugin, &silence(1000), &[jump]);
        assert_eq!(fault_frames(&output), [line]);
    }
}

#[test]
fn of_raw_midi_only_a_note_on_is_a_fault() {
    // Note on, on another channel, with no velocity, note off, and a controller.
    let messages =
        [[0x90, 60, 127], [0x9F, 1, 127], [0x90, 60, 0], [0x80, 60, 127], [0xB0, 1, 127]];
    let event = |(frame, bytes)| Event { frame, action: Action::Midi(bytes) };
    let events: Vec<_> = (100..).step_by(100).zip(messages).map(event).collect();
    let output = automate(&mut open(Format::Clap, SPIKES), &silence(1000), &events);
    assert_eq!(fault_frames(&output), [100, 200]);
}
