//! A saturator in an audio callback. A loop stands in for the sound card.

use std::f32::consts::TAU;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use figure_four_dsp::{Engine, Settings, SetupError};

const RATE_HZ: f32 = 48_000.0;
const BLOCK_FRAMES: usize = 4800;

/// The bits of an `f32`, which any thread can set without a lock.
static DRIVE_DB: AtomicU32 = AtomicU32::new(0);

fn main() -> Result<(), SetupError> {
    // Only this allocates, so it happens before the audio starts.
    let mut settings = Settings::default();
    let mut engine = Engine::new(RATE_HZ.into(), 2, settings)?;
    println!("Latency: {} frames", engine.latency_frames());

    let mut callback = move |channels: &mut [&mut [f32]]| {
        let drive_db = f32::from_bits(DRIVE_DB.load(Relaxed));
        if drive_db != settings.drive_db {
            settings.drive_db = drive_db;
            // The engine glides there, so there is no click.
            engine.set(settings);
        }
        engine.process(channels);
    };

    for drive_db in [0.0_f32, 12.0, 24.0, 36.0] {
        DRIVE_DB.store(drive_db.to_bits(), Relaxed);
        let sine = |frame: usize| 0.25 * (TAU * 1000.0 * frame as f32 / RATE_HZ).sin();
        let mut left: [f32; BLOCK_FRAMES] = std::array::from_fn(sine);
        let mut right = left;
        callback(&mut [&mut left, &mut right]);
        // A sine has 1.41, and a square wave 1.
        let crest = crest_factor(&left[BLOCK_FRAMES / 2..]);
        println!("Drive {drive_db:2} dB: crest factor {crest:.2}");
    }
    Ok(())
}

fn crest_factor(samples: &[f32]) -> f32 {
    let peak = samples.iter().fold(0.0, |peak, x| x.abs().max(peak));
    let power = samples.iter().map(|x| x * x).sum::<f32>() / samples.len() as f32;
    peak / power.sqrt()
}
