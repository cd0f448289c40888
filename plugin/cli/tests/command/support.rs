//! A folder to run the command in.

use std::ffi::OsString;
use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};

use tempfile::TempDir;

pub use crate::files::*;

/// Flags under which the output is the decoded input.
pub const COPY: &str = "-n 1 --circuit 3";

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
        let mut names: Vec<_> =
            fs::read_dir(&self.0).unwrap().map(|entry| entry.unwrap().file_name()).collect();
        names.sort();
        names
    }

    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_figure-four"));
        command.args(line.split_whitespace()).current_dir(&self.0);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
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

    /// The channels that `render` makes of a file.
    #[track_caller]
    pub fn process_file(&self, name: &str, flags: &str) -> Vec<Vec<f32>> {
        self.text(&format!("render {name} out.wav --force {flags}"));
        self.channels("out.wav")
    }

    /// A WAV file's samples, through an independent reader.
    pub fn channels(&self, name: &str) -> Vec<Vec<f32>> {
        // Hound loses its place after a chunk of odd length.
        let file = self.read(name);
        let bare = riff(&["fmt ", "data"].map(|id| chunk(id, chunk_of(&file, id))));
        let mut reader = hound::WavReader::new(&bare[..]).unwrap();
        let spec = reader.spec();
        let full_scale = 2f32.powi(i32::from(spec.bits_per_sample) - 1);
        let samples: Vec<f32> = match spec.sample_format {
            hound::SampleFormat::Float => reader.samples().map(Result::unwrap).collect(),
            hound::SampleFormat::Int => {
                reader.samples::<i32>().map(|code| code.unwrap() as f32 / full_scale).collect()
            }
        };
        let channels = usize::from(spec.channels);
        (0..channels)
            .map(|first| samples.iter().skip(first).step_by(channels).copied().collect())
            .collect()
    }

    /// The channels that `upsample` copies from `in`, with one warning that names the cause.
    #[track_caller]
    pub fn copies_with_warning(&self, cause: &str) -> Vec<Vec<f32>> {
        warning(self.run(&format!("upsample in out.wav --force {COPY}")), cause);
        self.channels("out.wav")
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

/// The channels of a file that reads with nothing to report.
#[track_caller]
pub fn decode(file: impl AsRef<[u8]>) -> Vec<Vec<f32>> {
    Folder::with_input(file).process("upsample", COPY)
}

#[track_caller]
pub fn warning(output: Output, cause: &str) -> Vec<u8> {
    let message = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success(), "{message}");
    assert!(
        message.starts_with("warning: ") && message.contains(cause),
        "expected {cause}: {message}"
    );
    assert_eq!(message.lines().count(), 1, "{message}");
    output.stdout
}

#[track_caller]
pub fn failure(output: Output, cause: &str) {
    let message = String::from_utf8(output.stderr).unwrap();
    assert!(matches!(output.status.code(), Some(1 | 2)), "{}: {message}", output.status);
    assert!(
        message.starts_with("error: ") && message.contains(cause),
        "expected {cause}: {message}"
    );
    assert_eq!(message.lines().count(), 1, "{message}");
}

#[track_caller]
pub fn largest_difference(a: &[Vec<f32>], b: &[Vec<f32>]) -> f32 {
    let shape = |channels: &[Vec<f32>]| channels.iter().map(Vec::len).collect::<Vec<_>>();
    assert_eq!(shape(a), shape(b));
    let differences = a.iter().flatten().zip(b.iter().flatten()).map(|(a, b)| (a - b).abs());
    differences.max_by(f32::total_cmp).unwrap()
}

pub fn contains(bytes: &[u8], part: &[u8]) -> bool {
    bytes.windows(part.len()).any(|window| window == part)
}

pub fn count(bytes: &[u8], part: &[u8]) -> usize {
    bytes.windows(part.len()).filter(|window| *window == part).count()
}

pub fn position(file: &[u8], name: &str) -> usize {
    file.windows(name.len()).position(|it| it == name.as_bytes()).unwrap()
}

/// The contents of a WAV file's first chunk of this name.
#[track_caller]
pub fn chunk_of<'a>(file: &'a [u8], id: &str) -> &'a [u8] {
    let mut rest = &file[12..];
    loop {
        let size = u32::from_le_bytes(rest[4..8].try_into().unwrap()) as usize;
        if rest.starts_with(id.as_bytes()) {
            return &rest[8..8 + size];
        }
        rest = &rest[8 + size.next_multiple_of(2)..];
    }
}
