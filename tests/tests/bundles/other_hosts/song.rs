//! The song that each host is to export: four seconds of stereo, in which Drive rises from 1.5 s to
//! 2 s. Its sound has another latency than a new instance.

use std::path::Path;

use figure_four_dsp::Engine;
use figure_four_params::Control;
use figure_four_tests::Format;
use hound::{SampleFormat, WavReader, WavSpec, WavWriter};

use crate::kit::*;

pub const FRAMES: usize = 4 * RATE;
pub const SOUND: &str = "Shape = Hard, DC Guard = Off, Ceiling = -3, True Peak = On";

fn input() -> [Vec<f32>; 2] {
    [tone(997.0, 0.25, FRAMES), noise(1, 0.2, FRAMES)]
}

pub fn write_input(path: &Path) {
    let spec = WavSpec {
        channels: 2,
        sample_rate: RATE as u32,
        bits_per_sample: 32,
        sample_format: SampleFormat::Float,
    };
    let ([left, right], mut wav) = (input(), WavWriter::create(path, spec).unwrap());
    for sample in left.into_iter().zip(right).flat_map(<[f32; 2]>::from) {
        wav.write_sample(sample).unwrap();
    }
    wav.finalize().unwrap();
}

/// Before and after the rise from one position of Drive to the other, the export must be the
/// engine's output with its latency taken out.
pub fn check_export(path: &Path, drives: [f32; 2]) {
    let samples = WavReader::open(path).unwrap().into_samples();
    let export: Vec<f32> = samples.map(Result::unwrap).collect();
    let mut sound = open(Format::Clap, SOUND).instance.sound().unwrap();
    let stretches = [RATE / 2..RATE * 5 / 4, RATE * 5 / 2..RATE * 15 / 4];
    for (drive, frames) in drives.into_iter().zip(stretches) {
        sound.set_position(Control::Drive, drive);
        let mut engine = Engine::new(RATE as f64, 2, sound.settings()).unwrap();
        let mut expected = input();
        engine.process(&mut expected.each_mut().map(Vec::as_mut_slice));
        for (channel, expected) in expected.iter().enumerate() {
            let heard: Vec<_> = frames.clone().map(|at| export[2 * at + channel]).collect();
            let error = minus(&heard, &expected[engine.latency_frames()..][frames.clone()]);
            println!("Drive at {drive}, channel {channel}: {:.1} dBFS", peak_db(&error));
            assert_below(peak_db(&error), -100.0, (drive, channel));
        }
    }
}
