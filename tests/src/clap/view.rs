//! The CLAP host's side of the plugin's window.

use std::ptr;
use std::sync::atomic::Ordering::SeqCst;

use anyhow::{Context, Result};
use clack_extensions::gui::{self, GuiApiType, GuiConfiguration, GuiSize, PluginGui};

use super::Clap;
use crate::backend::View;

impl Clap {
    fn gui(&mut self) -> Result<PluginGui> {
        let handle = self.instance.plugin_handle();
        handle.get_extension().context("the plugin has no editor")
    }
}

impl View for Clap {
    fn create_view(&mut self) -> Result<()> {
        let embedded = GuiConfiguration {
            api_type: if cfg!(windows) { GuiApiType::WIN32 } else { GuiApiType::X11 },
            is_floating: false,
        };
        Ok(self.gui()?.create(&self.instance.plugin_handle(), embedded)?)
    }

    fn set_scale(&mut self, scale: f64) -> Result<()> {
        Ok(self.gui()?.set_scale(&self.instance.plugin_handle(), scale)?)
    }

    fn view_size(&mut self) -> Result<[u32; 2]> {
        let size = self.gui()?.get_size(&self.instance.plugin_handle());
        let size = size.context("the editor has no size")?;
        Ok([size.width, size.height])
    }

    unsafe fn attach(&mut self, parent: u32) -> Result<()> {
        let (gui, handle) = (self.gui()?, self.instance.plugin_handle());
        // SAFETY: the caller's promise.
        unsafe {
            let parent = match cfg!(windows) {
                true => gui::Window::from_win32_hwnd(ptr::without_provenance_mut(parent as usize)),
                false => gui::Window::from_x11_handle(parent as _),
            };
            gui.set_parent(&handle, parent)
        }?;
        Ok(gui.show(&handle)?)
    }

    fn resize_view(&mut self, [width, height]: [u32; 2]) -> Result<[u32; 2]> {
        let (gui, handle) = (self.gui()?, self.instance.plugin_handle());
        let size = gui.adjust_size(&handle, GuiSize { width, height });
        let size = size.context("the editor cannot be resized")?;
        gui.set_size(&handle, size)?;
        Ok([size.width, size.height])
    }

    fn take_granted_size(&mut self) -> Option<[u32; 2]> {
        let packed = self.instance.access_shared_handler(|shared| shared.size.swap(0, SeqCst));
        let size = GuiSize::unpack_from_u64(packed);
        (packed != 0).then_some([size.width, size.height])
    }

    fn destroy_view(&mut self) {
        if let Ok(gui) = self.gui() {
            gui.destroy(&self.instance.plugin_handle());
        }
    }
}
