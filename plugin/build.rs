//! Keeps the library loaded on Linux, and sets `cfg(web)` for the browser page.

use std::env::var;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    // Rust's standard library leaves a destructor on each host thread that has made an instance.
    // If the host unloads the plugin first, that thread crashes when it ends.
    if var("CARGO_CFG_TARGET_OS").is_ok_and(|system| system == "linux") {
        println!("cargo::rustc-link-arg-cdylib=-Wl,-z,nodelete");
    }
    // On other targets the feature does nothing, so that `--all-features` builds.
    println!("cargo::rustc-check-cfg=cfg(web)");
    if var("CARGO_FEATURE_WEB").is_ok()
        && var("CARGO_CFG_TARGET_ARCH").is_ok_and(|it| it == "wasm32")
    {
        println!("cargo::rustc-cfg=web");
    }
}
