//! The ceiling beside the limiters that Debian packages, all set to −1 dB.

pub mod contender;
mod measure;

use anyhow::Result;

use crate::loops;
use crate::signal::{RATE_HZ, Stereo, sine};
use contender::{CEILING_DB, CONTENDERS, Contender};
use measure::{distortion_db, loudness, peak_db, strays_db, true_peak_db};

const GAINS_LU: [f64; 2] = [3.0, 6.0];
const SECOND: usize = RATE_HZ as usize;

pub fn compare() -> Result<()> {
    let loops = loops::NAMES.map(read_loop).into_iter().collect::<Result<Vec<_>>>()?;
    println!(
        "| Limiter | True peak over the ceiling (dB) | Distortion at +3, +6 LU (dB) | Bass (dB) | Aliasing (dB) | Latency |\n|---|---|---|---|---|---|"
    );
    for contender in CONTENDERS {
        match row(contender, &loops) {
            Ok(row) => println!("| {} | {row} |", contender.name),
            Err(error) => eprintln!("{} is left out: {error:#}", contender.name),
        }
    }
    Ok(())
}

/// Up to four seconds that peak at the ceiling, with silence at both ends.
fn read_loop(name: &str) -> Result<Stereo> {
    let audio = loops::read(name, "adelay=100:all=1,apad=pad_dur=0.1")?;
    Ok(scaled(&audio, CEILING_DB - peak_db(&audio)))
}

fn scaled(audio: &Stereo, gain_db: f64) -> Stereo {
    let gain = 10f64.powf(gain_db / 20.0) as f32;
    audio.each_ref().map(|channel| channel.iter().map(|x| x * gain).collect())
}

fn row(contender: &Contender, loops: &[Stereo]) -> Result<String> {
    let latency = latency(contender)?;
    let (mut over_db, mut distortions) = (f64::MIN, Vec::new());
    for gain_lu in GAINS_LU {
        let mut sum = Some(0.0);
        for input in loops {
            let (output, is_loud_enough) = louder_by(contender, input, gain_lu)?;
            over_db = over_db.max(true_peak_db(&output)? - CEILING_DB);
            let distortion = is_loud_enough.then(|| distortion_db(input, &output, latency));
            sum = sum.zip(distortion).map(|(sum, db)| sum + db);
        }
        let mean = sum.map(|sum| format!("{:.1}", sum / loops.len() as f64));
        distortions.push(mean.unwrap_or("out of reach".into()));
    }

    let settled = |hz: usize| {
        let tone = sine(hz, 10f64.powf((CEILING_DB + 3.0) / 20.0), 2 * SECOND);
        let [left, _] = contender.run(&[tone.clone(), tone])?;
        anyhow::Ok(left[SECOND / 2..][..SECOND].to_vec())
    };
    let (mut bass_db, mut aliasing_db) = (f64::MIN, f64::MIN);
    for hz in [30, 40, 60] {
        bass_db = bass_db.max(strays_db(&settled(hz)?, hz, |bin| bin != hz)?);
    }
    for hz in [1010, 4990, 10_010] {
        aliasing_db = aliasing_db.max(strays_db(&settled(hz)?, hz, |bin| bin % hz != 0)?);
    }
    let distortions = distortions.join(", ");
    Ok(format!("{over_db:+.2} | {distortions} | {bass_db:.0} | {aliasing_db:.0} | {latency}")
        .replace('-', "−"))
}

/// Searches for the gain ahead of the limiter that makes its output so much louder than the input.
/// Returns that output, and whether 24 dB were enough.
fn louder_by(contender: &Contender, input: &Stereo, gain_lu: f64) -> Result<(Stereo, bool)> {
    let target = loudness(input)? + gain_lu;
    let (mut last, mut gain_db) = (None, 0.0);
    for _ in 0..12 {
        let output = contender.run(&scaled(input, gain_db))?;
        let lufs = loudness(&output)?;
        if (lufs - target).abs() < 0.05 {
            return Ok((output, true));
        } else if gain_db == 24.0 && lufs < target {
            return Ok((output, false));
        }
        let slope = last.map_or(1.0, |(db, old): (f64, f64)| (lufs - old) / (gain_db - db));
        last = Some((gain_db, lufs));
        gain_db = (gain_db + (target - lufs) / slope.max(0.02)).min(24.0);
    }
    anyhow::bail!("no gain makes it {gain_lu} LU louder")
}

/// How many frames after a quiet impulse the output peaks.
fn latency(contender: &Contender) -> Result<usize> {
    let mut impulse = vec![0.0; SECOND];
    impulse[SECOND / 2] = 0.1;
    let [left, _] = contender.run(&[impulse.clone(), impulse])?;
    let response = left[SECOND / 2..].iter().enumerate();
    let peak = response.max_by(|a, b| a.1.total_cmp(b.1));
    Ok(peak.map_or(0, |(frame, _)| frame))
}
