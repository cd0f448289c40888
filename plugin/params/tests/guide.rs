//! The manual names every parameter and preset, and the listening tour's figures are measured.

#[path = "support/manual.rs"]
mod manual;

use std::f64::consts::TAU;

use figure_four_dsp::Engine;
use figure_four_params::preset::{factory, factory_groups};
use figure_four_params::{Control, Sound};
use manual::{GUIDE, assert_says};

const PRESETS: &str = include_str!("../../../docs/presets.md");
const RATE: usize = 48_000;
const TONE_HZ: f64 = 220.0;

/// The tour's tone through one instance.
struct Tour {
    engine: Engine,
    sound: Sound,
    frame: usize,
}

impl Tour {
    fn load(name: &str) -> Self {
        assert_says(&format!("**{name}**"));
        let sound = factory().iter().find(|preset| preset.name == name).unwrap().sound;
        Self { engine: Engine::new(RATE as f64, 1, sound.settings()).unwrap(), sound, frame: 0 }
    }

    fn set(&mut self, control: Control, text: &str) {
        self.sound.set_text(control, text).unwrap();
        self.engine.set(self.sound.settings());
    }

    fn second(&mut self) -> Vec<f32> {
        let tone =
            |frame: usize| (0.25 * (TAU * TONE_HZ * frame as f64 / RATE as f64).sin()) as f32;
        let mut samples: Vec<f32> = (self.frame..self.frame + RATE).map(tone).collect();
        self.frame += RATE;
        self.engine.process(&mut [&mut samples]);
        samples
    }

    /// How far a line lies below the tone, once the last change has settled.
    fn db_below(&mut self, hz: f64) -> f64 {
        self.second();
        let samples = self.second();
        20.0 * (amplitude(&samples, TONE_HZ) / amplitude(&samples, hz)).log10()
    }

    /// For how long one fault, soloed, stays above a tenth of its peak.
    fn fault_ms(&mut self) -> f64 {
        self.set(Control::Listen, "Error");
        self.set(Control::DcGuard, "Off");
        assert!(peak(&self.second()) < 1e-5);
        self.engine.inject(1.0);
        let samples = self.second();
        let floor = peak(&samples) / 10.0;
        samples.iter().filter(|sample| sample.abs() > floor).count() as f64 * 1000.0 / RATE as f64
    }
}

fn amplitude(second: &[f32], hz: f64) -> f64 {
    let product = |wave: fn(f64) -> f64| -> f64 {
        let phases = (0..).map(|frame| TAU * hz * f64::from(frame) / RATE as f64);
        second.iter().zip(phases).map(|(&sample, phase)| f64::from(sample) * wave(phase)).sum()
    };
    product(f64::sin).hypot(product(f64::cos)) * 2.0 / RATE as f64
}

fn peak(samples: &[f32]) -> f32 {
    samples.iter().fold(0.0, |peak, sample| sample.abs().max(peak))
}

#[test]
fn the_guide_has_a_row_for_every_parameter_with_its_default() {
    for &control in Control::ALL {
        let start = format!("| {} | ", control.name());
        let row = GUIDE
            .lines()
            .find(|line| line.starts_with(&start))
            .unwrap_or_else(|| panic!("the guide has no row for {}", control.name()));
        assert_eq!(row.split(" | ").nth(2).unwrap(), Sound::default().text(control));
    }
}

#[test]
fn the_list_of_presets_is_the_factorys_group_by_group() {
    let (manual, mut tables, mut count) = (PRESETS.replace('\r', ""), String::new(), 0);
    for group in factory_groups() {
        tables += &format!("### {}\n\n", group.name());
        tables += "| Preset | What it is |\n|---|---|\n";
        for preset in group.presets() {
            tables += &format!("| {} | {} |\n", preset.name, preset.about);
            count += 1;
        }
        tables += "\n";
    }
    assert!(manual.contains(&tables), "docs/presets.md lacks\n{tables}");
    assert_eq!(count, factory().len());
}

#[test]
fn fig2_keeps_an_octave_that_fig4_removes() {
    let mut tour = Tour::load("Fig. 2 Keeps It");
    assert!(tour.db_below(2.0 * TONE_HZ) > 100.0);
    tour.engine.inject(1.0);
    let damaged = tour.db_below(2.0 * TONE_HZ);
    assert_says(&format!("second harmonic, {damaged:.0} dB below"));
    tour.set(Control::Error, "0");
    assert!((tour.db_below(2.0 * TONE_HZ) - damaged).abs() < 0.01);
    tour.set(Control::Circuit, "Fig. 4");
    assert!(tour.db_below(2.0 * TONE_HZ) > 100.0);
}

#[test]
fn a_fault_is_a_tick_in_fig3_and_a_thud_in_a_slow_fig4() {
    let tick_ms = Tour::load("Fig. 3 Forgets It").fault_ms();
    assert!(tick_ms > 0.0 && tick_ms < 0.1, "{tick_ms}");
    let thud_ms = Tour::load("Fig. 4 Heals It").fault_ms();
    assert!((9.0..20.0).contains(&thud_ms), "{thud_ms}");
}

#[test]
fn a_higher_n_weakens_the_first_image() {
    let mut tour = Tour::load("Ring Metal");
    tour.set(Control::Mix, "100");
    for n in ["1", "2", "16"] {
        tour.set(Control::N, n);
        assert_says(&format!("{:.0} dB at N = {n}", tour.db_below(1760.0 - TONE_HZ)));
    }
}

#[test]
fn truncation_silences_fig2_for_a_while_and_leaves_fig4_alone() {
    let heard = |circuit: &str| -> Vec<bool> {
        let mut tour = Tour::load("Truncation Drift");
        tour.set(Control::Circuit, circuit);
        (0..40).map(|_| amplitude(&tour.second(), TONE_HZ) > 1e-4).collect()
    };
    let fig2 = heard("Fig. 2");
    let gone = fig2.iter().position(|heard| !heard).unwrap();
    let back = fig2.iter().rposition(|heard| !heard).unwrap() + 1;
    // 1.5 LSB a period at 20 bits and 32 kHz is one full scale in 10.9 s.
    assert!((11..15).contains(&gone) && (29..34).contains(&back), "{gone} s, {back} s");
    assert!(heard("Fig. 4").iter().all(|&heard| heard));
}

#[test]
fn synced_faults_come_on_every_sixteenth() {
    let mut tour = Tour::load("Sixteenth Ticks");
    tour.set(Control::Listen, "Error");
    tour.set(Control::Mix, "100");
    let samples = tour.second();
    let loud = (0..RATE).filter(|&frame| samples[frame].abs() > 0.02);
    let mut ticks: Vec<usize> =
        loud.map(|frame| (frame as f64 * 1000.0 / RATE as f64) as usize).collect();
    ticks.dedup_by(|next, first| *next - *first < 5);
    assert!(ticks.len() >= 7 && ticks.windows(2).all(|pair| pair[1] - pair[0] == 125), "{ticks:?}");
}
