//! Saved sounds come out as they are pinned.

#[path = "fingerprints/case.rs"]
mod case;
#[path = "fingerprints/recipe.rs"]
mod recipe;

use case::{Case, Fingerprint, signal};
use figure_four_dsp::{Circuit, Divider, Factor, InstructionSet, Phase, Settings, WordLength};
use figure_four_params::Control;
use figure_four_params::preset::factory;

const PINS: &str = include_str!("fixtures/fingerprints.txt");

/// One line of the fixture.
struct Pin {
    script: &'static str,
    tolerance_db: f64,
    print: Fingerprint,
}

fn is_remark(line: &str) -> bool {
    line.is_empty() || line.starts_with('#')
}

fn pins() -> Vec<Pin> {
    let pin = |line: &'static str| {
        let columns: Vec<_> = line.split(" | ").collect();
        let sums: Vec<f64> = columns[2].split(' ').map(|x| x.parse().unwrap()).collect();
        Pin {
            script: columns[0],
            tolerance_db: columns[1].parse().unwrap(),
            print: Fingerprint(sums.try_into().unwrap()),
        }
    };
    let lines = PINS.lines().filter(|line| !is_remark(line));
    lines.map(pin).collect()
}

#[test]
fn every_case_sounds_as_pinned_on_every_instruction_set() {
    let mut moved = Vec::new();
    for pin in pins() {
        let case = Case::parse(pin.script);
        let input = signal(case.rate_hz);
        let distance = |set| Fingerprint::of(&case.play(&input, set)).distance_db(pin.print);
        let distances = InstructionSet::available().into_iter();
        let (db, set) =
            distances.map(|set| (distance(set), set)).max_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
        let report =
            format!("{db:6.1} dBFS off on {set:7}, tolerance {}: {}", pin.tolerance_db, pin.script);
        println!("{report}");
        if db > pin.tolerance_db {
            moved.push(report);
        }
    }
    assert!(moved.is_empty(), "\n{}", moved.join("\n"));
}

#[test]
fn every_factory_preset_and_every_parameter_of_a_sound_is_pinned() {
    let pins = pins();
    let words = || pins.iter().flat_map(|pin| pin.script.split([',', '>']));
    let is_pinned = |start: &str| words().any(|word| word.trim().starts_with(start));
    for preset in factory() {
        assert!(is_pinned(&format!("preset={}", preset.name)), "{}", preset.name);
    }
    for control in Control::ALL.iter().filter(|control| control.is_sound()) {
        assert!(is_pinned(&format!("{}=", control.id())), "{control:?}");
    }
}

#[test]
fn every_case_would_show_a_frame_of_delay_or_a_decibel_of_gain() {
    for pin in pins() {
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
    type Change = fn(&mut Settings);
    let changes: [(&str, Change); 15] = [
        ("preset=Init", |p| p.drive_db += 0.01),
        ("preset=Warm Bus", |p| p.mix += 0.001),
        ("preset=Underwater", |p| p.factor = Factor::new(33).unwrap()),
        ("preset=Fig. 2 Keeps It", |p| p.error += 0.0001),
        ("preset=32 to 128 kHz", |p| p.circuit = Circuit::Fig5),
        ("preset=Underwater", |p| p.clock_hz = Some(1201.0)),
        ("preset=Twelve-Bit Sampler", |p| p.word_length = WordLength::new(13).unwrap()),
        ("ceiling=-12", |p| p.ceiling_db = Some(-11.99)),
        ("ceiling=-12, true-peak=On", |p| p.true_peak = false),
        ("ceiling=-12, release=50", |p| p.release_ms = Some(51.0)),
        ("phase=Minimum", |p| p.phase = Phase::Linear),
        ("shape=Hard, drive=12, knee=50", |p| p.knee += 0.001),
        ("bias=30", |p| p.bias += 0.001),
        ("emphasis=6, drive=18", |p| p.emphasis_db += 0.01),
        ("mode=Raw, word-length=10, n=7, circuit=2, divider=Exact", |p| {
            p.divider = Divider::Truncate
        }),
    ];
    let pins = pins();
    for (script, change) in changes {
        let pin = pins.iter().find(|pin| pin.script == script).unwrap();
        let mut case = Case::parse(script);
        let input = signal(case.rate_hz);
        let before = Fingerprint::of(&case.play(&input, InstructionSet::best()));
        change(&mut case.steps[0].settings);
        let db = Fingerprint::of(&case.play(&input, InstructionSet::best())).distance_db(before);
        assert!(db > pin.tolerance_db, "{db:.1} dBFS: {script}");
    }
}

#[test]
#[ignore = "prints the fixture, and checks nothing"]
fn on_demand_print_the_fixture_as_this_code_plays_it() {
    for line in PINS.lines() {
        match line.split(" | ").next() {
            Some(script) if !is_remark(line) => println!("{}", recipe::line(script)),
            _ => println!("{line}"),
        }
    }
}
