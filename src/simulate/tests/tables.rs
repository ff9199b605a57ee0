//! Compares the route table that a replay rebuilds with a router's own.

use std::collections::BTreeMap;

use crate::link::Address;
use crate::replay::Outcome;
use crate::session::RouteState;
use crate::simulate::ending::Table;

/// The first difference between what `receiver` holds from `sender` and what the replay says that it holds.
pub(super) fn table_difference(
    replay: &Outcome,
    sender: Address,
    receiver: Address,
    held: &Table,
) -> Option<String> {
    let tracker = &replay.tracker;
    let replayed: BTreeMap<_, _> = tracker
        .ids()
        .filter(|&id| tracker.sender(id) == sender)
        .filter(|&id| tracker.receiver(id).is_none_or(|known| known == receiver))
        .flat_map(|id| tracker.routes(id))
        .filter(|route| route.state != RouteState::HoldDown)
        .map(|route| (route.destination.clone(), route.metric))
        .collect();
    let held: BTreeMap<_, _> = held
        .iter()
        .map(|(target, &metric)| (target.destination(), metric))
        .collect();
    let mut destinations = replayed.keys().chain(held.keys());
    let to = destinations.find(|to| replayed.get(to) != held.get(to))?;
    Some(format!(
        "{receiver} has {to} at {:?}, not {:?}",
        held.get(to),
        replayed.get(to)
    ))
}
