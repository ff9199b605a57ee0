//! The numbers by which streams and sessions are known.

use std::fmt;
use std::hash::{BuildHasher, Hash};

use indexmap::IndexSet;

/// A stream: all that one router sends to one peer.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize,
)]
pub(crate) struct StreamId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(crate) struct SessionId(pub u32);

impl StreamId {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

impl fmt::Display for SessionId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// Gives a new value this index, which is either the next or one that is used again.
pub(super) fn put_at<T: Hash + Eq>(
    set: &mut IndexSet<T, impl BuildHasher>,
    index: usize,
    value: T,
) {
    if index < set.len() {
        _ = set.replace_index(index, value);
    } else {
        set.insert(value);
    }
}
