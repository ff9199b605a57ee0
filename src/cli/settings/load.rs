//! Checks the whole settings file, and gives the command that is run its part of it.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::parser::ValueSource;
use clap::{Arg, ArgMatches, Command, FromArgMatches, Id};

use super::choice::Choice;
use super::document::{Document, Entry};
use super::flags::{self, KEY_FILE, Setting};
use super::in_force::InForce;
use super::tables::Tables;
use crate::cli::console;
use crate::cli::options::{keys, routers};
use crate::cli::output_file::extension;
use crate::link::Names;

const TABLES: [&str; 3] = ["names", "accept", "expect"];

/// The commands whose reports name the file. The others do so on standard error.
const NAME_THE_FILE: [&str; 2] = ["audit", "probe"];

/// A setting as the file gives it.
struct Given<'a> {
    setting: Setting<'a>,
    entry: Entry<'a>,
    values: Vec<String>,
}

/// The program with the file's settings as its defaults, or `None` if no file is used. `typed` is the command line by itself.
pub(crate) fn with_settings(
    program: &Command,
    typed: &ArgMatches,
) -> anyhow::Result<Option<Command>> {
    let Some((name, typed)) = typed.subcommand() else {
        return Ok(None);
    };
    let Some(command) = flags::commands(program).find(|command| command.get_name() == name) else {
        return Ok(None);
    };
    let Some(path) = Choice::from_arg_matches(typed)?.path()? else {
        return Ok(None);
    };
    let document = Document::read(&path)?;
    let root = document.parse()?;
    let entries = document.entries(&root);
    let in_force = read_tables(program, &entries, typed, &path)?;
    let mut changed = program.clone();
    for given in read_flags(program, command, &entries)? {
        given.check_peers(&in_force.names)?;
        let values = in_effect(&given, command, typed, &path);
        let (id, set) = (given.setting.arg.get_id(), |arg: Arg| {
            arg.default_values(&values)
        });
        changed = match given.setting.arg.is_global_set() {
            _ if values.is_empty() => changed,
            true => changed.mut_arg(id, set),
            false => changed.mut_subcommand(name, |command| command.mut_arg(id, set)),
        };
    }
    if let Some(file) = in_force.file().filter(|_| !NAME_THE_FILE.contains(&name)) {
        console::warn(format_args!("settings are from {file}"));
    }
    Ok(Some(changed.mut_subcommand(name, |command| {
        command.arg(in_force.into_arg())
    })))
}

fn read_tables(
    program: &Command,
    entries: &[Entry<'_>],
    typed: &ArgMatches,
    path: &Path,
) -> anyhow::Result<InForce> {
    let named = |key| entries.iter().filter(move |entry| entry.key == key);
    let mut tables = Tables::new(program, routers::names_of_flags(typed));
    named("names").try_for_each(|entry| tables.add_names(entry))?;
    let accepts = named("accept").flat_map(Entry::items);
    let accepts = accepts.map(|table| tables.accept(&table));
    let accepts = accepts.collect::<Result<_, _>>()?;
    let mut expectations = Vec::new();
    for table in named("expect").flat_map(Entry::items) {
        expectations.extend(tables.expectations(&table)?);
    }
    Ok(InForce {
        path: Some(path.into()),
        names: tables.names(),
        accepts,
        expectations,
    })
}

/// The settings for `command`. Those for other commands are checked too, so that a mistake shows at once.
fn read_flags<'a>(
    program: &'a Command,
    command: &'a Command,
    entries: &[Entry<'a>],
) -> anyhow::Result<Vec<Given<'a>>> {
    let (mut top, mut own) = (Vec::new(), Vec::new());
    for entry in entries.iter().filter(|entry| !TABLES.contains(&entry.key)) {
        match flags::commands(program).find(|other| other.get_name() == entry.key) {
            Some(other) if other.get_name() == command.get_name() => {
                own = read_section(program, other, entry)?
            }
            Some(other) => _ = read_section(program, other, entry)?,
            None => top.extend(read_top(program, command, entry)?),
        }
    }
    top.retain(|shared: &Given<'_>| {
        let replaces = |own: &Given<'_>| {
            own.setting.name == shared.setting.name || own.excludes(shared, command)
        };
        !own.iter().any(replaces)
    });
    top.extend(own);
    for (index, later) in top.iter().enumerate() {
        if let Some(earlier) = top[..index]
            .iter()
            .find(|other| other.excludes(later, command))
        {
            return Err(later.entry.mistake(format_args!(
                "`{}` cannot go with `{}`; remove one",
                later.setting.name, earlier.setting.name
            )));
        }
    }
    Ok(top)
}

fn read_section<'a>(
    program: &'a Command,
    command: &'a Command,
    section: &Entry<'a>,
) -> anyhow::Result<Vec<Given<'a>>> {
    let name = command.get_name();
    let settings = flags::of_section(program, command);
    let read = |entry: Entry<'a>| match settings.iter().find(|own| own.name == entry.key) {
        Some(&setting) => Given::new(setting, entry, command),
        None => Err(refused(program, &entry).unwrap_or_else(|| {
            let known: Vec<_> = settings.iter().map(|setting| setting.name).collect();
            let otherwise = format!("`trig-rip {name} --help` lists its flags");
            entry.unknown(&format!("in [{name}]"), &known, &otherwise)
        })),
    };
    let entries = section.table(&format!("[{name}], and its settings below it"))?;
    entries.into_iter().map(read).collect()
}

/// Some command must take the value. One that lacks that choice, as `network` lacks `format = "junit"`, passes over it.
fn read_top<'a>(
    program: &'a Command,
    command: &'a Command,
    entry: &Entry<'a>,
) -> anyhow::Result<Option<Given<'a>>> {
    let is_named = |setting: &Setting<'_>| setting.name == entry.key;
    let anywhere = flags::of_any_top(program);
    let mut tries = anywhere
        .iter()
        .copied()
        .filter(is_named)
        .map(|setting| setting.values(entry));
    let first = tries.next().ok_or_else(|| unknown_at_top(program, entry))?;
    let is_taken = first.is_ok() || tries.any(|values| values.is_ok());
    let Some(setting) = flags::of_top(program, command).into_iter().find(is_named) else {
        return if is_taken {
            Ok(None)
        } else {
            first.map(|_| None)
        };
    };
    match Given::new(setting, *entry, command) {
        Err(_) if is_taken && !setting.choices().is_empty() => Ok(None),
        given => given.map(Some),
    }
}

fn refused(program: &Command, entry: &Entry<'_>) -> Option<anyhow::Error> {
    let remedy = flags::refusal_of(program, entry.key)?;
    Some(entry.mistake(format_args!("`{}` is not a setting; {remedy}", entry.key)))
}

fn unknown_at_top(program: &Command, entry: &Entry<'_>) -> anyhow::Error {
    let has_it = |command: &&Command| {
        let settings = flags::of_section(program, command);
        settings.iter().any(|setting| setting.name == entry.key)
    };
    if let Some(command) = flags::commands(program).find(has_it) {
        let (key, name) = (entry.key, command.get_name());
        return entry.mistake(format_args!(
            "`{key}` is for `{name}`; put it below [{name}]"
        ));
    }
    refused(program, entry).unwrap_or_else(|| {
        let settings = flags::of_any_top(program);
        let known: Vec<_> = (settings.iter().map(|setting| setting.name))
            .chain(TABLES)
            .chain(flags::commands(program).map(Command::get_name))
            .collect();
        let otherwise =
            "write a long flag of `trig-rip audit --help`, [names], [[accept]] or [[expect]]";
        entry.unknown("among the settings", &known, otherwise)
    })
}

impl<'a> Given<'a> {
    fn new(setting: Setting<'a>, entry: Entry<'a>, command: &Command) -> anyhow::Result<Self> {
        let values = setting.values(&entry)?;
        if let ("time", [format]) = (setting.name, &values[..])
            && ["d", "dd"].contains(&format.as_str())
            && command.get_name() != "dump"
        {
            let remedy =
                "only `dump` shows deltas; move it below [dump], or write r, u, ud, l, ld or e";
            return Err(entry.invalid(format, remedy));
        }
        Ok(Self {
            setting,
            entry,
            values,
        })
    }

    /// The flag's own parser cannot check `peer`, since that needs the names.
    fn check_peers(&self, names: &Names) -> anyhow::Result<()> {
        for peer in self.values.iter().filter(|_| self.setting.name == "peer") {
            routers::peer_addresses(peer, names)
                .map_err(|remedy| self.entry.invalid(peer, remedy))?;
        }
        Ok(())
    }

    fn excludes(&self, other: &Self, command: &Command) -> bool {
        !self.values.is_empty()
            && !other.values.is_empty()
            && conflict(self.setting.arg, other.setting.arg, command)
    }
}

fn conflict(one: &Arg, other: &Arg, command: &Command) -> bool {
    let names = |one: &Arg, other: &Arg| {
        !one.is_global_set() && command.get_arg_conflicts_with(one).contains(&other)
    };
    names(one, other) || names(other, one)
}

/// What is left of a setting once the command line has won.
fn in_effect(
    given: &Given<'_>,
    command: &Command,
    typed: &ArgMatches,
    file: &Path,
) -> Vec<OsString> {
    let is_typed = |id: &&Id| typed.value_source(id.as_str()) == Some(ValueSource::CommandLine);
    let args = command
        .get_arguments()
        .filter(|arg| is_typed(&arg.get_id()));
    let args = Vec::from_iter(args);
    let typed_after = |name| {
        let named = args.iter().filter(move |arg| arg.get_long() == Some(name));
        named.flat_map(|arg| typed.get_raw(arg.get_id().as_str()).into_iter().flatten())
    };
    let has_report_format = || {
        let mut extensions = typed_after("output").filter_map(|path| extension(path.as_ref()));
        extensions.any(|end| ["json", "xml", "html", "htm"].contains(&end.as_str()))
    };
    let values = given.values.iter();
    match given.setting.name {
        _ if args
            .iter()
            .any(|arg| conflict(arg, given.setting.arg, command)) =>
        {
            Vec::new()
        }
        "format" | "json" if has_report_format() => Vec::new(),
        "capture-filter" if typed_after("interface").next().is_none() => Vec::new(),
        KEY_FILE if typed_after("key").next().is_some() || keys::is_in_environment() => Vec::new(),
        KEY_FILE => values.map(|path| beside(file, path).into()).collect(),
        "ignore" => {
            let named: Vec<_> = typed_after("select").chain(typed_after("deny")).collect();
            let values = values.map(OsString::from);
            values
                .filter(|rule| !named.contains(&rule.as_os_str()))
                .collect()
        }
        _ => values.map(OsString::from).collect(),
    }
}

/// A path in the file is from the file's own directory, or with `~/` from the user's.
fn beside(file: &Path, path: &str) -> PathBuf {
    match path.strip_prefix("~/").zip(std::env::home_dir()) {
        Some((rest, home)) => home.join(rest),
        None => file.parent().unwrap_or(file).join(path),
    }
}
