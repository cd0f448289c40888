//! The tour on a real X server, from a new instance on a silent track. Each step starts with a wrong
//! click and is then clicked as its words say. What they promise is measured in the audio:
//!
//! ```text
//! xvfb-run -a -s '-screen 0 2560x1600x24' cargo test --workspace --test tour -- --ignored
//! ```
#![cfg(target_os = "linux")]

use std::f64::consts::TAU;
use std::sync::Mutex;

use anyhow::Result;
use figure_four_params::Control;
use figure_four_tests::{Plugin, Setup, Window, bundle};

const SETUP: Setup = Setup { rate_hz: 48_000.0, max_block: 480, channels: 2 };
const TONE_HZ: f64 = 220.0;
/// The test tone, and the tour's headroom.
const TONE_DB: f64 = -12.0 + HEADROOM_DB;
const HEADROOM_DB: f64 = -4.0;
/// A tenth of a second, which holds whole cycles of the tone.
const SPAN: usize = 4800;

/// The amplitude of a harmonic of the tone, in decibels above the tone.
fn harmonic_db(samples: &[f32], harmonic: f64) -> f64 {
    let (mut real, mut imaginary) = (0.0, 0.0);
    for (frame, &sample) in samples.iter().enumerate() {
        let (sin, cos) = (TAU * harmonic * TONE_HZ * frame as f64 / SETUP.rate_hz).sin_cos();
        real += cos * f64::from(sample);
        imaginary += sin * f64::from(sample);
    }
    20.0 * (real.hypot(imaginary) * 2.0 / samples.len() as f64).log10() - TONE_DB
}

fn peak_db(samples: &[f32]) -> f64 {
    let peak = samples.iter().fold(0.0, |peak, x| x.abs().max(peak));
    20.0 * f64::from(peak).log10() - TONE_DB
}

fn is_clean(samples: &[f32]) -> bool {
    harmonic_db(samples, 1.0).abs() < 0.1
        && [2.0, 3.0].iter().all(|&n| harmonic_db(samples, n) < -70.0)
}

/// A half-wave rectifier leaves 1/2 of a sine, and a second harmonic of 2/3π.
fn is_buzzy(samples: &[f32]) -> bool {
    (harmonic_db(samples, 1.0) + 6.02).abs() < 0.1
        && (harmonic_db(samples, 2.0) + 13.46).abs() < 0.1
}

/// At a clock of 3 kHz, steps leave 220/2780 of the tone at 2780 Hz, and lines leave the square of that.
fn has_image(samples: &[f32], power: f64) -> bool {
    let harmonic = 3000.0 / TONE_HZ - 1.0;
    (harmonic_db(samples, harmonic) + 20.0 * power * harmonic.log10()).abs() < 0.5
}

fn is_silent(samples: &[f32]) -> bool {
    peak_db(samples) < -80.0
}

struct Listener<'a> {
    window: Window<'a>,
    heard: &'a Mutex<Vec<f32>>,
    /// The lines that are left, last first.
    script: Vec<Vec<&'static str>>,
}

impl Listener<'_> {
    fn frames(&self) -> usize {
        self.heard.lock().unwrap().len()
    }

    /// Waits until `frames` more have played, and returns them.
    fn record(&mut self, frames: usize) -> Result<Vec<f32>> {
        let (start, heard) = (self.frames(), self.heard);
        self.window.wait_for("audio", |_| Ok(heard.lock().unwrap().len() >= start + frames))?;
        Ok(heard.lock().unwrap()[start..][..frames].to_vec())
    }

    /// Waits until the latest audio is as described.
    fn hear(&mut self, what: &str, is_so: fn(&[f32]) -> bool) -> Result<()> {
        let heard = self.heard;
        self.window.wait_for(what, |_| {
            let latest = heard.lock().unwrap().last_chunk::<SPAN>().copied();
            Ok(latest.is_some_and(|samples| is_so(&samples)))
        })
    }

    fn click(&self, line: &[&str]) -> Result<()> {
        self.window.operate(&format!("mousemove {} {} click 1", line[0], line[1]))
    }

    /// Makes the script's wrong click, and takes the tour's offer to go on if it makes one.
    fn stray(&mut self) -> Result<()> {
        assert!(self.script.last().unwrap()[2].starts_with('!'));
        let is_detour = |line: &mut Vec<&str>| line[2].starts_with('!') || line[2] == "Go on";
        while let Some(line) = self.script.pop_if(is_detour) {
            let before = self.window.instance.sound()?;
            self.click(&line)?;
            self.window.wait_for(line[2], |window| Ok(window.instance.sound()? != before))?;
            // A user would hear what they had done, and read the bar.
            self.window.wait(0.7)?;
        }
        // How loud a wrong click is, is no promise of the tour's.
        self.heard.lock().unwrap().clear();
        Ok(())
    }

    /// Clicks what the script's next line names, once its words are known to make this promise.
    fn follow(&mut self, promise: &str) -> Result<Vec<&'static str>> {
        let line = self.script.pop().unwrap();
        assert!(line[3].contains(promise), "{}", line[3]);
        self.click(&line)?;
        Ok(line)
    }

    fn assert_no_louder_than_the_tone(&self) {
        let above_db = peak_db(&self.heard.lock().unwrap()) + HEADROOM_DB;
        assert!(above_db < 0.0, "{above_db} dB");
    }

    /// Checks the one thud that comes after frame `start`.
    fn hear_thud(&mut self, start: usize) -> Result<()> {
        let heard = self.heard;
        self.window.wait_for("a thud", |_| Ok(peak_db(&heard.lock().unwrap()[start..]) > -6.0))?;
        self.hear("the thud's end", is_silent)?;
        // Undoing the DC guard, a first-order high-pass at 5 Hz, leaves the fault itself.
        let mut sum = 0.0;
        let fault: Vec<f64> = heard.lock().unwrap()[start..]
            .iter()
            .map(|&sample| {
                sum += f64::from(sample);
                f64::from(sample) + sum * TAU * 5.0 / SETUP.rate_hz
            })
            .collect();
        let size = 10f64.powf((-11.0 + HEADROOM_DB) / 20.0);
        // The ramp has eight steps, so it spends 7/8 of the period between the first and the last.
        let ramp = fault.iter().filter(|&&x| x > size / 16.0 && x < size * 15.0 / 16.0);
        let ramp_ms = ramp.count() as f64 / SETUP.rate_hz * 1000.0 * 8.0 / 7.0;
        let top = fault.iter().filter(|&&x| (x / size - 1.0).abs() < 0.02).count();
        assert!((ramp_ms - 10.0).abs() < 0.3 && top > 40, "{ramp_ms} ms, {top} frames at the top");
        Ok(())
    }
}

#[test]
#[ignore = "needs an X display with OpenGL, and xdotool"]
fn each_step_of_the_tour_keeps_its_promise_after_a_wrong_click() -> Result<()> {
    let mut plugin = Plugin::open(&bundle()?.clap, SETUP)?;
    let heard = &Mutex::new(Vec::new());
    let listen = |block: &[f32]| heard.lock().unwrap().extend(block);
    let instance = &mut plugin.instance;
    let tour = || {
        let window = Window::open(instance, None)?;
        let lines = include_str!("script.txt").lines().filter(|line| !line.starts_with('#'));
        let script = lines.rev().map(|line| line.split(" | ").collect()).collect();
        let mut user = Listener { window, heard, script };
        assert!(is_silent(&user.record(SPAN)?));

        user.stray()?;
        let own = user.window.instance.sound()?;
        user.follow("a clean sound")?;
        user.hear("a clean tone", is_clean)?;
        assert!(user.record(10 * SPAN)?.chunks(SPAN).all(is_clean));
        user.assert_no_louder_than_the_tone();

        user.stray()?;
        user.follow("turns buzzy and stays so")?;
        user.hear("a buzz", is_buzzy)?;
        assert!(user.record(20 * SPAN)?.chunks(SPAN).all(is_buzzy));
        user.assert_no_louder_than_the_tone();

        user.stray()?;
        user.hear("the same buzz", is_buzzy)?;
        user.follow("clean again")?;
        user.hear("a healed tone", is_clean)?;

        user.stray()?;
        user.hear("a clean tone", is_clean)?;
        let start = user.frames();
        user.follow("a tick, and the sound stays clean")?;
        let is_tick = |three: &[f32]| (three[0] - 2.0 * three[1] + three[2]).abs() > 1e-3;
        user.window
            .wait_for("a tick", |_| Ok(heard.lock().unwrap()[start..].windows(3).any(is_tick)))?;
        user.record(SPAN)?;
        assert!(user.record(5 * SPAN)?.chunks(SPAN).all(is_clean));
        user.assert_no_louder_than_the_tone();

        user.stray()?;
        user.follow("mute all but the faults")?;
        user.hear("silence", is_silent)?;
        assert_eq!(user.window.instance.text(Control::Clock)?, "100 Hz");
        user.assert_no_louder_than_the_tone();

        user.stray()?;
        user.hear("silence", is_silent)?;
        let mut start = user.frames();
        let inject = user.follow("a thud that Fig. 4 ramps away in 10 ms")?;
        for _ in 0..2 {
            user.hear_thud(start)?;
            start = user.frames();
            user.click(&inject)?;
        }
        user.hear_thud(start)?;
        user.assert_no_louder_than_the_tone();

        user.follow("hear what N does")?;
        user.hear("the ringing of steps", |samples| has_image(samples, 1.0))?;
        user.assert_no_louder_than_the_tone();

        user.stray()?;
        user.hear("the same ringing", |samples| has_image(samples, 1.0))?;
        user.follow("they become lines")?;
        user.hear("lines", |samples| has_image(samples, 2.0))?;
        user.assert_no_louder_than_the_tone();

        user.follow("your own sound back")?;
        user.window.wait_for("the first sound", |window| Ok(window.instance.sound()? == own))?;
        user.record(5 * SPAN)?;
        user.hear("the silent track", is_silent)
    };
    plugin.audio.play_during(|_| 0.0, listen, tour)
}
