//! The spectra of input and output, with eq. 6 in Raw.

use egui::{Align2, Pos2, Rect, pos2, remap, vec2};
use figure_four_dsp::{Mode, eq6};

use super::key::Key;
use crate::canvas::Canvas;
use crate::measure::analyser::{FLOOR_DB, HIGH_HZ, LOW_HZ};
use crate::measure::measurements::Measurements;
use crate::pen::Cut;
use crate::theme;

/// Eq. 6 is drawn lobe by lobe up to this many times f0.
const LOBES_DRAWN: f64 = 5.5;

pub(crate) fn spectrum(canvas: &Canvas, rect: Rect, measurements: &mut Measurements) {
    measurements.analyse();
    let (title, well) = canvas.pen.panel(rect, "Spectrum");
    let pen = &canvas.pen;
    pen.fill(well, 5.0, theme::WELL);
    let mut area = well.shrink2(vec2(6.0, 3.0));
    let labels = area.cut_bottom(13.0, 1.0);
    area.min += vec2(23.0, 7.0);
    let at = |hz: f32, db: f32| {
        let x = remap(hz.ln(), LOW_HZ.ln()..=HIGH_HZ.ln(), area.x_range());
        pos2(x, remap(db.max(FLOOR_DB), FLOOR_DB..=0.0, area.bottom()..=area.top()))
    };

    for (db, label) in [(0.0, "0"), (-30.0, "−30"), (-60.0, "−60"), (-90.0, "−90")] {
        pen.rule(&[at(LOW_HZ, db), at(HIGH_HZ, db)], 1.0, theme::GRID);
        pen.text(at(LOW_HZ, db) - vec2(3.0, 0.0), Align2::RIGHT_CENTER, label, theme::NOTE);
    }
    for (hz, label) in [(100.0, "100 Hz"), (1e3, "1 kHz"), (1e4, "10 kHz")] {
        pen.rule(&[at(hz, 0.0), at(hz, FLOOR_DB)], 1.0, theme::GRID);
        pen.text(pos2(at(hz, 0.0).x, labels.center().y), Align2::CENTER_CENTER, label, theme::NOTE);
    }

    let plot = pen.clipped(well.with_max_y(area.bottom() - 1.0));
    let [input, output] = measurements
        .spectra
        .each_ref()
        .map(|spectrum| spectrum.bands().map(|(hz, db)| at(hz, db)).collect::<Vec<Pos2>>());
    let input_color = theme::MUTED.gamma_multiply(0.7);
    plot.shade(&input, area.bottom(), area.height(), input_color);
    plot.shade(&output, area.bottom(), area.height(), pen.accent.gamma_multiply(0.2));
    plot.line(output, 1.3, pen.accent);

    let mut key = Key::new(pen, title);
    pen.line(key.entry("Out"), 1.5, pen.accent);
    key.swatch("In", input_color);
    let raw_rate_hz = canvas.rate_hz.filter(|_| canvas.settings.mode == Mode::Raw);
    if let Some(rate_hz) = raw_rate_hz {
        let (f0_hz, factor) = (canvas.settings.f0_hz(rate_hz), canvas.settings.factor);
        let gain_db = |hz: f32| {
            let hz = f64::from(hz);
            // Lobes too close to tell apart are drawn as the line over their tops.
            let top_hz =
                if hz > LOBES_DRAWN * f0_hz { ((hz / f0_hz).floor() + 0.5) * f0_hz } else { hz };
            20.0 * eq6(top_hz, f0_hz, factor).log10() as f32
        };
        let response = measurements.spectra[0]
            .bands()
            // Above the circuit's output rate the equation only repeats itself.
            .take_while(|&(hz, _)| f64::from(hz) <= f0_hz * factor.get() as f64)
            .map(|(hz, _)| at(hz, gain_db(hz)));
        plot.dashes(response, [4.0, 3.0], 1.1, theme::TEXT.gamma_multiply(0.8));
        pen.dashes(key.entry("Eq. 6"), [4.0, 2.0], 1.1, theme::TEXT);
    }
    let state = if raw_rate_hz.is_some() { "Input, output and eq. 6" } else { "Input and output" };
    canvas.describe(well, "Spectrum", state).on_hover_text("Peak level in dBFS. In Raw, the dashed line is the circuit's own response, the patent's eq. 6.");
}
