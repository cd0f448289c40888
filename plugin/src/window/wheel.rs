//! Gives the editor the wheel's travel as the system reported it.

use egui::os::OperatingSystem;
use egui::{Context, Event, MouseWheelUnit, RawInput, Vec2, vec2};

/// As a plugin of egui's, corrects the input of each repaint.
pub(super) struct Correction;

impl egui::Plugin for Correction {
    fn debug_name(&self) -> &'static str {
        "the wheel's travel"
    }

    fn input_hook(&mut self, _: &Context, input: &mut RawInput) {
        let scale = input.viewport().native_pixels_per_point.unwrap_or(1.0);
        for event in &mut input.events {
            if let Event::MouseWheel { unit, delta, .. } = event {
                *delta = travel(OperatingSystem::from_target_os(), *unit, *delta, scale);
            }
        }
    }
}

/// On macOS the framework multiplies a trackpad's points by the display's scale. It also negates
/// sideways travel, which is what Shift makes of a turn of the wheel.
fn travel(system: OperatingSystem, unit: MouseWheelUnit, reported: Vec2, scale: f32) -> Vec2 {
    match (system, unit) {
        (OperatingSystem::Mac, MouseWheelUnit::Point) => vec2(-reported.x, reported.y) / scale,
        (OperatingSystem::Mac, _) => vec2(-reported.x, reported.y),
        _ => reported,
    }
}

#[cfg(test)]
mod tests {
    use MouseWheelUnit::{Line, Point};
    use OperatingSystem::{Mac, Nix, Windows};

    use super::*;

    #[test]
    fn a_retina_trackpad_travels_in_points_and_shift_keeps_the_wheels_direction() {
        assert_eq!(travel(Mac, Point, vec2(0.0, 60.0), 2.0), vec2(0.0, 30.0));
        assert_eq!(travel(Mac, Line, vec2(-1.0, 0.0), 2.0), vec2(1.0, 0.0));
        for system in [Nix, Windows] {
            assert_eq!(travel(system, Line, vec2(1.0, 2.0), 2.0), vec2(1.0, 2.0));
        }
    }
}
