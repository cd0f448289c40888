//! Where the tour stands, and what its buttons do.
//!
//! The step is read from the controls and the engine on every repaint. So it does not matter who
//! turned the controls, and undo takes the tour back with the sound. If they fit no step, the tour
//! keeps its place and says why it waits.

use figure_four_dsp::Circuit;

use super::lesson::{self, LEAST_PEAK};
use crate::edits::Edits;
use crate::measure::measurements::Measurements;
use crate::memory::Saved;
use figure_four_params::{Control, Sound};
use figure_four_player::TONE_PEAK;
use figure_four_player::feed::WAVEFORM_SECONDS;

#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
pub(super) enum Step {
    #[default]
    SetUp,
    Break,
    Heal,
    Retry,
    Slow,
    Hear,
    /// N is 1, at a low Clock.
    Steps,
    /// The same with a higher N. It shares its number with `Steps`.
    Lines,
}

impl Step {
    /// What this step makes of the tour's first sound.
    fn sound(self, lesson: Sound) -> Sound {
        match self {
            Self::Hear => lesson::slowed(lesson),
            Self::Steps | Self::Lines => lesson::stepped(lesson),
            _ => lesson,
        }
    }
}

/// Why the tour waits.
#[derive(Clone, PartialEq)]
pub(super) enum Pause {
    /// A preset or the other slot has replaced its sound.
    Left,
    Changed(Vec<Control>),
    Silent,
    /// The track has outgrown the Drive that was fitted to it.
    Louder,
    /// No audio runs.
    Stopped,
}

#[derive(Default)]
pub(crate) struct Tour {
    pub(super) step: Step,
    pub(super) pause: Option<Pause>,
    /// Whether Fig. 2 had a fault in it when it was last in use.
    broken: bool,
    /// The count of faults when Fig. 2 was last in use. Any later one has gone into Fig. 4.
    faults_in_fig_2: u64,
    /// The count of faults when the tour's sound was loaded, until the next fault. Any offset in that
    /// time is an old one on its way out.
    faults_at_start: Option<u64>,
    /// If the tour has begun the test tone, whether its sound was in use at the last repaint.
    tone: Option<bool>,
}

impl Tour {
    /// The controls that this step asks for.
    pub fn controls(&self) -> &'static [Control] {
        match self.step {
            _ if self.pause.is_some() => &[],
            Step::Break | Step::Retry | Step::Hear => &[Control::Inject],
            Step::Heal => &[Control::Circuit],
            Step::Steps | Step::Lines => &[Control::N],
            Step::SetUp | Step::Slow => &[],
        }
    }

    pub(super) fn update(&mut self, edits: &Edits, measurements: &Measurements) {
        (self.step, self.pause) = match self.find_step(edits, measurements) {
            Ok(step) => (step, None),
            Err(pause) if self.step == Step::SetUp => (Step::Break, Some(pause)),
            Err(pause) => (self.step, Some(pause)),
        };
    }

    fn find_step(&mut self, edits: &Edits, measurements: &Measurements) -> Result<Step, Pause> {
        let lesson = lesson::in_use(&edits.slots);
        if lesson.is_none() && edits.slots.before_tour.is_none() {
            return Ok(Step::SetUp);
        }
        // A track that is merely paused must not be taken for a silent one, and get the test tone.
        if measurements.is_stopped() {
            return Err(Pause::Stopped);
        }
        let (lesson, sound) = (lesson.ok_or(Pause::Left)?, edits.sound());
        let settings = sound.settings();
        let heals = settings.circuit.has_feedback();
        // The tour has three sounds. If the controls fit none, it stays with the one it was at.
        let strays = |step: Step| lesson::strays(&sound, &step.sound(lesson));
        let fitting = [Step::Break, Step::Hear, Step::Steps];
        let step = fitting.into_iter().find(|&step| strays(step).is_empty()).unwrap_or(self.step);
        let mut changed = strays(step);
        if !heals && (step >= Step::Hear || settings.circuit == Circuit::Fig3) {
            changed.push(Control::Circuit);
        }
        changed.extend(settings.bypass.then_some(Control::Bypass));
        if !changed.is_empty() {
            return Err(Pause::Changed(changed));
        }
        let peak = match edits.tone_is_on() {
            true => TONE_PEAK,
            false => measurements.input_peak(WAVEFORM_SECONDS),
        };
        match step {
            Step::Hear => return Ok(Step::Hear),
            _ if peak < LEAST_PEAK => return Err(Pause::Silent),
            Step::Steps if settings.factor.get() == 1 => return Ok(Step::Steps),
            Step::Steps => return Ok(Step::Lines),
            _ if lesson::is_too_loud(&lesson, peak) => return Err(Pause::Louder),
            _ => {}
        }

        let faults = measurements.faulted_ticks;
        self.faults_at_start.take_if(|count| *count != faults);
        if !heals {
            self.broken =
                self.faults_at_start.is_none() && measurements.offset > settings.error / 2.0;
            self.faults_in_fig_2 = faults;
        }
        Ok(match (self.broken, heals) {
            (false, _) => Step::Break,
            (true, false) => Step::Heal,
            (true, true) if faults == self.faults_in_fig_2 => Step::Retry,
            (true, true) => Step::Slow,
        })
    }

    /// Does what the main button offers. Returns whether that ends the tour.
    pub(super) fn act(&mut self, edits: &mut Edits, measurements: &Measurements) -> bool {
        match self.step {
            _ if self.pause.is_some() => self.go_on(edits, measurements),
            Step::SetUp => self.go_on(edits, measurements),
            Step::Break => {
                edits.change(|sound, _| lesson::choose(sound, Circuit::Fig2));
                edits.press(Control::Inject);
            }
            Step::Heal => edits.change(|sound, _| lesson::choose(sound, Circuit::Fig4)),
            Step::Retry => edits.press(Control::Inject),
            Step::Slow => edits.change_afresh(|sound, _| *sound = lesson::slowed(*sound)),
            Step::Hear => edits.change_afresh(|sound, _| *sound = lesson::stepped(*sound)),
            Step::Steps => edits.change(|sound, _| lesson::smooth(sound)),
            Step::Lines => return true,
        }
        false
    }

    /// Sets up the sound of the present step.
    fn go_on(&mut self, edits: &mut Edits, measurements: &Measurements) {
        let step = self.step;
        let must_refit = matches!(self.pause, Some(Pause::Silent | Pause::Louder));
        let circuit = match step <= Step::Heal {
            true => Circuit::Fig2,
            false => Circuit::Fig4,
        };
        match lesson::in_use(&edits.slots) {
            // The offset stays, and with it the step.
            Some(lesson) if !must_refit => edits.change(|sound, _| {
                lesson::mend(sound, &step.sound(lesson));
                lesson::choose(sound, circuit);
            }),
            _ => {
                let peak = self.find_sound(edits, measurements);
                edits.change_afresh(|sound, slots| {
                    if slots.before_tour.is_none() && !lesson::is_in_use(slots) {
                        slots.before_tour = Some(Box::new((Saved(*sound), slots.clone())));
                    }
                    let lesson = slots.origin.insert(lesson::preset(peak, sound)).sound.0;
                    *sound = step.sound(lesson);
                    lesson::choose(sound, circuit);
                });
                self.faults_at_start = Some(measurements.faulted_ticks);
            }
        }
        if step == Step::Retry {
            // A fault of another sound's does not count.
            self.faults_in_fig_2 = measurements.faulted_ticks;
        }
        if edits.sound().settings().bypass {
            edits.set(Control::Bypass, 0.0);
        }
    }

    /// Gives a silent track the test tone, and returns the peak of what will be heard.
    fn find_sound(&mut self, edits: &mut Edits, measurements: &Measurements) -> f32 {
        // A track that has just stopped is silent too, whatever it played before. The tour's own
        // tone may have been all that the meters have just heard.
        let is_silent = measurements.input_peak(1.0) < LEAST_PEAK || self.tone.is_some();
        if is_silent && !edits.tone_is_on() {
            edits.switch_tone(true);
            self.tone = Some(true);
        }
        match edits.tone_is_on() {
            true => TONE_PEAK,
            false => measurements.input_peak(WAVEFORM_SECONDS),
        }
    }

    /// Call when a track has taken the test tone's place.
    pub fn forget_tone(&mut self) {
        self.tone = None;
    }

    /// Has a tone that the tour began go and come with the tour's sound. Call on every repaint.
    pub fn follow_with_tone(&mut self, edits: &mut Edits) {
        let in_use = lesson::is_in_use(&edits.slots);
        if self.tone.is_some_and(|was_in_use| was_in_use != in_use) {
            edits.switch_tone(in_use);
            self.tone = Some(in_use);
        }
    }

    /// Brings back the sound and the slots from before the tour.
    pub(super) fn give_back(edits: &mut Edits) {
        edits.change_afresh(|sound, slots| match slots.before_tour.take() {
            Some(before) => (Saved(*sound), *slots) = *before,
            // An earlier release has saved this project in mid-tour.
            None => (*sound, slots.origin) = (Sound::default(), None),
        });
    }

    /// Stops the tour's tone and gives the user's sound back, unless they have left for another.
    pub fn end(&mut self, edits: &mut Edits) {
        if std::mem::take(self).tone == Some(true) {
            edits.switch_tone(false);
        }
        match lesson::in_use(&edits.slots) {
            Some(_) => Self::give_back(edits),
            None => edits.change(|_, slots| slots.before_tour = None),
        }
    }
}
