//! Which frame of which capture, where a link may have been captured at both ends.

use std::fmt;
use std::ops::{Index, IndexMut};

use serde::{Deserialize, Serialize};

use super::{FrameNumber, SourceFrame, SourceFrames};

/// Which of the two captures of a link: the file that was named first, or the other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) enum End {
    First,
    Second,
}

/// Names one frame of a replay. Ids sort in the order in which their frames are replayed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Deserialize)]
pub(crate) struct FrameId {
    /// Counts the messages of two captures together. With one capture it is 0, and the number sorts.
    pub turn: u32,
    pub number: FrameNumber,
    /// `None` if there is only one capture.
    pub end: Option<End>,
}

impl End {
    pub(crate) const BOTH: [Self; 2] = [Self::First, Self::Second];

    pub(crate) fn other(self) -> Self {
        match self {
            Self::First => Self::Second,
            Self::Second => Self::First,
        }
    }
}

impl fmt::Display for End {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["A", "B"][*self])
    }
}

impl<T> Index<End> for [T; 2] {
    type Output = T;

    fn index(&self, end: End) -> &T {
        &self[end as usize]
    }
}

impl<T> IndexMut<End> for [T; 2] {
    fn index_mut(&mut self, end: End) -> &mut T {
        &mut self[end as usize]
    }
}

impl FrameId {
    /// The frame in its own file, if the capture is merged from several.
    #[inline]
    pub(crate) fn source(self) -> Option<SourceFrame<'static>> {
        SourceFrames::cited()?.find(self.number)
    }

    /// It sorts before every frame.
    pub(crate) const FIRST: Self = Self {
        turn: 0,
        number: FrameNumber(0),
        end: None,
    };

    /// The same frame, as one of two captures that are replayed together.
    pub(crate) fn in_pair(self, end: End, turn: u32) -> Self {
        Self {
            turn,
            end: Some(end),
            ..self
        }
    }
}

impl From<FrameNumber> for FrameId {
    fn from(number: FrameNumber) -> Self {
        Self {
            number,
            ..Self::default()
        }
    }
}

/// "35", or "B:35", or in a merged capture "wan0-2.pcap:35".
impl fmt::Display for FrameId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !f.alternate()
            && let Some(source) = self.source()
        {
            return f.pad(&format!("{}:{}", source.short_name, source.number));
        }
        match self.end {
            Some(end) => f.pad(&format!("{end}:{}", self.number)),
            None => self.number.fmt(f),
        }
    }
}

/// JSON has only the number. A temporary file must keep every field.
impl Serialize for FrameId {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if serializer.is_human_readable() {
            self.number.serialize(serializer)
        } else {
            (self.turn, self.number, self.end).serialize(serializer)
        }
    }
}

#[cfg(test)]
impl schemars::JsonSchema for FrameId {
    fn schema_name() -> std::borrow::Cow<'static, str> {
        FrameNumber::schema_name()
    }

    fn json_schema(generator: &mut schemars::SchemaGenerator) -> schemars::Schema {
        FrameNumber::json_schema(generator)
    }
}
