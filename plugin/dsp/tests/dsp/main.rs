//! The crate's claims, tested through its public interface.

mod clock;
mod faults;
mod kernels;
mod patent;
mod response;
mod shaper;
mod streaming;
mod support;
mod switching;

#[global_allocator]
static ALLOCATOR: assert_no_alloc::AllocDisabler = assert_no_alloc::AllocDisabler;
