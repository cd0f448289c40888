//! What only Windows can get wrong. `.ci/cross` runs these under Wine.
#![cfg(windows)]

use anyhow::Result;
use figure_four_params::Control;
use figure_four_tests::{Format, Instance, Plugin, Setup, Win32Window, bundle};
use windows_sys::Win32::System::Threading::{TLS_OUT_OF_INDEXES, TlsAlloc, TlsFree};
use windows_sys::Win32::UI::HiDpi::*;
use windows_sys::Win32::UI::Input::KeyboardAndMouse::*;
use windows_sys::Win32::UI::WindowsAndMessaging::*;

const LEFT_BUTTON: usize = 1;
/// In pixels at the default size.
const NEXT_PRESET: [u32; 2] = [588, 24];

fn free_tls_indexes() -> usize {
    // SAFETY: the call takes nothing.
    let all = std::iter::repeat_with(|| unsafe { TlsAlloc() });
    let taken: Vec<_> = all.take_while(|&index| index != TLS_OUT_OF_INDEXES).collect();
    for &index in &taken {
        // SAFETY: nothing else has the index.
        unsafe { TlsFree(index) };
    }
    taken.len()
}

#[test]
#[ignore = "takes every TLS index for a moment, so no other test may run beside it"]
fn loading_and_unloading_uses_up_no_tls_indexes() -> Result<()> {
    for format in Format::ALL {
        let scan = || Instance::load(bundle()?.path(format)).map(drop);
        scan()?;
        let before = free_tls_indexes();
        (0..50).try_for_each(|_| scan())?;
        // The framework's own thread may take a few late. One for each load would be fifty.
        let after = free_tls_indexes();
        assert!(after + 10 > before, "{format:?}: {before} became {after}");
    }
    Ok(())
}

fn wait_for_size(window: &mut Win32Window, size: [u32; 2]) -> Result<()> {
    window.wait_for(&format!("a size of {size:?}"), |window| window.size() == Some(size))
}

/// Presses and releases a key while others are held, and waits until `done` says so.
fn press(
    window: &mut Win32Window,
    held: &[VIRTUAL_KEY],
    key: VIRTUAL_KEY,
    done: impl FnMut(&mut Win32Window) -> bool,
) -> Result<()> {
    let hold = |keys: &[VIRTUAL_KEY]| {
        let state: [u8; 256] =
            std::array::from_fn(|key| u8::from(keys.contains(&(key as u16))) << 7);
        // SAFETY: the table has a byte for every key.
        unsafe { SetKeyboardState(state.as_ptr()) };
    };
    // SAFETY: the call takes only numbers.
    let once = unsafe { MapVirtualKeyW(key.into(), MAPVK_VK_TO_VSC) } << 16 | 1;
    hold(held);
    window.keys.clear();
    window.post(WM_KEYDOWN, key.into(), once);
    window.post(WM_KEYUP, key.into(), once | 3 << 30);
    let result = window.wait_for(&format!("the key {key:#x} with {held:x?}"), done);
    hold(&[]);
    result
}

fn press_for_host(window: &mut Win32Window, held: &[VIRTUAL_KEY], key: VIRTUAL_KEY) -> Result<()> {
    press(window, held, key, |window| window.keys == [(key, true), (key, false)])
}

#[test]
#[ignore = "needs a desktop with OpenGL"]
fn the_window_opens_runs_frames_takes_the_hosts_sizes_and_closes() -> Result<()> {
    for format in Format::ALL {
        let mut plugin = Plugin::open(bundle()?.path(format), Setup::default())?;
        let mut last = Win32Window::open(&mut plugin.instance)?.size().unwrap();
        for size in [[1300, 900], [1200, 800], [1400, 850]] {
            let mut window = Win32Window::open(&mut plugin.instance)?;
            wait_for_size(&mut window, last)?;
            // A screen reader's first question, from which on each frame goes to UI Automation too.
            window.post(WM_GETOBJECT, 0, OBJID_CLIENT as u32);
            window.operate(WM_MOUSEMOVE, 0, 0)?;
            press_for_host(&mut window, &[], VK_SPACE)?;
            plugin.audio.process(&mut vec![vec![0.25; 4800]; 2], &[])?;
            window.resize(size)?;
            wait_for_size(&mut window, size)?;
            window.operate(WM_MOUSEMOVE, 0, 0)?;
            last = size;
        }
    }
    Ok(())
}

#[test]
#[ignore = "needs a desktop with OpenGL"]
fn a_drag_of_the_corner_resizes_the_hosts_window() -> Result<()> {
    for format in Format::ALL {
        let mut instance = Instance::load(bundle()?.path(format))?;
        let mut window = Win32Window::open(&mut instance)?;
        let [width, height] = window.size().unwrap();
        // No real button is down, so Wine would end a drag that left the window.
        let point = |left: u32, up: u32| [width - 7 - left, height - 7 - up];
        for (message, buttons, point) in [
            (WM_MOUSEMOVE, 0, point(0, 0)),
            (WM_LBUTTONDOWN, LEFT_BUTTON, point(0, 0)),
            (WM_MOUSEMOVE, LEFT_BUTTON, point(100, 50)),
        ] {
            window.point(message, buttons, point)?;
        }
        wait_for_size(&mut window, [width - 100, height - 50])?;
    }
    Ok(())
}

/// Returns once the next preset is in force. This host repaints the window in each call that it gets.
fn load_next_preset(window: &mut Win32Window) -> Result<()> {
    let ([x, y], before) = (NEXT_PRESET, window.instance.sound()?);
    window.point(WM_MOUSEMOVE, 0, NEXT_PRESET)?;
    // A slow repaint between the two would make it a long press.
    window.post(WM_LBUTTONDOWN, LEFT_BUTTON, y << 16 | x);
    window.point(WM_LBUTTONUP, 0, NEXT_PRESET)?;
    window.wait_for("a preset", |window| {
        window.instance.sound().unwrap() != before && !window.instance.requests().edits.is_empty()
    })
}

#[test]
#[ignore = "needs a desktop with OpenGL"]
fn a_host_that_repaints_during_an_edit_survives() -> Result<()> {
    for format in Format::ALL {
        let mut instance = Instance::load(bundle()?.path(format))?;
        // The first preset is the default sound.
        instance.set_position(Control::Mix, 0.123)?;
        let mut window = Win32Window::open(&mut instance)?;
        load_next_preset(&mut window)?;
        window.wait_for("a dirty state", |window| window.instance.requests().dirty_marks > 0)?;
        assert_eq!(window.instance.requests().from_wrong_thread, 0);
    }
    Ok(())
}

#[test]
#[ignore = "needs a desktop with OpenGL"]
fn redo_has_both_shortcuts_and_the_host_gets_its_own() -> Result<()> {
    for format in Format::ALL {
        let mut instance = Instance::load(bundle()?.path(format))?;
        instance.set_position(Control::Mix, 0.123)?;
        let mut window = Win32Window::open(&mut instance)?;
        for (held, key) in [(&[VK_SHIFT][..], VK_R), (&[VK_CONTROL], VK_Q), (&[], VK_F5)] {
            press_for_host(&mut window, held, key)?;
        }
        load_next_preset(&mut window)?;
        let is_undone =
            |window: &mut Win32Window| window.instance.position(Control::Mix).unwrap() == 0.123;
        for (held, key) in [(&[VK_CONTROL, VK_SHIFT][..], VK_Z), (&[VK_CONTROL], VK_Y)] {
            press(&mut window, &[VK_CONTROL], VK_Z, is_undone)?;
            press(&mut window, held, key, |window| !is_undone(window))?;
            assert_eq!(window.keys, []);
        }
    }
    Ok(())
}

/// A process can declare its awareness of scales only once. So `.ci/cross` runs this test at 150 %
/// with each `DPI_AWARENESS` that the window library can find: `unaware`, `system` and `monitor`.
///
/// Wine 8 lacks the call by which the library asks Windows 10. Its older way of asking mixes the three
/// answers up, so the process declares the one that the library will take for the named one.
#[test]
#[ignore = "needs Wine's desktop with OpenGL"]
fn the_window_keeps_its_size_in_points_at_every_scale() -> Result<()> {
    let name = std::env::var("DPI_AWARENESS")?;
    let declared = match &*name {
        "unaware" => DPI_AWARENESS_CONTEXT_PER_MONITOR_AWARE,
        "system" => DPI_AWARENESS_CONTEXT_UNAWARE,
        _ => DPI_AWARENESS_CONTEXT_SYSTEM_AWARE,
    };
    // SAFETY: the call takes only a constant.
    assert_ne!(unsafe { SetProcessDpiAwarenessContext(declared) }, 0);
    let (dpi, is_aware) = (if name == "unaware" { 96 } else { 144 }, name != "unaware");
    let size_at = |dpi: u32| [1000, 640].map(|points| points * dpi / 96);
    for format in Format::ALL {
        let mut instance = Instance::load(bundle()?.path(format))?;
        for _ in 0..2 {
            let mut window = Win32Window::open(&mut instance)?;
            wait_for_size(&mut window, size_at(dpi))?;
            for host_dpi in [192, 96, dpi] {
                window.set_scale(f64::from(host_dpi) / 96.0)?;
                window.operate(WM_MOUSEMOVE, 0, 0)?;
                wait_for_size(&mut window, size_at(if is_aware { host_dpi } else { dpi }))?;
            }
        }
    }
    Ok(())
}
