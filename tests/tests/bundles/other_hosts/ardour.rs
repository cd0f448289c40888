//! One song through Ardour 7, with the VST3 and no window.

use std::fs;
use std::path::Path;
use std::time::Duration;

use figure_four_tests::{Format, bundle, workspace_root};

use super::{program, run, song};
use crate::kit::*;

/// Ardour's unit of time.
const TICKS_PER_FRAME: usize = 282_240_000 / RATE;

/// A `.vstpreset` is a header, the state, and a list that points at the state.
fn write_preset(home: &Path) {
    let (state, class) =
        (state(Format::Vst3, song::SOUND), open(Format::Vst3, "").instance.identity().id);
    let [start, length] = [48, state.len() as u64];
    let one = 1u32.to_le_bytes();
    let header = [b"VST3", &one[..], class.as_bytes(), &(start + length).to_le_bytes()].concat();
    let list = [b"List", &one[..], b"Comp", &start.to_le_bytes(), &length.to_le_bytes()].concat();
    let folder = home.join(".vst3/presets/Figure Four/Figure Four");
    fs::create_dir_all(&folder).unwrap();
    fs::write(folder.join("song.vstpreset"), [header, state, list].concat()).unwrap();
}

/// Without its window Ardour can neither import a file nor switch automation to Play, so this
/// edits the session.
fn add_input_and_play_automation(session: &Path, input: &Path) {
    let (end, input) = (song::FRAMES * TICKS_PER_FRAME, input.display());
    let sources = [0, 1].map(|channel| {
        format!(r#"<Source name="{input}" type="audio" flags="" id="900{channel}" channel="{channel}" origin="{input}"/>"#)
    });
    let region = format!(
        r#"<Region name="input" type="audio" id="9002" start="a0" length="a{end}@a0" channels="2"
        source-0="9000" source-1="9001" master-source-0="9000" master-source-1="9001"/>"#
    );
    let range = format!(
        r#"<Location id="9003" name="session" start="a0" end="a{end}" flags="IsSessionRange"/>"#
    );
    let mut text = fs::read_to_string(session).unwrap();
    for (old, new) in [
        ("<Sources/>", format!("<Sources>{}</Sources>", sources.concat())),
        ("<Locations/>", format!("<Locations>{range}</Locations>")),
        (r#"combine-ops="0"/>"#, format!(r#"combine-ops="0">{region}</Playlist>"#)),
        // Only Drive's list has points, and so a closing tag.
        (r#"state="Off">"#, r#"state="Play">"#.to_owned()),
    ] {
        assert_eq!(text.matches(old).count(), 1, "{old}");
        text = text.replace(old, &new);
    }
    fs::write(session, text).unwrap();
}

#[test]
#[ignore = "needs Ardour 7"]
fn a_song_is_automated_given_another_latency_saved_reopened_and_exported() {
    let dir = tempfile::tempdir().unwrap();
    let home = dir.path();
    let vst3 = copy_bundle(&bundle().unwrap().vst3, &home.join(".vst3"));
    write_preset(home);
    // Ardour takes a scan from the same second as the file for stale.
    std::thread::sleep(Duration::from_millis(1100));
    let mut scanner = program("/usr/lib/ardour7/ardour-vst3-scanner", home);
    run(scanner.env("LD_LIBRARY_PATH", "/usr/lib/ardour7").arg("-f").arg(vst3));

    let script = workspace_root().join("tests/tests/bundles/other_hosts/ardour.lua");
    let [folder, input, export] = ["song", "input.wav", "export.wav"].map(|name| home.join(name));
    let log = run(program("ardour7-lua", home).arg(script).arg(&folder));
    for stage in [
        "inserted: 0 points, latency 82\n",
        "changed: 4 points, latency 165\n",
        "reopened: 4 points, latency 165\n",
    ] {
        assert!(log.contains(stage), "{log}");
    }

    song::write_input(&input);
    add_input_and_play_automation(&folder.join("song.ardour"), &input);
    let mut exporter = program("ardour7-export", home);
    run(exporter.args(["--bitdepth", "float", "--output"]).args([&export, &folder]).arg("song"));
    song::check_export(&export, [0.25, 0.75]);
}
