//! The tasks, run as a user runs them.

use std::fs::{self, File};
use std::path::Path;
use std::process::Command;

use figure_four_bundler::{Bundles, target_dir};
use figure_four_params::Control;
#[cfg(unix)]
use figure_four_params::preset::factory;
use figure_four_tests::{Plugin, Setup};
use hound::{SampleFormat, WavReader, WavSpec, WavWriter};

fn xtask(task: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_xtask"));
    command.arg(task);
    command
}

/// What a command that must succeed prints.
fn run(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// A mono 16-bit WAV of a tone at half scale, 100 frames to the cycle.
fn write_tone(path: &Path, sample_rate: u32, frames: u16) {
    let spec =
        WavSpec { channels: 1, sample_rate, bits_per_sample: 16, sample_format: SampleFormat::Int };
    let mut writer = WavWriter::create(path, spec).unwrap();
    for frame in 0..frames {
        let phase = std::f32::consts::TAU * f32::from(frame) / 100.0;
        writer.write_sample((16_384.0 * phase.sin()) as i16).unwrap();
    }
    writer.finalize().unwrap();
}

fn read(path: &Path) -> Vec<f32> {
    WavReader::open(path).unwrap().into_samples().map(Result::unwrap).collect()
}

fn assert_clips_at_full_scale(bundle: &Path) {
    let mut plugin = Plugin::open(bundle, Setup::default()).unwrap();
    for (control, text) in
        [(Control::Shape, "Hard"), (Control::AutoGain, "Off"), (Control::DcGuard, "Off")]
    {
        plugin.set(control, text).unwrap();
    }
    let mut channels = vec![vec![0.8; 4800]; 2];
    plugin.audio.process(&mut channels, &[]).unwrap();
    assert!((channels[1][4799] - 1.0).abs() < 1e-3, "{}", bundle.display());
}

#[test]
fn the_demo_leaves_only_fig2_damaged_on_its_phrase_and_on_a_recording() {
    let scratch = tempfile::tempdir().unwrap();
    let tone = scratch.path().join("tone.wav");
    write_tone(&tone, 22_050, 22_050);
    let dir = target_dir().unwrap().join("demo");
    // The phrase goes last, so that it is what stays in the folder.
    for (wav, samples) in [(Some(&tone), 6 * 22_050), (None, 2 * 408_000)] {
        let table = run(xtask("demo").args(wav));
        let faultless = read(&dir.join("no-faults.wav"));
        assert_eq!(faultless.len(), samples);
        for figure in [2, 3, 4] {
            let take = read(&dir.join(format!("fig{figure}.wav")));
            // Short of its end, where the filters ring ahead of the next quarter's first fault.
            let difference = |quarter: usize| {
                let pairs =
                    take.iter().zip(&faultless).skip(quarter * samples / 4).take(samples / 4 - 200);
                pairs.map(|(a, b)| (a - b).abs()).fold(0.0, f32::max)
            };
            assert!(difference(0) < 1e-5 && difference(1) > 0.01, "Fig. {figure}");
            assert!(
                if figure == 2 { difference(3) > 0.01 } else { difference(3) < 1e-5 },
                "Fig. {figure}"
            );
            let row =
                table.lines().find(|line| line.starts_with(&format!("Fig. {figure}"))).unwrap();
            assert_eq!(row.contains("+0.00 %") && row.contains("none"), figure != 2, "{row}");
        }
        let plot = fs::read_to_string(dir.join("offsets.svg")).unwrap();
        assert!(plot.starts_with("<svg") && plot.matches("offset left: 0.0 %").count() == 2);
    }
}

#[test]
fn the_demo_names_what_is_wrong_with_a_recording() {
    let dir = tempfile::tempdir().unwrap();
    let path = |name: &str| dir.path().join(name);
    fs::write(path("text.wav"), "This is no audio.").unwrap();
    write_tone(&path("empty.wav"), 48_000, 0);
    write_tone(&path("slow.wav"), 50, 100);
    write_tone(&path("cut.wav"), 48_000, 1000);
    File::options().write(true).open(path("cut.wav")).unwrap().set_len(500).unwrap();
    for (name, cause) in [
        ("missing.wav", "os error 2"),
        ("text.wav", "it is not a WAV"),
        ("empty.wav", "it holds no audio"),
        ("slow.wav", "the sample rate is 50 Hz"),
        ("cut.wav", "it ends before"),
    ] {
        let output = xtask("demo").arg(path(name)).output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert_eq!((output.status.code(), message.lines().count()), (Some(1), 1), "{message}");
        assert!(message.contains(name) && message.contains(cause), "{message}");
    }
}

/// Windows does not take its folders from the environment, so there this would really install.
#[cfg(unix)]
#[test]
#[ignore = "makes a release build"]
fn install_replaces_an_old_version_and_uninstall_removes_nothing_else() {
    let home = tempfile::tempdir().unwrap();
    let task = |name: &str| {
        let mut command = xtask(name);
        for (variable, default) in [("CARGO_HOME", ".cargo"), ("RUSTUP_HOME", ".rustup")] {
            command.env(
                variable,
                std::env::var_os(variable)
                    .unwrap_or(dirs::home_dir().unwrap().join(default).into()),
            );
        }
        run(command.env("HOME", home.path()).env_remove("FIGURE_FOUR_BUNDLES"))
    };
    let folders = match cfg!(target_os = "macos") {
        true => ["Library/Audio/Plug-Ins/CLAP", "Library/Audio/Plug-Ins/VST3"],
        false => [".clap", ".vst3"],
    };
    let [clap_dir, vst3_dir] = folders.map(|folder| home.path().join(folder));
    let installed = [clap_dir.join("Figure Four.clap"), vst3_dir.join("Figure Four.vst3")];
    let [stale, neighbour] = [installed[1].join("stale"), vst3_dir.join("Other.vst3")];
    fs::create_dir_all(&stale).unwrap();
    fs::create_dir_all(&neighbour).unwrap();

    let presets = match cfg!(target_os = "macos") {
        true => home.path().join("Library/Audio/Presets/Figure Four/Figure Four"),
        false => vst3_dir.join("presets/Figure Four/Figure Four"),
    };
    let own = presets.join("Warm Bus.vstpreset");
    fs::create_dir_all(&presets).unwrap();
    fs::write(&own, "the user's").unwrap();

    let printed = task("install");
    assert!(printed.contains("Kept your own"));
    assert_eq!(fs::read_dir(&presets).unwrap().count(), factory().len());
    assert!(!stale.exists());
    for bundle in &installed {
        assert!(printed.contains(&format!("Installed {}", bundle.display())));
        assert_clips_at_full_scale(bundle);
    }
    #[cfg(target_os = "linux")]
    {
        let release = Bundles::in_dir(target_dir().unwrap().join("bundled"));
        assert!(fs::read(&installed[0]).unwrap() == fs::read(release.clap).unwrap());
    }
    assert_eq!(task("uninstall").matches("Removed").count(), 3);
    assert_eq!(task("uninstall").matches("Nothing at").count(), 2);
    assert_eq!(fs::read_to_string(&own).unwrap(), "the user's");
    fs::remove_file(own).unwrap();
    presets.ancestors().take(3).try_for_each(fs::remove_dir).unwrap();
    let left = [clap_dir, vst3_dir].into_iter().flat_map(|dir| fs::read_dir(dir).unwrap());
    assert_eq!(left.map(|entry| entry.unwrap().path()).collect::<Vec<_>>(), [neighbour]);
}

#[test]
#[ignore = "makes a release build, and needs unzip"]
fn the_unpacked_archive_has_bundles_that_play_a_command_that_renders_and_the_notices() {
    let printed = run(&mut xtask("package"));
    let archive = Path::new(printed.lines().next().unwrap().strip_prefix("Packed ").unwrap());
    let dir = tempfile::tempdir().unwrap();
    run(Command::new("unzip").arg(archive).current_dir(&dir));
    let top = dir.path().join(archive.file_stem().unwrap());
    assert!(top.to_string_lossy().contains(env!("CARGO_PKG_VERSION")));

    let bundles = Bundles::in_dir(&top);
    assert_clips_at_full_scale(&bundles.clap);
    assert_clips_at_full_scale(&bundles.vst3);

    // A user's Windows may lack the Visual C++ runtime.
    if cfg!(windows) {
        for binary in [bundles.clap, top.join("figure-four.exe")] {
            let code = fs::read(binary).unwrap().to_ascii_lowercase();
            assert!(!String::from_utf8_lossy(&code).contains("vcruntime140.dll"));
        }
    }

    write_tone(&top.join("in.wav"), 48_000, 4800);
    let arguments = "render in.wav out.wav --preset transparent-clipper --output -6.02".split(' ');
    run(Command::new(top.join("figure-four")).current_dir(&top).args(arguments));
    let output = read(&top.join("out.wav"));
    assert!(output.len() == 4800 && (output[2425] - 0.25).abs() < 1e-3);

    assert!(fs::read_to_string(top.join("LICENSE")).unwrap().starts_with("MIT License"));
    let notices = fs::read_to_string(top.join("THIRD-PARTY-NOTICES.txt")).unwrap();
    for expected in [
        "\nnice-plug v",
        "\nsymphonia v",
        "ISC License",
        "Mozilla Public License Version 2.0",
        "UBUNTU FONT LICENCE",
        "SIL OPEN FONT LICENSE",
    ] {
        assert!(notices.contains(expected), "no {expected}");
    }
    assert!(!notices.contains("\nhound v"), "only what ships is listed");
}
