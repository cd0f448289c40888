//! A folder to run the command in, and files to give it.

use std::f64::consts::TAU;
use std::ffi::OsString;
use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};

use tempfile::TempDir;

pub const RATE_HZ: u32 = 16_000;
/// Flags under which the output is the decoded input.
pub const COPY: &str = "-n 1 --circuit 3";

pub const FLAC: &[u8] = include_bytes!("../fixtures/chirps.flac");
pub const MP3: &[u8] = include_bytes!("../fixtures/chirps.mp3");
pub const BARE_MP3: &[u8] = include_bytes!("../fixtures/bare.mp3");
pub const OGG: &[u8] = include_bytes!("../fixtures/chirps.ogg");

pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// A folder with one file, `in`, whose name gives no format away.
    pub fn with_input(bytes: impl AsRef<[u8]>) -> Self {
        let folder = Self::new();
        fs::write(folder.path("in"), bytes).unwrap();
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn names(&self) -> Vec<OsString> {
        let mut names: Vec<_> = fs::read_dir(&self.0)
            .unwrap()
            .map(|entry| entry.unwrap().file_name())
            .collect();
        names.sort();
        names
    }

    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_figure-four"));
        command.args(line.split_whitespace()).current_dir(&self.0);
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    pub fn run(&self, line: &str) -> Output {
        self.command(line).output().unwrap()
    }

    pub fn pipe(&self, line: &str, input: &[u8]) -> Output {
        let mut child = self.command(line).spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        std::thread::scope(|scope| {
            scope.spawn(move || stdin.write_all(input));
            child.wait_with_output().unwrap()
        })
    }

    /// The standard output of a run that has nothing to report.
    #[track_caller]
    pub fn text(&self, line: &str) -> String {
        String::from_utf8(success(self.run(line))).unwrap()
    }

    /// The channels that a subcommand makes of `in`.
    #[track_caller]
    pub fn process(&self, subcommand: &str, flags: &str) -> Vec<Vec<f32>> {
        self.text(&format!("{subcommand} in out.wav --force {flags}"));
        self.channels("out.wav")
    }

    /// A WAV file's samples, through an independent reader.
    pub fn channels(&self, name: &str) -> Vec<Vec<f32>> {
        let mut reader = hound::WavReader::open(self.path(name)).unwrap();
        let spec = reader.spec();
        let full_scale = 2f32.powi(i32::from(spec.bits_per_sample) - 1);
        let samples: Vec<f32> = match spec.sample_format {
            hound::SampleFormat::Float => reader.samples().map(Result::unwrap).collect(),
            hound::SampleFormat::Int => reader
                .samples::<i32>()
                .map(|code| code.unwrap() as f32 / full_scale)
                .collect(),
        };
        let channels = usize::from(spec.channels);
        (0..channels)
            .map(|first| {
                samples
                    .iter()
                    .skip(first)
                    .step_by(channels)
                    .copied()
                    .collect()
            })
            .collect()
    }

    /// Asserts one line that names the cause, a failing exit, and no new file.
    #[track_caller]
    pub fn refuses(&self, line: &str, cause: &str) {
        let before = self.names();
        failure(self.run(line), cause);
        assert_eq!(self.names(), before);
    }
}

#[track_caller]
pub fn success(output: Output) -> Vec<u8> {
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    assert!(output.status.success());
    output.stdout
}

#[track_caller]
pub fn failure(output: Output, cause: &str) {
    let message = String::from_utf8(output.stderr).unwrap();
    assert!(
        matches!(output.status.code(), Some(1 | 2)),
        "{}: {message}",
        output.status
    );
    assert!(
        message.starts_with("error: ") && message.contains(cause),
        "expected {cause}: {message}"
    );
    assert_eq!(message.lines().count(), 1, "{message}");
}

/// The sound in every fixture, in 16 bits.
pub fn chirps() -> Vec<Vec<f32>> {
    let round = |sample: f64| (sample * 32_768.0).round_ties_even() as f32 / 32_768.0;
    let channel = |wave: fn(f64) -> f64| {
        (0..12_000)
            .map(|frame| round(wave(f64::from(frame) / f64::from(RATE_HZ))))
            .collect()
    };
    vec![
        channel(|t| 0.5 * (TAU * (200.0 + 400.0 * t) * t).sin()),
        channel(|t| 0.25 * (TAU * 310.0 * t).sin()),
    ]
}

#[track_caller]
pub fn largest_difference(a: &[Vec<f32>], b: &[Vec<f32>]) -> f32 {
    let shape = |channels: &[Vec<f32>]| channels.iter().map(Vec::len).collect::<Vec<_>>();
    assert_eq!(shape(a), shape(b));
    let differences = a
        .iter()
        .flatten()
        .zip(b.iter().flatten())
        .map(|(a, b)| (a - b).abs());
    differences.max_by(f32::total_cmp).unwrap()
}

pub fn chunk(id: &str, body: &[u8]) -> Vec<u8> {
    [
        id.as_bytes(),
        &(body.len() as u32).to_le_bytes(),
        body,
        &[0][..body.len() % 2],
    ]
    .concat()
}

/// A `fmt ` chunk, extensible if it has a mask.
pub fn format_chunk(tag: u16, channels: u16, bits: u16, mask: Option<u32>) -> Vec<u8> {
    let frame_bytes = channels * bits.div_ceil(8);
    let mut body = [mask.map_or(tag, |_| 0xFFFE), channels]
        .map(u16::to_le_bytes)
        .concat();
    body.extend(
        [RATE_HZ, RATE_HZ * u32::from(frame_bytes)]
            .map(u32::to_le_bytes)
            .concat(),
    );
    body.extend([frame_bytes, bits].map(u16::to_le_bytes).concat());
    if let Some(mask) = mask {
        body.extend(
            [22, bits, mask as u16, (mask >> 16) as u16, tag]
                .map(u16::to_le_bytes)
                .concat(),
        );
        body.extend(b"\0\0\0\0\x10\0\x80\0\0\xAA\0\x38\x9B\x71");
    }
    chunk("fmt ", &body)
}

pub fn riff(chunks: &[Vec<u8>]) -> Vec<u8> {
    chunk("RIFF", &[b"WAVE".to_vec(), chunks.concat()].concat())
}

pub fn float_data(channels: &[Vec<f32>]) -> Vec<u8> {
    let frames =
        (0..channels[0].len()).flat_map(|frame| channels.iter().map(move |channel| channel[frame]));
    chunk(
        "data",
        &frames.flat_map(f32::to_le_bytes).collect::<Vec<_>>(),
    )
}

/// A plain float WAV file, whose samples start at byte 44.
pub fn wav(channels: &[Vec<f32>]) -> Vec<u8> {
    riff(&[
        format_chunk(3, channels.len() as u16, 32, None),
        float_data(channels),
    ])
}

/// A WAV file from `wav`, as an encoder would write it into a pipe.
pub fn with_stated_length(mut wav: Vec<u8>, length: u32) -> Vec<u8> {
    wav[4..8].copy_from_slice(&length.saturating_add(36).to_le_bytes());
    wav[40..44].copy_from_slice(&length.to_le_bytes());
    wav
}

/// A 16-bit mono AIFF file at 16 kHz, with the samples before their description.
pub fn aiff(codes: &[i16]) -> Vec<u8> {
    let chunk = |id: &[u8], body: &[u8]| [id, &(body.len() as u32).to_be_bytes(), body].concat();
    let samples: Vec<u8> = [0; 4]
        .iter()
        .chain(codes)
        .flat_map(|code| code.to_be_bytes())
        .collect();
    let common = [
        b"\0\x01",
        &(codes.len() as u32).to_be_bytes()[..],
        b"\0\x10\x40\x0C\xFA\0\0\0\0\0\0\0",
    ]
    .concat();
    chunk(
        b"FORM",
        &[
            b"AIFF".to_vec(),
            chunk(b"SSND", &samples),
            chunk(b"COMM", &common),
        ]
        .concat(),
    )
}
