//! `--plot`: a slide with a row for each circuit, which shows its output and its error.

mod record;

use std::ops::Range;

use anyhow::{Context, Result};
use figure_four_dsp::Circuit;
use plotters::coord::Shift;
use plotters::coord::types::{RangedCoordf64, RangedCoordu64};
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

pub use record::Record;
use record::{Levels, Span, Stretch};

use crate::report;

const SIZE: (u32, u32) = (1600, 900);
const MARGIN: i32 = 40;
/// Where the rows start, and the height of each.
const TOP: i32 = 168;
const ROW_HEIGHT: i32 = 166;
/// Where the two panels of a row start. Each has its scale in front.
const COLUMNS: [i32; 2] = [390, 1030];
const PANEL_SIZE: (i32, i32) = (530, 148);
const SCALE_SIZE: (i32, i32) = (104, 36);
/// What fits on the line under the title.
const MAX_CAPTION_CHARS: usize = 110;
/// An error below this share of the signal is the rounding of floating point.
const DUST: f64 = 1e-9;

// The window's palette.
const BACKGROUND: RGBColor = RGBColor(0x0d, 0x10, 0x16);
const PANEL: RGBColor = RGBColor(0x18, 0x1d, 0x27);
const EDGE: RGBColor = RGBColor(0x36, 0x40, 0x52);
const TEXT: RGBColor = RGBColor(0xe9, 0xee, 0xf5);
const MUTED: RGBColor = RGBColor(0x98, 0xa4, 0xb7);
const FAULT: RGBColor = RGBColor(0xff, 0x6b, 0x76);

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Panel<'a> = DrawingArea<SVGBackend<'a>, Cartesian2d<RangedCoordu64, RangedCoordf64>>;

fn colour_and_kind(circuit: Circuit) -> (RGBColor, &'static str) {
    match circuit {
        Circuit::Fig2 => (RGBColor(0xff, 0xbb, 0x4d), "Open loop"),
        Circuit::Fig3 => (RGBColor(0xbb, 0xa2, 0xff), "Two multipliers"),
        Circuit::Fig4 => (RGBColor(0x3f, 0xdd, 0xbe), "Feedback"),
        Circuit::Fig5 => (RGBColor(0x62, 0xb6, 0xff), "Adder feedback"),
    }
}

fn font(size: i32, colour: RGBColor) -> TextStyle<'static> {
    ("Inter, Helvetica, Arial, sans-serif", size).into_font().color(&colour)
}

/// The picture as SVG. Values are shown as multiples of `lsb`, or else in units of full scale.
pub fn draw(record: &Record, caption: &str, lsb: Option<f64>) -> Result<String> {
    let all = |at: usize| record.stretches.iter().map(move |stretch| stretch.circuits[at]);
    let totals = (0..Circuit::ALL.len()).map(|at| all(at).reduce(Levels::with));
    let totals: Vec<Levels> = totals.collect::<Option<_>>().context("there are no samples")?;
    let total = totals.iter().copied().fold(totals[0], Levels::with);
    let signal = total.output.with(total.ideal);
    let dust = DUST * signal.extreme().abs();
    let unit = lsb.unwrap_or(1.0);
    let shown = |error: f64| number(if error.abs() > dust { error / unit } else { 0.0 });
    let ranges = [signal, total.error].map(|span| range(span, dust, unit));

    let mut svg = String::new();
    let root = SVGBackend::with_string(&mut svg, SIZE).into_drawing_area();
    draw_frame(&root, caption, if lsb.is_some() { "in LSB" } else { "in full scales" })?;
    for (at, circuit) in Circuit::ALL.into_iter().enumerate() {
        let (top, (colour, kind)) = (TOP + ROW_HEIGHT * at as i32, colour_and_kind(circuit));
        let (largest, last) = (totals[at].error.extreme(), record.last_errors[at]);
        for (text, style, y) in [
            (format!("Fig. {}", circuit.figure()), font(46, colour), 4),
            (kind.to_owned(), font(26, colour), 50),
            (format!("Largest error {}", shown(largest)), font(25, TEXT), 90),
            (format!("Final error {}", shown(last)), font(25, TEXT), 120),
        ] {
            root.draw_text(&text, &style, (MARGIN, top + y))?;
        }
        let is_last = at + 1 == Circuit::ALL.len();
        let panel = |column: usize| {
            draw_panel(&root, (COLUMNS[column], top), record, ranges[column].clone(), is_last)
        };
        let path = |span: fn(Levels) -> Span, is_held: bool, style: ShapeStyle| {
            let points = points(record, |stretch| span(stretch.circuits[at]), is_held);
            PathElement::new(points.map(|(x, y)| (x, y / unit)).collect::<Vec<_>>(), style)
        };
        let (outputs, errors, bold) = (panel(0)?, panel(1)?, colour.stroke_width(3));
        outputs.draw(&path(|levels| levels.ideal, false, TEXT.stroke_width(2)))?;
        outputs.draw(&path(|levels| levels.output, true, bold))?;
        errors.draw(&path(|levels| levels.error, true, bold))?;
    }
    root.present()?;
    drop(root);
    // plotters has no setting for this, and its pointed joins would overstate a spike.
    Ok(svg.replacen("<svg ", "<svg stroke-linejoin=\"round\" ", 1))
}

/// Two points for each stretch, at its two extremes, so that no spike is lost. If values are held,
/// the second point is at the stretch's end, which makes a stair of a single clock.
fn points(
    record: &Record,
    span: impl Fn(&Stretch) -> Span,
    is_held: bool,
) -> impl Iterator<Item = (u64, f64)> {
    let mut last = 0.0;
    record.stretches.iter().flat_map(move |stretch| {
        let Span { low, high } = span(stretch);
        let (nearer, further) = if last - low < high - last { (low, high) } else { (high, low) };
        last = further;
        [(stretch.start, nearer), (if is_held { stretch.end } else { stretch.start }, further)]
    })
}

/// The background, the titles and the key.
fn draw_frame(root: &Area, caption: &str, unit: &str) -> Result<()> {
    root.fill(&BACKGROUND)?;
    root.draw_text("Four interpolators on the same input", &font(52, TEXT), (MARGIN, 30))?;
    root.draw_text(&one_line(caption), &font(28, MUTED), (MARGIN, 84))?;
    for (x, title) in COLUMNS.into_iter().zip(["Output", "Output minus the ideal line"]) {
        root.draw_text(&format!("{title}, {unit}"), &font(29, TEXT), (x, TOP - 34))?;
        let centred = font(26, MUTED).pos(Pos::new(HPos::Center, VPos::Top));
        root.draw_text("Clock", &centred, (x + PANEL_SIZE.0 / 2, SIZE.1 as i32 - 42))?;
    }
    for (name, colour, x, [from, to]) in [
        ("Ideal line", TEXT, 1330, [(-44, 10), (-12, 10)]),
        ("Fault", FAULT, 1508, [(-14, -4), (-14, 24)]),
    ] {
        let mark = PathElement::new([from, to], colour.stroke_width(2));
        root.draw(&(EmptyElement::at((x, 42)) + mark + Text::new(name, (0, 0), font(28, colour))))?;
    }
    Ok(())
}

/// Empty axes with a mark at each fault. Only the last row has the scale of clocks.
fn draw_panel<'a>(
    root: &Area<'a>,
    (x, y): (i32, i32),
    record: &Record,
    range: Range<f64>,
    has_clocks: bool,
) -> Result<Panel<'a>> {
    let below = if has_clocks { SCALE_SIZE.1 } else { 0 };
    let size = (SCALE_SIZE.0 + PANEL_SIZE.0, PANEL_SIZE.1 + below);
    let area = root.clone().shrink((x - SCALE_SIZE.0, y), size);
    let mut chart = ChartBuilder::on(&area)
        .y_label_area_size(SCALE_SIZE.0)
        .x_label_area_size(below)
        .build_cartesian_2d(0..record.clocks(), range.clone())?;
    chart.plotting_area().fill(&PANEL)?;
    chart
        .configure_mesh()
        .x_labels(if record.clocks() < 10_000 { 9 } else { 5 })
        .y_labels(5)
        .y_label_formatter(&|&value| number(value))
        .light_line_style(TRANSPARENT)
        .bold_line_style(EDGE)
        .axis_style(EDGE)
        .label_style(font(24, MUTED))
        .draw()?;
    let panel = chart.plotting_area().clone();
    let faults = || record.stretches.iter().filter(|stretch| stretch.has_fault);
    // Many marks grow faint, or they would drown the curves.
    let mark = FAULT.mix((16.0 / faults().count() as f64).clamp(0.1, 1.0)).stroke_width(2);
    for stretch in faults() {
        panel
            .draw(&PathElement::new([range.start, range.end].map(|y| (stretch.start, y)), mark))?;
    }
    Ok(panel)
}

/// A scale that holds these values and zero, with some room at both ends.
fn range(values: Span, dust: f64, unit: f64) -> Range<f64> {
    let Span { low, high } = values.with(Span::of(0.0));
    if values.extreme().abs() <= dust.max(f64::from(f32::MIN_POSITIVE)) {
        return -1.2..1.2;
    }
    let room = 0.12 * (high - low);
    (low - room) / unit..(high + room) / unit
}

/// A short spelling, to three significant digits unless the number is larger than that.
fn number(value: f64) -> String {
    let rounded: f64 = format!("{value:.2e}").parse().unwrap_or(value);
    let text = match value.abs() {
        0.0 => "0".to_owned(),
        1e-4..1e3 => rounded.to_string(),
        1e3..1e6 => format!("{value:.0}"),
        _ => format!("{rounded:e}"),
    };
    text.replace('-', "−")
}

/// A caption of bounded length. It holds the user's names, and XML forbids some characters even
/// when they are escaped.
fn one_line(caption: &str) -> String {
    let caption = report::printable(caption).replace(['\u{FFFE}', '\u{FFFF}'], "\u{FFFD}");
    match caption.char_indices().nth(MAX_CAPTION_CHARS) {
        Some((end, _)) => format!("{}…", &caption[..end]),
        None => caption,
    }
}
