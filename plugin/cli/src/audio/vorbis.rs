//! Vorbis packets through Lewton. Symphonia 0.6 turns more than two channels into noise.

use anyhow::{Context, Result};
use lewton::audio::{PreviousWindowRight, read_audio_packet_generic};
use lewton::header::{IdentHeader, SetupHeader, read_header_ident, read_header_setup};
use symphonia::core::packet::Packet;

const IDENT_BYTES: usize = 30;

/// For each channel in WAV's order, its place in Vorbis's, by channel count from 1.
const ORDERS: [&[usize]; 8] = [
    &[0],
    &[0, 1],
    &[0, 2, 1],
    &[0, 1, 2, 3],
    &[0, 2, 1, 3, 4],
    &[0, 2, 1, 5, 3, 4],
    &[0, 2, 1, 6, 5, 3, 4],
    &[0, 2, 1, 7, 5, 6, 3, 4],
];

pub struct Vorbis {
    ident: IdentHeader,
    setup: SetupHeader,
    overlap: PreviousWindowRight,
    order: &'static [usize],
    /// Before a short block, Lewton gives samples a packet earlier than Ogg counts them.
    ahead: Vec<Vec<f32>>,
}

impl Vorbis {
    /// `headers` is the identification header and then the setup header.
    pub fn new(headers: &[u8]) -> Result<Self> {
        let (ident, setup) = headers.split_at_checked(IDENT_BYTES).context("no Vorbis header")?;
        let ident = read_header_ident(ident)?;
        let setup =
            read_header_setup(setup, ident.audio_channels, (ident.blocksize_0, ident.blocksize_1))?;
        let order =
            ORDERS.into_iter().find(|order| order.len() == usize::from(ident.audio_channels));
        let order = order.context("too many channels")?;
        Ok(Self {
            ident,
            setup,
            overlap: PreviousWindowRight::new(),
            order,
            ahead: vec![Vec::new(); order.len()],
        })
    }

    pub fn decode(&mut self, packet: &Packet) -> Result<Vec<Vec<f32>>> {
        // The first packet only primes the overlap.
        let is_first = self.overlap.is_empty();
        let decoded: Vec<Vec<f32>> =
            read_audio_packet_generic(&self.ident, &self.setup, &packet.data, &mut self.overlap)?;
        let [start, kept, end] = [packet.trim_start, packet.dur, packet.trim_end]
            .map(|frames| if is_first { 0 } else { frames.get() as usize });

        let mut channels = vec![Vec::new(); self.order.len()];
        for ((channel, ahead), &place) in channels.iter_mut().zip(&mut self.ahead).zip(self.order) {
            ahead.extend(&decoded[place]);
            // What was early in a first packet is lost, and silence keeps the rest in time.
            let lost = (start + kept + end).saturating_sub(ahead.len());

            let samples =
                std::iter::repeat_n(0.0, lost).chain(ahead.drain(..start + kept + end - lost));
            channel.extend(samples.skip(start).take(kept));
        }
        Ok(channels)
    }
}
