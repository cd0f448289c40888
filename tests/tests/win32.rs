//! What only Windows can get wrong. `.ci/cross` runs these under Wine.
#![cfg(windows)]

use anyhow::Result;
use figure_four_tests::{Format, Instance, Plugin, Setup, Win32Window, bundle};
use windows_sys::Win32::System::Threading::{TLS_OUT_OF_INDEXES, TlsAlloc, TlsFree};
use windows_sys::Win32::UI::Input::KeyboardAndMouse::VK_SPACE;
use windows_sys::Win32::UI::WindowsAndMessaging::*;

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

/// The editor passes the space bar on from inside a frame, so this also waits for one.
fn press_space(window: &mut Win32Window) -> Result<()> {
    const ONCE_WITH_SCAN_CODE: u32 = 0x39 << 16 | 1;
    window.keys.clear();
    window.post(WM_KEYDOWN, VK_SPACE.into(), ONCE_WITH_SCAN_CODE);
    window.post(WM_KEYUP, VK_SPACE.into(), ONCE_WITH_SCAN_CODE | 3 << 30);
    window.wait_for("the space bar to reach the host", |window| {
        window.keys == [(VK_SPACE, true), (VK_SPACE, false)]
    })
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
            press_space(&mut window)?;
            plugin.audio.process(&mut vec![vec![0.25; 4800]; 2], &[])?;
            window.resize(size)?;
            wait_for_size(&mut window, size)?;
            press_space(&mut window)?;
            last = size;
        }
    }
    Ok(())
}

#[test]
#[ignore = "needs a desktop with OpenGL"]
fn a_drag_of_the_corner_resizes_the_hosts_window() -> Result<()> {
    const LEFT_BUTTON: usize = 1;
    for format in Format::ALL {
        let mut instance = Instance::load(bundle()?.path(format))?;
        let mut window = Win32Window::open(&mut instance)?;
        let [width, height] = window.size().unwrap();
        let point = |right: u32, down: u32| (height - 7 + down) << 16 | (width - 7 + right);
        for (message, buttons, point) in [
            (WM_MOUSEMOVE, 0, point(0, 0)),
            (WM_LBUTTONDOWN, LEFT_BUTTON, point(0, 0)),
            (WM_MOUSEMOVE, LEFT_BUTTON, point(200, 100)),
        ] {
            press_space(&mut window)?;
            window.post(message, buttons, point);
        }
        wait_for_size(&mut window, [width + 200, height + 100])?;
    }
    Ok(())
}
