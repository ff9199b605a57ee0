//! What the directory asks about the streams.

use crate::link::Address;
use crate::session::id::StreamId;
use crate::session::packet::Packet;

/// What pairing needs to know about the messages that each stream has had.
pub(crate) trait Traffic {
    fn messages(&self, stream: StreamId) -> u64;
    /// Whether a stream had fallen silent before another began, or else before this packet.
    fn ended_before(&self, stream: StreamId, next: Option<StreamId>, packet: &Packet<'_>) -> bool;
    fn has_responses(&self, stream: StreamId) -> bool;
    fn awaits(&self, stream: StreamId, ack: &Packet<'_>) -> bool;
    /// Whether this is the response that would follow the stream's last, and no flush.
    fn is_followed_by(&self, stream: StreamId, response: &Packet<'_>) -> bool;
    /// Whether the response that this ack names was multicast, less than a retransmit timer ago.
    fn has_just_multicast(&self, stream: StreamId, ack: &Packet<'_>) -> bool;
    /// Whether the stream's sender sent a request less than a retransmit timer before this packet.
    fn has_just_asked(&self, stream: StreamId, packet: &Packet<'_>) -> bool;
    /// Whether a plain stream has had an update that went to all.
    fn has_updated_all(&self, stream: StreamId) -> bool;
    /// Whether a plain stream has had no response for any other address.
    fn has_responded_only_to(&self, stream: StreamId, dst: Address) -> bool;
}
