//! The figures as block diagrams, with the patent's part numbers and the stepper's values.
//!
//! The three accumulators keep their common parts in the same places, so that switching between
//! them shows only what differs.

use egui::{Align2, Color32, Pos2, Rect, Vec2, pos2, vec2};
use figure_four_dsp::Circuit;
use figure_four_dsp::model::{Holds, Part};

use crate::measure::traces::Edge;
use crate::pen::Pen;
use crate::theme::{self, Type};

const SHEET: Vec2 = vec2(404.0, 136.0);
const BLOCK: Vec2 = vec2(56.0, 32.0);
const ROUND: f32 = 12.0;
/// The heights of the signal's line, the accumulator's loop and the feedback line.
const MAIN: f32 = 46.0;
const LOOP: f32 = 90.0;
const FEEDBACK: f32 = 124.0;
/// Where the input and the output end.
const INPUT: f32 = 20.0;
const OUTPUT: f32 = 386.0;

pub(super) struct Sheet {
    pen: Pen,
    flash: f32,
    /// The stepper's clock, and the one before it.
    stepped: Option<(Edge, Option<Edge>)>,
}

impl Sheet {
    /// The fault's mark shines by `flash`, or while stepping on the fault's own clock.
    pub fn new(
        pen: &Pen,
        rect: Rect,
        circuit: Circuit,
        flash: f32,
        stepped: Option<(Edge, Option<Edge>)>,
    ) -> Self {
        let mut pen = pen.fitted(SHEET, rect);
        pen.accent = theme::accent(circuit);
        let flash = stepped.as_ref().map_or(flash, |(edge, _)| f32::from(edge.fault != 0.0));
        Self { pen, flash, stepped }
    }

    pub fn draw(&self, circuit: Circuit, n: usize) {
        match circuit {
            Circuit::Fig3 => self.multipliers(),
            _ => self.accumulator(circuit, n),
        }
    }

    /// While stepping, writes a number of the edge. It is bright if this edge has changed it.
    fn value(&self, at: Pos2, anchor: Align2, read: impl Fn(&Edge) -> Option<String>) {
        let Some((edge, before)) = &self.stepped else {
            return;
        };
        let Some(text) = read(edge) else { return };
        let is_new = before.as_ref().and_then(&read).is_some_and(|old| old != text);
        let color = if is_new { self.pen.accent } else { theme::MUTED };
        for (row, line) in text.lines().enumerate() {
            self.pen.text(
                at + vec2(0.0, 13.0 * row as f32),
                anchor,
                line,
                Type::Strong.colored(color),
            );
        }
    }

    /// [`Self::value`] for the part with this number. An exact divider has a count besides its word.
    fn part(&self, at: Pos2, anchor: Align2, number: u16) {
        self.value(at, anchor, |edge| {
            let text = |part: &Part| match part.holds {
                Holds::Carry => format!("carry {}", part.value),
                Holds::Count => part.value.to_string(),
                Holds::Word => word(part.value),
            };
            let texts: Vec<_> =
                edge.parts.iter().filter(|part| part.number == number).map(text).collect();
            (!texts.is_empty()).then(|| texts.join("\n"))
        });
    }

    fn accumulator(&self, circuit: Circuit, n: usize) {
        // Fig. 2 has one part more at the start, register 201.
        let first =
            u16::from(circuit.figure()) * 100 + if circuit == Circuit::Fig2 { 2 } else { 1 };
        let subtractor = self.round(pos2(106.0, MAIN), "Σ");
        let difference = self.register(pos2(160.0, MAIN), "f₀");
        let divider = self.block(
            Rect::from_center_size(pos2(224.0, MAIN), vec2(46.0, BLOCK.y)),
            "Divider",
            &format!("÷ {n}"),
        );
        let adder = self.round(pos2(272.0, MAIN), "+");
        let accumulator =
            self.register(pos2(325.0, if circuit == Circuit::Fig5 { LOOP } else { MAIN }), "N·f₀");
        for (number, part) in (first..).zip([subtractor, difference, divider, adder, accumulator]) {
            self.number(pos2(part.center().x, part.top() - 2.0), Align2::CENTER_BOTTOM, number);
            match part == adder {
                true => {
                    self.part(part.center_top() - vec2(0.0, 16.0), Align2::CENTER_BOTTOM, number)
                }
                false => {
                    self.part(part.center_bottom() + vec2(0.0, 2.0), Align2::CENTER_TOP, number)
                }
            }
        }
        self.ends(MAIN, MAIN);
        self.wire(&[pos2(INPUT, MAIN), subtractor.left_center()]);
        for [from, to] in [[subtractor, difference], [difference, divider], [divider, adder]] {
            self.wire(&[from.right_center(), to.left_center()]);
        }
        self.sign(subtractor.left_center() + vec2(-8.0, -11.0), "+");

        let tap = self.junction(pos2(370.0, MAIN), theme::MUTED);
        let (turn, back) = (pos2(tap.x, LOOP), pos2(adder.center().x, LOOP));
        if circuit == Circuit::Fig5 {
            self.wire(&[adder.right_center(), pos2(OUTPUT, MAIN)]);
            self.wire(&[tap, turn, accumulator.right_center()]);
            self.wire(&[accumulator.left_center(), back, adder.center_bottom()]);
        } else {
            self.wire(&[adder.right_center(), accumulator.left_center()]);
            self.wire(&[accumulator.right_center(), pos2(OUTPUT, MAIN)]);
            self.wire(&[tap, turn, back, adder.center_bottom()]);
        }

        let minus = subtractor.center_bottom();
        let caption = pos2(200.0, FEEDBACK - 5.0);
        if circuit.has_feedback() {
            let line =
                [tap, pos2(tap.x, FEEDBACK), pos2(minus.x, FEEDBACK), minus + vec2(0.0, 8.0)];
            let color = self.pen.accent.lerp_to_gamma(theme::TEXT, self.flash * 0.6);
            self.pen.line(line, 8.0, self.pen.accent.gamma_multiply(0.14 + 0.2 * self.flash));
            self.pen.line(line, 3.0, color);
            self.pen.arrow_head(minus, Vec2::UP, 10.0, color);
            self.junction(tap, color);
            self.junction(turn, color);
            self.pen.text(
                caption,
                Align2::CENTER_BOTTOM,
                &format!("{}50  feedback", circuit.figure()),
                Type::Strong.colored(self.pen.accent),
            );
        } else {
            let last_input = self.register(pos2(68.0, LOOP), "f₀");
            self.number(last_input.center_top() - vec2(0.0, 2.0), Align2::CENTER_BOTTOM, 201);
            self.part(last_input.center_bottom() + vec2(0.0, 2.0), Align2::CENTER_TOP, 201);
            let branch = self.junction(pos2(28.0, MAIN), theme::MUTED);
            self.wire(&[branch, pos2(branch.x, LOOP), last_input.left_center()]);
            self.wire(&[last_input.right_center(), pos2(minus.x, LOOP), minus]);
            self.pen.text(caption, Align2::CENTER_BOTTOM, "no feedback", theme::CAPTION);
        }
        self.sign(minus + vec2(-12.0, 6.0), "−");
        self.fault(accumulator, 4.0);
    }

    fn multipliers(&self) {
        let (upper, lower, middle) = (48.0, 90.0, 69.0);
        let last_input = self.register(pos2(84.0, lower), "f₀");
        let adder = self.round(pos2(326.0, middle), "+");
        self.number(last_input.center_bottom() + vec2(0.0, 2.0), Align2::CENTER_TOP, 302);
        self.number(adder.left_center() - vec2(8.0, 0.0), Align2::RIGHT_CENTER, 307);
        self.part(last_input.center_top() - vec2(0.0, 2.0), Align2::CENTER_BOTTOM, 302);
        self.part(adder.right_bottom(), Align2::LEFT_TOP, 307);
        self.ends(upper, middle);
        let branch = self.junction(pos2(36.0, upper), theme::MUTED);
        self.wire(&[branch, pos2(branch.x, lower), last_input.left_center()]);
        self.wire(&[adder.right_center(), pos2(OUTPUT, middle)]);

        let arms = [
            (pos2(INPUT, upper), Vec2::UP, "n / N", 303),
            (last_input.right_center(), Vec2::DOWN, "(N−n) / N", 304),
        ];
        for (source, outwards, weight, number) in arms {
            let multiplier = self.round(pos2(254.0, source.y), "×");
            let counter = pos2(190.0, source.y) + outwards * 26.0;
            let counter =
                self.block(Rect::from_center_size(counter, vec2(62.0, BLOCK.y)), "Counter", weight);
            self.number(
                multiplier.center() + vec2(14.0, 0.0) + outwards * 14.0,
                Align2::LEFT_CENTER,
                number,
            );
            self.number(counter.left_center() - vec2(4.0, 0.0), Align2::RIGHT_CENTER, number + 2);
            self.part(counter.left_center() - vec2(32.0, 0.0), Align2::RIGHT_CENTER, number + 2);
            self.wire(&[source, multiplier.left_center()]);
            self.wire(&[
                counter.right_center(),
                pos2(multiplier.center().x, counter.center().y),
                multiplier.center() + outwards * ROUND,
            ]);
            let corner = pos2(adder.center().x, source.y);
            self.wire(&[multiplier.right_center(), corner, adder.center() + outwards * ROUND]);
        }
        self.fault(adder, ROUND + 2.0);
    }

    fn ends(&self, input: f32, output: f32) {
        self.value(pos2(INPUT - 13.0, input - 9.0), Align2::LEFT_BOTTOM, |edge| {
            Some(word(edge.input))
        });
        self.value(pos2(SHEET.x, 2.0), Align2::RIGHT_TOP, |edge| {
            Some(format!("Y = {}", word(edge.output)))
        });
        self.pen.text(pos2(INPUT - 4.0, input), Align2::RIGHT_CENTER, "X", theme::LABEL);
        self.pen.text(pos2(OUTPUT + 3.0, output), Align2::LEFT_CENTER, "Y", theme::LABEL);
    }

    fn register(&self, centre: Pos2, clock: &str) -> Rect {
        self.block(Rect::from_center_size(centre, BLOCK), "Register", clock)
    }

    fn block(&self, rect: Rect, name: &str, detail: &str) -> Rect {
        self.body(rect, 4.0);
        self.pen.text(rect.center(), Align2::CENTER_BOTTOM, name, Type::Small.colored(theme::TEXT));
        self.pen.text(rect.center(), Align2::CENTER_TOP, detail, theme::NOTE);
        rect
    }

    fn round(&self, centre: Pos2, symbol: &str) -> Rect {
        let rect = Rect::from_center_size(centre, Vec2::splat(2.0 * ROUND));
        self.body(rect, ROUND);
        self.pen.text(centre, Align2::CENTER_CENTER, symbol, theme::LABEL);
        rect
    }

    fn body(&self, rect: Rect, radius: f32) {
        self.pen.fill(rect, radius, theme::RAISED);
        self.pen.outline(rect, radius, 1.0, theme::MUTED.gamma_multiply(0.7));
    }

    fn number(&self, at: Pos2, anchor: Align2, number: u16) {
        self.pen.text(at, anchor, &number.to_string(), theme::NOTE);
    }

    fn sign(&self, at: Pos2, sign: &str) {
        self.pen.text(at, Align2::CENTER_CENTER, sign, Type::Strong.colored(theme::MUTED));
    }

    fn junction(&self, at: Pos2, color: Color32) -> Pos2 {
        self.pen.disc(at, 3.0, color);
        at
    }

    fn wire(&self, points: &[Pos2]) {
        let [.., before, tip] = *points else { return };
        let direction = (tip - before).normalized();
        let shaft = [&points[..points.len() - 1], &[tip - direction * 4.0]].concat();
        self.pen.rule(&shaft, 1.0, theme::MUTED);
        self.pen.arrow_head(tip, direction, 6.0, theme::MUTED);
    }

    /// Marks the part that faults enter, and flashes as one does.
    fn fault(&self, part: Rect, radius: f32) {
        let badge =
            part.right_top() + if radius > ROUND { vec2(7.0, -7.0) } else { vec2(0.0, -3.0) };
        if self.flash > 0.0 {
            let spread = 3.0 + 9.0 * (1.0 - self.flash);
            self.pen.fill(
                part.expand(spread),
                radius + spread,
                theme::FAULT.gamma_multiply(0.25 * self.flash),
            );
        }
        self.pen.outline(part, radius, 1.0 + self.flash, theme::FAULT);
        self.pen.disc(
            badge,
            7.5 + 1.5 * self.flash,
            theme::FAULT.lerp_to_gamma(theme::TEXT, 0.7 * self.flash),
        );
        self.pen.bolt(badge, 11.0, theme::WELL);
        if part.center().y < LOOP && self.stepped.is_none() {
            self.pen.text(
                badge - vec2(0.0, 9.0),
                Align2::CENTER_BOTTOM,
                "fault",
                Type::Small.colored(theme::FAULT),
            );
        }
    }
}

/// A word in full scales, to five places.
fn word(value: f64) -> String {
    format!("{:.5}", (value * 1e5).round() / 1e5 + 0.0).replace('-', "−")
}
