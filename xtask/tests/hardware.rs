//! The tasks that put the Verilog through Yosys.

use std::process::Command;

use figure_four_dsp::model::Fig2;
use figure_four_dsp::{Divider, Factor, WordLength};

const CIRCUITS_PAGE: &str = include_str!("../../docs/circuits.md");

fn xtask(task: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_xtask"));
    command.arg(task);
    command
}

fn printed(task: &str) -> String {
    let output = xtask(task).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn a_missing_yosys_is_named() {
    for task in ["prove", "gates"] {
        let output = xtask(task).env("PATH", "").output().unwrap();
        assert_eq!(output.status.code(), Some(1));
        assert!(String::from_utf8(output.stderr).unwrap().contains("yosys is not on PATH"));
    }
}

#[test]
#[ignore = "needs Yosys"]
fn figs_4_and_5_are_proved_and_the_counterexample_for_fig2_holds_in_the_model() {
    let printed = printed("prove");
    let (proofs, counterexample) = printed.split_once("counterexample:").unwrap();
    assert_eq!(proofs.matches("locks on from any contents").count(), 8);

    let (word, lsb) = (WordLength::new(8).unwrap(), 1.0 / 128.0);
    let numbers = counterexample.split_whitespace().filter_map(|word| word.strip_suffix('.'));
    let numbers: Vec<f64> = numbers.map(|number| number.parse::<f64>().unwrap() * lsb).collect();
    let [last_input, difference, accumulator, input, output] = numbers[..] else {
        panic!("{counterexample}");
    };
    let mut fig2 = Fig2::holding(
        Factor::default(),
        word,
        Divider::Truncate,
        last_input,
        difference,
        accumulator,
    );
    assert_eq!([input; 5].map(|input| fig2.tick(input, 0.0))[4], output);
    assert!(!(0.0..=3.0 * lsb).contains(&(input - output)));
}

#[test]
#[ignore = "needs the Yosys of Debian 12"]
fn the_manual_has_the_counts_of_flip_flops_and_gates() {
    let printed = printed("gates");
    let (_, table) = printed.split_once("\n\n").unwrap();
    assert!(table.lines().count() == 6 && CIRCUITS_PAGE.contains(table), "{table}");
}
