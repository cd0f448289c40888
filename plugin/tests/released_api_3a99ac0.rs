//! A program written against commit 3a99ac0. It names every public item that this release added to
//! those in `released_api.rs`. Never edit it: if it stops compiling or passing, a user's code has too.

use std::fmt::Debug;
use std::fs::File;
use std::hash::Hash;
use std::io;
use std::ops::RangeInclusive;
use std::path::Path;

use figure_four::disk::Disk;
use figure_four::preset::{self, Group, Preset};
use figure_four::{Control, Sound};
use figure_four_dsp::model::{Fig2, Fig4, Fig5, Model};
use figure_four_dsp::{
    Divider, Engine, Kernel, Levels, Patch, Phase, Settings, SetupError, Upsampler, range,
};

/// Compiles only if each type has the traits, and can be shared between threads.
macro_rules! have {
    ($($type:ty),+: $($traits:tt)+) => {{
        fn check<T: Send + Sync + 'static + $($traits)+>() {}
        $(check::<$type>();)+
    }};
}

/// Compiles only if each item has the type.
macro_rules! are {
    ($($item:expr => $type:ty,)+) => { $(let _: $type = $item;)+ };
}

const _: fn() = || {
    have!(Phase, Divider: Copy + Debug + Default + Eq + Hash);
    have!(Patch, Levels: Copy + Debug + Default + PartialEq);
    have!(Patch: From<Settings>);
    have!(Group, Disk: Clone + Debug);

    are! {
        Patch::default().settings => Settings,
        Patch::latency_frames => fn(&Patch, f64) -> usize,
        Patch::curve => fn(&Patch, f32) -> f32,
        Patch::makeup => fn(&Patch) -> f32,
        Patch::tail_frames => fn(&Patch, f64) -> Option<u32>,
        Levels::default().shaper_peak => f32,
        Levels::default().ceiling_gain => f32,

        Engine::from_patch => fn(f64, usize, Patch) -> Result<Engine, SetupError>,
        Engine::set_patch => fn(&mut Engine, Patch),
        Engine::load_patch => fn(&mut Engine, Patch),
        Engine::latency_frames => fn(&Engine) -> usize,
        Engine::take_levels => fn(&mut Engine) -> Levels,
        Upsampler::from_patch => fn(f64, usize, Patch) -> Result<Upsampler, SetupError>,
        Kernel::with_divider => fn(Kernel, Divider) -> Kernel,
        Model::with_divider => fn(Model, Divider) -> Model,
        Fig2::with_divider => fn(Fig2, Divider) -> Fig2,
        Fig4::with_divider => fn(Fig4, Divider) -> Fig4,
        Fig5::with_divider => fn(Fig5, Divider) -> Fig5,

        Sound::patch => fn(&Sound) -> Patch,
        Control::is_automatable => fn(Control) -> bool,
        preset::factory_groups => fn() -> &'static [Group],
        Group::name => fn(&Group) -> &'static str,
        Group::presets => fn(&Group) -> &[Preset],
        Disk::REAL => Disk,
        Disk::sync => fn(&Disk, &File) -> io::Result<()>,
        Disk::rename_to_new => fn(&Disk, tempfile::TempPath, &Path) -> io::Result<()>,
    }
};

#[test]
fn a_patch_starts_with_every_further_setting_off() {
    let patch = Patch::from(Settings::default());
    assert_eq!(patch, Patch::default());
    assert_eq!((patch.ceiling_db, patch.true_peak), (None::<f32>, false));
    assert_eq!([patch.knee, patch.bias, patch.emphasis_db], [0f32; 3]);
    assert_eq!(patch.phase, Phase::Linear);
    assert_eq!(patch.divider, Divider::Truncate);
}

#[test]
fn the_ranges_are_those_released() {
    let ranges: [(RangeInclusive<f64>, _); 10] = [
        (range::CLOCK_HZ, 100.0..=48_000.0),
        (range::ERROR, 0.0..=1.0),
        (range::ERROR_RATE_HZ, 0.1..=2000.0),
        (range::EMPHASIS_DB, -12.0..=12.0),
        (range::BIAS, -1.0..=1.0),
        (range::KNEE, 0.0..=1.0),
        (range::DRIVE_DB, 0.0..=36.0),
        (range::MIX, 0.0..=1.0),
        (range::OUTPUT_DB, -24.0..=12.0),
        (range::CEILING_DB, -24.0..=0.0),
    ];
    for (range, released) in ranges {
        assert_eq!(range, released);
    }
    assert_eq!(range::CHANNELS, 1usize..=8);
    assert_eq!(range::SAMPLE, -1024f32..=1024.0);
}

#[test]
fn the_added_parameters_follow_the_first_nineteen_and_reach_the_patch() {
    let added = [
        (Control::Ceiling, "ceiling", "-12 dB"),
        (Control::TruePeak, "true-peak", "On"),
        (Control::Phase, "phase", "Minimum"),
        (Control::Knee, "knee", "25 %"),
        (Control::Bias, "bias", "-50 %"),
        (Control::Emphasis, "emphasis", "6 dB"),
        (Control::Divider, "divider", "Exact"),
    ];
    let mut sound = Sound::default();
    for (index, (control, id, text)) in (19..).zip(added) {
        assert_eq!((Control::ALL[index], control as usize), (control, index));
        assert_eq!((control.id(), Control::named(id)), (id, Some(control)));
        let sets_latency = matches!(control, Control::TruePeak | Control::Phase);
        assert_eq!(control.is_automatable(), !sets_latency);
        sound.set_text(control, text).unwrap();
    }

    let mut patch = Patch::default();
    (patch.ceiling_db, patch.true_peak) = (Some(-12.0), true);
    (patch.knee, patch.bias, patch.emphasis_db) = (0.25, -0.5, 6.0);
    (patch.phase, patch.divider) = (Phase::Minimum, Divider::Exact);
    assert_eq!(sound.patch(), patch);
}

#[test]
fn the_added_presets_keep_their_indices_and_their_group() {
    let added = ["Master Clipper", "Drum Bus Clipper", "808 Saturator", "Even Warmth"];
    let mut groups = preset::factory_groups().iter();
    let mixing = groups.find(|group| group.name() == "Mixing").unwrap();
    for (preset, name) in preset::factory()[21..25].iter().zip(added) {
        assert_eq!(preset.name, name);
        assert!(mixing.presets().contains(preset));
    }
}

#[cfg(feature = "plugin")]
#[test]
fn the_entry_points_can_be_called_from_rust() {
    assert!(figure_four::clap_entry.get_factory.is_some());
    assert!(!figure_four::GetPluginFactory().is_null());
    #[cfg(target_os = "linux")]
    assert!(figure_four::ModuleEntry(std::ptr::null_mut()) && figure_four::ModuleExit());
}
