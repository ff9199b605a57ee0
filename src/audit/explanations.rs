//! The finding that explains why a router lacks a route, or may.

use std::cmp::Reverse;

use foldhash::HashMap;

use super::finding::Finding;
use super::severity::Severity;
use crate::capture::Timestamp;
use crate::limits;
use crate::network::{Holding, Reach, Reason, Standing};
use crate::replay::Outcome;
use crate::session::{DestinationId, SessionId};

/// On a link that is down, other findings only follow from these.
const RULES_OF_A_DOWN_LINK: [&str; 2] = ["circuit-down", "peer-lost"];

pub(crate) struct Explanations<'a> {
    outcome: &'a Outcome,
    /// The errors and warnings of each session, the worst first.
    findings: HashMap<SessionId, Vec<&'a Finding>>,
}

impl<'a> Explanations<'a> {
    pub(crate) fn new(all: &'a [Finding], outcome: &'a Outcome) -> Self {
        let mut serious: Vec<_> = all.iter().collect();
        serious.retain(|finding| finding.severity > Severity::Note);
        serious.sort_by_key(|finding| Reverse(finding.severity));
        let mut findings: HashMap<_, Vec<_>> = HashMap::default();
        for finding in serious {
            finding
                .sessions()
                .for_each(|session| findings.entry(session).or_default().push(finding));
        }
        Self { outcome, findings }
    }

    pub(super) fn in_session(
        &self,
        session: SessionId,
    ) -> impl Iterator<Item = &'a Finding> + Clone {
        self.findings.get(&session).into_iter().flatten().copied()
    }

    /// A finding about the route or a broken link, between the origin and the router. `since` is the standing's time, as it was recorded.
    pub(crate) fn of(
        &self,
        reach: &Reach<'_>,
        destination: DestinationId,
        standing: &Standing,
        since: Option<Timestamp>,
        is_eligible: impl Fn(&Finding) -> bool,
    ) -> Option<&'a Finding> {
        if standing.is_ordinary()
            || matches!(
                standing.reason,
                Some(Reason::MayFilter | Reason::TableNotSeen)
            )
        {
            return None;
        }
        let (routers, tracker) = (&self.outcome.routers, &self.outcome.tracker);
        let router = &routers[standing.router];
        // A hub's other links have nothing to do with it.
        let own = match standing.stream {
            Some(_) => &[][..],
            None if router.received.len() > limits::STREAMS_COMPARED => &[],
            None => &router.received,
        };
        // Trouble on the origin's link explains nothing once the route has crossed it.
        let at_origin = reach.origin_stream(destination).filter(|&id| {
            let stream = tracker.stream(id);
            stream.is_down() || !stream.is_confirmed(destination) || standing.stream.is_some()
        });
        // Nor does trouble that began long after the route should have been sent.
        let due = since
            .filter(|_| standing.reason == Some(Reason::NeverSent))
            .map(|since| since + tracker.timers().in_flight());
        // In plain RIP, the finding about a lost peer is in that peer's own session.
        let lost = router
            .sent
            .iter()
            .take(limits::STREAMS_COMPARED)
            .filter(|&&id| {
                let stream = tracker.stream(id);
                stream.plain().is_some() && stream.is_down()
            });
        let streams = standing.stream.iter().chain(own).chain(lost);
        let mut streams = streams.copied().chain(at_origin);
        let about = tracker.destination(destination);
        streams.find_map(|id| {
            let session = tracker.session_of(id);
            let findings = self
                .in_session(session)
                .filter(|finding| is_eligible(finding));
            let is_broken = [Some(tracker.stream(id)), tracker.reverse(id)]
                .into_iter()
                .flatten()
                .any(|stream| stream.is_broken());
            let own = findings.clone().filter(|finding| {
                is_broken
                    && finding.session == Some(session)
                    && due.is_none_or(|due| finding.time <= Some(due))
            });
            let names_it = |finding: &&Finding| finding.destinations.contains(about);
            let says_down = |finding: &Finding| {
                tracker.stream(id).is_down() && RULES_OF_A_DOWN_LINK.contains(&finding.rule.name)
            };
            let explains_loss =
                |finding: &&Finding| names_it(finding) && standing.holding == Holding::Lacks;
            own.min_by_key(|finding| Reverse((says_down(finding), names_it(finding))))
                .or_else(|| findings.clone().find(explains_loss))
        })
    }
}
