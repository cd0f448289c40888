//! Presets in the host's own browser: by discovery in CLAP, and as files in VST3.

use std::ffi::{CStr, CString};
use std::fs;

use clack_extensions::preset_discovery::prelude::*;
use clack_host::prelude::{HostError, HostInfo, PluginEntry};
use figure_four_params::Control;
use figure_four_params::preset::{Library, Preset, factory};
use figure_four_tests::{Format, Persona, Plugin, bundle, vstpreset};
use serde_json::{Value, json};

use crate::kit::*;

/// What the plugin has told the host, a line for each call.
#[derive(Default)]
struct Heard(Vec<String>);

impl IndexerImpl for Heard {
    fn declare_filetype(&mut self, kind: FileType) -> Result<(), HostError> {
        self.0.push(format!("{:?}", kind.file_extension.unwrap()));
        Ok(())
    }

    fn declare_location(&mut self, place: LocationInfo) -> Result<(), HostError> {
        self.0.push(match place.location {
            Location::Plugin => "the plugin".into(),
            Location::File { path } => path.to_str().unwrap().into(),
        });
        Ok(())
    }

    fn declare_soundpack(&mut self, _: Soundpack) -> Result<(), HostError> {
        Ok(())
    }
}

impl MetadataReceiverImpl for Heard {
    fn on_error(&mut self, _: i32, message: Option<&CStr>) {
        self.0.push(format!("error {message:?}"));
    }

    fn begin_preset(&mut self, name: Option<&CStr>, key: Option<&CStr>) -> Result<(), HostError> {
        self.0.push(format!("{:?} {key:?}", name.unwrap()));
        Ok(())
    }

    fn add_plugin_id(&mut self, id: UniversalPluginId) {
        self.0.push(id.id.to_str().unwrap().into());
    }

    fn set_description(&mut self, about: &CStr) {
        self.0.push(about.to_str().unwrap().into());
    }

    fn set_soundpack_id(&mut self, _: &CStr) {}
    fn set_flags(&mut self, _: Flags) {}
    fn add_creator(&mut self, _: &CStr) {}
    fn set_timestamps(&mut self, _: Option<Timestamp>, _: Option<Timestamp>) {}
    fn add_feature(&mut self, _: &CStr) {}
    fn add_extra_info(&mut self, _: &CStr, _: &CStr) {}
}

fn c_string(text: impl ToString) -> CString {
    CString::new(text.to_string()).unwrap()
}

/// The state in a `.vstpreset`, found by its list.
fn component(file: &[u8]) -> &[u8] {
    let number = |at: usize| u64::from_le_bytes(file[at..at + 8].try_into().unwrap()) as usize;
    assert_eq!(&file[..40], b"VST3\x01\x00\x00\x00466967757265466F7572496E74657270");
    assert_eq!(&file[number(40)..][..12], b"List\x02\0\0\0Comp");
    &file[number(number(40) + 12)..][..number(number(40) + 20)]
}

fn load(plugin: &mut Plugin, format: Format, preset: &Preset) -> anyhow::Result<()> {
    match format {
        Format::Clap => {
            plugin.instance.load_preset(Location::Plugin, Some(&c_string(&preset.name)))
        }
        Format::Vst3 => plugin.instance.load_state(component(&vstpreset::bytes(preset))),
    }
}

fn saved(plugin: &mut Plugin, format: Format) -> Value {
    let state = plugin.instance.save_state().unwrap();
    serde_json::from_slice(&state[if format == Format::Clap { 8 } else { 0 }..]).unwrap()
}

/// What the window would show.
fn memory(plugin: &mut Plugin, format: Format) -> Value {
    serde_json::from_str(saved(plugin, format)["fields"]["editor"].as_str().unwrap()).unwrap()
}

#[test]
fn clap_lists_the_factorys_presets_and_the_users_with_their_descriptions() {
    // SAFETY: it is our own plugin.
    let entry = unsafe { PluginEntry::load(&bundle().unwrap().clap) }.unwrap();
    let host = HostInfo::new("Test", "", "", "1").unwrap();
    let mut provider =
        Provider::instantiate(Heard::default(), &entry, c"audio.figure-four.presets", &host)
            .unwrap();
    let folders =
        [Library::cache(), Library::user()].map(|it| it.unwrap().dir().display().to_string());
    assert_eq!(provider.indexer().0, ["\"preset\"", &folders[0], &folders[1]]);
    let mut list = |location| {
        let mut heard = Heard::default();
        provider.get_metadata(location, &mut heard);
        heard.0
    };

    let (id, all) = ("audio.figure-four.figure-four", list(Location::Plugin));
    assert_eq!(all.len(), 3 * factory().len());
    for Preset { name, about, .. } in factory() {
        assert!(
            all.chunks(3).any(|it| it == [&format!("{name:?} Some({name:?})"), id, about]),
            "{name}"
        );
    }
    let cache = Library::cache().unwrap();
    let file_of = |it: &Preset| c_string(cache.dir().join(format!("{}.preset", it.name)).display());
    let copies: Vec<_> = factory().iter().map(file_of).collect();
    for (preset @ Preset { name, about, .. }, path) in factory().iter().zip(&copies) {
        assert_eq!(&cache.load(name).unwrap(), preset);
        assert_eq!(list(Location::File { path }), [&format!("{name:?} None"), id, about]);
    }
    let dir = tempfile::tempdir().unwrap();
    let file = dir.path().join("Mine%3F.preset");
    let path = &c_string(file.display());
    fs::write(&file, "name = Renamed since\nabout = Grit\nn = 9").unwrap();
    assert_eq!(list(Location::File { path }), ["\"Mine?\" None", id, "Grit"]);

    let mut plugin = open(Format::Clap, "");
    plugin.instance.load_preset(Location::File { path }, None).unwrap();
    assert_eq!(plugin.instance.text(Control::N).unwrap(), "9");
    assert_eq!(memory(&mut plugin, Format::Clap)["slots"]["origin"]["name"], "Mine?");

    fs::write(&file, "n = 3\ndrve = 9").unwrap();
    assert!(list(Location::File { path })[0].contains("line 2: unknown key"));
    plugin.instance.load_preset(Location::File { path }, None).unwrap_err();
    assert_eq!(plugin.instance.text(Control::N).unwrap(), "9");
}

#[test]
fn a_hosts_preset_sets_the_sound_and_its_name_and_leaves_bypass_and_the_window_alone() {
    for format in Format::ALL {
        let mut plugin = open(format, "");
        let mut project = saved(&mut plugin, format);
        project["fields"]["editor"] = r#"{"size":[1250,800],"arrangement":"work"}"#.into();
        project["params"]["bypass"] = json!({ "bool": true });
        let project = project.to_string().into_bytes();
        let length = &project.len().to_le_bytes()[..if format == Format::Clap { 8 } else { 0 }];
        plugin.instance.load_state(&[length, &project].concat()).unwrap();

        for preset in factory() {
            load(&mut plugin, format, preset).unwrap();
            let mut expected = preset.sound;
            expected.set_text(Control::Bypass, "On").unwrap();
            assert_eq!(plugin.instance.sound().unwrap(), expected);
            let memory = memory(&mut plugin, format);
            assert_eq!(memory["slots"]["origin"]["name"], preset.name);
            assert_eq!(memory["slots"]["origin"]["factory"], true);
            assert_eq!(
                (&memory["size"][0], &memory["arrangement"]),
                (&json!(1250.0), &json!("work"))
            );
        }
        assert!(saved(&mut plugin, format)["fields"]["preset"].is_null());
    }
}

#[test]
fn a_hosts_preset_announces_its_latency_and_ends_the_offset() {
    let find = |name: &str| factory().iter().find(|it| it.name == name).unwrap();
    for format in Format::ALL {
        let mut plugin = open(format, "");
        load(&mut plugin, format, find("Fig. 2 Keeps It")).unwrap();
        let input = tone(250.0, 0.25, RATE);
        let clean = play(&mut plugin, &input);
        automate(&mut plugin, &input, &at(100, "inject=On"));
        load(&mut plugin, format, find("Fig. 2 Keeps It")).unwrap();
        assert_below(
            peak_db(&minus(&play(&mut plugin, &input), &clean)[RATE / 2..]),
            -90.0,
            format,
        );

        load(&mut plugin, format, find("Master Clipper")).unwrap();
        play(&mut plugin, &input[..4800]);
        let setup = plugin.audio.setup();
        assert_eq!(plugin.reactivate(setup).unwrap().instance.latency(), 165);
    }
}

#[test]
fn a_preset_that_cannot_be_read_is_refused_and_the_sound_stays() {
    let mut plugin = open(Format::Clap, BUSY);
    let before = plugin.instance.save_state().unwrap();
    plugin.instance.load_preset(Location::Plugin, Some(c"Gone")).unwrap_err();
    plugin.instance.load_preset(Location::Plugin, None).unwrap_err();
    plugin.instance.load_preset(Location::File { path: c"/gone.preset" }, None).unwrap_err();
    assert_eq!(plugin.instance.save_state().unwrap(), before);

    let mut plugin = open(Format::Vst3, BUSY);
    let before = plugin.instance.save_state().unwrap();
    let state = String::from_utf8(component(&vstpreset::bytes(&factory()[1])).to_vec()).unwrap();
    plugin.instance.load_state(state.replace("drive", "drve").as_bytes()).unwrap_err();
    assert_eq!(plugin.instance.save_state().unwrap(), before);
}

#[test]
fn juces_host_is_told_to_read_a_presets_values() {
    let mut plugin = open_as(Persona::Juce, Format::Vst3, "");
    load(&mut plugin, Format::Vst3, &factory()[1]).unwrap();
    assert_eq!(plugin.instance.requests().value_changes, 1);
}

#[test]
fn a_released_vstpreset_still_loads() {
    let mut plugin = open(Format::Vst3, BUSY);
    let file = include_bytes!("../../fixtures/format-1.vstpreset");
    plugin.instance.load_state(component(file)).unwrap();
    let values = [Control::Shape, Control::Ceiling, Control::TruePeak]
        .map(|it| plugin.instance.text(it).unwrap());
    assert_eq!(values, ["Hard", "-1 dB", "On"]);
}
