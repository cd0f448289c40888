//! The real bundle's window on a real X server, while audio plays:
//!
//! ```text
//! xvfb-run -a -s '-screen 0 2560x1600x24' cargo test --workspace --test window -- --ignored
//! ```
#![cfg(target_os = "linux")]

use std::f64::consts::TAU;
use std::fs;
use std::sync::Mutex;

use anyhow::Result;
use figure_four::Control;
use figure_four_tests::{Instance, Plugin, Setup, Window, bundle};

/// Whole cycles of the tone fit a block, so a block's mean is the offset.
const SETUP: Setup = Setup {
    rate_hz: 48_000.0,
    max_block: 480,
    channels: 2,
};
/// In pixels at the default size.
const INJECT: [u32; 2] = [66, 435];
const CLEAR: [u32; 2] = [170, 435];

/// The display has one pointer.
static DISPLAY: Mutex<()> = Mutex::new(());

fn tone(frame: usize) -> f32 {
    0.25 * (TAU * 1000.0 * frame as f64 / SETUP.rate_hz).sin() as f32
}

fn click(window: &Window, [x, y]: [u32; 2]) -> Result<()> {
    window.operate(&format!("mousemove {x} {y} click 1"))
}

fn wait_for_size(window: &mut Window, size: [u16; 2]) -> Result<()> {
    window.wait_for(&format!("a size of {size:?}"), |window| {
        Ok(window.size()? == Some(size))
    })
}

#[test]
#[ignore = "needs an X display with OpenGL, and xdotool"]
fn inject_changes_the_output_in_each_of_21_windows() -> Result<()> {
    let _display = DISPLAY.lock();
    let mut plugin = Plugin::open(&bundle()?.clap, SETUP)?;
    for (control, text) in [
        (Control::Circuit, "Fig. 2"),
        (Control::Error, "2 %"),
        (Control::ErrorRate, "Manual"),
        (Control::ErrorPattern, "Positive"),
        (Control::Shape, "Off"),
        (Control::DcGuard, "Off"),
    ] {
        plugin.set(control, text)?;
    }
    let mean = Mutex::new(f32::NAN);
    let listen =
        |block: &[f32]| *mean.lock().unwrap() = block.iter().sum::<f32>() / block.len() as f32;
    let hear = |window: &mut Window, offset: f32| {
        window.wait_for(&format!("an offset of {offset}"), |window| {
            let released = window.instance.position(Control::Inject)? == 0.0;
            Ok(released && (*mean.lock().unwrap() - offset).abs() < 1e-3)
        })
    };
    let count = |what: &str| anyhow::Ok(fs::read_dir(format!("/proc/self/{what}"))?.count());

    plugin.audio.play_during(tone, listen, || {
        let mut after_first = None;
        for faults in 0..21u8 {
            let mut window = Window::open(&mut plugin.instance, None)?;
            hear(&mut window, 0.02 * f32::from(faults))?;
            click(&window, INJECT)?;
            hear(&mut window, 0.02 * f32::from(faults + 1))?;
            if faults == 20 {
                click(&window, CLEAR)?;
                hear(&mut window, 0.0)?;
            }
            drop(window);
            after_first.get_or_insert([count("task")?, count("fd")?]);
        }
        // A window's helper threads end a moment after it, so a few may be left; one each may not.
        for (what, first) in ["task", "fd"].into_iter().zip(after_first.unwrap()) {
            assert!(
                count(what)? < first + 10,
                "/proc/self/{what} grew from {first} to {}",
                count(what)?
            );
        }
        Ok(())
    })
}

#[test]
#[ignore = "needs an X display with OpenGL, and xdotool"]
fn the_size_is_remembered_by_the_instance_and_by_its_state() -> Result<()> {
    let _display = DISPLAY.lock();
    let mut first = Instance::load(&bundle()?.clap)?;
    let mut window = Window::open(&mut first, None)?;
    wait_for_size(&mut window, [1000, 640])?;
    let default_state = window.instance.save_state()?;
    window.resize([100, 100])?;
    wait_for_size(&mut window, [875, 560])?;
    window.wait(0.5)?;
    window.operate("mousemove 868 553 sleep 0.3 mousedown 1 sleep 0.3 mousemove 1193 693")?;
    wait_for_size(&mut window, [1200, 700])?;
    window.operate("mouseup 1")?;
    drop(window);
    wait_for_size(&mut Window::open(&mut first, None)?, [1200, 700])?;

    let mut second = Instance::load(&bundle()?.clap)?;
    second.load_state(&first.save_state()?)?;
    let mut window = Window::open(&mut second, None)?;
    wait_for_size(&mut window, [1200, 700])?;
    window.instance.load_state(&default_state)?;
    wait_for_size(&mut window, [1000, 640])
}

#[test]
#[ignore = "needs an X display with OpenGL, and xdotool"]
fn the_hosts_scale_enlarges_the_window_every_time_it_opens() -> Result<()> {
    let _display = DISPLAY.lock();
    let mut instance = Instance::load(&bundle()?.clap)?;
    for (scale, size) in [
        (1.5, [1500, 960]),
        (1.5, [1500, 960]),
        (2.0, [2000, 1280]),
        (1.0, [1000, 640]),
    ] {
        wait_for_size(&mut Window::open(&mut instance, Some(scale))?, size)?;
    }
    Ok(())
}
