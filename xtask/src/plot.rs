//! One look for every plot.

use std::fs;
use std::ops::Range;
use std::path::Path;

use anyhow::{Context, Result};
use figure_four_dsp::Circuit;
use plotters::coord::Shift;
use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, ValueFormatter};
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

const WIDTH: u32 = 1200;

pub const INK: RGBColor = RGBColor(20, 24, 31);
pub const GREY: RGBColor = RGBColor(112, 119, 130);
const GRID: RGBColor = RGBColor(228, 231, 236);
/// Okabe and Ito's colours, which colour-blind readers can tell apart.
pub const RED: RGBColor = RGBColor(213, 94, 0);
pub const BLUE: RGBColor = RGBColor(0, 114, 178);
pub const GREEN: RGBColor = RGBColor(0, 158, 115);
pub const PURPLE: RGBColor = RGBColor(180, 90, 150);
pub const ORANGE: RGBColor = RGBColor(200, 140, 0);

pub type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub type Point = (f64, f64);

pub fn circuit_colour(circuit: Circuit) -> RGBColor {
    [RED, PURPLE, GREEN, BLUE][usize::from(circuit.figure()) - 2]
}

fn font(size: i32, colour: RGBColor) -> TextStyle<'static> {
    ("Helvetica, Arial, sans-serif", size).into_font().color(&colour)
}

/// Writes an SVG file with a title, a line on the method, and what `draw` puts below them.
pub fn save(
    path: &Path,
    height: u32,
    [title, method]: [&str; 2],
    draw: impl FnOnce(Area) -> Result<()>,
) -> Result<()> {
    let mut svg = String::new();
    {
        let root = SVGBackend::with_string(&mut svg, (WIDTH, height)).into_drawing_area();
        root.fill(&WHITE)?;
        root.draw_text(title, &font(32, INK), (24, 22))?;
        root.draw_text(method, &font(20, INK), (24, 60))?;
        draw(root.margin(88, 10, 12, 12))?;
        root.present()?;
    }
    fs::write(path, svg).with_context(|| format!("cannot write {}", path.display()))
}

/// A range with its ticks.
#[derive(Clone)]
pub struct Axis {
    range: Range<f64>,
    ticks: Vec<f64>,
    warp: fn(f64) -> f64,
}

impl Axis {
    /// A tick at every multiple of `step`.
    pub fn linear(range: Range<f64>, step: f64) -> Self {
        let multiples =
            (range.start / step - 1e-9).ceil() as i32..=(range.end / step + 1e-9).floor() as i32;
        Self { ticks: multiples.map(|k| f64::from(k) * step).collect(), range, warp: |value| value }
    }

    /// Ticks at 1, 2 and 5 in each decade.
    pub fn log(range: Range<f64>) -> Self {
        let ticks = (0..9).flat_map(|power| [1.0, 2.0, 5.0].map(|digit| digit * 10f64.powi(power)));
        Self { ticks: ticks.filter(|tick| range.contains(tick)).collect(), range, warp: f64::ln }
    }
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (first, last): (i32, i32)) -> i32 {
        let [value, start, end] = [*value, self.range.start, self.range.end].map(self.warp);
        first
            + (((value - start) / (end - start)).clamp(0.0, 1.0) * f64::from(last - first)).round()
                as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, _: Hint) -> Vec<f64> {
        self.ticks.clone()
    }

    fn range(&self) -> Range<f64> {
        self.range.clone()
    }
}

impl ValueFormatter<f64> for Axis {
    fn format(value: &f64) -> String {
        ((value * 1e6).round() / 1e6 + 0.0).to_string().replace('-', "−")
    }
}

/// Where a label stands, seen from its point.
#[derive(Clone, Copy)]
pub enum Side {
    Left,
    Right,
    Above,
    Below,
}

/// A pair of axes with a caption.
pub struct Panel<'a>(DrawingArea<SVGBackend<'a>, Cartesian2d<Axis, Axis>>);

impl<'a> Panel<'a> {
    /// An empty `x_name` takes no room, for panels that share the one below.
    pub fn new(area: &Area<'a>, caption: &str, x_name: &str, x: Axis, y: Axis) -> Result<Self> {
        area.draw_text(caption, &font(23, INK), (64, 10))?;
        let mut chart = ChartBuilder::on(area)
            .margin_top(36)
            .margin_right(20)
            .x_label_area_size(if x_name.is_empty() { 36 } else { 48 })
            .y_label_area_size(64)
            .build_cartesian_2d(x, y)?;
        chart
            .configure_mesh()
            .light_line_style(TRANSPARENT)
            .bold_line_style(GRID)
            .axis_style(GREY)
            .set_all_tick_mark_size(4)
            .label_style(font(19, INK))
            .x_desc(x_name)
            .draw()?;
        Ok(Self(chart.plotting_area().clone()))
    }

    pub fn line(
        &self,
        points: impl IntoIterator<Item = Point>,
        colour: RGBColor,
        width: u32,
    ) -> Result<()> {
        let points: Vec<Point> = points.into_iter().collect();
        Ok(self.0.draw(&PathElement::new(points, colour.stroke_width(width)))?)
    }

    pub fn dot(&self, point: Point, colour: RGBColor, radius: i32) -> Result<()> {
        Ok(self.0.draw(&Circle::new(point, radius, colour.filled()))?)
    }

    pub fn ring(&self, point: Point, colour: RGBColor) -> Result<()> {
        self.dot(point, colour, 6)?;
        self.dot(point, WHITE, 4)
    }

    /// A pale band over the panel's whole height.
    pub fn band(&self, x: Range<f64>, colour: RGBColor) -> Result<()> {
        let y = self.0.get_y_range();
        Ok(self.0.draw(&Rectangle::new(
            [(x.start, y.start), (x.end, y.end)],
            colour.mix(0.1).filled(),
        ))?)
    }

    pub fn label(&self, text: &str, point: Point, side: Side, colour: RGBColor) -> Result<()> {
        let (x, y, anchor) = match side {
            Side::Left => (-10, 0, Pos::new(HPos::Right, VPos::Center)),
            Side::Right => (10, 0, Pos::new(HPos::Left, VPos::Center)),
            Side::Above => (0, -8, Pos::new(HPos::Center, VPos::Bottom)),
            Side::Below => (0, 14, Pos::new(HPos::Center, VPos::Top)),
        };
        let text = Text::new(text.to_owned(), (x, y), font(19, colour).pos(anchor));
        Ok(self.0.draw(&(EmptyElement::at(point) + text))?)
    }
}

/// The least and the greatest value of each stretch, in their order, so that no spike is lost
/// when a signal has far more samples than the plot has pixels.
pub fn thin(values: &[f32], x_per_value: f64) -> Vec<Point> {
    let indexed: Vec<(usize, f32)> = values.iter().copied().enumerate().collect();
    let mut points = Vec::new();
    for stretch in indexed.chunks(values.len().div_ceil(WIDTH as usize).max(1)) {
        let order = |a: &&(usize, f32), b: &&(usize, f32)| a.1.total_cmp(&b.1);
        let extremes = [stretch.iter().min_by(order), stretch.iter().max_by(order), stretch.last()];
        let mut kept: Vec<_> = extremes.into_iter().flatten().collect();
        kept.sort_by_key(|(index, _)| index);
        points.extend(
            kept.iter().map(|&&(index, value)| (index as f64 * x_per_value, f64::from(value))),
        );
    }
    points.dedup();
    points
}

#[cfg(test)]
mod tests {
    #[test]
    fn thinning_keeps_a_spike_of_one_sample() {
        let mut values = vec![0.0; 500_000];
        values[123_456] = -0.5;
        let points = super::thin(&values, 2.0);
        assert!(points.len() < 4000 && points.contains(&(246_912.0, -0.5)));
    }
}
