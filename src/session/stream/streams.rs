//! The streams of a capture, by id. A retired stream is freed.

use std::ops::{Index, IndexMut};

use super::state::Stream;
use crate::session::StreamId;

#[derive(Clone, Default)]
pub(crate) struct Streams(Vec<Option<Box<Stream>>>);

impl Streams {
    pub(crate) fn insert(&mut self, stream: Stream) {
        let index = stream.id.index();
        self.0.resize_with(self.0.len().max(index + 1), || None);
        self.0[index] = Some(stream.into());
    }

    pub(crate) fn get(&self, id: StreamId) -> Option<&Stream> {
        self.0.get(id.index())?.as_deref()
    }

    pub(crate) fn take(&mut self, id: StreamId) -> Option<Stream> {
        Some(*self.0.get_mut(id.index())?.take()?)
    }

    /// A stream, and its partner if it has one.
    pub(crate) fn pair_mut(
        &mut self,
        id: StreamId,
        partner: Option<StreamId>,
    ) -> (&mut Stream, Option<&mut Stream>) {
        let Some(partner) = partner else {
            return (&mut self[id], None);
        };
        let both = self.0.get_disjoint_mut([id.index(), partner.index()]);
        let [own, reverse] = both.expect("a stream is never its own partner");
        (
            own.as_deref_mut().expect(NOT_RETIRED),
            reverse.as_deref_mut(),
        )
    }

    pub(crate) fn iter_mut(&mut self) -> impl Iterator<Item = &mut Stream> {
        self.0.iter_mut().filter_map(Option::as_deref_mut)
    }
}

const NOT_RETIRED: &str = "the directory gives no retired stream";

impl Index<StreamId> for Streams {
    type Output = Stream;

    fn index(&self, id: StreamId) -> &Stream {
        self.get(id).expect(NOT_RETIRED)
    }
}

impl IndexMut<StreamId> for Streams {
    fn index_mut(&mut self, id: StreamId) -> &mut Stream {
        self.0[id.index()].as_deref_mut().expect(NOT_RETIRED)
    }
}
