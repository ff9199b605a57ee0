//! Who has each route, with the times and the findings that go with that, for any format.

use std::cmp::Reverse;

use foldhash::{HashMap, HashSet};

use super::labels::Labels;
use crate::audit::{Finding, Policy, Severity};
use crate::capture::Timestamp;
use crate::limits;
use crate::network::{Holding, Journal, Reach, Reason, RouterId, Standing, When};
use crate::output::report::results::FileReport;
use crate::replay::{Outcome, Place, RecordedTimes};
use crate::session::{DestinationId, SessionId, StreamId};

/// On a link that is down, other findings only follow from these.
const RULES_OF_A_DOWN_LINK: [&str; 2] = ["circuit-down", "peer-lost"];

pub(crate) struct Survey<'a> {
    pub file: &'a FileReport,
    pub outcome: &'a Outcome,
    pub labels: Labels,
    pub reach: Reach<'a>,
    times: &'a RecordedTimes,
    /// The errors and warnings of each session, the worst first.
    findings: HashMap<SessionId, Vec<&'a Finding>>,
    /// The routers that `--peer` and `--session` ask for, if they ask for some.
    wanted: Option<HashSet<RouterId>>,
}

impl<'a> Survey<'a> {
    /// `file` must have the findings of every session, since one far away may explain what a router lacks.
    pub(crate) fn new(
        file: &'a FileReport,
        outcome: &'a Outcome,
        (journal, times): (&Journal, &'a RecordedTimes),
        policy: &Policy,
    ) -> Self {
        let (routers, tracker) = (&outcome.routers, &outcome.tracker);
        let mut serious: Vec<_> = file.audit.findings.iter().collect();
        serious.retain(|finding| finding.severity > Severity::Note);
        serious.sort_by_key(|finding| Reverse(finding.severity));
        let mut findings: HashMap<_, Vec<_>> = HashMap::default();
        for finding in serious {
            finding
                .sessions()
                .for_each(|session| findings.entry(session).or_default().push(finding));
        }
        let is_wanted = |&id: &RouterId| {
            let router = &routers[id];
            let is_in_session =
                |&stream: &StreamId| Some(tracker.session_of(stream)) == policy.session;
            (policy.peers.is_empty()
                || router
                    .addresses
                    .iter()
                    .any(|own| policy.peers.contains(own)))
                && (policy.session.is_none()
                    || router
                        .sent
                        .iter()
                        .chain(&router.received)
                        .any(is_in_session))
        };
        let is_selective = !policy.peers.is_empty() || policy.session.is_some();
        Self {
            file,
            outcome,
            labels: Labels::new(routers, tracker),
            reach: Reach::new(routers, outcome.origins(), tracker, journal, outcome.end),
            times,
            findings,
            wanted: is_selective.then(|| routers.ids().filter(is_wanted).collect()),
        }
    }

    pub(crate) fn name(&self, destination: DestinationId) -> String {
        self.outcome
            .tracker
            .name_of(destination, self.reach.first_stream(destination))
    }

    /// Whether a destination is not everywhere, as far as the routers and the time that were asked for go.
    pub(crate) fn is_uneven(&self, destination: DestinationId) -> bool {
        let is_shown_trouble =
            |standing: &Standing| !standing.is_ordinary() && self.is_shown(standing);
        self.reach.is_uneven(destination)
            && (self.shows_all()
                || self
                    .reach
                    .standings(destination)
                    .iter()
                    .any(is_shown_trouble))
    }

    pub(crate) fn shows_all(&self) -> bool {
        self.wanted.is_none() && self.file.bounds.until.is_none()
    }

    /// A state lasts to the end of the capture, so only one that began after `--until` is outside the window.
    pub(crate) fn is_shown(&self, standing: &Standing) -> bool {
        let has_begun = |since| self.file.bounds.overlaps(self.place(since), None);
        self.wanted
            .as_ref()
            .is_none_or(|wanted| wanted.contains(&standing.router))
            && standing.since.is_none_or(has_begun)
    }

    pub(crate) fn place(&self, when: When) -> Place {
        Place {
            frame: when.frame,
            time: self.time(Some(when)),
        }
    }

    pub(crate) fn time(&self, when: Option<When>) -> Option<Timestamp> {
        self.times.at(when?.steady, when?.frame)
    }

    /// The stream and the neighbour that a router has the route from, or may have.
    pub(crate) fn via(&self, standing: &Standing) -> Option<(StreamId, RouterId)> {
        let stream = standing
            .stream
            .filter(|_| standing.holding != Holding::Lacks)?;
        let sender = self.outcome.routers.sender(stream)?;
        (sender != standing.router).then_some((stream, sender))
    }

    /// A finding about the route or a broken link, between the origin and the router.
    pub(crate) fn explanation(
        &self,
        destination: DestinationId,
        standing: &Standing,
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
        let at_origin = self.reach.origin_stream(destination).filter(|&id| {
            let stream = tracker.stream(id);
            stream.is_down() || !stream.is_confirmed(destination) || standing.stream.is_some()
        });
        // Nor does trouble that began long after the route should have been sent.
        let due = self
            .time(standing.since)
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
            let findings = self.findings.get(&session)?.iter().copied();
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
