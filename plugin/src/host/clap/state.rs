//! CLAP's state extension. A state is its length in eight bytes, and then its JSON.

use std::io::{self, Read, Write};

use clap_sys::ext::state::clap_plugin_state;
use clap_sys::plugin::clap_plugin;
use clap_sys::stream::{clap_istream, clap_ostream};
use nice_plug::prelude::nice_error;

use super::instance::Instance;
use crate::panics;
use figure_four_params::state::State;
use figure_four_params::state::{Loaded, MAX_BYTES, StateError};

pub(super) static TABLE: clap_plugin_state =
    clap_plugin_state { save: Some(save), load: Some(load) };

/// A stream of the host's, which is valid while this lives.
struct Stream<'a, T>(&'a T);

/// A stream answers with a count of bytes, or with less than zero.
fn count(answer: i64, most: usize) -> io::Result<usize> {
    let count = usize::try_from(answer).ok().filter(|&count| count <= most);
    count.ok_or_else(|| io::Error::other(format!("it answered {answer}")))
}

impl Read for Stream<'_, clap_istream> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.0.read.ok_or(io::ErrorKind::Unsupported)?;
        // SAFETY: the buffer has room for the length given.
        let answer = unsafe { read(self.0, buffer.as_mut_ptr().cast(), buffer.len() as u64) };
        count(answer, buffer.len())
    }
}

impl Write for Stream<'_, clap_ostream> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let write = self.0.write.ok_or(io::ErrorKind::Unsupported)?;
        // SAFETY: there are as many bytes as the length given.
        let answer = unsafe { write(self.0, bytes.as_ptr().cast(), bytes.len() as u64) };
        count(answer, bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn read(mut stream: impl Read) -> Result<Loaded, StateError> {
    let mut length = [0; 8];
    stream.read_exact(&mut length)?;
    match u64::from_le_bytes(length) {
        length @ ..=MAX_BYTES => Loaded::read(stream.take(length)),
        length => Err(StateError::Length(length)),
    }
}

fn write(state: &State, mut stream: impl Write) -> io::Result<()> {
    let json = state.to_json();
    stream.write_all(&(json.len() as u64).to_le_bytes())?;
    stream.write_all(&json)
}

unsafe extern "C" fn save(plugin: *const clap_plugin, stream: *const clap_ostream) -> bool {
    // SAFETY: the host passes its instance, and a stream that is null or valid during the call.
    let (this, Some(stream)) = (unsafe { (Instance::of(plugin), stream.as_ref()) }) else {
        return false;
    };
    panics::catch(false, || {
        write(&this.shared.params.save(), Stream(stream))
            .inspect_err(|error| nice_error!("State not saved: {error}"))
            .is_ok()
    })
}

unsafe extern "C" fn load(plugin: *const clap_plugin, stream: *const clap_istream) -> bool {
    // SAFETY: the host passes its instance, and a stream that is null or valid during the call.
    let (this, Some(stream)) = (unsafe { (Instance::of(plugin), stream.as_ref()) }) else {
        return false;
    };
    panics::catch(false, || this.load(read(Stream(stream))))
}
