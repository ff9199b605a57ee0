//! The JSON that users' scripts depend on. Keys may be added; none is renamed or removed.
//!
//! The doc comments here are the descriptions in `docs/schema/`.

pub mod message;
pub mod report;
pub mod routes;
#[cfg(test)]
mod tests;

use std::fmt::Display;
use std::io::{self, Write};

use serde::{Serialize, Serializer};

use super::text::{Dotted, rfc3339};
use crate::capture::{Span, Timestamp};
use crate::link::Address;

/// Writes one object and a newline. A closed pipe stays an `io::Error`, so that it can be told.
pub fn line(out: &mut dyn Write, value: &impl Serialize) -> io::Result<()> {
    serde_json::to_writer(&mut *out, value)?;
    out.write_all(b"\n")
}

/// A value that JSON has as a string.
#[derive(Clone, Copy)]
pub struct Text<T>(pub T);

pub trait AsText {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error>;
}

/// Any value, by its `Display`.
#[derive(Clone, Copy)]
pub struct Shown<T>(pub T);

pub fn shown<T: Display>(value: T) -> Text<Shown<T>> {
    Text(Shown(value))
}

impl<T: AsText> Serialize for Text<T> {
    #[inline]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(serializer)
    }
}

impl<T: Display> AsText for Shown<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&self.0)
    }
}

impl AsText for Dotted {
    #[inline]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(str::from_utf8(self.as_bytes()).unwrap_or_default())
    }
}

impl AsText for Address {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match *self {
            Self::V4(address) => Dotted::new(address, None).serialize(serializer),
            _ => serializer.collect_str(self),
        }
    }
}

impl AsText for Timestamp {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&rfc3339(*self))
    }
}

pub fn seconds(span: Option<Span>) -> Option<f64> {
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
