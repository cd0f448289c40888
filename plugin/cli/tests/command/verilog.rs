//! The Verilog in `assets/hdl`, in Icarus Verilog, against the register models that `trace` runs.

use std::fs::{self, File};
use std::process::{Command, Output};

use fastrand::Rng;

use crate::support::*;

const HDL: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../assets/hdl");
const PERIODS: usize = 120;

fn icarus(command: &mut Command) -> Output {
    let tool = command.get_program().display().to_string();
    command.output().unwrap_or_else(|error| {
        panic!("cannot run {tool} of Icarus Verilog, whose Debian package is iverilog: {error}")
    })
}

/// Replays the folder's `trace.csv` through a figure's module.
fn replay(folder: &Folder, figure: u8, bits: u32, n: usize) -> Output {
    let mut build = Command::new("iverilog");
    build.args(["-Wall", "-o"]).arg(folder.path("replay")).current_dir(HDL);
    let flags = format!(
        "-DCIRCUIT=fig{figure} -Preplay.W={bits} -Preplay.N={n} fig{figure}.v parts.v checks/replay.v"
    );
    success(icarus(build.args(flags.split(' '))));
    let trace = File::open(folder.path("trace.csv")).unwrap();
    icarus(Command::new("vvp").arg(folder.path("replay")).stdin(trace))
}

/// A folder with a trace of inputs and faults that reach both ends of their ranges.
fn traced(random: &mut Rng, figure: u8, bits: u32, n: usize) -> Folder {
    let any = |random: &mut Rng, top: i32| match random.u8(..6) {
        0 => -top,
        1 => top - 1,
        2 => random.i32(1..8),
        _ => random.i32(-top..top) | 1,
    };
    let top = 1 << (bits - 1);
    let inputs: String = (0..PERIODS).map(|_| format!("{}\n", any(random, top))).collect();
    let mut line = format!(
        "trace -i in -o trace.csv --integers --circuit {figure} --word-length {bits} -n {n} \
         --periods {PERIODS}"
    );
    for _ in 0..PERIODS / 4 {
        let n_in_period = if random.bool() { 0 } else { random.usize(..n) };
        let clock = n * random.usize(..PERIODS) + n_in_period;
        line += &format!(" --fault {clock}:{}", any(random, 2 * top));
    }
    let folder = Folder::with_input(inputs);
    folder.text(&line);
    folder
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn the_verilog_equals_the_models_on_every_clock() {
    let mut random = Rng::with_seed(1980);
    for figure in 2..=5 {
        for bits in [8, 13, 16, 24] {
            for n in [1, 2, 3, 4, 7, 48, 64] {
                let run = replay(&traced(&mut random, figure, bits, n), figure, bits, n);
                assert_eq!(
                    String::from_utf8(run.stdout).unwrap(),
                    format!("The Verilog equals the trace on all {} clocks.\n", PERIODS * n),
                    "Fig. {figure} on {bits} bits at N = {n}"
                );
            }
        }
    }
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn the_bench_fails_on_another_circuits_trace_and_on_one_that_is_not_in_integers() {
    let folder = traced(&mut Rng::with_seed(1), 4, 8, 4);
    let fails = |figure: u8, cause: &str| {
        let run = replay(&folder, figure, 8, 4);
        assert!(!run.status.success() && contains(&run.stdout, cause.as_bytes()), "{run:?}");
    };
    for figure in [2, 3, 5] {
        fails(figure, "but the trace has");
    }
    fs::write(folder.path("trace.csv"), folder.text("trace 0 0.5")).unwrap();
    fails(4, "--integers");
}
