//! The settings file as TOML, with the line of each value. No message here repeats a line, which might hold a key.

use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, anyhow};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::audit::SettingsLine;
use crate::cli::options::text_file::{self, NOT_TEXT};
use crate::limits;
use crate::output::values::strings::printable;
use crate::words::nearest_name;

pub(super) struct Document {
    name: Arc<str>,
    text: String,
    /// Where each line begins in `text`.
    starts: Vec<usize>,
}

/// A key with its value, or one item of a key's list.
#[derive(Clone, Copy)]
pub(super) struct Entry<'a> {
    document: &'a Document,
    pub key: &'a str,
    pub value: &'a DeValue<'a>,
    offset: usize,
}

impl Document {
    pub(super) fn read(path: &Path) -> anyhow::Result<Self> {
        let name = printable(&path.to_string_lossy()).into_owned();
        let octets = text_file::read(path, limits::SETTINGS_FILE_SIZE)
            .with_context(|| format!("settings file {name}"))?;
        let mut document = Self {
            name: name.into(),
            text: String::new(),
            starts: Vec::new(),
        };
        for line in text_file::lines(&octets) {
            document.starts.push(document.text.len());
            document.text += &line;
            document.text.push('\n');
        }
        Ok(document)
    }

    pub(super) fn parse(&self) -> anyhow::Result<DeTable<'_>> {
        let mistake = |error: toml::de::Error| {
            let line = self.line_at(error.span().map_or(0, |span| span.start));
            let text = self.text.lines().nth(line.number - 1).unwrap_or_default();
            let cause = error.message();
            anyhow!("{line}: {}; {}", printable(cause), remedy(text, cause))
        };
        DeTable::parse(&self.text)
            .map(Spanned::into_inner)
            .map_err(mistake)
    }

    pub(super) fn entries<'a>(&'a self, table: &'a DeTable<'a>) -> Vec<Entry<'a>> {
        let entries = table.iter().map(|(key, value)| Entry {
            document: self,
            key: key.get_ref(),
            value: value.get_ref(),
            offset: key.span().start,
        });
        entries.collect()
    }

    fn line_at(&self, offset: usize) -> SettingsLine {
        SettingsLine {
            file: self.name.clone(),
            number: self.starts.partition_point(|&start| start <= offset).max(1),
        }
    }
}

/// What to do about a line that is not TOML.
fn remedy(line: &str, cause: &str) -> &'static str {
    if line.contains([char::REPLACEMENT_CHARACTER, '\0']) {
        "save the file as UTF-8"
    } else if line.contains(['\u{2018}', '\u{2019}', '\u{201c}', '\u{201d}']) {
        "write straight quotes, and not curly ones"
    } else if line.contains('\u{a0}') {
        "the line has a no-break space; type an ordinary one"
    } else if line.contains('\\') {
        "put a path with backslashes in single quotes"
    } else if cause.contains("duplicate") {
        "give each name once, and begin each accept or expect with [[accept]] or [[expect]]"
    } else if line.starts_with("```") {
        "remove this line, which is Markdown"
    } else if line.starts_with([';', '/']) {
        "begin a comment with #"
    } else {
        "write TOML, as in `retransmit-timer = 1`, `fail-on = \"warning\"` or `ignore = [\"a\", \"b\"]`"
    }
}

impl<'a> Entry<'a> {
    pub(super) fn line(&self) -> SettingsLine {
        self.document.line_at(self.offset)
    }

    pub(super) fn mistake(&self, message: impl std::fmt::Display) -> anyhow::Error {
        anyhow!("{}: {}", self.line(), printable(&message.to_string()))
    }

    /// `form` says what the key takes.
    pub(super) fn wrong_type(&self, form: &str) -> anyhow::Error {
        let found = match self.value {
            DeValue::String(_) => "text",
            DeValue::Integer(_) | DeValue::Float(_) => "a number",
            DeValue::Boolean(_) => "true or false",
            DeValue::Datetime(_) => "a date",
            DeValue::Array(_) => "a list",
            DeValue::Table(_) => "a table",
        };
        self.mistake(format_args!(
            "`{}` cannot be {found}; write {form}",
            self.key
        ))
    }

    pub(super) fn invalid(&self, text: &str, remedy: impl std::fmt::Display) -> anyhow::Error {
        self.mistake(format_args!("`{}` cannot be `{text}`: {remedy}", self.key))
    }

    /// `place` says where the key is, and `otherwise` what to do if it is like none of `known`.
    pub(super) fn unknown(&self, place: &str, known: &[&str], otherwise: &str) -> anyhow::Error {
        let remedy = suggestion(self.key, known.iter().copied());
        let remedy = remedy.as_deref().unwrap_or(otherwise);
        self.mistake(format_args!("there is no `{}` {place}; {remedy}", self.key))
    }

    /// The value's text, which must not be empty.
    pub(super) fn text(&self, form: &str) -> anyhow::Result<&'a str> {
        match self.value.as_str().map(str::trim) {
            None => Err(self.wrong_type(form)),
            Some("") => Err(self.mistake(format_args!("`{}` is empty; write {form}", self.key))),
            Some(text) if text.contains(char::REPLACEMENT_CHARACTER) => Err(self.mistake(NOT_TEXT)),
            Some(text) => Ok(text),
        }
    }

    /// Text or a number, as it would be typed after a flag.
    pub(super) fn word(&self, form: &str) -> anyhow::Result<String> {
        match self.value {
            DeValue::Integer(number) => i128::from_str_radix(number.as_str(), number.radix())
                .map(|number| number.to_string())
                .map_err(|_| self.invalid(number.as_str(), "write a smaller number")),
            DeValue::Float(number) => Ok(number.as_str().into()),
            _ => self.text(form).map(String::from),
        }
    }

    /// The items of a list. Any other value is a list of one.
    pub(super) fn items(&self) -> Vec<Self> {
        let DeValue::Array(items) = self.value else {
            return vec![*self];
        };
        let items = items.iter().map(|item| Self {
            value: item.get_ref(),
            offset: item.span().start,
            ..*self
        });
        items.collect()
    }

    pub(super) fn table(&self, form: &str) -> anyhow::Result<Vec<Self>> {
        let table = self.value.as_table().ok_or_else(|| self.wrong_type(form))?;
        Ok(self.document.entries(table))
    }
}

pub(super) fn suggestion<'a>(typed: &str, known: impl Iterator<Item = &'a str>) -> Option<String> {
    nearest_name(&typed.replace('_', "-"), known).map(|name| format!("did you mean `{name}`?"))
}
