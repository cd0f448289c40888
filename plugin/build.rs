//! Keeps the library loaded on Linux.

use std::env::var;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    // Rust's standard library leaves a destructor on each host thread that has made an instance.
    // If the host unloads the plugin first, that thread crashes when it ends.
    if var("CARGO_CFG_TARGET_OS").is_ok_and(|system| system == "linux") {
        println!("cargo::rustc-link-arg-cdylib=-Wl,-z,nodelete");
    }
}
