//! Frees what a tracker no longer needs, so that it can run for months.

use foldhash::HashSet;

use super::observe::Tracker;
use crate::capture::{Span, Timestamp};
use crate::limits;
use crate::link::Address;
use crate::session::{Analysis, DestinationId, Fact, Forgotten, SessionId, Stamp, StreamId};

/// A session, with what decides whether it may be forgotten.
#[derive(Clone, Copy)]
pub(crate) struct Idle {
    pub session: SessionId,
    pub stream: StreamId,
    pub routers: (Address, Address),
    /// The steady time of its latest message.
    pub since: Timestamp,
}

impl Tracker {
    /// Every session, the longest idle first.
    pub(crate) fn idle_sessions(&self) -> Vec<Idle> {
        let directory = self.peers.directory();
        let firsts = self
            .ids()
            .filter(|&id| directory.first_of_session(id) == id);
        let idle = |id| {
            let own = self.stream(id).latest().steady;
            let peers = self.reverse(id).map(|reverse| reverse.latest().steady);
            Idle {
                session: self.session_of(id),
                stream: id,
                routers: (self.sender(id), self.audience(id)),
                since: own.max(peers.unwrap_or(own)),
            }
        };
        let mut sessions = Vec::from_iter(firsts.map(idle));
        sessions.sort_by_key(|idle| (idle.since, idle.session));
        sessions
    }

    /// The work of copying and judging all that is kept, in rows of a table.
    pub(crate) fn weight(&self) -> usize {
        const OF_A_STREAM: usize = 64;
        let stream = |id| OF_A_STREAM + 2 * self.stream(id).log.responses().count();
        self.routes
            + self.ids().map(stream).sum::<usize>()
            + self.destinations.len() / 4
            + self.links.len()
    }

    /// Whether either router of a stream's session still has a route from the other.
    pub(crate) fn has_routes_in_use(&self, id: StreamId, now: Timestamp) -> bool {
        let mut streams = std::iter::once(self.stream(id)).chain(self.reverse(id));
        streams.any(|stream| stream.table.in_use(now, self.timers()).next().is_some())
    }

    /// Finds all that can go with the sessions of these streams. Each of their streams is
    /// stated to be retired, and [`Tracker::forget`] must follow once those events are passed on.
    pub(crate) fn prepare_to_forget(&mut self, sessions: &[StreamId], now: Stamp) -> Forgotten {
        let partners = sessions.iter().filter_map(|&id| self.partner(id));
        let ending: HashSet<_> = partners.chain(sessions.iter().copied()).collect();
        for &id in &ending {
            let mut cx = self.shared.context(id, None, &now, &self.config.timers);
            cx.emit(Fact::Retired);
        }
        self.forget_old(now);
        let staying = Vec::from_iter(self.ids().filter(|id| !ending.contains(id)));
        let survivor = |id| {
            (
                id,
                Some(self.successor(id)).filter(|id| !ending.contains(id)),
            )
        };
        let retired = self.peers.directory().retired();
        let links = staying.iter().map(|&id| self.link_of(id));
        Forgotten {
            streams: retired
                .chain(ending.iter().copied())
                .map(survivor)
                .collect(),
            links: self.links.all_but(links),
            destinations: self.unused_destinations(&staying, now.steady),
        }
    }

    pub(crate) fn forget(&mut self, gone: &Forgotten) {
        for &id in gone.streams.keys() {
            self.streams.take(id);
            self.circuits.of_stream.remove(&id);
        }
        self.shared.analysis = Analysis::default();
        self.peers.forget(gone);
        self.links.forget(&gone.links);
        self.visibility.forget(gone);
        self.shared.losses.forget(gone);
        self.destinations.forget(&gone.destinations);
        self.routes = 0;
        for stream in self.streams.iter_mut() {
            stream.table.forget(gone);
            self.routes += stream.table.len();
        }
    }

    /// The capture has been running until this time, although it may have had no frame.
    pub(crate) fn on_still_capturing(&mut self, time: Timestamp) {
        self.visibility.extend_to(time);
    }

    fn unused_destinations(&self, streams: &[StreamId], now: Timestamp) -> HashSet<DestinationId> {
        let mut unused: HashSet<_> = self.destinations.ids().collect();
        for stream in streams.iter().map(|&id| self.stream(id)) {
            let sent = stream
                .log
                .sendings()
                .flat_map(|sending| &*sending.content.routes);
            let held = stream.table.in_use(
                now - Span::from(limits::WITHDRAWN_ROUTES_KEPT),
                self.timers(),
            );
            for destination in held.chain(sent.map(|route| route.destination)) {
                unused.remove(&destination);
            }
        }
        unused
    }
}
