//! Signs of a routing loop between two peers (RFC 2453 sections 3.4.2 and 3.4.3).

use foldhash::HashMap;

use super::event::Context;
use super::table::{Carried, RouteId, Table};
use super::{Incident, Stamp};
use crate::capture::FrameNumber;

const RISES_TO_REPORT: usize = 4;

/// The metrics that two peers are raising in turn. Each is kept by the one who raised it last.
#[derive(Clone, Default)]
pub(crate) struct Climbs(HashMap<RouteId, Box<Climb>>);

#[derive(Clone)]
struct Climb {
    first: Stamp,
    rises: Vec<FrameNumber>,
}

/// Compares routes that are about to be applied with those that run the other way.
pub(crate) fn check(
    routes: &[Carried],
    ours: &mut Table,
    theirs: &mut Table,
    cx: &mut Context<'_>,
) {
    if theirs.len() == 0 {
        return;
    }
    let mut returned = None;
    for &Carried { id, attributes } in routes {
        let (before, metric) = (ours.route(id), attributes.metric);
        let has_risen = before.is_reachable() && metric > before.attributes.metric;
        let is_first_offer = metric.is_reachable() && !ours.was_offered(id);
        if metric == before.attributes.metric {
            continue;
        }
        let destination = before.destination;
        ours.climbs.0.remove(&id);
        let Some(their_id) = theirs.find(destination) else {
            continue;
        };
        let their_route = theirs.route(their_id);
        let (their_metric, learned_in) = (their_route.attributes.metric, their_route.frame);
        let is_dearer = their_route.is_reachable() && metric > their_metric;
        // Until its ack, the two may only have crossed on the link.
        let was_learned = theirs.debt_of(their_route).is_none();
        if is_first_offer && is_dearer && was_learned && metric == their_metric.one_hop_further() {
            returned.get_or_insert_with(|| Incident::RouteReturned {
                destination: cx.destinations.get(destination).clone(),
                metric,
                learned_in,
            });
        }
        let climb = theirs.climbs.0.remove(&their_id);
        if has_risen && is_dearer {
            let mut climb = climb.unwrap_or_else(|| {
                Box::new(Climb {
                    first: cx.now,
                    rises: Vec::new(),
                })
            });
            climb.rises.push(cx.now.frame);
            if climb.rises.len() == RISES_TO_REPORT {
                let (destination, rises) = (
                    cx.destinations.get(destination).clone(),
                    climb.rises.clone(),
                );
                cx.emit_at(
                    climb.first,
                    Incident::CountingUp {
                        destination,
                        metric,
                        rises,
                    },
                );
            }
            ours.climbs.0.insert(id, climb);
        }
    }
    if let Some(incident) = returned {
        cx.emit(incident);
    }
}
