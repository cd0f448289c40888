//! The spectra of input and output, with eq. 6 in Raw.

use std::collections::VecDeque;
use std::f32::consts::TAU;
use std::sync::Arc;

use egui::{Align2, Pos2, Rect, lerp, pos2, remap, vec2};
use figure_four_dsp::{Mode, eq6};
use realfft::{RealFftPlanner, RealToComplex};

use crate::editor::app::Stage;
use crate::editor::pen::Cut;
use crate::editor::signals::Signals;
use crate::editor::theme::{self, Type};
use crate::feed::Frame;

const WINDOW_FRAMES: usize = 8192;
const BANDS: usize = 240;
const LOW_HZ: f32 = 20.0;
const HIGH_HZ: f32 = 20_000.0;
const LOBES_DRAWN: f64 = 5.5;
const FLOOR_DB: f32 = -96.0;
const FALL_DB_PER_SECOND: f32 = 70.0;

/// The frequency at a share of the way along the axis.
fn hz_at(share: f32) -> f32 {
    LOW_HZ * (HIGH_HZ / LOW_HZ).powf(share)
}

/// A falling peak spectrum on which a full-scale sine reads 0 dB.
pub(in crate::editor) struct Analyser {
    fft: Arc<dyn RealToComplex<f32>>,
    /// Blackman-Harris, whose side lobes lie near the floor, scaled to read amplitudes.
    window: Vec<f32>,
    recent: VecDeque<Frame>,
    latest_db: [f32; BANDS],
    shown_db: [f32; BANDS],
}

impl Analyser {
    pub fn new() -> Self {
        const TERMS: [f32; 4] = [0.35875, -0.48829, 0.14128, -0.01168];
        let weight = |index: usize| {
            let phase = TAU * index as f32 / WINDOW_FRAMES as f32;
            let sum: f32 = (0u8..)
                .zip(TERMS)
                .map(|(k, term)| term * (f32::from(k) * phase).cos())
                .sum();
            sum * 2.0 / (TERMS[0] * WINDOW_FRAMES as f32)
        };
        Self {
            fft: RealFftPlanner::new().plan_fft_forward(WINDOW_FRAMES),
            window: (0..WINDOW_FRAMES).map(weight).collect(),
            recent: vec![[0.0; 2]; WINDOW_FRAMES].into(),
            latest_db: [FLOOR_DB; BANDS],
            shown_db: [FLOOR_DB; BANDS],
        }
    }

    pub fn update(
        &mut self,
        frames: impl Iterator<Item = Frame>,
        stopped: bool,
        rate_hz: Option<f64>,
        elapsed: f32,
    ) {
        self.recent.extend(
            frames.map(|frame| frame.map(|sample| if sample.is_finite() { sample } else { 0.0 })),
        );
        let new = self.recent.len() - WINDOW_FRAMES;
        self.recent.drain(..new);
        match rate_hz {
            Some(rate_hz) if new > 0 => self.analyse(rate_hz as f32),
            _ if stopped => self.latest_db = [FLOOR_DB; BANDS],
            _ => {}
        }
        for (shown, latest) in self.shown_db.iter_mut().zip(self.latest_db) {
            *shown = latest.max(*shown - elapsed * FALL_DB_PER_SECOND);
        }
    }

    fn analyse(&mut self, rate_hz: f32) {
        let (mut samples, mut bins) = (self.fft.make_input_vec(), self.fft.make_output_vec());
        // The louder channel in each bin: a sum would hide what is out of phase.
        let mut power = vec![0.0f32; bins.len()];
        for channel in 0..2 {
            for ((sample, frame), weight) in samples.iter_mut().zip(&self.recent).zip(&self.window)
            {
                *sample = frame[channel] * weight;
            }
            if self.fft.process(&mut samples, &mut bins).is_ok() {
                power
                    .iter_mut()
                    .zip(&bins)
                    .for_each(|(power, bin)| *power = power.max(bin.norm_sqr()));
            }
        }
        let db = |bin: usize| {
            power.get(bin).map_or(FLOOR_DB, |power| {
                (10.0 * power.log10()).clamp(2.0 * FLOOR_DB, 12.0)
            })
        };
        for (band, latest) in self.latest_db.iter_mut().enumerate() {
            let [from, centre, to] = [-0.5, 0.0, 0.5].map(|edge| {
                hz_at((band as f32 + edge) / (BANDS - 1) as f32) * WINDOW_FRAMES as f32 / rate_hz
            });
            // Low bands lie between two bins, and high ones hold many.
            let between = lerp(
                db(centre as usize)..=db(centre as usize + 1),
                centre.fract(),
            );
            *latest = (from.ceil() as usize..=to as usize)
                .map(db)
                .fold(between, f32::max)
                .max(FLOOR_DB);
        }
    }

    pub fn has_sound(&self) -> bool {
        self.shown_db.iter().any(|&db| db > FLOOR_DB)
    }

    /// Each band's frequency and level.
    pub fn bands(&self) -> impl Iterator<Item = (f32, f32)> {
        (0..BANDS).map(|band| (hz_at(band as f32 / (BANDS - 1) as f32), self.shown_db[band]))
    }
}

pub(in crate::editor) fn spectrum(stage: &Stage, rect: Rect, signals: &Signals) {
    let (title, well) = stage.pen.panel(rect, "Spectrum");
    let pen = &stage.pen;
    pen.fill(well, 5.0, theme::WELL);
    let mut area = well.shrink2(vec2(6.0, 3.0));
    let labels = area.cut_bottom(13.0, 1.0);
    area.min += vec2(23.0, 7.0);
    let at = |hz: f32, db: f32| {
        let x = remap(hz.ln(), LOW_HZ.ln()..=HIGH_HZ.ln(), area.x_range());
        pos2(
            x,
            remap(db.max(FLOOR_DB), FLOOR_DB..=0.0, area.bottom()..=area.top()),
        )
    };

    for (db, label) in [(0.0, "0"), (-30.0, "−30"), (-60.0, "−60"), (-90.0, "−90")] {
        pen.rule(&[at(LOW_HZ, db), at(HIGH_HZ, db)], 1.0, theme::GRID);
        pen.text(
            at(LOW_HZ, db) - vec2(3.0, 0.0),
            Align2::RIGHT_CENTER,
            label,
            Type::Small,
            theme::MUTED,
        );
    }
    for (hz, label) in [(100.0, "100 Hz"), (1e3, "1 kHz"), (1e4, "10 kHz")] {
        pen.rule(&[at(hz, 0.0), at(hz, FLOOR_DB)], 1.0, theme::GRID);
        pen.text(
            pos2(at(hz, 0.0).x, labels.center().y),
            Align2::CENTER_CENTER,
            label,
            Type::Small,
            theme::MUTED,
        );
    }

    let plot = pen.clipped(well.with_max_y(area.bottom() - 1.0));
    let [input, output] = signals.spectra.each_ref().map(|spectrum| {
        spectrum
            .bands()
            .map(|(hz, db)| at(hz, db))
            .collect::<Vec<Pos2>>()
    });
    let input_color = theme::MUTED.gamma_multiply(0.7);
    plot.shade(&input, area.bottom(), area.height(), input_color);
    plot.shade(
        &output,
        area.bottom(),
        area.height(),
        pen.accent.gamma_multiply(0.2),
    );
    plot.line(output, 1.3, pen.accent);

    let mut cursor = title.right_center() - vec2(3.0, 0.0);
    let mut key = |text: &str| {
        let right = pen
            .text(
                cursor,
                Align2::RIGHT_CENTER,
                text,
                Type::Small,
                theme::MUTED,
            )
            .left()
            - 5.0;
        cursor.x = right - 26.0;
        [pos2(right - 16.0, cursor.y), pos2(right, cursor.y)]
    };
    pen.line(key("Out"), 1.5, pen.accent);
    pen.fill(
        Rect::from_points(&key("In")).expand2(vec2(0.0, 4.0)),
        1.0,
        input_color,
    );
    let raw_rate_hz = stage.rate_hz.filter(|_| stage.settings.mode == Mode::Raw);
    if let Some(rate_hz) = raw_rate_hz {
        let (f0_hz, factor) = (stage.settings.f0_hz(rate_hz), stage.settings.factor);
        let gain_db = |hz: f32| {
            let hz = f64::from(hz);
            // Lobes too close to tell apart are drawn as the line over their tops.
            let top_hz = if hz > LOBES_DRAWN * f0_hz {
                ((hz / f0_hz).floor() + 0.5) * f0_hz
            } else {
                hz
            };
            20.0 * eq6(top_hz, f0_hz, factor).log10() as f32
        };
        let response = signals.spectra[0]
            .bands()
            .map(|(hz, _)| at(hz, gain_db(hz)));
        plot.dashes(response, [4.0, 3.0], 1.1, theme::TEXT.gamma_multiply(0.8));
        pen.dashes(key("Eq. 6"), [4.0, 2.0], 1.1, theme::TEXT);
    }
    let state = if raw_rate_hz.is_some() {
        "Input, output and eq. 6"
    } else {
        "Input and output"
    };
    stage.describe(well, "Spectrum", state).on_hover_text("Peak level in dBFS. In Raw, the dashed line is the circuit's own response, the patent's eq. 6.");
}
