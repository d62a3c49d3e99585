//! A flag for each of the compositor's switches.

use clap::builder::PossibleValuesParser;
use clap::error::ErrorKind;
use clap::{Arg, ArgMatches, Command};
use plyfold::{Options, Switch};

/// The options that the flags ask for. Flatten it into a command's arguments.
#[derive(Clone, Default)]
pub(crate) struct Switches {
    pub(crate) options: Options,
}

fn flag(switch: &'static Switch) -> Arg {
    let flag = Arg::new(switch.name)
        .long(switch.name)
        .help(switch.help)
        .help_heading("Switches");
    let flag = flag
        .default_value(switch.values[0])
        .overrides_with(switch.name);
    match switch.unit {
        Some(unit) => flag.value_name(unit).value_parser(|value: &str| {
            Options::default()
                .set(switch.name, value)
                .map(|()| value.to_owned())
        }),
        None => flag
            .value_name("MODE")
            .ignore_case(true)
            .value_parser(PossibleValuesParser::new(switch.values)),
    }
}

impl clap::Args for Switches {
    fn augment_args(command: Command) -> Command {
        command.args(Options::SWITCHES.iter().map(flag))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for Switches {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut switches = Self::default();
        switches.update_from_arg_matches(matches).map(|()| switches)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        for Switch { name, .. } in Options::SWITCHES {
            if let Some(value) = matches.get_one::<String>(name) {
                let invalid = |error| clap::Error::raw(ErrorKind::InvalidValue, error);
                self.options
                    .set(name, &value.to_ascii_lowercase())
                    .map_err(invalid)?;
            }
        }
        Ok(())
    }
}
