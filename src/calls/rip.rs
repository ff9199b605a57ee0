//! Why a RIP message was sent. An ack, or poisoned reverse, has the reason of what it follows.

use foldhash::HashMap;

use super::reason::{Reason, ReasonId, Reasons};
use crate::capture::Timestamp;
use crate::replay::Observation;
use crate::session::{MetricChange, SHORTEST_TIMER, SessionId, Stamp, StreamId, Tracker};
use crate::wire::{Dialect, Protocol, Role};
use crate::words::counted;

/// What a message is, until its events have shown which routes it changes.
#[derive(Clone, Copy)]
pub(super) struct RipMessage {
    pub stamp: Stamp,
    stream: Option<StreamId>,
    protocol: Protocol,
    dialect: Option<Dialect>,
    role: Option<Role>,
    /// It is a flush, or answers a request.
    starts_table: bool,
    is_resend: bool,
    entries: usize,
    pub change: Option<Change>,
}

/// The routes that an update changes, by the one of them that has changed most often.
#[derive(Clone, Copy)]
pub(super) struct Change {
    pub reason: ReasonId,
    stream: StreamId,
    route: MetricChange,
    routes: usize,
}

#[derive(Default)]
pub(super) struct RipReasons {
    /// When each stream last began to send its whole table.
    tables: HashMap<StreamId, Timestamp>,
    latest: HashMap<SessionId, Latest>,
}

/// The latest message in a session that had a reason of its own.
struct Latest {
    reason: ReasonId,
    /// The latest reason other than a resend. The peer's updates follow from that.
    before_resends: ReasonId,
    at: Timestamp,
}

impl RipMessage {
    pub(super) fn new(observation: &Observation<'_>) -> Self {
        let message = &observation.packet.message;
        let analysis = observation.analysis;
        let is_response = message.role() == Some(Role::Response);
        Self {
            stamp: observation.packet.stamp,
            stream: analysis.stream,
            protocol: message.protocol,
            dialect: message.dialect(),
            role: message.role(),
            starts_table: is_response
                && (message.flush() == Some(true) || analysis.answers.is_some()),
            is_resend: analysis.resends.is_some(),
            entries: message.entry_count(),
            change: None,
        }
    }

    pub(super) fn is_demand(&self) -> bool {
        self.dialect == Some(Dialect::Demand)
    }

    pub(super) fn summary(&self, tracker: &Tracker) -> String {
        let what = match (self.change, self.role) {
            (Some(change), _) => return change.summary(tracker),
            _ if self.is_resend => "resend",
            (_, Some(Role::Request)) => "request",
            (_, Some(Role::Acknowledge)) => "ack",
            _ if self.starts_table => "whole table",
            (_, Some(Role::Response)) if self.dialect == Some(Dialect::Plain) => "periodic update",
            (_, Some(Role::Response)) => "update",
            _ => "message",
        };
        format!(
            "{} {what} from {}",
            self.protocol.title(None),
            self.stamp.src
        )
    }
}

impl Change {
    pub(super) fn summary(&self, tracker: &Tracker) -> String {
        let verb = match (
            self.route.before.is_reachable(),
            self.route.after.is_reachable(),
        ) {
            (_, false) => "withdrawn",
            (false, true) => "announced",
            (true, true) => "changed",
        };
        let route = tracker.name_of(self.route.destination, self.stream);
        let sender = tracker.sender(self.stream);
        match self.routes - 1 {
            0 => format!("{route} {verb} by {sender}"),
            others => format!(
                "{route} {verb} by {sender}, with {}",
                counted(others, "other")
            ),
        }
    }
}

impl RipReasons {
    pub(super) fn on_message(&mut self, message: &RipMessage) {
        if let Some(stream) = message.stream.filter(|_| message.starts_table) {
            self.tables.insert(stream, message.stamp.steady);
        }
    }

    /// Takes the routes that `message` has changed in the table of a stream's receiver.
    pub(super) fn on_changes(
        &self,
        message: &mut RipMessage,
        stream: StreamId,
        changes: &[MetricChange],
        reasons: &mut Reasons,
        tracker: &Tracker,
    ) {
        let is_plain = message.dialect == Some(Dialect::Plain);
        // To learn a table is no change of a route. A plain router's first update is its table.
        let is_table = self.is_sending_table(stream, message, tracker);
        let is_change =
            |change: &&MetricChange| change.lowest.is_reachable() || !(is_plain || is_table);
        let (from, to) = (tracker.sender(stream), tracker.audience(stream));
        let changes = changes
            .iter()
            .filter(is_change)
            .filter(|_| !message.starts_table || is_plain);
        let counts = changes.map(|&it| (reasons.count_change(from, to, it.destination), it));
        let counts = Vec::from_iter(counts);
        // A periodic update would have been sent in any case.
        let is_periodic = is_plain && counts.len() * 2 < message.entries;
        let most = counts
            .iter()
            .min_by_key(|(count, _)| std::cmp::Reverse(*count));
        if let Some(&(_, route)) = most.filter(|_| !is_periodic && !is_table) {
            message.change = Some(Change {
                reason: reasons.id(Reason::Route(from, route.destination)),
                stream,
                route,
                routes: counts.len(),
            });
        }
    }

    pub(super) fn reason(
        &mut self,
        message: &RipMessage,
        reasons: &mut Reasons,
        tracker: &Tracker,
    ) -> ReasonId {
        let Some(stream) = message.stream else {
            return ReasonId::OTHER_RIP;
        };
        let now = message.stamp.steady;
        let own = match (message.change, message.role) {
            (Some(change), _) => Some(change.reason),
            _ if message.is_resend => Some(reasons.id(Reason::Resends(stream))),
            (_, Some(Role::Request)) => Some(reasons.id(Reason::WholeTables)),
            (_, Some(Role::Response)) if self.is_sending_table(stream, message, tracker) => {
                Some(reasons.id(Reason::WholeTables))
            }
            (_, Some(Role::Response)) if message.dialect == Some(Dialect::Plain) => {
                Some(reasons.id(Reason::Periodic(message.protocol)))
            }
            _ => None,
        };
        let session = tracker.session_of(stream);
        let is_recent = |latest: &&Latest| now - latest.at <= tracker.timers().silence();
        let latest = self.latest.get(&session).filter(is_recent);
        let Some(reason) = own else {
            return latest.map_or(ReasonId::OTHER_RIP, |latest| match message.role {
                Some(Role::Acknowledge) => latest.reason,
                _ => latest.before_resends,
            });
        };
        let is_resend = message.is_resend && message.change.is_none();
        let earlier = latest.filter(|_| is_resend);
        let latest = Latest {
            reason,
            before_resends: earlier.map_or(reason, |earlier| earlier.before_resends),
            at: now,
        };
        self.latest.insert(session, latest);
        reason
    }

    /// A table takes several responses, and BIRD pauses for a retransmit timer between some. A plain
    /// router sends them all at once.
    fn is_sending_table(&self, stream: StreamId, message: &RipMessage, tracker: &Tracker) -> bool {
        let since = self.tables.get(&stream);
        let longest = match message.dialect {
            Some(Dialect::Plain) => SHORTEST_TIMER,
            _ => tracker.timers().silence(),
        };
        since.is_some_and(|&since| message.stamp.steady - since <= longest)
    }
}
