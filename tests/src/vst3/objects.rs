//! The objects that a VST3 host hands to a plugin.

use std::cell::RefCell;
use std::ffi::c_void;
use std::io::{Cursor, Read, Seek, SeekFrom, Write};
use std::{ptr, slice};

use vst3::Steinberg::IBStream_::IStreamSeekMode_::{kIBSeekCur, kIBSeekEnd};
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::{IBStream, IBStreamTrait, kNotImplemented, kResultFalse, kResultOk, tresult};
use vst3::{Class, ComWrapper};

use super::pointer;
use crate::Parameter;
use crate::backend::ROOM_EVENTS;

/// Answers through a pointer, or fails if there is no answer.
///
/// # Safety
/// `place` must be null or valid.
unsafe fn answer<T>(place: *mut T, value: Option<T>) -> tresult {
    let Some(value) = value else {
        return kResultFalse;
    };
    if !place.is_null() {
        // SAFETY: the caller's promise.
        unsafe { place.write(value) };
    }
    kResultOk
}

/// A state in memory.
pub(super) struct Stream(RefCell<Cursor<Vec<u8>>>);

impl Stream {
    pub fn new(bytes: &[u8]) -> Self {
        Self(RefCell::new(Cursor::new(bytes.to_vec())))
    }

    pub fn take_bytes(&self) -> Vec<u8> {
        self.0.take().into_inner()
    }
}

impl Class for Stream {
    type Interfaces = (IBStream,);
}

impl IBStreamTrait for Stream {
    unsafe fn read(&self, buffer: *mut c_void, length: i32, done: *mut i32) -> tresult {
        let mut bytes = vec![0; length.max(0) as usize];
        let count = self.0.borrow_mut().read(&mut bytes).unwrap_or(0);
        // SAFETY: the plugin passes room for `length` bytes, and a valid pointer or null.
        unsafe {
            ptr::copy_nonoverlapping(bytes.as_ptr(), buffer.cast(), count);
            answer(done, Some(count as i32))
        }
    }

    unsafe fn write(&self, buffer: *mut c_void, length: i32, done: *mut i32) -> tresult {
        // SAFETY: the plugin passes `length` bytes, and a valid pointer or null.
        unsafe {
            let bytes = slice::from_raw_parts(buffer.cast(), length.max(0) as usize);
            answer(done, self.0.borrow_mut().write_all(bytes).ok().map(|()| length))
        }
    }

    unsafe fn seek(&self, offset: i64, mode: i32, position: *mut i64) -> tresult {
        let from = match mode {
            _ if mode == kIBSeekCur as i32 => SeekFrom::Current(offset),
            _ if mode == kIBSeekEnd as i32 => SeekFrom::End(offset),
            _ => SeekFrom::Start(offset as u64),
        };
        // SAFETY: the plugin passes a valid pointer or null.
        unsafe { answer(position, self.0.borrow_mut().seek(from).ok().map(|at| at as i64)) }
    }

    unsafe fn tell(&self, position: *mut i64) -> tresult {
        // SAFETY: the plugin passes a valid pointer or null.
        unsafe { answer(position, Some(self.0.borrow().position() as i64)) }
    }
}

/// One parameter's automation in a block: frames and positions.
pub(super) struct Queue {
    pub id: ParamID,
    pub points: RefCell<Vec<(i32, ParamValue)>>,
}

impl Class for Queue {
    type Interfaces = (IParamValueQueue,);
}

impl IParamValueQueueTrait for Queue {
    unsafe fn getParameterId(&self) -> ParamID {
        self.id
    }

    unsafe fn getPointCount(&self) -> i32 {
        self.points.borrow().len() as i32
    }

    unsafe fn getPoint(&self, index: i32, frame: *mut i32, value: *mut ParamValue) -> tresult {
        let point = self.points.borrow().get(index as usize).copied();
        // SAFETY: the plugin passes valid pointers.
        unsafe {
            answer(frame, point.map(|point| point.0));
            answer(value, point.map(|point| point.1))
        }
    }

    unsafe fn addPoint(&self, frame: i32, value: ParamValue, index: *mut i32) -> tresult {
        let mut points = self.points.borrow_mut();
        points.push((frame, value));
        // SAFETY: the plugin passes a valid pointer.
        unsafe { answer(index, Some(points.len() as i32 - 1)) }
    }
}

/// A block's automation and notes, going in or coming out.
pub(super) struct Lists {
    /// In the order of `Control`.
    pub queues: Vec<ComWrapper<Queue>>,
    /// The indices of the queues that have points.
    pub moved: RefCell<Vec<usize>>,
    pub notes: RefCell<Vec<Event>>,
}

impl Lists {
    pub fn new(parameters: &[Parameter]) -> ComWrapper<Self> {
        let queue = |parameter: &Parameter| {
            ComWrapper::new(Queue {
                id: parameter.id,
                points: RefCell::new(Vec::with_capacity(2 * ROOM_EVENTS)),
            })
        };
        ComWrapper::new(Self {
            queues: parameters.iter().map(queue).collect(),
            moved: RefCell::new(Vec::with_capacity(parameters.len())),
            notes: RefCell::new(Vec::with_capacity(ROOM_EVENTS)),
        })
    }

    pub fn clear(&self) {
        for index in self.moved.borrow_mut().drain(..) {
            self.queues[index].points.borrow_mut().clear();
        }
        self.notes.borrow_mut().clear();
    }

    /// A parameter's queue, which from here on is among those that have points.
    pub fn queue(&self, id: ParamID) -> Option<&ComWrapper<Queue>> {
        let index = self.queues.iter().position(|queue| queue.id == id)?;
        let mut moved = self.moved.borrow_mut();
        if !moved.contains(&index) {
            moved.push(index);
        }
        Some(&self.queues[index])
    }
}

impl Class for Lists {
    type Interfaces = (IParameterChanges, IEventList);
}

impl IParameterChangesTrait for Lists {
    unsafe fn getParameterCount(&self) -> i32 {
        self.moved.borrow().len() as i32
    }

    unsafe fn getParameterData(&self, index: i32) -> *mut IParamValueQueue {
        let moved = self.moved.borrow();
        moved.get(index as usize).map_or(ptr::null_mut(), |&queue| pointer(&self.queues[queue]))
    }

    unsafe fn addParameterData(&self, id: *const ParamID, _: *mut i32) -> *mut IParamValueQueue {
        // SAFETY: the plugin passes a valid pointer.
        self.queue(unsafe { *id }).map_or(ptr::null_mut(), pointer)
    }
}

impl IEventListTrait for Lists {
    unsafe fn getEventCount(&self) -> i32 {
        self.notes.borrow().len() as i32
    }

    unsafe fn getEvent(&self, index: i32, event: *mut Event) -> tresult {
        // SAFETY: the plugin passes a valid pointer.
        unsafe { answer(event, self.notes.borrow().get(index as usize).copied()) }
    }

    unsafe fn addEvent(&self, _: *mut Event) -> tresult {
        kNotImplemented
    }
}
