//! Runs Cargo for a target, and Apple's tools after it.

use std::env;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::bundles::{Bundles, Format};
use crate::cargo::{cargo, run, target_dir};
use crate::layout;
use crate::target::{System, Target};

/// Holds the lock, and the library from which the bundles were last made.
const STAGE: &str = "to-bundle";

/// What to build for, and how. The default is a release for this machine.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Build {
    pub target: Target,
    /// Whether to use Cargo's `dev` profile, which builds sooner.
    pub debug: bool,
}

impl Build {
    /// Tells a debug build's folder and archive from a release's.
    pub fn suffix(&self) -> &'static str {
        if self.debug { "-debug" } else { "" }
    }

    /// The bundles in the folder that `FIGURE_FOUR_BUNDLES` names, as they are, or else
    /// [`Self::bundles`].
    pub fn given_or_built(&self) -> Result<Bundles> {
        match env::var_os("FIGURE_FOUR_BUNDLES") {
            Some(dir) => Ok(Bundles::found_in(dir.as_ref())),
            None => self.bundles(),
        }
    }

    /// Brings the bundles up to date. Current ones stay untouched, since another process may be
    /// loading them.
    pub fn bundles(&self) -> Result<Bundles> {
        let (dir, _lock) = self.lock()?;
        let bundles = Bundles::in_dir(dir.join(format!("bundled{}", self.suffix())));
        let staged = |name: &str| dir.join(STAGE).join(format!("{name}{}", self.suffix()));
        let (next, last) = (staged("next"), staged("last"));
        // The packages selected decide the dependencies' features. With those of
        // `cargo test --workspace`, nothing is built twice.
        let selection: &[&str] = match self.debug && self.target.name.is_none() {
            true => &["--workspace", "--exclude=figure-four-tests", "--lib"],
            false => &["--package=figure-four", "--lib", "--features=figure-four/screen-reader"],
        };
        self.compile(selection, self.target.library(), &next)?;

        let code = fs::read(&next)?;
        let exist = bundles.clap.exists() && bundles.vst3.exists();
        if exist && fs::read(&last).is_ok_and(|last| last == code) {
            return Ok(bundles);
        }
        // Should a step below fail, the next run must not take the bundles for current.
        fs::write(&last, "")?;
        for format in Format::ALL {
            let path = bundles.path(format);
            layout::write(path, format, &self.target, &next)
                .with_context(|| format!("cannot write {}", path.display()))?;
            self.sign(path)?;
        }
        fs::rename(next, last)?;
        Ok(bundles)
    }

    /// Builds the `figure-four` command, and copies it into a folder.
    pub fn command_into(&self, folder: &Path) -> Result<()> {
        let (file, package) = (self.target.command(), "--package=figure-four-cli");
        self.compile(&[package], file, &folder.join(file))?;
        self.sign(&folder.join(file))
    }

    /// The target's folder, and a lock on it: tests in several processes may want bundles at once.
    fn lock(&self) -> Result<(PathBuf, File)> {
        let mut dir = target_dir()?;
        dir.extend(&self.target.name);
        let stage = dir.join(STAGE);
        fs::create_dir_all(&stage).with_context(|| format!("cannot create {}", stage.display()))?;
        let lock = File::create(stage.join("lock"))?;
        lock.lock()?;
        Ok((dir, lock))
    }

    /// Copies the `file` that Cargo makes of `selection`, with all of the target's processors in it.
    fn compile(&self, selection: &[&str], file: &str, copy: &Path) -> Result<()> {
        let mut command = cargo("build");
        command
            .args(selection)
            .args(["--profile", if self.debug { "dev" } else { "release" }])
            .arg("--message-format=json-render-diagnostics");
        for triple in self.target.triples() {
            command.args(["--target", triple]);
        }
        if self.target.system == System::MacOs {
            command.env("MACOSX_DEPLOYMENT_TARGET", layout::OLDEST_MACOS);
        }
        let messages = run(&mut command).with_context(|| format!("cannot build {file}"))?;
        let built: Vec<_> = serde_json::Deserializer::from_slice(&messages)
            .into_iter::<Value>()
            .map_while(Result::ok)
            .flat_map(|message| message["filenames"].as_array().cloned().unwrap_or_default())
            .filter_map(|name| name.as_str().map(PathBuf::from))
            .filter(|path| path.ends_with(file))
            .collect();

        ensure!(!built.is_empty(), "cargo built no {file}");
        if let [only] = &built[..] {
            fs::copy(only, copy).with_context(|| format!("cannot copy {}", only.display()))?;
        } else {
            let mut lipo = Command::new("lipo");
            run(lipo.arg("-create").args(built).arg("-output").arg(copy))?;
        }
        Ok(())
    }

    /// Apple's processors run no code without a signature, but one that names nobody will do.
    fn sign(&self, path: &Path) -> Result<()> {
        if self.target.system != System::MacOs {
            return Ok(());
        }
        let mut codesign = Command::new("codesign");
        match run(codesign.args(["--force", "--sign", "-"]).arg(path)) {
            Err(error) if !cfg!(target_os = "macos") => {
                eprintln!("warning: sign {} on a Mac: {error:#}", path.display());
                Ok(())
            }
            result => result.map(drop),
        }
    }
}
