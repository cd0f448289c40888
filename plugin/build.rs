//! Keeps the library loaded on Linux once a host has opened it.
//!
//! Rust's standard library leaves a destructor on each host thread that has made an instance.
//! If the host unloads the plugin first, that thread crashes when it ends.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|system| system == "linux") {
        println!("cargo::rustc-link-arg-cdylib=-Wl,-z,nodelete");
    }
}
