//! The loudness of input and output, and the buttons that even them out.

use egui::{Align2, Rect, vec2};

use super::leveller::Leveller;
use super::matcher::Matcher;
use super::units::{signed_tenths, tenths};
use crate::canvas::Canvas;
use crate::measure::measurements::Measurements;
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
        Button::new("Reset the held numbers", "Start Integrated and the four held numbers again.");
    if reset.face(Face::Text("Reset")).show(canvas, title.cut_right(48.0, 4.0)) {
        measurements.readings.start_again(0.0);
    }
    let lufs = measurements.readings.loudness_lufs();
    let note = match lufs {
        None if measurements.input_peak(1.0) > 0.0 => "measuring…",
        _ => "short-term",
    };
    let corner = title.right_center() - vec2(3.0, 0.0);
    pen.text(corner, Align2::RIGHT_CENTER, note, Type::Small, theme::MUTED);
    let [equal, matching] = body.cut_bottom(28.0, 6.0).columns([3.0, 2.0], 6.0);
    leveller.button(canvas, equal, measurements);
    matcher.button(canvas, matching, measurements);

    let [input, output] = [0, 1].map(|side| {
        let lufs = lufs.map(|lufs| lufs[side]).filter(|&lufs| lufs > SILENT_LUFS);
        lufs.map(|lufs| lufs as f32)
    });
    let change = output.zip(input).map(|(output, input)| output - input);
    let rows = [
        ("In", "Input loudness", input.map(tenths), "LUFS", theme::TEXT),
        ("Out", "Output loudness", output.map(tenths), "LUFS", pen.accent),
        ("Change", "Loudness change", change.map(signed_tenths), "LU", theme::TEXT),
        (
            "Integrated",
            "Integrated loudness",
            measurements.readings.integrated_lufs().map(|lufs| tenths(lufs as f32)),
            "LUFS",
            pen.accent,
        ),
    ];
    pen.fill(body, 5.0, theme::WELL);
    let mut rest = body.shrink2(vec2(10.0, 4.0));
    let height = rest.height() / rows.len() as f32;
    for (caption, name, number, unit, color) in rows {
        let (mut row, number) = (rest.cut_top(height, 0.0), number.unwrap_or("—".to_owned()));
        canvas
            .describe(row, name, &format!("{number} {unit}"))
            .on_hover_text(match caption {
                "Integrated" => "The output's gated loudness since the last reset or change of preset, by ITU-R BS.1770.",
                _ => "Loudness over the last three seconds, by ITU-R BS.1770.",
            });
        let unit_at = row.cut_right(28.0, 5.0).left_center() + vec2(0.0, 1.5);
        pen.text(row.left_center(), Align2::LEFT_CENTER, caption, Type::Body, theme::MUTED);
        pen.text(row.right_center(), Align2::RIGHT_CENTER, &number, Type::Large, color);
        pen.text(unit_at, Align2::LEFT_CENTER, unit, Type::Small, theme::MUTED);
    }
}
