//! An entry of any protocol, and the list of them that ends a message.

use nom::Parser;
use nom::combinator::map;

use crate::wire::authentication::auth;
use crate::wire::{Advert, BadRoute, IpxRipEntry, Protocol, RipEntry, RipngEntry, SapEntry};

/// A route or a service, as it was sent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Entry {
    /// RIP version 1 or 2.
    Rip(RipEntry),
    /// RIPng.
    Ripng(RipngEntry),
    /// NetWare RIP.
    IpxRip(IpxRipEntry),
    /// NetWare SAP.
    IpxSap(SapEntry),
}

impl Entry {
    pub(crate) fn len(protocol: Protocol) -> usize {
        match protocol {
            Protocol::Rip => RipEntry::LEN,
            Protocol::Ripng => RipngEntry::LEN,
            Protocol::IpxRip => IpxRipEntry::LEN,
            Protocol::IpxSap => SapEntry::LEN,
        }
    }

    /// `None` for authentication out of place, which is no entry and must not be shown as one.
    #[inline(always)]
    pub(crate) fn parse(protocol: Protocol, slot: &[u8]) -> Option<Self> {
        let parsed = match protocol {
            Protocol::Rip if auth::starts(slot) => return None,
            Protocol::Rip => map(RipEntry::parse, Self::Rip).parse(slot),
            Protocol::Ripng => map(RipngEntry::parse, Self::Ripng).parse(slot),
            Protocol::IpxRip => map(IpxRipEntry::parse, Self::IpxRip).parse(slot),
            Protocol::IpxSap => {
                // Skips the upper half of RFC 1582's four-octet service type.
                let narrow = &slot[slot.len() - SapEntry::LEN..];
                map(SapEntry::parse, Self::IpxSap).parse(narrow)
            }
        };
        let (_, entry) = parsed.ok()?;
        Some(entry)
    }

    pub(crate) fn emit(&self, out: &mut Vec<u8>) {
        match self {
            Self::Rip(entry) => entry.emit(out),
            Self::Ripng(entry) => entry.emit(out),
            Self::IpxRip(entry) => entry.emit(out),
            Self::IpxSap(entry) => entry.emit(out),
        }
    }

    /// The route that this entry offers in a response. RIPng's next hop offers none.
    #[inline(always)]
    pub(crate) fn advert(&self, version: u8) -> Option<Result<Advert, BadRoute>> {
        match self {
            Self::Rip(entry) => Some(entry.advert(version)),
            Self::Ripng(entry) => (!entry.is_next_hop()).then(|| entry.advert()),
            Self::IpxRip(entry) => Some(entry.advert()),
            Self::IpxSap(entry) => Some(entry.advert()),
        }
    }
}

/// Whole entries, parsed as they are asked for.
#[derive(Clone, Debug)]
pub(crate) struct Entries<'a> {
    pub protocol: Protocol,
    pub slots: std::slice::ChunksExact<'a, u8>,
}

impl Entries<'_> {
    /// Only a malformed message has slots that hold no entry.
    #[cold]
    pub(crate) fn count_parsed(&self) -> usize {
        self.clone().count()
    }
}

impl Iterator for Entries<'_> {
    type Item = Entry;

    // An entry is large. Inlined into its caller's loop, it stays in registers.
    #[inline(always)]
    fn next(&mut self) -> Option<Entry> {
        loop {
            if let Some(entry) = Entry::parse(self.protocol, self.slots.next()?) {
                return Some(entry);
            }
        }
    }
}
