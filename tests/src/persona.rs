//! The real hosts whose habits this one can take on.

use std::env;

use anyhow::{Result, bail};

/// Each has its habits in the one format that it is tried in, and is [`Self::Plain`] in the other.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Persona {
    /// Follows the specifications, and asks the plugin whenever it wants to know something.
    Plain,
    /// VST3. Holds a lock while it loads a state, and takes the same lock for a restart. Passes no
    /// output of a block on to the controller, and keeps the latency until it is told of a change.
    Ardour,
    /// VST3. Reads latency and tail before activation, and again only when it is told to.
    Juce,
    /// CLAP. Ignores requests for a callback but runs timers. Deletes the plugin's automation if it
    /// is asked for a restart or told of a new latency. Its name holds in both formats.
    Qtractor,
    /// VST3. Has only the name of a script that runs pedalboard.
    Python,
}

impl Persona {
    /// The one that `FIGURE_FOUR_HOST` names, so that any test can run under any host's habits.
    pub fn from_env() -> Result<Self> {
        Ok(match env::var("FIGURE_FOUR_HOST").as_deref() {
            Err(_) | Ok("plain") => Self::Plain,
            Ok("ardour") => Self::Ardour,
            Ok("juce") => Self::Juce,
            Ok("qtractor") => Self::Qtractor,
            Ok(other) => {
                bail!("FIGURE_FOUR_HOST is {other}, and must be plain, ardour, juce or qtractor")
            }
        })
    }

    /// What the host calls itself.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Plain | Self::Juce => "Figure Four's test host",
            Self::Ardour => "Ardour",
            Self::Python => "python3",
            Self::Qtractor => "qtractorClapPlugin",
        }
    }
}
