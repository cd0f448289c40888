//! The sounds that the tour sets up.
//!
//! The signal is driven to just under Hard's corner, where it is still clean, and one fault moves
//! it onto the corner. That cuts off half of every wave, so the result is the same for loud and
//! quiet passages, and the fault's own thump cannot pass the corner.

use figure_four_dsp::{Circuit, Listen, Mode, Pattern, Shape};

use crate::measure::shaping::{decibels, gain};
use crate::memory::{Origin, Saved, Slots, differences};
use figure_four_params::{Control, Sound};

/// −35 dBFS. A quieter signal needs more Drive than Output can take back, so it counts as none.
pub(super) const LEAST_PEAK: f32 = 0.0178;
/// How near the corner the signal's peak is driven.
const NEARNESS: f32 = 0.9;
/// The corner lies up to 1.9 dB above the signal's peak, and the filters ring. Output is so much
/// lower, so that neither a fault's thump nor its thud is louder than the track.
const HEADROOM_DB: f32 = 4.0;
/// A track's peaks vary, and so little off the rare ones does not spoil the lesson.
const UNHEARD_CLIPPING_DB: f32 = 1.0;
/// At this Clock, the images that steps leave lie where the ear is keenest.
const STEPS_CLOCK_HZ: f64 = 3000.0;
const NAME: &str = "Tour";
/// The tour keeps its promises wherever the user puts these.
const FREE: [Control; 7] = [
    Control::Circuit,
    Control::N,
    Control::Output,
    Control::Ceiling,
    Control::Release,
    Control::TruePeak,
    Control::Phase,
];

pub(super) fn choose(sound: &mut Sound, circuit: Circuit) {
    sound.set_value(Control::Circuit, circuit as u8);
}

fn drive_db(peak: f32) -> f32 {
    decibels(NEARNESS / peak).clamp(0.0, 36.0).floor()
}

/// Whether a signal with this peak clips in the tour's sound, and less Drive would help.
pub(super) fn is_too_loud(lesson: &Sound, peak: f32) -> bool {
    let own_db = lesson.value(Control::Drive) as f32;
    own_db + decibels(peak) > UNHEARD_CLIPPING_DB && drive_db(peak) < own_db
}

/// The tour's preset for a signal with this peak.
pub(super) fn preset(peak: f32, before: &Sound) -> Origin {
    let mut sound = Sound::default();
    // The user's ceiling may be there for safety, and the two switches would change the latency.
    for control in [Control::Ceiling, Control::Release, Control::TruePeak, Control::Phase] {
        sound.set_position(control, before.position(control));
    }
    let drive_db = drive_db(peak);
    // Output takes the drive back. Where its range is too short, Auto Gain does a part.
    let auto_gain = f64::from(-drive_db - HEADROOM_DB) < Control::Output.scale().value(0.0);
    choose(&mut sound, Circuit::Fig2);
    sound.set_value(Control::N, 8);
    sound.set_value(Control::Error, 100.0 * gain(-drive_db));
    sound.set_value(Control::ErrorRate, f64::NEG_INFINITY);
    sound.set_value(Control::ErrorPattern, Pattern::Positive as u8);
    sound.set_value(Control::Shape, Shape::Hard as u8);
    sound.set_value(Control::Drive, drive_db);
    sound.set_value(Control::AutoGain, auto_gain);
    let makeup_db = decibels(sound.settings().makeup());
    sound.set_value(Control::Output, -drive_db - makeup_db - HEADROOM_DB);
    Origin { name: NAME.to_owned(), about: String::new(), factory: true, sound: Saved(sound) }
}

/// `sound` at the lowest Clock, with nothing but the fault left to hear.
pub(super) fn slowed(mut sound: Sound) -> Sound {
    sound.set_value(Control::Mode, Mode::Raw as u8);
    sound.set_value(Control::Clock, 100);
    sound.set_value(Control::Listen, Listen::Error as u8);
    // On a curve, the thud's size would depend on where in its wave the signal happened to be.
    sound.set_value(Control::Shape, Shape::Off as u8);
    sound.set_value(Control::Output, -HEADROOM_DB);
    sound
}

/// `sound` as bare steps at a low Clock, with no fault.
pub(super) fn stepped(sound: Sound) -> Sound {
    let mut sound = slowed(sound);
    sound.set_value(Control::Clock, STEPS_CLOCK_HZ);
    sound.set_value(Control::Listen, Listen::Output as u8);
    sound.set_value(Control::Error, 0);
    // This curve touches only a track that is beyond full scale, and keeps its steps below that.
    sound.set_value(Control::Shape, Shape::Hard as u8);
    sound.set_value(Control::Drive, 0);
    sound.set_value(Control::AutoGain, false);
    sound.set_value(Control::N, 1);
    sound
}

/// Turns the steps into lines.
pub(super) fn smooth(sound: &mut Sound) {
    sound.set_position(Control::N, 1.0);
}

pub(crate) fn is_in_use(slots: &Slots) -> bool {
    in_use(slots).is_some()
}

/// The sound that the tour set up, if its preset is the one in use.
pub(super) fn in_use(slots: &Slots) -> Option<Sound> {
    let origin = slots.origin.as_ref()?;
    (origin.factory && origin.name == NAME).then_some(origin.sound.0)
}

/// The controls on which the tour's promises depend, and in which a sound differs from the tour's.
pub(super) fn strays(sound: &Sound, lesson: &Sound) -> Vec<Control> {
    differences(sound, lesson).filter(|control| !FREE.contains(control)).collect()
}

/// Takes a sound back to the tour's in those controls.
pub(super) fn mend(sound: &mut Sound, lesson: &Sound) {
    for control in strays(sound, lesson) {
        sound.set_position(control, lesson.position(control));
    }
}
