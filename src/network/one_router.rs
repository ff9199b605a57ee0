//! How one router stands with a destination that the user names, which may be in no message.

use super::reach::Reach;
use super::routers::RouterId;
use super::standing::{Holding, Reason, Standing};
use crate::session::{DestinationId, StreamId};
use crate::wire::Destination;

impl Reach<'_> {
    /// The destination's id, if it was ever advertised as reachable. RIPv1 has no masks, so there a subnet is known by its address.
    pub(crate) fn advertised(&self, destination: &Destination) -> Option<DestinationId> {
        let find = |destination: &Destination| {
            let id = self.tracker.destination_id(destination)?;
            (!self.origins.streams_with(id).is_empty()).then_some(id)
        };
        find(destination).or_else(|| {
            let Destination::V4(net) = destination else {
                return None;
            };
            let id = find(&Destination::V4(net.addr().into()))?;
            (self.tracker.stream(self.first_stream(id)).version() == Some(1)).then_some(id)
        })
    }

    pub(crate) fn standing(&self, router: RouterId, destination: &Destination) -> Standing {
        let protocol = destination.protocol();
        let standings = self.advertised(destination).map(|id| self.standings(id));
        let known = standings
            .into_iter()
            .flatten()
            .find(|own| own.router == router);
        let standing = known.unwrap_or(Standing::new(
            router,
            Holding::Lacks,
            Some(Reason::NeverSent),
        ));
        let has_table = |id: StreamId| {
            self.tracker.protocol(id) != protocol || self.tracker.stream(id).has_shown_table()
        };
        let is_fully_seen = || {
            self.fully_seen.contains(&(router, protocol))
                && self.routers.heard_by(router).all(has_table)
        };
        if standing.reason == Some(Reason::NeverSent) && !is_fully_seen() {
            Standing::new(router, Holding::Unconfirmed, Some(Reason::TableNotSeen))
        } else {
            standing
        }
    }

    /// The neighbours that a router has a route from. There are several if their metrics are equal.
    pub(crate) fn next_hops(
        &self,
        destination: DestinationId,
        standing: &Standing,
    ) -> impl Iterator<Item = RouterId> {
        let is_as_good = move |&id: &StreamId| {
            let stream = self.tracker.stream(id);
            let metric = stream.offer(destination).map(|offer| offer.metric);
            standing.holding == Holding::Has
                && (standing.stream == Some(id)
                    || metric == standing.metric
                        && stream.is_confirmed(destination)
                        && !stream.is_down())
        };
        let streams = self.routers.heard_by(standing.router).filter(is_as_good);
        streams.filter_map(|id| self.routers.sender(id))
    }
}
