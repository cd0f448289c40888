//! Passes the window's controls to a screen reader through AccessKit, which the framework does not.
//!
//! egui builds its tree of controls only while a reader has asked for it.
//!
//! macOS goes without. There AccessKit subclasses the framework's view and keeps that subclass for
//! ever, while the framework frees the view's class with each window.

#[cfg_attr(target_os = "linux", path = "linux.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod system;

use std::sync::{Arc, Mutex};

use egui::accesskit::{
    ActionHandler, ActionRequest, ActivationHandler, DeactivationHandler, TreeUpdate,
};
use egui::{Context, Event, FullOutput, RawInput};
use nice_plug_egui::RepaintNotifier;
use raw_window_handle::RawWindowHandle;

use crate::panics;
use figure_four_editor::lock;
use system::Adapter;

/// A window that is not being drawn must not gather actions for ever.
const MAX_ACTIONS: usize = 256;

/// What a reader has asked for, on whatever thread the system chose.
#[derive(Default)]
struct Requests {
    is_reading: bool,
    actions: Vec<ActionRequest>,
}

#[derive(Clone)]
struct Inbox(Arc<Mutex<Requests>>, RepaintNotifier);

impl Inbox {
    fn note(&self, change: impl FnOnce(&mut Requests)) {
        change(&mut lock(&self.0));
        self.1.request_repaint();
    }
}

impl ActivationHandler for Inbox {
    /// The next repaint brings it.
    fn request_initial_tree(&mut self) -> Option<TreeUpdate> {
        self.note(|requests| requests.is_reading = true);
        None
    }
}

impl DeactivationHandler for Inbox {
    fn deactivate_accessibility(&mut self) {
        self.note(|requests| requests.is_reading = false);
    }
}

impl ActionHandler for Inbox {
    fn do_action(&mut self, request: ActionRequest) {
        self.note(|Requests { actions, .. }| {
            actions.extend((actions.len() < MAX_ACTIONS).then_some(request))
        });
    }
}

/// The window's link to the system's readers. Dropping it takes the window off their list, even if
/// egui's context lives on.
pub(super) struct Reader(Arc<Mutex<Option<Adapter>>>);

impl Reader {
    /// Call before the window is first shown.
    pub fn new(egui: &Context, window: RawWindowHandle, notifier: RepaintNotifier) -> Self {
        let inbox = Inbox(Arc::default(), notifier);
        let adapter =
            Arc::new(Mutex::new(panics::catch(None, || Adapter::new(window, inbox.clone()))));
        egui.add_plugin(Bridge { inbox, adapter: adapter.clone(), is_focused: false });
        Self(adapter)
    }
}

impl Drop for Reader {
    fn drop(&mut self) {
        panics::catch((), || *lock(&self.0) = None);
    }
}

struct Bridge {
    inbox: Inbox,
    adapter: Arc<Mutex<Option<Adapter>>>,
    is_focused: bool,
}

impl egui::Plugin for Bridge {
    fn debug_name(&self) -> &'static str {
        "screen readers"
    }

    fn input_hook(&mut self, egui: &Context, input: &mut RawInput) {
        let requests = &mut *lock(&self.inbox.0);
        match requests.is_reading {
            true => egui.enable_accesskit(),
            false => egui.disable_accesskit(),
        }
        input.events.extend(requests.actions.drain(..).map(Event::AccessKitActionRequest));
        self.is_focused = input.focused;
    }

    fn output_hook(&mut self, _: &Context, output: &mut FullOutput) {
        let Some(mut tree) = output.platform_output.accesskit_update.take() else {
            return;
        };
        let root = egui::accesskit_root_id().accesskit_id();
        if let Some((_, node)) = tree.nodes.iter_mut().find(|(id, _)| *id == root) {
            node.set_label("Figure Four");
        }
        if let Some(adapter) = &mut *lock(&self.adapter) {
            panics::catch((), || adapter.update(tree, self.is_focused));
        }
    }
}
