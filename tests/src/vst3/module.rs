//! The library inside a VST3 bundle.

use std::env::consts::{ARCH, OS};
use std::ffi::c_void;
use std::path::Path;
use std::ptr;

use anyhow::{Context, Result, ensure};
use libloading::Library;

pub(crate) struct Module {
    library: Library,
    exit: unsafe extern "C" fn() -> bool,
}

impl Module {
    pub fn open(bundle: &Path) -> Result<Self> {
        let name = bundle.file_stem().context("no name")?.display();
        let (file, enter, exit) = match (OS, ARCH) {
            ("macos", _) => (format!("MacOS/{name}"), "bundleEntry", "bundleExit"),
            ("windows", "aarch64") => (format!("arm64-win/{name}.vst3"), "InitDll", "ExitDll"),
            ("windows", _) => (format!("{ARCH}-win/{name}.vst3"), "InitDll", "ExitDll"),
            _ => (format!("{ARCH}-linux/{name}.so"), "ModuleEntry", "ModuleExit"),
        };
        // SAFETY: a host has to trust the plugin that it is told to load. These are the format's
        // signatures, and a C caller may pass the handle even to `InitDll`, which takes none.
        unsafe {
            let library = Library::new(std::path::absolute(bundle.join("Contents").join(file))?)?;
            let exit = *library.get(exit.as_bytes())?;
            let enter =
                library.get::<unsafe extern "C" fn(*mut c_void) -> bool>(enter.as_bytes())?;
            ensure!(enter(ptr::null_mut()), "the module did not start");
            Ok(Self { library, exit })
        }
    }

    /// A counted `IPluginFactory`.
    pub fn factory(&self) -> Result<*mut c_void> {
        // SAFETY: the format's signature.
        Ok(unsafe {
            self.library.get::<unsafe extern "system" fn() -> *mut c_void>(b"GetPluginFactory")?()
        })
    }
}

impl Drop for Module {
    fn drop(&mut self) {
        // SAFETY: the library is still loaded, and its objects are gone.
        unsafe { (self.exit)() };
    }
}
