//! Chosen fields, as tshark's `-T fields` prints them.

use std::io::{self, Write};

use super::value;
use crate::filter::{Name, Value, View};
use crate::output::json;

const CSV_SEPARATORS: [char; 2] = [',', ';'];
const FORMULA_STARTS: [char; 4] = ['=', '+', '-', '@'];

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
        let text = |value: &Value<'_>| match value {
            Value::Text(_) if self.is_csv() => self.without_formulas(&value::plain(value)),
            _ => value::plain(value),
        };
        let values: Vec<_> = self.values(name, view).iter().map(text).collect();
        let cell = values.join(&self.aggregator);
        match self.quote {
            Some(quote) if !cell.is_empty() => {
                let escaped = cell.replace(quote, &format!("{quote}{quote}"));
                format!("{quote}{escaped}{quote}")
            }
            _ => cell,
        }
    }

    fn is_csv(&self) -> bool {
        self.quote.is_some() || self.separator.contains(CSV_SEPARATORS)
    }

    /// Puts an apostrophe before whatever a spreadsheet would take for a formula.
    fn without_formulas(&self, text: &str) -> String {
        // Outside double quotes, a separator in the text begins another cell.
        let ends_cell = |c| self.quote != Some('"') && CSV_SEPARATORS.contains(&c);
        let as_text = |cell: &str| {
            let is_formula = cell
                .trim_start_matches([' ', '"'])
                .starts_with(FORMULA_STARTS);
            format!("{}{cell}", if is_formula { "'" } else { "" })
        };
        text.split_inclusive(ends_cell).map(as_text).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_cell_of_csv_begins_a_formula() {
        for (quote, text, expected) in [
            (Some('"'), "=1+1", "'=1+1"),
            (Some('"'), "@SUM(A1)", "'@SUM(A1)"),
            (Some('"'), "A,-B", "A,-B"),
            (None, "A,-B;+C", "A,'-B;'+C"),
            (None, " \"=1\"", "' \"=1\""),
            (None, "FILE-SERVER", "FILE-SERVER"),
        ] {
            let columns = Columns {
                quote,
                ..Columns::new(Vec::new())
            };
            assert_eq!(columns.without_formulas(text), expected);
        }
    }
}
