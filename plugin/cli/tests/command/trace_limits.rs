//! The work of `trace` grows no faster than its input. Under a cap on processor time, each of these
//! inputs passes with a wide margin, and would fail by far if any step were quadratic.

use std::process::Command;

use crate::support::*;

/// The last row of a trace that may take 10 s of processor time.
fn last_row(folder: &Folder, flags: impl IntoIterator<Item = String>) -> String {
    let mut shell = Command::new("sh");
    shell.args(["-c", "ulimit -t 10; exec \"$0\" trace \"$@\"", env!("CARGO_BIN_EXE_figure-four")]);
    let trace = success(shell.args(flags).current_dir(folder.path("")).output().unwrap());
    String::from_utf8(trace).unwrap().lines().last().unwrap().to_owned()
}

#[test]
fn huge_cells_and_rows_take_time_in_proportion() {
    for table in [
        format!("note,v\n{},0.5\n", "a #".repeat(50_000)),
        format!("note,v\n\"{}\",0.5\n", "1 #".repeat(50_000)),
        format!("t,v{}\n{}", ",".repeat(100_000), "0,0.5\n".repeat(20_000)),
        format!("t;v\n{}", "!1;0.5\n".repeat(30_000)),
    ] {
        let flags = "-i in --column v -n 1".split(' ').map(String::from);
        assert!(last_row(&Folder::with_input(table), flags).ends_with(",0.5"));
    }
}

#[test]
fn thirty_thousand_faults_all_arrive() {
    let faults = (0..30_000).map(|fault| format!("--fault={}:1", 4 * fault));
    let flags = "0 --circuit 2 --integers --word-length 24".split(' ').map(String::from);
    assert!(last_row(&Folder::new(), flags.chain(faults)).ends_with(",30000"));
}
