//! An entry of any protocol, and the run of them that ends a message.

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
    #[inline]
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
pub struct Entries<'a> {
    pub protocol: Protocol,
    pub slots: std::slice::ChunksExact<'a, u8>,
}

impl Iterator for Entries<'_> {
    type Item = Entry;

    #[inline]
    fn next(&mut self) -> Option<Entry> {
        Some(match self.protocol {
            // Authentication out of place is still no entry, and must not be shown as one.
            Protocol::Rip => Entry::Rip(RipEntry::parse(self.slots.find(|slot| !auth::starts(slot))?).ok()?.1),
            Protocol::Ripng => Entry::Ripng(RipngEntry::parse(self.slots.next()?).ok()?.1),
            Protocol::IpxRip => Entry::IpxRip(IpxRipEntry::parse(self.slots.next()?).ok()?.1),
            Protocol::IpxSap => {
                let slot = self.slots.next()?;
                Entry::IpxSap(SapEntry::parse(&slot[slot.len() - SapEntry::LEN..]).ok()?.1)
            }
        })
    }
}
