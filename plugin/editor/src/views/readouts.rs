//! Five numbers that hold their largest value until they are clicked.

use egui::{Align2, Color32, CursorIcon, Id, Rect, Role, Sense, WidgetInfo, vec2};

use super::units::tenths;
use crate::canvas::Canvas;
use crate::measure::readings::Readings;
use crate::measure::shaping::decibels;
use crate::pen::Cut;
use crate::theme::{self, GAP, Type};
use figure_four_player::feed::SILENCE;

/// Anything less is written as 0.0.
const LEAST_DB: f32 = 0.05;

struct Readout {
    title: &'static str,
    /// The accessible name, which no control has.
    name: &'static str,
    tip: &'static str,
    number: String,
    unit: &'static str,
    color: Color32,
}

pub(crate) fn readouts(canvas: &Canvas, rect: Rect, readings: &mut Readings) {
    let [clipped, reduction, input_peak, peak, true_peak] =
        rect.columns([78.0, 94.0, 98.0, 110.0, 96.0], GAP);
    let lit = |db: f32, color: Color32| if db >= LEAST_DB { color } else { theme::TEXT };
    let level = |peak: f32| match peak > SILENCE {
        true => tenths(decibels(peak)),
        false => "—".to_owned(),
    };

    let readout = Readout {
        title: "Clipped",
        name: "Clipped",
        tip: "The most that the shaper has taken off a peak.",
        number: tenths(readings.clipped_db),
        unit: "dB",
        color: lit(readings.clipped_db, theme::FAULT),
    };
    if readout.show(canvas, clipped) {
        readings.clipped_db = 0.0;
    }
    let readout = Readout {
        title: "Reduction",
        name: "Gain reduction",
        tip: "The ceiling's largest gain reduction.",
        number: tenths(readings.reduction_db),
        unit: "dB",
        color: lit(readings.reduction_db, theme::REDUCED),
    };
    if readout.show(canvas, reduction) {
        readings.reduction_db = 0.0;
    }
    for (name, tip, rect, held) in [
        ("Input peak", "The input's largest sample.", input_peak, &mut readings.input_peak),
        ("Output peak", "The output's largest sample.", peak, &mut readings.peak),
    ] {
        let (number, color) = (level(*held), lit(decibels(*held), theme::FAULT));
        let readout = Readout { title: name, name, tip, number, unit: "dBFS", color };
        if readout.show(canvas, rect) {
            *held = 0.0;
        }
    }
    let (tip, unit) = match readings.true_peak_has_gap {
        false => ("The output's peak between samples too, by ITU-R BS.1770.", "dBTP"),
        true => {
            ("Some audio could not be measured, so the real true peak may be higher.", "or more")
        }
    };
    let readout = Readout {
        title: "True peak",
        name: "Output true peak",
        tip,
        number: level(readings.true_peak),
        unit,
        color: lit(decibels(readings.true_peak), theme::FAULT),
    };
    if readout.show(canvas, true_peak) {
        (readings.true_peak, readings.true_peak_has_gap) = (0.0, false);
    }
}

impl Readout {
    /// Returns whether it was clicked.
    fn show(self, canvas: &Canvas, rect: Rect) -> bool {
        let pen = &canvas.pen;
        let response = pen.interact(canvas.ui, rect, Id::unique(self.name), Sense::click());
        response.widget_info(|| WidgetInfo {
            current_text_value: Some(format!("{} {}", self.number, self.unit)),
            ..WidgetInfo::labeled(Role::Button, true, self.name)
        });
        canvas.ui.ctx().accesskit_node_builder(response.id, |node| {
            node.set_description(format!("{} {}. {}", self.number, self.unit, self.tip));
        });
        let (_, body) = pen.panel(rect, self.title);
        if response.hovered() {
            pen.outline(rect, 8.0, 1.0, theme::MUTED);
        }
        let start = body.left_top() + vec2(3.0, -3.0);
        let number =
            pen.text(start, Align2::LEFT_TOP, &self.number, Type::Huge.colored(self.color));
        pen.text(number.left_bottom() - vec2(0.0, 1.0), Align2::LEFT_TOP, self.unit, theme::NOTE);
        response
            .on_hover_cursor(CursorIcon::PointingHand)
            .on_hover_text(format!("{} Click to reset.", self.tip))
            .clicked()
    }
}
