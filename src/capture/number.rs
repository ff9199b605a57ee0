//! The number of a frame, in one capture or in one of two.

use std::fmt;
use std::ops::{Index, IndexMut};

/// Which of the two captures of a link: the file that was named first, or the other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum End {
    First,
    Second,
}

/// A frame's place in its capture, from 1, as Wireshark counts.
///
/// Where two captures are read side by side, it also has its [`End`], and its turn in the two
/// together. Numbers then sort by turn, so that the tracker need not know of two files.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Deserialize)]
#[cfg_attr(
    test,
    derive(schemars::JsonSchema),
    schemars(description = "A frame's place in its capture, from 1, as Wireshark counts.")
)]
pub(crate) struct FrameNumber(pub u64);

// From the top: one bit that marks a pair, 30 for the turn, one for the end, and 32 for the number.
const IN_PAIR: u64 = 1 << 63;
const TURN_SHIFT: u32 = 33;
const IN_SECOND: u64 = 1 << 32;
const NUMBER: u64 = IN_SECOND - 1;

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

impl FrameNumber {
    pub(crate) const LAST_TURN: u32 = (1 << 30) - 1;
    pub(crate) const LAST_IN_PAIR: Self = Self(NUMBER);

    pub(super) fn next(self) -> Self {
        Self(self.0 + 1)
    }

    /// Counts one more frame and gives its number.
    pub(crate) fn advance(&mut self) -> Self {
        self.0 += 1;
        *self
    }

    pub(crate) fn in_pair(self, end: End, turn: u32) -> Self {
        let turn = u64::from(turn.min(Self::LAST_TURN)) << TURN_SHIFT;
        Self(IN_PAIR | turn | [0, IN_SECOND][end] | self.in_file().min(NUMBER))
    }

    /// `None` if there is only one capture.
    pub(crate) fn end(self) -> Option<End> {
        let end = if self.0 & IN_SECOND == 0 {
            End::First
        } else {
            End::Second
        };
        (self.0 & IN_PAIR != 0).then_some(end)
    }

    /// As Wireshark shows it.
    pub(crate) fn in_file(self) -> u64 {
        if self.end().is_some() {
            self.0 & NUMBER
        } else {
            self.0
        }
    }
}

/// "35", or "B:35".
impl fmt::Display for FrameNumber {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.end() {
            Some(end) => f.pad(&format!("{end}:{}", self.in_file())),
            None => self.0.fmt(f),
        }
    }
}

/// JSON has the number in the file. A temporary file must keep all of it.
impl serde::Serialize for FrameNumber {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let number = if serializer.is_human_readable() {
            self.in_file()
        } else {
            self.0
        };
        serializer.serialize_u64(number)
    }
}
