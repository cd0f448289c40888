//! The music of the page and of the demo: a mellow arpeggio, in which added harmonics are easy to hear.

use std::f32::consts::TAU;

const NOTE_SECONDS: f32 = 0.25;
const RING_SECONDS: f32 = 0.9;
/// MIDI notes of A minor, C, G and A minor. The same bar before and after the faults shows what
/// they left.
const BARS: [[u8; 8]; 4] = [
    [45, 52, 57, 60, 64, 60, 57, 52],
    [48, 55, 60, 64, 67, 64, 60, 55],
    [43, 50, 55, 59, 62, 59, 55, 50],
    [45, 52, 57, 60, 64, 60, 57, 52],
];

/// A struck tine: a sine with a brief third harmonic, and no even ones.
fn note(hz: f32, t: f32) -> f32 {
    let envelope = (t / 0.004).min(1.0) * (-5.0 * t).exp() * (1.0 - t / RING_SECONDS);
    envelope * ((TAU * hz * t).sin() + 0.25 * (-12.0 * t).exp() * (3.0 * TAU * hz * t).sin())
}

/// The left and the right channel.
pub fn synthesise(rate_hz: f32) -> Vec<Vec<f32>> {
    let frames = |seconds: f32| (seconds * rate_hz) as usize;
    let notes = BARS.as_flattened();
    let mut channels = vec![vec![0.0; frames(notes.len() as f32 * NOTE_SECONDS + 0.5)]; 2];
    for (index, &key) in notes.iter().enumerate() {
        let hz = 440.0 * ((f32::from(key) - 69.0) / 12.0).exp2();
        let pan = (f32::from(key) - 55.0) / 40.0;
        for (channel, gain) in channels.iter_mut().zip([1.0 - pan, 1.0 + pan]) {
            let ringing = channel[frames(index as f32 * NOTE_SECONDS)..]
                .iter_mut()
                .take(frames(RING_SECONDS));
            for (frame, sample) in ringing.enumerate() {
                *sample += 0.3 * gain * note(hz, frame as f32 / rate_hz);
            }
        }
    }
    channels
}
