//! Tells whether a stream that states no length was cut in the middle of a packet.

use std::collections::VecDeque;
use std::io::{self, Read};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// Two of the longest packets that encoders make by default.
const KEPT_BYTES: usize = 1 << 18;

/// The last bytes that went through a reader.
#[derive(Clone, Default)]
pub struct Tail(Arc<Mutex<VecDeque<u8>>>);

impl Tail {
    pub fn record<R: Read>(&self, reader: R) -> impl Read + use<R> {
        Recorder(reader, self.clone())
    }

    /// Whether another packet starts after this one. In MP3 and FLAC each starts with 0xFF, and
    /// no closing tag does.
    pub fn has_packet_after(&self, packet: &[u8]) -> bool {
        let mut bytes = self.bytes();
        let bytes = bytes.make_contiguous();
        let start = (0..bytes.len()).rfind(|&start| bytes[start..].starts_with(packet));
        start.is_some_and(|start| bytes.get(start + packet.len()) == Some(&0xFF))
    }

    fn bytes(&self) -> MutexGuard<'_, VecDeque<u8>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

struct Recorder<R>(R, Tail);

impl<R: Read> Read for Recorder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.0.read(buffer)?;
        let mut bytes = self.1.bytes();
        bytes.extend(&buffer[..length]);
        let surplus = bytes.len().saturating_sub(KEPT_BYTES);
        bytes.drain(..surplus);
        Ok(length)
    }
}
