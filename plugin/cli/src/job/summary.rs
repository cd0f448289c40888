//! What `--report` prints about a file.

use std::io::{self, Write};

use serde_json::json;

use super::meter::Meter;
use crate::report::printable;

pub struct Summary {
    /// Of the input and the output, as are the meters.
    pub names: [String; 2],
    pub meters: [Meter; 2],
    pub gain_db: f64,
    /// The most that was clipped, and the most that was reduced.
    pub losses_db: [f32; 2],
    pub as_json: bool,
    /// False if the audio goes there.
    pub is_on_stdout: bool,
}

impl Summary {
    pub fn show(&self) {
        let text = if self.as_json { self.json() } else { self.text() };
        // The file is made, whether or not anybody still reads this.
        _ = match self.is_on_stdout {
            true => writeln!(io::stdout(), "{text}"),
            false => writeln!(io::stderr(), "{text}"),
        };
    }

    fn json(&self) -> String {
        // Adding zero turns −0 into 0.
        let round = |db: f64| (db * 100.0).round() / 100.0 + 0.0;
        let [input, output] = [0, 1].map(|side| {
            json!({
                "file": self.names[side],
                "loudness_lufs": self.meters[side].lufs().map(round),
                "true_peak_dbtp": self.meters[side].peak_db().map(round),
            })
        });
        let [clipped, reduced] = self.losses_db.map(|db| round(db.into()));
        json!({
            "input": input,
            "output": output,
            "gain_db": round(self.gain_db),
            "clipped_db": clipped,
            "reduced_db": reduced,
        })
        .to_string()
    }

    fn text(&self) -> String {
        let shown = |db: Option<f64>| db.map_or("none".to_owned(), |db| format!("{db:.1}"));
        let [input, output] = [0, 1].map(|side| {
            let (meter, name) = (&self.meters[side], printable(&self.names[side]));
            format!("{:>6} LUFS {:>6} dBTP  {name}", shown(meter.lufs()), shown(meter.peak_db()))
        });
        let [clipped, reduced] = self.losses_db.map(f32::abs);
        format!(
            "in  {input}\nout {output}\n    gain {:+.1} dB; at most {clipped:.1} dB clipped and {reduced:.1} dB reduced",
            self.gain_db
        )
    }
}
