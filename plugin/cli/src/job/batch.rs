//! Many files into one folder, as many at a time as there are cores.

use std::collections::{HashMap, HashSet};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use anyhow::{Result, bail, ensure};

use super::Outcome;
use super::progress::Progress;
use crate::report;

/// Calls `convert` with each source and its target. A file that fails stops no other.
pub fn run(
    sources: &[PathBuf],
    folder: &Path,
    quiet: bool,
    convert: impl Fn(&Path, &Path) -> Result<Outcome> + Sync,
) -> Result<()> {
    let targets = Targets::new(sources, folder);
    let progress = Progress::of_files(sources.len(), quiet)?;
    let (next, failed) = (AtomicUsize::new(0), Mutex::new(Vec::new()));
    let work = || {
        while let Some(source) = sources.get(next.fetch_add(1, Ordering::Relaxed)) {
            let result = targets.of(source).and_then(|target| convert(source, &target));
            progress.count_file(|| match result {
                Ok(outcome) => outcome.show(),
                Err(error) => {
                    report::error(format!("{error:#}"));
                    failed.lock().unwrap().push(source.display().to_string());
                }
            });
        }
    };
    let cores = thread::available_parallelism().map_or(1, NonZeroUsize::get);
    thread::scope(|scope| {
        for _ in 1..cores.min(sources.len()) {
            // Without more threads, this one does all the work.
            _ = thread::Builder::new().spawn_scoped(scope, work);
        }
        work();
    });
    let mut failed = failed.into_inner().unwrap();
    failed.sort();
    ensure!(
        failed.is_empty(),
        "{} of {} files failed: {}",
        failed.len(),
        sources.len(),
        failed.join(", ")
    );
    Ok(())
}

/// Names the outputs so that none replaces another, or any input.
struct Targets<'a> {
    folder: &'a Path,
    /// The sources by their output's name. Most desktop file systems ignore its letter case.
    claims: HashMap<String, Vec<&'a Path>>,
    inputs: HashSet<PathBuf>,
}

impl<'a> Targets<'a> {
    fn new(sources: &'a [PathBuf], folder: &'a Path) -> Self {
        let mut claims = HashMap::<_, Vec<_>>::new();
        for source in sources {
            claims.entry(key(source)).or_default().push(source.as_path());
        }
        let inputs = sources.iter().filter_map(|source| source.canonicalize().ok());
        Self { folder, claims, inputs: inputs.collect() }
    }

    fn of(&self, source: &Path) -> Result<PathBuf> {
        ensure!(source != "-", "standard input has no name to give its output; name a file as OUT");
        let target = self.folder.join(name(source));
        let cannot_write = format!("cannot write {}", target.display());
        if let [first, second, ..] = self.claims[&key(source)][..] {
            let other = if first == source { second } else { first };
            let [source, other] = [source, other].map(Path::display);
            bail!("{cannot_write} for {source}: {other} needs that name too; rename one");
        }
        let is_input = target.canonicalize().is_ok_and(|path| self.inputs.contains(&path));
        ensure!(!is_input, "{cannot_write}: it is an input; choose another folder");
        Ok(target)
    }
}

fn name(source: &Path) -> PathBuf {
    Path::new(source.file_name().unwrap_or_default()).with_extension("wav")
}

fn key(source: &Path) -> String {
    name(source).to_string_lossy().to_lowercase()
}
