//! Third-party notices, from the crates that a download links.

use std::collections::{BTreeMap, BTreeSet};
use std::env;
use std::fs;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use cargo_metadata::{CargoOpt, MetadataCommand, Package};
use spdx::{Expression, ParseMode};
use walkdir::WalkDir;

const PREFACE: &str = "\
Third-party notices

This build of Figure Four contains the Rust crates and fonts listed below, unchanged, and
parts of Rust's standard library (MIT OR Apache-2.0, by the Rust Project Developers). The source
code of each crate, including those under MPL-2.0, is published under the name and version given
and at the address given. The numbers in brackets refer to the licence texts after the list.
";

/// Cargo's metadata merges the features of the whole workspace; its tree has only what ships.
fn tree(selection: &[&str]) -> Result<String> {
    let mut cargo = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
    cargo.args(["tree", "--edges=normal,no-proc-macro", "--prefix=none", "--color=never"]);
    cargo.args(selection);
    let output = cargo.stderr(Stdio::inherit()).output()?;
    ensure!(output.status.success(), "`cargo tree` failed");
    Ok(String::from_utf8(output.stdout)?)
}

/// The notices for the packages, features and targets that these flags of Cargo's select.
pub fn collect(selection: &[&str]) -> Result<String> {
    let tree = tree(selection)?;
    let shipped: BTreeSet<_> =
        tree.lines().map(|line| line.split(" (").next().unwrap_or(line)).collect();
    let metadata = MetadataCommand::new().features(CargoOpt::AllFeatures).exec()?;
    let title = |package: &Package| format!("{} v{}", package.name, package.version);
    let third_party = metadata.packages.iter().filter(|package| package.source.is_some());
    let packages: BTreeMap<_, _> = third_party.map(|package| (title(package), package)).collect();

    let (mut notices, mut texts) = (PREFACE.to_owned(), Vec::<String>::new());
    for (title, package) in packages.iter().filter(|(title, _)| shipped.contains(title.as_str())) {
        notices +=
            &format!("\n{title}: {}\n", package.license.as_deref().unwrap_or("see its text"));
        for line in package.authors.iter().chain(&package.repository) {
            notices += &format!("    {line}\n");
        }
        for (source, text) in
            licence_texts(package).with_context(|| format!("no licence text for {title}"))?
        {
            let known =
                texts.iter().position(|other| other.split_whitespace().eq(text.split_whitespace()));
            let index = known.unwrap_or_else(|| {
                texts.push(text);
                texts.len() - 1
            });
            notices += &format!("    {source} [{}]\n", index + 1);
        }
    }
    texts.push(include_str!("../../../plugin/editor/fonts/OFL.txt").to_owned());
    notices += &format!(
        "\nInter, a font, cut down to the characters in use: OFL-1.1\n    OFL.txt [{}]\n",
        texts.len()
    );
    for (number, text) in (1..).zip(texts) {
        notices += &format!("\n{:=<80}\n\n{}\n", format!("[{number}] "), text.trim_end());
    }
    Ok(notices)
}

/// The licence files that a crate ships, and the standard texts if it has none of its own.
fn licence_texts(package: &Package) -> Result<Vec<(String, String)>> {
    let dir = package.manifest_path.parent().context("its manifest is in no folder")?;
    let (mut texts, mut has_own) = (Vec::new(), false);
    for entry in WalkDir::new(dir).max_depth(2).sort_by_file_name() {
        let entry = entry?;
        let name = entry.path().strip_prefix(dir)?.to_string_lossy().replace('\\', "/");
        let lower = name.to_lowercase();
        let is_own = ["licen", "unlicense", "copying", "copyright", "notice"]
            .iter()
            .any(|start| lower.starts_with(start));
        let is_for_font = lower.starts_with("fonts/") && lower.ends_with(".txt");
        if entry.file_type().is_file() && (is_own || is_for_font) {
            texts.push((name, String::from_utf8_lossy(&fs::read(entry.path())?).into_owned()));
            has_own |= is_own;
        }
    }
    if !has_own {
        let expression = Expression::parse_mode(
            package.license.as_deref().context("it names none")?,
            ParseMode::LAX,
        )?;
        for requirement in expression.requirements() {
            let id = requirement.req.license.id().context("its licence is not a standard one")?;
            texts.push((
                format!("standard text of {}, copyright its authors", id.name),
                id.text().to_owned(),
            ));
        }
    }
    Ok(texts)
}
