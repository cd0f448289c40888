//! The displays. Each draws what the running engine has sent.

mod circuit;
mod curve;
mod history;
mod meters;
mod scope;
mod spectrum;

use egui::{Align2, Id, Rect, Role, Sense, WidgetInfo, vec2};
use figure_four_dsp::LATENCY_FRAMES;

use super::app::Stage;
use super::theme::{self, Type};
pub(super) use circuit::circuit;
pub(super) use curve::curve;
pub(super) use history::history;
pub(super) use meters::meters;
pub(super) use scope::scope;
#[cfg(test)]
pub(super) use scope::{outputs, replay};
pub(super) use spectrum::{Analyser, spectrum};

impl Stage<'_> {
    /// Says in words what a drawing shows, for assistive tools.
    pub fn describe(&self, rect: Rect, name: &str, state: &str) -> egui::Response {
        let response = self
            .pen
            .interact(self.ui, rect, Id::unique(("view", name)), Sense::hover());
        response.widget_info(|| WidgetInfo {
            current_text_value: Some(state.to_owned()),
            ..WidgetInfo::labeled(Role::Figure, true, name)
        });
        response
    }
}

/// A number to about four digits, without trailing zeros.
fn short(number: f64) -> String {
    let decimals = (3.0 - number.abs().log10().floor()).clamp(1.0, 4.0) as usize;
    format!("{number:.decimals$}")
        .trim_end_matches('0')
        .trim_end_matches('.')
        .to_owned()
}

fn hertz(hz: f64) -> String {
    match hz {
        1e6.. => format!("{} MHz", short(hz / 1e6)),
        1e3.. => format!("{} kHz", short(hz / 1e3)),
        _ => format!("{} Hz", short(hz)),
    }
}

fn duration(seconds: f64) -> String {
    match seconds {
        1e-3.. => format!("{} ms", short((seconds * 1e5).round() / 100.0)),
        _ => format!("{} µs", short((seconds * 1e8).round() / 100.0)),
    }
}

/// A share of full scale with its sign.
fn percent(share: f64) -> String {
    let (sign, size) = (if share < 0.0 { "−" } else { "+" }, share.abs() * 100.0);
    match size {
        1.0.. => format!("{sign}{size:.1} %"),
        0.0005.. => format!("{sign}{size:.3} %"),
        _ => "0 %".to_owned(),
    }
}

/// Starts the footer, and returns the rest of it.
pub(super) fn rates(stage: &Stage, rect: Rect) -> Rect {
    let mut at = rect.left_center() + vec2(11.0, 0.0);
    let Some(rate_hz) = stage.rate_hz else {
        let place = stage.pen.text(
            at,
            Align2::LEFT_CENTER,
            "The host has not started the audio.",
            Type::Body,
            theme::MUTED,
        );
        return rect.with_min_x(place.right());
    };
    let f0_hz = stage.settings.f0_hz(rate_hz);
    let items = [
        ("Host", hertz(rate_hz)),
        ("f₀", hertz(f0_hz)),
        ("N·f₀", hertz(f0_hz * stage.settings.factor.get() as f64)),
        (
            "Latency",
            format!(
                "{LATENCY_FRAMES} samples, {}",
                duration(LATENCY_FRAMES as f64 / rate_hz)
            ),
        ),
    ];
    for (name, value) in items {
        at.x = stage
            .pen
            .text(at, Align2::LEFT_CENTER, name, Type::Body, theme::MUTED)
            .right()
            + 6.0;
        let place = stage
            .pen
            .text(at, Align2::LEFT_CENTER, &value, Type::Body, theme::TEXT);
        stage.describe(place, name, &value);
        at.x = place.right() + 16.0;
    }
    rect.with_min_x(at.x)
}
