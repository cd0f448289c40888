//! Saving, loading and deleting in a folder.

use std::fs;

use figure_four_params::Sound;
use figure_four_params::preset::{Library, Overwrite, Preset, PresetError};
use tempfile::TempDir;

fn library() -> (TempDir, Library) {
    let dir = tempfile::tempdir().unwrap();
    let library = Library::at(dir.path().join("new").join("presets"));
    (dir, library)
}

fn preset(name: &str, about: &str) -> Preset {
    Preset { name: name.into(), about: about.into(), sound: Sound::default() }
}

fn files(library: &Library) -> Vec<String> {
    let entries = fs::read_dir(library.dir()).unwrap();
    entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect()
}

#[test]
fn presets_are_saved_listed_loaded_and_deleted() {
    let (_dir, library) = library();
    assert!(library.names().unwrap().is_empty());
    for name in ["beta", "Gamma", "Alpha"] {
        library.save(&preset(name, name), Overwrite::No).unwrap();
    }
    assert_eq!(library.names().unwrap(), ["Alpha", "beta", "Gamma"]);
    assert_eq!(library.load("BETA").unwrap(), preset("beta", "beta"));
    library.delete("beta").unwrap();
    let message = library.load("beta").unwrap_err().to_string();
    assert_eq!(message, "no preset is named \"beta\"; there are Alpha, Gamma");
}

#[test]
fn a_save_replaces_only_when_told_to_whatever_the_letter_case() {
    let (_dir, library) = library();
    library.save(&preset("Bass", "old"), Overwrite::No).unwrap();
    for name in ["Bass", " BASS "] {
        let result = library.save(&preset(name, "new"), Overwrite::No);
        assert!(matches!(result, Err(PresetError::Exists { name, .. }) if name == "Bass"));
    }
    assert_eq!(library.load("Bass").unwrap().about, "old");
    library.save(&preset("BASS", "new"), Overwrite::Yes).unwrap();
    assert_eq!(library.load("Bass").unwrap(), preset("BASS", "new"));
    assert_eq!(files(&library), ["BASS.preset"]);
}

#[test]
fn of_instances_that_save_one_name_at_once_exactly_one_succeeds() {
    let (_dir, library) = library();
    let saved: Vec<Preset> = std::thread::scope(|scope| {
        let save = |index: u8| {
            let (library, preset) = (&library, preset("Race", &index.to_string()));
            scope.spawn(move || library.save(&preset, Overwrite::No).map(|()| preset))
        };
        let threads: Vec<_> = (0..8).map(save).collect();
        threads.into_iter().flat_map(|thread| thread.join().unwrap()).collect()
    });
    assert_eq!(saved, [library.load("Race").unwrap()]);
    assert_eq!(files(&library), ["Race.preset"]);
}

#[test]
fn any_name_becomes_a_file_name_that_every_system_accepts() {
    let (_dir, library) = library();
    for (name, stem) in [
        ("../up", "%2E.%2Fup"),
        (r#"a<b>:"c"\|?*"#, "a%3Cb%3E%3A%22c%22%5C%7C%3F%2A"),
        ("50%25", "50%2525"),
        ("con", "%63on"),
        ("LPT1.x", "%4CPT1.x"),
        ("Console v1.2", "Console v1.2"),
        ("低音 é", "低音 é"),
    ] {
        library.save(&preset(name, ""), Overwrite::No).unwrap();
        assert_eq!(files(&library), [format!("{stem}.preset")]);
        assert_eq!(library.names().unwrap(), [name]);
        library.delete(name).unwrap();
    }
    for name in [" \n", &"x".repeat(300)] {
        assert!(matches!(library.save(&preset(name, ""), Overwrite::No), Err(PresetError::Name)));
    }
}

#[test]
fn files_put_there_by_hand_go_by_their_file_names_and_a_bad_one_is_named() {
    let (_dir, library) = library();
    fs::create_dir_all(library.dir().join("folder.preset")).unwrap();
    for file in ["100% wet.PRESET", "._twin.preset", "notes.txt"] {
        fs::write(library.dir().join(file), "name = Other").unwrap();
    }
    fs::write(library.dir().join("bad.preset"), "n = 0").unwrap();
    assert_eq!(library.names().unwrap(), ["100% wet", "bad"]);
    assert_eq!(library.load("100% wet").unwrap().name, "100% wet");
    let message = library.load("bad").unwrap_err().to_string();
    assert!(message.contains("bad.preset: line 1: n: expected"), "{message}");
}

#[test]
fn a_failed_save_names_the_cause_and_keeps_the_old_preset() {
    let (dir, library) = library();
    library.save(&preset("Keep", "old"), Overwrite::No).unwrap();
    assert!(library.save(&preset("Keep", &"x".repeat(70_000)), Overwrite::Yes).is_err());
    assert_eq!(library.load("Keep").unwrap().about, "old");

    let blocked = Library::at(dir.path().join("file"));
    fs::write(blocked.dir(), "").unwrap();
    let message = blocked.save(&preset("A", ""), Overwrite::No).unwrap_err().to_string();
    assert!(
        message.starts_with(&format!("cannot create {}: ", blocked.dir().display())),
        "{message}"
    );
}
