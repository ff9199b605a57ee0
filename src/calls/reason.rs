//! Why a datagram was sent.

use foldhash::HashMap;
use indexmap::IndexSet;

use crate::limits;
use crate::link::{Address, Application};
use crate::session::{DestinationId, StreamId, Tracker};
use crate::wire::Protocol;

/// A route that is added, withdrawn and brought back has not flapped yet.
const CHANGES_OF_A_FLAP: u32 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Reason {
    Periodic(Protocol),
    /// A router has changed this route.
    Route(Address, DestinationId),
    Resends(StreamId),
    WholeTables,
    /// RIP that is not known to be any of the above.
    OtherRip,
    Traffic(Application),
    /// No datagram came for longer than the idle timer.
    Idle,
    /// Whatever is past the limit of reasons.
    Rest,
}

/// The kinds of thing that keep a line up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Blame {
    PeriodicUpdates,
    RouteFlap,
    RouteChanges,
    Resends,
    WholeTables,
    OtherRip,
    OtherTraffic,
    Idle,
    Rest,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
pub(super) struct ReasonId(u32);

/// Numbers the reasons, and counts each route's changes.
pub(super) struct Reasons {
    reasons: IndexSet<Reason, foldhash::fast::RandomState>,
    /// A change that goes to several peers is counted for each apart.
    changes: HashMap<(Address, Address, DestinationId), u32>,
    /// The most changes of a route that any one peer was sent.
    most_changes: HashMap<(Address, DestinationId), u32>,
}

impl ReasonId {
    pub(super) const REST: Self = Self(0);
    pub(super) const IDLE: Self = Self(1);
    pub(super) const OTHER_RIP: Self = Self(2);
}

impl Default for Reasons {
    fn default() -> Self {
        Self {
            reasons: IndexSet::from_iter([Reason::Rest, Reason::Idle, Reason::OtherRip]),
            changes: HashMap::default(),
            most_changes: HashMap::default(),
        }
    }
}

impl Reasons {
    pub(super) fn id(&mut self, reason: Reason) -> ReasonId {
        if self.reasons.len() < limits::CALL_REASONS {
            return ReasonId(self.reasons.insert_full(reason).0 as u32);
        }
        let index = self.reasons.get_index_of(&reason);
        index.map_or(ReasonId::REST, |index| ReasonId(index as u32))
    }

    /// Returns how often the route has now changed.
    pub(super) fn count_change(&mut self, from: Address, to: Address, route: DestinationId) -> u32 {
        // A large table must not crowd out the routes that change again and again.
        if self.changes.len() >= limits::CALL_REASONS {
            self.changes.retain(|_, count| *count > 1);
            if self.changes.len() >= limits::CALL_REASONS / 2 {
                self.changes.clear();
            }
        }
        let count = self.changes.entry((from, to, route)).or_default();
        *count = count.saturating_add(1);
        if self.reasons.contains(&Reason::Route(from, route)) {
            let most = self.most_changes.entry((from, route)).or_default();
            *most = (*count).max(*most);
        }
        *count
    }

    /// Its kind and its wording. The routes that do not flap all have the same.
    pub(super) fn describe(&self, id: ReasonId, tracker: &Tracker) -> (Blame, String) {
        match self.reasons[id.0 as usize] {
            Reason::Periodic(protocol) => {
                let name = protocol.title(None);
                (
                    Blame::PeriodicUpdates,
                    format!("periodic updates of plain {name}"),
                )
            }
            Reason::Route(router, route) => match self.most_changes.get(&(router, route)) {
                Some(&count) if count >= CHANGES_OF_A_FLAP => {
                    let route = tracker.destination(route);
                    let text = format!("{route} flaps: {router} changed it {count} times");
                    (Blame::RouteFlap, text)
                }
                _ => (
                    Blame::RouteChanges,
                    "changes of routes that do not flap".into(),
                ),
            },
            Reason::Resends(stream) => {
                let stream = tracker.successor(stream);
                let (from, to) = (tracker.sender(stream), tracker.audience(stream));
                (Blame::Resends, format!("resends from {from} to {to}"))
            }
            Reason::WholeTables => (Blame::WholeTables, "requests and whole tables".into()),
            Reason::OtherRip => (Blame::OtherRip, "RIP that changes no route".into()),
            Reason::Traffic(application) => (Blame::OtherTraffic, application.to_string()),
            Reason::Idle => (
                Blame::Idle,
                "no datagram: the line stayed up while idle".into(),
            ),
            Reason::Rest => (Blame::Rest, "further kinds of traffic".into()),
        }
    }
}
