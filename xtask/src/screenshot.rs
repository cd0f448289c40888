//! `cargo xtask screenshot`: photographs the real bundle's window on a virtual X display.
//!
//! The manual's three pictures are at 200 %. The same scenes at the smallest size go to
//! `target/screenshots`, to be checked for crowding.

use std::f64::consts::TAU;
use std::path::Path;
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result};
use figure_four_bundler::{Build, workspace_root};
use figure_four_params::Control;
use figure_four_tests::{Audio, Event, Plugin, Setup, Window};

/// Set in the copy of this program that runs on the virtual display.
const INSIDE: &str = "FIGURE_FOUR_SCREENSHOT";
const NEEDS: &str =
    "the screenshot needs Debian's xvfb, xauth, libgl1-mesa-dri, xdotool and imagemagick";
const SETUP: Setup = Setup { rate_hz: 48_000.0, max_block: 480, channels: 2 };
/// Pixels to a unit of the layout.
const LARGE: f64 = 2.0;
const SMALLEST: f64 = 0.875;
/// Where buttons are, in units of the layout.
const WORK_BUTTON: [f64; 2] = [244.0, 24.0];
const MATCH_BUTTON: [f64; 2] = [935.0, 442.0];
const PAIR_BUTTON: [f64; 2] = [900.0, 284.0];
const LARGE_BUTTON: [f64; 2] = [955.0, 446.0];
const NEXT_CLOCK_BUTTON: [f64; 2] = [856.0, 446.0];
const INJECT_BUTTON: [f64; 2] = [66.0, 435.0];
/// A pointer over the window would light a control or open a tooltip.
const POINTER_AWAY: &str = "mousemove 2500 1500";

pub fn run() -> Result<()> {
    let clap = &Build::default().given_or_built()?.clap;
    if env::var_os(INSIDE).is_none() {
        let mut xvfb = Command::new("xvfb-run");
        xvfb.args(["-a", "-s", "-screen 0 2560x1600x24"])
            .arg(env::current_exe()?)
            .arg("screenshot");
        return succeed(xvfb.env(INSIDE, "1"));
    }
    let (assets, small) =
        (workspace_root().join("assets"), workspace_root().join("target/screenshots"));
    fs::create_dir_all(&small)?;
    for (folder, scale) in [(assets, LARGE), (small, SMALLEST)] {
        patent(clap, scale, &folder.join("screenshot.png"))?;
        stepper(clap, scale, &folder.join("screenshot-stepper.png"))?;
        work(clap, scale, &folder.join("screenshot-work.png"))?;
    }
    Ok(())
}

/// Fig. 2 climbs its staircase, then Fig. 4 takes over and stays on zero.
fn patent(clap: &Path, scale: f64, path: &Path) -> Result<()> {
    let settings = [
        (Control::Circuit, "Fig. 2"),
        (Control::Mode, "Raw"),
        (Control::Clock, "8000 Hz"),
        (Control::Error, "10 %"),
        (Control::ErrorRate, "1.3 Hz"),
        (Control::ErrorPattern, "Positive"),
        (Control::Drive, "9 dB"),
    ];
    shoot(clap, &settings, scale, |audio, window| {
        audio.play_during(chord, |_| {}, || window.wait(7.0))?;
        let heal = Event::set(0, Control::Circuit, "Fig. 4")?;
        audio.process(&mut [vec![0.0], vec![0.0]], &[heal])?;
        audio.play_during(
            chord,
            |_| {},
            || {
                window.wait(3.3)?;
                photograph(window, path)
            },
        )
    })
}

/// Figs. 2 and 4 on the clock after Fig. 4 has seen the fault, and then the large scope.
fn stepper(clap: &Path, scale: f64, path: &Path) -> Result<()> {
    let settings = [
        (Control::Mode, "Raw"),
        (Control::Clock, "2000 Hz"),
        (Control::Error, "25 %"),
        (Control::ErrorRate, "Manual"),
        (Control::ErrorPattern, "Positive"),
    ];
    shoot(clap, &settings, scale, |audio, window| {
        let scene = || {
            for button in [INJECT_BUTTON, PAIR_BUTTON].into_iter().chain([NEXT_CLOCK_BUTTON; 5]) {
                click(window, button, scale)?;
                window.wait(0.3)?;
            }
            photograph(window, path)?;
            click(window, LARGE_BUTTON, scale)?;
            window.wait(0.5)?;
            photograph(
                window,
                &workspace_root().join(format!("target/screenshots/scope-{scale}.png")),
            )
        };
        audio.play_during(chord, |_| {}, scene)
    })
}

/// A drum loop is clipped, matched in loudness and held under a ceiling.
fn work(clap: &Path, scale: f64, path: &Path) -> Result<()> {
    let settings = [
        (Control::Shape, "Hard"),
        (Control::Drive, "6.5 dB"),
        (Control::Knee, "30 %"),
        (Control::Emphasis, "2 dB"),
        (Control::Bias, "2 %"),
        (Control::Ceiling, "-7 dB"),
        (Control::TruePeak, "On"),
        (Control::Release, "20 ms"),
    ];
    shoot(clap, &settings, scale, |audio, window| {
        click(window, WORK_BUTTON, scale)?;
        audio.play_during(
            drums,
            |_| {},
            || {
                window.wait(3.5)?;
                click(window, MATCH_BUTTON, scale)?;
                window.wait(5.5)?;
                photograph(window, path)
            },
        )
    })
}

/// Runs a scene in the window of a new instance.
fn shoot(
    clap: &Path,
    settings: &[(Control, &str)],
    scale: f64,
    scene: impl FnOnce(&mut Audio, &mut Window) -> Result<()>,
) -> Result<()> {
    let mut plugin = Plugin::open(clap, SETUP)?;
    for &(control, text) in settings {
        plugin.set(control, text)?;
    }
    // Activating again gives the plugin the latency that these settings ask for.
    let mut plugin = plugin.reactivate(SETUP)?;
    let mut window = Window::open(&mut plugin.instance, Some(scale.max(1.0)))?;
    if scale == SMALLEST {
        window.resize([1, 1])?;
    }
    window.operate(POINTER_AWAY)?;
    window.wait(1.0)?;
    scene(&mut plugin.audio, &mut window)
}

fn click(window: &Window, place: [f64; 2], scale: f64) -> Result<()> {
    let [x, y] = place.map(|units| (units * scale).round());
    window.operate(&format!("mousemove {x} {y} click 1 sleep 0.5 {POINTER_AWAY}"))
}

fn photograph(window: &Window, path: &Path) -> Result<()> {
    let id = window.id().to_string();
    let options = ["-silent", "-window", &id, "-depth", "8", "-strip"];
    succeed(Command::new("import").args(options).arg(path))?;
    println!("Wrote {}", path.display());
    Ok(())
}

/// An organ's A and E.
fn chord(frame: usize) -> f32 {
    let partials =
        [(110.0, 0.22), (165.0, 0.14), (220.0, 0.1), (330.0, 0.06), (440.0, 0.04), (880.0, 0.015)];
    let sine = |(hz, level): (f64, f64)| level * (TAU * hz * frame as f64 / SETUP.rate_hz).sin();
    partials.map(sine).iter().sum::<f64>() as f32
}

/// A bar of kick, snare and hi-hat that lasts three seconds, over the chord.
fn drums(frame: usize) -> f32 {
    const STEP_SECONDS: f64 = 3.0 / 16.0;
    let time = frame as f64 / SETUP.rate_hz;
    // Each part is a level for each step, a decay a second, and the frequencies that it rings at.
    let parts: [(&[u8; 16], f64, &[f64]); 3] = [
        (b"9..5..8...9..4..", 11.0, &[104.0]),
        (b"....9..2....9..4", 19.0, &[190.0, 331.0, 1187.0, 2693.0]),
        (b"1.2.1.2.1.2.1.21", 45.0, &[5273.0, 7919.0]),
    ];
    let hit = |(steps, decay, partials): (&[u8; 16], f64, &[f64]), ago: usize| {
        let step = steps[((time / STEP_SECONDS) as usize + 16 - ago) % 16];
        let age = time % STEP_SECONDS + ago as f64 * STEP_SECONDS;
        let ring: f64 = partials.iter().map(|hz| (TAU * hz * age).sin()).sum();
        f64::from(step.saturating_sub(b'0')) / 11.0 * (-decay * age).exp() * ring
            / partials.len() as f64
    };
    let sum: f64 = parts.iter().flat_map(|&part| (0..3).map(move |ago| hit(part, ago))).sum();
    sum as f32 + 0.15 * chord(frame)
}

fn succeed(command: &mut Command) -> Result<()> {
    crate::succeed(command).context(NEEDS)
}
