//! Figure Four without a host: live input through the plugin and its editor.

use std::process::ExitCode;

fn main() -> ExitCode {
    match nice_plug::prelude::nice_export_standalone::<figure_four_plugin::FigureFour>() {
        true => ExitCode::SUCCESS,
        false => ExitCode::FAILURE,
    }
}
