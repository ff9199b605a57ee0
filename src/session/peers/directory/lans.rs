//! An ack does not name the router whose response it answers. On a LAN of three or more, BIRD multicasts
//! it, or sends it to the router that it last answered. And a switch hides the others' unicasts.

use super::records::Directory;
use crate::link::Address;
use crate::session::peers::traffic::{Fit, Traffic};
use crate::session::{Packet, StreamId};

/// An ack on a LAN that is for none of its sender's known peers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum OthersAck {
    /// A further router has just multicast its response.
    OfMulticast,
    /// The capture does not have its response.
    OfHiddenResponse,
}

impl Directory {
    /// Finds the stream of an ack, which its addresses and the pairing have put in the stream `id`.
    pub(crate) fn place_ack(
        &mut self,
        id: StreamId,
        ack: &Packet<'_>,
        addressee: Option<Address>,
        traffic: &Traffic<'_>,
    ) -> Result<StreamId, OthersAck> {
        let speaker = self.speaker(id);
        if self.streams_on(speaker.link).len() <= 2 {
            return Ok(id);
        }
        if addressee.is_none() && self.has_further_peer(id) {
            self.set_lan(speaker.link);
        }
        let fit = |own| traffic.fit(self.partner(own)?, ack);
        let is_for_partner =
            |fit: Fit| !self.is_lan(speaker.link) || (addressee.is_some() && fit.is_exact());
        if fit(id).is_some_and(is_for_partner) {
            return Ok(id);
        }
        let is_for_another = self.fits_anothers_multicast(id, ack, traffic);
        if !is_for_another && !self.is_lan(speaker.link) {
            return Ok(id);
        }
        let own = self.first_streams_of(speaker).chain([id]);
        let best = own.filter_map(|own| Some((fit(own)?, own))).max();
        self.set_lan(speaker.link);
        match best {
            Some((fit, own)) if fit.is_exact_and_recent() || !is_for_another => Ok(own),
            _ if is_for_another => Err(OthersAck::OfMulticast),
            _ => Err(OthersAck::OfHiddenResponse),
        }
    }

    /// Whether either router of the stream's session has another peer on the link.
    fn has_further_peer(&self, id: StreamId) -> bool {
        let mut ends = std::iter::once(id).chain(self.partner(id));
        ends.any(|end| self.streams_of(self.speaker(end)).len() > 1)
    }

    /// Whether the ack fits a multicast from a router on the link that is not a known peer of its sender.
    fn fits_anothers_multicast(
        &self,
        id: StreamId,
        ack: &Packet<'_>,
        traffic: &Traffic<'_>,
    ) -> bool {
        let speaker = self.speaker(id);
        let is_another = |&other: &StreamId| {
            let theirs = self.speaker(other);
            let is_peer = |own| self.receiver(own) == Some(theirs.address);
            theirs == speaker.at(theirs.address)
                && theirs != speaker
                && !self.first_streams_of(speaker).any(is_peer)
        };
        let mut others = self.first_streams_on(speaker.link).filter(is_another);
        others.any(|other| traffic.fits_multicast(other, ack))
    }
}
