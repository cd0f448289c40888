//! `cargo xtask`: the project's build, demo and measuring commands.

mod bench;
mod demo;
mod figures;
mod hardware;
mod install;
mod package;
mod plot;
#[cfg(target_os = "linux")]
mod screenshot;
mod web;

use std::path::PathBuf;
use std::process::{Command, ExitCode};

use anyhow::{Context, Result, ensure};
use clap::{Args, Parser};
use figure_four_bundler::{Build, Target, cargo};

/// Builds, shows and measures Figure Four.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Build the CLAP and VST3 bundles in target/bundled
    Bundle(BuildFlags),
    /// Play the same faults through Figs. 2, 3 and 4, and write WAVs and a plot to target/demo
    Demo {
        /// A recording to play instead of the built-in phrase
        wav: Option<PathBuf>,
    },
    /// Build the bundles, and copy them and the VST3 presets to your own folders
    Install,
    /// Remove what `install` copied; your own presets stay
    Uninstall,
    /// Make an archive and the system's installer in target/package
    Package(BuildFlags),
    /// Write the browser page to target/web; it needs `rustup target add wasm32-unknown-unknown`
    Web {
        /// Then show it on this machine's loopback, until Ctrl+C
        #[arg(long)]
        serve: bool,
    },
    /// Time the engine beside other oversamplers, and measure their aliasing
    Bench {
        /// Keep the results in assets/bench.csv, from which `figures` draws
        #[arg(long)]
        record: bool,
    },
    /// Measure the ceiling beside the limiters that Debian packages
    Limiters,
    /// Prove with Yosys that Figs. 4 and 5 lock on from any contents, and that Fig. 2 does not
    Prove,
    /// Count each circuit's flip-flops and gates with Yosys
    Gates,
    /// Redraw the plots in assets/figures from the real code
    Figures,
    /// Retake assets/screenshot.png from the real window under Xvfb
    #[cfg(target_os = "linux")]
    Screenshot,
}

#[derive(Args)]
struct BuildFlags {
    /// Build for a Rust target or universal-apple-darwin; the bundles go to target/TARGET/bundled
    #[arg(long)]
    target: Option<Target>,
    /// Build sooner, with only the engine optimised; the folder's or archive's name ends in -debug
    #[arg(long)]
    debug: bool,
}

impl BuildFlags {
    fn build(self) -> Build {
        let mut build = Build::default();
        build.target = self.target.unwrap_or_default();
        build.debug = self.debug;
        build
    }
}

fn main() -> ExitCode {
    let result = match Task::parse() {
        Task::Bundle(flags) => flags
            .build()
            .bundles()
            .map(|bundles| println!("{}\n{}", bundles.clap.display(), bundles.vst3.display())),
        Task::Demo { wav } => demo::run(wav.as_deref()),
        Task::Install => install::install(),
        Task::Uninstall => install::uninstall(),
        Task::Package(flags) => package::run(&flags.build()),
        Task::Web { serve } => web::run(serve),
        Task::Bench { record } => bench::run(record),
        Task::Limiters => bench::limiters(),
        Task::Prove => hardware::proof::run(),
        Task::Gates => hardware::gates::run(),
        Task::Figures => figures::run(),
        #[cfg(target_os = "linux")]
        Task::Screenshot => screenshot::run(),
    };
    if let Err(error) = result {
        eprintln!("error: {error:#}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}

/// Runs a program on this terminal, and names it if it fails.
fn succeed(command: &mut Command) -> Result<()> {
    let name = command.get_program().display().to_string();
    let status = command.status().with_context(|| format!("cannot run {name}"))?;
    ensure!(status.success(), "{name} failed ({status})");
    Ok(())
}

/// A step of the program in `xtask/archive`, built with these flags.
fn last_step(flags: &[&str], step: &str) -> Command {
    let mut command = cargo("run");
    command.args(["--quiet", "--package=figure-four-archive"]);
    command.args(flags).args(["--", step]);
    command
}

/// A folder in Cargo's target folder. It exists afterwards.
fn target_dir(name: &str) -> Result<PathBuf> {
    let dir = figure_four_bundler::target_dir()?.join(name);
    std::fs::create_dir_all(&dir).with_context(|| format!("cannot create {}", dir.display()))?;
    Ok(dir)
}

fn db(amplitude: f64) -> f64 {
    20.0 * amplitude.abs().log10()
}
