//! A piece of stereo audio, and the meters that a producer would put on it.

use std::f64::consts::{PI, TAU};
use std::ops::Range;
use std::process::Command;

use ebur128::{EbuR128, Mode};
use figure_four_dsp::Engine;
use figure_four_params::Sound;

use crate::recordings;

const RATE: usize = 44_100;

#[derive(Clone)]
pub struct Take([Vec<f32>; 2]);

impl Take {
    /// The first eight seconds of a recording, scaled to a sample peak.
    pub fn of(name: &str, peak_db: f64) -> Self {
        let mut take = Self(recordings::stereo(name, RATE as u32));
        for channel in &mut take.0 {
            channel.truncate(8 * RATE);
            // Silence at the end leaves room for the filters to ring, and makes an FFT quick.
            channel.resize((channel.len() + 2048).next_multiple_of(4096), 0.0);
        }
        take.scaled(10f64.powf((peak_db - take.peak_db()) / 20.0))
    }

    /// Two seconds of a sine that swells and dies away, and so has no clicks of its own.
    pub fn tone(hz: f64, peak_db: f64) -> Self {
        let level = Self([0, 1].map(|_| vec![10f32.powf(peak_db as f32 / 20.0); 2 * RATE]));
        level.weighted(|seconds| (TAU * hz * seconds).sin() * (PI * seconds / 2.0).sin().powi(2))
    }

    /// What FFmpeg reads back from a file of this kind that it has written with these flags. Its
    /// rate may have changed, which no meter of peaks minds.
    pub fn converted(&self, kind: &str, flags: &str) -> Self {
        let dir = tempfile::tempdir().unwrap();
        let frames = self.0[0].iter().zip(&self.0[1]);
        let bytes: Vec<_> =
            frames.flat_map(|(a, b)| [a.to_le_bytes(), b.to_le_bytes()]).flatten().collect();
        std::fs::write(dir.path().join("in"), bytes).unwrap();
        let ffmpeg = |arguments: String| {
            let mut command = Command::new("ffmpeg");
            let done = command.current_dir(&dir).args(arguments.split(' ')).output().unwrap();
            assert!(done.status.success(), "ffmpeg {arguments}");
            done.stdout
        };
        ffmpeg(format!("-f f32le -ar {RATE} -ac 2 -i in {flags} out.{kind}"));
        Self(recordings::deinterleave(&ffmpeg(format!("-i out.{kind} -f f32le -"))))
    }

    pub fn after_silence(&self) -> Self {
        Self(self.0.each_ref().map(|channel| [&[0.0; 4096], &channel[..]].concat()))
    }

    pub fn scaled(&self, gain: f64) -> Self {
        self.weighted(|_| gain)
    }

    /// Each frame times a gain that depends on its time in seconds.
    pub fn weighted(&self, gain: impl Fn(f64) -> f64) -> Self {
        let weigh = |(frame, x): (usize, &f32)| x * gain(frame as f64 / RATE as f64) as f32;
        let channels = self.0.each_ref();
        Self(channels.map(|channel| channel.iter().enumerate().map(weigh).collect()))
    }

    pub fn plus(&self, other: &Self) -> Self {
        let pairs = |channel: usize| self.0[channel].iter().zip(&other.0[channel]);
        Self([0, 1].map(|channel| pairs(channel).map(|(a, b)| a + b).collect()))
    }

    /// The plugin's output, with its latency taken out.
    pub fn through(&self, sound: &Sound) -> Self {
        let mut engine = Engine::new(RATE as f64, 2, sound.settings()).unwrap();
        let latency = engine.latency_frames();
        let silence = vec![0.0; latency];
        let [mut left, mut right] = self.0.each_ref().map(|x| [&x[..], &silence].concat());
        engine.process(&mut [&mut left, &mut right]);
        Self([left, right].map(|mut channel| channel.split_off(latency)))
    }

    fn meter(&self, mode: Mode) -> EbuR128 {
        let mut meter = EbuR128::new(2, RATE as u32, mode).unwrap();
        let [left, right] = &self.0;
        meter.add_frames_planar_f32(&[left, right]).unwrap();
        meter
    }

    pub fn peak_db(&self) -> f64 {
        let samples = self.0.iter().flatten();
        20.0 * f64::from(samples.fold(0.0, |peak, x| x.abs().max(peak))).log10()
    }

    /// By ITU-R BS.1770.
    pub fn true_peak_db(&self) -> f64 {
        let meter = self.meter(Mode::TRUE_PEAK);
        let [left, right] = [0, 1].map(|channel| meter.true_peak(channel).unwrap());
        20.0 * left.max(right).log10()
    }

    /// Integrated loudness by ITU-R BS.1770, in LUFS.
    pub fn loudness(&self) -> f64 {
        self.meter(Mode::I).loudness_global().unwrap()
    }

    /// The energy of the left channel in a band, in dB from an arbitrary zero.
    pub fn band_db(&self, band_hz: Range<usize>) -> f64 {
        let mut samples = self.0[0].clone();
        let fft = realfft::RealFftPlanner::new().plan_fft_forward(samples.len());
        let mut bins = fft.make_output_vec();
        fft.process(&mut samples, &mut bins).unwrap();
        let bin = |hz: usize| hz * samples.len() / RATE;
        let band = &bins[bin(band_hz.start)..bin(band_hz.end)];
        let energy: f64 = band.iter().map(|bin| f64::from(bin.norm_sqr())).sum();
        10.0 * energy.log10()
    }
}
