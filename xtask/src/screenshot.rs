//! `cargo xtask screenshot`: photographs the real bundle's window on a virtual X display.

use std::env;
use std::f64::consts::TAU;
use std::process::Command;

use anyhow::{Context, Result};
use figure_four::Control;
use figure_four_tests::{Event, Plugin, Setup, Window, bundle, workspace_root};

/// Set in the copy of this program that runs on the virtual display.
const INSIDE: &str = "FIGURE_FOUR_SCREENSHOT";
const NEEDS: &str =
    "the screenshot needs Debian's xvfb, xauth, libgl1-mesa-dri, xdotool and imagemagick";
const SETUP: Setup = Setup {
    rate_hz: 48_000.0,
    max_block: 480,
    channels: 2,
};

pub fn run() -> Result<()> {
    let clap = &bundle()?.clap;
    if env::var_os(INSIDE).is_none() {
        let mut xvfb = Command::new("xvfb-run");
        xvfb.args(["-a", "-s", "-screen 0 2560x1600x24"])
            .arg(env::current_exe()?)
            .arg("screenshot");
        return succeed(xvfb.env(INSIDE, "1"));
    }

    let mut plugin = Plugin::open(clap, SETUP)?;
    for (control, text) in [
        (Control::Circuit, "Fig. 2"),
        (Control::Mode, "Raw"),
        (Control::Clock, "8000 Hz"),
        (Control::Error, "10 %"),
        (Control::ErrorRate, "1.3 Hz"),
        (Control::ErrorPattern, "Positive"),
        (Control::Drive, "9 dB"),
    ] {
        plugin.set(control, text)?;
    }
    let mut window = Window::open(&mut plugin.instance, Some(2.0))?;
    window.operate("mousemove 2500 1500")?;

    // Fig. 2 climbs its staircase, then Fig. 4 takes over and stays on zero.
    plugin
        .audio
        .play_during(chord, |_| {}, || window.wait(7.0))?;
    plugin.audio.process(
        &mut [vec![0.0], vec![0.0]],
        &[Event::set(0, Control::Circuit, "Fig. 4")?],
    )?;
    let path = workspace_root().join("assets/screenshot.png");
    plugin.audio.play_during(
        chord,
        |_| {},
        || {
            window.wait(3.3)?;
            succeed(
                Command::new("import")
                    .args([
                        "-silent",
                        "-window",
                        &window.id().to_string(),
                        "-depth",
                        "8",
                        "-strip",
                    ])
                    .arg(&path),
            )
        },
    )?;
    println!("Wrote {}", path.display());
    Ok(())
}

/// An organ's A and E.
fn chord(frame: usize) -> f32 {
    let partials = [
        (110.0, 0.22),
        (165.0, 0.14),
        (220.0, 0.1),
        (330.0, 0.06),
        (440.0, 0.04),
        (880.0, 0.015),
    ];
    let sine = |(hz, level): (f64, f64)| level * (TAU * hz * frame as f64 / SETUP.rate_hz).sin();
    partials.map(sine).iter().sum::<f64>() as f32
}

fn succeed(command: &mut Command) -> Result<()> {
    crate::succeed(command).context(NEEDS)
}
