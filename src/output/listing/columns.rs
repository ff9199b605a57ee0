//! Chosen fields, as tshark's `-T fields` prints them.

use std::io::{self, Write};

use super::value;
use crate::filter::{Name, Value, View};
use crate::output::json;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Occurrence {
    First,
    Last,
    All,
}

#[derive(Clone, Debug)]
pub(crate) struct Columns {
    pub names: Vec<Name>,
    pub has_header: bool,
    pub separator: String,
    /// The text between the values of a repeated field.
    pub aggregator: String,
    pub occurrence: Occurrence,
    pub quote: Option<char>,
}

impl Columns {
    pub(crate) fn new(names: Vec<Name>) -> Self {
        Self {
            names,
            has_header: false,
            separator: "\t".into(),
            aggregator: ",".into(),
            occurrence: Occurrence::All,
            quote: None,
        }
    }

    pub(crate) fn header(&self) -> Option<String> {
        let names = self.names.iter().map(Name::to_string);
        self.has_header
            .then(|| names.collect::<Vec<_>>().join(&self.separator) + "\n")
    }

    pub(super) fn write(&self, out: &mut Vec<u8>, view: &View<'_>) -> io::Result<()> {
        let cells: Vec<_> = self
            .names
            .iter()
            .map(|name| self.cell(*name, view))
            .collect();
        writeln!(out, "{}", cells.join(&self.separator))
    }

    /// Writes one JSON object, with a list of values under each field's name.
    pub(super) fn write_json(&self, out: &mut Vec<u8>, view: &View<'_>) -> io::Result<()> {
        let fields = self
            .names
            .iter()
            .map(|name| (name.to_string(), self.values(*name, view)));
        json::message::write_fields(out, fields, value::plain)
    }

    fn values<'a>(&self, name: Name, view: &View<'a>) -> Vec<Value<'a>> {
        let mut values = Vec::new();
        name.visit(view, &mut |value| values.push(value));
        match self.occurrence {
            Occurrence::First => values.into_iter().take(1).collect(),
            Occurrence::Last => values.pop().into_iter().collect(),
            Occurrence::All => values,
        }
    }

    fn cell(&self, name: Name, view: &View<'_>) -> String {
        let values: Vec<_> = self.values(name, view).iter().map(value::plain).collect();
        let cell = values.join(&self.aggregator);
        match self.quote {
            Some(quote) if !cell.is_empty() => {
                let escaped = cell.replace(quote, &format!("{quote}{quote}"));
                format!("{quote}{escaped}{quote}")
            }
            _ => cell,
        }
    }
}
