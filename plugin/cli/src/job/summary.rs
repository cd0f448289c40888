//! What `--report` prints about a file.

use std::io::{self, ErrorKind, Write};

use anyhow::{Context, Result};
use serde_json::json;

use super::meter::Meter;
use crate::report::printable;

pub struct Summary {
    /// The input and the output.
    pub sides: [Side; 2],
    /// For a track of an album, the loudness of all the outputs together, if they have one.
    pub album_lufs: Option<Option<f64>>,
    pub gain_db: f64,
    /// The most that was clipped, and the most that was reduced.
    pub losses_db: [f32; 2],
    pub as_json: bool,
    /// False if the audio goes there.
    pub is_on_stdout: bool,
}

pub struct Side {
    name: String,
    lufs: Option<f64>,
    peak_db: Option<f64>,
}

impl Side {
    pub fn new(name: &str, mut meter: Meter) -> Self {
        Self { name: name.to_owned(), peak_db: meter.true_peak_db(), lufs: meter.lufs() }
    }
}

impl Summary {
    pub fn show(&self) -> Result<()> {
        let text = if self.as_json { self.json() } else { self.text() };
        let shown = match self.is_on_stdout {
            true => writeln!(io::stdout(), "{text}"),
            false => writeln!(io::stderr(), "{text}"),
        };
        match shown {
            // `| head` has got all that it wanted.
            Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
            shown => shown.with_context(|| {
                format!("{} was made, but its report cannot be written", self.sides[1].name)
            }),
        }
    }

    fn json(&self) -> String {
        // Adding zero turns −0 into 0.
        let round = |db: f64| (db * 100.0).round() / 100.0 + 0.0;
        let [input, output] = self.sides.each_ref().map(|side| {
            json!({
                "file": side.name,
                "loudness_lufs": side.lufs.map(round),
                "true_peak_dbtp": side.peak_db.map(round),
            })
        });
        let [clipped, reduced] = self.losses_db.map(|db| round(db.into()));
        let mut line = json!({
            "input": input,
            "output": output,
            "gain_db": round(self.gain_db),
            "clipped_db": clipped,
            "reduced_db": reduced,
        });
        if let Some(lufs) = self.album_lufs {
            line["album_loudness_lufs"] = json!(lufs.map(round));
        }
        line.to_string()
    }

    fn text(&self) -> String {
        let shown = |db: Option<f64>| db.map_or("none".to_owned(), |db| format!("{db:.1}"));
        let [input, output] = self.sides.each_ref().map(|side| {
            let name = printable(&side.name);
            format!("{:>6} LUFS {:>6} dBTP  {name}", shown(side.lufs), shown(side.peak_db))
        });
        let [clipped, reduced] = self.losses_db.map(f32::abs);
        let album = self.album_lufs.map(|lufs| format!("; album {} LUFS", shown(lufs)));
        format!(
            "in  {input}\nout {output}\n    gain {:+.1} dB; at most {clipped:.1} dB clipped and \
             {reduced:.1} dB reduced{}",
            self.gain_db,
            album.unwrap_or_default()
        )
    }
}
