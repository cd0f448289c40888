//! One song through Qtractor, with the CLAP and a running JACK server that has no sound card.

use std::fs::{self, File};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use figure_four_params::Control;
use figure_four_tests::{Format, bundle, workspace_root};

use super::{program, run, song};
use crate::kit::*;

/// F11 saves, and F12 exports as a WAV of floats.
const SETTINGS: &str = "[Options]
Audio\\ExportExt=wav
Audio\\ExportType=65536
Audio\\ExportFormat=3
[Shortcuts]
qtractorMainForm\\fileSaveAction=F11
qtractorMainForm\\trackExportAudioAction=F12
";
/// Drive's two positions, in MIDI's steps.
const DRIVES: [u8; 2] = [32, 96];

/// A program that is ended when this goes.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        // `timeout` passes this signal on, and kills what does not obey.
        let kill = format!("kill {}", self.0.id());
        Command::new("sh").args(["-c", &kill]).status().unwrap();
        self.0.wait().unwrap();
    }
}

fn wait_for<T>(what: &str, mut poll: impl FnMut() -> Option<T>) -> T {
    let deadline = Instant::now() + Duration::from_secs(90);
    loop {
        if let Some(result) = poll() {
            return result;
        }
        assert!(Instant::now() < deadline, "gave up waiting for {what}");
        sleep(Duration::from_millis(200));
    }
}

/// Gives the keyboard to the window whose title matches, once there is one, and runs `xdotool`'s
/// commands. `@` stands for that window.
fn operate(title: &str, commands: &str) {
    let window = wait_for(title, || {
        let search = ["search", "--onlyvisible", "--name", title];
        let found = Command::new("xdotool").args(search).output().unwrap().stdout;
        String::from_utf8(found).unwrap().lines().next().map(str::to_owned)
    });
    let commands = format!("sleep 2 windowfocus --sync @ sleep 1 {commands}").replace('@', &window);
    run(Command::new("xdotool").args(commands.split(' ')));
}

/// Qtractor keeps automation as a MIDI file, and a state compressed and in Base64.
fn write_song(home: &Path) {
    // Each pause is two bytes of seven bits, in ticks of which 1920 make a second.
    let point =
        |ticks: u16, drive: u8| [0x80 | (ticks >> 7) as u8, ticks as u8 & 0x7F, 0xB0, 7, drive];
    let [low, high] = DRIVES;
    let points = [point(0, low), point(2880, low), point(960, high), point(3840, high)];
    let track = [points.as_flattened(), b"\0\xFF\x2F\0"].concat();
    let header = b"MThd\0\0\0\x06\0\x01\0\x01\x03\xC0MTrk";
    let midi = [header, &(track.len() as u32).to_be_bytes()[..], &track].concat();
    fs::write(home.join("drive.mid"), midi).unwrap();

    let state = state(Format::Clap, song::SOUND);
    let packed = miniz_oxide::deflate::compress_to_vec_zlib(&state, 1);
    let file = home.join("state");
    fs::write(&file, [&(state.len() as u32).to_be_bytes()[..], &packed].concat()).unwrap();
    let text = include_str!("song.qtr")
        .replace("@FRAMES", &song::FRAMES.to_string())
        .replace("@BUNDLE", bundle().unwrap().clap.to_str().unwrap())
        .replace("@DRIVE", &(Control::Drive as usize).to_string())
        .replace("@STATE", &run(Command::new("base64").arg("-w0").arg(file)));
    fs::write(home.join("song.qtr"), text).unwrap();
    song::write_input(&home.join("input.wav"));
}

#[test]
#[ignore = "needs Qtractor, JACK, a C compiler, an X display and xdotool"]
fn a_song_with_another_latency_is_saved_reopened_and_exported_with_its_automation() {
    let dir = tempfile::tempdir().unwrap();
    let home = dir.path();
    write_song(home);
    fs::create_dir_all(home.join(".config/rncbc.org")).unwrap();
    fs::write(home.join(".config/rncbc.org/Qtractor.conf"), SETTINGS).unwrap();
    let source = workspace_root().join("tests/tests/bundles/other_hosts/sequencer.c");
    let sequencer = home.join("sequencer.so");
    run(Command::new("cc").args(["-shared", "-fPIC", "-o"]).args([&sequencer, &source]));

    let server = format!("figure-four-{}", std::process::id());
    let with_jack = |name: &str| {
        let mut command = program(name, home);
        command.current_dir(home).env("JACK_DEFAULT_SERVER", &server);
        command.envs([("JACK_NO_START_SERVER", "1"), ("JACK_NO_AUDIO_RESERVATION", "1")]);
        command.stdout(Stdio::null()).stderr(Stdio::null());
        command
    };
    let driver = ["--no-realtime", "-d", "dummy", "-r", "48000", "-p", "1024"];
    let _jack = Running(with_jack("jackd").args(["-n", &server]).args(driver).spawn().unwrap());
    run(with_jack("jack_wait").args(["--wait", "--timeout", "60"]));
    let open_song = || {
        let mut host = with_jack("qtractor");
        Running(host.env("LD_PRELOAD", &sequencer).arg("song.qtr").spawn().unwrap())
    };

    let host = open_song();
    operate("song.qtr .modified", "key F11");
    let saved = wait_for("the song to be saved", || {
        let text = fs::read_to_string(home.join("song.qtr")).ok()?;
        (!text.contains("<!--") && text.contains("</session>")).then_some(text)
    });
    assert!(saved.contains("<curve-item "), "{saved}");
    drop(host);

    let _host = open_song();
    // The export must hold nothing of the test tone. These clicks open the window and turn it on.
    operate("song.qtr", "mousemove --window @ 188 180 click --repeat 2 --delay 80 1");
    operate("^Figure Four", "windowmove @ 1100 0 sleep 1 mousemove --window @ 940 625 click 1");
    operate("song.qtr", "key F12");
    // The click picks the only output.
    operate("^Export Audio", "mousemove --window @ 300 146 click 1 sleep 1 key Return");
    let export = wait_for("the export", || {
        let mut files = fs::read_dir(home).unwrap().map(|file| file.unwrap().path());
        let path = files.find(|path| path.to_string_lossy().contains("export"))?;
        // Its header gets the length at the end.
        let frames = hound::WavReader::open(&path).ok()?.duration();
        (frames as usize >= song::FRAMES * 15 / 16).then_some(path)
    });
    song::check_export(&export, DRIVES.map(|drive| f32::from(drive) / 127.0));
}

#[test]
#[ignore = "needs Qtractor"]
fn the_scanner_finds_every_port_and_parameter() {
    let home = tempfile::tempdir().unwrap();
    let request = home.path().join("request");
    fs::write(&request, format!("CLAP:{}\n", bundle().unwrap().clap.display())).unwrap();
    let scanner =
        format!("/usr/lib/{}-linux-gnu/qtractor/qtractor_plugin_scan", std::env::consts::ARCH);
    let report = run(program(&scanner, home.path()).stdin(File::open(request).unwrap()));
    // Audio, MIDI and parameters, each as inputs and outputs.
    let expected = format!("CLAP|Figure Four|2:2|1:0|{}:0|", Control::ALL.len());
    assert!(report.starts_with(&expected), "{report}");
}
