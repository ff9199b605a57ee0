//! What all the JSON forms share: lines, strings and times.

use std::fmt::Display;
use std::io::{self, Write};

use serde::{Serialize, Serializer};

use crate::capture::Span;
use crate::link::Address;

/// Writes one object and a newline. A closed pipe stays an `io::Error`, so that the caller can recognise it.
pub(crate) fn line(out: &mut (impl Write + ?Sized), value: &impl Serialize) -> io::Result<()> {
    serde_json::to_writer(&mut *out, value)?;
    out.write_all(b"\n")
}

/// Serialises a value as the string that `{:#}` gives, so that an address is never its name.
#[derive(Clone, Copy)]
pub(crate) struct Text<T>(pub T);

impl<T: Display> Serialize for Text<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&format_args!("{:#}", self.0))
    }
}

/// Each address's name, or else its number. `None` if none of them has a name.
pub(crate) fn names(addresses: &[Address]) -> Option<Vec<String>> {
    let has_name = addresses.iter().any(|address| address.name().is_some());
    has_name.then(|| addresses.iter().map(Address::to_string).collect())
}

pub(crate) fn seconds(span: Option<Span>) -> Option<f64> {
    span.map(Span::as_seconds)
}

#[cfg(test)]
impl<T> schemars::JsonSchema for Text<T> {
    fn inline_schema() -> bool {
        true
    }

    fn schema_name() -> std::borrow::Cow<'static, str> {
        String::schema_name()
    }

    fn json_schema(generator: &mut schemars::SchemaGenerator) -> schemars::Schema {
        String::json_schema(generator)
    }
}
