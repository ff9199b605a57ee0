//! Chosen fields, as tshark's `-T fields` prints them.

use super::value;
use crate::filter::{Name, View};
use crate::output::json;
use crate::output::text::Put;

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
    /// Between the values of a repeated field.
    pub aggregator: String,
    pub occurrence: Occurrence,
    pub quote: Option<char>,
    /// One object a line, with a list under each name.
    pub is_json: bool,
}

impl Columns {
    pub(crate) fn new(names: Vec<Name>, is_json: bool) -> Self {
        Self {
            names,
            has_header: false,
            separator: "\t".into(),
            aggregator: ",".into(),
            occurrence: Occurrence::All,
            quote: None,
            is_json,
        }
    }

    pub(crate) fn header(&self) -> Option<String> {
        let names = self.names.iter().map(Name::to_string);
        (self.has_header && !self.is_json)
            .then(|| names.collect::<Vec<_>>().join(&self.separator) + "\n")
    }

    pub(super) fn write(&self, out: &mut Vec<u8>, view: &View<'_>) {
        let values = |name: &Name| {
            let mut values = Vec::new();
            name.visit(view, &mut |value| values.push(value));
            match self.occurrence {
                Occurrence::First => values.truncate(1),
                Occurrence::Last => drop(values.drain(..values.len().saturating_sub(1))),
                Occurrence::All => {}
            }
            values
        };
        if self.is_json {
            let text = |value: &_| {
                String::from_utf8_lossy(value::plain(&mut Vec::new(), value)).into_owned()
            };
            return json::message::write_fields(
                out,
                self.names
                    .iter()
                    .map(|name| (name.to_string(), values(name))),
                text,
            );
        }
        for (index, name) in self.names.iter().enumerate() {
            let start = out.text(if index > 0 { &self.separator } else { "" }).len();
            for (index, value) in values(name).iter().enumerate() {
                value::plain(
                    out.text(if index > 0 { &self.aggregator } else { "" }),
                    value,
                );
            }
            if let Some(quote) = self.quote.filter(|_| out.len() > start) {
                let cell = String::from_utf8_lossy(&out.split_off(start))
                    .replace(quote, &format!("{quote}{quote}"));
                out.shown(format_args!("{quote}{cell}{quote}"));
            }
        }
        out.text("\n");
    }
}
