//! What a stream's receiver holds, and how sure that is.

use super::content::DestinationId;
use super::event::RouteState;
use super::routes::{HeldRoute, Removal};
use super::stream::{Procedure, Stream};
use crate::capture::{FrameId, Timestamp};
use crate::wire::Metric;

impl Stream {
    pub(crate) fn route_changes(&self) -> u64 {
        self.table.changes()
    }

    /// What the receiver holds for one destination, if every response that the capture saw reached it.
    pub(crate) fn route(&self, destination: DestinationId) -> Option<HeldRoute<DestinationId>> {
        self.table.get(destination)
    }

    pub(crate) fn last_advertised(&self, destination: DestinationId) -> Option<Metric> {
        self.table.last_advertised(destination)
    }

    pub(crate) fn advertised_at(&self, destination: DestinationId) -> Option<Timestamp> {
        self.table.advertised_at(destination)
    }

    /// What the receiver holds, with the routes whose fate no ack has shown as unconfirmed.
    pub(crate) fn routes(&self) -> impl Iterator<Item = HeldRoute<DestinationId>> {
        self.table.all().filter_map(|(destination, removal)| {
            let unacknowledged = self.unacknowledged_since(destination);
            match removal {
                Some(removal) if self.may_not_have_arrived(removal, unacknowledged) => {
                    Some(removal.route)
                }
                _ => self.table.get(destination).map(|route| match route.state {
                    RouteState::Permanent
                        if unacknowledged.is_some() && !self.was_taken(route.frame) =>
                    {
                        HeldRoute {
                            state: RouteState::Unconfirmed,
                            ..route
                        }
                    }
                    _ => route,
                }),
            }
        })
    }

    /// `unacknowledged` is since when the route itself has been.
    fn may_not_have_arrived(&self, removal: Removal, unacknowledged: Option<FrameId>) -> bool {
        let since = match &self.procedure {
            Procedure::Plain(_) => None,
            Procedure::Demand(sender, _) => sender.unacknowledged_since(),
            Procedure::Triggered(sender) => unacknowledged.or(sender
                .unacknowledged_flush()
                .filter(|_| removal.is_by_flush)),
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
            Procedure::Demand(sender, _) => sender
                .unacknowledged_since()
                .filter(|_| sender.is_unacknowledged(destination)),
            Procedure::Triggered(sender) => sender.unacknowledged_since(destination),
        }
    }
}
