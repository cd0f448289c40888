//! The last seconds of input and output, with what the shaper and the ceiling took off marked.

use egui::{Align2, Color32, Rect, pos2, vec2};

use super::key::Key;
use super::units::tenths;
use crate::canvas::Canvas;
use crate::measure::measurements::{Measurements, Moment};
use crate::measure::shaping::{decibels, gain};
use crate::pen::{Cut, Pen};
use crate::theme::{self, Type};
use figure_four_player::feed::{SILENCE, TICK_SECONDS, WAVEFORM_SECONDS};

/// The levels that the vertical scale can be drawn for.
const SCALES_DB: [f32; 6] = [-24.0, -18.0, -12.0, -6.0, 0.0, 6.0];
/// How far a lane reaches beyond its scale's level.
const HEADROOM: f32 = 1.25;
/// The shaper or the ceiling must take 0.1 dB off a peak for it to be marked.
const MARKED_BELOW: f32 = 0.9886;
const INPUT: Color32 = Color32::from_rgb(0x6c, 0x78, 0x8c);

/// The lowest and the highest input that the shaper let through in a moment, if it clipped at all.
pub(crate) fn unclipped(moment: &Moment) -> Option<[f32; 2]> {
    let (input, rest) = (moment.tick.input, moment.operating_point);
    let reach = (input.high + rest).max(-(input.low + rest)) * moment.kept_share;
    (moment.kept_share < MARKED_BELOW).then_some([-reach - rest, reach - rest])
}

/// One signal's half of the plot.
struct Lane {
    pen: Pen,
    area: Rect,
    scale_db: f32,
    end_time: f64,
}

impl Lane {
    fn y(&self, value: f32) -> f32 {
        let share = (value / (gain(self.scale_db) * HEADROOM)).clamp(-1.0, 1.0);
        self.area.center().y - share * self.area.height() / 2.0
    }

    fn x(&self, time: f64) -> f32 {
        let share = ((self.end_time - time) / WAVEFORM_SECONDS).clamp(0.0, 1.0);
        self.area.right() - share as f32 * self.area.width()
    }

    /// The part of a moment's column between two values.
    fn column(&self, moment: &Moment, low: f32, high: f32) -> Rect {
        let time = moment.tick.time;
        Rect::from_x_y_ranges(
            self.x(time - TICK_SECONDS)..=self.x(time),
            self.y(high)..=self.y(low),
        )
    }

    fn level(&self, value: f32) -> [egui::Pos2; 2] {
        [self.area.left(), self.area.right()].map(|x| pos2(x, self.y(value)))
    }

    fn grid(&self, name: &str) {
        let label = |at: egui::Pos2, text: &str, kind: Type, color: Color32| {
            self.pen.text(at - vec2(5.0, 0.0), Align2::RIGHT_CENTER, text, kind.colored(color));
        };
        for db in [self.scale_db, self.scale_db - 6.0] {
            for value in [gain(db), -gain(db)] {
                self.pen.rule(&self.level(value), 1.0, theme::GRID);
            }
            label(
                self.level(gain(db))[0],
                &db.to_string().replace('-', "−"),
                Type::Small,
                theme::MUTED,
            );
        }
        self.pen.rule(&self.level(0.0), 1.0, theme::EDGE);
        label(self.level(0.0)[0], name, Type::Strong, theme::TEXT);
    }
}

pub(crate) fn waveform(canvas: &Canvas, rect: Rect, measurements: &Measurements) {
    let (title, mut body) = canvas.pen.panel(rect, "Waveform");
    let pen = &canvas.pen;
    let ceiling_db = canvas.settings.ceiling_db.filter(|_| !canvas.settings.bypass);
    let moments = measurements.latest(WAVEFORM_SECONDS);
    let largest = moments.clone().fold(0.0, |largest: f32, Moment { tick, .. }| {
        largest.max(tick.input.peak()).max(tick.output.peak())
    });
    // Both lanes share a scale, so that their sizes can be compared.
    let scale_db = match largest > SILENCE {
        true => {
            let needed = largest.max(ceiling_db.map_or(0.0, gain)) / HEADROOM;
            let fits = SCALES_DB.into_iter().find(|&db| decibels(needed) + 0.5 <= db);
            fits.unwrap_or(SCALES_DB[SCALES_DB.len() - 1])
        }
        false => 0.0,
    };

    let height = (body.height() - 4.0) / 2.0;
    let whole = body;
    let [input, output] = [body.cut_top(height, 4.0), body].map(|well| {
        pen.fill(well, 5.0, theme::WELL);
        Lane {
            pen: pen.clipped(well),
            area: well.shrink2(vec2(0.0, 2.0)).with_min_x(well.left() + 32.0),
            scale_db,
            end_time: moments.clone().next().map_or(0.0, |moment| moment.tick.time),
        }
    });
    input.grid("In");
    output.grid("Out");

    let [mut inputs, mut clipped, mut outputs, mut reduced]: [Vec<Rect>; 4] = Default::default();
    for moment in moments {
        let (swing, gain) = (moment.tick.input, moment.tick.ceiling_gain);
        inputs.push(input.column(moment, swing.low, swing.high));
        if let Some([low, high]) = unclipped(moment) {
            clipped.push(input.column(moment, high.max(swing.low), swing.high));
            clipped.push(input.column(moment, swing.low, low.min(swing.high)));
        }
        let swing = moment.tick.output;
        outputs.push(output.column(moment, swing.low, swing.high));
        if gain < MARKED_BELOW {
            reduced.push(output.column(moment, swing.low / gain, swing.high / gain));
        }
    }
    // A side that was not clipped has its edges the wrong way round.
    clipped.retain(Rect::is_positive);
    // What the ceiling held back is not in the output, and must not outshine what is.
    let reduced_color = theme::REDUCED.lerp_to_gamma(theme::WELL, 0.4);
    input.pen.blocks(&inputs, INPUT);
    input.pen.blocks(&clipped, theme::FAULT);
    output.pen.blocks(&reduced, reduced_color);
    output.pen.blocks(&outputs, pen.accent.lerp_to_gamma(theme::WELL, 0.2));

    let mut key = Key::new(pen, title);
    if let Some(db) = ceiling_db {
        for value in [gain(db), -gain(db)] {
            output.pen.dashes(output.level(value), [5.0, 3.0], 1.2, theme::TEXT);
        }
        pen.dashes(key.entry("Ceiling"), [4.0, 2.0], 1.2, theme::TEXT);
        key.swatch("Reduced", reduced_color);
    }
    key.swatch("Clipped", theme::FAULT);
    let span = format!("last {WAVEFORM_SECONDS} s, in dBFS");
    pen.text(title.left_center(), Align2::LEFT_CENTER, &span, theme::NOTE);

    let state = format!(
        "{}, {}",
        if clipped.is_empty() { "Nothing clipped" } else { "Clipped" },
        ceiling_db.map_or("no ceiling".to_owned(), |db| format!("ceiling at {} dB", tenths(db))),
    );
    canvas.describe(whole, "Waveform", &state).on_hover_text(
        "Input above and output below, of all channels. Red is the part of the input that the shaper took off.",
    );
}
