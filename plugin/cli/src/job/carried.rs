//! Which of an input's chunks go on into the output, and what is said of the rest.

use crate::audio::Spec;
use crate::metadata;

pub struct Carried {
    keeps_time: bool,
    is_flac: bool,
    has_cues: bool,
    /// What was left out.
    pub notes: Vec<String>,
}

impl Carried {
    pub fn new(keeps_time: bool, is_flac: bool) -> Self {
        Self { keeps_time, is_flac, has_cues: false, notes: Vec::new() }
    }

    /// Takes the chunks that were read, and returns those to write.
    pub fn chunks(&mut self, read: &mut Vec<u8>) -> Vec<u8> {
        let chunks = std::mem::take(read);
        self.has_cues |= metadata::has_more_than_tags(&chunks);
        match self.keeps_time && !self.is_flac {
            true => metadata::forget_measurements(chunks, &mut self.notes),
            false => Vec::new(),
        }
    }

    pub fn into_notes(mut self, spec: Spec) -> Vec<String> {
        let mut lacks = |what: &str| self.notes.push(format!("FLAC has no place for its {what}"));
        if self.is_flac && self.keeps_time && self.has_cues {
            lacks("loops, cues or broadcast data");
        }
        if self.is_flac && spec.is_b_format {
            lacks("mark of Ambisonic B-format");
        }
        self.notes
    }
}
