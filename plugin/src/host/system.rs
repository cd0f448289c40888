//! What Windows and macOS need beyond the plugin formats.

/// Keeps the library loaded until the host exits, as `build.rs` does on Linux.
///
/// With the GNU toolchain, Rust's standard library takes indexes for thread-local storage and never
/// gives them back. A process has about a thousand, so one that kept reloading the plugin would abort.
pub(super) fn stay_loaded() {
    #[cfg(windows)]
    {
        use windows_sys::Win32::System::LibraryLoader::{
            GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS, GET_MODULE_HANDLE_EX_FLAG_PIN,
            GetModuleHandleExW,
        };
        let flags = GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN;
        let inside = stay_loaded as *const u16;
        // SAFETY: with these flags the address only names the library, and is not read.
        unsafe { GetModuleHandleExW(flags, inside, &mut std::ptr::null_mut()) };
    }
}

/// Whether the editor can open on this system. If it cannot, hosts show their generic controls.
///
/// The framework times its frames by `NSView`'s display link, which came with macOS 14. Asking an
/// older system for it would crash the host.
pub(super) fn can_open_window() -> bool {
    #[cfg(target_os = "macos")]
    return objc2::available!(macos = 14.0);
    #[cfg(not(target_os = "macos"))]
    true
}
