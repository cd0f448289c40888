//! One VST3 instance, as an edit controller. The wrapper keeps the parameters' names and texts.

use std::ptr;

use nice_plug::wrapper::vst3::vst3::ComRef;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::ParameterInfo_::ParameterFlags_;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::*;

use super::instance::{Instance, wrapped};
use super::{answer, automation, view};
use crate::host::is_list;
use crate::host::quirks::Quirk;
use crate::panics;
use figure_four_params::Control;

impl Instance {
    fn position(&self, id: ParamID) -> Option<ParamValue> {
        let control = self.handler.ids.control(id)?;
        Some(self.handler.position(control).into())
    }

    /// The wrapper would round a host's position to the nearest step.
    fn own_position(&self, id: ParamID, position: ParamValue) -> ParamValue {
        let control = self.handler.ids.control(id);
        control.map_or(position, |own| automation::position(own, position).into())
    }
}

impl IEditControllerTrait for Instance {
    wrapped! { IEditControllerTrait:
        setComponentState(stream: *mut IBStream) -> tresult;
        setState(stream: *mut IBStream) -> tresult;
        getState(stream: *mut IBStream) -> tresult;
        getParameterCount() -> i32;
        plainParamToNormalized(id: ParamID, value: ParamValue) -> ParamValue;
    }

    unsafe fn getParamStringByValue(
        &self,
        id: ParamID,
        position: ParamValue,
        text: *mut String128,
    ) -> tresult {
        let position = self.own_position(id, position);
        // SAFETY: the host's own call, passed on.
        unsafe { self.wrapper.getParamStringByValue(id, position, text) }
    }

    unsafe fn normalizedParamToPlain(&self, id: ParamID, position: ParamValue) -> ParamValue {
        let position = self.own_position(id, position);
        // SAFETY: a call with no pointers.
        unsafe { self.wrapper.normalizedParamToPlain(id, position) }
    }

    unsafe fn getParameterInfo(&self, index: i32, info: *mut ParameterInfo) -> tresult {
        let Some(&control) = Control::ALL.get(index as usize) else {
            return kInvalidArgument;
        };
        // SAFETY: the host's own call, passed on. It succeeds only if it has filled in `info`.
        let info = unsafe {
            if self.wrapper.getParameterInfo(index, info) != kResultOk {
                return kInvalidArgument;
            }
            &mut *info
        };
        if is_list(control) {
            info.flags |= ParameterFlags_::kIsList;
        }
        if !control.is_automatable() {
            info.flags &= !ParameterFlags_::kCanAutomate;
        }
        kResultOk
    }

    /// Refused text is answered with the present position, for hosts that use the answer anyway.
    unsafe fn getParamValueByString(
        &self,
        id: ParamID,
        text: *mut TChar,
        position: *mut ParamValue,
    ) -> tresult {
        // SAFETY: the host's own call, passed on, with room for the answer.
        unsafe {
            let result = self.wrapper.getParamValueByString(id, text, position);
            if result == kResultOk {
                return result;
            }
            let unmoved = answer(position, self.position(id));
            if self.handler.shared.quirks.has(Quirk::HideRefusedText) { unmoved } else { result }
        }
    }

    unsafe fn getParamNormalized(&self, id: ParamID) -> ParamValue {
        self.position(id).unwrap_or(0.0)
    }

    unsafe fn setParamNormalized(&self, id: ParamID, position: ParamValue) -> tresult {
        let control = self.handler.ids.control(id);
        let Some(control) = control.filter(|_| position.is_finite()) else {
            return kInvalidArgument;
        };
        panics::catch(kInternalError, || {
            self.handler.take_move(control, automation::position(control, position));
            if !control.is_automatable() {
                self.handler.announce_latency();
            }
            kResultOk
        })
    }

    unsafe fn setComponentHandler(&self, host: *mut IComponentHandler) -> tresult {
        // SAFETY: the host's handler is null or valid, and the copy holds a count of its own.
        let host = unsafe { ComRef::from_raw(host) }.map(|host| host.to_com_ptr());
        self.handler.connect(host);
        kResultOk
    }

    unsafe fn createView(&self, _name: FIDString) -> *mut IPlugView {
        let view = panics::catch(None, || view::create(self.opener.clone(), self.handler.clone()));
        view.map_or(ptr::null_mut(), |view| view.into_raw())
    }
}
