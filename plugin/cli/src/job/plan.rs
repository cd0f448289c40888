//! Decides what is written where, and refuses what cannot be, before any sound is played.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::io::{self, IsTerminal};
use std::path::{self, Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use figure_four_params::preset;

use super::{Delivery, Job};
use crate::input::Input;
use crate::output::{Exists, Output};
use crate::writer::{self, Container, Depth, Format};

/// Extensions that promise something other than WAV or FLAC.
const OTHER_FORMATS: [&str; 12] =
    ["aac", "aif", "aifc", "aiff", "caf", "m4a", "mp3", "mp4", "oga", "ogg", "opus", "w64"];

pub struct Plan<'a> {
    pub sources: Vec<&'a Path>,
    /// The output, or the folder for the outputs.
    target: &'a Path,
    /// `None` if the target is no folder.
    folder: Option<Folder<'a>>,
    pub format: Format,
    pub force: bool,
    preset_file: Option<PathBuf>,
}

/// What it takes to name the outputs in a folder so that none replaces another, or any input.
struct Folder<'a> {
    /// The sources by their output's name.
    claims: HashMap<Vec<u8>, Vec<&'a Path>>,
    inputs: HashSet<PathBuf>,
    /// The folders that were made for this job, from the innermost.
    made: Vec<&'a Path>,
}

/// An input and its output.
pub struct Track {
    /// The input's, for messages.
    pub name: String,
    pub source: PathBuf,
    pub target: PathBuf,
    /// Pipes can be opened only once, so they stay open. Files do not, since there may be thousands.
    pub pipe: Option<Input>,
    pub stream: Option<Output>,
}

impl<'a> Plan<'a> {
    pub fn new(job: &'a Job, delivery: &Delivery) -> Result<Self> {
        let (target, more) = job.rest.split_last().context("no output was named")?;
        let sources: Vec<&Path> = [&job.source].into_iter().chain(more).map(|it| &**it).collect();
        let name = target.display();
        let ends_in_slash = target.to_string_lossy().ends_with(path::is_separator);
        let is_folder = target != "-" && (ends_in_slash || target.is_dir());
        if !is_folder && (delivery.album || !more.is_empty()) {
            let subject = if delivery.album { "the tracks of an album" } else { "several inputs" };
            bail!(
                "there is no folder {name}; {subject} need a folder after them, which is made if \
                 its name ends in a slash"
            );
        }
        let format = format(job, (!is_folder).then_some(target))
            .with_context(|| format!("cannot write {name}"))?;
        let folder = is_folder.then(|| Folder::new(target, &sources)).transpose()?;
        let preset_file = job.preset.as_deref().and_then(preset::find_file);
        Ok(Self { sources, target, folder, format, force: job.force, preset_file })
    }

    pub fn is_batch(&self) -> bool {
        self.folder.is_some()
    }

    pub fn tracks(&self) -> Result<Vec<Track>> {
        self.sources.iter().map(|source| self.track(source)).collect()
    }

    /// Makes sure that the source can be opened, and that its output can be made.
    pub fn track(&self, source: &Path) -> Result<Track> {
        let target = match &self.folder {
            Some(folder) => {
                let name = Path::new(source.file_name().unwrap_or_default());
                let target =
                    self.target.join(name.with_extension(self.format.container.extension()));
                folder.check(source, &target)?;
                target
            }
            None => self.target.to_owned(),
        };
        let input = Input::open(source)?;
        let is_it = |preset: &PathBuf| same_file::is_same_file(preset, &target).unwrap_or(false);
        ensure!(
            !(target.is_file() && self.preset_file.iter().filter(|it| it.is_file()).any(is_it)),
            "cannot write {}: it is the preset; choose another name",
            target.display()
        );
        let output = Output::create(&target, self.force, Some(&input)).map_err(|error| {
            // `render *.wav` on two files names the second as the output.
            match error.is::<Exists>() && !self.is_batch() && writer::is_foreign_recording(&target)
            {
                true => anyhow!(
                    "cannot write {}: it exists, and holds audio from elsewhere; to process both \
                     files, name a folder after them, or else choose another name",
                    target.display()
                ),
                false => error,
            }
        })?;
        let to_terminal = output.is_stdout && io::stdout().is_terminal();
        ensure!(!to_terminal, "cannot write audio to a terminal; name a file, or pipe it on");
        Ok(Track {
            name: input.name.clone(),
            source: source.to_owned(),
            target,
            pipe: input.file.is_none().then_some(input),
            stream: (!output.is_file()).then_some(output),
        })
    }
}

/// The format of the file `target`, or else of the files in a folder.
fn format(job: &Job, target: Option<&PathBuf>) -> Result<Format> {
    let extension = target.and_then(|it| it.extension()).unwrap_or_default();
    let is_named = |container: &Container| extension.eq_ignore_ascii_case(container.extension());
    let named = [Container::Wav, Container::Flac].into_iter().find(is_named);
    let container = job.format.or(named).unwrap_or(Container::Wav);
    if let Some(better) = target.map(|it| it.with_extension(container.extension())) {
        let better = better.display();
        let is_other = OTHER_FORMATS.iter().any(|other| extension.eq_ignore_ascii_case(other));
        ensure!(!is_other, "the output is WAV or FLAC; name it {better}");
        let agrees = named.is_none_or(|named| named == container);
        ensure!(agrees, "--format asks for {container}; name it {better}");
    }
    let depth = match (container, job.bits) {
        (Container::Flac, Some(Depth::Float32)) => {
            bail!("FLAC holds no floats; use --bits 24 or 16, or write WAV")
        }
        (_, Some(depth)) => depth,
        (Container::Flac, None) => Depth::Int24,
        (Container::Wav, None) => Depth::Float32,
    };
    Ok(Format { container, depth })
}

impl<'a> Folder<'a> {
    fn new(path: &'a Path, sources: &[&'a Path]) -> Result<Self> {
        let mut claims = HashMap::<_, Vec<_>>::new();
        for &source in sources {
            claims.entry(claim(source)).or_default().push(source);
        }
        let inputs = sources.iter().filter_map(|source| source.canonicalize().ok()).collect();
        let made = path.ancestors().take_while(|it| *it != "" && !it.exists()).collect();
        let folder = Self { claims, inputs, made };
        fs::create_dir_all(path)
            .with_context(|| format!("cannot make the folder {}", path.display()))?;
        Ok(folder)
    }

    fn check(&self, source: &Path, target: &Path) -> Result<()> {
        ensure!(source != "-", "standard input has no name to give its output; name a file as OUT");
        let cannot_write = format!("cannot write {}", target.display());
        if let [first, second, ..] = self.claims[&claim(source)][..] {
            let other = if first == source { second } else { first };
            let [source, other] = [source, other].map(Path::display);
            bail!("{cannot_write} for {source}: {other} needs that name too; rename one");
        }
        let is_input = target.canonicalize().is_ok_and(|path| self.inputs.contains(&path));
        ensure!(!is_input, "{cannot_write}: it is an input; choose another folder");
        Ok(())
    }
}

impl Drop for Folder<'_> {
    /// A job that made no file leaves no folder. One that holds a file is not removed by this.
    fn drop(&mut self) {
        for folder in &self.made {
            _ = fs::remove_dir(folder);
        }
    }
}

/// What two sources have in common if their outputs would be one file. Most desktop file systems
/// ignore letter case. Bytes that are not UTF-8 have none.
fn claim(source: &Path) -> Vec<u8> {
    let pieces = source.file_stem().unwrap_or_default().as_encoded_bytes().utf8_chunks();
    pieces.flat_map(|it| [it.valid().to_lowercase().as_bytes(), it.invalid()].concat()).collect()
}
