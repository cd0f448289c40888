//! Every picture in the docs, measured from the real code.

mod aliasing;
mod clock;
mod faults;
mod response;

use std::path::Path;

use anyhow::Result;
use figure_four_bundler::workspace_root;
use figure_four_dsp::{Engine, Settings, Shape};
use realfft::RealFftPlanner;

use crate::demo;

type Draw = fn(&Path) -> Result<()>;

pub fn run() -> Result<()> {
    let dir = workspace_root().join("assets").join("figures");
    std::fs::create_dir_all(&dir)?;
    let figures: [(&str, Draw); 5] = [
        ("faults.svg", faults::draw),
        ("response.svg", response::draw),
        ("clock.svg", clock::draw),
        ("aliasing-cpu.svg", aliasing::draw),
        ("offsets.svg", demo::draw_phrase),
    ];
    for (name, draw) in figures {
        let path = dir.join(name);
        draw(&path)?;
        println!("Drew {}", path.display());
    }
    #[cfg(target_os = "linux")]
    if std::process::Command::new("xvfb-run").arg("--help").output().is_ok() {
        return crate::screenshot::run();
    }
    println!("The screenshot stays as it is: it needs Linux and Xvfb.");
    Ok(())
}

/// What the engine makes of a signal with neither shaper nor DC guard.
fn play_linear(settings: Settings, rate_hz: usize, mut signal: Vec<f32>) -> Result<Vec<f32>> {
    let settings = Settings { shape: Shape::Off, dc_guard: false, ..settings };
    Engine::new(rate_hz as f64, 1, settings)?.process(&mut [&mut signal]);
    Ok(signal)
}

/// The magnitudes of a signal's DFT. One second of signal gives one bin for each hertz.
fn magnitudes(signal: &[f32]) -> Result<Vec<f64>> {
    let fft = RealFftPlanner::<f64>::new().plan_fft_forward(signal.len());
    let mut input: Vec<f64> = signal.iter().copied().map(f64::from).collect();
    let mut bins = fft.make_output_vec();
    fft.process(&mut input, &mut bins)?;
    Ok(bins.iter().map(|bin| bin.norm()).collect())
}
