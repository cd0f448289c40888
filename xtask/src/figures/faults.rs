//! Each register model's answer to the same fault.

use std::path::Path;

use anyhow::Result;
use figure_four_dsp::model::Model;
use figure_four_dsp::{Circuit, Factor, WordLength};

use crate::plot::{self, Axis, GREY, INK, Panel, Side};

const INPUTS: [f64; 7] = [0.0, 0.2, 0.3, 0.25, 0.05, -0.1, -0.05];
const FAULT: f64 = 0.4;
const FAULT_CLOCK: usize = 6;

pub fn draw(path: &Path) -> Result<()> {
    let titles = [
        "One fault, four answers",
        "The register models at N = 4, in full scales. Rings: inputs. Grey: the ideal line. Dots: outputs, each held for one clock.",
    ];
    let captions = [
        "Fig. 2 keeps the error for ever",
        "Fig. 3 spoils one output",
        "Fig. 4 ramps it away in the next period",
        "Fig. 5 does the same, one clock earlier",
    ];
    plot::save(path, 760, titles, |area| {
        let factor = Factor::default();
        let n = factor.get();
        for ((area, circuit), caption) in
            area.split_evenly((2, 2)).iter().zip(Circuit::ALL).zip(captions)
        {
            let x = Axis::linear(0.0..(INPUTS.len() - 1) as f64, 1.0);
            let x_name = if circuit.has_feedback() { "Periods of f0" } else { "" };
            let panel = Panel::new(area, caption, x_name, x, Axis::linear(-0.2..0.8, 0.2))?;
            let inputs = || (0..).map(f64::from).zip(INPUTS);
            panel.line(inputs(), GREY, 1)?;
            inputs().try_for_each(|input| panel.ring(input, INK))?;

            let mut model = Model::new(circuit, factor, WordLength::FULL);
            let (colour, mut stairs) = (plot::circuit_colour(circuit), Vec::new());
            for clock in 0..(INPUTS.len() - 1) * n {
                // A period reads the input that its line ends on.
                let output = model
                    .tick(INPUTS[clock / n + 1], if clock == FAULT_CLOCK { FAULT } else { 0.0 });
                let [start, end] =
                    [clock, clock + 1].map(|clock| (clock as f64 / n as f64, output));
                stairs.extend([start, end]);
                panel.dot(start, colour, 3)?;
                if clock == FAULT_CLOCK {
                    panel.label(&format!("fault of +{FAULT}"), start, Side::Left, INK)?;
                }
            }
            panel.line(stairs, colour, 2)?;
        }
        Ok(())
    })
}
