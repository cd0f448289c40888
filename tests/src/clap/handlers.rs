//! What the plugin can ask of the CLAP host.

use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicPtr, AtomicU64};

use clack_extensions::gui::{GuiSize, HostGui, HostGuiImpl};
use clack_extensions::latency::{HostLatency, HostLatencyImpl};
use clack_extensions::params::{
    HostParams, HostParamsImplMainThread, HostParamsImplShared, ParamClearFlags, ParamRescanFlags,
};
use clack_extensions::state::{HostState, HostStateImpl};
use clack_extensions::tail::{HostTail, HostTailImpl};
use clack_extensions::timer::{HostTimer, HostTimerImpl, TimerId};
use clack_host::prelude::*;
use clap_sys::ext::gui::{CLAP_EXT_GUI, clap_plugin_gui};
use clap_sys::plugin::clap_plugin;

use crate::Persona;
use crate::requests::Log;

pub(crate) struct Host;

impl HostHandlers for Host {
    type Shared<'a> = Shared;
    type MainThread<'a> = MainThread<'a>;
    type AudioProcessor<'a> = AudioThread<'a>;

    fn declare_extensions(builder: &mut HostExtensions<Self>, shared: &Shared) {
        if shared.persona == Persona::Qtractor {
            builder.register::<HostTimer>();
        }
        builder
            .register::<HostGui>()
            .register::<HostLatency>()
            .register::<HostParams>()
            .register::<HostState>()
            .register::<HostTail>();
    }
}

/// What the plugin has asked of the host.
pub(crate) struct Shared {
    pub persona: Persona,
    pub log: Log,
    pub flush: AtomicBool,
    pub callback: AtomicBool,
    /// A packed window size, or zero.
    pub size: AtomicU64,
    /// Null until the plugin has been made.
    pub plugin: AtomicPtr<clap_plugin>,
}

impl Shared {
    pub fn new(persona: Persona, log: Log) -> Self {
        Self {
            persona,
            log,
            flush: AtomicBool::new(false),
            callback: AtomicBool::new(false),
            size: AtomicU64::new(0),
            plugin: AtomicPtr::default(),
        }
    }
}

impl SharedHandler<'_> for Shared {
    fn request_restart(&self) {
        self.log.open().restarts += 1;
    }

    fn request_process(&self) {
        self.log.open().wakes += 1;
    }

    fn request_callback(&self) {
        self.log.repaint();
        self.log.open().callbacks += 1;
        self.callback.store(self.persona != Persona::Qtractor, SeqCst);
    }
}

impl HostGuiImpl for Shared {
    fn resize_hints_changed(&self) {}

    fn request_resize(&self, size: GuiSize) -> Result<(), HostError> {
        self.log.repaint();
        self.size.store(size.pack_to_u64(), SeqCst);
        Ok(())
    }

    fn request_show(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn request_hide(&self) -> Result<(), HostError> {
        Ok(())
    }

    /// Destroys the window before it returns, as Qtractor and Carla do.
    fn closed(&self, _was_destroyed: bool) {
        self.log.open_on_main_thread().closings += 1;
        let plugin = self.plugin.load(SeqCst);
        // SAFETY: only a live plugin with a window makes this call, and it fills both tables.
        unsafe {
            let gui = (*plugin).get_extension.map(|get| get(plugin, CLAP_EXT_GUI.as_ptr()));
            if let Some(destroy) = gui.and_then(|gui| (*gui.cast::<clap_plugin_gui>()).destroy) {
                destroy(plugin);
            }
        }
    }
}

pub(crate) struct MainThread<'a>(pub &'a Shared);

impl<'a> MainThreadHandler<'a> for MainThread<'a> {}

impl HostLatencyImpl for MainThread<'_> {
    fn changed(&self) {
        self.0.log.open_on_main_thread().latency_changes += 1;
    }
}

impl HostStateImpl for MainThread<'_> {
    fn mark_dirty(&self) {
        self.0.log.open_on_main_thread().dirty_marks += 1;
    }
}

/// The plugin needs one timer at most.
pub(crate) const TIMER: TimerId = TimerId(7);

impl HostTimerImpl for MainThread<'_> {
    fn register_timer(&self, _: u32) -> Result<TimerId, HostError> {
        self.0.log.open_on_main_thread().run_loop_handlers += 1;
        Ok(TIMER)
    }

    fn unregister_timer(&self, timer: TimerId) -> Result<(), HostError> {
        self.0.log.open_on_main_thread().run_loop_handlers -= usize::from(timer == TIMER);
        Ok(())
    }
}

impl HostParamsImplShared for Shared {
    fn request_flush(&self) {
        self.log.repaint();
        self.flush.store(true, SeqCst);
    }
}

/// This host keeps no values, so it only checks the thread.
impl HostParamsImplMainThread for MainThread<'_> {
    fn rescan(&self, _: ParamRescanFlags) {
        drop(self.0.log.open_on_main_thread());
    }

    fn clear(&self, _: ClapId, _: ParamClearFlags) {
        drop(self.0.log.open_on_main_thread());
    }
}

pub(crate) struct AudioThread<'a>(pub &'a Shared);

impl<'a> AudioProcessorHandler<'a> for AudioThread<'a> {}

impl HostTailImpl for AudioThread<'_> {
    fn changed(&mut self) {
        self.0.log.open().tail_changes += 1;
    }
}
