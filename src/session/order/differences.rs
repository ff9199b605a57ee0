//! Where a late response has left the receiver with something other than the sender's last word.

use std::collections::BTreeMap;

use foldhash::HashMap;
use foldhash::fast::RandomState;
use indexmap::IndexMap;

use super::arrival::{Arrival, Placed};
use crate::capture::FrameId;
use crate::session::content::DestinationId;
use crate::session::context::Context;
use crate::session::event::{Awaited, Fact, Harm, LateResponse, Open, OutdatedRoute, RouteState};
use crate::session::routes::Table;
use crate::wire::{Attributes, Metric};

/// What the sender has said of each destination, and in which frame.
type Said = IndexMap<DestinationId, (Attributes, FrameId), RandomState>;

#[derive(Clone, Copy)]
struct Difference {
    route: OutdatedRoute,
    cause: LateResponse,
}

#[derive(Clone, Default)]
pub(super) struct Differences {
    /// RFC 2091.
    routes: HashMap<DestinationId, Difference>,
    /// The sender has gone on counting since the last late flush.
    has_gone_on: bool,
    /// RFC 1582: a fragment that arrived after the sender's newest update had begun.
    late_fragment: Option<Box<LateResponse>>,
}

impl Differences {
    /// For a response that follows all the others in its sender's order.
    pub(super) fn on_newest(&mut self, arrival: &Arrival) {
        self.late_fragment = None;
        self.has_gone_on = true;
        self.on_resend(arrival);
    }

    /// For the newest response again.
    pub(super) fn on_resend(&mut self, arrival: &Arrival) {
        if self.routes.is_empty() {
            return;
        }
        if arrival.flush {
            self.routes = HashMap::default();
        }
        for route in arrival.content.routes.iter() {
            self.routes.remove(&route.destination);
        }
    }

    /// `later` has the responses that were sent after this one, and arrived before it.
    pub(super) fn on_late(
        &mut self,
        arrival: &Arrival,
        mut later: Vec<Placed<'_>>,
        cx: &mut Context<'_>,
    ) {
        later.sort_by_key(|placed| placed.position);
        let Some(newest) = later.last() else { return };
        let cause = LateResponse {
            at: arrival.stamp,
            sequence: arrival.sequence,
            flush: arrival.flush,
            fragment: arrival.fragment,
            newer: newest.arrival.sequence,
            newer_frame: newest.arrival.stamp.frame,
        };
        if arrival.fragment.is_some() {
            self.late_fragment = Some(cause.into());
            return cx.emit(Fact::ArrivedLate(Harm::new(cause, Vec::new())));
        }
        self.on_resend(arrival);
        self.has_gone_on &= !arrival.flush;
        let routes = undone_by(arrival, &later);
        self.routes.extend(
            routes
                .iter()
                .map(|&route| (route.destination, Difference { route, cause })),
        );
        if !routes.is_empty() {
            cx.emit(Fact::ArrivedLate(Harm::new(cause, routes)));
        }
    }

    /// The differences that the receiver's table bears out, under the response that made each.
    pub(super) fn open_at_end(
        &self,
        seen: &[Placed<'_>],
        table: &Table,
        cx: &Context<'_>,
    ) -> Vec<Open> {
        let mut by_frame: BTreeMap<FrameId, Harm> = BTreeMap::new();
        let standing = self
            .routes
            .values()
            .copied()
            .filter(|difference| stands(difference.route, table));
        let of_fragment = self
            .late_fragment
            .as_deref()
            .into_iter()
            .flat_map(|&cause| {
                differences_from_newest_update(seen, table)
                    .into_iter()
                    .map(move |route| Difference { route, cause })
            });
        for Difference { route, cause } in standing.chain(of_fragment) {
            by_frame
                .entry(cause.at.frame)
                .or_insert(Harm::new(cause, Vec::new()))
                .routes
                .push(route);
        }
        let open = |mut harm: Harm| {
            harm.routes.sort_by_key(|route| route.destination);
            // A table may yet follow a flush, if it was a restart's after all.
            let is_overdue = !harm.cause.flush
                || self.has_gone_on
                || cx.since(harm.cause.at.steady) >= cx.timers.retransmit;
            Open {
                awaited: Awaited::Correction(harm),
                is_overdue,
            }
        };
        by_frame.into_values().map(open).collect()
    }
}

fn said_in<'a>(responses: impl Iterator<Item = &'a Placed<'a>>) -> Said {
    let mut said = Said::default();
    for Placed { arrival, .. } in responses {
        let routes = arrival.content.routes.iter();
        said.extend(
            routes.map(|route| (route.destination, (route.attributes, arrival.stamp.frame))),
        );
    }
    said
}

/// What a late RFC 2091 response undoes of the `later` ones, which are in their sender's order.
fn undone_by(late: &Arrival, later: &[Placed<'_>]) -> Vec<OutdatedRoute> {
    let last_flush = later.iter().rposition(|placed| placed.arrival.flush);
    // The same flush may have come twice, with the table between.
    let since_flush = last_flush.map_or(0, |index| {
        later.partition_point(|placed| placed.position < later[index].position)
    });
    let mut said = said_in(later[since_flush..].iter());
    let is_all_known = later
        .iter()
        .all(|placed| !placed.arrival.content.is_truncated);
    let mut undone = Vec::new();
    for route in late.content.routes.iter() {
        let (newer, changed_in) = match (said.swap_remove(&route.destination), last_flush) {
            (Some((attributes, frame)), _) if attributes != route.attributes => {
                (attributes.metric(), frame)
            }
            // The table after a later flush has not had the route.
            (None, Some(flush)) if route.attributes.metric().is_reachable() && is_all_known => {
                (Metric::INFINITY, later[flush].arrival.stamp.frame)
            }
            _ => continue,
        };
        undone.push(OutdatedRoute {
            destination: route.destination,
            sent: route.attributes.metric(),
            newer,
            changed_in,
        });
    }
    // A flush ages every route that it does not have.
    if late.flush && !late.content.is_truncated {
        let aged = said
            .into_iter()
            .filter(|(_, (attributes, _))| attributes.metric().is_reachable());
        undone.extend(
            aged.map(|(destination, (attributes, changed_in))| OutdatedRoute {
                destination,
                sent: Metric::INFINITY,
                newer: attributes.metric(),
                changed_in,
            }),
        );
    }
    undone
}

/// The metric that the receiver will keep for good.
fn lasting_metric(destination: DestinationId, table: &Table) -> Metric {
    let route = table
        .get(destination)
        .filter(|route| route.state == RouteState::Permanent);
    route.map_or(Metric::INFINITY, |route| route.metric)
}

fn usable(metric: Metric, table: &Table) -> Metric {
    if table.is_usable(metric) {
        metric
    } else {
        Metric::INFINITY
    }
}

/// Where the metrics are equal, the difference is in the tag or the service's address.
fn stands(route: OutdatedRoute, table: &Table) -> bool {
    let held = lasting_metric(route.destination, table);
    held != usable(route.newer, table) || (held.is_reachable() && route.sent == route.newer)
}

/// Compares the sender's newest RFC 1582 update with the table. If the capture lacks some of it, only the rest.
fn differences_from_newest_update(seen: &[Placed<'_>], table: &Table) -> Vec<OutdatedRoute> {
    let Some(newest) = seen.iter().max_by_key(|placed| placed.position) else {
        return Vec::new();
    };
    let fragments = || {
        seen.iter()
            .filter(|placed| placed.position == newest.position)
    };
    let has_whole = |number| {
        fragments().map(|placed| placed.arrival).any(|arrival| {
            !arrival.content.is_truncated
                && arrival
                    .fragment
                    .is_some_and(|fragment| fragment.number == number)
        })
    };
    let is_all_known = newest
        .arrival
        .fragment
        .is_some_and(|fragment| (1..=fragment.count).all(has_whole));
    let said = said_in(fragments());
    let advertised = said
        .iter()
        .map(|(&destination, &(attributes, frame))| (destination, attributes.metric(), frame));
    let left_out = table
        .all()
        .map(|(destination, _)| destination)
        .filter(|destination| is_all_known && !said.contains_key(destination));
    advertised
        .chain(
            left_out.map(|destination| (destination, Metric::INFINITY, newest.arrival.stamp.frame)),
        )
        .map(|(destination, newer, changed_in)| OutdatedRoute {
            destination,
            sent: lasting_metric(destination, table),
            newer,
            changed_in,
        })
        .filter(|route| route.sent != usable(route.newer, table))
        .collect()
}
