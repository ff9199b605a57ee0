//! The capture's lines, and those that each stream runs over.

use foldhash::HashMap;

use crate::circuit::{LineId, Lines};
use crate::limits;
use crate::link::Link;
use crate::session::StreamId;

#[derive(Clone, Default)]
pub(super) struct Circuits {
    pub lines: Lines,
    /// The latest lines that have carried each stream.
    pub of_stream: HashMap<StreamId, Vec<LineId>>,
}

impl Circuits {
    pub(super) fn put_on(&mut self, stream: StreamId, line: LineId) {
        let lines = self.of_stream.entry(stream).or_default();
        if !lines.contains(&line) {
            lines.truncate(limits::LINES_OF_A_STREAM - 1);
            lines.insert(0, line);
        }
    }

    /// Whether one of a stream's lines now has its call on this link.
    pub(super) fn is_now_on(&self, stream: StreamId, link: &Link) -> bool {
        let ids = self.of_stream.get(&stream).into_iter().flatten();
        ids.filter_map(|&id| self.lines.get(id))
            .any(|line| line.link == *link)
    }

    /// The lines of a stream that has been retired pass to the stream that it became part of.
    pub(super) fn on_retired(&mut self, retired: StreamId, successor: StreamId) {
        for line in self.of_stream.remove(&retired).unwrap_or_default() {
            self.put_on(successor, line);
        }
    }
}
