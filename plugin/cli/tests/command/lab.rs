//! The commands of `docs/lab.md`, run as a student types them.

use std::f32::consts::TAU;
use std::fs;
use std::os::unix::fs::symlink;
use std::path::Path;
use std::process::Command;

use crate::support::*;

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");
const LAB: &str = include_str!("../../../../docs/lab.md");

/// The lab's commands in order, and each output that it shows.
fn commands_and_outputs() -> (Vec<&'static str>, Vec<String>) {
    let (mut commands, mut outputs) = (Vec::new(), Vec::new());
    for block in LAB.split("```").skip(1).step_by(2) {
        let (language, text) = block.split_once('\n').unwrap();
        let is_command = |line: &&str| language == "sh" || line.starts_with("$ ");
        let (typed, shown): (Vec<_>, Vec<_>) = text.lines().partition(is_command);
        commands.extend(typed.iter().map(|line| line.trim_start_matches("$ ")));
        outputs.push(shown.join("\n"));
    }
    (commands, outputs)
}

/// The amplitude of the tone's second harmonic in a file's last second.
fn second_harmonic(folder: &Folder, name: &str) -> f32 {
    let samples = &folder.channels(&format!("target/lab/{name}"))[0][96_000..];
    let sum = |wave: fn(f32) -> f32| -> f32 {
        let phase = |frame: usize| TAU * (440 * frame % 48_000) as f32 / 48_000.0;
        samples.iter().enumerate().map(|(frame, sample)| sample * wave(phase(frame))).sum()
    };
    sum(f32::sin).hypot(sum(f32::cos)) / 24_000.0
}

#[test]
#[ignore = "needs SoX, Icarus Verilog and Yosys"]
fn the_labs_commands_work_and_show_what_it_says() {
    let (commands, outputs) = commands_and_outputs();
    let folder = Folder::new();
    symlink(Path::new(ROOT).join("assets"), folder.path("assets")).unwrap();
    // The folder stands in for a clone, except that Cargo needs the real one. The last two lines
    // answer question 4.
    let script = format!(
        "cargo() {{ (cd \"$ROOT\" && command cargo \"$@\"); }}
        PATH=$(dirname \"$COMMAND\"):$PATH
        {}
        iverilog -DCIRCUIT=fig2 -o fig2.sim hdl/fig2.v hdl/parts.v hdl/checks/replay.v
        ! vvp fig2.sim < fig4.csv",
        commands.join("\n")
    );
    let mut shell = Command::new("sh");
    shell.args(["-ec", &script]).current_dir(folder.path(""));
    shell.env("ROOT", ROOT).env("COMMAND", env!("CARGO_BIN_EXE_figure-four"));
    let printed = String::from_utf8(success(shell.output().unwrap())).unwrap();

    let claims =
        ["counterexample", "flip-flops", "On clock 9 the Verilog gives 72, but the trace has 64"];
    for shown in outputs.iter().map(String::as_str).chain(claims) {
        assert!(printed.contains(shown), "{shown}\nis not in\n{printed}");
    }
    assert!(second_harmonic(&folder, "fig2.wav") > 0.01);
    assert!(second_harmonic(&folder, "fig4.wav") < 1e-4);
}

#[test]
fn the_manuals_plot_is_the_one_that_the_lab_draws() {
    let (commands, _) = commands_and_outputs();
    let line = commands.iter().find(|line| line.contains("--plot fault.svg")).unwrap();
    let folder = Folder::new();
    folder.text(line.trim_start_matches("figure-four"));
    let shown = fs::read(Path::new(ROOT).join("assets/figures/trace.svg")).unwrap();
    assert!(shown == folder.read("fault.svg"), "replace trace.svg with the plot of: {line}");
}
