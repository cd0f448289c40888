//! A timer in the run loop that a VST3 host offers on X11.

use nice_plug::wrapper::vst3::vst3::Steinberg::Linux::{
    IRunLoop, IRunLoopTrait, ITimerHandler, ITimerHandlerTrait,
};
use nice_plug::wrapper::vst3::vst3::Steinberg::kResultOk;
use nice_plug::wrapper::vst3::vst3::{Class, ComPtr, ComWrapper};

use crate::panics;

/// Runs until it is dropped.
pub(super) struct Timer {
    run_loop: ComPtr<IRunLoop>,
    handler: ComPtr<ITimerHandler>,
}

impl Timer {
    pub fn start(
        run_loop: ComPtr<IRunLoop>,
        milliseconds: u32,
        tick: impl Fn() + 'static,
    ) -> Option<Self> {
        let handler = ComWrapper::new(Tick(Box::new(tick))).to_com_ptr::<ITimerHandler>()?;
        // SAFETY: the handler is kept until `drop` has unregistered it.
        let result = unsafe { run_loop.registerTimer(handler.as_ptr(), milliseconds.into()) };
        (result == kResultOk).then(|| Self { run_loop, handler })
    }
}

impl Drop for Timer {
    fn drop(&mut self) {
        // SAFETY: the handler was registered with this loop.
        unsafe { self.run_loop.unregisterTimer(self.handler.as_ptr()) };
    }
}

struct Tick(Box<dyn Fn()>);

impl Class for Tick {
    type Interfaces = (ITimerHandler,);
}

impl ITimerHandlerTrait for Tick {
    unsafe fn onTimer(&self) {
        panics::catch((), &self.0);
    }
}
