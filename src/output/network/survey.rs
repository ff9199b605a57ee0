//! Who has each route, with the times and the findings that go with that, for any format.

use foldhash::HashSet;

use super::labels::Labels;
use crate::audit::{Explanations, Finding, Policy};
use crate::capture::Timestamp;
use crate::network::{Holding, Journal, Reach, RouterId, Standing, When};
use crate::output::report::results::FileReport;
use crate::replay::{Outcome, Place, RecordedTimes};
use crate::session::{DestinationId, StreamId};

pub(crate) struct Survey<'a> {
    pub file: &'a FileReport,
    pub outcome: &'a Outcome,
    pub labels: Labels,
    pub reach: Reach<'a>,
    times: &'a RecordedTimes,
    explanations: Explanations<'a>,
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
            explanations: Explanations::new(&file.audit.findings, outcome),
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
        let since = self.time(standing.since);
        self.explanations
            .of(&self.reach, destination, standing, since, |_| true)
    }
}
