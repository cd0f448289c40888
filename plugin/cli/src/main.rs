//! The `figure-four` command: the plugin's engine for files.

mod audio;
mod flags;
mod idle;
mod input;
mod job;
mod metadata;
mod output;
mod presets;
#[cfg(test)]
mod properties;
mod render;
mod report;
mod trace;
mod upsample;
mod writer;

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::error::ErrorKind;
use clap::{CommandFactory, Parser};

/// Runs audio files through Figure Four, an oversampling saturator that is built on Candy and
/// Wooley's linear interpolators
#[derive(Parser)]
#[command(name = "figure-four", version, args_override_self = true)]
#[command(after_help = "Examples:
  figure-four render drums.flac out.wav --circuit 2 -n 8 --error 25 --mix 70
  figure-four render takes/*.wav rendered/ --preset telephone
  figure-four render mix.m4a master.flac --preset master-clipper --loudness -14 --report
  figure-four render songs/*.wav record/ --album --preset master-clipper --loudness -9 --format flac
  figure-four upsample speech.wav out.wav -n 4
  figure-four trace 0 1 1 --fault 6:0.25")]
enum Command {
    /// Apply the effect to audio files, as the plugin would
    #[command(override_usage = job::usage("render"))]
    Render(render::Render),
    /// Raise a file's sample rate N times with the bare circuit
    #[command(override_usage = job::usage("upsample"))]
    Upsample(upsample::Upsample),
    /// List what each register of a circuit holds on every clock, and plot the four circuits
    Trace(trace::Trace),
    /// List the factory presets and your own presets
    Presets,
    /// Print a script that lets your shell complete this command's flags
    Completions { shell: clap_complete::Shell },
    /// Write the manual pages into a folder, for a package
    #[command(hide = true)]
    Manual { folder: PathBuf },
}

fn main() -> ExitCode {
    let command = match Command::try_parse_from(arguments()) {
        Ok(command) => command,
        Err(error) => match error.kind() {
            ErrorKind::DisplayHelp
            | ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand
            | ErrorKind::DisplayVersion => error.exit(),
            _ => {
                report::usage_error(&error);
                return ExitCode::from(2);
            }
        },
    };
    let result = match command {
        Command::Render(render) => render.run(),
        Command::Upsample(upsample) => upsample.run(),
        Command::Trace(trace) => trace.run(),
        Command::Presets => presets::run(),
        Command::Completions { shell } => completions(shell),
        Command::Manual { folder } => clap_mangen::generate_to(Command::command(), &folder)
            .with_context(|| format!("cannot write in {}", folder.display())),
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            report::error(format!("{error:#}"));
            ExitCode::FAILURE
        }
    }
}

fn completions(shell: clap_complete::Shell) -> Result<()> {
    // The library would panic on a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Command::command(), "figure-four", &mut script);
    // For Bash it takes the dash in the name for the start of a subcommand, and then completes none.
    let script = String::from_utf8(script)?.replace("figure__subcmd__four", "figure__four");
    io::stdout().write_all(script.as_bytes()).context("cannot write standard output")
}

/// The command line. A space goes before each of `trace`'s negative numbers, because the parser
/// takes `-.5`, `-1e-3` and `-1,0,1` for flags.
fn arguments() -> Vec<OsString> {
    // The shells of Windows leave `*.wav` for the program to expand.
    let mut arguments: Vec<_> = wild::args_os().collect();
    if arguments.get(1).is_some_and(|command| command == "trace") {
        for argument in &mut arguments {
            if let [b'-', b'0'..=b'9' | b'.', ..] = argument.as_encoded_bytes() {
                *argument = [" ".as_ref(), argument.as_os_str()].into_iter().collect();
            }
        }
    }
    arguments
}
