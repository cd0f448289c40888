//! Hosts the plugin's editor on the X display in `DISPLAY`, and works it with `xdotool`.

use std::process::Command;
use std::sync::LazyLock;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use x11rb::connection::Connection;
use x11rb::errors::ConnectError;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    AtomEnum, ClientMessageEvent, ConfigureWindowAux, ConnectionExt, CreateWindowAux, EventMask,
    ImageFormat, PropMode, WindowClass,
};
use x11rb::rust_connection::RustConnection;
use x11rb::wrapper::ConnectionExt as _;

use crate::{Audio, Instance};

/// Only a hang takes this long, even with software rendering on a busy machine.
const PATIENCE: Duration = Duration::from_secs(60);

/// An open editor in a parent window of the host's. Dropping it closes both.
pub struct Window<'a> {
    pub instance: &'a mut Instance,
    x11: &'static RustConnection,
    parent: u32,
    /// Every size in pixels that the editor's window has been given, as far as the host has seen.
    pub sizes: Vec<[u16; 2]>,
    /// The X symbol of every key that the host has been sent, and whether it went down.
    pub keys: Vec<(u32, bool)>,
}

/// The connection, and its screen's root window.
fn display() -> Result<(&'static RustConnection, u32)> {
    // Kept for good, because an X server restarts when its last client leaves.
    static X11: LazyLock<Result<(RustConnection, usize), ConnectError>> =
        LazyLock::new(|| x11rb::connect(None));
    let (x11, screen) = X11.as_ref().context("there is no X display; try xvfb-run")?;
    Ok((x11, x11.setup().roots[*screen].root))
}

/// Sets the desktop's resolution for as long as it lives.
pub struct SystemDpi {
    previous_resources: Vec<u8>,
}

impl SystemDpi {
    pub fn set(dpi: u32) -> Result<Self> {
        let (x11, root) = display()?;
        let (name, kind) = (AtomEnum::RESOURCE_MANAGER, AtomEnum::STRING);
        let previous = x11.get_property(false, root, name, kind, 0, 1 << 20)?.reply()?;
        Self::write(format!("Xft.dpi:\t{dpi}\n").as_bytes())?;
        Ok(Self { previous_resources: previous.value })
    }

    fn write(resources: &[u8]) -> Result<()> {
        let (x11, root) = display()?;
        let (name, kind) = (AtomEnum::RESOURCE_MANAGER, AtomEnum::STRING);
        Ok(x11.change_property8(PropMode::REPLACE, root, name, kind, resources)?.check()?)
    }
}

impl Drop for SystemDpi {
    fn drop(&mut self) {
        Self::write(&self.previous_resources).ok();
    }
}

impl<'a> Window<'a> {
    /// Opens the editor and waits for its first paint. `scale` is what the host says its display
    /// has, if it says anything.
    pub fn open(instance: &'a mut Instance, scale: Option<f64>) -> Result<Self> {
        let (x11, root) = display()?;
        let parent = x11.generate_id()?;
        // No window manager may move it, so that it lies at the screen's corner.
        let unmanaged = CreateWindowAux::new()
            .override_redirect(1)
            .event_mask(
                EventMask::KEY_PRESS | EventMask::KEY_RELEASE | EventMask::SUBSTRUCTURE_NOTIFY,
            )
            .background_pixel(0);
        x11.create_window(
            0,
            parent,
            root,
            0,
            0,
            1,
            1,
            0,
            WindowClass::INPUT_OUTPUT,
            0,
            &unmanaged,
        )?
        .check()?;
        x11.map_window(parent)?.check()?;

        instance.controller.create_view()?;
        let mut window = Self { instance, x11, parent, sizes: Vec::new(), keys: Vec::new() };
        if let Some(scale) = scale {
            window.instance.controller.set_scale(scale)?;
        }
        let size = window.instance.controller.view_size()?;
        window.fit_parent(size)?;
        // A real host builds its own window here, for longer than the editor waits to draw.
        thread::sleep(Duration::from_millis(100));
        // SAFETY: the parent outlives the editor, which `drop` destroys first.
        unsafe { window.instance.controller.attach(parent) }?;
        window.wait_for("the first paint", Self::is_drawn)?;
        Ok(window)
    }

    fn fit_parent(&self, [width, height]: [u32; 2]) -> Result<()> {
        let change = ConfigureWindowAux::new().width(width).height(height);
        Ok(self.x11.configure_window(self.parent, &change)?.check()?)
    }

    /// Does what a host's main thread does on each turn of its loop.
    fn serve(&mut self) -> Result<()> {
        self.instance.idle();
        if let Some(size) = self.instance.controller.take_granted_size() {
            self.fit_parent(size)?;
        }
        while let Some(event) = self.x11.poll_for_event()? {
            match event {
                Event::ConfigureNotify(new) if new.event == self.parent => {
                    self.sizes.push([new.width, new.height]);
                }
                Event::KeyPress(key) | Event::KeyRelease(key) if key.event == self.parent => {
                    let symbols = self.x11.get_keyboard_mapping(key.detail, 1)?.reply()?;
                    let is_down = matches!(event, Event::KeyPress(_));
                    self.keys.push((symbols.keysyms[0], is_down));
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// The X ID of the host's window.
    pub fn id(&self) -> u32 {
        self.parent
    }

    /// The size in pixels of the host's window, if the editor's own fills it exactly.
    pub fn size(&self) -> Result<Option<[u16; 2]>> {
        let size = |id: u32| {
            anyhow::Ok(
                self.x11
                    .get_geometry(id)?
                    .reply()
                    .map(|geometry| [geometry.width, geometry.height])?,
            )
        };
        let children = self.x11.query_tree(self.parent)?.reply()?.children;
        let editor = size(*children.first().context("the editor has no window")?)?;
        Ok((size(self.parent)? == editor).then_some(editor))
    }

    /// Resizes as a host does when its user drags the border.
    pub fn resize(&mut self, size: [u32; 2]) -> Result<()> {
        let size = self.instance.controller.resize_view(size)?;
        self.fit_parent(size)
    }

    /// Unmaps or maps the parent and tells the plugin nothing, as Ardour does to close or reopen.
    pub fn set_mapped(&self, on: bool) -> Result<()> {
        let request = match on {
            true => self.x11.map_window(self.parent),
            false => self.x11.unmap_window(self.parent),
        };
        Ok(request?.check()?)
    }

    /// Makes the editor's window end by itself, as it does after an error in drawing.
    pub fn end_editor(&self) -> Result<()> {
        let children = self.x11.query_tree(self.parent)?.reply()?.children;
        let editor = *children.first().context("the editor has no window")?;
        let atom = |name: &[u8]| anyhow::Ok(self.x11.intern_atom(false, name)?.reply()?.atom);
        let data = [atom(b"WM_DELETE_WINDOW")?, 0, 0, 0, 0];
        let message = ClientMessageEvent::new(32, editor, atom(b"WM_PROTOCOLS")?, data);
        Ok(self.x11.send_event(false, editor, EventMask::NO_EVENT, message)?.check()?)
    }

    /// Sends another scale, as a host does when its window moves to another screen.
    pub fn set_scale(&mut self, scale: f64) -> Result<()> {
        self.instance.controller.set_scale(scale)
    }

    /// Whether the window shows a picture rather than a few flat colours.
    pub fn is_drawn(&mut self) -> Result<bool> {
        let image = self
            .x11
            .get_image(ImageFormat::Z_PIXMAP, self.parent, 0, 0, 400, 100, u32::MAX)?
            .reply()?;
        let colours: std::collections::HashSet<_> = image.data.chunks(4).collect();
        Ok(colours.len() > 50)
    }

    /// Serves the plugin's requests until `done` says so.
    pub fn wait_for(
        &mut self,
        what: &str,
        mut done: impl FnMut(&mut Self) -> Result<bool>,
    ) -> Result<()> {
        let start = Instant::now();
        while start.elapsed() < PATIENCE {
            self.serve()?;
            if done(self)? {
                return Ok(());
            }
            thread::sleep(Duration::from_millis(10));
        }
        bail!("gave up waiting for {what}")
    }

    /// Serves the plugin's requests for a while.
    pub fn wait(&mut self, seconds: f64) -> Result<()> {
        let start = Instant::now();
        self.wait_for("time to pass", |_| Ok(start.elapsed().as_secs_f64() >= seconds))
    }

    /// Runs `xdotool` commands, such as `mousemove 10 20 click 1`. Screen and window coordinates
    /// are the same.
    pub fn operate(&self, commands: &str) -> Result<()> {
        let status = Command::new("xdotool")
            .args(commands.split_whitespace())
            .status()
            .context("cannot run xdotool")?;
        ensure!(status.success(), "xdotool {commands} failed");
        Ok(())
    }
}

impl Drop for Window<'_> {
    fn drop(&mut self) {
        self.instance.controller.destroy_view();
        let _ = self.x11.destroy_window(self.parent).map(|sent| sent.check());
    }
}

impl Audio {
    /// Plays on another thread at the pace of real time for as long as `meanwhile` runs.
    ///
    /// `source` gives every channel's sample for a frame, and `listen` gets the first channel's
    /// output block by block.
    pub fn play_during<T>(
        &mut self,
        source: impl Fn(usize) -> f32 + Send,
        mut listen: impl FnMut(&[f32]) + Send,
        meanwhile: impl FnOnce() -> Result<T>,
    ) -> Result<T> {
        /// Stops the audio even if `meanwhile` panics, which would otherwise hang.
        struct Stop<'a>(&'a AtomicBool);
        impl Drop for Stop<'_> {
            fn drop(&mut self) {
                self.0.store(true, SeqCst);
            }
        }

        let (stopped, setup) = (&AtomicBool::new(false), self.setup());
        thread::scope(|scope| {
            let player = scope.spawn(move || {
                let (start, mut frame) = (Instant::now(), 0);
                while !stopped.load(SeqCst) {
                    let mut channels = vec![
                        (frame..frame + setup.max_block).map(&source).collect();
                        setup.channels
                    ];
                    self.process(&mut channels, &[])?;
                    listen(&channels[0]);
                    frame += setup.max_block;
                    thread::sleep(
                        Duration::from_secs_f64(frame as f64 / setup.rate_hz)
                            .saturating_sub(start.elapsed()),
                    );
                }
                anyhow::Ok(())
            });
            let stop = Stop(stopped);
            let result = meanwhile();
            drop(stop);
            player.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
            result
        })
    }
}
