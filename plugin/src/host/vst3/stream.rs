//! A VST3 host's stream, as Rust reads and writes.

use std::io::{self, Read, Write};

use nice_plug::wrapper::vst3::vst3::ComRef;
use nice_plug::wrapper::vst3::vst3::Steinberg::{IBStream, IBStreamTrait, kResultOk};

/// VST3 counts bytes in 32 bits.
const MOST_BYTES: usize = i32::MAX as usize;

pub(super) struct Stream<'a>(pub ComRef<'a, IBStream>);

impl Read for Stream<'_> {
    /// Hosts disagree on the result of a read that reaches the end, so only the count is trusted. A
    /// state that is cut short does not parse.
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let (room, mut count) = (buffer.len().min(MOST_BYTES) as i32, 0);
        // SAFETY: the buffer has room for the length given.
        unsafe { self.0.read(buffer.as_mut_ptr().cast(), room, &mut count) };
        Ok(count.clamp(0, room) as usize)
    }
}

impl Write for Stream<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let length = bytes.len().min(MOST_BYTES) as i32;
        // It stays whole for a host that reports no count.
        let mut count = length;
        // SAFETY: there are as many bytes as the length given, and the host only reads them.
        let result = unsafe { self.0.write(bytes.as_ptr().cast_mut().cast(), length, &mut count) };
        if result != kResultOk {
            return Err(io::Error::other(format!("the host answered {result}")));
        }
        Ok(count.clamp(0, length) as usize)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
