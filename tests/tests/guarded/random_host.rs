//! A host that does anything legal, in an order that a seed decides. Only the moments at which its
//! two threads meet are left to chance.
//!
//! It creates, activates, resets, reconfigures and removes instances. An audio thread plays with random
//! blocks, automation, notes and transport while the main thread saves and loads state. The output must
//! be finite, bounded and free of subnormals. Silence would pass that, so now and then an instance must
//! also play a tone as a new one does, with no reset.

use std::thread;

use fastrand::Rng;
use figure_four_params::Control;
use figure_four_tests::{Action, Audio, Event, Format, Instance, Plugin, Setup, Transport};

use crate::allocator::allocations_in;

const RATES_HZ: [f64; 9] =
    [8000.0, 11_025.0, 22_050.0, 44_100.0, 48_000.0, 48_000.0, 96_000.0, 192_000.0, 384_000.0];
/// +24 dBFS: the ceiling of +12, and Output at its top.
const LOUDEST: f32 = 15.85;

enum Slot {
    Inactive(Instance),
    Active(Plugin),
}

/// One piece of the audio thread's work, prepared so that doing it allocates nothing in the host.
enum AudioCall {
    Reset,
    Move(Control, f32),
    Block(usize),
    Transport(Option<Transport>),
    Play(Vec<Vec<f32>>, Vec<Event>),
}

pub struct RandomHost {
    /// Whether instances are also removed and replaced.
    pub removes: bool,
    seed: u64,
    random: Rng,
    load: fn(Format) -> Instance,
    tracks: Vec<(Format, Slot)>,
}

impl RandomHost {
    pub fn new(seed: u64, load: fn(Format) -> Instance, instances: usize) -> Self {
        let formats = Format::ALL.into_iter().cycle().take(instances);
        let tracks = formats.map(|format| (format, Slot::Inactive(load(format)))).collect();
        Self { removes: true, seed, random: Rng::with_seed(seed), load, tracks }
    }

    pub fn activate_all(&mut self, setup: Setup) {
        let activate = |(format, slot)| {
            let plugin = match slot {
                Slot::Inactive(instance) => instance.activate(setup),
                Slot::Active(plugin) => plugin.reactivate(setup),
            };
            (format, Slot::Active(plugin.unwrap()))
        };
        self.tracks = self.tracks.drain(..).map(activate).collect();
    }

    pub fn run(&mut self, steps: usize) {
        for step in 0..steps {
            let (format, slot) = self.tracks.swap_remove(self.random.usize(..self.tracks.len()));
            let slot =
                self.step(format, slot, &format!("seed {}, step {step}, {format:?}", self.seed));
            self.tracks.push((format, slot));
        }
    }

    fn step(&mut self, format: Format, slot: Slot, case: &str) -> Slot {
        let random = &mut self.random;
        match (slot, random.u8(..20)) {
            (_, 0) if self.removes => Slot::Inactive((self.load)(format)),
            (Slot::Inactive(mut instance), 1..6) => {
                let before = instance.save_state().unwrap();
                for _ in 0..10 {
                    instance.set_position(control(random), position(random)).unwrap();
                }
                if random.bool() {
                    instance.load_state(&before).unwrap();
                    let after = instance.save_state().unwrap();
                    assert_eq!(
                        String::from_utf8_lossy(&after),
                        String::from_utf8_lossy(&before),
                        "{case}"
                    );
                }
                Slot::Inactive(instance)
            }
            (Slot::Inactive(instance), _) => {
                let setup = Setup {
                    rate_hz: RATES_HZ[random.usize(..RATES_HZ.len())],
                    max_block: frames(random),
                    channels: [1, 2, random.usize(1..=8)][random.usize(..3)],
                };
                Slot::Active(instance.activate(setup).unwrap())
            }
            (Slot::Active(plugin), 1..4) => Slot::Inactive(plugin.deactivate().unwrap()),
            (Slot::Active(mut plugin), choice) => {
                play(&mut plugin, random, case);
                // The check plays for a fixed time, which is slow at high rates.
                if choice == 4 && plugin.audio.setup().rate_hz < 40_000.0 {
                    plugin.check_recovery((self.load)(format)).expect(case);
                }
                Slot::Active(plugin)
            }
        }
    }
}

/// Runs calls on an audio thread while this thread saves, loads and reads parameters.
fn play(Plugin { audio, instance }: &mut Plugin, random: &mut Rng, case: &str) {
    let mut calls: Vec<AudioCall> =
        (0..random.usize(1..10)).map(|_| call(random, audio.setup())).collect();
    let (mut chores, loads) = (random.fork(), random.bool());
    let mut state = instance.save_state().unwrap();
    let allocations = thread::scope(|scope| {
        let audio_thread =
            scope.spawn(|| allocations_in(|| calls.iter_mut().for_each(|call| call.run(audio))));
        while !audio_thread.is_finished() {
            match chores.u8(..4) {
                0 if loads => instance.load_state(&state).unwrap(),
                1 => state = instance.save_state().unwrap(),
                2 => drop(instance.text(control(&mut chores)).unwrap()),
                _ => instance.idle(),
            }
            thread::yield_now();
        }
        audio_thread.join().unwrap()
    });
    instance.idle();
    assert_eq!(allocations, 0, "{case}: the audio thread allocated");
    for call in &calls {
        if let AudioCall::Play(channels, _) = call {
            let unsafe_sample = channels
                .iter()
                .flatten()
                .find(|x| !x.is_finite() || x.abs() > LOUDEST || x.is_subnormal());
            assert_eq!(unsafe_sample, None, "{case}");
        }
    }
}

impl AudioCall {
    fn run(&mut self, audio: &mut Audio) {
        match self {
            Self::Reset => audio.reset().unwrap(),
            Self::Move(control, position) => audio.set_position(*control, *position).unwrap(),
            Self::Block(frames) => audio.set_block(*frames),
            Self::Transport(transport) => audio.set_transport(*transport),
            Self::Play(channels, events) => {
                audio.process(channels, events).unwrap();
                audio.tail();
            }
        }
    }
}

fn call(random: &mut Rng, setup: Setup) -> AudioCall {
    match random.u8(..12) {
        0 => AudioCall::Reset,
        1 => AudioCall::Move(control(random), position(random)),
        2 => AudioCall::Block(frames(random)),
        3 => AudioCall::Transport((random.u8(..4) > 0).then(|| transport(random))),
        _ => {
            let frames = frames(random);
            let count = [0, 2, 10, 60][random.usize(..4)];
            let mut events: Vec<_> = (0..count)
                .map(|_| Event { frame: random.usize(..frames), action: action(random) })
                .collect();
            events.sort_by_key(|event| event.frame);
            AudioCall::Play((0..setup.channels).map(|_| signal(random, frames)).collect(), events)
        }
    }
}

/// From 1 to 4096, with small numbers as likely as large ones.
fn frames(random: &mut Rng) -> usize {
    let most = 1 << random.u8(..=12);
    random.usize(1..=most)
}

fn control(random: &mut Rng) -> Control {
    Control::ALL[random.usize(..Control::ALL.len())]
}

fn position(random: &mut Rng) -> f32 {
    [0.0, 1.0, random.f32(), random.f32()][random.usize(..4)]
}

fn action(random: &mut Rng) -> Action {
    match random.u8(..20) {
        0 => Action::Modulate(control(random), position(random) - position(random)),
        1..4 => Action::Note(position(random)),
        _ => Action::Move(control(random), position(random)),
    }
}

fn transport(random: &mut Rng) -> Transport {
    let start = (random.f64() - 0.1) * 10f64.powi(random.i32(0..6));
    Transport {
        playing: random.bool(),
        tempo_bpm: 20.0 + 979.0 * random.f64(),
        position_beats: start,
        loop_beats: random
            .bool()
            .then(|| (start - random.f64().powi(4), start + random.f64().powi(4))),
        splits_at_loop: random.bool(),
        counts_beats: random.bool(),
    }
}

/// Within full scale, but for samples that are not audio at all.
fn signal(random: &mut Rng, frames: usize) -> Vec<f32> {
    let (kind, half_period) = (random.u8(..5), random.usize(1..200));
    let sample = |frame: usize| match kind {
        0 => 0.0,
        1 => [1.0, -1.0][frame / half_period % 2],
        2 => [f32::NAN, f32::INFINITY, -1e30, 1e-40, 1.0][random.usize(..5)],
        _ => 2.0 * random.f32() - 1.0,
    };
    (0..frames).map(sample).collect()
}
