//! Which flags are settings, and what each takes. All of it is read from clap's definitions.

use std::error::Error;

use clap::builder::PossibleValue;
use clap::{Arg, ArgAction, Command, ValueHint};
use toml::de::DeValue;

use super::document::{Entry, suggestion};

pub(super) const KEY_FILE: &str = "key-file";

const OF_ONE_CAPTURE: &str = "it is about one capture, so give it on the command line";

/// The long flags that the file may not hold, each with what to do instead. Nor may it name a file to write, or a program to run.
const NOT_SETTINGS: [(&str, &str); 11] = [
    (
        "key",
        "this file is shared, so put the key in TRIG_RIP_KEY, or in a file that `key-file` names",
    ),
    (
        "show-secrets",
        "a shared file must not unmask passwords, so give it on the command line",
    ),
    (
        "name",
        "write a [names] table, with lines such as hub = [\"192.0.2.1\"]",
    ),
    ("config", "one settings file cannot name another"),
    ("no-config", "give it on the command line"),
    ("interface", "name what to read on the command line"),
    ("session", OF_ONE_CAPTURE),
    ("since", OF_ONE_CAPTURE),
    ("until", OF_ONE_CAPTURE),
    ("at", OF_ONE_CAPTURE),
    ("history", OF_ONE_CAPTURE),
];

/// A flag of one command that the file may hold.
#[derive(Clone, Copy)]
pub(super) struct Setting<'a> {
    pub name: &'a str,
    pub arg: &'a Arg,
}

/// Why a long flag is not a setting, if it is not.
fn refusal(arg: &Arg) -> Option<&'static str> {
    let name = arg.get_long()?;
    let listed = NOT_SETTINGS.iter().find(|&&(own, _)| own == name);
    // A file in a directory above may be somebody else's.
    let by_kind = match arg.get_value_hint() {
        ValueHint::FilePath | ValueHint::DirPath | ValueHint::AnyPath if name != KEY_FILE => {
            Some("name a file to write on the command line")
        }
        ValueHint::CommandName | ValueHint::CommandString | ValueHint::ExecutablePath => {
            Some("name a program to run on the command line")
        }
        _ => None,
    };
    listed.map(|&(_, remedy)| remedy).or(by_kind)
}

/// Why a flag of this name, in any command, is not a setting.
pub(super) fn refusal_of(program: &Command, name: &str) -> Option<&'static str> {
    let commands = std::iter::once(program).chain(program.get_subcommands());
    let mut args = commands.flat_map(Command::get_arguments);
    args.find(|arg| arg.get_long() == Some(name))
        .and_then(refusal)
}

fn reads_captures(command: &Command) -> bool {
    command.get_arguments().any(|arg| arg.get_id() == "files")
}

/// The commands that read the file. Each may have a section of its own.
pub(super) fn commands(program: &Command) -> impl Iterator<Item = &Command> {
    let commands = program.get_subcommands();
    commands.filter(|command| {
        reads_captures(command) || ["probe", "simulate"].contains(&command.get_name())
    })
}

/// What a command's own section may hold.
pub(super) fn of_section<'a>(program: &'a Command, command: &'a Command) -> Vec<Setting<'a>> {
    let args = command.get_arguments().chain(program.get_arguments());
    args.filter(|arg| !arg.is_hide_set() && refusal(arg).is_none())
        .filter_map(|arg| {
            Some(Setting {
                name: arg.get_long()?,
                arg,
            })
        })
        .collect()
}

/// What a command takes from above the sections. The other flags of `probe` and `simulate` only share their names with those of `audit`.
pub(super) fn of_top<'a>(program: &'a Command, command: &'a Command) -> Vec<Setting<'a>> {
    let mut settings = of_section(program, command);
    settings.retain(|Setting { arg, .. }| {
        reads_captures(command) || arg.is_global_set() || arg.get_help_heading() == Some("Timers")
    });
    settings
}

/// All that may stand above the sections. A name comes once for each command that takes it.
pub(super) fn of_any_top(program: &Command) -> Vec<Setting<'_>> {
    Vec::from_iter(commands(program).flat_map(|command| of_top(program, command)))
}

impl Setting<'_> {
    pub(super) fn is_switch(self) -> bool {
        matches!(self.arg.get_action(), ArgAction::SetTrue)
    }

    pub(super) fn is_count(self) -> bool {
        matches!(self.arg.get_action(), ArgAction::Count)
    }

    pub(super) fn is_list(self) -> bool {
        matches!(self.arg.get_action(), ArgAction::Append)
    }

    /// The values that it takes, if it takes only some.
    pub(super) fn choices(self) -> Vec<PossibleValue> {
        let choices = self.arg.get_value_parser().possible_values();
        choices.into_iter().flatten().collect()
    }

    /// The entry's values as they would be typed. A switch that is off has none.
    pub(super) fn values(self, entry: &Entry<'_>) -> anyhow::Result<Vec<String>> {
        match entry.value {
            DeValue::Boolean(is_on) if self.is_switch() || self.is_count() => {
                let on = if self.is_count() { "1" } else { "true" };
                Ok(Vec::from_iter(is_on.then(|| on.into())))
            }
            _ if self.is_switch() => Err(entry.wrong_type("true or false, without quotes")),
            _ if self.is_list() => {
                let mut values = Vec::new();
                for item in entry.items() {
                    let word = item.word("a list of values")?;
                    for piece in word.split(|c| Some(c) == self.arg.get_value_delimiter()) {
                        values.push(self.checked(&item, piece.trim())?);
                    }
                }
                Ok(values)
            }
            _ => {
                let form = format!("one value, as after --{}", self.name);
                Ok(vec![self.checked(entry, &entry.word(&form)?)?])
            }
        }
    }

    /// Has the flag's own parser judge a value.
    fn checked(self, entry: &Entry<'_>, text: &str) -> anyhow::Result<String> {
        let parser = match self.is_count() {
            true => clap::value_parser!(u8).into(),
            false => self.arg.get_value_parser().clone(),
        };
        let trial = Command::new("trial").arg(Arg::new("value").value_parser(parser));
        let Err(error) = trial.try_get_matches_from(["trial", "--", text]) else {
            return Ok(text.into());
        };
        let choices = self.choices();
        let names = choices.iter().map(PossibleValue::get_name);
        let remedy = match error.source() {
            Some(cause) if cause.is::<std::num::ParseIntError>() => {
                format!("{cause}; write a whole number")
            }
            Some(cause) => cause.to_string(),
            None => suggestion(text, names.clone())
                .unwrap_or_else(|| format!("write one of {}", Vec::from_iter(names).join(", "))),
        };
        Err(entry.invalid(text, remedy))
    }
}
