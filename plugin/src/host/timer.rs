//! A timer on a Windows host's main thread, which gives the window turns outside its repaints.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ptr;
use std::rc::Rc;

use windows_sys::Win32::Foundation::HWND;
use windows_sys::Win32::UI::WindowsAndMessaging::{KillTimer, SetTimer};

use crate::panics;

type Tick = Rc<RefCell<dyn FnMut()>>;

thread_local! {
    /// By the IDs of this thread's timers.
    static TICKS: RefCell<BTreeMap<usize, Tick>> = const { RefCell::new(BTreeMap::new()) };
}

/// Runs until it is dropped, which its own tick may do.
pub(super) struct Timer(usize);

impl Timer {
    pub fn start(milliseconds: u32, tick: impl FnMut() + 'static) -> Option<Self> {
        // SAFETY: the function is a timer's, and the library stays loaded.
        let id = unsafe { SetTimer(ptr::null_mut(), 0, milliseconds, Some(on_timer)) };
        (id != 0).then(|| {
            TICKS.with_borrow_mut(|ticks| ticks.insert(id, Rc::new(RefCell::new(tick))));
            Self(id)
        })
    }
}

impl Drop for Timer {
    fn drop(&mut self) {
        // SAFETY: the call takes only numbers.
        unsafe { KillTimer(ptr::null_mut(), self.0) };
        // A thread that is ending may have dropped the map already.
        let _ = TICKS.try_with(|ticks| ticks.borrow_mut().remove(&self.0));
    }
}

extern "system" fn on_timer(_: HWND, _: u32, id: usize, _: u32) {
    panics::catch((), || {
        let tick = TICKS.with_borrow(|ticks| ticks.get(&id).cloned());
        // A host that handles messages during a tick must not get the next one inside it.
        if let Some(Ok(mut tick)) = tick.as_ref().map(|tick| tick.try_borrow_mut()) {
            tick();
        }
    });
}
