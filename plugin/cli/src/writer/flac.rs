//! Writes FLAC through `flac-codec`.

use anyhow::{Result, ensure};
use flac_codec::encode::{FlacChannelWriter, Options};
use flac_codec::metadata::VorbisComment;

use super::{Depth, SIGNATURE};
use crate::audio::{SPEAKERS_TAG, Spec};
use crate::metadata::Tags;
use crate::output::Output;

const MAX_RATE_HZ: u32 = (1 << 20) - 1;

pub struct FlacWriter<'a> {
    encoder: FlacChannelWriter<&'a mut Output>,
    depth: Depth,
}

impl<'a> FlacWriter<'a> {
    pub fn new(output: &'a mut Output, spec: Spec, depth: Depth, tags: Tags) -> Result<Self> {
        ensure!(
            spec.rate_hz <= MAX_RATE_HZ,
            "FLAC ends at {MAX_RATE_HZ} Hz, and the rate is {} Hz; name a WAV file",
            spec.rate_hz
        );
        let mut comment =
            VorbisComment { vendor_string: SIGNATURE.to_owned(), fields: tags.fields };
        comment.remove(SPEAKERS_TAG);
        if let Some(mask) = spec
            .speakers
            .filter(|&it| it != figure_four_player::Format::usual_speakers(spec.channels))
        {
            comment.insert(SPEAKERS_TAG, format!("0x{mask:04X}"));
        }
        let mut options = Options::default().comment(comment);
        options.add_blocks(tags.pictures);
        let (bits, channels) = (depth as u32, spec.channels as u8);
        let encoder = FlacChannelWriter::new(output, options, spec.rate_hz, bits, channels, None)?;
        Ok(Self { encoder, depth })
    }

    pub fn write(&mut self, channels: &[Vec<f32>]) -> Result<()> {
        let codes = |channel: &Vec<f32>| channel.iter().map(|&x| self.depth.code(x)).collect();
        let codes: Vec<Vec<i32>> = channels.iter().map(codes).collect();
        Ok(self.encoder.write(codes)?)
    }

    pub fn finish(self) -> Result<()> {
        Ok(self.encoder.finalize()?)
    }
}
