//! What the tracker made of one message, as `dump` shows it.

use crate::session::{Inspection, SessionId, StreamId};

use crate::capture::{FrameId, Span};

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Analysis {
    /// For a multicast to several peers, the stream to the first of them.
    pub stream: Option<StreamId>,
    /// The session, as far as the pairing was known at that frame.
    pub session: Option<SessionId>,
    /// The latest sending of the response that this acknowledges.
    pub acks: Option<FrameId>,
    pub ack_time: Option<Span>,
    /// The first sending of what this sends again.
    pub resends: Option<FrameId>,
    /// The first sending of the request that this answers.
    pub answers: Option<FrameId>,
    pub duplicate_of: Option<FrameId>,
    /// How many reachable routes the message makes unreachable.
    pub withdrawn: u16,
    /// The message arrived after a packet that was sent later.
    pub is_overtaken: bool,
    pub inspection: Inspection,
}
