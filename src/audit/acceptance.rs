//! Which findings the `[[accept]]` tables match, and what is accepted with them.

use std::collections::BTreeSet;
use std::hash::Hash;

use foldhash::{HashMap, HashSet};

use super::diagnosis::Subject;
use super::finding::Finding;
use super::policy::Policy;
use super::rule::Rule;
use super::severity::Severity;
use super::stated::{Accept, Acceptance};
use crate::limits;
use crate::link::Address;
use crate::session::{DestinationId, Tracker};
use crate::wire::Destination;

/// What an `[[accept]]` may ask of a finding.
pub(super) struct Candidate<'a> {
    pub rule: &'static Rule,
    /// The routers of each link that it is about. A `peer` must be on all of those links.
    pub links: Vec<Vec<Address>>,
    pub cause: Option<&'static str>,
    /// Its destinations, as [`Acceptor::thin_out`] leaves them.
    pub destinations: Vec<&'a Destination>,
    /// It is also about destinations that are no longer known.
    pub has_other_destinations: bool,
}

/// How near an `[[accept]]` has come to a finding. The order runs from farthest to nearest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Fit {
    #[default]
    NoFinding,
    OtherPeer,
    OtherCause,
    OtherDestination,
    /// The finding is about its destinations, and about others too.
    SomeDestinations,
    Matched,
}

/// Matches findings, and remembers the best fit of each `[[accept]]`.
#[derive(Clone)]
pub(super) struct Acceptor<'p> {
    accepts: &'p [Accept],
    expected: HashSet<&'p Destination>,
    pub fits: Vec<Fit>,
}

impl<'p> Acceptor<'p> {
    pub(super) fn new(policy: &'p Policy) -> Self {
        let expectations = policy.expectations.iter();
        Self {
            accepts: &policy.accepts,
            expected: expectations.map(|route| &route.destination).collect(),
            fits: vec![Fit::default(); policy.accepts.len()],
        }
    }

    /// Keeps the destinations that a finding lists, and one of each further kind that the settings tell apart.
    pub(super) fn thin_out(
        &self,
        rule: &Rule,
        destinations: &mut Vec<DestinationId>,
        tracker: &Tracker,
    ) {
        if destinations.len() <= limits::DESTINATIONS {
            return;
        }
        let mut kinds = HashSet::default();
        let rest = destinations.split_off(limits::DESTINATIONS).into_iter();
        let is_new =
            |&id: &DestinationId| kinds.insert(self.kind_of(rule, tracker.destination(id)));
        destinations.extend(rest.filter(is_new));
        destinations.shrink_to_fit();
    }

    /// The tables that cover a destination, and the destination itself if it is expected.
    fn kind_of<'a>(
        &self,
        rule: &Rule,
        destination: &'a Destination,
    ) -> (Vec<usize>, Option<&'a Destination>) {
        let covers = |accept: &Accept| accept.rule == rule && accept.covers(destination);
        let tables = (0..self.accepts.len()).filter(|&index| covers(&self.accepts[index]));
        let expected = self.expected.contains(destination).then_some(destination);
        (tables.collect(), expected)
    }

    /// All that the settings can ask of a finding. Two findings of one stream that agree in it are judged alike.
    pub(super) fn likeness<'a>(&self, candidate: &Candidate<'a>) -> impl Hash + use<'a> {
        let destinations = candidate.destinations.iter();
        let kinds: BTreeSet<_> = destinations
            .map(|destination| self.kind_of(candidate.rule, destination))
            .collect();
        let accepts = self.accepts.iter();
        let own = accepts.filter(|accept| accept.rule == candidate.rule);
        let fits: Vec<_> = own.map(|accept| candidate.fit(accept)).collect();
        (kinds, fits, candidate.cause)
    }

    /// Whether a table for the rule has this address as its `peer`.
    pub(super) fn names(&self, rule: &Rule, address: Address) -> bool {
        let own = self.accepts.iter().filter(|accept| accept.rule == rule);
        own.filter_map(|accept| accept.peer.as_ref())
            .any(|peer| peer.has_any(&[address]))
    }

    /// Judges a finding that stands, and notes how near each table came to it.
    pub(super) fn judge(&mut self, candidate: &Candidate<'_>) -> Option<Acceptance> {
        let fits = self.fits_of(candidate);
        for &(index, fit) in &fits {
            self.fits[index] = self.fits[index].max(fit);
        }
        let &(index, _) = fits.iter().find(|&&(_, fit)| fit == Fit::Matched)?;
        Some(Acceptance {
            reason: self.accepts[index].reason.clone(),
            line: self.accepts[index].line.clone(),
            follows: None,
        })
    }

    pub(super) fn would_accept(&self, candidate: &Candidate<'_>) -> bool {
        let fits = self.fits_of(candidate);
        fits.iter().any(|&(_, fit)| fit == Fit::Matched)
    }

    /// A finding about several destinations is accepted only if each of them is, by one table or another.
    fn fits_of(&self, candidate: &Candidate<'_>) -> Vec<(usize, Fit)> {
        let accepts = self.accepts.iter().enumerate();
        let mut fits: Vec<_> = accepts
            .filter(|(_, accept)| accept.rule == candidate.rule)
            .map(|(index, accept)| (index, candidate.fit(accept)))
            .collect();
        let is_covered = |destination: &&Destination| {
            let mut partial = fits
                .iter()
                .filter(|&&(_, fit)| fit == Fit::SomeDestinations);
            partial.any(|&(index, _)| self.accepts[index].covers(destination))
        };
        if !candidate.has_other_destinations && candidate.destinations.iter().all(is_covered) {
            let partial = fits
                .iter_mut()
                .filter(|(_, fit)| *fit == Fit::SomeDestinations);
            partial.for_each(|(_, fit)| *fit = Fit::Matched);
        }
        fits
    }
}

impl Candidate<'_> {
    fn fit(&self, accept: &Accept) -> Fit {
        let is_of_peer = accept.peer.as_ref().is_none_or(|peer| {
            !self.links.is_empty() && self.links.iter().all(|routers| peer.has_any(routers))
        });
        if !is_of_peer {
            Fit::OtherPeer
        } else if accept.cause.is_some_and(|own| Some(own.code) != self.cause) {
            Fit::OtherCause
        } else if accept.destinations.is_empty() {
            Fit::Matched
        } else if self.destinations.iter().any(|own| accept.covers(own)) {
            Fit::SomeDestinations
        } else {
            Fit::OtherDestination
        }
    }
}

/// Accepts each finding whose cause is an accepted finding, or is that of an accepted one that is no less grave.
pub(super) fn accept_consequences(findings: &mut [Finding]) {
    let mut by_frame = HashMap::default();
    let mut by_diagnosis: HashMap<(&str, Subject), (Severity, Acceptance)> = HashMap::default();
    for finding in findings.iter() {
        let Some(acceptance) = finding.acceptance_of_consequence() else {
            continue;
        };
        if let Some(diagnosis) = &finding.diagnosis {
            let key = (diagnosis.cause.code, diagnosis.about);
            by_diagnosis.insert(key, (finding.severity, acceptance));
        } else if finding.rule.is_cause_of_others() {
            by_frame.extend(finding.frame.map(|frame| (frame, acceptance)));
        }
    }
    // To accept a consequence is not to accept its cause.
    let may_follow =
        |finding: &&mut Finding| !finding.is_accepted() && !finding.rule.is_cause_of_others();
    for finding in findings.iter_mut().filter(may_follow) {
        let Some(diagnosis) = &finding.diagnosis else {
            continue;
        };
        let root = diagnosis.root.and_then(|frame| by_frame.get(&frame));
        // An `[[accept]]` has had its say on the findings of its own rule.
        let sibling = by_diagnosis
            .get(&(diagnosis.cause.code, diagnosis.about))
            .filter(|(severity, acceptance)| {
                *severity >= finding.severity && acceptance.follows != Some(finding.rule)
            });
        let acceptance = root.or(sibling.map(|(_, acceptance)| acceptance));
        finding.acceptance = acceptance.cloned().map(Box::new);
    }
}
