//! The spectrum of a sine through the circuit at a low clock.

use std::f64::consts::{PI, TAU};
use std::path::Path;

use anyhow::{Context, Result};
use figure_four_dsp::{Factor, Mode, Settings, eq6};

use crate::db;
use crate::plot::{self, Axis, BLUE, Panel, RED};

const RATE_HZ: usize = 48_000;
const TOP_HZ: usize = 20_000;
const CLOCK_HZ: f64 = 3100.0;
const TONE_HZ: f64 = 430.0;
const FLOOR_DB: f64 = -120.0;

/// In dB against the input at each hertz. The signal repeats every second, so it needs no window.
fn spectrum(factor: Factor) -> Result<Vec<f32>> {
    let settings =
        Settings { mode: Mode::Raw, clock_hz: Some(CLOCK_HZ), factor, ..Settings::default() };
    let tone =
        (0..2 * RATE_HZ).map(|frame| (TAU * TONE_HZ * frame as f64 / RATE_HZ as f64).sin() as f32);
    let output = super::play_linear(settings, RATE_HZ, tone.collect())?;
    let bins = super::magnitudes(&output[RATE_HZ..])?;
    Ok(bins[..=TOP_HZ].iter().map(|bin| db(bin * 2.0 / RATE_HZ as f64) as f32).collect())
}

pub fn draw(path: &Path) -> Result<()> {
    let method = format!(
        "A {TONE_HZ} Hz sine through Raw with Clock at {CLOCK_HZ} Hz, in dB. Lines: measured at 48 kHz. Rings: eq. 6 times the hold's sinc."
    );
    plot::save(path, 860, ["A low clock puts the images within earshot", &method], |area| {
        let cases = [
            (1, "N = 1: a sample-rate reducer", ""),
            (4, "N = 4: weaker images, but those around 4 × Clock stay as they were", ""),
            (32, "N = 32: nearly straight lines, so the images fall 12 dB an octave", "kHz"),
        ];
        for (area, (n, caption, x_name)) in area.split_evenly((3, 1)).iter().zip(cases) {
            let factor = Factor::new(n).context("N is out of range")?;
            let panel = Panel::new(
                area,
                caption,
                x_name,
                Axis::linear(0.0..20.0, 2.0),
                Axis::linear(FLOOR_DB..6.0, 30.0),
            )?;
            let images =
                (0..).flat_map(|k| [-TONE_HZ, TONE_HZ].map(|side| f64::from(k) * CLOCK_HZ + side));
            for hz in images.skip(1).take_while(|&hz| hz < TOP_HZ as f64) {
                let hold = PI * hz / (n as f64 * CLOCK_HZ);
                panel
                    .ring((hz / 1000.0, db(eq6(hz, CLOCK_HZ, factor) * hold.sin() / hold)), RED)?;
            }
            panel.line(plot::thin(&spectrum(factor)?, 0.001), BLUE, 2)?;
        }
        Ok(())
    })
}
