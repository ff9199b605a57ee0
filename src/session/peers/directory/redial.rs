//! A demand circuit that is dialled again may come back under a new interface index or PPPoE session.
//! It is still the same session.

use super::records::Directory;
use crate::limits;
use crate::link::Address;
use crate::session::StreamId;
use crate::session::peers::evidence::Clue;
use crate::session::peers::links::Links;
use crate::session::peers::speaker::Speaker;

/// A session on an earlier call, between the same two routers as are speaking on a new link.
pub(crate) struct Redial {
    /// The earlier streams of the router that speaks now, and of its peer. One may never have spoken.
    pub own: Option<StreamId>,
    pub peers: Option<StreamId>,
    /// The stream that the peer has already begun on the new link.
    pub peers_new: Option<StreamId>,
}

impl Directory {
    /// Finds the earlier call of a speaker that is new on its link. `dst` is its packet's addressee, if that is a unicast.
    /// `has_redialled` says whether circuit control shows that a stream's line has moved to this link.
    pub(crate) fn find_redial(
        &self,
        speaker: Speaker,
        dst: Option<Address>,
        links: &Links,
        has_redialled: impl Fn(StreamId) -> bool,
    ) -> Option<Redial> {
        let neighbours = self
            .first_streams_on(speaker.link)
            .map(|stream| self.speaker(stream).address)
            .filter(|_| dst.is_none());
        dst.into_iter()
            .chain(neighbours)
            .find_map(|peer| self.redial_with(speaker, peer, links, &has_redialled))
    }

    fn redial_with(
        &self,
        speaker: Speaker,
        peer: Address,
        links: &Links,
        has_redialled: impl Fn(StreamId) -> bool,
    ) -> Option<Redial> {
        // The next call may be another site's.
        if speaker.address.is_common_link_local() && peer.is_common_link_local() {
            return None;
        }
        let peers_new = match *self.streams_of(speaker.at(peer)) {
            [] => None,
            [only]
                if self.partner(only).is_none()
                    && self.receiver(only).is_none_or(|to| to == speaker.address) =>
            {
                Some(only)
            }
            _ => return None,
        };
        let is_on_earlier_call = |&id: &StreamId| {
            let earlier = self.speaker(id);
            // An X.25 line may have several calls at once, so any other may be the earlier one.
            // A PPPoE session may have the id of a still earlier one.
            let is_other_call = earlier.link != speaker.link
                && (links.get(speaker.link).is_x25() || has_redialled(id));
            (links.is_older(earlier.link, speaker.link) || is_other_call)
                && links
                    .get(speaker.link)
                    .may_be_redial_of(links.get(earlier.link))
                && self.streams_of(earlier).len() <= limits::MULTICAST_PEERS
        };
        let own = self
            .latest_stream_to(speaker, peer)
            .filter(is_on_earlier_call);
        let peers = match own {
            Some(own) => self.partner(own).filter(is_on_earlier_call),
            None => Some(
                self.latest_stream_to(speaker.at(peer), speaker.address)
                    .filter(is_on_earlier_call)?,
            ),
        };
        Some(Redial {
            own,
            peers,
            peers_new,
        })
    }

    /// Moves the earlier session to the speaker's link.
    pub(crate) fn follow_redial(&mut self, redial: &Redial, speaker: Speaker) {
        if let Some(own) = redial.own {
            self.move_stream(own, speaker.link, None);
        }
        if let Some(peers) = redial.peers {
            self.move_stream(peers, speaker.link, redial.peers_new);
        }
        if let (Some(own), None) = (redial.own, redial.peers) {
            self.seek_partner(own, Clue::Addresses);
        }
    }
}
