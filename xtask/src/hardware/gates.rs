//! What each circuit costs in flip-flops and gates.

use anyhow::{Context, Result};
use figure_four_dsp::Circuit;

const BITS: u32 = 16;
/// The patent's example, an N that needs a real divider, and the largest.
const FACTORS: [usize; 3] = [4, 5, 64];

/// Prints the table of `docs/circuits.md`.
pub fn run() -> Result<()> {
    let mut table = String::from("| Circuit |");
    for n in FACTORS {
        table += &format!(" N = {n} |");
    }
    table += &format!("\n|{}", "---|".repeat(FACTORS.len() + 1));
    for figure in Circuit::ALL.map(Circuit::figure) {
        table += &format!("\n| Fig. {figure} |");
        for n in FACTORS {
            let (flip_flops, gates) = count(figure, n)?;
            table += &format!(" {flip_flops} flip-flops, {gates} gates |");
        }
    }
    println!("At {BITS} bits, in two-input NAND gates and inverters:\n\n{table}");
    Ok(())
}

/// The flip-flops and the gates of the patent's circuit, which has no input for faults.
fn count(figure: u8, n: usize) -> Result<(u32, u32)> {
    let log = super::yosys(&format!(
        "read_verilog fig{figure}.v parts.v; chparam -set W {BITS} -set N {n} fig{figure}; \
         hierarchy -top fig{figure}; proc; flatten; delete -port w:fault; connect -set fault 0; \
         synth; abc -g NAND; opt_clean; stat"
    ))?;
    let (_, statistics) = log.rsplit_once("Printing statistics").context("yosys gave no counts")?;
    let (mut flip_flops, mut gates) = (0, 0);
    for line in statistics.lines() {
        // Releases of Yosys differ in whether a cell's name or its count comes first.
        let words = || line.split_whitespace();
        let cell = words().find(|word| word.starts_with("$_"));
        match (cell, words().find_map(|word| word.parse::<u32>().ok())) {
            (Some(cell), Some(count)) if cell.contains("DFF") => flip_flops += count,
            (Some(_), Some(count)) => gates += count,
            _ => {}
        }
    }
    Ok((flip_flops, gates))
}
