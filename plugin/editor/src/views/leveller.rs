//! The Equal loudness button, which makes Bypass a fair comparison and moves no parameter.

use egui::Rect;
use figure_four_dsp::Settings;

use super::units::tenths;
use crate::canvas::Canvas;
use crate::measure::matching::{Search, Trials};
use crate::measure::measurements::Measurements;
use crate::measure::shaping::gain;
use crate::widgets::{Button, Face};

/// A button this wide shows its name beside the gain.
const ROOM_FOR_NAME: f32 = 150.0;

#[derive(Default)]
pub(crate) struct Leveller {
    pub is_on: bool,
    /// How much louder the effect is than its input.
    excess_lu: f32,
    /// The sound that was last measured, or is being measured.
    measured: Option<Settings>,
    search: Option<Search<f64>>,
}

impl Leveller {
    pub fn button(&mut self, canvas: &Canvas, rect: Rect, measurements: &Measurements) {
        let enabled = self.is_on || measurements.recording().is_some();
        let tip = match enabled {
            true => {
                "Play the effect and the input equally loud, by turning the louder one down, so that Bypass compares them fairly. It leaves Output and the meters alone, and is neither saved nor exported."
            }
            false => "To compare at equal loudness, play some audio first.",
        };
        let side = if self.excess_lu < 0.0 { "Input" } else { "Effect" };
        let name = if rect.width() > ROOM_FOR_NAME { "Equal loudness: " } else { "" };
        let state = format!("{name}{side} {} dB", tenths(-self.excess_lu.abs()));
        let button = Button::new("Equal loudness", tip).enabled(enabled).on(self.is_on);
        let button = if self.is_on { button.face(Face::Text(&state)) } else { button };
        if button.show(canvas, rect) {
            *self = Self { is_on: !self.is_on, ..Self::default() };
        }
    }

    /// Has the next recording measured, though the sound is the same.
    pub fn measure_again(&mut self) {
        (self.measured, self.search) = (None, None);
    }

    pub fn is_busy(&self) -> bool {
        self.search.is_some()
    }

    /// Measures again whenever the sound has changed, and sets the gains. Call on every repaint.
    pub fn update(&mut self, canvas: &mut Canvas, measurements: &Measurements) {
        if let Some(search) = self.search.take_if(|search| search.is_finished()) {
            match search.outcome() {
                Some(excess_lu) => self.excess_lu = excess_lu as f32,
                None => self.give_up(canvas, "loudness cannot be measured at this sample rate"),
            }
        }
        let mut settings = canvas.settings;
        settings.bypass = false;
        let is_stale = self.is_on && !self.is_busy() && self.measured != Some(settings);
        if let Some(recording) = measurements.recording().filter(|_| is_stale) {
            match Search::start(recording, settings, measurements.offset, Trials::excess_lu) {
                Ok(search) => (self.search, self.measured) = (Some(search), Some(settings)),
                Err(error) => self.give_up(canvas, &error.to_string()),
            }
        }
        // Nothing is turned up, so nothing passes the ceiling or full scale.
        let trims = [-self.excess_lu, self.excess_lu].map(|db| gain(db.min(0.0)));
        canvas.edits.monitor(|monitor| monitor.trims = trims);
    }

    fn give_up(&mut self, canvas: &mut Canvas, reason: &str) {
        *canvas.notice = Some(format!("Equal loudness is off: {reason}."));
        *self = Self::default();
    }
}
