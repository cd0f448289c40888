//! Hosts that other people wrote, as Debian 12 packages them.

#![cfg(target_os = "linux")]

mod ardour;
mod qtractor;
mod song;

use std::path::Path;
use std::process::Command;

use figure_four_tests::bundle;

/// A program that gets a home of its own, and is ended if it hangs.
fn program(name: &str, home: &Path) -> Command {
    let mut command = Command::new("timeout");
    command.args(["--kill-after=5", "300", name]).env("HOME", home);
    command.env_remove("XDG_CONFIG_HOME").env_remove("XDG_DATA_HOME").env_remove("XDG_CACHE_HOME");
    command
}

fn run(command: &mut Command) -> String {
    let output = command.output().unwrap();
    let [out, errors] = [&output.stdout, &output.stderr].map(|text| String::from_utf8_lossy(text));
    assert!(output.status.success(), "{command:?}: {}\n{out}\n{errors}", output.status);
    out.into_owned()
}

fn clap_validator(arguments: &[&str]) -> String {
    let home = tempfile::tempdir().unwrap();
    run(program("clap-validator", home.path()).args(arguments).arg(&bundle().unwrap().clap))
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
