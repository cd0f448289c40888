//! What an installation may remove, and what would stop a release on a system that is not at hand.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use figure_four_bundler::{cargo, vstpreset, workspace_root};
use figure_four_params::preset::{Preset, factory};
use serde_json::Value;

fn names(folder: &Path) -> BTreeSet<String> {
    let name = |entry: fs::DirEntry| entry.file_name().into_string().unwrap();
    fs::read_dir(folder).unwrap().flatten().map(name).collect()
}

#[test]
fn copies_and_edits_of_factory_presets_outlast_an_upgrade_and_a_removal() {
    let folder = tempfile::tempdir().unwrap();
    let (folder, path) = (folder.path(), |name: &str| folder.path().join(name));
    vstpreset::write(folder).unwrap();
    let fuzz = fs::read(path("Fuzz.vstpreset")).unwrap();
    let mut own = vec![("My Lead.vstpreset".to_owned(), fuzz.clone()), ("Fuzz.bak".into(), fuzz)];
    // Each of these has one byte changed in place, from the header to the list at the end.
    let edited = &factory()[..factory().len() / 2];
    for (index, preset) in edited.iter().enumerate() {
        let mut file = vstpreset::bytes(preset);
        let place = index * (file.len() - 1) / (edited.len() - 1);
        file[place] ^= 1;
        own.push((format!("{}.vstpreset", preset.name), file));
    }
    own.iter().for_each(|(name, file)| fs::write(path(name), file).unwrap());
    let retired = Preset { name: "Retired".into(), ..factory()[1].clone() };
    fs::write(path("Retired.vstpreset"), vstpreset::bytes(&retired)).unwrap();

    assert_eq!(vstpreset::write(folder).unwrap().len(), edited.len());
    assert_eq!(names(folder).len(), factory().len() + 2);
    assert_eq!(vstpreset::remove(folder).unwrap(), factory().len() - edited.len());
    assert_eq!(names(folder), own.iter().map(|(name, _)| name.clone()).collect());
    own.iter().for_each(|(name, file)| assert!(fs::read(path(name)).unwrap() == *file, "{name}"));
}

#[test]
fn a_released_preset_without_a_seal_is_removed_under_its_own_name_and_unedited() {
    let own_name = "Master Clipper.vstpreset";
    let released =
        fs::read(workspace_root().join("tests/fixtures/062025a/master-clipper.vstpreset")).unwrap();
    let mut edited = released.clone();
    let drive = released.windows(8).position(|part| part == b"drive = ").unwrap();
    edited[drive + 8] ^= 1;
    for (name, file, removed) in
        [(own_name, &released, 1), ("Mine.vstpreset", &released, 0), (own_name, &edited, 0)]
    {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join(name), file).unwrap();
        assert_eq!(vstpreset::remove(folder.path()).unwrap(), removed, "{name}");
    }
}

/// MSVC names the file after the target, with underscores for hyphens, and two links at once fail.
#[test]
fn no_two_programs_or_libraries_write_the_same_pdb_file() {
    let output = cargo("metadata").args(["--no-deps", "--format-version=1"]).output().unwrap();
    let metadata: Value = serde_json::from_slice(&output.stdout).unwrap();
    let list = |value: &Value| value.as_array().unwrap().clone();
    let is_linked = |kind: &Value| kind == "bin" || kind == "cdylib";
    let targets = list(&metadata["packages"]).into_iter().flat_map(|own| list(&own["targets"]));
    let mut seen = BTreeSet::new();
    for target in targets.filter(|target| list(&target["kind"]).iter().any(is_linked)) {
        let name = target["name"].as_str().unwrap().replace('-', "_");
        assert!(seen.insert(name.clone()), "two targets write {name}.pdb");
    }
    assert!(seen.contains("figure_four"));
}

#[test]
fn the_workflow_runs_no_check_that_the_local_run_lacks() {
    let read = |path: &str| fs::read_to_string(workspace_root().join(path)).unwrap();
    let (workflow, local) = (read(".github/workflows/ci.yml"), read(".ci/run"));
    for own in ["cargo build", "cargo clippy", "cargo doc", "cargo fmt", "cargo test"] {
        assert!(!workflow.contains(own), "{own} belongs in .ci/checks");
    }
    let checks =
        Vec::from_iter(workflow.lines().filter_map(|line| line.split_once("run: .ci/checks ")));
    assert!(!checks.is_empty());
    for (_, check) in checks {
        assert!(
            local.lines().any(|line| line.ends_with(&format!(".ci/checks {check}"))),
            "{check}"
        );
    }
}
