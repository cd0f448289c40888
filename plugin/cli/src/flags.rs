//! Flags made from the plugin's table of parameters.

use std::marker::PhantomData;

use clap::{Arg, ArgMatches, Args, Command, FromArgMatches};
use figure_four_params::{Control, Idle, Sound};

use crate::{idle, report};

/// The parameters that a subcommand takes.
pub trait Controls {
    fn takes(control: Control) -> bool;

    /// The value of a parameter whose flag is not given. One that differs from the plugin's default
    /// overrides a preset too.
    fn default_value(control: Control) -> f64 {
        control.default_value()
    }
}

/// A flag for each parameter that `C` takes.
pub struct Flags<C> {
    given: Vec<(Control, f64)>,
    controls: PhantomData<C>,
}

impl<C: Controls> Flags<C> {
    fn controls() -> impl Iterator<Item = Control> {
        Control::ALL.iter().copied().filter(|&control| C::takes(control))
    }

    /// The preset, or the defaults, with the given flags on top. What `C` does not take is at its
    /// default.
    pub fn sound(&self, preset: Option<&str>) -> anyhow::Result<Sound> {
        let mut sound = match preset {
            Some(name) => figure_four_params::preset::find(name)?.sound,
            None => Sound::default(),
        };
        for &control in Control::ALL.iter().filter(|&&control| !C::takes(control)) {
            sound.set_position(control, Sound::default().position(control));
        }
        let defaults = Self::controls().map(|control| (control, C::default_value(control)));
        let own_defaults = defaults.filter(|&(control, value)| value != control.default_value());
        for (control, value) in own_defaults.chain(self.given.iter().copied()) {
            sound.set_value(control, value);
        }
        Ok(sound)
    }

    /// Warns of each given flag that could not change `sound`, and of a preset's Error that makes no
    /// fault. `injects` says whether Inject is ever pressed.
    pub fn warn_of_idle(&self, sound: &Sound, injects: bool) {
        let settings = sound.settings();
        if settings.error > 0.0
            && self.given.iter().all(|&(control, _)| control != Control::Error)
            && Idle::of(Control::Error, &settings, injects) == Some(Idle::NoFaults)
            && let Some(reason) = idle::reason(Control::Error, sound, injects)
        {
            report::warning(format!("the preset's Error had no effect: {reason}"));
        }
        for &(control, value) in &self.given {
            // Most defaults ask for nothing, but these two are amounts like any other.
            let asks = value != C::default_value(control)
                || matches!(control, Control::ErrorRate | Control::Drive);
            if let Some(reason) = idle::reason(control, sound, injects).filter(|_| asks) {
                report::warning(format!("--{} had no effect: {reason}", control.id()));
            }
        }
    }
}

fn flag<C: Controls>(control: Control) -> Arg {
    let scale = control.scale();
    let default = scale.format(C::default_value(control));
    Arg::new(control.id())
        .long(control.id())
        .short((control == Control::N).then_some('n'))
        .value_name("VALUE")
        .help(format!("{}\n[{}; default: {default}]", control.help(), scale.describe()))
        .help_heading("Parameters")
        // For `--output -6dB`.
        .allow_hyphen_values(true)
        .value_parser(move |text: &str| scale.parse(text))
}

impl<C: Controls> Args for Flags<C> {
    fn augment_args(command: Command) -> Command {
        command.args(Self::controls().map(flag::<C>))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<C: Controls> FromArgMatches for Flags<C> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given =
            Self::controls().filter_map(|control| Some((control, *matches.get_one(control.id())?)));
        Ok(Self { given: given.collect(), controls: PhantomData })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        self.given.extend(Self::from_arg_matches(matches)?.given);
        Ok(())
    }
}
