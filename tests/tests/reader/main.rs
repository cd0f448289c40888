//! The release bundle's window on AT-SPI, worked by a client on a bus of this test's own:
//!
//! ```text
//! xvfb-run -a -s '-screen 0 2560x1600x24' cargo test --workspace --test reader -- --ignored
//! ```
#![cfg(target_os = "linux")]

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::{env, fs, thread};

use anyhow::{Context, Result, ensure};
use figure_four_params::Control;
use figure_four_tests::{Build, Edit, Format, Instance, Plugin, Setup, Window};
use tempfile::TempDir;

/// A session bus on which a reader is switched on. Its services end with it.
struct Bus {
    daemon: Child,
    _sockets: TempDir,
}

impl Bus {
    fn start() -> Result<Self> {
        let sockets = TempDir::new()?;
        let mut daemon = Command::new("dbus-daemon")
            .args(["--session", "--print-address"])
            .env("XDG_RUNTIME_DIR", sockets.path())
            .env("GSETTINGS_BACKEND", "memory")
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .context("cannot start dbus-daemon")?;
        let mut address = String::new();
        BufReader::new(daemon.stdout.as_mut().unwrap()).read_line(&mut address)?;
        let bus = Self { daemon, _sockets: sockets };
        // SAFETY: this is the only test in its process, and it has started no thread yet.
        unsafe {
            env::set_var("DBUS_SESSION_BUS_ADDRESS", address.trim());
            env::remove_var("AT_SPI_BUS_ADDRESS");
        }
        let switch_on = "--session --print-reply --dest=org.a11y.Bus /org/a11y/bus \
            org.freedesktop.DBus.Properties.Set string:org.a11y.Status string:IsEnabled variant:boolean:true";
        ensure!(Command::new("dbus-send").args(switch_on.split(' ')).status()?.success());
        Ok(bus)
    }
}

impl Drop for Bus {
    fn drop(&mut self) {
        self.daemon.kill().and_then(|()| self.daemon.wait()).ok();
    }
}

/// Debian's own Python is the one that has `pyatspi`.
fn client(args: &[&str]) -> Command {
    let mut client = Command::new("/usr/bin/python3");
    client.args(["-c", include_str!("client.py")]).args(args);
    client
}

fn serve(window: &mut Window, mut client: Command) -> Result<()> {
    let mut client = client.spawn()?;
    let served = window.wait_for("the client", |_| Ok(client.try_wait()?.is_some()));
    client.kill()?;
    ensure!(client.wait()?.success(), "the client failed");
    served
}

/// The C library's account of its heap. Resident memory would also count what has been freed.
#[repr(C)]
struct Mallinfo([usize; 10]);

unsafe extern "C" {
    safe fn mallinfo2() -> Mallinfo;
}

/// This process's threads, its open files, and its heap in kB.
fn resources() -> Result<[usize; 3]> {
    ensure!(client(&["count", "0"]).status()?.success());
    // The pool that connected to the bus keeps an idle thread for half a second.
    thread::sleep(std::time::Duration::from_secs(1));
    let count = |folder: &str| fs::read_dir(folder).map(Iterator::count);
    let [_, _, _, _, mapped, _, _, allocated, _, _] = mallinfo2().0;
    Ok([count("/proc/self/task")?, count("/proc/self/fd")?, (mapped + allocated) / 1000])
}

#[test]
#[ignore = "needs a release build, an X display with OpenGL, D-Bus and python3-pyatspi"]
fn a_reader_works_the_window_and_a_hundred_windows_leave_nothing_on_the_bus() -> Result<()> {
    let _bus = Bus::start()?;
    let bundles = Build::default().given_or_built()?;
    for format in Format::ALL {
        let Plugin { audio, instance } = &mut Plugin::open(bundles.path(format), Setup::default())?;
        let work = || serve(&mut Window::open(instance, None)?, client(&["work"]));
        audio.play_during(|_| 0.0, |_| {}, work)?;

        // The tour moves Drive too, and then gives the reader's value back.
        assert_eq!(instance.text(Control::Drive)?, "18 dB");
        let id = instance.parameters()[Control::Drive as usize].id;
        let gesture = [Edit::Begin, Edit::Move(0.5), Edit::End].map(|edit| (id, edit));
        assert_eq!(instance.requests().edits[..3], gesture);
        ensure!(client(&["count", "0"]).status()?.success());
    }

    let mut instance = Instance::load(&bundles.clap)?;
    let mut open = |windows: usize| {
        for _ in 1..windows {
            Window::open(&mut instance, None)?;
        }
        serve(&mut Window::open(&mut instance, None)?, client(&["count", "1"]))?;
        resources()
    };
    let (before, after) = (open(10)?, open(100)?);
    println!("Threads, files and kB: {before:?} before, {after:?} after.");
    assert_eq!(after[..2], before[..2]);
    // The window library never frees its keyboard map of some 80 kB, reader or not. Controls that
    // stayed on the bus would add 110 kB.
    assert!(after[2] < before[2] + 100 * 110);
    Ok(())
}
