//! Hosts the CLAP plugin's editor on the X display in `DISPLAY`, and works it with `xdotool`.

use std::process::Command;
use std::sync::LazyLock;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use clack_extensions::gui::{self, GuiApiType, GuiConfiguration, GuiSize, PluginGui};
use x11rb::connection::Connection;
use x11rb::errors::ConnectError;
use x11rb::protocol::xproto::{
    ConfigureWindowAux, ConnectionExt, CreateWindowAux, ImageFormat, WindowClass,
};
use x11rb::rust_connection::RustConnection;

use crate::clap::Clap;
use crate::{Audio, Instance};

/// Only a hang takes this long, even with software rendering on a busy machine.
const PATIENCE: Duration = Duration::from_secs(60);

/// An open editor in a parent window of the host's. Dropping it closes both.
pub struct Window<'a> {
    pub instance: &'a mut Instance,
    gui: PluginGui,
    x11: &'static RustConnection,
    parent: u32,
}

fn clap(instance: &mut Instance) -> Result<&mut Clap> {
    let controller: &mut dyn std::any::Any = &mut *instance.controller;
    controller
        .downcast_mut()
        .context("only the CLAP plugin's window can be hosted")
}

impl<'a> Window<'a> {
    /// Opens the editor and waits for its first frame. `scale` is what the host says its display
    /// has, if it says anything.
    pub fn open(instance: &'a mut Instance, scale: Option<f64>) -> Result<Self> {
        // Kept for good, because an X server restarts when its last client leaves.
        static X11: LazyLock<Result<(RustConnection, usize), ConnectError>> =
            LazyLock::new(|| x11rb::connect(None));
        let &(ref x11, screen) = X11
            .as_ref()
            .context("there is no X display; try xvfb-run")?;
        let (root, parent) = (x11.setup().roots[screen].root, x11.generate_id()?);
        // No window manager may move it, so that it lies at the screen's corner.
        let unmanaged = CreateWindowAux::new()
            .override_redirect(1)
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

        let handle = clap(instance)?.instance.plugin_handle();
        let gui: PluginGui = handle.get_extension().context("the plugin has no editor")?;
        gui.create(
            &handle,
            GuiConfiguration {
                api_type: GuiApiType::X11,
                is_floating: false,
            },
        )?;
        let mut window = Self {
            instance,
            gui,
            x11,
            parent,
        };

        if let Some(scale) = scale {
            gui.set_scale(&clap(window.instance)?.instance.plugin_handle(), scale)?;
        }
        let size = gui.get_size(&clap(window.instance)?.instance.plugin_handle());
        window.fit_parent(size.context("the editor has no size")?)?;
        let handle = clap(window.instance)?.instance.plugin_handle();
        // SAFETY: the parent outlives the editor, which `drop` destroys first.
        unsafe { gui.set_parent(&handle, gui::Window::from_x11_handle(parent.into())) }?;
        gui.show(&handle)?;
        window.wait_for("the first frame", Self::is_drawn)?;
        Ok(window)
    }

    fn fit_parent(&self, size: GuiSize) -> Result<()> {
        let change = ConfigureWindowAux::new()
            .width(size.width)
            .height(size.height);
        Ok(self.x11.configure_window(self.parent, &change)?.check()?)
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
    pub fn resize(&mut self, [width, height]: [u32; 2]) -> Result<()> {
        let handle = clap(self.instance)?.instance.plugin_handle();
        let size = self
            .gui
            .adjust_size(&handle, GuiSize { width, height })
            .context("the editor cannot be resized")?;
        self.gui.set_size(&handle, size)?;
        self.fit_parent(size)
    }

    /// Whether the window shows a picture rather than a few flat colours.
    fn is_drawn(&mut self) -> Result<bool> {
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
            self.instance.idle();
            let request = clap(self.instance)?
                .instance
                .access_shared_handler(|requests| requests.size.swap(0, SeqCst));
            if request != 0 {
                self.fit_parent(GuiSize::unpack_from_u64(request))?;
            }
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
        self.wait_for("time to pass", |_| {
            Ok(start.elapsed().as_secs_f64() >= seconds)
        })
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
        if let Ok(clap) = clap(self.instance) {
            self.gui.destroy(&clap.instance.plugin_handle());
        }
        let _ = self
            .x11
            .destroy_window(self.parent)
            .map(|sent| sent.check());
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
            player
                .join()
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
            result
        })
    }
}
