//! The systems and processors that the plugin can be built for.

use std::env::consts::{ARCH, OS};
use std::str::FromStr;

use anyhow::{Error, Result, bail};

/// Stands for both of Apple's processors in one file. Cargo knows no such target.
const UNIVERSAL: &str = "universal-apple-darwin";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum System {
    Linux,
    MacOs,
    Windows,
}

/// A Rust target such as `x86_64-pc-windows-gnu`, or `universal-apple-darwin`. The default is this
/// machine.
#[derive(Clone, Debug)]
pub struct Target {
    pub(crate) name: Option<String>,
    pub system: System,
    /// The processor as in `std::env::consts::ARCH`, or `universal`.
    pub cpu: String,
}

impl Default for Target {
    fn default() -> Self {
        Self {
            name: None,
            system: match OS {
                "macos" => System::MacOs,
                "windows" => System::Windows,
                _ => System::Linux,
            },
            cpu: ARCH.into(),
        }
    }
}

impl FromStr for Target {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let (cpu, system) = match name.split('-').collect::<Vec<_>>()[..] {
            [cpu, "apple", "darwin"] => (cpu, System::MacOs),
            [cpu, _, "windows", _] => (cpu, System::Windows),
            [cpu, _, "linux", _] => (cpu, System::Linux),
            _ => bail!(
                "expected a target for Linux, macOS or Windows, such as x86_64-pc-windows-gnu or {UNIVERSAL}"
            ),
        };
        let cpu = match cpu {
            "i586" | "i686" => "x86",
            "riscv64gc" => "riscv64",
            other => other,
        };
        Ok(Self { name: Some(name.into()), system, cpu: cpu.into() })
    }
}

impl Target {
    /// The targets to pass to Cargo: none for this machine, and two for a universal build.
    pub fn triples(&self) -> Vec<&str> {
        match self.name.as_deref() {
            Some(UNIVERSAL) => vec!["aarch64-apple-darwin", "x86_64-apple-darwin"],
            name => Vec::from_iter(name),
        }
    }

    /// The system and processor as in an archive's name, such as `windows-x86_64`.
    pub fn label(&self) -> String {
        let system = match self.system {
            System::Linux => "linux",
            System::MacOs => "macos",
            System::Windows => "windows",
        };
        format!("{system}-{}", self.cpu)
    }

    /// The file that Cargo makes of the plugin.
    pub(crate) fn library(&self) -> &'static str {
        match self.system {
            System::Linux => "libfigure_four_plugin.so",
            System::MacOs => "libfigure_four_plugin.dylib",
            System::Windows => "figure_four_plugin.dll",
        }
    }

    /// The file that Cargo makes of the command.
    pub(crate) fn command(&self) -> &'static str {
        match self.system {
            System::Windows => "figure-four.exe",
            _ => "figure-four",
        }
    }
}
