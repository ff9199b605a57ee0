//! Two streams are paired on the best evidence so far, and paired anew when better comes.

use std::cmp::Reverse;

use super::records::Directory;

use crate::link::{Address, Direction};
use crate::session::StreamId;
use crate::session::peers::evidence::{Clue, Evidence, Strength};
use crate::session::peers::neighbours::{Group, Scope};
use crate::session::peers::speaker::Speaker;
use crate::wire::Dialect;

const DIALECTS: [Dialect; 3] = [Dialect::Plain, Dialect::Demand, Dialect::Triggered];

impl Directory {
    /// Pairs the stream with its best candidate, if that beats the partners that both have.
    pub(crate) fn seek_partner(&mut self, id: StreamId, clue: Clue<'_>) {
        let improves = |end, strength| {
            let pairing = self.record(end).pairing;
            pairing.is_none_or(|pairing| {
                strength > pairing.strength || self.are_on_separate_links(end, pairing.partner)
            })
        };
        let best = self
            .candidates(id, self.speaker(id).dialect)
            .filter(|_| self.record(id).may_be_paired())
            .filter_map(|other| Some((self.strength(id, other, clue)?, other)))
            .filter(|&(strength, other)| improves(id, strength) && improves(other, strength))
            .max_by_key(|&(strength, other)| (strength, Reverse(other)));
        if let Some((strength, other)) = best {
            self.pair(id, other, strength);
        }
        self.number_session(id);
    }

    /// Each ack may show a better partner, or confirm the present one.
    pub(crate) fn review_pairing(&mut self, id: StreamId, clue: Clue<'_>) {
        if matches!(clue, Clue::Addresses) || !self.record(id).may_be_paired() {
            return;
        }
        if self
            .partner(id)
            .is_some_and(|partner| self.are_on_separate_links(id, partner))
        {
            self.unpair(id);
        }
        self.seek_partner(id, clue);
        if let Some(partner) = self
            .partner(id)
            .filter(|&partner| clue.acknowledges(partner))
        {
            self.count_matching_ack(id);
            self.count_matching_ack(partner);
        }
    }

    /// The router that an unpaired stream is most likely meant for, whichever dialect it speaks.
    pub(crate) fn likely_peer(&self, id: StreamId) -> Option<StreamId> {
        let candidates = DIALECTS
            .into_iter()
            .flat_map(|dialect| self.candidates(id, dialect));
        let ranked = candidates
            .filter(|&other| !self.has_any_peer(other))
            .filter_map(|other| {
                let strength = self.strength(id, other, Clue::Addresses);
                // A router that speaks plain RIP and a demand dialect is known by the second.
                let is_on_demand = self.speaker(other).dialect != Dialect::Plain;
                let is_plausible = strength.is_some() || self.may_be_across_a_tap(id, other);
                let common_prefix = self
                    .speaker(id)
                    .address
                    .common_prefix(self.speaker(other).address);
                is_plausible.then_some((strength, common_prefix, is_on_demand, other))
            });
        ranked.max().map(|(.., other)| other)
    }

    /// The streams that this one's sender has on the same link, in other dialects.
    pub(crate) fn in_other_dialects(&self, id: StreamId) -> impl Iterator<Item = StreamId> {
        let speaker = self.speaker(id);
        let others = DIALECTS
            .into_iter()
            .filter(move |&dialect| dialect != speaker.dialect);
        others.flat_map(move |dialect| self.first_streams_of(Speaker { dialect, ..speaker }))
    }

    /// Whether the stream was paired only because the two speakers are on one link.
    pub(crate) fn is_guess(&self, id: StreamId) -> bool {
        // The other address of a point-to-point subnet is the peer without further proof.
        let is_distant = |partner| !self.share_a_subnet(id, partner);
        self.record(id).evidence() == Some(Evidence::SameLink)
            && self.partner(id).is_some_and(is_distant)
    }

    /// Whether no unicast has shown who its peer is.
    pub(crate) fn is_paired_by_numbers(&self, id: StreamId) -> bool {
        matches!(
            self.record(id).evidence(),
            Some(
                Evidence::SameLink
                    | Evidence::AckAcrossLinks
                    | Evidence::AckOnLink
                    | Evidence::SubnetOnLink
                    | Evidence::SubnetAndAckOnLink
            )
        )
    }

    /// Whether a stream that has only had multicasts so far can be the one for this addressee.
    pub(crate) fn may_be_for(&self, id: StreamId, addressee: Address) -> bool {
        let record = self.record(id);
        let is_unproved = record.evidence() == Some(Evidence::SubnetOnLink);
        let is_weakly_paired = is_unproved || record.evidence() <= Some(Evidence::AckAcrossLinks);
        record.addressee.is_none() && (is_weakly_paired || self.receiver(id) == Some(addressee))
    }

    /// A router, other than the stream's present peer, that has no peer of its own and awaits this ack.
    pub(crate) fn further_peer(&self, id: StreamId, ack: Clue<'_>) -> Option<Address> {
        let speaker = self.speaker(id);
        let present = self.receiver(id)?;
        let groups = [
            Group::new(speaker, Some(speaker.address), Scope::AllLinks),
            Group::new(speaker, None, Scope::Link(speaker.link)),
        ];
        groups
            .into_iter()
            .flat_map(|group| {
                self.neighbours()
                    .near(group, speaker.address, speaker.address)
            })
            .filter(|&other| self.record(other).evidence() <= Some(Evidence::SameLink))
            .filter(|&other| ack.acknowledges(other) && !self.are_on_one_host(id, other))
            .map(|other| self.speaker(other).address)
            .find(|&address| address != present)
    }

    /// The streams of other routers on the link that have a peer, and none yet for this stream's sender.
    pub(crate) fn paired_neighbours(&self, id: StreamId) -> impl Iterator<Item = StreamId> {
        let speaker = self.speaker(id);
        let addressee = self.record(id).addressee;
        self.first_streams_on(speaker.link).filter(move |&other| {
            let theirs = self.speaker(other);
            theirs == speaker.at(addressee.unwrap_or(theirs.address))
                && theirs.address != speaker.address
                && self
                    .partner(other)
                    .is_some_and(|partner| self.speaker(partner).link == speaker.link)
                && !self.is_guess(other)
                && self.stream_to(theirs, speaker.address).is_none()
                && !self.are_on_one_host(id, other)
        })
    }

    /// Other routers' streams of one dialect that are addressed to this stream's sender, or to nobody.
    fn candidates(&self, id: StreamId, dialect: Dialect) -> impl Iterator<Item = StreamId> {
        let speaker = Speaker {
            dialect,
            ..self.speaker(id)
        };
        let addressee = self.record(id).addressee;
        let centre = addressee.unwrap_or(speaker.address);
        [Some(speaker.address), None]
            .into_iter()
            .flat_map(move |to| {
                [Scope::Link(speaker.link), Scope::AllLinks]
                    .map(|scope| Group::new(speaker, to, scope))
            })
            .flat_map(move |group| self.neighbours().near(group, centre, speaker.address))
            .filter(move |&other| addressee.is_none_or(|to| to == self.speaker(other).address))
    }

    /// How strong the case is for pairing two streams, if there is any.
    fn strength(&self, id: StreamId, other: StreamId, clue: Clue<'_>) -> Option<Strength> {
        let ours = self.record(id);
        let theirs = self.record(other);
        let is_unicast = ours.addressee.is_some() || theirs.addressee.is_some();
        if (!is_unicast && self.are_on_one_host(id, other)) || self.are_on_separate_links(id, other)
        {
            return None;
        }
        let is_on_link = ours.speaker.link == theirs.speaker.link;
        let is_subnet = ours.speaker.address.other_end_of_subnet() == Some(theirs.speaker.address);
        let is_acked = clue.acknowledges(other);
        let cases = [
            (Evidence::UnicastOnLink, is_unicast && is_on_link),
            (
                Evidence::SubnetAndAckOnLink,
                is_subnet && is_acked && is_on_link,
            ),
            (Evidence::SubnetOnLink, is_subnet && is_on_link),
            (Evidence::AckOnLink, is_acked && is_on_link),
            (Evidence::UnicastAndAckAcrossLinks, is_unicast && is_acked),
            (Evidence::UnicastAcrossLinks, is_unicast),
            (Evidence::AckAcrossLinks, is_acked),
            (Evidence::SameLink, is_on_link),
        ];
        let (evidence, _) = cases.into_iter().find(|&(_, holds)| holds)?;
        Some(Strength {
            evidence,
            common_prefix: ours.speaker.address.common_prefix(theirs.speaker.address),
        })
    }

    /// Whether the stream's sender has a peer on that link, in any dialect.
    fn has_any_peer(&self, id: StreamId) -> bool {
        let speaker = self.speaker(id);
        DIALECTS
            .into_iter()
            .flat_map(|dialect| self.streams_of(Speaker { dialect, ..speaker }))
            .any(|&stream| self.partner(stream).is_some())
    }

    /// Whether the two senders would fit on one point-to-point subnet.
    pub(crate) fn share_a_subnet(&self, id: StreamId, other: StreamId) -> bool {
        self.speaker(id)
            .address
            .is_next_to(self.speaker(other).address)
    }

    /// Two links are not the two directions of a tap if one of them has both routers' packets.
    fn are_on_separate_links(&self, id: StreamId, other: StreamId) -> bool {
        let [ours, theirs] = [id, other].map(|end| self.speaker(end));
        let has_heard =
            |speaker: Speaker, address| !self.streams_of(speaker.at(address)).is_empty();
        ours.link != theirs.link
            && (has_heard(ours, theirs.address) || has_heard(theirs, ours.address))
    }

    /// Whether two senders on different links may be on one subnet, whose two directions a tap has split.
    fn may_be_across_a_tap(&self, id: StreamId, other: StreamId) -> bool {
        let [ours, theirs] = [id, other].map(|end| self.speaker(end));
        let is_alone = |speaker: Speaker| {
            self.first_streams_on(speaker.link)
                .all(|stream| self.speaker(stream).address == speaker.address)
        };
        let may_share_a_lan = ours.address.is_near(theirs.address)
            && is_alone(ours)
            && is_alone(theirs)
            && !self.are_on_one_host(id, other);
        self.share_a_subnet(id, other) || may_share_a_lan
    }

    /// A hub's interfaces, captured on the hub, are not each other's peers.
    fn are_on_one_host(&self, id: StreamId, other: StreamId) -> bool {
        let is_outbound = |end| self.record(end).direction == Some(Direction::Outbound);
        is_outbound(id) && is_outbound(other) && !self.share_a_subnet(id, other)
    }
}
