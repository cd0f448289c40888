//! The Match button.

use egui::Rect;
use figure_four_dsp::{Listen, Settings};

use super::units::tenths;
use crate::canvas::Canvas;
use crate::measure::matching::{Outcome, Recording, Search, Trials};
use crate::measure::measurements::Measurements;
use crate::widgets::Button;
use figure_four_params::Control;

/// Starts a search for Match, and applies its result.
#[derive(Default)]
pub(crate) struct Matcher {
    /// The search under way, and the sound that it is for.
    search: Option<(Search<Outcome>, Settings)>,
}

impl Matcher {
    pub(super) fn button(&mut self, canvas: &mut Canvas, rect: Rect, measurements: &Measurements) {
        let settings = canvas.settings;
        let recording = match measurements.recording() {
            _ if self.is_busy() => Err("Matching…"),
            _ if settings.bypass => Err("There is nothing to match while Bypass is on."),
            _ if settings.listen != Listen::Output => Err("To match, set Listen to Output."),
            None => Err("To match, play some audio first."),
            Some(recording) => Ok(recording),
        };
        let tip = recording.err().unwrap_or(
            "Set Output so that the last three seconds of sound come out as loud as they went in.",
        );
        let button = Button::new("Match", tip).inviting().enabled(recording.is_ok());
        if let (true, Ok(recording)) = (button.show(canvas, rect), recording) {
            self.start(canvas, recording, measurements.offset);
        }
    }

    fn start(&mut self, canvas: &mut Canvas, recording: &Recording, offset: f64) {
        let search = Search::start(recording, canvas.settings, offset, Trials::matching_output);
        *canvas.notice =
            search.as_ref().err().map(|error| format!("Match could not start: {error}"));
        self.search = search.ok().map(|search| (search, canvas.settings));
    }

    pub fn is_busy(&self) -> bool {
        self.search.is_some()
    }

    /// Applies the result of a search that has ended. Call on every repaint.
    pub fn finish(&mut self, canvas: &mut Canvas) {
        let Some((search, settings)) = self.search.take_if(|(search, _)| search.is_finished())
        else {
            return;
        };
        let (output_db, notice) = match search.outcome() {
            _ if settings != canvas.settings => (None, Some("Match left Output alone, because the sound changed while it was measuring.".to_owned())),
            Some(Outcome::Matched { output_db }) => (Some(output_db), None),
            Some(Outcome::OutOfRange { output_db, excess_lu }) => (
                Some(output_db),
                Some(format!(
                    "Output is at the end of its range, and the sound is still {} LU {} than the input.",
                    tenths(excess_lu.abs() as f32),
                    if excess_lu > 0.0 { "louder" } else { "quieter" },
                )),
            ),
            Some(Outcome::HeldDown) => (None, Some("Match left Output alone, because Ceiling keeps the sound quieter than the input at any Output. Raise Ceiling or Drive.".to_owned())),
            Some(Outcome::Silent) => (None, Some("Match left Output alone, because the input or the output is silent.".to_owned())),
            None => (None, Some("Match left Output alone, because loudness cannot be measured at this sample rate.".to_owned())),
        };
        if let Some(db) = output_db {
            canvas.edits.set(Control::Output, Control::Output.scale().position(db));
        }
        *canvas.notice = notice;
    }
}
