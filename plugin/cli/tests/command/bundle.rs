//! `render` against the built plugin in a host.

use figure_four_dsp::Timing;
use figure_four_params::{Control, Sound, preset};
use figure_four_tests::{Format, Plugin, Setup, Transport, bundle};

use crate::support::*;

const TEMPO_BPM: f64 = 171.0;

/// The flag for the tempo, unless the sound ignores it and the command would say so.
fn tempo(sound: &Sound) -> Option<String> {
    (sound.text(Control::ErrorSync) != "Off").then(|| format!("--tempo={TEMPO_BPM}"))
}

fn bounce(format: Format, sound: &Sound) -> Vec<Vec<f32>> {
    let setup = Setup { rate_hz: RATE_HZ.into(), max_block: 333, channels: 2 };
    let mut plugin = Plugin::open(bundle().unwrap().path(format), setup).unwrap();
    plugin.set_sound(sound).unwrap();
    // A host learns of a new latency when it restarts the plugin.
    let mut plugin = plugin.reactivate(setup).unwrap();
    plugin.audio.set_transport(Some(Transport::playing(TEMPO_BPM, 0.0)));

    let latency = plugin.instance.latency();
    let mut channels = chirps();
    channels.iter_mut().for_each(|channel| channel.extend(vec![0.0; latency]));
    plugin.audio.process(&mut channels, &[]).unwrap();
    channels.iter().map(|channel| channel[latency..].to_vec()).collect()
}

#[test]
fn render_gives_the_bundles_samples_for_every_factory_preset() {
    let folder = Folder::with_input(FLAC);
    for preset in preset::factory() {
        let mut command = folder.command("render in out.wav --force --preset");
        command.arg(&preset.name).args(tempo(&preset.sound));
        let settings = preset.sound.settings();
        match settings.error > 0.0 && settings.timing == Timing::Manual {
            true => warning(command.output().unwrap(), "the preset's Error had no effect"),
            false => success(command.output().unwrap()),
        };
        for format in Format::ALL {
            let difference =
                largest_difference(&folder.channels("out.wav"), &bounce(format, &preset.sound));
            assert_eq!(difference, 0.0, "{} in {format:?}", preset.name);
        }
    }
}

#[test]
fn every_flag_moves_the_same_parameter_as_in_the_bundle() {
    let folder = Folder::with_input(FLAC);
    // Under these every other parameter is audible.
    let mut base = Sound::default();
    for (control, text) in [
        (Control::Mode, "Raw"),
        (Control::Error, "20"),
        (Control::ErrorRate, "50"),
        (Control::WordLength, "12"),
        (Control::Shape, "Hard"),
        (Control::Drive, "15"),
        (Control::Ceiling, "-15"),
    ] {
        base.set_text(control, text).unwrap();
    }
    let mut preset = preset::factory()[0].clone();
    preset.sound = base;
    std::fs::write(folder.path("base.txt"), preset.to_text()).unwrap();
    let unmoved = bounce(Format::Clap, &base);
    for &control in Control::ALL.iter().filter(|control| control.is_sound()) {
        let mut sound = base;
        sound.set_position(control, if base.position(control) < 0.45 { 0.61 } else { 0.29 });
        let mut command = folder.command("render in out.wav --force --preset base.txt");
        command.args([&format!("--{}", control.id()), &sound.text(control)]);
        success(command.args(tempo(&sound)).output().unwrap());

        let rendered = folder.channels("out.wav");
        assert_eq!(
            largest_difference(&rendered, &bounce(Format::Clap, &sound)),
            0.0,
            "{control:?}"
        );
        assert!(largest_difference(&rendered, &unmoved) > 1e-4, "{control:?}");
    }
}
