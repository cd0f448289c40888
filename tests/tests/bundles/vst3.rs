//! What only the VST3 specification asks for.

use figure_four_params::Control;
use figure_four_tests::{Event, Format, Instance, bundle};

use crate::kit::*;

#[test]
fn automation_runs_in_a_line_between_its_points_at_any_block_size() {
    const FRAMES: usize = 3 * 16_384;
    let levels_db = |block: usize| {
        let mut plugin = open(Format::Vst3, "Mix = 0, Output = -24");
        plugin.audio.set_block(block);
        plugin.audio.draw_lines();
        let point = |end: usize| Event::moved(end - 1, Control::Output, end as f32 / FRAMES as f32);
        let events: Vec<_> = (block..=FRAMES).step_by(block).map(point).collect();
        let output = automate(&mut plugin, &[0.1; FRAMES], &events);
        let levels = output.into_iter().map(|sample| db(f64::from(sample) / 0.1));
        levels.collect::<Vec<_>>()
    };
    for block in [1, 16, 96, 512, 4096, FRAMES] {
        for (frame, level_db) in levels_db(block).into_iter().enumerate().skip(5000) {
            // The gain follows the line by its glide of 20 ms.
            let line_db = -24.0 + 36.0 * (frame - 960) as f64 / FRAMES as f64;
            assert_below((level_db - line_db).abs(), 0.05, (block, frame));
        }
    }
}

#[test]
fn a_choice_and_a_switch_wait_for_their_own_point() {
    let input = noise(1, 0.5, 4000);
    let [steps, lines] = [false, true].map(|draws_lines| {
        let mut plugin = open(Format::Vst3, BUSY);
        if draws_lines {
            plugin.audio.draw_lines();
        }
        let events = [at(500, "N = 64, Shape = Fold"), at(2000, "Bypass = On")].concat();
        automate(&mut plugin, &input, &events)
    });
    assert_same(&lines, &steps, "");
}

#[test]
fn each_step_has_an_equal_share_of_the_positions_and_keeps_its_own() {
    let mut plugin = open(Format::Vst3, "");
    let mut inactive = Instance::load(&bundle().unwrap().vst3).unwrap();
    for &control in Control::ALL {
        let Some(steps) = control.scale().steps() else {
            continue;
        };
        for step in 0..=steps {
            let own = step as f32 / steps as f32;
            let text = control.scale().format(control.scale().value(own));
            let share = |part: f32| (step as f32 + part) / (steps + 1) as f32;
            for position in [share(0.01), own, share(0.99)] {
                plugin.audio.set_position(control, position).unwrap();
                inactive.set_position(control, position).unwrap();
                let texts = [
                    plugin.instance.text(control),
                    inactive.text(control),
                    inactive.format(control, position),
                ];
                assert_eq!(texts.map(Result::unwrap), [&*text; 3], "{position}");
            }
        }
    }
}

#[test]
fn the_controller_keeps_a_value_until_a_block_carries_it_or_automation_moves_on() {
    let mut plugin = open(Format::Vst3, "Drive = 0");
    let mut after = |set: &[f32], carried: &[f32]| {
        for &position in set {
            let instance = &mut plugin.instance;
            instance.set_in_controller(Control::Drive, position).unwrap();
        }
        let point = |&position: &f32| Event::moved(0, Control::Drive, position);
        let mut events: Vec<_> = carried.iter().map(point).collect();
        events.extend(at(0, "Mix = 50"));
        automate(&mut plugin, &[0.0; 64], &events);
        plugin.instance.position(Control::Drive).unwrap()
    };
    assert_eq!(after(&[0.25], &[]), 0.25, "a block without it");
    assert_eq!(after(&[0.5], &[0.25]), 0.5, "a block with the one before");
    assert_eq!(after(&[], &[0.5]), 0.5);
    assert_eq!(after(&[], &[0.25]), 0.25, "automation");
    assert_eq!(after(&[0.5], &[0.75]), 0.75, "automation that overrules it");
}

#[test]
fn a_setup_with_64_bit_samples_is_refused() {
    let mut instance = Instance::load(&bundle().unwrap().vst3).unwrap();
    assert!(!instance.takes_doubles().unwrap());
    let output = play(&mut instance.activate(MONO).unwrap(), &noise(1, 0.5, 500));
    assert!(peak_db(&output) > -20.0);
}

/// Carla's scanner rejects a plugin that refuses this.
#[test]
fn an_activation_ahead_of_the_setup_takes_effect_with_it() {
    let mut instance = Instance::load(&bundle().unwrap().vst3).unwrap();
    instance.activate_early().unwrap();
    let input = noise(1, 0.5, 2000);
    let output = play(&mut instance.activate(MONO).unwrap(), &input);
    assert_same(&output, &play(&mut open(Format::Vst3, ""), &input), "");
}
