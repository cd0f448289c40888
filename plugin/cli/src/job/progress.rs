//! A bar on a terminal.

use std::fs::File;
use std::io::Seek;

use anyhow::Result;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::input::Input;

pub struct Progress {
    bar: ProgressBar,
    /// The input, whose position the bar follows, since not every format states its length.
    file: Option<File>,
}

impl Progress {
    pub fn of_input(input: &Input, quiet: bool) -> Result<Self> {
        match &input.file {
            Some(file) => {
                let size = file.metadata()?.len();
                let mut progress =
                    Self::new(Some(size), "{wide_bar} {percent:>3} %, {eta} left", quiet)?;
                progress.file = Some(file.try_clone()?);
                Ok(progress)
            }
            None => Self::new(None, "{spinner} {pos} s of audio done", quiet),
        }
    }

    pub fn of_files(count: usize, quiet: bool) -> Result<Self> {
        let progress = Self::new(Some(count as u64), "{wide_bar} {pos} of {len} files", quiet)?;
        progress.bar.tick();
        Ok(progress)
    }

    fn new(length: Option<u64>, template: &str, quiet: bool) -> Result<Self> {
        let bar = match length {
            _ if quiet => ProgressBar::hidden(),
            Some(length) => ProgressBar::new(length),
            None => ProgressBar::no_length(),
        };
        let bar = bar
            .with_style(ProgressStyle::with_template(template)?)
            .with_finish(ProgressFinish::AndClear);
        Ok(Self { bar, file: None })
    }

    pub fn show(&self, seconds: u64) {
        if !self.bar.is_hidden() {
            let bytes = self.file.as_ref().and_then(|mut file| file.stream_position().ok());
            self.bar.set_position(bytes.unwrap_or(seconds));
        }
    }

    /// Takes the bar away while `report` writes its lines, and moves it on by one.
    pub fn count_file(&self, report: impl FnOnce()) {
        self.bar.suspend(report);
        self.bar.inc(1);
    }
}
