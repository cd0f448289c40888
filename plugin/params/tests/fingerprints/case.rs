//! A case's script, the signal that it plays, and the fingerprint of what comes out.

use std::f64::consts::{PI, TAU};

use figure_four_dsp::{Engine, InstructionSet, Settings};
use figure_four_params::preset::factory;
use figure_four_params::{Control, Sound};

const FUNDAMENTAL_HZ: f64 = 170.0;
const SECONDS: f64 = 0.3;
/// Inject is pressed this long after each step of a script starts.
const INJECT_SECONDS: f64 = 0.0213;
const STEP_SECONDS: f64 = 0.0531;

/// Sums of the output under eight fixed sequences of random signs, over the root of its length.
///
/// Every sample counts in every sum. The RMS of the differences between two fingerprints estimates
/// the RMS of the difference between their signals, most often within 3 dB.
#[derive(Clone, Copy)]
pub struct Fingerprint(pub [f64; 8]);

impl Fingerprint {
    pub fn of(samples: &[f32]) -> Self {
        let (mut sums, mut state) = ([0.0; 8], 1);
        // Summing by pattern of signs first is eight times less work, and tests are not optimised.
        let mut by_signs = [0.0; 256];
        for &sample in samples {
            by_signs[(next_random(&mut state) >> 56) as usize] += f64::from(sample);
        }
        for (signs, total) in by_signs.into_iter().enumerate() {
            for (bit, sum) in sums.iter_mut().enumerate() {
                *sum += if signs >> bit & 1 == 0 { total } else { -total };
            }
        }
        Self(sums.map(|sum| sum / (samples.len() as f64).sqrt()))
    }

    /// The estimated RMS difference in dBFS. A NaN counts as infinitely far.
    pub fn distance_db(self, other: Self) -> f64 {
        let squares = self.0.iter().zip(other.0).map(|(a, b)| (a - b).powi(2));
        match squares.sum::<f64>() / 8.0 {
            power if power.is_nan() => f64::INFINITY,
            power => 10.0 * power.log10(),
        }
    }
}

/// Knuth's MMIX generator. A crate's sequence could change with its version.
pub fn next_random(state: &mut u64) -> u64 {
    *state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
    *state
}

/// A steady chord from the bass to 10 kHz, which peaks near −2 dBFS.
fn chord(channel: usize, seconds: f64) -> f64 {
    let partials = [(1.0, 0.45), (6.0, 0.2), (29.0, 0.1), (59.0, 0.05)];
    let phase = TAU * FUNDAMENTAL_HZ * seconds;
    let partial = |(harmonic, level): (f64, f64)| {
        level * (harmonic * (phase + 0.7 * harmonic) + 2.0 * channel as f64).sin()
    };
    partials.map(partial).iter().sum()
}

/// The chord in stereo: loud for 200 ms, 20 dB down for 60 ms, then silence.
pub fn signal(rate_hz: f64) -> [Vec<f32>; 2] {
    let ramp = |seconds: f64| 0.5 - 0.5 * (PI * (seconds / 0.003).clamp(0.0, 1.0)).cos();
    [0, 1].map(|channel| {
        let times = (0..(SECONDS * rate_hz) as usize).map(|frame| frame as f64 / rate_hz);
        let level = |t: f64| ramp(t) * (0.9 * ramp(0.2 - t) + 0.1 * ramp(0.26 - t));
        times.map(|t| (level(t) * chord(channel, t)) as f32).collect()
    })
}

/// How a step's settings reaches the engine.
#[derive(Clone, Copy)]
enum Way {
    Automation,
    Preset,
    Project,
}

#[derive(Clone)]
pub struct Step {
    pub settings: Settings,
    way: Way,
    clear: bool,
}

/// A script, read. The head of `fixtures/fingerprints.txt` describes its words.
#[derive(Clone)]
pub struct Case {
    pub rate_hz: f64,
    pub steps: Vec<Step>,
}

impl Case {
    pub fn parse(script: &str) -> Self {
        let (mut rate_hz, mut sound) = (48_000.0, Sound::default());
        let mut read_step = |text: &str| {
            let (mut way, mut clear) = (Way::Automation, false);
            for word in text.split(", ") {
                match word.split_once('=').unwrap_or((word, "")) {
                    ("rate", hz) => rate_hz = hz.parse().unwrap(),
                    ("clear", _) => clear = true,
                    ("load", _) => way = Way::Project,
                    ("preset", name) => {
                        let preset = factory().iter().find(|preset| preset.name == name);
                        (sound, way) = (preset.expect(name).sound, Way::Preset);
                    }
                    (id, value) => sound.set_text(Control::named(id).expect(id), value).unwrap(),
                }
            }
            Step { settings: sound.settings(), way, clear }
        };
        let steps = script.split(" > ").map(&mut read_step).collect();
        Self { rate_hz, steps }
    }

    /// Both channels of the output, one after the other.
    pub fn play(&self, input: &[Vec<f32>; 2], instructions: InstructionSet) -> Vec<f32> {
        let mut engine = Engine::new(self.rate_hz, 2, self.steps[0].settings)
            .unwrap()
            .with_instructions(instructions);
        let [mut left, mut right] = input.clone();
        let audio = &mut [&mut left[..], &mut right[..]];
        let frame = |seconds: f64| (seconds * self.rate_hz) as usize;
        let mut done = 0;
        for (index, step) in self.steps.iter().enumerate() {
            let start = index as f64 * STEP_SECONDS;
            engine.process_range(audio, done..frame(start));
            match step.way {
                _ if index == 0 => {}
                Way::Automation => engine.set(step.settings),
                Way::Project => engine.load(step.settings),
                Way::Preset => {
                    engine.fade_out_offset();
                    engine.set(step.settings);
                }
            }
            if step.clear {
                engine.clear();
            }
            done = frame(start + INJECT_SECONDS);
            engine.process_range(audio, frame(start)..done);
            engine.inject(1.0);
        }
        engine.process_range(audio, done..usize::MAX);
        [left, right].concat()
    }
}
