//! The footer's rates and latency.

use egui::{Align2, Rect, vec2};

use super::units::{duration, hertz};
use crate::canvas::Canvas;
use crate::state::IS_WEB;
use crate::theme;

/// Writes the rates and the latency at the left of the footer. Returns the room that is left.
pub(crate) fn rates(canvas: &Canvas, rect: Rect, with_circuit: bool) -> Rect {
    let mut at = rect.left_center() + vec2(11.0, 0.0);
    let Some(rate_hz) = canvas.rate_hz else {
        let place = canvas.pen.text(
            at,
            Align2::LEFT_CENTER,
            match IS_WEB {
                true => "Press Play to start the sound.",
                false => "The host has not started the audio.",
            },
            theme::CAPTION,
        );
        return rect.with_min_x(place.right());
    };
    let f0_hz = canvas.settings.f0_hz(rate_hz);
    let latency = canvas.settings.latency_frames(rate_hz);
    let items = [
        ("Host", hertz(rate_hz)),
        ("f₀", hertz(f0_hz)),
        ("N·f₀", hertz(f0_hz * canvas.settings.factor.get() as f64)),
        ("Latency", format!("{latency} samples, {}", duration(latency as f64 / rate_hz))),
    ];
    for (name, value) in items.into_iter().filter(|(name, _)| with_circuit || !name.contains("f₀"))
    {
        at.x = canvas.pen.text(at, Align2::LEFT_CENTER, name, theme::CAPTION).right() + 6.0;
        let place = canvas.pen.text(at, Align2::LEFT_CENTER, &value, theme::PLAIN);
        canvas.describe(place, name, &value);
        at.x = place.right() + 16.0;
    }
    rect.with_min_x(at.x)
}
