//! Saved sounds come out as they did in the release that first offered them.
//!
//! The parabola in Clean and Ultra may move a case by its released aliasing, which the fixture
//! records. Every such case stays within its plain tolerance, so none is given that room.

#[path = "fingerprints/case.rs"]
mod case;
#[path = "fingerprints/recipe.rs"]
mod recipe;

use case::{Case, Fingerprint, signal};
use figure_four_dsp::{
    Circuit, Divider, Factor, InstructionSet, Listen, Patch, Phase, Settings, WordLength,
};
use figure_four_params::Control;
use figure_four_params::preset::factory;

const FIRST_RELEASE: &str = include_str!("fixtures/fingerprints-released.txt");
const RELEASED: &str = concat!(
    include_str!("fixtures/fingerprints-released.txt"),
    include_str!("fixtures/fingerprints-3a99ac0.txt"),
    include_str!("fixtures/fingerprints-limiter.txt"),
);
const CORRECTED: &str = include_str!("fixtures/fingerprints-corrected.txt");

/// One line of a fixture.
struct Pin {
    script: &'static str,
    tolerance_db: f64,
    aliasing_db: Option<f64>,
    print: Fingerprint,
}

fn is_remark(line: &str) -> bool {
    line.is_empty() || line.starts_with('#')
}

fn pins(fixture: &'static str) -> Vec<Pin> {
    let pin = |line: &'static str| {
        let columns: Vec<_> = line.split(" | ").collect();
        let sums: Vec<f64> = columns[3].split(' ').map(|x| x.parse().unwrap()).collect();
        Pin {
            script: columns[0],
            tolerance_db: columns[1].parse().unwrap(),
            aliasing_db: columns[2].parse().ok(),
            print: Fingerprint(sums.try_into().unwrap()),
        }
    };
    let lines = fixture.lines().filter(|line| !is_remark(line));
    lines.map(pin).collect()
}

/// The released pins, with each corrected one in its original's place.
fn pins_in_force() -> Vec<Pin> {
    let corrected = pins(CORRECTED);
    let mut pins = pins(RELEASED);
    pins.retain(|pin| corrected.iter().all(|other| other.script != pin.script));
    pins.extend(corrected);
    pins
}

#[test]
fn every_case_sounds_as_pinned_on_every_instruction_set() {
    let mut moved = Vec::new();
    for pin in pins_in_force() {
        let case = Case::parse(pin.script);
        let input = signal(case.rate_hz);
        let distance = |set| Fingerprint::of(&case.play(&input, set)).distance_db(pin.print);
        let distances = InstructionSet::available().into_iter();
        let (db, set) = distances
            .map(|set| (distance(set), set))
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .unwrap();
        let report = format!(
            "{db:6.1} dBFS off on {set:7}, tolerance {}, released aliasing {:?}: {}",
            pin.tolerance_db, pin.aliasing_db, pin.script
        );
        println!("{report}");
        if db > pin.tolerance_db {
            moved.push(report);
        }
    }
    assert!(moved.is_empty(), "\n{}", moved.join("\n"));
}

#[test]
fn every_factory_preset_and_every_parameter_of_a_sound_is_pinned() {
    let pins = pins(RELEASED);
    let words = || pins.iter().flat_map(|pin| pin.script.split([',', '>']));
    let is_pinned = |start: &str| words().any(|word| word.trim().starts_with(start));
    for preset in factory() {
        assert!(
            is_pinned(&format!("preset={}", preset.name)),
            "{}",
            preset.name
        );
    }
    for control in Control::ALL.iter().filter(|control| control.is_sound()) {
        assert!(is_pinned(&format!("{}=", control.id())), "{control:?}");
    }
}

#[test]
fn a_sound_of_the_first_release_leaves_every_later_parameter_at_its_default() {
    for pin in pins(FIRST_RELEASE) {
        for step in Case::parse(pin.script).steps {
            assert_eq!(step.patch, step.patch.settings.into(), "{}", pin.script);
        }
    }
}

#[test]
fn only_delta_part_wet_and_true_peak_cases_are_corrected_and_each_has_moved() {
    let released = pins(RELEASED);
    for pin in pins(CORRECTED) {
        let case = Case::parse(pin.script);
        let was_wrong = |settings: Settings| {
            let has_low_clock = settings.low_clock_hz(case.rate_hz).is_some();
            settings.listen == Listen::Delta
                || (settings.mix < 1.0 && (settings.listen == Listen::Error || has_low_clock))
        };
        let mut patches = case.steps.iter().map(|step| step.patch);
        assert!(
            patches.any(|patch| patch.true_peak || was_wrong(patch.settings)),
            "{}",
            pin.script
        );
        let old = released
            .iter()
            .find(|old| old.script == pin.script)
            .unwrap();
        let db = pin.print.distance_db(old.print);
        println!("corrected by {db:.1} dBFS: {}", pin.script);
        assert!(db > old.tolerance_db, "{}", pin.script);
    }
}

#[test]
fn every_case_would_show_a_frame_of_delay_or_a_decibel_of_gain() {
    for pin in pins(RELEASED) {
        let case = Case::parse(pin.script);
        let output = case.play(&signal(case.rate_hz), InstructionSet::best());
        let late = [&[0.0], &output[..output.len() - 1]].concat();
        let loud = output.iter().map(|sample| sample * 1.122).collect();
        for changed in [late, loud] {
            let db = Fingerprint::of(&changed).distance_db(Fingerprint::of(&output));
            assert!(db > pin.tolerance_db, "{db:.1} dBFS: {}", pin.script);
        }
    }
}

#[test]
fn a_small_step_of_a_parameter_would_show() {
    type Change = fn(&mut Patch);
    let changes: [(&str, Change); 15] = [
        ("preset=Init", |p| p.settings.drive_db += 0.01),
        ("preset=Warm Bus", |p| p.settings.mix += 0.001),
        ("preset=Underwater", |p| {
            p.settings.factor = Factor::new(33).unwrap()
        }),
        ("preset=Fig. 2 Keeps It", |p| p.settings.error += 0.0001),
        ("preset=32 to 128 kHz", |p| {
            p.settings.circuit = Circuit::Fig5
        }),
        ("preset=Underwater", |p| p.settings.clock_hz = Some(1201.0)),
        ("preset=Twelve-Bit Sampler", |p| {
            p.settings.word_length = WordLength::new(13).unwrap()
        }),
        ("ceiling=-12", |p| p.ceiling_db = Some(-11.99)),
        ("ceiling=-12, true-peak=On", |p| p.true_peak = false),
        ("ceiling=-12, release=50", |p| p.release_ms = Some(51.0)),
        ("phase=Minimum", |p| p.phase = Phase::Linear),
        ("shape=Hard, drive=12, knee=50", |p| p.knee += 0.001),
        ("bias=30", |p| p.bias += 0.001),
        ("emphasis=6, drive=18", |p| p.emphasis_db += 0.01),
        (
            "mode=Raw, word-length=10, n=7, circuit=2, divider=Exact",
            |p| p.divider = Divider::Truncate,
        ),
    ];
    let pins = pins(RELEASED);
    for (script, change) in changes {
        let pin = pins.iter().find(|pin| pin.script == script).unwrap();
        let mut case = Case::parse(script);
        let input = signal(case.rate_hz);
        let before = Fingerprint::of(&case.play(&input, InstructionSet::best()));
        change(&mut case.steps[0].patch);
        let db = Fingerprint::of(&case.play(&input, InstructionSet::best())).distance_db(before);
        assert!(db > pin.tolerance_db, "{db:.1} dBFS: {script}");
    }
}

#[test]
#[ignore = "prints the fixtures, and checks nothing"]
fn on_demand_print_the_fixtures_as_this_code_plays_them() {
    for line in RELEASED.lines().chain(CORRECTED.lines()) {
        match line.split(" | ").next() {
            Some(script) if !is_remark(line) => println!("{}", recipe::line(script)),
            _ => println!("{line}"),
        }
    }
}
