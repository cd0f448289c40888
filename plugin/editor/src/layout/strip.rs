//! The row of panels along the bottom, in signal order, and the panel that ends it in both
//! arrangements.

use egui::{Rect, vec2};

use crate::canvas::Canvas;
use crate::pen::Cut;
use crate::theme::{self, GAP, Type};
use crate::widgets::{knob, segments, toggle};
use figure_four_params::Control;

pub(super) const HEIGHT: f32 = 134.0;

/// Panels that share the width in these proportions, with an arrow from each to the next.
pub(super) fn panels<const N: usize>(canvas: &Canvas, rect: Rect, shares: [f32; N]) -> [Rect; N] {
    let panels = rect.columns(shares, GAP);
    for panel in &panels[1..] {
        canvas.pen.arrow_head(
            panel.left_center() - vec2(1.0, 0.0),
            vec2(1.0, 0.0),
            GAP - 2.0,
            theme::MUTED.gamma_multiply(0.7),
        );
    }
    panels
}

pub(super) fn output(canvas: &mut Canvas, rect: Rect) {
    let (title, body) = canvas.pen.panel(rect, "Output");
    let [listen, mix, level] = body.columns([62.0, 70.0, 70.0], 3.0);
    toggle(canvas, title, Control::DcGuard, "DC Guard");
    segments(canvas, listen, Control::Listen, "Listen");
    knob(canvas, mix, Control::Mix, "Mix", Type::Body);
    knob(canvas, level, Control::Output, "Output", Type::Body);
}
