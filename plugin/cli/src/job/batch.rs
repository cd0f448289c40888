//! Many files into one folder, as many at a time as there are cores.

use std::num::NonZeroUsize;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use anyhow::{Result, ensure};

use super::plan::{Plan, Track};
use super::progress::Progress;
use super::write::Outcome;
use crate::report;

/// Calls `convert` for each source. A file that fails stops no other.
pub fn run(
    plan: &Plan,
    quiet: bool,
    convert: impl Fn(Track) -> Result<Vec<Outcome>> + Sync,
) -> Result<()> {
    let sources = &plan.sources;
    let progress = Progress::of_files(sources.len(), quiet)?;
    let (next, failed) = (AtomicUsize::new(0), Mutex::new(Vec::new()));
    let work = || {
        while let Some(source) = sources.get(next.fetch_add(1, Ordering::Relaxed)) {
            let result = plan.track(source).and_then(&convert);
            progress.count_file(|| {
                if let Err(error) = result.and_then(|it| it.iter().try_for_each(Outcome::show)) {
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
