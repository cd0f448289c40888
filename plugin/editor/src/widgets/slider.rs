//! A knob as assistive tools see it: a number in its own unit, between two ends.

use std::ops::RangeInclusive;

use egui::accesskit::{Action, ActionData};
use egui::{Response, WidgetInfo};

use figure_four_params::{Control, Scale};

/// Describes a slider, and returns the number that a tool has asked it to take, if one has.
pub(crate) fn slider(
    response: &Response,
    name: &str,
    (number, text): (f64, &str),
    range: RangeInclusive<f64>,
) -> Option<f64> {
    response.widget_info(|| WidgetInfo {
        current_text_value: Some(text.to_owned()),
        ..WidgetInfo::slider(true, number, name)
    });
    response.ctx.accesskit_node_builder(response.id, |node| {
        node.set_min_numeric_value(*range.start());
        node.set_max_numeric_value(*range.end());
        node.set_numeric_value_step(1.0);
        for action in [Action::SetValue, Action::Increment, Action::Decrement] {
            node.add_action(action);
        }
    });
    let asked = response.ctx.input(|input| {
        let requests = input.accesskit_action_requests(response.id, Action::SetValue);
        requests.last().and_then(|request| match &request.data {
            Some(ActionData::NumericValue(number)) => Some(*number),
            Some(ActionData::Value(text)) => text.trim().parse().ok(),
            _ => None,
        })
    });
    asked.filter(|number| !number.is_nan()).map(|number| number.clamp(*range.start(), *range.end()))
}

/// [`slider`] for a parameter at a position. Returns the position that a tool has asked for.
///
/// A named end, such as Off, counts as one beyond the last number.
pub(super) fn parameter(response: &Response, control: Control, position: f32) -> Option<f32> {
    let scale = control.scale();
    let (numbers, ends) = match scale {
        Scale::Choice(labels) => ([0.0, (labels.len() - 1) as f64], [None; 2]),
        Scale::Span(span) => (
            [span.min, span.max],
            [span.below.map(|_| span.min.ceil() - 1.0), span.above.map(|_| span.max + 1.0)],
        ),
    };
    let [least, most] = [0, 1].map(|end| ends[end].unwrap_or(numbers[end]));
    let value = scale.value(position);
    let shown = (value.clamp(least, most), &*scale.format(value));
    Some(match slider(response, control.name(), shown, least..=most)? {
        number if number < numbers[0] => 0.0,
        number if number > numbers[1] => 1.0,
        number => scale.position(number),
    })
}
