//! The stepper, which moves through the held fault one clock at a time.

use egui::{Align2, Id, Key, Rect, Response, Sense, pos2, remap, vec2};

use crate::canvas::Canvas;
use crate::measure::traces::Traces;
use crate::pen::Cut;
use crate::theme::{self, Type};
use crate::widgets::{Button, Face, Icon, key_steps, slider, wheel};

const IDLE: &str = "Inject to hold a fault";
const TIP: &str = "Step through the held fault, with each register's value on the diagram. Arrow keys, Home and End work too. Press Live to return to the running signal.";

pub(super) fn stepper(canvas: &Canvas, mut rect: Rect, traces: &mut Traces) {
    let (clocks, pen) = (traces.clocks(), &canvas.pen);
    let (back, forwards) = (rect.cut_left(24.0, 2.0), rect.cut_right(24.0, 2.0));
    let mut steps = 0.0;
    for (place, name, icon, step) in
        [(back, "Previous clock", Icon::Previous, -1.0), (forwards, "Next clock", Icon::Next, 1.0)]
    {
        let button = Button::new(name, TIP).face(Face::Icon(icon));
        if button.enabled(clocks.is_some()).show(canvas, place) {
            steps += step;
        }
    }
    pen.fill(rect, 5.0, theme::WELL);
    let Some((count, fault)) = clocks else {
        pen.text(rect.center(), Align2::CENTER_CENTER, IDLE, theme::NOTE);
        canvas.describe(rect, "Stepper", IDLE);
        return;
    };

    let response = pen
        .interact(canvas.ui, rect, Id::unique("stepper"), Sense::click_and_drag())
        .on_hover_text(TIP);
    if response.clicked() || response.drag_stopped() {
        // Whoever has placed the cursor will want to go on by the arrow keys.
        response.request_focus();
    }
    steps += key_steps(canvas.ui, &response) + wheel(canvas.ui, &response);
    let pressed =
        |key: Key| response.has_focus() && canvas.ui.input(|input| input.key_pressed(key));
    if pressed(Key::Home) || pressed(Key::End) {
        traces.step_to(f32::from(pressed(Key::End)) * count as f32);
    } else if steps != 0.0 {
        // The first step forwards lands on the fault, and the first step back just before it.
        let start = fault as f32 - f32::from(steps > 0.0);
        traces.step_to(traces.cursor().map_or(start, |clock| clock as f32) + steps);
    }
    follow_pointer(canvas, &response, rect, traces);

    let (n, cursor) = (count / figure_four_dsp::CAPTURE_PERIODS, traces.cursor());
    let text = match cursor {
        None => "Step clock by clock".to_owned(),
        Some(clock) if clock == fault => format!("Clock {clock}: the fault"),
        Some(clock) => format!("Clock {clock}, n = {}", clock % n),
    };
    let number = cursor.unwrap_or(fault) as f64;
    if let Some(clock) = slider(&response, "Stepper", (number, &text), 0.0..=(count - 1) as f64) {
        traces.step_to(clock.round() as f32);
    }
    if let Some(clock) = cursor {
        let x = remap((clock + 1) as f32, 0.0..=count as f32, rect.x_range());
        let done = Rect::from_min_max(rect.min, pos2(x, rect.bottom()));
        pen.fill(done.shrink2(vec2(0.0, 1.0)), 4.0, theme::WELL.lerp_to_gamma(pen.accent, 0.25));
    }
    pen.text(rect.center(), Align2::CENTER_CENTER, &text, Type::Small.colored(theme::TEXT));
}

/// While the pointer is down on a widget, steps to its place along `span`.
pub(super) fn follow_pointer(
    canvas: &Canvas,
    response: &Response,
    span: Rect,
    traces: &mut Traces,
) {
    if let Some((pointer, (count, _))) = response.interact_pointer_pos().zip(traces.clocks()) {
        traces.step_to(remap(pointer.x, canvas.pen.points(span).x_range(), 0.0..=count as f32));
    }
}
