//! The CC0 recordings of Debian's `sonic-pi-samples`.

use std::process::Command;

const FOLDER: &str = "/usr/share/sonic-pi/samples";

/// The names that start with `prefix`, in order and without their extension.
pub fn names(prefix: &str) -> Vec<String> {
    let entries = std::fs::read_dir(FOLDER).expect("sonic-pi-samples is installed");
    let mut names: Vec<_> = entries
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .filter_map(|file| Some(file.strip_suffix(".flac")?.to_owned()))
        .filter(|name| name.starts_with(prefix))
        .collect();
    names.sort();
    assert!(!names.is_empty());
    names
}

/// A recording's two channels, decoded and resampled by SoX. A mono one is doubled.
pub fn stereo(name: &str, rate: u32) -> [Vec<f32>; 2] {
    let decoded = Command::new("sox")
        .arg(format!("{FOLDER}/{name}.flac"))
        .args(["-t", "f32", "-c", "2", "-r", &rate.to_string(), "-"])
        .output()
        .expect("sox is installed");
    assert!(decoded.status.success(), "sox cannot read {name}");
    deinterleave(&decoded.stdout)
}

/// Two channels from the bytes of their floats.
pub fn deinterleave(bytes: &[u8]) -> [Vec<f32>; 2] {
    let frames = bytes.as_chunks().0.as_chunks::<2>().0;
    [0, 1].map(|channel| {
        let samples = frames.iter().map(|frame| frame[channel]);
        samples.map(f32::from_ne_bytes).collect()
    })
}
