//! A figure's panel: its name, its diagram and what it does with a fault.

use egui::{Align2, Rect, vec2};
use figure_four_dsp::Circuit;

use super::sheet::Sheet;
use crate::canvas::Canvas;
use crate::measure::measurements::Measurements;
use crate::pen::Cut;
use crate::theme::{self, Type};

/// Shows the chosen circuit, or else this `rival` of a pair, which starts with no offset.
pub(crate) fn circuit(
    canvas: &Canvas,
    rect: Rect,
    measurements: &Measurements,
    rival: Option<Circuit>,
) {
    let circuit = rival.unwrap_or(canvas.settings.circuit);
    let (name, sentence) = match circuit {
        Circuit::Fig2 => (
            "Open-loop accumulator",
            "Nothing compares the output with the input, so a fault in register 206 stays for ever.",
        ),
        Circuit::Fig3 => (
            "Two multipliers",
            "Every output is worked out afresh, so a fault at adder 307 spoils one sample and is gone.",
        ),
        Circuit::Fig4 => (
            "Feedback accumulator",
            "Line 450 shows the subtractor the real output, so a fault in register 405 is ramped away over the next period.",
        ),
        Circuit::Fig5 => (
            "Feedback from the adder",
            "Line 550 heals a fault in register 505 as Fig. 4 does, and the output comes one clock earlier.",
        ),
    };
    let (title, mut body) = canvas.pen.panel(rect, &format!("Fig. {}", circuit.figure()));
    canvas.pen.text(
        title.left_center(),
        Align2::LEFT_CENTER,
        name,
        Type::Strong.colored(theme::accent(circuit)),
    );
    let standing = if circuit.has_feedback() { "the invention" } else { "prior art" };
    canvas.pen.text(
        title.right_center() - vec2(3.0, 0.0),
        Align2::RIGHT_CENTER,
        standing,
        theme::NOTE,
    );
    canvas.pen.text_in(
        body.cut_bottom(31.0, 5.0).shrink2(vec2(3.0, 0.0)),
        Align2::LEFT_CENTER,
        sentence,
        theme::PLAIN,
    );
    canvas.pen.fill(body, 5.0, theme::WELL);
    let n = canvas.settings.factor.get();
    let stepped = measurements.traces.stepped(circuit, rival.is_some());
    let state = match &stepped {
        None => format!("Fig. {} with N = {n}. {sentence}", circuit.figure()),
        Some((edge, _)) => {
            let parts = edge.parts.iter().map(|part| {
                format!("{} {} {}, ", part.number, part.name.replace('_', " "), part.value)
            });
            format!("Input {}, {}output {}", edge.input, parts.collect::<String>(), edge.output)
        }
    };
    let name = match rival {
        Some(_) => format!("Diagram of Fig. {}", circuit.figure()),
        None => "Circuit diagram".to_owned(),
    };
    canvas.describe(body, &name, &state);
    Sheet::new(&canvas.pen, body, circuit, measurements.flash, stepped).draw(circuit, n);
}
