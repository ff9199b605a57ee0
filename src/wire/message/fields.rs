//! One message of any protocol and dialect.

use crate::wire::entries::entry::Entries;
use crate::wire::{
    Auth, Command, Dialect, Entry, Header, Malformed, Protocol, Role, Sequence, ServiceType,
    UpdateHeader,
};

/// A decoded RIP or SAP message, or as much of one as could be read.
///
/// ```
/// use trig_rip::{Dialect, Message, Protocol, Sequence};
///
/// // An Update Acknowledge of flush 7.
/// let message = Message::decode(Protocol::Rip, &[11, 2, 0, 0, 1, 1, 0, 7]);
/// assert_eq!(message.dialect(), Some(Dialect::Triggered));
/// assert_eq!((message.sequence(), message.flush()), (Some(Sequence(7)), Some(true)));
/// ```
#[derive(Clone)]
pub struct Message<'a> {
    pub(crate) protocol: Protocol,
    pub(crate) octets: &'a [u8],
    pub(crate) command: Option<Command>,
    pub(crate) meaning: Option<(Dialect, Role)>,
    pub(crate) version: Option<u8>,
    /// The two octets after the version. RFC 1388 called them the routing domain.
    pub(crate) reserved: Option<u16>,
    pub(crate) header: Option<Header>,
    pub(crate) auth: Option<Auth<'a>>,
    /// What a plain SAP query asks for.
    pub(crate) query: Option<ServiceType>,
    /// `None` until the headers have been read.
    pub(crate) entries: Option<Entries<'a>>,
    pub(crate) malformed: Option<Malformed>,
    /// Octets that were sent and not captured.
    pub(crate) missing: usize,
}

impl<'a> Message<'a> {
    /// The protocol that it was decoded as.
    pub fn protocol(&self) -> Protocol {
        self.protocol
    }

    /// RIP's command or IPX's operation.
    pub fn command(&self) -> Option<u16> {
        self.command.map(|command| command.0)
    }

    /// The version of RIP or RIPng.
    pub fn version(&self) -> Option<u8> {
        self.version
    }

    /// The message's dialect, or `None` for an unknown command.
    pub fn dialect(&self) -> Option<Dialect> {
        self.meaning.map(|(dialect, _)| dialect)
    }

    /// The sequence number of a response or acknowledgement in either demand dialect.
    pub fn sequence(&self) -> Option<Sequence> {
        self.numbered_header().map(Header::sequence)
    }

    /// RFC 2091's flush flag, if it is 0 or 1.
    pub fn flush(&self) -> Option<bool> {
        match self.numbered_header()? {
            Header::Update(UpdateHeader {
                flush: flush @ (0 | 1),
                ..
            }) => Some(flush == 1),
            _ => None,
        }
    }

    /// RFC 1582's fragment number and number of fragments.
    pub fn fragment(&self) -> Option<(u8, u8)> {
        match self.numbered_header()? {
            Header::Fragment(header) => Some((header.fragment, header.fragments)),
            Header::Update(_) => None,
        }
    }

    /// The whole entries. Authentication is not an entry.
    pub fn entries(&self) -> impl Iterator<Item = Entry> + use<'a> {
        self.entries_as(self.protocol)
    }

    /// `protocol` must be the message's own. A caller that gives a constant gets a faster loop.
    #[inline(always)]
    pub(crate) fn entries_as(&self, protocol: Protocol) -> Entries<'a> {
        let slots = self.entries.as_ref().map(|entries| entries.slots.clone());
        Entries {
            protocol,
            slots: slots.unwrap_or([].chunks_exact(1)),
        }
    }

    /// What the sender got wrong, if the message could not be read to its end.
    pub fn malformed(&self) -> Option<&Malformed> {
        self.malformed.as_ref()
    }

    /// Whether the capture cut the message short.
    pub fn is_truncated(&self) -> bool {
        self.missing > 0
    }

    pub(crate) fn role(&self) -> Option<Role> {
        self.meaning.map(|(_, role)| role)
    }

    pub(crate) fn update_version(&self) -> Option<u8> {
        match self.header? {
            Header::Update(header) => Some(header.version),
            Header::Fragment(_) => None,
        }
    }

    /// Whether RFC 2091's header has a value that makes its receiver discard the message.
    pub(crate) fn has_bad_update_header(&self) -> bool {
        self.update_version().is_some_and(|version| {
            version != UpdateHeader::VERSION || self.sequence().is_some() && self.flush().is_none()
        })
    }

    pub(crate) fn asks_for_whole_table(&self) -> bool {
        let is_wildcard = |entry| match entry {
            Entry::Rip(entry) => entry.asks_for_whole_table(),
            Entry::Ripng(entry) => entry.asks_for_whole_table(),
            Entry::IpxRip(entry) => entry.asks_for_whole_table(),
            Entry::IpxSap(_) => false,
        };
        self.role() == Some(Role::Request)
            && self.entry_count() == 1
            && self.entries().all(is_wildcard)
    }

    /// Whether this is an RFC 2091 request with no entry, over IP. Only there do some routers expect one.
    pub(crate) fn is_empty_update_request(&self) -> bool {
        self.role() == Some(Role::Request)
            && self.update_version().is_some()
            && !self.protocol.is_ipx()
            && !self.is_truncated()
            && self.entry_count() == 0
    }

    #[inline]
    pub(crate) fn entry_count(&self) -> usize {
        match &self.entries {
            Some(entries) if self.malformed.is_none() => entries.slots.len(),
            Some(entries) => entries.count_parsed(),
            None => 0,
        }
    }

    pub(crate) fn numbered_header(&self) -> Option<Header> {
        self.header.filter(|_| self.role() != Some(Role::Request))
    }
}

/// Keeps passwords out of logs.
impl std::fmt::Debug for Message<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Message")
            .field("protocol", &self.protocol)
            .field("command", &self.command)
            .field("header", &self.header)
            .field("entries", &self.entries().collect::<Vec<_>>())
            .field("malformed", &self.malformed)
            .finish_non_exhaustive()
    }
}
