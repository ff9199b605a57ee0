//! What a rule finds when it judges the capture as a whole.

use super::text::Text;
use crate::capture::{FrameId, Timestamp};
use crate::circuit::Moment;
use crate::session::{Stamp, StreamId};

#[derive(Clone, Copy, Debug, Default)]
pub(crate) enum Location {
    #[default]
    File,
    Frame(FrameId, Option<Timestamp>),
    /// A control packet of the circuit that carries this stream.
    Circuit(Moment, StreamId),
    Message(Stamp, Option<StreamId>),
}

#[derive(Debug, Default)]
pub(crate) struct Verdict {
    pub location: Location,
    pub text: Text,
    pub count: Option<u64>,
    /// The message in which its trouble was last seen, unless that lasts to the end.
    pub last: Option<Stamp>,
    /// Further streams that it bears on. It is listed with their sessions too.
    pub also_in: Vec<StreamId>,
    /// The streams whose silence this accounts for.
    pub explains: Vec<StreamId>,
    /// Where its trouble ended, if it did.
    pub ended: Option<Moment>,
    /// It is reported only if `--select` or `--deny` names its rule.
    pub is_on_request: bool,
    /// The verdict accounts only for silence after this frame.
    pub explains_after: FrameId,
}

impl Verdict {
    pub(crate) fn new(location: Location, text: Text) -> Self {
        Self {
            location,
            text,
            ..Self::default()
        }
    }

    pub(crate) fn until(mut self, last: Stamp) -> Self {
        self.last = Some(last);
        self
    }

    pub(crate) fn also_in(mut self, streams: impl IntoIterator<Item = StreamId>) -> Self {
        self.also_in.extend(streams);
        self
    }

    pub(crate) fn counting(mut self, count: u64) -> Self {
        self.count = Some(count);
        self
    }

    pub(crate) fn explaining(mut self, streams: Vec<StreamId>, after: FrameId) -> Self {
        self.explains = streams;
        self.explains_after = after;
        self
    }
}
