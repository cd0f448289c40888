//! Many inputs and a folder.

use std::fs;

use crate::support::*;

/// A folder with these files and an empty folder `out`.
fn folder_of(files: &[(&str, &[u8])]) -> Folder {
    let folder = Folder::new();
    fs::create_dir(folder.path("out")).unwrap();
    for (name, bytes) in files {
        fs::write(folder.path(name), bytes).unwrap();
    }
    folder
}

#[test]
fn each_file_comes_out_as_it_would_alone() {
    let files = [("a.flac", FLAC), ("b.take 2.mp3", MONO_MP3), ("c", WIDE_OGG)];
    let folder = folder_of(&files);
    let names = files.map(|(name, _)| name);
    success(folder.command("render --drive 20").args(names).arg("out").output().unwrap());
    for (name, output) in names.iter().zip(["a.wav", "b.take 2.wav", "c.wav"]) {
        let alone = folder.command("render --drive 20 --force").args([name, "alone.wav"]).output();
        success(alone.unwrap());
        assert!(folder.read(&format!("out/{output}")) == folder.read("alone.wav"));
    }
}

#[test]
fn a_bad_file_stops_no_other_and_is_named() {
    let loud = wav(&[vec![2.0]]);
    let folder = folder_of(&[("a", &FLAC[..999]), ("b", &loud), ("d", WIDE_FLAC)]);
    let run = folder.run(&format!("upsample a b c d out --bits 16 {COPY}"));
    let message = String::from_utf8(run.stderr).unwrap();
    assert_eq!(run.status.code(), Some(1));
    for part in ["cannot read a: it ends early", "cannot read c", "b.wav: 1 samples were clipped"] {
        assert!(message.contains(part), "{message}");
    }
    assert!(message.ends_with("error: 2 of 4 files failed: a, c\n"));
    assert_eq!(fs::read_dir(folder.path("out")).unwrap().count(), 2);
    assert_eq!(folder.channels("out/d.wav")[0].len(), 400);
}

#[test]
fn no_output_replaces_an_input_or_another_output_even_by_force() {
    let take = wav(&[vec![0.5]]);
    let folder = folder_of(&[("a.flac", WIDE_FLAC), ("A.wav", &take), ("b.wav", &take)]);
    let run = folder.run("render a.flac A.wav b.wav . --force");
    let message = String::from_utf8(run.stderr).unwrap();
    for part in ["A.wav needs that name too", "it is an input", "3 of 3 files failed"] {
        assert!(message.contains(part), "{message}");
    }
    assert_eq!(folder.names(), ["A.wav", "a.flac", "b.wav", "out"]);
    assert_eq!([folder.read("A.wav"), folder.read("b.wav")], [&take[..]; 2]);
}

#[test]
fn a_glob_with_no_folder_is_not_advised_to_overwrite_a_recording() {
    let take = wav(&[vec![0.5]]);
    let folder = folder_of(&[("a.wav", &take), ("b.wav", &take), ("c.flac", FLAC)]);
    for line in ["a.wav b.wav", "a.wav c.flac", "a.wav c.flac b.wav --force"] {
        let run = folder.run(&format!("render {line}"));
        assert!(!contains(&run.stderr, b"force"));
        failure(run, "a folder after them");
    }
    assert_eq!(folder.read("b.wav"), take);
    // Replacing an earlier render is what --force is for.
    folder.text("render a.wav --quiet out.wav");
    folder.refuses("render a.wav out.wav", "add --force");
}

#[test]
#[cfg(unix)]
fn a_signal_removes_every_unfinished_file() {
    use std::process::Command;

    let long = wav(&[vec![0.25; 2_000_000]]);
    let folder = folder_of(&[("a", &long), ("b", &long)]);
    let mut child = folder.command("render a b out -n 64 --mode ultra").spawn().unwrap();
    let drafts = || fs::read_dir(folder.path("out")).unwrap().count();
    let at_once = std::thread::available_parallelism().unwrap().get().min(2);
    while drafts() < at_once {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::yield_now();
    }
    let kill = format!("kill {}", child.id());
    Command::new("sh").args(["-c", &kill]).status().unwrap();
    child.wait().unwrap();
    for entry in fs::read_dir(folder.path("out")).unwrap() {
        assert_eq!(entry.unwrap().path().extension().unwrap(), "wav");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn names_that_are_not_utf8_do_not_collide() {
    use std::os::unix::ffi::OsStrExt;

    let folder = folder_of(&[]);
    let names = [b"caf\xE9", b"caf\xE8"].map(|name| std::ffi::OsStr::from_bytes(name));
    for name in names {
        fs::write(folder.path("").join(name), WIDE_FLAC).unwrap();
    }
    success(folder.command("render").args(names).arg("out").output().unwrap());
    assert_eq!(fs::read_dir(folder.path("out")).unwrap().count(), 2);
}
