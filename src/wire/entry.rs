//! An entry of any protocol, and the run of them that ends a message.

use super::parse::Fixed;
use super::{Advert, BadRoute, IpxRipEntry, Protocol, RipEntry, RipngEntry, SapEntry, auth};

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

    pub(crate) fn emit(&self, out: &mut Vec<u8>) {
        match self {
            Self::Rip(entry) => entry.emit(out),
            Self::Ripng(entry) => entry.emit(out),
            Self::IpxRip(entry) => entry.emit(out),
            Self::IpxSap(entry) => entry.emit(out),
        }
    }

    /// The route that this entry offers in a response. RIPng's next hop offers none.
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

/// With the length known to the compiler, the parsers' own checks fall away.
fn parse<T, const LEN: usize>(slot: &[u8], parser: impl Fn(&[u8]) -> Fixed<'_, T>) -> Option<T> {
    parser(slot.last_chunk::<LEN>()?)
        .ok()
        .map(|(_, entry)| entry)
}

/// `None` for authentication out of place, which is no entry and must not be shown as one.
fn parse_slot(protocol: Protocol, slot: &[u8]) -> Option<Entry> {
    match protocol {
        Protocol::Rip if auth::starts(slot) => None,
        Protocol::Rip => parse::<_, { RipEntry::LEN }>(slot, RipEntry::parse).map(Entry::Rip),
        Protocol::Ripng => {
            parse::<_, { RipngEntry::LEN }>(slot, RipngEntry::parse).map(Entry::Ripng)
        }
        Protocol::IpxRip => {
            parse::<_, { IpxRipEntry::LEN }>(slot, IpxRipEntry::parse).map(Entry::IpxRip)
        }
        // The last 64 octets, whichever width the type has.
        Protocol::IpxSap => parse::<_, { SapEntry::LEN }>(slot, SapEntry::parse).map(Entry::IpxSap),
    }
}

impl Iterator for Entries<'_> {
    type Item = Entry;

    fn next(&mut self) -> Option<Entry> {
        loop {
            if let Some(entry) = parse_slot(self.protocol, self.slots.next()?) {
                return Some(entry);
            }
        }
    }
}

impl Entries<'_> {
    /// Gives RIP a loop of its own, in which an entry never leaves the registers.
    pub(crate) fn visit(self, mut visit: impl FnMut(Entry)) {
        if self.protocol == Protocol::Rip {
            for slot in self.slots {
                if let Some(entry) = parse_slot(Protocol::Rip, slot) {
                    visit(entry);
                }
            }
        } else {
            self.for_each(visit);
        }
    }
}
