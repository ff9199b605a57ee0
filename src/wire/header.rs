//! The four octets that each demand dialect puts after the command.

use std::fmt;

use nom::number::complete::{be_u8, be_u16};

use super::parse::{Parsed, field};

/// The number of an update. It means something only to its sender, and wraps at 65535.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize,
)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Sequence(pub u16);

impl Sequence {
    pub(crate) fn plus(self, steps: u16) -> Self {
        Self(self.0.wrapping_add(steps))
    }

    pub(crate) fn minus(self, steps: u16) -> Self {
        Self(self.0.wrapping_sub(steps))
    }

    /// The steps forward from `earlier` to here.
    pub(crate) fn since(self, earlier: Self) -> u16 {
        self.0.wrapping_sub(earlier.0)
    }
}

impl fmt::Display for Sequence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// RFC 2091 section 5.1. In a request, all but the version must be zero.
///
/// ```text
/// +---------------+---------------+-------------------------------+
/// |  version (1)  |   flush (1)   |         sequence (2)          |
/// +---------------+---------------+-------------------------------+
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct UpdateHeader {
    pub version: u8,
    pub flush: u8,
    pub sequence: Sequence,
}

/// RFC 1582 section 3.
///
/// ```text
/// +-------------------------------+---------------+---------------+
/// |         sequence (2)          | fragment (1)  | fragments (1) |
/// +-------------------------------+---------------+---------------+
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct FragmentHeader {
    pub sequence: Sequence,
    pub fragment: u8,
    pub fragments: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Header {
    Update(UpdateHeader),
    Fragment(FragmentHeader),
}

impl UpdateHeader {
    pub(crate) const VERSION: u8 = 1;
    pub(crate) const FLUSH_OFFSET: usize = 1;

    /// Makes a header without the flush flag.
    pub(crate) fn new(sequence: Sequence) -> Self {
        Self {
            version: Self::VERSION,
            flush: 0,
            sequence,
        }
    }

    pub(crate) fn parse(input: &[u8]) -> Parsed<'_, Header> {
        let (input, version) = field("update version", input, be_u8)?;
        let (input, flush) = field("flush", input, be_u8)?;
        let (input, sequence) = field("sequence number", input, be_u16)?;
        Ok((
            input,
            Header::Update(Self {
                version,
                flush,
                sequence: Sequence(sequence),
            }),
        ))
    }
}

impl FragmentHeader {
    pub(crate) fn parse(input: &[u8]) -> Parsed<'_, Header> {
        let (input, sequence) = field("sequence number", input, be_u16)?;
        let (input, fragment) = field("fragment number", input, be_u8)?;
        let (input, fragments) = field("number of fragments", input, be_u8)?;
        Ok((
            input,
            Header::Fragment(Self {
                sequence: Sequence(sequence),
                fragment,
                fragments,
            }),
        ))
    }
}

impl Header {
    pub(crate) const LEN: usize = 4;

    pub(crate) fn sequence(self) -> Sequence {
        match self {
            Self::Update(header) => header.sequence,
            Self::Fragment(header) => header.sequence,
        }
    }

    pub(crate) fn emit(self, out: &mut Vec<u8>) {
        let [high, low] = self.sequence().0.to_be_bytes();
        out.extend(match self {
            Self::Update(header) => [header.version, header.flush, high, low],
            Self::Fragment(header) => [high, low, header.fragment, header.fragments],
        });
    }
}
