//! What the shaper's curve does to a signal, worked out from the settings.

use std::f32::consts::FRAC_PI_2;

use figure_four_dsp::{Settings, Shape};

/// A signal is off the curve once an offset leaves it less than this share of its swing.
const OFF_THE_CURVE: f32 = 0.1;

pub fn gain(db: f32) -> f32 {
    10f32.powf(db / 20.0)
}

pub fn decibels(gain: f32) -> f32 {
    20.0 * gain.log10()
}

/// Drive as a factor.
pub fn drive(settings: &Settings) -> f32 {
    match settings.shape {
        Shape::Off => 1.0,
        _ => gain(settings.drive_db),
    }
}

/// The curve with Drive and Knee. Bias is left out, since it only moves the signal along it.
pub fn curve(settings: &Settings, input: f32) -> f32 {
    let mut unbiased = *settings;
    unbiased.bias = 0.0;
    unbiased.curve(input)
}

/// Where silence lies on the curve: the circuit's offset plus Bias.
pub fn operating_point(settings: &Settings, offset: f64) -> f32 {
    settings.word_length.clip(offset) as f32 + settings.bias
}

/// Whether any of the circuit's and the shaper's work reaches the output.
pub fn is_heard(settings: &Settings) -> bool {
    !settings.bypass && settings.mix > 0.0
}

/// The share of a peak at the shaper's input that comes out of it. A straight line would give 1.
pub fn kept_share(settings: &Settings, shaper_peak: f32) -> f32 {
    if !is_heard(settings) || shaper_peak < 1e-3 {
        return 1.0;
    }
    // A peak that folds back has passed the crest on its way.
    let furthest = match settings.shape {
        Shape::Fold => shaper_peak.min(FRAC_PI_2),
        _ => shaper_peak,
    };
    (curve(settings, furthest / drive(settings)) / shaper_peak).min(1.0)
}

/// How many decibels the curve takes off a peak at its input. Bias alone lies some way up the curve,
/// and what the curve takes from that is no loss of sound.
pub fn clipped_db(settings: &Settings, shaper_peak: f32) -> f32 {
    let at_rest = kept_share(settings, settings.bias.abs() * drive(settings));
    -decibels((kept_share(settings, shaper_peak) / at_rest).min(1.0))
}

/// Whether Bias and this offset hold a signal of this peak in a flat part of the curve.
pub fn is_off_the_curve(settings: &Settings, offset: f64, peak: f32) -> bool {
    let word = settings.word_length;
    let swing = |offset: f64, bias: f32| {
        let outputs = (-16..=16).map(|step| {
            let input = f64::from(peak) * f64::from(step) / 16.0;
            curve(settings, word.clip(input + offset) as f32 + bias)
        });
        outputs.clone().fold(f32::MIN, f32::max) - outputs.fold(f32::MAX, f32::min)
    };
    swing(offset, settings.bias) < OFF_THE_CURVE * swing(0.0, 0.0)
}
