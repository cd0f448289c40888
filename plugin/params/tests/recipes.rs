//! The guide's recipes do their jobs on recordings.

#[path = "support/manual.rs"]
mod manual;
#[path = "support/recordings.rs"]
mod recordings;
#[path = "support/take.rs"]
mod take;

use std::f64::consts::PI;
use std::ops::Range;

use figure_four_params::preset::{FORMAT, Preset, factory};
use figure_four_params::{Control, Sound};
use manual::assert_says;
use take::Take;

const AUDIBLE_HZ: Range<usize> = 20..20_000;

fn preset(name: &str) -> Sound {
    assert_says(&format!("**{name}**"));
    let preset = factory().iter().find(|preset| preset.name == name);
    preset.unwrap().sound
}

/// Settings such as `n = 2, drive = 12`, on top of the defaults.
fn sound(settings: &str) -> Sound {
    let text = format!("format = {FORMAT}, {settings}").replace(", ", "\n");
    Preset::from_bytes(text.as_bytes()).unwrap().sound
}

fn with(mut sound: Sound, control: Control, text: &str) -> Sound {
    sound.set_text(control, text).unwrap();
    sound
}

/// The least and the greatest of a reading.
#[derive(Debug)]
struct Spread {
    least: f64,
    most: f64,
}

/// Takes the same readings of each recording, which is first scaled to a sample peak.
fn measure<const N: usize>(
    names: &[impl AsRef<str>],
    peak_db: f64,
    read: impl Fn(&Take) -> [f64; N],
) -> [Spread; N] {
    let row = |name: &str| {
        let row = read(&Take::of(name, peak_db));
        println!("{name:18} {row:7.2?}");
        assert!(row.iter().all(|reading| reading.is_finite()));
        row
    };
    let rows: Vec<_> = names.iter().map(|name| row(name.as_ref())).collect();
    std::array::from_fn(|column| {
        let readings = || rows.iter().map(|row| row[column]);
        Spread {
            least: readings().fold(f64::INFINITY, f64::min),
            most: readings().fold(f64::NEG_INFINITY, f64::max),
        }
    })
}

#[test]
#[ignore = "needs sonic-pi-samples and sox"]
fn master_clipper_gains_loudness_under_a_true_peak_ceiling() {
    let master = preset("Master Clipper");
    let loops = recordings::names("loop_");
    let [gain, true_peak, unguarded] = measure(&loops, -1.0, |input| {
        let output = input.through(&master);
        let unguarded = input.through(&with(master, Control::Ceiling, "Off"));
        [output.loudness() - input.loudness(), output.true_peak_db(), unguarded.true_peak_db()]
    });
    assert!(gain.least > 2.0 && gain.most < 3.1, "{gain:?}");
    assert!(true_peak.most <= -1.0 && unguarded.most > 0.0, "{true_peak:?}, {unguarded:?}");
}

#[test]
#[ignore = "needs sonic-pi-samples and sox"]
fn clip_and_limit_gains_loudness_and_keeps_a_bass_tone_cleaner_than_fast() {
    let slow = preset("Clip and Limit");
    let loops = recordings::names("loop_");
    let [gain, true_peak] = measure(&loops, -1.0, |input| {
        let output = input.through(&slow);
        [output.loudness() - input.loudness(), output.true_peak_db()]
    });
    let [slow, fast] = [slow, with(slow, Control::Release, "Fast")].map(|sound| {
        let output = Take::tone(40.0, -5.0).through(&sound);
        output.band_db(70..20_000) - output.band_db(20..70)
    });
    assert!(gain.least > 1.0 && true_peak.most <= -1.0, "{gain:?}, {true_peak:?}");
    assert!(slow < -55.0 && slow < fast - 20.0, "{slow}, {fast}");
}

#[test]
#[ignore = "needs sonic-pi-samples, sox and ffmpeg"]
fn the_guide_gives_the_margin_that_each_conversion_needs() {
    let conversions = [
        ("44.1 to 48 kHz", "wav", "-ar 48000 -c:a pcm_f32le", 0.2),
        ("MP3 at 320 kbit/s", "mp3", "-c:a libmp3lame -b:a 320k", 1.5),
        ("MP3 at 128 kbit/s", "mp3", "-c:a libmp3lame -b:a 128k", 2.5),
        ("AAC at 256 kbit/s", "m4a", "-c:a aac -b:a 256k", 2.0),
        ("AAC at 128 kbit/s", "m4a", "-c:a aac -b:a 128k", 4.0),
    ];
    let master = preset("Master Clipper");
    let loops = ["amen", "breakbeat", "compus", "industrial", "mika", "tabla"];
    let overs = measure(&loops.map(|name| format!("loop_{name}")), -1.0, |input| {
        let output = input.through(&master);
        conversions.map(|(_, kind, flags, _)| output.converted(kind, flags).true_peak_db() + 1.0)
    });
    // An encoder turns a change in the last bit into tenths of a decibel, so no figure can be pinned.
    for ((name, .., margin_db), over) in conversions.into_iter().zip(overs) {
        assert!((margin_db - 2.0..margin_db).contains(&over.most), "{name}: {}", over.most);
        assert_says(&format!("| {name} | {margin_db:.1} dB |"));
    }
}

#[test]
#[ignore = "needs sonic-pi-samples and sox"]
fn drum_bus_clipper_gains_loudness_at_the_same_peak_and_keeps_the_bass() {
    let clipper = preset("Drum Bus Clipper");
    let loops = ["amen", "breakbeat", "compus", "industrial", "mika", "tabla"];
    let loops = loops.map(|name| format!("loop_{name}"));
    let [gain, bass, peak] = measure(&loops, -1.0, |input| {
        let output = input.through(&clipper);
        [
            output.loudness() - input.loudness(),
            output.band_db(20..120) - input.band_db(20..120),
            output.peak_db(),
        ]
    });
    assert!(gain.least > 4.0 && bass.least > 4.0 && peak.most <= -1.0 + 1e-5);
}

#[test]
#[ignore = "needs sonic-pi-samples and sox"]
fn peak_shaver_lowers_the_peaks_and_hardly_the_loudness() {
    let shaver = preset("Peak Shaver");
    let loops = ["amen", "breakbeat", "compus", "industrial", "mika", "tabla"];
    let [gain, peak] = measure(&loops.map(|name| format!("loop_{name}")), -1.0, |input| {
        let output = input.through(&shaver);
        [output.loudness() - input.loudness(), output.peak_db()]
    });
    assert!(gain.least > -1.5 && gain.most <= 0.0 && peak.most < -3.0, "{gain:?}, {peak:?}");
}

#[test]
#[ignore = "needs sonic-pi-samples and sox"]
fn the_808_saturator_adds_overtones_and_keeps_the_sub_bass() {
    let saturator = preset("808 Saturator");
    // The click that starts a kick has treble of its own, so it is faded out of the measurement.
    let after_click =
        |seconds: f64| 0.5 - 0.5 * (PI * (seconds / 0.02 - 1.5).clamp(0.0, 1.0)).cos();
    let [overtones, sub, peak] = measure(&["bd_808", "bd_boom", "bd_pure"], -6.0, |input| {
        let output = input.through(&saturator);
        let body_db = |take: &Take| take.weighted(after_click).band_db(100..20_000);
        [
            body_db(&output) - body_db(input),
            output.band_db(20..100) - input.band_db(20..100),
            output.peak_db(),
        ]
    });
    let sub_change = sub.most.max(-sub.least);
    assert!(overtones.least > 6.0 && sub_change < 1.0 && peak.most < -6.0);
}

#[test]
#[ignore = "needs sonic-pi-samples and sox"]
fn even_warmth_adds_more_even_than_odd_distortion_at_the_same_loudness() {
    let warmth = preset("Even Warmth");
    let names = ["guit_em9", "guit_e_fifths", "ambi_piano", "ambi_choir"];
    let [even, lead, gain] = measure(&names, -6.0, |input| {
        // Even orders ignore the input's sign and odd ones follow it. A faint copy is undistorted.
        let [output, inverted, faint] =
            [1.0, -1.0, 1e-3].map(|gain| input.scaled(gain).through(&warmth));
        let even = output.plus(&inverted).scaled(0.5);
        let odd = output.plus(&inverted.scaled(-1.0)).scaled(0.5);
        let [even_db, odd_db, faint_db] = [&even, &odd, &faint].map(|x| x.band_db(AUDIBLE_HZ));
        let undistorted = faint.scaled(-10f64.powf((odd_db - faint_db) / 20.0));
        [
            even_db - output.band_db(AUDIBLE_HZ),
            even_db - odd.plus(&undistorted).band_db(AUDIBLE_HZ),
            output.loudness() - input.loudness(),
        ]
    });
    let change = gain.most.max(-gain.least);
    assert!(lead.least > 10.0 && change < 0.5);
    assert!(even.least > -26.0 && even.most < -21.0, "{even:?}");
}

#[test]
#[ignore = "needs sonic-pi-samples and sox"]
fn the_ceiling_holds_under_heavy_clipping() {
    let free = sound("shape = Hard, drive = 13, auto-gain = Off, output = -1");
    let held = with(free, Control::Ceiling, "-1");
    let true_peak = with(held, Control::TruePeak, "On");
    let loops = recordings::names("loop_");
    let [free_peak, peak, metered, lost] = measure(&loops, -1.0, |input| {
        // A file that starts in mid-sound has an edge of its own, which is no peak of the plugin's.
        let input = input.after_silence();
        let [free, held, true_peak] = [free, held, true_peak].map(|sound| input.through(&sound));
        [
            free.peak_db(),
            held.peak_db().max(true_peak.peak_db()),
            true_peak.true_peak_db(),
            free.loudness() - true_peak.loudness(),
        ]
    });
    assert!(peak.most <= -1.0 + 1e-5 && metered.most <= -1.0, "{peak:?}, {metered:?}");
    assert!(free_peak.most > 1.0 && lost.most < 1.1, "{free_peak:?}, {lost:?}");
}

#[test]
#[ignore = "needs sonic-pi-samples and sox"]
fn truncate_makes_a_quiet_guitar_loud_and_exact_does_not() {
    let exact = sound("shape = Off, word-length = 8, n = 64");
    let truncate = with(exact, Control::Divider, "Truncate");
    let [truncated, kept] = measure(&["guit_em9"], -24.0, |input| {
        [truncate, exact].map(|sound| input.through(&sound).loudness() - input.loudness())
    });
    assert!(kept.most.abs() < 0.5 && truncated.most > 20.0, "{kept:?}, {truncated:?}");
}

#[test]
#[ignore = "needs sonic-pi-samples and sox"]
fn delta_is_quiet_on_recordings_when_nothing_clips() {
    let settings =
        ["phase = Linear", "phase = Minimum", "emphasis = 12", "phase = Minimum, emphasis = 12"];
    let names = ["bd_808", "loop_amen", "drum_cymbal_open"];
    let left = measure(&names, -12.0, |input| {
        settings.map(|more| {
            let delta = sound(&format!("shape = Hard, drive = 0, listen = Delta, {more}"));
            input.through(&delta).band_db(AUDIBLE_HZ) - input.band_db(AUDIBLE_HZ)
        })
    });
    assert!(left.iter().all(|left| left.most < -60.0), "{left:?}");
}
