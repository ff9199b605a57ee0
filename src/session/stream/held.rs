//! What a stream's receiver holds, and how sure that is.

use super::state::{Procedure, Stream};
use crate::capture::{FrameId, Timestamp};
use crate::session::{
    Content, DestinationId, HeldRoute, Offer, Poisoning, Removal, RouteState, Stamp, Timers,
};
use crate::wire::Metric;

impl Stream {
    pub(crate) fn route_changes(&self) -> u64 {
        self.table.changes()
    }

    /// What the receiver holds for one destination, if every response that the capture saw reached it.
    pub(crate) fn route(&self, destination: DestinationId) -> Option<HeldRoute<DestinationId>> {
        self.table.get(destination)
    }

    /// What the sender last said of each destination that it has ever named.
    pub(crate) fn offers(&self) -> impl Iterator<Item = Offer> {
        self.table.rows().map(
            #[inline(always)]
            |row| self.as_offered(self.table.offer(row)),
        )
    }

    #[inline(always)]
    pub(crate) fn offer(&self, destination: DestinationId) -> Option<Offer> {
        Some(self.as_offered(self.table.offer(self.table.row(destination)?)))
    }

    /// A plain sender's offer is read from what its receiver holds, but does not end when the receiver gives it up.
    #[inline]
    fn as_offered(&self, mut offer: Offer) -> Offer {
        if self.down_since == Some(offer.since)
            && self.plain().is_some()
            && let Some(metric) = self.last_advertised(offer.destination)
        {
            offer.metric = metric;
        }
        offer
    }

    /// When the sender's latest flush or RFC 1582 update began.
    pub(crate) fn table_began_at(&self) -> Option<Timestamp> {
        self.table.began_at()
    }

    /// Whether the capture has the sender's whole table, and not only changes to it.
    pub(crate) fn has_shown_table(&self) -> bool {
        self.table_known_since().is_some()
    }

    /// The latest frame, since the sender's table began, that showed the capture to have cut or missed a response.
    pub(crate) fn unknown_routes_in(&self) -> Option<FrameId> {
        self.table.unknown_in
    }

    /// The stamp of one of the sender's responses, of which a row keeps only the frame and the steady time.
    pub(crate) fn stamp_at(&self, frame: FrameId, steady: Timestamp) -> Stamp {
        let near = match self.first_update {
            Some(first) if steady - first.steady < self.latest().steady - steady => first,
            _ => self.latest(),
        };
        Stamp {
            frame,
            steady,
            time: near.time.map(|time| time + (steady - near.steady)),
            dst: self.first_update.map_or(near.dst, |first| first.dst),
            ..near
        }
    }

    /// The latest flush that the receiver took.
    pub(crate) fn latest_flush(&self) -> Option<FrameId> {
        self.table.latest_flush()
    }

    pub(crate) fn last_advertised(&self, destination: DestinationId) -> Option<Metric> {
        self.table.last_advertised(destination)
    }

    pub(crate) fn advertised_at(&self, destination: DestinationId) -> Option<Timestamp> {
        self.table.advertised_at(destination)
    }

    pub(crate) fn updated_at(&self, destination: DestinationId) -> Option<Timestamp> {
        self.table.updated_at(destination)
    }

    /// The routes that were still reachable at a time since the stream's latest update.
    pub(crate) fn offered_at(
        &self,
        time: Timestamp,
        timers: &Timers,
    ) -> impl Iterator<Item = DestinationId> {
        self.table.offered_at(time, timers)
    }

    /// The routes that this response or a later one has withdrawn.
    pub(crate) fn withdrawn_since(&self, frame: FrameId) -> impl Iterator<Item = DestinationId> {
        let destinations = self.table.rows().map(|row| row.destination);
        destinations
            .filter(move |&destination| self.table.last_withdrawn_in(destination) >= Some(frame))
    }

    /// What the receiver holds, with the routes whose fate no ack has shown as unconfirmed.
    pub(crate) fn routes(&self) -> impl Iterator<Item = HeldRoute<DestinationId>> {
        self.table
            .rows()
            .filter_map(|row| self.confirmed_route(row.destination))
    }

    /// The frame since which the capture shows the receiver's whole table. `None` if it shows only a part.
    pub(crate) fn table_known_since(&self) -> Option<FrameId> {
        match self.procedure {
            // Once a route has been repeated, a whole update has gone by.
            Procedure::Plain(_) => self.usual_interval().map(|_| self.first.frame),
            Procedure::Demand(..) | Procedure::Triggered(_) => self.table.known_since,
        }
    }

    /// One route of [`Stream::routes`].
    pub(crate) fn confirmed_route(
        &self,
        destination: DestinationId,
    ) -> Option<HeldRoute<DestinationId>> {
        let unacknowledged = self.unacknowledged_since(destination);
        if let Some(removal) = self.table.removal(destination)
            && self.may_not_have_arrived(removal, unacknowledged)
        {
            return Some(removal.route);
        }
        let mut route = self.table.get(destination)?;
        // To lose the circuit does not show that a route arrived.
        let is_aging_unseen =
            route.state == RouteState::Aging && self.is_down() && unacknowledged.is_some();
        if is_aging_unseen && !self.was_taken(route.frame) {
            route.state = RouteState::Unconfirmed;
        }
        if route.state == RouteState::Permanent
            && (self.is_down() || (unacknowledged.is_some() && !self.was_taken(route.frame)))
        {
            route.state = RouteState::Unconfirmed;
        }
        Some(route)
    }

    /// Whether the receiver is known to have heard what was last said of a destination.
    pub(crate) fn is_confirmed(&self, destination: DestinationId) -> bool {
        self.confirmed_route(destination)
            .is_none_or(|route| route.state != RouteState::Unconfirmed)
    }

    /// Whether the receiver may have missed a removal. `unacknowledged` is the frame since which the route has awaited an ack.
    fn may_not_have_arrived(&self, removal: Removal, unacknowledged: Option<FrameId>) -> bool {
        let since = match &self.procedure {
            Procedure::Plain(_) => None,
            Procedure::Demand(sender, _) => sender.unacknowledged_since(),
            Procedure::Triggered(_) => {
                unacknowledged.or(self.unacknowledged_flush().filter(|_| removal.is_by_flush))
            }
        };
        since.is_some_and(|since| since <= removal.frame) && !self.was_taken(removal.frame)
    }

    /// Whether the receiver's own capture shows it sending an ack after this frame arrived.
    pub(crate) fn was_taken(&self, frame: FrameId) -> bool {
        self.transit
            .as_ref()
            .is_some_and(|transit| transit.latest_ack >= frame)
    }

    /// The frame since which the sender has awaited an ack for this destination.
    pub(crate) fn unacknowledged_since(&self, destination: DestinationId) -> Option<FrameId> {
        match &self.procedure {
            Procedure::Plain(_) => None,
            Procedure::Demand(sender, _) => {
                let since = sender.unacknowledged_since()?;
                (self.table.heard_in(destination)? >= since).then_some(since)
            }
            Procedure::Triggered(sender) => {
                sender.unacknowledged_since(self.table.row(destination)?, &self.log)
            }
        }
    }

    /// The first sending of the RFC 2091 flush that awaits its ack.
    pub(super) fn unacknowledged_flush(&self) -> Option<FrameId> {
        match &self.procedure {
            Procedure::Triggered(sender) => sender.unacknowledged_flush(&self.log),
            _ => None,
        }
    }

    /// A route that the receiver is known to have. Until its ack, two routes may only have crossed on the link.
    pub(crate) fn acknowledged_route(
        &self,
        destination: DestinationId,
    ) -> Option<HeldRoute<DestinationId>> {
        self.route(destination).filter(|route| {
            route.state != RouteState::HoldDown && self.unacknowledged_since(destination).is_none()
        })
    }

    /// To be called before a response is taken. It may poison routes that came in the stream `from_peer`.
    /// Returns the first of those that the response's sender has not acknowledged.
    pub(in crate::session) fn note_poisoned(
        &mut self,
        content: &Content,
        from_peer: &Self,
        frame: FrameId,
    ) -> Option<Poisoning> {
        let mut poisoning = None;
        for route in content.routes.iter().filter(|route| !route.is_reachable()) {
            let destination = route.destination;
            if from_peer
                .route(destination)
                .is_none_or(|route| route.state == RouteState::HoldDown)
            {
                continue;
            }
            let Some(unacknowledged_since) = from_peer.unacknowledged_since(destination) else {
                self.has_poisoned = true;
                continue;
            };
            // To withdraw a route of its own, or to repeat an earlier poisoning, a router need not have heard anything.
            let is_repeat = self.table.said(destination).is_some_and(|said| {
                Some(said.frame) > from_peer.table.last_withdrawn_in(destination)
            });
            if self.route(destination).is_none() && !is_repeat {
                poisoning.get_or_insert(Poisoning {
                    frame,
                    destination,
                    unacknowledged_since,
                });
            }
        }
        poisoning
    }
}
