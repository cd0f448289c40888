//! Figure Four's browser page. The scripts that call it are in `site`.
//!
//! One WebAssembly module runs twice, with a memory each: as the `page`, and on the audio thread as
//! the `worklet`. Sharing memory would need special headers from the server. So the scripts copy the
//! bytes of an `Order` one way and of a `Report` the other, whose layouts the two have in common.

mod guard;
#[cfg(target_family = "wasm")]
mod page;
#[cfg(test)]
mod tests;
mod worklet;
