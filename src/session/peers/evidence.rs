//! Why two streams are taken to be the two directions of one session.

use crate::session::StreamId;

/// After this many matching acks, a pairing is final.
const ACKS_TO_BE_FINAL: u8 = 8;

/// The kinds of evidence, weakest first. Two links may be the two directions of a tap.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Evidence {
    /// The two are on one link, and that is all.
    SameLink,
    AckAcrossLinks,
    UnicastAcrossLinks,
    UnicastAndAckAcrossLinks,
    /// An ack from one matches an unacknowledged response from the other.
    AckOnLink,
    /// The two are on one link, at the two ends of a /30. The numbers of a hub's sessions often coincide, so this outweighs an ack.
    SubnetOnLink,
    SubnetAndAckOnLink,
    /// One addresses the other.
    UnicastOnLink,
}

/// Among equal evidence, the longer common address prefix wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Strength {
    pub evidence: Evidence,
    pub common_prefix: u32,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Pairing {
    pub partner: StreamId,
    pub strength: Strength,
    pub matching_acks: u8,
}

/// What the message that is being placed can add to the evidence.
#[derive(Clone, Copy)]
pub(crate) enum Clue<'a> {
    /// A request or a response has only its addresses.
    Addresses,
    /// The function tells whether a stream awaits this ack.
    Ack(&'a dyn Fn(StreamId) -> bool),
}

impl Pairing {
    pub(super) fn is_final(self) -> bool {
        self.strength.evidence == Evidence::UnicastOnLink || self.matching_acks >= ACKS_TO_BE_FINAL
    }
}

impl Clue<'_> {
    pub(super) fn acknowledges(self, stream: StreamId) -> bool {
        match self {
            Self::Addresses => false,
            Self::Ack(awaits) => awaits(stream),
        }
    }
}
