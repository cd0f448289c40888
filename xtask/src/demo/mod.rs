//! The same music and the same faults through Figs. 2, 3 and 4 of the real CLAP bundle.

mod wav;

use std::ops::Range;
use std::path::Path;

use anyhow::{Context, Result};
use figure_four_dsp::Circuit;
use figure_four_params::Control;
use figure_four_player::phrase;
use figure_four_tests::{Event, Plugin, Setup, bundle};

use crate::plot::{self, Axis, GREY, INK, Panel, Side};
use wav::Audio;

const CIRCUITS: [Circuit; 3] = [Circuit::Fig2, Circuit::Fig3, Circuit::Fig4];
const ERROR: &str = "25 %";
/// In Raw a fault lasts long enough to show at the host's rate.
const SOUND: [(Control, &str); 2] = [(Control::Mode, "Raw"), (Control::Drive, "12 dB")];
/// Turns the output into the circuit's error itself.
const PROBE: [(Control, &str); 3] =
    [(Control::Shape, "Off"), (Control::DcGuard, "Off"), (Control::Listen, "Error")];

/// When Error is up.
fn faulty_frames(input: &Audio) -> Range<usize> {
    input.frames() / 4..input.frames() * 5 / 8
}

/// A new instance's output, aligned with the input, with Error at `error` for a while.
fn play(input: &Audio, circuit: Circuit, error: &str, extra: &[(Control, &str)]) -> Result<Audio> {
    let setup = Setup {
        rate_hz: f64::from(input.rate_hz),
        channels: input.channels.len(),
        ..Setup::default()
    };
    let mut plugin = Plugin::open(&bundle()?.clap, setup)?;
    plugin.set(Control::Circuit, &circuit.figure().to_string())?;
    for &(control, text) in SOUND.iter().chain(extra) {
        plugin.set(control, text)?;
    }
    let Range { start, end } = faulty_frames(input);
    let events = [Event::set(start, Control::Error, error)?, Event::set(end, Control::Error, "0")?];

    let latency = plugin.instance.latency();
    let mut channels = input.channels.clone();
    channels.iter_mut().for_each(|channel| channel.resize(input.frames() + latency, 0.0));
    plugin.audio.process(&mut channels, &events)?;
    channels.iter_mut().for_each(|channel| drop(channel.drain(..latency)));
    Ok(Audio { rate_hz: input.rate_hz, channels })
}

/// Each circuit's error in the first channel, in percent of full scale.
fn errors(input: &Audio) -> Result<Vec<Vec<f32>>> {
    let error = |&circuit| {
        Ok(play(input, circuit, ERROR, &PROBE)?.channels[0].iter().map(|x| 100.0 * x).collect())
    };
    CIRCUITS.iter().map(error).collect()
}

fn peak(samples: &[f32]) -> f32 {
    samples.iter().fold(0.0, |peak, sample| sample.abs().max(peak))
}

/// In percent, rounded so that nothing prints as −0.00.
fn offset_left(error: &[f32]) -> f32 {
    (error[error.len() - 1] * 100.0).round() / 100.0 + 0.0
}

/// How a take differs from the faultless one in the last quarter, long after the last fault.
fn damage_left(take: &Audio, faultless: &Audio) -> String {
    let (mut difference, mut music) = (0.0, 0.0);
    for (channel, reference) in take.channels.iter().zip(&faultless.channels) {
        for (&sample, &wanted) in channel.iter().zip(reference).skip(take.frames() * 3 / 4) {
            difference += f64::from(sample - wanted).powi(2);
            music += f64::from(wanted).powi(2);
        }
    }
    match crate::db((difference / music).sqrt()) {
        db if !db.is_finite() && music == 0.0 => "no music there".into(),
        db if db < -120.0 => "none".into(),
        db => format!("{db:.1} dB"),
    }
}

pub fn run(wav: Option<&Path>) -> Result<()> {
    let input = match wav {
        Some(path) => {
            Audio::read(path).with_context(|| format!("cannot play {}", path.display()))?
        }
        None => phrase(),
    };
    let dir = crate::target_dir("demo")?;
    let faultless = play(&input, Circuit::Fig4, "0", &[])?;
    faultless.write(&dir.join("no-faults.wav"))?;
    let errors = errors(&input)?;
    draw(&dir.join("offsets.svg"), &input, &errors)?;

    let Range { start, end } = faulty_frames(&input);
    let [start, end, length] = [start, end, input.frames()].map(|frame| input.seconds(frame));
    println!(
        "{length:.1} s through the CLAP bundle, with Error at {ERROR} from {start:.1} s to {end:.1} s.\n"
    );
    println!("Circuit  Largest error  Offset left  Damage left  File");
    for (circuit, error) in CIRCUITS.into_iter().zip(&errors) {
        let (take, figure) = (play(&input, circuit, ERROR, &[])?, circuit.figure());
        let file = format!("fig{figure}.wav");
        take.write(&dir.join(&file))?;
        let (largest, offset, damage) =
            (peak(error), offset_left(error), damage_left(&take, &faultless));
        println!("Fig. {figure}   {largest:11.2} %  {offset:+9.2} %  {damage:>11}  {file}");
    }
    println!(
        "\nDamage is the difference from no-faults.wav in the last quarter, against the music's level."
    );
    println!("The WAVs and offsets.svg are in {}", dir.display());
    Ok(())
}

fn phrase() -> Audio {
    Audio { rate_hz: 48_000, channels: phrase::synthesise(48_000.0) }
}

/// The built-in phrase's plot, for the docs.
pub fn draw_phrase(path: &Path) -> Result<()> {
    let input = phrase();
    draw(path, &input, &errors(&input)?)
}

fn draw(path: &Path, input: &Audio, errors: &[Vec<f32>]) -> Result<()> {
    let method = format!(
        "The circuit's error in % of full scale, measured at the CLAP bundle's output in Raw. Error is at {ERROR} in the shaded stretch."
    );
    let captions = [
        "Fig. 2 adds up every fault and keeps the sum",
        "Fig. 3 has no memory: each fault spoils one output",
        "Fig. 4 feeds its output back and heals each fault within two periods",
    ];
    let (length, faulty) = (input.seconds(input.frames()), faulty_frames(input));
    let reach = f64::from(errors.iter().map(|error| peak(error)).fold(10.0, f32::max));
    let step = (reach / 20.0).ceil() * 10.0;
    plot::save(path, 800, ["The same faults in three circuits", &method], |area| {
        for (index, area) in area.split_evenly((CIRCUITS.len(), 1)).iter().enumerate() {
            let x = Axis::linear(0.0..length, (length / 12.0).ceil());
            let x_name = if index + 1 == CIRCUITS.len() { "Seconds" } else { "" };
            let panel = Panel::new(
                area,
                captions[index],
                x_name,
                x,
                Axis::linear(-2.2 * step..2.2 * step, step),
            )?;
            panel.band(input.seconds(faulty.start)..input.seconds(faulty.end), GREY)?;
            panel.line(
                plot::thin(&errors[index], input.seconds(1)),
                plot::circuit_colour(CIRCUITS[index]),
                2,
            )?;
            let left = f64::from(offset_left(&errors[index]));
            let side = if left > 0.0 { Side::Below } else { Side::Above };
            panel.label(
                &format!("offset left: {left:.1} %").replace('-', "−"),
                (0.9 * length, left),
                side,
                INK,
            )?;
        }
        Ok(())
    })
}
