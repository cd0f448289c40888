//! How each column of a fixture is measured.

use figure_four_dsp::{Engine, InstructionSet, Listen, Mode, Patch, Settings, Shape, WordLength};

use crate::case::{Case, FUNDAMENTAL_HZ, Fingerprint, chord, next_random, signal};

/// Several times what single precision and another system's mathematics do to a sample.
const ROUNDING: f64 = 1e-6;
/// Room for luck: whether an LSB flips is a matter of chance.
const MARGIN_DB: f64 = 12.0;

/// A fixture's line for a script, as the present code plays it.
pub fn line(script: &str) -> String {
    let case = Case::parse(script);
    let print = Fingerprint::of(&case.play(&signal(case.rate_hz), InstructionSet::best()));
    let aliasing = case
        .steps
        .iter()
        .filter(|step| is_oversampled_and_shaped(&step.patch.settings))
        .map(|step| aliasing_db(step.patch, case.rate_hz))
        .reduce(f64::max);
    format!(
        "{script} | {:.0} | {} | {}",
        tolerance_db(&case, print),
        aliasing.map_or("-".to_owned(), |db| format!("{db:.0}")),
        print.0.map(|sum| format!("{sum:.8}")).join(" ")
    )
}

fn is_oversampled_and_shaped(settings: &Settings) -> bool {
    settings.mode != Mode::Raw
        && settings.word_length == WordLength::FULL
        && settings.shape != Shape::Off
}

/// How far noise on the input, of the size of rounding, moves the fingerprint, plus the margin.
fn tolerance_db(case: &Case, print: Fingerprint) -> f64 {
    let size = noise_size(case);
    let (input, mut state) = (signal(case.rate_hz), 2);
    let mut disturbed = || {
        let mut input = input.clone();
        for sample in input.iter_mut().flatten() {
            let share = next_random(&mut state) as i64 as f64 / i64::MAX as f64;
            *sample += (size * share) as f32;
        }
        Fingerprint::of(&case.play(&input, InstructionSet::best())).distance_db(print)
    };
    let floor_db = 20.0 * ROUNDING.log10();
    (0..8).map(|_| disturbed()).fold(floor_db, f64::max) + MARGIN_DB
}

/// On a finite word the noise is large enough to flip some LSBs, as a filter's rounding may. Raw at
/// the host's rate has no filter ahead of its converter, so there none may flip.
fn noise_size(case: &Case) -> f64 {
    let mut settings = case.steps.iter().map(|step| step.patch.settings);
    let lsbs = settings.clone().filter_map(|each| each.word_length.lsb());
    let is_unfiltered = settings.all(|each| each.f0_hz(case.rate_hz) == case.rate_hz);
    match lsbs.reduce(f64::max) {
        Some(_) if is_unfiltered => 0.0,
        Some(lsb) => ROUNDING.max(lsb / 200.0),
        None => ROUNDING,
    }
}

/// The RMS in dBFS of all below 20 kHz that is no harmonic of the steady chord, without faults.
fn aliasing_db(mut patch: Patch, rate_hz: f64) -> f64 {
    patch.settings = Settings {
        error: 0.0,
        dc_guard: false,
        listen: Listen::Output,
        ..patch.settings
    };
    // A tenth of a second holds whole cycles of everything, in bins 10 Hz apart.
    let len = rate_hz as usize / 10;
    let mut samples: Vec<f32> = (0..2 * len)
        .map(|frame| chord(0, frame as f64 / rate_hz) as f32)
        .collect();
    let mut engine = Engine::from_patch(rate_hz, 1, patch).unwrap();
    engine.process(&mut [&mut samples]);
    let mut steady: Vec<f64> = samples[len..].iter().map(|&x| x.into()).collect();
    let fft = realfft::RealFftPlanner::new().plan_fft_forward(len);
    let mut bins = fft.make_output_vec();
    fft.process(&mut steady, &mut bins).unwrap();
    let stray = (0..=2000).filter(|bin| 10 * bin % FUNDAMENTAL_HZ != 0);
    let power: f64 = stray.map(|bin| bins[bin].norm_sqr()).sum();
    10.0 * (2.0 * power / (len * len) as f64).log10()
}
