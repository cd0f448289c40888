//! The library's VST3 entry points, and the factory behind them.

use std::ffi::c_void;
use std::ptr;

use nice_plug::wrapper::setup_logger;
use nice_plug::wrapper::vst3::PluginInfo;
use nice_plug::wrapper::vst3::vst3::Steinberg::*;
use nice_plug::wrapper::vst3::vst3::{Class, ComWrapper};

use super::answer;
use super::instance::Instance;
use crate::host::plugin::FigureFour;
use crate::host::system;
use crate::panics;

/// The VST3 plugin's entry point.
#[unsafe(no_mangle)]
pub extern "system" fn GetPluginFactory() -> *mut c_void {
    // Hosts on Windows need not call `InitDll`.
    system::stay_loaded();
    let factory = ComWrapper::new(Factory(PluginInfo::for_plugin::<FigureFour>()));
    let factory = factory.to_com_ptr::<IPluginFactory>();
    factory.map_or(ptr::null_mut(), |factory| factory.into_raw().cast())
}

/// Exports the two functions that a system's hosts call around their use of the library.
macro_rules! export_entry_and_exit {
    ($abi:literal, $entry:ident($($handle:ident)?), $exit:ident) => {
        /// Called by a VST3 host once it has loaded the library.
        #[unsafe(no_mangle)]
        pub extern $abi fn $entry($($handle: *mut c_void)?) -> bool {
            system::stay_loaded();
            panics::catch((), setup_logger::<FigureFour>);
            true
        }

        /// Called by a VST3 host before it unloads the library.
        #[unsafe(no_mangle)]
        pub extern $abi fn $exit() -> bool {
            true
        }
    };
}

#[cfg(all(unix, not(target_os = "macos")))]
export_entry_and_exit!("C", ModuleEntry(_library), ModuleExit);
#[cfg(target_os = "macos")]
export_entry_and_exit!("C", bundleEntry(_bundle), bundleExit);
#[cfg(windows)]
export_entry_and_exit!("system", InitDll(), ExitDll);

struct Factory(PluginInfo);

impl Class for Factory {
    type Interfaces = (IPluginFactory, IPluginFactory2, IPluginFactory3);
}

impl Factory {
    fn class(&self, index: i32) -> Option<&PluginInfo> {
        (index == 0).then_some(&self.0)
    }
}

impl IPluginFactoryTrait for Factory {
    unsafe fn getFactoryInfo(&self, info: *mut PFactoryInfo) -> tresult {
        // SAFETY: the host passes room for the answer.
        unsafe { answer(info, Some(self.0.create_factory_info())) }
    }

    unsafe fn countClasses(&self) -> i32 {
        1
    }

    unsafe fn getClassInfo(&self, index: i32, info: *mut PClassInfo) -> tresult {
        // SAFETY: the host passes room for the answer.
        unsafe { answer(info, self.class(index).map(PluginInfo::create_class_info)) }
    }

    unsafe fn createInstance(
        &self,
        class: FIDString,
        interface: FIDString,
        object: *mut *mut c_void,
    ) -> tresult {
        // SAFETY: a class ID is null or 16 bytes.
        let is_ours = unsafe { class.cast::<[u8; 16]>().as_ref() } == Some(self.0.cid);
        if !is_ours || interface.is_null() || object.is_null() {
            return kInvalidArgument;
        }
        let Some(instance) = panics::catch(None, || Some(ComWrapper::new(Instance::new()))) else {
            return kInternalError;
        };
        let Some(unknown) = instance.as_com_ref::<FUnknown>().map(|own| own.as_ptr()) else {
            return kNoInterface;
        };
        // SAFETY: `instance` keeps the object alive, and the host passes room for the answer.
        unsafe { ((*(*unknown).vtbl).queryInterface)(unknown, interface.cast(), object) }
    }
}

impl IPluginFactory2Trait for Factory {
    unsafe fn getClassInfo2(&self, index: i32, info: *mut PClassInfo2) -> tresult {
        // SAFETY: the host passes room for the answer.
        unsafe { answer(info, self.class(index).map(PluginInfo::create_class_info_2)) }
    }
}

impl IPluginFactory3Trait for Factory {
    unsafe fn getClassInfoUnicode(&self, index: i32, info: *mut PClassInfoW) -> tresult {
        let class = self.class(index).map(PluginInfo::create_class_info_unicode);
        // SAFETY: the host passes room for the answer.
        unsafe { answer(info, class) }
    }

    unsafe fn setHostContext(&self, _: *mut FUnknown) -> tresult {
        kResultOk
    }
}
