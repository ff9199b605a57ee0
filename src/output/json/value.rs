//! What all the JSON forms share: lines, strings and times.

use std::fmt::Display;
use std::io::{self, Write};

use serde::{Serialize, Serializer};

use crate::capture::{Span, Timestamp};
use crate::link::Address;
use crate::output::text::{Dotted, rfc3339};

/// Writes one object and a newline. A closed pipe stays an `io::Error`, so that it can be told.
pub(crate) fn line(out: &mut dyn Write, value: &impl Serialize) -> io::Result<()> {
    serde_json::to_writer(&mut *out, value)?;
    out.write_all(b"\n")
}

/// A value that JSON has as a string.
#[derive(Clone, Copy)]
pub(crate) struct Text<T>(pub T);

pub(crate) trait AsText {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error>;
}

/// Any value, by its `Display`.
#[derive(Clone, Copy)]
pub(crate) struct Shown<T>(pub T);

pub(crate) fn shown<T: Display>(value: T) -> Text<Shown<T>> {
    Text(Shown(value))
}

impl<T: AsText> Serialize for Text<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(serializer)
    }
}

impl<T: Display> AsText for Shown<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&self.0)
    }
}

impl AsText for Address {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match *self {
            Self::V4(address) => serializer.serialize_str(
                str::from_utf8(Dotted::new(address, None).as_bytes()).unwrap_or_default(),
            ),
            _ => serializer.collect_str(self),
        }
    }
}

impl AsText for Timestamp {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&rfc3339(*self))
    }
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
