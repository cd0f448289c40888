//! Tests under an allocator that watches the audio thread.
//!
//! Rust's allocator cannot see into a loaded library, so this program also links the plugin and enters it
//! through the same `clap_entry` and `GetPluginFactory` that the bundles export.

mod allocator;
mod panics;
mod random_host;

use std::sync::{Mutex, MutexGuard, PoisonError};

use figure_four_params::Control;
use figure_four_tests::{Event, Format, Instance, Setup, bundle};
use tracing::subscriber::NoSubscriber;

use allocator::{allocations_in, live_bytes};
use random_host::RandomHost;

/// Memory is counted for the whole process, so the tests take turns.
fn alone() -> MutexGuard<'static, ()> {
    static TURN: Mutex<()> = Mutex::new(());
    TURN.lock().unwrap_or_else(PoisonError::into_inner)
}

fn linked(format: Format) -> Instance {
    // A debug build of the framework logs warnings that the bundles leave out, and a log allocates.
    tracing::subscriber::set_global_default(NoSubscriber::new()).ok();
    let instance = match format {
        // SAFETY: this is the plugin's static entry.
        Format::Clap => unsafe {
            Instance::linked_clap((&raw const figure_four_plugin::clap_entry).cast())
        },
        // SAFETY: the factory is new.
        Format::Vst3 => unsafe { Instance::linked_vst3(figure_four_plugin::GetPluginFactory()) },
    };
    instance.unwrap()
}

fn bundled(format: Format) -> Instance {
    Instance::load(bundle().unwrap().path(format)).unwrap()
}

#[test]
fn the_guard_fires_when_the_plugin_allocates() {
    let _turn = alone();
    for format in Format::ALL {
        let loaders = [linked, bundled];
        let seen = if cfg!(all(target_os = "linux", target_env = "gnu")) { 2 } else { 1 };
        for load in &loaders[..seen] {
            // A state has a name for each parameter, and the host's share is a few allocations.
            let mut instance = load(format);
            assert!(allocations_in(|| drop(instance.save_state())) > 20, "{format:?}");
        }
    }
}

/// The thread is new, as a host's is when it first meets the plugin.
#[test]
fn neither_a_threads_first_change_nor_a_flood_of_events_allocates() {
    let _turn = alone();
    let mut flood = Vec::new();
    for frame in 0..500 {
        for control in [Control::Drive, Control::Mix, Control::Output, Control::Error] {
            flood.push(Event::moved(frame, control, frame as f32 / 500.0));
        }
        flood.extend([Event::note(frame, 0.5); 4]);
    }
    for load in [bundled, linked] {
        for (format, events) in
            Format::ALL.into_iter().flat_map(|format| [(format, &flood[..1]), (format, &flood[..])])
        {
            let mut plugin = load(format).activate(Setup::default()).unwrap();
            let (audio, mut channels) = (&mut plugin.audio, vec![vec![0.0; 500]; 2]);
            let allocations = std::thread::scope(|scope| {
                let play = || allocations_in(|| audio.process(&mut channels, events).unwrap());
                scope.spawn(play).join().unwrap()
            });
            assert_eq!(allocations, 0, "{format:?}, {} events", events.len());
        }
    }
}

#[test]
fn a_random_host_gets_safe_audio_and_no_allocation_on_the_audio_thread() {
    let _turn = alone();
    for seed in 0..4 {
        RandomHost::new(seed, linked, 6).run(300);
    }
}

#[test]
fn a_random_host_gets_safe_audio_from_hundreds_of_instances_of_the_bundles() {
    let _turn = alone();
    RandomHost::new(1, bundled, 300).run(3000);
}

#[test]
fn memory_grows_neither_with_use_nor_with_instances_that_are_gone() {
    let _turn = alone();
    // Room for the test runner's own threads. A leak of 16 bytes a step would pass it.
    let assert_level =
        |before: isize| assert!(live_bytes() - before < 8000, "grew by {}", live_bytes() - before);

    // Tables and threads that all instances share are made once.
    RandomHost::new(1, linked, 6).run(100);
    let empty = live_bytes();
    let mut host = RandomHost::new(2, linked, 4);
    host.removes = false;
    host.run(100);
    host.activate_all(Setup::default());
    let used = live_bytes();
    host.run(500);
    host.activate_all(Setup::default());
    assert_level(used);

    drop(host);
    (0..250)
        .flat_map(|_| Format::ALL)
        .for_each(|format| drop(linked(format).activate(Setup::default())));
    assert_level(empty);
}

/// `SEEDS=100..200` chooses other seeds.
#[test]
#[ignore = "takes minutes"]
fn a_long_random_host_on_demand() {
    let _turn = alone();
    let seeds = std::env::var("SEEDS").unwrap_or("4..54".into());
    let (first, end) = seeds.split_once("..").expect("SEEDS is a range such as 100..200");
    for seed in first.parse().unwrap()..end.parse().unwrap() {
        RandomHost::new(seed, linked, 8).run(1000);
        RandomHost::new(seed, bundled, 8).run(3000);
    }
}
