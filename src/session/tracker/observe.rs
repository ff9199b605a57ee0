//! Takes each packet through admission, to its streams, and keeps them within the limits.

use super::stream_lines::Circuits;
use crate::session::{
    Analysis, Assignment, Config, Content, Destinations, Discard, Earlier, Event, Exchange, Fact,
    Fork, Inspected, LinkId, Links, LogSize, Losses, OthersAck, Packet, Peers, QuietPeer, Shared,
    Sighting, Stamp, Station, Stream, StreamId, Streams, Traffic, Visibility,
};

use crate::capture::{FrameId, Timestamp};
use crate::limits::{self, Exceeded};
use crate::link::Link;
use crate::wire::{Dialect, Role};

/// The first sighting of a packet that the capture saw again.
#[derive(Clone, Copy)]
struct Original {
    frame: FrameId,
    link: LinkId,
}

#[derive(Clone, Default)]
pub(crate) struct Tracker {
    pub(super) config: Config,
    pub(super) links: Links,
    pub(super) peers: Peers,
    pub(super) streams: Streams,
    pub(super) destinations: Destinations,
    pub(super) shared: Shared,
    pub(super) visibility: Visibility,
    pub(super) circuits: Circuits,
    /// The capture's last time, once it has ended.
    pub(super) end: Option<Timestamp>,
    /// The rows in all the tables.
    pub(super) routes: usize,
    /// What the logs held when they were last measured, and all that has been added since.
    logged: LogSize,
}

impl Tracker {
    pub(crate) fn new(config: Config) -> Self {
        Self {
            config,
            ..Self::default()
        }
    }

    /// Takes one packet, which [`Tracker::analysis`] then describes. After an error, only [`Tracker::finish`] may follow.
    #[inline(always)]
    pub(crate) fn observe(
        &mut self,
        packet: &Packet<'_>,
        inspected: &Inspected,
    ) -> Result<(), Exceeded> {
        for destination in &inspected.new_destinations {
            self.destinations.add(destination.clone());
        }

        if let Sighting::Duplicate(original) = packet.sighting {
            self.shared.analysis = Analysis {
                duplicate_of: Some(original),
                ..Analysis::default()
            };
            return Ok(());
        }
        let inspection = &inspected.inspection;
        self.watch(&inspected.content);
        if inspection.discard == Some(Discard::Snapped) {
            self.shared.losses.on_cut_header(packet.stamp.steady);
        }
        let is_ordinary = inspection.discard.is_none()
            && inspected.earlier.is_none()
            && !self.links.has_bundles();
        let known = self.peers.known_flow(inspected.flow);
        match known.filter(|_| is_ordinary) {
            Some((id, link)) => {
                self.note_visible(packet, link);
                self.deliver(id, packet, inspected, None);
            }
            None => self.assign_and_deliver(packet, inspected)?,
        }
        if !self.circuits.lines.is_empty() {
            self.follow_on_lines(packet);
        }
        self.check_limits(&packet.stamp)
    }

    #[inline(never)]
    fn assign_and_deliver(
        &mut self,
        packet: &Packet<'_>,
        inspected: &Inspected,
    ) -> Result<(), Exceeded> {
        self.shared.analysis = Analysis::default();
        let link = self.links.id(packet.datagram.link);
        for member in packet.datagram.member_links {
            let member = self.links.id(member);
            self.join_links([link, member], packet.stamp);
        }
        let original = inspected
            .earlier
            .as_ref()
            .and_then(|earlier| self.original(earlier, link));
        self.note_visible(packet, link);
        let assignment = match original {
            None => self.assign(packet, inspected, link)?,
            Some(original) => self.assign_duplicate(packet, inspected, link, original)?,
        };
        self.shared.analysis = Analysis {
            inspection: inspected.inspection,
            ..Analysis::default()
        };
        // The streams are taken in reverse, so that the analysis that remains is the first peer's.
        for &id in assignment.streams.iter().rev() {
            self.deliver(id, packet, inspected, assignment.others_ack);
        }
        self.shared.analysis.duplicate_of = original.map(|original| original.frame);
        Ok(())
    }

    /// Runs one stream's timers to the end of the capture, and states what is still open in it.
    pub(crate) fn finish(&mut self, id: StreamId, end: Stamp) {
        self.end = Some(end.steady);
        let partner = self.peers.directory().partner(id);
        let quiet_peer = self.quiet_peer(id);
        self.exchange(id, partner, end).finish(quiet_peer);
    }

    /// The stream's receiver is known to have dropped its sender's routes at `when`, and the session is down.
    /// What the sender still holds is not known. This may follow [`Tracker::finish`].
    pub(crate) fn on_peer_lost(
        &mut self,
        id: StreamId,
        reverse: StreamId,
        when: Timestamp,
        end: Stamp,
    ) {
        let (own, reverse) = self.streams.pair_mut(id, Some(reverse));
        let mut cx = self.shared.context(id, None, &end, &self.config.timers);
        own.table.on_give_up(when, &mut cx);
        own.table.run_all_timers(&mut cx);
        for stream in [own].into_iter().chain(reverse) {
            stream.down_since.get_or_insert(when);
        }
    }

    /// Takes a frame that is not RIP, which shows that the capture still sees its link.
    pub(crate) fn on_other_traffic(&mut self, link: &Link, frame: FrameId, time: Timestamp) {
        if !self.visibility.is_empty() {
            let id = self.links.find(link).map(|id| self.links.main_view(id));
            self.visibility
                .on_frame(id, link, frame, time, &self.config.timers);
        }
    }

    pub(crate) fn losses_mut(&mut self) -> &mut Losses {
        &mut self.shared.losses
    }

    pub(crate) fn analysis(&self) -> &Analysis {
        &self.shared.analysis
    }

    /// What has happened since the events were last cleared.
    pub(crate) fn events(&self) -> &[Event] {
        &self.shared.events
    }

    pub(crate) fn clear_events(&mut self) {
        let Shared {
            events,
            spare_changes,
            ..
        } = &mut self.shared;
        for event in &mut *events {
            if let Fact::MetricsChanged(changes) = &mut event.fact {
                changes.clear();
                std::mem::swap(changes, spare_changes);
            }
        }
        events.clear();
    }

    /// Whether the capture has seen the same packet twice.
    fn original(&self, earlier: &Earlier, link: LinkId) -> Option<Original> {
        let original = Original {
            frame: earlier.frame,
            link: self.links.find(&earlier.link)?,
        };
        (!earlier.needs_same_link
            || self.links.main_view(original.link) == self.links.main_view(link))
        .then_some(original)
    }

    fn watch(&mut self, content: &Content) {
        if let Some(selection) = &self.config.watch {
            let ids = content.routes.iter().map(|route| route.destination);
            self.shared
                .watched
                .extend(ids.filter(|&id| selection.includes(self.destinations.get(id))));
        }
    }

    fn note_visible(&mut self, packet: &Packet<'_>, link: LinkId) {
        let is_plain = packet.message.dialect() == Some(Dialect::Plain);
        if !is_plain && self.visibility.is_empty() {
            return;
        }
        let id = self.links.main_view(link);
        let link = packet.datagram.link;
        if is_plain {
            self.visibility.follow(id, link);
        }
        if let Some(time) = packet.stamp.time {
            self.visibility.on_frame(
                Some(id),
                link,
                packet.stamp.frame,
                time,
                &self.config.timers,
            );
        }
    }

    /// Returns the streams that a packet belongs to, and starts those that are new.
    fn assign(
        &mut self,
        packet: &Packet<'_>,
        inspected: &Inspected,
        link: LinkId,
    ) -> Result<Assignment, Exceeded> {
        // The addresses of a damaged frame may be anybody's.
        if let Some(Discard::PollEntry | Discard::Damaged) = inspected.inspection.discard {
            return Ok(Assignment::default());
        }
        let Some(dialect) = packet.message.dialect() else {
            return Ok(Assignment::default());
        };
        let view = self.links.main_view(link);
        let traffic = Traffic::new(
            &self.streams,
            &self.config.timers,
            self.shared.first_message,
        );
        if let Some(other) =
            self.peers
                .other_part_of_bundle(packet, dialect, view, &self.links, &traffic)
        {
            self.join_links([view, other], packet.stamp);
        }
        let link = self.links.main_view(link);
        let traffic = Traffic::new(
            &self.streams,
            &self.config.timers,
            self.shared.first_message,
        );
        let has_redialled = |stream| self.circuits.is_now_on(stream, packet.datagram.link);
        if let Some(moved) =
            self.peers
                .follow_redial(packet, dialect, link, &self.links, &traffic, has_redialled)
        {
            if let Some([earlier, retired]) = moved.continued {
                self.continue_stream(earlier, retired, packet.stamp);
            }
            // The routers may use either call from now on (RFC 1356 section 3.7).
            if self.links.get(link).is_x25() {
                self.join_links([link, moved.from], packet.stamp);
            }
        }
        let link = self.links.main_view(link);
        let traffic = Traffic::new(
            &self.streams,
            &self.config.timers,
            self.shared.first_message,
        );
        let assignment = self
            .peers
            .assign(packet, inspected.flow, dialect, link, &traffic)?;
        self.start_streams(packet, assignment.fork);
        for &id in &assignment.retired {
            self.retire(id, packet.stamp);
        }
        if assignment.others_ack == Some(OthersAck::OfHiddenResponse) {
            self.shared
                .losses
                .on_hidden_unicast(link, packet.stamp.steady);
        }
        Ok(assignment)
    }

    /// A duplicate shows that two links are two views of one, and is otherwise ignored.
    fn assign_duplicate(
        &mut self,
        packet: &Packet<'_>,
        inspected: &Inspected,
        link: LinkId,
        original: Original,
    ) -> Result<Assignment, Exceeded> {
        let views = [original.link, link].map(|view| self.links.main_view(view));
        if views[0] == views[1] {
            return Ok(Assignment::default());
        }
        self.join_links(views, packet.stamp);
        // The stream that had the original may have been retired. Then the duplicate stands in for it.
        let mut assignment = self.assign(packet, inspected, link)?;
        assignment
            .streams
            .retain(|id| self.streams[*id].latest().frame < original.frame);
        Ok(assignment)
    }

    /// The link with fewer streams is joined to the other.
    fn join_links(&mut self, links: [LinkId; 2], now: Stamp) {
        let [one, other] = links.map(|link| self.links.main_view(link));
        if one == other {
            return;
        }
        let mut links = [other, one];
        links.sort_by_key(|&link| self.peers.streams_on(link));
        let [from, into] = links;
        self.links.join(from, into);

        let traffic = Traffic::new(
            &self.streams,
            &self.config.timers,
            self.shared.first_message,
        );
        for retired in self.peers.move_streams(from, into, &traffic) {
            self.retire(retired, now);
        }
    }

    /// Frees a stream that has turned out to be part of another.
    fn retire(&mut self, id: StreamId, now: Stamp) -> Option<Stream> {
        let stream = self.streams.take(id)?;
        self.routes -= stream.table.len();
        let successor = self.peers.directory().successor(id);
        self.circuits.on_retired(id, successor);
        self.shared
            .context(id, None, &now, &self.config.timers)
            .emit(Fact::Retired);
        Some(stream)
    }

    /// Gives a stream from an earlier call what its sender has already sent on the new one.
    fn continue_stream(&mut self, id: StreamId, retired: StreamId, now: Stamp) {
        let Some(begun) = self.retire(retired, now) else {
            return;
        };
        let partner = self.peers.directory().partner(id);
        let before = self.streams[id].table.len();
        self.exchange(id, partner, now).continue_with(begun);
        self.routes += self.streams[id].table.len() - before;
    }

    fn start_streams(&mut self, packet: &Packet<'_>, fork: Option<Fork>) {
        let now = packet.stamp;
        for id in self.peers.take_new_streams() {
            let speaker = self.peers.directory().speaker(id);
            let stream = match fork {
                Some(Fork { original, copy }) if copy == id => {
                    self.shared
                        .context(id, None, &now, &self.config.timers)
                        .emit(Fact::Forked { original });
                    self.streams[original].fork(id)
                }
                _ => Stream::new(
                    id,
                    now,
                    Station::of(&packet.datagram),
                    speaker.protocol,
                    speaker.dialect,
                ),
            };
            self.routes += stream.table.len();
            stream.log.add_size_to(&mut self.logged);
            self.streams.insert(stream);
        }
    }

    fn deliver(
        &mut self,
        id: StreamId,
        packet: &Packet<'_>,
        inspected: &Inspected,
        others_ack: Option<OthersAck>,
    ) {
        let content = &inspected.content;
        let directory = self.peers.directory();
        let session = directory.session(id);
        // An ack that does not fit a guessed partner speaks against the guess, not against its sender.
        let is_wrong_guess = |partner: StreamId| {
            packet.message.role() == Some(Role::Acknowledge)
                && directory.is_guess(id)
                && !self.streams[partner].awaits(&packet.message)
        };
        let partner = directory
            .partner(id)
            .filter(|&partner| others_ack.is_none() && !is_wrong_guess(partner));
        self.shared.first_message.get_or_insert(packet.stamp.steady);
        self.shared.analysis = Analysis {
            stream: Some(id),
            session: Some(session),
            inspection: inspected.inspection,
            ..Analysis::default()
        };
        let mut exchange = self.exchange(id, partner, packet.stamp);
        let before = exchange.own.table.len();
        match packet.sighting {
            Sighting::Sent(fate) => exchange.on_sent(packet, fate, content),
            Sighting::Unchecked => exchange.on_unchecked(packet, content),
            Sighting::Received(receipt) => exchange.on_received(packet, receipt, content),
            Sighting::Only | Sighting::Duplicate(_) => exchange.on_packet(packet, content),
        }
        self.routes += exchange.own.table.len() - before;
        if packet.message.sequence().is_some() && packet.message.role() == Some(Role::Response) {
            self.logged.sendings += 1;
            self.logged.entries += content.routes.len();
        }
    }

    /// The stream's receiver, if the sender's other peers have sent acks since it last spoke.
    fn quiet_peer(&self, id: StreamId) -> Option<QuietPeer> {
        let directory = self.peers.directory();
        let reverse = &self.streams[directory.partner(id)?];
        let siblings = directory.streams_of(directory.speaker(id));
        let other_peers = siblings
            .iter()
            .take(limits::MULTICAST_PEERS)
            .filter_map(|&sibling| directory.partner(sibling));
        let mut active = other_peers
            .map(|peer| &self.streams[peer])
            .filter(|peer| peer.stats.acks > 0 && peer.latest().frame > reverse.latest().frame)
            .peekable();
        active.peek()?;
        Some(QuietPeer {
            address: directory.receiver(id)?,
            last_frame: reverse.latest().frame,
            has_shut_down: reverse.activity.shutdown().is_some(),
            has_successor: active.any(|peer| peer.first.frame > reverse.latest().frame),
        })
    }

    fn exchange(&mut self, id: StreamId, partner: Option<StreamId>, now: Stamp) -> Exchange<'_> {
        self.shared.lan = self.peers.directory().lan_of(id);
        let (own, reverse) = self.streams.pair_mut(id, partner);
        Exchange {
            own,
            reverse,
            shared: &mut self.shared,
            timers: &self.config.timers,
            now,
        }
    }

    pub(crate) fn check_limits(&mut self, now: &Stamp) -> Result<(), Exceeded> {
        let (max_sessions, max_routes) = (self.config.max_sessions, self.config.max_routes);
        // A session may be seen on several links, so links get more room.
        if self.peers.directory().sessions() > max_sessions
            || self.links.in_use() / 4 > max_sessions
        {
            return Err(Exceeded::Sessions(max_sessions));
        }
        // RFC 1582 fragments name destinations that are in no table yet.
        if self.routes.max(self.destinations.in_use()) > max_routes {
            return Err(Exceeded::Routes(max_routes));
        }
        // An idle stream keeps its old responses until all streams are swept. A sweep is slow, so
        // it waits until a limit is passed by an eighth, and must then get back under the limit.
        let max_copies = max_routes.saturating_mul(limits::COPIES_OF_A_ROUTE);
        let is_well_over = |count: usize, limit: usize| count > limit.saturating_add(limit / 8);
        if !is_well_over(self.logged.sendings, limits::OUTSTANDING_UPDATES)
            && !is_well_over(self.logged.entries, max_copies)
        {
            return Ok(());
        }
        self.forget_old(*now);
        if self.logged.entries > max_copies {
            Err(Exceeded::Routes(max_routes))
        } else if self.logged.sendings > limits::OUTSTANDING_UPDATES {
            Err(Exceeded::OutstandingUpdates)
        } else {
            Ok(())
        }
    }

    pub(super) fn forget_old(&mut self, now: Stamp) {
        self.logged = LogSize::default();
        for stream in self.streams.iter_mut() {
            let timers = &self.config.timers;
            stream.forget_old(&self.shared.context(stream.id, None, &now, timers));
            stream.log.add_size_to(&mut self.logged);
        }
    }
}
