//! A message of either demand dialect, to be sent.

use super::{Command, Draft, Entry, FragmentHeader, Header, Protocol, Sequence, UpdateHeader};

/// A message of RFC 2091 or RFC 1582 to build, without authentication.
///
/// ```
/// use std::net::Ipv4Addr;
/// use trig_rip::{Entry, Message, Outgoing, Protocol, RipEntry, Sequence};
///
/// let route = RipEntry::new(Ipv4Addr::new(198, 51, 100, 0), Ipv4Addr::new(255, 255, 255, 0), 3);
/// let response = Outgoing::UpdateResponse {
///     sequence: Sequence(7),
///     flush: false,
///     entries: vec![Entry::Rip(route)],
/// };
/// let payload = response.emit(Protocol::Rip, 2);
/// assert_eq!(payload[..8], [10, 2, 0, 0, 1, 0, 0, 7]);
/// assert!(Message::decode(Protocol::Rip, &payload).entries().eq([Entry::Rip(route)]));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outgoing {
    /// Command 6, from RFC 1582.
    TriggeredRequest,
    /// Command 7, from RFC 1582.
    TriggeredResponse {
        /// The update's number, which is the same in all its fragments.
        sequence: Sequence,
        /// The fragment's number, counted from 1.
        fragment: u8,
        /// The number of fragments in the update.
        fragments: u8,
        /// The entries, which must be of the protocol that the message is emitted for.
        entries: Vec<Entry>,
    },
    /// Command 8, from RFC 1582.
    TriggeredAcknowledgement {
        /// The sequence number of the response that is acknowledged.
        sequence: Sequence,
        /// The fragment number of the response that is acknowledged.
        fragment: u8,
    },
    /// Command 9, from RFC 2091.
    UpdateRequest,
    /// Command 10, from RFC 2091.
    UpdateResponse {
        /// The response's number, which goes up by one for each new response.
        sequence: Sequence,
        /// Whether the receiver must start timing out the sender's routes.
        flush: bool,
        /// The entries, which must be of the protocol that the message is emitted for.
        entries: Vec<Entry>,
    },
    /// Command 11, from RFC 2091.
    UpdateAcknowledge {
        /// The sequence number of the response that is acknowledged.
        sequence: Sequence,
        /// The flush flag of the response that is acknowledged.
        flush: bool,
    },
}

impl Outgoing {
    /// The UDP or IPX payload. `version` is RIP's or RIPng's, and IPX has none.
    ///
    /// No value is checked, so a test of a router can send it wrong ones.
    pub fn emit(&self, protocol: Protocol, version: u8) -> Vec<u8> {
        self.clone().into_draft(protocol, version).emit()
    }

    pub(crate) fn into_draft(self, protocol: Protocol, version: u8) -> Draft<'static> {
        // RFC 1582 section 4: only RIPv2's request has the header.
        let is_ripv2 = protocol == Protocol::Rip && version > 1;
        let has_header = is_ripv2 || self != Self::TriggeredRequest;
        let (command, header) = self.command_and_header();
        let entries = match self {
            Self::TriggeredResponse { entries, .. } | Self::UpdateResponse { entries, .. } => {
                entries
            }
            _ => Vec::new(),
        };
        Draft {
            header: has_header.then_some(header),
            entries,
            ..Draft::new(protocol, version, command)
        }
    }

    fn command_and_header(&self) -> (Command, Header) {
        let of_fragment = |sequence, fragment, fragments| {
            Header::Fragment(FragmentHeader {
                sequence,
                fragment,
                fragments,
            })
        };
        let of_update = |sequence, flush: u8| {
            Header::Update(UpdateHeader {
                flush,
                ..UpdateHeader::new(sequence)
            })
        };
        match *self {
            Self::TriggeredRequest => (Command::TRIGGERED_REQUEST, of_fragment(Sequence(0), 0, 0)),
            Self::TriggeredResponse {
                sequence,
                fragment,
                fragments,
                ..
            } => (
                Command::TRIGGERED_RESPONSE,
                of_fragment(sequence, fragment, fragments),
            ),
            Self::TriggeredAcknowledgement { sequence, fragment } => {
                (Command::TRIGGERED_ACK, of_fragment(sequence, fragment, 0))
            }
            Self::UpdateRequest => (Command::UPDATE_REQUEST, of_update(Sequence(0), 0)),
            Self::UpdateResponse {
                sequence, flush, ..
            } => (Command::UPDATE_RESPONSE, of_update(sequence, flush.into())),
            Self::UpdateAcknowledge { sequence, flush } => {
                (Command::UPDATE_ACK, of_update(sequence, flush.into()))
            }
        }
    }
}
