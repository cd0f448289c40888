//! The real bundle's window on a real X server, while audio plays:
//!
//! ```text
//! xvfb-run -a -s '-screen 0 2560x1600x24' cargo test --workspace --test window -- --ignored
//! ```
#![cfg(target_os = "linux")]

use std::f64::consts::TAU;
use std::fs;
use std::path::PathBuf;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::thread;
use std::time::Duration;

use anyhow::Result;
use figure_four_params::Control;
use figure_four_tests::{Edit, Event, Format, Instance, Plugin, Setup, SystemDpi, Window, bundle};

/// Whole cycles of the tone fit a block, so a block's mean is the offset.
const SETUP: Setup = Setup { rate_hz: 48_000.0, max_block: 480, channels: 2 };
/// In pixels at the default size.
const INJECT: [u32; 2] = [66, 435];
const CLEAR: [u32; 2] = [136, 435];
const NEXT_PRESET: [u32; 2] = [588, 24];
const TEST_TONE: [u32; 2] = [940, 625];

/// The display has one pointer.
static DISPLAY: Mutex<()> = Mutex::new(());

fn tone(frame: usize) -> f32 {
    0.25 * (TAU * 1000.0 * frame as f64 / SETUP.rate_hz).sin() as f32
}

fn click(window: &Window, [x, y]: [u32; 2]) -> Result<()> {
    window.operate(&format!("mousemove {x} {y} click 1"))
}

fn wait_for_size(window: &mut Window, size: [u16; 2]) -> Result<()> {
    window.wait_for(&format!("a size of {size:?}"), |window| Ok(window.size()? == Some(size)))
}

/// Makes each function a test of each format.
macro_rules! in_both_formats {
    ($($test:ident,)*) => {$(
        mod $test {
            in_both_formats!($test as clap, Clap);
            in_both_formats!($test as vst3, Vst3);
        }
    )*};
    ($test:ident as $name:ident, $format:ident) => {
        #[test]
        #[ignore = "needs an X display with OpenGL, and xdotool"]
        fn $name() -> anyhow::Result<()> {
            let _display = crate::DISPLAY.lock();
            super::$test(crate::Format::$format)
        }
    };
}

mod exports;
mod habits;
mod keys;

in_both_formats! {
    inject_changes_the_output_in_each_of_21_windows,
    the_size_is_remembered_by_the_instance_and_by_its_state,
    the_hosts_scale_enlarges_the_window_every_time_it_opens,
    the_parent_fits_the_window_at_the_systems_scale,
    a_drag_of_the_corner_never_goes_back_to_an_old_size,
    opening_during_automation_ends_no_thread,
    keys_reach_the_host_after_a_click_unless_the_window_uses_them,
    an_edit_reaches_the_host_as_one_gesture_on_its_main_thread,
    the_tail_is_endless_while_the_test_tone_plays,
}

fn inject_changes_the_output_in_each_of_21_windows(format: Format) -> Result<()> {
    let mut plugin = Plugin::open(bundle()?.path(format), SETUP)?;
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
            assert_eq!(plugin.instance.requests().run_loop_handlers, 0);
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

fn the_size_is_remembered_by_the_instance_and_by_its_state(format: Format) -> Result<()> {
    let mut first = Instance::load(bundle()?.path(format))?;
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

    let mut second = Instance::load(bundle()?.path(format))?;
    second.load_state(&first.save_state()?)?;
    let mut window = Window::open(&mut second, None)?;
    wait_for_size(&mut window, [1200, 700])?;
    window.instance.load_state(&default_state)?;
    wait_for_size(&mut window, [1000, 640])
}

fn the_hosts_scale_enlarges_the_window_every_time_it_opens(format: Format) -> Result<()> {
    let mut instance = Instance::load(bundle()?.path(format))?;
    for (scale, size) in
        [(1.5, [1500, 960]), (1.5, [1500, 960]), (2.0, [2000, 1280]), (1.0, [1000, 640])]
    {
        wait_for_size(&mut Window::open(&mut instance, Some(scale))?, size)?;
    }
    Ok(())
}

fn the_parent_fits_the_window_at_the_systems_scale(format: Format) -> Result<()> {
    let _dpi = SystemDpi::set(192)?;
    let mut instance = Instance::load(bundle()?.path(format))?;
    let window = Window::open(&mut instance, None)?;
    assert_eq!(window.size()?, Some([2000, 1280]));
    Ok(())
}

/// The host is busy during the drag, and hears of it only afterwards.
fn a_drag_of_the_corner_never_goes_back_to_an_old_size(format: Format) -> Result<()> {
    let mut instance = Instance::load(bundle()?.path(format))?;
    let mut window = Window::open(&mut instance, None)?;
    window.operate("mousemove 993 633 sleep 0.3 mousedown 1 sleep 0.3")?;
    for round in 0..3 {
        for _ in 0..5 {
            window.operate("mousemove_relative 20 10 sleep 0.1")?;
        }
        wait_for_size(&mut window, [1100 + 100 * round, 690 + 50 * round])?;
    }
    window.operate("mouseup 1")?;
    window.wait(0.5)?;
    assert!(window.sizes.is_sorted(), "{:?}", window.sizes);
    assert_eq!(window.size()?, Some([1300, 790]));
    Ok(())
}

fn opening_during_automation_ends_no_thread(format: Format) -> Result<()> {
    let workers = || -> Vec<_> {
        let tasks = fs::read_dir("/proc/self/task").unwrap().flatten();
        let is_worker =
            |task: &PathBuf| fs::read(task.join("comm")).is_ok_and(|name| name == b"bg-worker\n");
        tasks.map(|task| task.path()).filter(is_worker).collect()
    };
    let Plugin { audio, instance } = &mut Plugin::open(bundle()?.path(format), SETUP)?;
    let playing = AtomicBool::new(true);
    // A thread takes its name only once it runs.
    while workers().is_empty() {
        thread::yield_now();
    }
    let before = workers();
    thread::scope(|scope| {
        scope.spawn(|| {
            for step in (0..100u8).cycle().take_while(|_| playing.load(SeqCst)) {
                let drive = Event::moved(0, Control::Drive, f32::from(step) / 100.0);
                audio.process(&mut [vec![0.0], vec![0.0]], &[drive]).unwrap();
                thread::sleep(Duration::from_millis(1));
            }
        });
        let opened = (0..3).try_for_each(|_| Window::open(instance, None).map(drop));
        playing.store(false, SeqCst);
        opened
    })?;
    assert!(before.iter().all(|worker| worker.exists()));
    Ok(())
}

fn keys_reach_the_host_after_a_click_unless_the_window_uses_them(format: Format) -> Result<()> {
    const SPACE: u32 = 0x20;
    const F5: u32 = 0xFFC2;
    const UP: u32 = 0xFF52;
    let mut instance = Instance::load(bundle()?.path(format))?;
    let mut window = Window::open(&mut instance, None)?;
    click(&window, CLEAR)?;
    // Tab gives a control the focus, which then takes the arrows.
    for (typed, passed) in [("space F5 Up", &[SPACE, F5, UP][..]), ("Tab Up space", &[SPACE])] {
        window.wait(0.5)?;
        window.keys.clear();
        window.operate(&format!("key --delay 200 {typed}"))?;
        let last = (passed[passed.len() - 1], false);
        window.wait_for("a key", |window| Ok(window.keys.contains(&last)))?;
        let expected: Vec<_> = passed.iter().flat_map(|&key| [(key, true), (key, false)]).collect();
        assert_eq!(window.keys, expected);
    }
    Ok(())
}

fn an_edit_reaches_the_host_as_one_gesture_on_its_main_thread(format: Format) -> Result<()> {
    let mut instance = Instance::load(bundle()?.path(format))?;
    let id = instance.parameters()[Control::Inject as usize].id;
    let mut window = Window::open(&mut instance, None)?;
    click(&window, INJECT)?;
    window.wait_for("the gesture's end", |window| {
        Ok(window.instance.requests().edits.contains(&(id, Edit::End)))
    })?;
    let requests = window.instance.requests();
    let gesture = [Edit::Begin, Edit::Move(1.0), Edit::Move(0.0), Edit::End];
    assert_eq!(requests.edits, gesture.map(|edit| (id, edit)));
    assert_eq!(requests.from_wrong_thread, 0);
    Ok(())
}

fn the_tail_is_endless_while_the_test_tone_plays(format: Format) -> Result<()> {
    let Plugin { audio, instance } = &mut Plugin::open(bundle()?.path(format), SETUP)?;
    // Whether the last of some silence sounds, and whether the tail is then endless.
    let mut listen = |frames: usize| {
        let mut channels = vec![vec![0.0; frames]; 2];
        audio.process(&mut channels, &[])?;
        let sounds = channels[0][frames - 480..].iter().any(|x| x.abs() > 0.1);
        anyhow::Ok([sounds, audio.tail().is_none()])
    };
    let mut window = Window::open(instance, None)?;
    assert_eq!(listen(480)?, [false; 2]);
    click(&window, TEST_TONE)?;
    window.wait_for("the test tone", |_| Ok(listen(480)?[0]))?;
    assert_eq!(listen(96_000)?, [true; 2]);
    drop(window);
    assert_eq!(listen(9600)?, [false; 2]);
    Ok(())
}

#[test]
#[ignore = "needs an X display with OpenGL, and xdotool"]
fn an_open_vst3_window_follows_a_new_scale() -> Result<()> {
    let _display = DISPLAY.lock();
    let mut instance = Instance::load(&bundle()?.vst3)?;
    let mut window = Window::open(&mut instance, None)?;
    window.set_scale(1.5)?;
    wait_for_size(&mut window, [1500, 960])
}

#[test]
#[ignore = "needs an X display with OpenGL, and xdotool"]
fn a_window_wakes_the_clap_plugin_and_keeps_it_awake() -> Result<()> {
    let _display = DISPLAY.lock();
    let Plugin { audio, instance } = &mut Plugin::open(&bundle()?.clap, SETUP)?;
    let mut sleeps = || {
        audio.process(&mut vec![vec![0.0; 96_000]; 2], &[]).unwrap();
        audio.wants_sleep()
    };
    assert!(sleeps());
    let window = Window::open(instance, None)?;
    assert_eq!(window.instance.requests().wakes, 1);
    assert!(!sleeps());
    drop(window);
    assert!(sleeps());
    Ok(())
}
