//! What the settings file holds besides flags, as a command's arguments receive it.

use std::path::PathBuf;
use std::sync::Arc;

use clap::{Arg, ArgMatches, Command, FromArgMatches};

use crate::audit::{Accept, Expectation};
use crate::link::Names;
use crate::output::values::strings::printable;

/// The argument that carries it. Nobody can type it, since it is added after the command line has been checked.
const CARRIER: &str = "settings-in-force";

/// It is empty if no file is used.
#[derive(Clone, Default)]
pub(crate) struct InForce {
    pub path: Option<PathBuf>,
    /// Those of the file and those of `--name`.
    pub names: Names,
    pub accepts: Vec<Accept>,
    pub expectations: Vec<Expectation>,
}

impl InForce {
    /// The file, as a report names it.
    pub(crate) fn file(&self) -> Option<String> {
        Some(printable(&self.path.as_ref()?.to_string_lossy()).into_owned())
    }

    pub(super) fn into_arg(self) -> Arg {
        let value = Arc::new(self);
        Arg::new(CARRIER)
            .long(CARRIER)
            .hide(true)
            .default_value("")
            .value_parser(move |_: &str| Ok::<_, String>(value.clone()))
    }

    pub(crate) fn of(matches: &ArgMatches) -> Self {
        let value = matches.try_get_one::<Arc<Self>>(CARRIER).ok().flatten();
        value.map_or_else(Self::default, |value| Self::clone(value))
    }
}

impl FromArgMatches for InForce {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        Ok(Self::of(matches))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::of(matches);
        Ok(())
    }
}

impl clap::Args for InForce {
    fn augment_args(command: Command) -> Command {
        command
    }

    fn augment_args_for_update(command: Command) -> Command {
        command
    }
}
