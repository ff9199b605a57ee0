//! The routers that lack a route for one reason, and the sentence that says so.

use std::cmp::Reverse;
use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use indexmap::IndexMap;
use indexmap::map::Entry;

use super::survey::Survey;
use crate::network::{Holding, Reason, RouterId, Standing, When};
use crate::output::values::time::TimeFormat;
use crate::session::DestinationId;

/// Routers that are out of the ordinary for one reason.
pub(super) struct Trouble {
    routers: Vec<RouterId>,
    pub destinations: Vec<DestinationId>,
    holding: Holding,
    reason: Option<Reason>,
    /// The shorter prefix that they are sent in place of the route, if nothing else is amiss.
    pub summary: Option<DestinationId>,
    since: Option<When>,
    why: String,
}

impl Survey<'_> {
    /// An origin that is cut off is left out, since it is the others that miss its routes.
    pub(super) fn troubles(
        &self,
        destination: DestinationId,
        standings: &[Standing],
    ) -> Vec<Trouble> {
        let origins = self.reach.origins(destination);
        let is_trouble =
            |standing: &&Standing| !standing.is_ordinary() && !origins.contains(&standing.router);
        let mut alike: IndexMap<_, Trouble, RandomState> = IndexMap::default();
        for standing in standings.iter().filter(is_trouble) {
            let finding = self.explanation(destination, standing);
            let rule = finding.map(|finding| finding.rule.name);
            let key = (
                standing.holding.name(),
                standing.reason.map(Reason::words),
                standing.covered_by,
                rule,
            );
            let trouble = alike.entry(key).or_insert_with(|| Trouble {
                routers: Vec::new(),
                destinations: vec![destination],
                holding: standing.holding,
                reason: standing.reason,
                summary: standing
                    .covered_by
                    .filter(|_| standing.reason == Some(Reason::NeverSent) && rule.is_none()),
                since: None,
                why: self.why(destination, standing),
            });
            trouble.routers.push(standing.router);
            trouble.since = trouble.since.into_iter().chain(standing.since).min();
        }
        alike.into_values().collect()
    }

    /// "spoke-5 lacks it since 9.120 s: never sent (missing-ack, frame 41)."
    pub(super) fn sentence(&self, trouble: &Trouble, object: &str) -> String {
        let verb = match (trouble.holding, trouble.routers.len()) {
            (Holding::Lacks, 1) => "lacks",
            (Holding::Lacks, _) => "lack",
            (Holding::Unconfirmed, _) => match trouble.reason {
                Some(Reason::Aging | Reason::WithdrawalUnacknowledged) => "may still have",
                Some(Reason::Unacknowledged | Reason::NoLongerOffered) => "may lack",
                _ => "may or may not have",
            },
            (_, 1) => "has",
            (_, _) => "have",
        };
        let since = self.at(
            " since",
            trouble.since.filter(|_| trouble.holding != Holding::Has),
        );
        let routers = self.labels.first_few(&trouble.routers);
        format!("{routers} {verb} {object}{since}: {}.", trouble.why)
    }

    /// The reason, a route that stands in, and the finding.
    pub(super) fn why(&self, destination: DestinationId, standing: &Standing) -> String {
        let mut text = String::from(standing.reason.map_or("", Reason::words));
        if let Some(summary) = standing.covered_by {
            text += &format!(", but {} covers it", self.name(summary));
        }
        if let Some(finding) = self.explanation(destination, standing) {
            let frame = finding.frame.map(|frame| format!(", frame {frame}"));
            text += &format!(" ({}{})", finding.rule.name, frame.unwrap_or_default());
        }
        text
    }

    /// Joins the troubles that the same routers have for the same reason. What they lack comes first.
    pub(super) fn troubles_of_all(&self, destinations: &[DestinationId]) -> Vec<Trouble> {
        let mut alike: IndexMap<_, Trouble, RandomState> = IndexMap::default();
        for &destination in destinations {
            let mut standings = self.reach.standings(destination);
            // It is right that a router lacks what nobody originates.
            let has_origin = self.reach.origin_stream(destination).is_some();
            standings.retain(|standing| {
                self.is_shown(standing) && (has_origin || standing.holding != Holding::Lacks)
            });
            for trouble in self.troubles(destination, &standings) {
                // Each spoke's route is kept from a different set of routers, which would be a trouble of its own.
                let routers = match trouble.summary {
                    Some(_) => None,
                    None => Some(alike.hasher().hash_one(&trouble.routers)),
                };
                match alike.entry((routers, trouble.holding.name(), trouble.why.clone())) {
                    Entry::Vacant(entry) => _ = entry.insert(trouble),
                    Entry::Occupied(entry) => {
                        let known = entry.into_mut();
                        known.destinations.push(destination);
                        known.since = known.since.into_iter().chain(trouble.since).min();
                    }
                }
            }
        }
        let mut all: Vec<_> = alike.into_values().collect();
        all.sort_by_key(|trouble| {
            (
                trouble.summary.is_some(),
                Reverse(trouble.holding),
                trouble.since,
            )
        });
        all
    }

    /// " at 9.120 s", or nothing if the time is not known.
    pub(super) fn at(&self, preposition: &str, when: Option<When>) -> String {
        let (file, time) = (self.file, self.time(when));
        match (file.time_format, file.since_start(time)) {
            (_, None) => String::new(),
            (TimeFormat::Relative, Some(span)) => {
                format!("{preposition} {:.3} s", span.as_seconds())
            }
            _ => format!("{preposition} {}", file.time(time)),
        }
    }
}
