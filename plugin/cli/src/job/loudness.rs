//! Finds the gain ahead of the effect for `--loudness`. Curves and the ceiling take back part of any
//! gain, so the file is played at one gain after another, and only metered.

use anyhow::{Context, Result, bail};

use super::meter::Meter;
use super::pass::{Pass, Setup, Stage};

/// The search ends this close to its target.
const AIM_LU: f64 = 0.03;
/// The gates make loudness jump, so a search that never comes so close settles for this.
const TOLERANCE_LU: f64 = 0.15;
const MAX_TRIALS: usize = 20;
const MAX_STEP_DB: f64 = 18.0;
/// The range of the input's peak after the gain. The engine takes none beyond +60 dBFS.
const PEAKS_DB: [f64; 2] = [-120.0, 48.0];
/// What an output that never passes the gate counts as.
const GATED_LUFS: f64 = -90.0;

#[derive(Clone, Copy)]
struct Trial {
    gain_db: f64,
    excess_lu: f64,
}

pub fn find_gain<S: Stage>(setup: &mut Setup<S>, target_lufs: f64) -> Result<f64> {
    let cannot_reach = format!("cannot bring {} to {target_lufs} LUFS", setup.input.name);
    let pass = Pass::start(setup, 0.0)?;
    let mut input = Meter::new(pass.decoder.spec, false);
    let mut output = measure(pass, Some(&mut input))?;
    if let Some(obstacle) = input.obstacle() {
        bail!("{cannot_reach}: {obstacle}");
    }
    let peak_db = input.peak_db().with_context(|| format!("{cannot_reach}: it is silent"))?;
    let [least_db, most_db] = PEAKS_DB.map(|db| db - peak_db);

    let (mut trials, mut gain_db) = (Vec::new(), 0.0);
    loop {
        let excess_lu = output.lufs().unwrap_or(GATED_LUFS) - target_lufs;
        if excess_lu.abs() <= AIM_LU {
            return Ok(gain_db);
        }
        trials.push(Trial { gain_db, excess_lu });
        gain_db = next_gain(&trials).clamp(least_db, most_db);
        let is_tried = trials.iter().any(|it| (it.gain_db - gain_db).abs() < 1e-3);
        if is_tried || trials.len() == MAX_TRIALS {
            break;
        }
        output = measure(Pass::start(setup, gain_db)?, None)?;
    }
    trials.sort_by(|a, b| a.excess_lu.abs().total_cmp(&b.excess_lu.abs()));
    let Trial { gain_db, excess_lu } = trials[0];
    match target_lufs + excess_lu {
        _ if excess_lu.abs() <= TOLERANCE_LU => Ok(gain_db),
        ..-70.0 => bail!("{cannot_reach}: with these settings the output is silent"),
        nearest => bail!(
            "{cannot_reach}: that is out of reach with these settings; the nearest was \
             {nearest:.1} LUFS, at a gain of {gain_db:+.1} dB"
        ),
    }
}

/// Plays a pass into a meter of its output, and writes nothing.
fn measure<S: Stage>(pass: Pass<S>, input: Option<&mut Meter>) -> Result<Meter> {
    let mut output = Meter::new(pass.decoder.spec, false);
    pass.play(input, Some(&mut output), |_| Ok(()))?;
    Ok(output)
}

/// The secant method, kept between the latest trials that fell on either side.
fn next_gain(trials: &[Trial]) -> f64 {
    let last = trials[trials.len() - 1];
    let lu_per_db = match trials {
        [.., before, _] => (last.excess_lu - before.excess_lu) / (last.gain_db - before.gain_db),
        _ => 1.0,
    };
    let step_db = (-last.excess_lu / lu_per_db.max(1e-3)).clamp(-MAX_STEP_DB, MAX_STEP_DB);
    let other_side = trials.iter().rfind(|it| it.excess_lu * last.excess_lu < 0.0);
    match other_side.map(|other| other.gain_db - last.gain_db) {
        Some(span_db) if !(0.0..0.9).contains(&(step_db / span_db)) => last.gain_db + span_db / 2.0,
        _ => last.gain_db + step_db,
    }
}
