//! A program written against the first release, commit 8f7084b. It names every public item of both
//! crates with its signature. Never edit it: if it stops compiling or passing, a user's code has too.

use std::collections::HashSet;
use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::Range;
use std::path::{Path, PathBuf};

use figure_four::preset::{self, Library, Overwrite, Preset, PresetError};
use figure_four::{Control, ParseError, Scale, Sound, Span, Taper};
use figure_four_dsp::model::{Fig2, Fig3, Fig4, Fig5, Model, Part};
use figure_four_dsp::{
    CAPTURE_PERIODS, Capture, Circuit, Damage, Engine, Factor, Fault, InstructionSet, Kernel,
    LATENCY_FRAMES, Listen, Mode, Pattern, Period, Settings, SetupError, Shape, Timing, Transport,
    Upsampler, WordLength, eq6,
};

const DEFAULTS: Settings = Settings {
    circuit: Circuit::Fig4,
    factor: Factor::new(4).unwrap(),
    mode: Mode::Clean,
    clock_hz: None::<f64>,
    word_length: WordLength::FULL,
    error: 0f64,
    timing: Timing::Hz(4f64),
    pattern: Pattern::Random,
    shape: Shape::Soft,
    drive_db: 6f32,
    auto_gain: true,
    dc_guard: true,
    listen: Listen::Output,
    mix: 1f32,
    output_db: 0f32,
    bypass: false,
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

#[allow(clippy::type_complexity, reason = "the types are the test")]
const _: fn() = || {
    have!(Circuit, Mode, Pattern, Listen, Shape, Factor, WordLength: Copy + Debug + Default + Eq + Hash);
    have!(Settings, Transport, Capture, Period, Sound: Copy + Debug + Default + PartialEq);
    have!(Timing, Damage, Fault, Part, SetupError: Copy + Debug + PartialEq);
    have!(Fig2, Fig3, Fig4, Fig5, Model, Library: Clone + Debug);
    have!(InstructionSet: Copy + Debug + Display);
    have!(Engine, Kernel, Upsampler: Sized);
    have!(Control: Copy + Debug + Ord + Hash);
    have!(Scale, Span: Copy + Debug);
    have!(Taper, Overwrite: Copy + Debug + Eq);
    have!(Preset, ParseError: Clone + Debug + PartialEq);
    have!(SetupError, ParseError, PresetError: Error);

    are! {
        LATENCY_FRAMES => usize,
        CAPTURE_PERIODS => usize,
        eq6 => fn(f64, f64, Factor) -> f64,

        Circuit::ALL => [Circuit; 4],
        Circuit::figure => fn(Circuit) -> u8,
        Circuit::has_feedback => fn(Circuit) -> bool,
        Mode::ALL => [Mode; 3],
        const { Mode::Ultra.ratio() } => usize,
        Pattern::ALL => [Pattern; 4],
        Listen::ALL => [Listen; 3],
        Shape::ALL => [Shape; 4],
        Shape::apply => fn(Shape, f32) -> f32,
        Shape::makeup => fn(Shape, f32) -> f32,
        Settings::low_clock_hz => fn(&Settings, f64) -> Option<f64>,
        Settings::f0_hz => fn(&Settings, f64) -> f64,

        const { Factor::new(Factor::MAX) } => Option<Factor>,
        const { DEFAULTS.factor.get() } => usize,
        Factor::all().next() => Option<Factor>,
        const { WordLength::new(WordLength::MIN_BITS) } => Option<WordLength>,
        WordLength::MAX_BITS => u32,
        WordLength::bits => fn(WordLength) -> Option<u32>,
        WordLength::lsb => fn(WordLength) -> Option<f64>,
        WordLength::convert => fn(WordLength, f64) -> f64,
        WordLength::round => fn(WordLength, f64) -> f64,
        WordLength::divide => fn(WordLength, f64, Factor) -> f64,
        WordLength::wrap => fn(WordLength, f64) -> f64,
        WordLength::clip => fn(WordLength, f64) -> f64,
        InstructionSet::available => fn() -> Vec<InstructionSet>,
        InstructionSet::best => fn() -> InstructionSet,

        Engine::new => fn(f64, usize, Settings) -> Result<Engine, SetupError>,
        Engine::with_instructions => fn(Engine, InstructionSet) -> Engine,
        Engine::reset => fn(&mut Engine),
        Engine::set => fn(&mut Engine, Settings),
        Engine::load => fn(&mut Engine, Settings),
        Engine::inject => fn(&mut Engine, f64),
        Engine::clear => fn(&mut Engine),
        Engine::fade_out_offset => fn(&mut Engine),
        Engine::follow => fn(&mut Engine, Transport),
        Engine::process => fn(&mut Engine, &mut [&mut [f32]]),
        Engine::process_range => fn(&mut Engine, &mut [&mut [f32]], Range<usize>),
        Engine::tail_frames => fn(&Engine) -> Option<u32>,
        Engine::offset => fn(&Engine) -> f64,
        Engine::fault_count => fn(&Engine) -> u64,
        Engine::watch => fn(&mut Engine, bool),
        Engine::take_capture => fn(&mut Engine) -> Option<Capture>,
        Period::output => fn(&Period, usize) -> f64,
        SetupError::Rate => fn(f64) -> SetupError,
        SetupError::Channels => fn(usize) -> SetupError,

        Kernel::new => fn(Circuit, Factor, WordLength) -> Kernel,
        Kernel::with_instructions => fn(Kernel, InstructionSet) -> Kernel,
        Kernel::process => fn(&mut Kernel, &[f32], &[Fault], &mut [f32]),
        Upsampler::new => fn(f64, usize, Settings) -> Result<Upsampler, SetupError>,
        Upsampler::process => fn(&mut Upsampler, &[&[f32]], &mut [Vec<f32>]),
        Upsampler::finish => fn(&mut Upsampler, &mut [Vec<f32>]),

        Model::new => fn(Circuit, Factor, WordLength) -> Model,
        Model::resting => fn(Circuit, Factor, WordLength, f64, f64) -> Model,
        Model::tick => fn(&mut Model, f64, f64) -> f64,
        Model::parts => fn(&Model) -> Vec<Part>,
        Fig2::holding => fn(Factor, WordLength, f64, f64, f64) -> Fig2,
        Fig3::holding => fn(Factor, WordLength, f64) -> Fig3,
        Fig4::holding => fn(Factor, WordLength, f64, f64) -> Fig4,
        Fig5::holding => fn(Factor, WordLength, f64, f64) -> Fig5,
        Fig2::tick => fn(&mut Fig2, f64, f64) -> f64,
        Fig3::tick => fn(&mut Fig3, f64, f64) -> f64,
        Fig4::tick => fn(&mut Fig4, f64, f64) -> f64,
        Fig5::tick => fn(&mut Fig5, f64, f64) -> f64,

        Control::ALL => &'static [Control],
        Control::named => fn(&str) -> Option<Control>,
        Control::id => fn(Control) -> &'static str,
        Control::name => fn(Control) -> &'static str,
        Control::help => fn(Control) -> &'static str,
        Control::scale => fn(Control) -> &'static Scale,
        Control::default_value => fn(Control) -> f64,
        Control::is_sound => fn(Control) -> bool,
        Scale::Choice => fn(&'static [&'static str]) -> Scale,
        Scale::steps => fn(&Scale) -> Option<usize>,
        Scale::value => fn(&Scale, f32) -> f64,
        Scale::position => fn(&Scale, f64) -> f32,
        Scale::format => fn(&Scale, f64) -> String,
        Scale::parse => fn(&Scale, &str) -> Result<f64, ParseError>,
        Scale::describe => fn(&Scale) -> String,
        [Taper::Whole, Taper::Linear, Taper::Cubic, Taper::Log] => [Taper; 4],
        Sound::value => fn(&Sound, Control) -> f64,
        Sound::position => fn(&Sound, Control) -> f32,
        Sound::text => fn(&Sound, Control) -> String,
        Sound::set_position => fn(&mut Sound, Control, f32),
        Sound::set_text => fn(&mut Sound, Control, &str) -> Result<(), ParseError>,
        Sound::settings => fn(&Sound) -> Settings,

        preset::factory => fn() -> &'static [Preset],
        preset::find => fn(&str) -> Result<Preset, PresetError>,
        Preset::from_bytes => fn(&[u8]) -> Result<Preset, PresetError>,
        Preset::read => fn(&Path) -> Result<Preset, PresetError>,
        Preset::to_text => fn(&Preset) -> String,
        [PresetError::Name, PresetError::NoFolder] => [PresetError; 2],
        Library::user => fn() -> Result<Library, PresetError>,
        [Library::at("text"), Library::at(PathBuf::new())] => [Library; 2],
        Library::dir => fn(&Library) -> &Path,
        Library::names => fn(&Library) -> Result<Vec<String>, PresetError>,
        Library::load => fn(&Library, &str) -> Result<Preset, PresetError>,
        Library::save => fn(&Library, &Preset, Overwrite) -> Result<(), PresetError>,
        Library::delete => fn(&Library, &str) -> Result<(), PresetError>,
    }
};

/// Matches with no wildcard, and patterns with every field, compile only while nothing is added.
const _: fn(Timing, Damage, Model, Scale, Overwrite) = |timing, damage, model, scale, overwrite| {
    let (Timing::Manual | Timing::Hz(_) | Timing::Beats(_)) = timing;
    let (Damage::Add(_) | Damage::Flip(_)) = damage;
    let (Model::Fig2(Fig2 { .. })
    | Model::Fig3(Fig3 { .. })
    | Model::Fig4(Fig4 { .. })
    | Model::Fig5(Fig5 { .. })) = model;
    let (Scale::Choice(_) | Scale::Span(Span { .. })) = scale;
    let (Overwrite::No | Overwrite::Yes) = overwrite;
};

#[test]
fn the_choices_keep_their_order() {
    let figures = Circuit::ALL.map(|circuit| match circuit {
        Circuit::Fig2 => 2,
        Circuit::Fig3 => 3,
        Circuit::Fig4 => 4,
        Circuit::Fig5 => 5,
    });
    assert_eq!(figures, [2, 3, 4, 5]);
    assert_eq!(Circuit::ALL.map(Circuit::figure), figures);
    let ratios = Mode::ALL.map(|mode| match mode {
        Mode::Raw => 1,
        Mode::Clean => 4,
        Mode::Ultra => 8,
    });
    assert_eq!(ratios, [1, 4, 8]);
    assert_eq!(Mode::ALL.map(Mode::ratio), ratios);
    let patterns = Pattern::ALL.map(|pattern| match pattern {
        Pattern::Random => 0,
        Pattern::Positive => 1,
        Pattern::Alternate => 2,
        Pattern::BitFlip => 3,
    });
    let shapes = Shape::ALL.map(|shape| match shape {
        Shape::Off => 0,
        Shape::Soft => 1,
        Shape::Hard => 2,
        Shape::Fold => 3,
    });
    let listens = Listen::ALL.map(|listen| match listen {
        Listen::Output => 0,
        Listen::Error => 1,
        Listen::Delta => 2,
    });
    assert_eq!((patterns, shapes, listens), ([0, 1, 2, 3], [0, 1, 2, 3], [0, 1, 2]));
}

#[test]
fn an_engine_made_from_settings_delays_by_latency_frames() {
    assert_eq!((Settings::default(), LATENCY_FRAMES), (DEFAULTS, 82));
    for mode in Mode::ALL {
        let mut impulse = [0f32; 2 * LATENCY_FRAMES];
        impulse[0] = 0.1;
        let mut engine = Engine::new(44_100.0, 1, Settings { mode, ..DEFAULTS }).unwrap();
        engine.process(&mut [&mut impulse]);
        let peak = (0..impulse.len()).max_by(|&a, &b| impulse[a].total_cmp(&impulse[b]));
        assert_eq!(peak, Some(LATENCY_FRAMES), "{mode:?}");
    }
    let refusal = |rate_hz, channels| Engine::new(rate_hz, channels, DEFAULTS).err();
    assert_eq!(refusal(0.0, 1), Some(SetupError::Rate(0.0)));
    assert_eq!(refusal(48_000.0, 0), Some(SetupError::Channels(0)));
}

#[test]
fn a_watched_engine_captures_a_fault_on_the_beat() {
    let settings = Settings {
        circuit: Circuit::Fig2,
        error: 0.25,
        timing: Timing::Beats(1f64),
        pattern: Pattern::Positive,
        ..DEFAULTS
    };
    let mut engine = Engine::new(48_000.0, 1, settings).unwrap();
    engine.watch(true);
    engine.follow(Transport {
        tempo_bpm: Some(120f64),
        position_beats: Some(0.99f64),
        loop_beats: None::<(f64, f64)>,
    });
    engine.process(&mut [&mut [0.0; 1000]]);
    assert_eq!((engine.fault_count(), engine.offset()), (1, 0.25));

    let Capture { circuit, factor, word_length, f0_hz, periods } = engine.take_capture().unwrap();
    assert_eq!(
        (circuit, factor, word_length, f0_hz),
        (Circuit::Fig2, DEFAULTS.factor, WordLength::FULL, 192e3f64)
    );
    let [_, _, struck, after, _, _]: [Period; CAPTURE_PERIODS] = periods;
    assert_eq!(struck.fault, Some((1usize, 0.25f64)));
    assert_eq!(
        [after.last_input, after.input, after.offset, after.output(0)],
        [0f64, 0.0, 0.25, 0.25]
    );
}

#[test]
fn kernel_model_and_upsampler_draw_the_same_line() {
    let (factor, word) = (DEFAULTS.factor, WordLength::new(16).unwrap());
    let line = [0.0, 0.125, 0.25, 0.375];
    let fault = Fault { period: 1usize, clock: 3usize, damage: Damage::Add(0.25f64) };
    let mut outputs = [0.0; 8];
    Kernel::new(Circuit::Fig3, factor, word).process(&[0.5, 0.5], &[fault], &mut outputs);
    assert_eq!(outputs[..], [line, [0.5, 0.5, 0.5, 0.75]].concat());

    let mut model = Model::new(Circuit::Fig2, factor, word);
    assert_eq!(line.map(|_| model.tick(0.5, 0.0) as f32), line);
    assert!(model.parts().contains(&Part {
        number: 206u16,
        name: "accumulator",
        value: 0.375f64,
        is_counter: false,
    }));

    let mut upsampler = Upsampler::new(32_000.0, 1, DEFAULTS).unwrap();
    let mut outputs = [Vec::new()];
    upsampler.process(&[&[0.0, 0.5]], &mut outputs);
    upsampler.finish(&mut outputs);
    assert_eq!(outputs, [[line, [0.5; 4]].concat()]);
}

#[test]
fn the_released_parameters_come_first_with_their_ids() {
    let released = [
        (Control::Circuit, "circuit"),
        (Control::N, "n"),
        (Control::Mode, "mode"),
        (Control::Clock, "clock"),
        (Control::WordLength, "word-length"),
        (Control::Error, "error"),
        (Control::ErrorRate, "error-rate"),
        (Control::ErrorSync, "error-sync"),
        (Control::ErrorPattern, "error-pattern"),
        (Control::Inject, "inject"),
        (Control::Clear, "clear"),
        (Control::Shape, "shape"),
        (Control::Drive, "drive"),
        (Control::AutoGain, "auto-gain"),
        (Control::DcGuard, "dc-guard"),
        (Control::Listen, "listen"),
        (Control::Mix, "mix"),
        (Control::Output, "output"),
        (Control::Bypass, "bypass"),
    ];
    for (index, (control, id)) in released.into_iter().enumerate() {
        assert_eq!((Control::ALL[index], control as usize), (control, index));
        assert_eq!((control.id(), Control::named(id)), (id, Some(control)));
    }
    assert_eq!(Sound::default().settings(), DEFAULTS);

    let Scale::Span(span) = Control::Clock.scale() else {
        panic!("Clock is a number");
    };
    assert_eq!((span.min, span.max, span.unit, span.taper), (100f64, 48_000f64, "Hz", Taper::Log));
    assert_eq!((span.below, span.above), (None::<&str>, Some("Host")));
    let error = Control::Drive.scale().parse("99 dB").unwrap_err();
    assert_eq!(error.nearest, Some(36f64));
}

#[test]
fn presets_are_saved_found_and_refused_with_the_released_errors() {
    let names: HashSet<_> = preset::factory().iter().map(|p| &*p.name).collect();
    assert!(names.len() >= 21 && names.contains("Init"));

    let dir = tempfile::tempdir().unwrap();
    let library = Library::at(dir.path());
    let mine = Preset { name: String::from("Mine"), about: String::new(), sound: Sound::default() };
    library.save(&mine, Overwrite::No).unwrap();
    assert_eq!(library.load("Mine").unwrap(), mine);

    let gone = dir.path().join("gone.preset");
    assert!(matches!(
        library.save(&mine, Overwrite::No),
        Err(PresetError::Exists { name, .. }) if name == mine.name
    ));
    assert!(matches!(
        library.load("Yours"),
        Err(PresetError::Unknown { name, known, .. }) if name == "Yours" && known == ["Mine"]
    ));
    assert!(matches!(
        Preset::from_bytes(b"n = 2\ndrive = loud"),
        Err(PresetError::Invalid { path: None::<PathBuf>, line: Some(2usize), reason, .. })
            if reason.contains("loud")
    ));
    assert!(matches!(
        Preset::read(&gone),
        Err(PresetError::Io { action: "read", path, cause, .. })
            if path == gone && cause.kind() == std::io::ErrorKind::NotFound
    ));
}

#[cfg(feature = "plugin")]
#[test]
fn the_plugin_type_serves_both_wrappers() {
    use figure_four::FigureFour;
    use nice_plug::prelude::{ClapPlugin, Plugin, Vst3Plugin};

    assert_eq!(FigureFour::NAME, "Figure Four");
    assert_eq!(FigureFour::CLAP_ID, "audio.figure-four.figure-four");
    assert_eq!(FigureFour::VST3_CLASS_ID, *b"FigureFourInterp");
    let parameters = FigureFour::default().params().param_map();
    assert_eq!(parameters[0].0, "circuit");
}
