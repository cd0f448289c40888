//! The input of a trace: typed numbers, a table's column or an audio file's channel.

use std::iter;
use std::num::NonZeroUsize;
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail, ensure};

use super::{cell, table, text};
use crate::audio::{Decoder, FORMATS, Flaw};
use crate::input::Input;
use crate::report;

const HOW_TO_SAVE: &str = "save a table as CSV, in UTF-8 or in UTF-16 with a byte-order mark";

/// In units of full scale.
pub type Samples = Box<dyn Iterator<Item = Result<f64>>>;

pub fn typed(arguments: &[String], lsb: Option<f64>) -> Result<Samples> {
    let words = arguments.iter().flat_map(|text| text.split([',', ' ', '\t', '\n']));
    let numbers = words.filter(|word| !word.is_empty()).map(|word| {
        if cell::number(word).is_err() && Path::new(word).exists() {
            bail!("\"{word}\" is not a number; to read that file, use --input {word}");
        }
        cell::scale(cell::number(word)?, lsb)
    });
    let numbers = numbers.collect::<Result<Vec<_>>>()?;
    ensure!(!numbers.is_empty(), "no input samples were given");
    Ok(Box::new(numbers.into_iter().map(Ok)))
}

pub fn from_file(
    input: Input,
    column: Option<&str>,
    channel: Option<NonZeroUsize>,
    lsb: Option<f64>,
) -> Result<Samples> {
    let Input { name, mut source, .. } = input;
    let cannot_read = format!("cannot read {name}");
    if !text::is_text(&mut source).context(cannot_read.clone())? {
        let decoder = Decoder::new(&name, source).map_err(|error| {
            let what = match error.downcast_ref() {
                Some(Flaw::Unknown) => format!("neither text nor {FORMATS} audio"),
                Some(Flaw::NotAudio(format)) => format.clone(),
                _ => return error,
            };
            anyhow!("{cannot_read}: it is {what}; {HOW_TO_SAVE}")
        })?;
        ensure!(column.is_none(), "{name} is audio; use --channel, not --column");
        return from_audio(name, decoder, channel.map_or(1, NonZeroUsize::get));
    }
    ensure!(channel.is_none(), "{name} is not audio; use --column, not --channel");
    let table = table::samples(text::lines(source), column, lsb);
    let (samples, warning) = table.context(cannot_read.clone())?;
    report::warnings_about(&name, warning);
    Ok(Box::new(samples.map(move |sample| sample.with_context(|| cannot_read.clone()))))
}

fn from_audio(name: String, mut decoder: Decoder, channel: usize) -> Result<Samples> {
    let channels = decoder.spec.channels;
    ensure!(channel <= channels, "{name} has no channel {channel}: it has {channels}");
    let batches = iter::from_fn(move || {
        let checked = |&sample: &f32| match sample.is_finite() {
            true => Ok(f64::from(sample)),
            false => bail!("cannot read {name}: a sample is NaN or infinite"),
        };
        match decoder.next() {
            Ok(Some(batch)) => Some(batch[channel - 1].iter().map(checked).collect()),
            Ok(None) => {
                report::warnings_about(&name, &decoder.notes.warnings);
                None
            }
            Err(error) => Some(vec![Err(error)]),
        }
    });
    Ok(Box::new(batches.fuse().flatten()))
}
