//! How each column of the fixture is measured.

use figure_four_dsp::InstructionSet;

use crate::case::{Case, Fingerprint, next_random, signal};

/// Several times what single precision and another system's mathematics do to a sample.
const ROUNDING: f64 = 1e-6;
/// Room for luck: whether an LSB flips is a matter of chance.
const MARGIN_DB: f64 = 12.0;

/// The fixture's line for a script, as the present code plays it.
pub fn line(script: &str) -> String {
    let case = Case::parse(script);
    let print = Fingerprint::of(&case.play(&signal(case.rate_hz), InstructionSet::best()));
    format!(
        "{script} | {:.0} | {}",
        tolerance_db(&case, print),
        print.0.map(|sum| format!("{sum:.8}")).join(" ")
    )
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
    let mut settings = case.steps.iter().map(|step| step.settings);
    let lsbs = settings.clone().filter_map(|each| each.word_length.lsb());
    let is_unfiltered = settings.all(|each| each.f0_hz(case.rate_hz) == case.rate_hz);
    match lsbs.reduce(f64::max) {
        Some(_) if is_unfiltered => 0.0,
        Some(lsb) => ROUNDING.max(lsb / 200.0),
        None => ROUNDING,
    }
}
