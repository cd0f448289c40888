//! A table of oversamplers that do one job: their time, error, droop and latency.

use std::fmt::Write;
use std::path::Path;

use anyhow::{Context, Result};

use crate::quality::{ALIAS_TONES_HZ, aliasing_db, droop_db, latency_frames};
use crate::signal::{music, treble};
use crate::subject::{Subject, race};
use crate::whole_error::{IdealClipper, WholeError};
use crate::workload::FRAMES;

pub struct Entry {
    pub family: String,
    pub name: String,
    pub subject: Box<dyn Subject>,
    /// The share of its droop that arises ahead of its curve. It is `None` where the two sides differ
    /// in phase too, so that the whole error cannot be measured from outside.
    pub droop_ahead: Option<f64>,
}

pub struct Row {
    pub family: String,
    name: String,
    pub ns: f64,
    /// The time on [`treble`].
    pub worst_ns: f64,
    pub aliasing_db: [f64; 3],
    /// As the subject is, and between ideal equalisers. Only a hard clip has these.
    pub errors: Option<[WholeError; 2]>,
    droop_db: f64,
    latency: usize,
}

impl Row {
    pub fn mean_aliasing_db(&self) -> f64 {
        self.aliasing_db.iter().sum::<f64>() / 3.0
    }

    pub fn title(&self) -> String {
        format!("{}, {}", self.family, self.name)
    }
}

pub struct Table(pub Vec<Row>);

impl Table {
    /// Times all entries in one race, and then measures their sound.
    pub fn measure(mut entries: Vec<Entry>, ideal: Option<&IdealClipper>) -> Result<Self> {
        let mut times = Vec::new();
        for (signal, rounds) in [(music(FRAMES, |_| 1.0), 201), (treble(FRAMES), 101)] {
            let subjects = entries
                .iter_mut()
                .map(|entry| (entry.subject.as_mut() as &mut dyn Subject, &signal));
            times.push(race(&mut subjects.collect::<Vec<_>>(), rounds)?);
        }
        let mut rows = Vec::new();
        for (index, mut entry) in entries.into_iter().enumerate() {
            let subject = entry.subject.as_mut();
            let [low, middle, high] = ALIAS_TONES_HZ.map(|hz| aliasing_db(subject, hz));
            rows.push(Row {
                ns: times[0][index],
                worst_ns: times[1][index],
                aliasing_db: [low?, middle?, high?],
                droop_db: droop_db(subject)?,
                latency: latency_frames(subject)?,
                errors: ideal
                    .zip(entry.droop_ahead)
                    .map(|(ideal, share)| ideal.errors(subject, share))
                    .transpose()?,
                family: entry.family,
                name: entry.name,
            });
        }
        Ok(Self(rows))
    }

    pub fn find(&self, title: &str) -> Result<&Row> {
        self.0
            .iter()
            .find(|row| row.title() == title)
            .with_context(|| format!("no row for {title}"))
    }

    pub fn print(&self, job: &str) {
        let errors = match self.0.iter().any(|row| row.errors.is_some()) {
            true => format!("{:>20}{:>20}", "error: mean, worst", "with equalisers"),
            false => String::new(),
        };
        println!(
            "\n{job:<24}{:>8}{:>14}{:>34}{:>18}{:>10}{errors}",
            "ns", "on 20 kHz", "aliasing at 1, 5, 10 kHz in dB", "dB at 20 kHz", "latency"
        );
        for row in &self.0 {
            let (ns, [low, middle, high]) = (row.ns, row.aliasing_db);
            let column =
                |error: &WholeError| format!("{:>13.1}{:>7.1}", error.mean_db, error.worst_db);
            let errors: String = row.errors.iter().flatten().map(column).collect();
            println!(
                "{:<24}{ns:>8.1}{:>14.1}{low:>20.0}{middle:>7.0}{high:>7.0}{:>18.2}{:>10}{errors}",
                row.title(),
                row.worst_ns,
                row.droop_db,
                row.latency
            );
        }
        println!();
    }

    /// Writes the rows that `keep` picks, for the plot.
    pub fn save(&self, csv: &Path, keep: impl Fn(&Row) -> bool) -> Result<()> {
        let mut text =
            String::from("family,name,ns_per_frame,alias_1010_db,alias_4990_db,alias_10010_db\n");
        for row in self.0.iter().filter(|row| keep(row)) {
            let (Row { family, name, ns, .. }, [low, middle, high]) = (row, row.aliasing_db);
            writeln!(text, "{family},{name},{ns:.1},{low:.1},{middle:.1},{high:.1}")?;
        }
        std::fs::write(csv, text).with_context(|| format!("cannot write {}", csv.display()))
    }
}
