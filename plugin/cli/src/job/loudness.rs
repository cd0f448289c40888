//! Finds the gain ahead of the effect for `--loudness`. Curves and the ceiling take back part of any
//! gain, so the programme is played at one gain after another: first some excerpts of it, for a good
//! guess, and then the whole.

use anyhow::{Context, Result, bail, ensure};
use figure_four_params::shaping::decibels;

use super::chain::Stage;
use super::meter::Meter;
use super::plan::{Plan, Track};
use super::programme::{Listener, Programme, Start};
use super::survey::{Survey, peak};
use super::write::{self, Written};
use crate::writer::Depth;

/// The search ends this close to its target.
const AIM_LU: f64 = 0.04;
/// The gates make loudness jump, so a search that never comes so close settles for this.
const TOLERANCE_LU: f64 = 0.15;
/// After a trial this close, the next one nearly always lands.
const NEAR_LU: f64 = 1.0;
const MAX_TRIALS: usize = 20;
const MAX_STEP_DB: f64 = 18.0;
/// The range of the input's peak after the gain. The engine takes none beyond +60 dBFS.
const PEAKS_DB: [f64; 2] = [-120.0, 48.0];
/// What an output that never passes the gate counts as.
const GATED_LUFS: f64 = -90.0;

/// The level of a whole output, before it is rounded.
pub struct Level {
    is_loop: bool,
    /// `None` until the first track has given its format.
    meter: Option<Meter>,
    peak: f32,
}

#[derive(Clone, Copy)]
struct Trial {
    gain_db: f64,
    excess_lu: f64,
    peak: f32,
}

struct Search {
    target_lufs: f64,
    gains_db: [f64; 2],
    /// The first gain to try, and the slope to expect there.
    guess: (f64, f64),
    trials: Vec<Trial>,
}

/// Writes the programme at the gain that gives it this loudness.
pub fn reach<S: Stage>(
    programme: &mut Programme<S>,
    plan: &Plan,
    target_lufs: f64,
) -> Result<Written> {
    let cannot_reach = format!("cannot bring {} to {target_lufs} LUFS", programme.name());
    let survey = programme.survey.as_ref().context("the input was not measured")?;
    ensure!(
        Meter::takes(programme.delivery.rate.unwrap_or(survey.spec.rate_hz)),
        "{cannot_reach}: loudness is measured only at rates from 8 kHz to 2.8 MHz"
    );
    ensure!(survey.peak > 0.0, "{cannot_reach}: it is silent");
    let gains_db = PEAKS_DB.map(|db| db - f64::from(decibels(survey.peak)));
    let mut search = Search { target_lufs, gains_db, guess: (0.0, 1.0), trials: Vec::new() };
    search.guess = guess(programme, survey, &mut search)?.unwrap_or(search.guess);
    search.trials.clear();

    // A trial that is likely to land is written as it plays, which saves a pass. A stream cannot be
    // taken back if it misses.
    let can_retry = programme.tracks.iter().all(|track| track.stream.is_none());
    let mut landed = None;
    while let Some(gain_db) = search.next_gain() {
        if can_retry && search.trials.last().is_some_and(|it| it.excess_lu.abs() < NEAR_LU) {
            let mut written = write::run(programme, plan, gain_db)?;
            let has_landed = search.record(gain_db, &mut written.level);
            landed = has_landed.then_some(written);
        } else {
            let mut level = Level::new(programme.delivery.is_loop);
            programme.play(gain_db, &mut level)?;
            search.record(gain_db, &mut level);
        }
    }

    let Trial { gain_db, excess_lu, peak } = search.nearest().context("no gain was tried")?;
    match target_lufs + excess_lu {
        _ if excess_lu.abs() <= TOLERANCE_LU => {}
        ..-70.0 => bail!("{cannot_reach}: with these settings the output is silent"),
        nearest => bail!(
            "{cannot_reach}: that is out of reach with these settings; the nearest was \
             {nearest:.1} LUFS, at a gain of {gain_db:+.1} dB"
        ),
    }
    ensure!(
        peak <= 1.0 || plan.format.depth == Depth::Float32,
        "{cannot_reach}: its peaks would be clipped by {:.2} dB at {} bits; limit them with \
         --ceiling -1, or choose a lower loudness",
        (100.0 * decibels(peak)).ceil() / 100.0,
        plan.format.depth as u32
    );
    landed.map_or_else(|| write::run(programme, plan, gain_db), Ok)
}

/// The gain that the excerpts suggest and the slope there, unless they never come near the target.
fn guess<S: Stage>(
    programme: &Programme<S>,
    survey: &Survey,
    search: &mut Search,
) -> Result<Option<(f64, f64)>> {
    let (spec, is_loop) = (survey.spec, programme.delivery.is_loop);
    let Some(whole_lufs) = survey.input_lufs else {
        return Ok(None);
    };
    let mut input = Meter::new(spec, is_loop);
    survey.excerpts.iter().for_each(|excerpt| input.add(excerpt));
    let Some(excerpts_lufs) = input.lufs() else {
        return Ok(None);
    };
    let play = |gain_db: f64| -> Result<Level> {
        // At this gain, the excerpts are as loud going in as the whole is.
        let mut chain = programme.chain(spec, gain_db + whole_lufs - excerpts_lufs, &[])?;
        let mut level = Level { meter: Some(Meter::new(spec, is_loop)), ..Level::new(is_loop) };
        for excerpt in &survey.excerpts {
            chain.process(&mut excerpt.clone(), &mut |ready| level.output(ready))?;
        }
        chain.finish(&mut |ready| level.output(ready))?;
        Ok(level)
    };
    while let Some(gain_db) = search.next_gain() {
        search.record(gain_db, &mut play(gain_db)?);
    }
    let Some(nearest) = search.nearest().filter(|it| it.excess_lu.abs() < NEAR_LU) else {
        return Ok(None);
    };
    let above = play(nearest.gain_db + 0.5)?.lufs().unwrap_or(GATED_LUFS) - search.target_lufs;
    let lu_per_db = ((above - nearest.excess_lu) / 0.5).clamp(0.05, 1.0);
    Ok(Some((nearest.gain_db - nearest.excess_lu / lu_per_db, lu_per_db)))
}

impl Search {
    /// Notes what a gain gave, and returns whether that ends the search.
    fn record(&mut self, gain_db: f64, level: &mut Level) -> bool {
        let excess_lu = level.lufs().unwrap_or(GATED_LUFS) - self.target_lufs;
        self.trials.push(Trial { gain_db, excess_lu, peak: level.peak });
        excess_lu.abs() <= AIM_LU
    }

    fn nearest(&self) -> Option<Trial> {
        self.trials.iter().copied().min_by(|a, b| a.excess_lu.abs().total_cmp(&b.excess_lu.abs()))
    }

    /// The secant method, kept between the latest trials that fell on either side. `None` at the end.
    fn next_gain(&self) -> Option<f64> {
        let [least_db, most_db] = self.gains_db;
        let (last, lu_per_db) = match self.trials[..] {
            [] => return Some(self.guess.0.clamp(least_db, most_db)),
            [last] => (last, self.guess.1),
            [.., before, last] => {
                (last, (last.excess_lu - before.excess_lu) / (last.gain_db - before.gain_db))
            }
        };
        let step_db = (-last.excess_lu / lu_per_db.max(1e-3)).clamp(-MAX_STEP_DB, MAX_STEP_DB);
        let other_side = self.trials.iter().rfind(|it| it.excess_lu * last.excess_lu < 0.0);
        let step_db = match other_side.map(|other| other.gain_db - last.gain_db) {
            Some(span_db) if !(0.0..0.9).contains(&(step_db / span_db)) => span_db / 2.0,
            _ => step_db,
        };
        let gain_db = (last.gain_db + step_db).clamp(least_db, most_db);
        let is_tried = self.trials.iter().any(|it| (it.gain_db - gain_db).abs() < 1e-3);
        let is_over = last.excess_lu.abs() <= AIM_LU || is_tried || self.trials.len() == MAX_TRIALS;
        (!is_over).then_some(gain_db)
    }
}

impl Level {
    pub fn new(is_loop: bool) -> Self {
        Self { is_loop, meter: None, peak: 0.0 }
    }

    pub fn start(&mut self, start: &Start) {
        self.meter.get_or_insert_with(|| Meter::new(start.output, self.is_loop));
    }

    pub fn lufs(&mut self) -> Option<f64> {
        self.meter.as_mut()?.lufs()
    }
}

impl Listener for Level {
    fn start_track(&mut self, _: &mut Track, start: Start) -> Result<()> {
        self.start(&start);
        Ok(())
    }

    fn output(&mut self, samples: &mut [Vec<f32>]) -> Result<()> {
        if let Some(meter) = &mut self.meter {
            meter.add(samples);
            self.peak = samples.iter().map(|channel| peak(channel)).fold(self.peak, f32::max);
        }
        Ok(())
    }
}
