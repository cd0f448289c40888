//! AT-SPI. The first window starts AccessKit's threads, which all later ones share.

use egui::accesskit::{Node, Role, TreeId, TreeInfo, TreeUpdate};
use raw_window_handle::RawWindowHandle;

use super::Inbox;

pub(super) struct Adapter(accesskit_unix::Adapter);

impl Adapter {
    pub fn new(_: RawWindowHandle, inbox: Inbox) -> Option<Self> {
        Some(Self(accesskit_unix::Adapter::new(inbox.clone(), inbox.clone(), inbox)))
    }

    pub fn update(&mut self, tree: TreeUpdate, is_focused: bool) {
        self.0.update_window_focus_state(is_focused);
        self.0.update_if_active(|| tree);
    }
}

/// AccessKit leaves a dropped adapter's controls on the bus, at 100 kB a window. An empty tree takes
/// them off first.
impl Drop for Adapter {
    fn drop(&mut self) {
        let root = egui::accesskit_root_id().accesskit_id();
        self.0.update_if_active(|| TreeUpdate {
            nodes: vec![(root, Node::new(Role::Window))],
            tree: Some(TreeInfo::new(root)),
            tree_id: TreeId::ROOT,
            focus: root,
        });
    }
}
