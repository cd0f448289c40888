//! `presets`: the names that `--preset` takes.

use std::io::{self, Write};

use anyhow::{Context, Result};
use figure_four_params::preset::{self, Library, Preset};

use crate::report;

pub fn run() -> Result<()> {
    let groups = preset::factory_groups().iter();
    let mut lists: Vec<_> = groups.map(|group| list(group.name(), group.presets())).collect();
    // A library that cannot be read must not hide the factory's presets.
    match Library::user().and_then(|library| Ok((library.load_all()?, library))) {
        Ok((loaded, library)) => {
            let presets: Vec<_> =
                loaded.into_iter().filter_map(|it| it.map_err(report::warning).ok()).collect();
            let title = format!("Your presets, in {}", library.dir().display());
            lists.push(list(&title, &presets));
        }
        Err(error) => report::warning(error),
    }
    match io::stdout().write_all(lists.join("\n").as_bytes()) {
        // `presets | head` has got all that it wanted.
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        written => written.context("cannot write standard output"),
    }
}

fn list(title: &str, presets: &[Preset]) -> String {
    let widths = presets.iter().map(|preset| preset.name.chars().count());
    let width = widths.max().unwrap_or(0);
    let mut text = format!("{title}:\n");
    for Preset { name, about, .. } in presets {
        text += report::printable(format!("  {name:width$}  {about}")).trim_end();
        text.push('\n');
    }
    if presets.is_empty() {
        text += "  (none)\n";
    }
    text
}
