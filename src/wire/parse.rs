//! Parsers that remember which field they were reading when the input ran out.

use std::fmt;

use nom::error::{ErrorKind, ParseError};

/// Where and why a packet could not be read to its end.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Malformed {
    /// The field at fault.
    pub field: &'static str,
    /// Octets from the start of the RIP or SAP message.
    pub offset: usize,
    /// What is wrong with it.
    pub reason: String,
}

impl fmt::Display for Malformed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{} at offset {}: {}",
            self.field, self.offset, self.reason
        )
    }
}

#[derive(Debug)]
pub(crate) enum Unparsed {
    /// The input ends inside this field. Only the caller knows whether the sender or the capture ended it.
    Short {
        field: &'static str,
        remaining: usize,
    },
    Invalid {
        field: &'static str,
        remaining: usize,
        reason: String,
    },
}

impl Unparsed {
    pub(crate) fn invalid(
        field: &'static str,
        at: &[u8],
        reason: impl Into<String>,
    ) -> nom::Err<Self> {
        nom::Err::Failure(Self::Invalid {
            field,
            remaining: at.len(),
            reason: reason.into(),
        })
    }

    pub(crate) fn short(field: &'static str, at: &[u8]) -> nom::Err<Self> {
        nom::Err::Failure(Self::Short {
            field,
            remaining: at.len(),
        })
    }
}

impl ParseError<&[u8]> for Unparsed {
    fn from_error_kind(input: &[u8], _: ErrorKind) -> Self {
        Self::Short {
            field: "packet",
            remaining: input.len(),
        }
    }

    fn append(_: &[u8], _: ErrorKind, other: Self) -> Self {
        other
    }
}

pub(crate) type Parsed<'a, T> = nom::IResult<&'a [u8], T, Unparsed>;

/// The result of parsing an entry, which is cut to its length first and so cannot fail.
pub(crate) type Fixed<'a, T> = nom::IResult<&'a [u8], T, ()>;

/// Runs `parser`, and names the field if there is too little input for it.
pub(crate) fn field<'a, T>(
    name: &'static str,
    input: &'a [u8],
    parser: impl FnOnce(&'a [u8]) -> Fixed<'a, T>,
) -> Parsed<'a, T> {
    parser(input).map_err(|_| Unparsed::short(name, input))
}

pub(crate) fn array<const N: usize>(input: &[u8]) -> Fixed<'_, [u8; N]> {
    input
        .split_first_chunk()
        .map(|(octets, rest)| (rest, *octets))
        .ok_or(nom::Err::Error(()))
}

// nom's own number parsers loop over their input, so every entry is read with fixed-size ones.
pub(crate) fn be_u16(input: &[u8]) -> Fixed<'_, u16> {
    array(input).map(|(rest, octets)| (rest, u16::from_be_bytes(octets)))
}

pub(crate) fn be_u32(input: &[u8]) -> Fixed<'_, u32> {
    array(input).map(|(rest, octets)| (rest, u32::from_be_bytes(octets)))
}
