//! The engine's frequency response in each mode, from its impulse response.

use std::path::Path;

use anyhow::{Context, Result};
use figure_four_dsp::{Factor, Mode, Settings, eq6};

use crate::db;
use crate::plot::{self, Axis, BLUE, GREEN, PURPLE, Panel, RED, Side};

const RATE_HZ: usize = 44_100;
const TOP_HZ: usize = 20_000;

/// In dB at each hertz.
fn response(mode: Mode, factor: Factor) -> Result<Vec<f64>> {
    let mut impulse = vec![0.0; RATE_HZ];
    impulse[0] = 1.0;
    let output =
        super::play_linear(Settings { mode, factor, ..Settings::default() }, RATE_HZ, impulse)?;
    Ok(super::magnitudes(&output)?.into_iter().map(db).collect())
}

/// A point every `step_hz`, over kilohertz.
fn curve(step_hz: usize, level_db: impl Fn(usize) -> f64) -> Vec<plot::Point> {
    (0..=TOP_HZ).step_by(step_hz).map(|hz| (hz as f64 / 1000.0, level_db(hz))).collect()
}

pub fn draw(path: &Path) -> Result<()> {
    let titles = [
        "Raw follows eq. 6; Clean and Ultra are flat",
        "The whole engine's gain in dB at 44.1 kHz, from its impulse response with Shape and DC Guard off.",
    ];
    plot::save(path, 760, titles, |area| {
        let areas = area.split_evenly((2, 1));
        let x = Axis::linear(0.0..22.5, 2.0);
        let factor = |n: usize| Factor::new(n).context("N is out of range");

        let caption = "Raw: eq. 6 as lines, measurements as dots";
        let raw = Panel::new(&areas[0], caption, "", x.clone(), Axis::linear(-7.0..0.5, 1.0))?;
        for (n, colour) in [(2, RED), (3, PURPLE), (64, BLUE)] {
            let factor = factor(n)?;
            let measured = response(Mode::Raw, factor)?;
            raw.line(curve(500, |hz| db(eq6(hz as f64, RATE_HZ as f64, factor))), colour, 1)?;
            curve(1000, |hz| measured[hz])
                .into_iter()
                .try_for_each(|point| raw.dot(point, colour, 4))?;
            raw.label(&format!("N = {n}"), (20.0, measured[TOP_HZ]), Side::Right, colour)?;
        }

        let mut curves = Vec::new();
        for (mode, n, colour) in [(Mode::Clean, 4, GREEN), (Mode::Ultra, 16, BLUE)] {
            let measured = response(mode, factor(n)?)?;
            curves.push((
                format!("{mode:?}, N = {n}"),
                curve(20, |hz| 1000.0 * measured[hz]),
                colour,
            ));
        }
        let ripples = curves.iter().flat_map(|(_, points, _)| points).map(|point| point.1.abs());
        let reach = ripples.fold(0.0, f64::max).ceil();
        let caption = "Clean and Ultra, in thousandths of a dB";
        let flat =
            Panel::new(&areas[1], caption, "kHz", x, Axis::linear(-reach..reach, reach / 2.0))?;
        for (name, points, colour) in curves {
            flat.label(&name, points[points.len() - 1], Side::Right, colour)?;
            flat.line(points, colour, 2)?;
        }
        Ok(())
    })
}
