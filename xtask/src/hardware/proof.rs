//! Proves that Figs. 4 and 5 lock on from any contents, and that Fig. 2 does not.
//! `assets/hdl/checks/lock_on.v` states the claim.

use anyhow::{Context, Result, ensure};

/// Word lengths and N. The solver's time grows quickly with both.
const SIZES: [(u32, usize); 4] = [(8, 4), (8, 5), (8, 16), (16, 4)];
const FIG2_REGISTERS: [(u16, &str); 3] =
    [(201, "last_input"), (203, "difference"), (206, "accumulator")];

pub fn run() -> Result<()> {
    for figure in [4, 5] {
        for (bits, n) in SIZES {
            let name = format!("Fig. {figure} on {bits} bits at N = {n}");
            ensure!(refute(figure, bits, n, n - 1)?.is_none(), "{name} does not lock on");
            // This also shows that the claim is one that can fail.
            ensure!(refute(figure, bits, n, n - 2)?.is_some(), "{name} beats the stated bound");
            println!("{name} locks on from any contents, to within {} LSB.", n - 1);
        }
    }
    let (bits, n) = SIZES[0];
    let log = refute(2, bits, n, n - 1)?.context("yosys found no counterexample for Fig. 2")?;
    println!("\nFig. 2 on {bits} bits at N = {n} does not lock on. Here is a counterexample:");
    for (number, name) in FIG2_REGISTERS {
        let contents = value(&log, "init", &format!("circuit.{name}"))?;
        println!("  Register {number} ({name}) starts at {contents}.");
    }
    let (input, output) = (value(&log, "1", "x")?, value(&log, &(n + 2).to_string(), "y")?);
    println!("  The circuit reads the input {input}. One period later its output is {output}.");
    Ok(())
}

/// Looks for contents and inputs with which a circuit misses its target by more than `slack` LSB.
/// Returns the log that lists them, or `None` if Yosys proves that there are none.
fn refute(figure: u8, bits: u32, n: usize, slack: usize) -> Result<Option<String>> {
    let delay = n - usize::from(figure == 5);
    // Step 1 comes before the first edge. Without `-keepdc`, Yosys could choose convenient contents.
    let log = super::yosys(&format!(
        "read_verilog -DCIRCUIT=fig{figure} fig{figure}.v parts.v checks/lock_on.v; \
         chparam -set W {bits} -set N {n} -set DELAY {delay} -set SLACK {slack} lock_on; \
         hierarchy -top lock_on; proc; flatten; opt -keepdc; \
         sat -seq {} -prove holds 1 -show x -show y",
        delay + 2
    ))?;
    let is_proved = log.contains("no model found: SUCCESS");
    ensure!(is_proved || log.contains("model found: FAIL"), "yosys reached no verdict");
    Ok((!is_proved).then_some(log))
}

/// A signed signal at one step of a counterexample, whose rows end in the signal's bits.
fn value(log: &str, step: &str, signal: &str) -> Result<i64> {
    let start = [step, &format!("\\{signal}")];
    let row = log.lines().find(|row| row.split_whitespace().take(2).eq(start));
    let bits = row.and_then(|row| row.split_whitespace().next_back());
    let bits = bits.with_context(|| format!("the counterexample does not show {signal}"))?;
    Ok(i64::from_str_radix(bits, 2)? - (i64::from(bits.starts_with('1')) << bits.len()))
}
