//! A speaker's messages into datagrams and back, with authentication.

use std::net::{Ipv4Addr, Ipv6Addr};

use super::pdu::{Mark, Pdu, Route};
use super::target::Target;
use super::timer::{Millis, SECOND};
use crate::wire::{
    AuthCounter, AuthKind, Dialect, Draft, Entry, Message, Metric, Outgoing, Protocol, RipEntry,
    RipngEntry, Role, Signer,
};

/// What a dialect runs over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Encoding {
    RipV1,
    RipV2,
    Ripng,
    IpxRip,
    IpxSap,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RequestForm {
    /// As both RFCs draw it.
    Empty,
    /// With plain RIP's entry for the whole table (RFC 2453 section 3.9.1). BIRD answers no other.
    WholeTableEntry,
}

#[derive(Clone)]
pub(crate) struct Codec {
    pub encoding: Encoding,
    pub dialect: Dialect,
    pub request_form: RequestForm,
    pub signer: Option<Signer>,
    /// The counter at time zero. It rises by one a second.
    pub first_auth_counter: AuthCounter,
    peer_auth_counter: AuthCounter,
}

/// Why a speaker discards a datagram.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Refusal {
    #[error("are malformed")]
    Malformed,
    #[error("are in the {0} dialect")]
    Dialect(Dialect),
    #[error("are of version {0}")]
    Version(u8),
    #[error("have a wrong update version or flush flag")]
    UpdateHeader,
    #[error("have {0}, which does not fit the key, or lack of one, that was given")]
    Authentication(AuthKind),
    #[error("have an authentication counter that has fallen")]
    Replay,
}

impl Encoding {
    pub(crate) const RIPV2_GROUP: Ipv4Addr = Ipv4Addr::new(224, 0, 0, 9);
    pub(crate) const RIPNG_GROUP: Ipv6Addr = Ipv6Addr::new(0xff02, 0, 0, 0, 0, 0, 0, 9);

    pub(crate) fn protocol(self) -> Protocol {
        match self {
            Self::RipV1 | Self::RipV2 => Protocol::Rip,
            Self::Ripng => Protocol::Ripng,
            Self::IpxRip => Protocol::IpxRip,
            Self::IpxSap => Protocol::IpxSap,
        }
    }

    /// IPX ignores it.
    pub(crate) fn version(self) -> u8 {
        if self == Self::RipV2 { 2 } else { 1 }
    }

    /// RFC 2091 figures 3 to 6, RFC 1582 figures 2 to 4. RIPng's fit any IPv6 link.
    pub(crate) fn routes_per_packet(self) -> usize {
        match self {
            Self::RipV1 | Self::RipV2 | Self::Ripng => 25,
            Self::IpxRip => 50,
            Self::IpxSap => 8,
        }
    }

    fn whole_table_entry(self) -> Option<Entry> {
        let Metric(infinity) = Metric::INFINITY;
        match self {
            Self::RipV1 | Self::RipV2 => Some(Entry::Rip(RipEntry {
                family: RipEntry::FAMILY_UNSPECIFIED,
                ..RipEntry::new(
                    Ipv4Addr::UNSPECIFIED,
                    Ipv4Addr::UNSPECIFIED,
                    infinity.into(),
                )
            })),
            Self::Ripng => Some(Entry::Ripng(RipngEntry::new(
                Ipv6Addr::UNSPECIFIED,
                0,
                infinity,
            ))),
            Self::IpxRip | Self::IpxSap => None,
        }
    }
}

impl Codec {
    pub(crate) fn new(encoding: Encoding, dialect: Dialect) -> Self {
        Self {
            encoding,
            dialect,
            request_form: RequestForm::Empty,
            signer: None,
            first_auth_counter: AuthCounter::default(),
            peer_auth_counter: AuthCounter::default(),
        }
    }

    /// Authentication takes the place of one entry.
    pub(crate) fn routes_per_packet(&self) -> usize {
        self.encoding.routes_per_packet() - usize::from(self.signer.is_some())
    }

    pub(crate) fn encode(&self, pdu: &Pdu, now: Millis) -> Vec<u8> {
        self.sign(self.draft(pdu), now)
    }

    pub(crate) fn sign(&self, draft: Draft<'_>, now: Millis) -> Vec<u8> {
        let counter = self
            .first_auth_counter
            .0
            .saturating_add((now / SECOND) as u32);
        match &self.signer {
            Some(signer) => signer.sign(draft, AuthCounter(counter)),
            None => draft.emit(),
        }
    }

    pub(crate) fn draft(&self, pdu: &Pdu) -> Draft<'static> {
        let encoding = self.encoding;
        let mut draft = self
            .outgoing(pdu)
            .into_draft(encoding.protocol(), encoding.version());
        if *pdu == Pdu::Request && self.request_form == RequestForm::WholeTableEntry {
            draft.entries.extend(encoding.whole_table_entry());
        }
        draft
    }

    fn outgoing(&self, pdu: &Pdu) -> Outgoing {
        let entry = |&(target, metric): &Route| target.entry(metric, self.encoding.version());
        match *pdu {
            Pdu::Request if self.dialect == Dialect::Demand => Outgoing::TriggeredRequest,
            Pdu::Request => Outgoing::UpdateRequest,
            Pdu::Response {
                sequence,
                mark,
                ref routes,
            } => {
                let entries = routes.iter().map(entry).collect();
                match mark {
                    Mark::Flush(flush) => Outgoing::UpdateResponse {
                        sequence,
                        flush,
                        entries,
                    },
                    Mark::Fragment(fragment, fragments) => Outgoing::TriggeredResponse {
                        sequence,
                        fragment,
                        fragments,
                        entries,
                    },
                }
            }
            Pdu::Ack {
                sequence,
                mark: Mark::Flush(flush),
            } => Outgoing::UpdateAcknowledge { sequence, flush },
            Pdu::Ack {
                sequence,
                mark: Mark::Fragment(fragment, _),
            } => Outgoing::TriggeredAcknowledgement { sequence, fragment },
        }
    }

    pub(crate) fn decode(&mut self, payload: &[u8]) -> Result<Pdu, Refusal> {
        let message = Message::decode(self.encoding.protocol(), payload);
        let version = self.encoding.version();
        match (message.dialect(), message.version()) {
            (None, _) => return Err(Refusal::Malformed),
            (Some(other), _) if other != self.dialect => return Err(Refusal::Dialect(other)),
            (_, Some(other)) if other != version => return Err(Refusal::Version(other)),
            _ if message.malformed().is_some() => return Err(Refusal::Malformed),
            _ if message.has_bad_update_header() => return Err(Refusal::UpdateHeader),
            _ => self.authenticate(&message)?,
        }
        let Some(sequence) = message.sequence() else {
            return Ok(Pdu::Request);
        };
        let mark = match message.fragment() {
            Some((number, count)) => Mark::Fragment(number, count),
            None => Mark::Flush(message.flush() == Some(true)),
        };
        if message.role() == Some(Role::Acknowledge) {
            return Ok(Pdu::Ack { sequence, mark });
        }
        let routes = message
            .entries()
            .filter_map(|entry| Target::of_entry(entry, version))
            .collect();
        Ok(Pdu::Response {
            sequence,
            mark,
            routes,
        })
    }

    /// RFC 2453 section 5.2 and RFC 4822 section 2.3.2.
    fn authenticate(&mut self, message: &Message<'_>) -> Result<(), Refusal> {
        let fits = match &self.signer {
            Some(signer) => signer.has_signed(message),
            None => message.auth.is_none(),
        };
        if !fits {
            return Err(Refusal::Authentication(
                message.auth.map(|auth| auth.kind()).unwrap_or_default(),
            ));
        }
        if let Some(auth) = message.auth.as_ref().and_then(|auth| auth.cryptographic()) {
            // A router that has forgotten its counter starts again at zero.
            let counter = AuthCounter(auth.sequence);
            if counter < self.peer_auth_counter && counter != AuthCounter::default() {
                return Err(Refusal::Replay);
            }
            self.peer_auth_counter = counter;
        }
        Ok(())
    }
}
