//! The crate's claims, tested through its public interface.

mod blending;
mod ceiling;
mod clock;
mod colour;
mod faults;
mod kernels;
mod latency;
mod levels;
mod minimum;
mod patent;
mod release;
mod removal;
mod response;
mod shaper;
mod silence;
mod streaming;
mod support;
mod switching;

#[global_allocator]
static ALLOCATOR: assert_no_alloc::AllocDisabler = assert_no_alloc::AllocDisabler;
