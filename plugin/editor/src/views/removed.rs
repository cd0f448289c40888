//! The Removed button, which solos what the curve and the ceiling take away.

use egui::Rect;

use crate::canvas::Canvas;
use crate::widgets::Button;

const TIP: &str = "Play only what the curve and the ceiling take away. It leaves the meters alone, and is neither saved nor exported. Bypass still plays the input.";

pub(crate) fn removed(canvas: &mut Canvas, rect: Rect) {
    let is_on = canvas.edits.monitoring().removed;
    if Button::new("Removed", TIP).on(is_on).show(canvas, rect) {
        canvas.edits.monitor(|monitor| monitor.removed = !is_on);
    }
}
