//! Hosts that other people wrote, as Debian 12 packages them.

#![cfg(target_os = "linux")]

use std::fs::{self, File};
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use figure_four_dsp::LATENCY_FRAMES;
use figure_four_params::Control;
use figure_four_tests::{bundle, workspace_root};

use crate::kit::copy_bundle;

/// A program that gets a home of its own, and is ended if it hangs.
fn program(name: &str, home: &Path) -> Command {
    let mut command = Command::new("timeout");
    command.args(["900", name]).env("HOME", home);
    command
        .env_remove("XDG_CONFIG_HOME")
        .env_remove("XDG_CACHE_HOME");
    command
}

fn run(command: &mut Command) -> String {
    let output = command.output().unwrap();
    let [out, errors] = [&output.stdout, &output.stderr].map(|text| String::from_utf8_lossy(text));
    assert!(
        output.status.success(),
        "{command:?}: {}\n{out}\n{errors}",
        output.status
    );
    out.into_owned()
}

#[test]
#[ignore = "needs Ardour 7"]
fn ardour_inserts_changes_saves_and_reopens_the_vst3() {
    let dir = tempfile::tempdir().unwrap();
    let home = dir.path();
    let vst3 = copy_bundle(&bundle().unwrap().vst3, &home.join(".vst3"));
    // Ardour takes a scan from the same second as the file for stale.
    std::thread::sleep(Duration::from_millis(1100));
    let mut scanner = program("/usr/lib/ardour7/ardour-vst3-scanner", home);
    run(scanner
        .env("LD_LIBRARY_PATH", "/usr/lib/ardour7")
        .arg("-f")
        .arg(vst3));

    let script = workspace_root().join("tests/tests/bundles/ardour.lua");
    let log = run(program("ardour7-lua", home)
        .arg(script)
        .arg(home.join("song")));
    for stage in [
        "inserted: circuit 2, drive 0.166667",
        "reopened: circuit 0, drive 0.5",
    ] {
        assert!(
            log.contains(&format!("{stage}, latency {LATENCY_FRAMES}\n")),
            "{log}"
        );
    }
}

#[test]
#[ignore = "needs Qtractor"]
fn qtractor_scans_the_clap() {
    let home = tempfile::tempdir().unwrap();
    let request = home.path().join("request");
    fs::write(
        &request,
        format!("CLAP:{}\n", bundle().unwrap().clap.display()),
    )
    .unwrap();
    let scanner = format!(
        "/usr/lib/{}-linux-gnu/qtractor/qtractor_plugin_scan",
        std::env::consts::ARCH
    );
    let report = run(program(&scanner, home.path()).stdin(File::open(request).unwrap()));
    // Audio, MIDI and parameters, each as inputs and outputs.
    assert!(
        report.starts_with(&format!(
            "CLAP|Figure Four|2:2|1:0|{}:0|",
            Control::ALL.len()
        )),
        "{report}"
    );
}

fn clap_validator(arguments: &[&str]) -> String {
    let home = tempfile::tempdir().unwrap();
    run(program("clap-validator", home.path())
        .args(arguments)
        .arg(&bundle().unwrap().clap))
}

#[test]
#[ignore = "needs clap-validator"]
fn clap_validator_finds_no_fault() {
    let report = clap_validator(&["validate", "--only-failed"]);
    assert!(report.contains("tests run"), "{report}");
    println!("{report}");
}

#[test]
#[ignore = "needs clap-validator"]
fn clap_validator_fuzzes_for_a_minute_and_finds_no_fault() {
    println!("{}", clap_validator(&["fuzz", "--duration", "1m"]));
}
