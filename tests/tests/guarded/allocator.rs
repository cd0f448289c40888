//! `assert_no_alloc`'s allocator, with a count of the bytes in use, and a watch on C's as well.

use std::alloc::{GlobalAlloc, Layout};
use std::cell::Cell;
use std::sync::atomic::{AtomicIsize, Ordering::Relaxed};

use assert_no_alloc::{AllocDisabler, assert_no_alloc, violation_count};

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;
static LIVE_BYTES: AtomicIsize = AtomicIsize::new(0);

// SAFETY: both calls go on unchanged to an allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        LIVE_BYTES.fetch_add(layout.size() as isize, Relaxed);
        // SAFETY: the caller's promise.
        unsafe { AllocDisabler.alloc(layout) }
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        LIVE_BYTES.fetch_sub(layout.size() as isize, Relaxed);
        // SAFETY: the caller's promise.
        unsafe { AllocDisabler.dealloc(memory, layout) }
    }
}

pub fn live_bytes() -> isize {
    LIVE_BYTES.load(Relaxed)
}

/// Only C's allocator sees what a loaded library, the standard library's threads and the system's
/// thread-local storage allocate. A program's own definitions take the place of glibc's.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod c {
    use std::ffi::c_void;

    macro_rules! count_calls {
        ($($name:ident = $glibc:ident($($argument:ident: $type:ty),*);)*) => {$(
            #[unsafe(no_mangle)]
            unsafe extern "C" fn $name($($argument: $type),*) -> *mut c_void {
                unsafe extern "C" {
                    fn $glibc($($argument: $type),*) -> *mut c_void;
                }
                super::C_CALLS.set(super::C_CALLS.get().wrapping_add(1));
                // SAFETY: the caller's own call, passed on.
                unsafe { $glibc($($argument),*) }
            }
        )*};
    }

    count_calls! {
        malloc = __libc_malloc(size: usize);
        calloc = __libc_calloc(count: usize, size: usize);
        realloc = __libc_realloc(memory: *mut c_void, size: usize);
    }
}

thread_local!(static C_CALLS: Cell<u32> = const { Cell::new(0) });

/// How many signs of allocating or freeing this thread gives during `work`.
pub fn allocations_in(work: impl FnOnce()) -> u32 {
    let count = || violation_count().wrapping_add(C_CALLS.get());
    let before = count();
    assert_no_alloc(work);
    count().wrapping_sub(before)
}
