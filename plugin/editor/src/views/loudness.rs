//! The loudness of input and output, and the buttons that even them out.

use egui::{Align2, Rect, vec2};

use super::leveller::Leveller;
use super::matcher::Matcher;
use super::removed;
use super::units::{signed_tenths, tenths};
use crate::canvas::Canvas;
use crate::measure::measurements::Measurements;
use crate::measure::readings::Readings;
use crate::pen::Cut;
use crate::theme::{self, Type};
use crate::widgets::{Button, Face};
use figure_four_player::loudness::SILENT_LUFS;

pub(crate) fn loudness(
    canvas: &mut Canvas,
    rect: Rect,
    measurements: &mut Measurements,
    (matcher, leveller): (&mut Matcher, &mut Leveller),
) {
    let (mut title, mut body) = canvas.pen.panel(rect, "Loudness");
    let pen = canvas.pen.clone();
    let reset =
        Button::new("Reset the held numbers", "Start Integrated and the five held numbers again.");
    if reset.face(Face::Text("Reset")).show(canvas, title.cut_right(48.0, 4.0)) {
        measurements.readings.start_again();
    }
    let note = match measurements.readings.loudness_lufs() {
        None if measurements.input_peak(1.0) > 0.0 => "measuring…",
        _ => "short-term",
    };
    let corner = title.right_center() - vec2(3.0, 0.0);
    pen.text(corner, Align2::RIGHT_CENTER, note, theme::NOTE);
    let [equal, solo, matching] = body.cut_bottom(28.0, 6.0).columns([108.0, 72.0, 56.0], 4.0);
    leveller.button(canvas, equal, measurements);
    removed(canvas, solo);
    matcher.button(canvas, matching, measurements);

    pen.fill(body, 5.0, theme::WELL);
    let (rows, mut rest) = (rows(&measurements.readings), body.shrink2(vec2(10.0, 4.0)));
    let height = rest.height() / rows.len() as f32;
    for row in rows {
        row.show(canvas, rest.cut_top(height, 0.0));
    }
}

struct Row {
    caption: &'static str,
    /// The accessible name.
    name: &'static str,
    tip: &'static str,
    number: Option<String>,
    unit: &'static str,
    is_output: bool,
}

fn rows(readings: &Readings) -> [Row; 4] {
    let [input, output] = [0, 1].map(|side| {
        let lufs = readings.loudness_lufs().map(|lufs| lufs[side]);
        lufs.filter(|&lufs| lufs > SILENT_LUFS).map(|lufs| lufs as f32)
    });
    let change = output.zip(input).map(|(output, input)| signed_tenths(output - input));
    let integrated = readings.integrated_lufs().map(|lufs| tenths(lufs as f32));
    let row = |caption: &'static str, name: &'static str, number: Option<String>| {
        let tip = "Loudness over the last three seconds, by ITU-R BS.1770.";
        Row { caption, name, tip, number, unit: "LUFS", is_output: false }
    };
    [
        row("In", "Input loudness", input.map(tenths)),
        Row { is_output: true, ..row("Out", "Output loudness", output.map(tenths)) },
        Row { unit: "LU", ..row("Change", "Loudness change", change) },
        Row {
            tip: "The output's gated loudness since the last reset or change of sound, by ITU-R BS.1770.",
            is_output: true,
            ..row("Integrated", "Integrated loudness", integrated)
        },
    ]
}

impl Row {
    fn show(self, canvas: &Canvas, mut rect: Rect) {
        let (pen, number) = (&canvas.pen, self.number.as_deref().unwrap_or("—"));
        canvas
            .describe(rect, self.name, &format!("{number} {}", self.unit))
            .on_hover_text(self.tip);
        let unit_at = rect.cut_right(28.0, 5.0).left_center() + vec2(0.0, 1.5);
        let color = if self.is_output { pen.accent } else { theme::TEXT };
        pen.text(rect.left_center(), Align2::LEFT_CENTER, self.caption, theme::CAPTION);
        pen.text(rect.right_center(), Align2::RIGHT_CENTER, number, Type::Large.colored(color));
        pen.text(unit_at, Align2::LEFT_CENTER, self.unit, theme::NOTE);
    }
}
