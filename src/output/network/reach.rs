//! `reach` as text: the answer first, then each router, then each change.

use std::cmp::Reverse;
use std::hash::BuildHasher;
use std::io::{self, Write};

use foldhash::fast::RandomState;
use indexmap::IndexMap;
use indexmap::map::Entry;

use super::overview::Health;
use super::survey::Survey;
use super::text::{Extent, write_table};
use crate::limits;
use crate::network::{Holding, News, Reason, RouterId, Spread, Standing, When};
use crate::output::Styling;
use crate::output::terminal::style;
use crate::output::terminal::table::Column::{Left, Right};
use crate::output::values::time::TimeFormat;
use crate::session::DestinationId;
use crate::wire::Selection;
use crate::words::{counted, first_few};

const PARTIAL: &str = "The capture lacks some routers' whole tables, so there may be more routes.";
const CAVEAT: &str = "A router's filters, and links that were not captured, are not seen.";

pub(crate) struct ReachWriter<'a> {
    pub survey: &'a Survey<'a>,
    pub extent: Extent,
    pub styling: Styling,
}

impl ReachWriter<'_> {
    /// Without a selection, it lists the destinations that are not everywhere.
    pub(crate) fn write(
        &self,
        out: &mut dyn Write,
        selection: Option<&Selection>,
    ) -> io::Result<()> {
        let everything = Selection::All;
        let destinations = self
            .survey
            .reach
            .destinations(selection.unwrap_or(&everything));
        if destinations.is_empty() {
            let selection = selection.unwrap_or(&everything);
            return writeln!(
                out,
                "No route to {selection} was ever advertised as reachable."
            );
        }
        match selection {
            Some(_)
                if destinations.len() <= limits::REACH_DETAILS || self.extent == Extent::All =>
            {
                // The longest prefix is the one that a host's packets follow.
                let mut destinations = destinations;
                if let Some(Selection::Towards(_)) = selection {
                    destinations.reverse();
                }
                for destination in destinations {
                    self.write_destination(out, destination)?;
                    writeln!(out)?;
                }
            }
            _ => self.write_list(out, &destinations, selection)?,
        }
        if self.survey.outcome.tracker.has_partial_table() {
            writeln!(out, "{PARTIAL}")?;
        }
        writeln!(out, "{}", self.styling.paint(style::FAINT, CAVEAT))
    }

    fn write_destination(&self, out: &mut dyn Write, destination: DestinationId) -> io::Result<()> {
        let mut standings = self.survey.reach.standings(destination);
        standings.sort_by_key(|standing| {
            let address = self.survey.outcome.routers[standing.router].addresses[0];
            let order = (
                standing.holding == Holding::Origin,
                !standing.is_ordinary(),
                standing.holding,
            );
            (Reverse(order), standing.metric, address)
        });
        let changes = self.survey.reach.changes(destination);
        let headline = self.headline(destination, &standings, changes.last());
        writeln!(
            out,
            "{}",
            self.styling
                .paint(style::STRONG, self.styling.wrap("", &headline))
        )?;
        standings.retain(|standing| self.survey.is_shown(standing));
        for trouble in self.troubles(destination, &standings) {
            let sentence = self.sentence(&trouble, "it");
            writeln!(out, "{}", self.styling.wrap("", &sentence))?;
        }
        self.write_routers(out, destination, &standings)?;
        self.write_changes(out, &changes)
    }

    /// Where the route comes from, and how many routers have it.
    fn headline(
        &self,
        destination: DestinationId,
        standings: &[Standing],
        last: Option<&Spread>,
    ) -> String {
        let (labels, name) = (&self.survey.labels, self.survey.name(destination));
        let origins = self.survey.reach.origins(destination);
        let is_cut_off = !standings
            .iter()
            .any(|standing| standing.holding == Holding::Origin);
        let source = match (&origins[..], last) {
            ([], Some(last)) if last.news == News::Withdrawn => {
                format!(
                    "{name} was withdrawn by {}{}",
                    &labels[last.from],
                    self.at(" at", Some(last.began))
                )
            }
            ([], Some(last)) => format!(
                "{name} came from {}, and no router originates it now",
                &labels[last.from]
            ),
            ([], None) => format!("{name} has no origin now"),
            (_, _) if is_cut_off => format!(
                "{name} came from {}, whose link is down",
                labels.first_few(&origins)
            ),
            (&[one, other], _) => format!(
                "{name} comes from both {} and {}",
                &labels[one], &labels[other]
            ),
            (_, _) => format!("{name} comes from {}", labels.first_few(&origins)),
        };
        let others = standings.len() - origins.len();
        let holders = standings
            .iter()
            .filter(|standing| standing.holding == Holding::Has)
            .count();
        let is_open = |standing: &Standing| {
            standing.holding == Holding::Unconfirmed && !origins.contains(&standing.router)
        };
        let noun = if origins.is_empty() {
            "router"
        } else {
            "other router"
        };
        let share = match holders {
            _ if others == 0 => "The capture shows no other router".into(),
            0 if standings.iter().any(is_open) => format!("No {noun} is known to have it"),
            0 => format!("No {noun} has it"),
            1 if others == 1 => format!("The {noun} has it"),
            1 => format!("1 of {} has it", counted(others, noun)),
            _ if holders == others => format!("All {} have it", counted(others, noun)),
            _ => format!("{holders} of {} have it", counted(others, noun)),
        };
        format!("{source}. {share}.")
    }

    /// An origin that is cut off is left out, since it is the others that miss its routes.
    fn troubles(&self, destination: DestinationId, standings: &[Standing]) -> Vec<Trouble> {
        let origins = self.survey.reach.origins(destination);
        let is_trouble =
            |standing: &&Standing| !standing.is_ordinary() && !origins.contains(&standing.router);
        let mut alike: IndexMap<_, Trouble, RandomState> = IndexMap::default();
        for standing in standings.iter().filter(is_trouble) {
            let finding = self.survey.explanation(destination, standing);
            let rule = finding.map(|finding| finding.rule.name);
            let key = (
                standing.holding.name(),
                standing.reason.map(reason),
                standing.covered_by,
                rule,
            );
            let trouble = alike.entry(key).or_insert_with(|| Trouble {
                routers: Vec::new(),
                destinations: vec![destination],
                holding: standing.holding,
                since: None,
                why: self.why(destination, standing),
            });
            trouble.routers.push(standing.router);
            trouble.since = trouble.since.into_iter().chain(standing.since).min();
        }
        alike.into_values().collect()
    }

    /// "spoke-5 lacks it since 9.120 s: never sent (missing-ack, frame 41)."
    fn sentence(&self, trouble: &Trouble, object: &str) -> String {
        let verb = match (trouble.holding, trouble.routers.len()) {
            (Holding::Lacks, 1) => "lacks",
            (Holding::Lacks, _) => "lack",
            (Holding::Unconfirmed, _) => "may or may not have",
            (_, 1) => "has",
            (_, _) => "have",
        };
        let since = self.at(
            " since",
            trouble.since.filter(|_| trouble.holding != Holding::Has),
        );
        let routers = self.survey.labels.first_few(&trouble.routers);
        format!("{routers} {verb} {object}{since}: {}.", trouble.why)
    }

    /// The reason, a route that stands in, and the finding.
    fn why(&self, destination: DestinationId, standing: &Standing) -> String {
        let mut text = String::from(standing.reason.map_or("", reason));
        if let Some(summary) = standing.covered_by {
            text += &format!(", but {} covers it", self.survey.name(summary));
        }
        if let Some(finding) = self.survey.explanation(destination, standing) {
            let frame = finding.frame.map(|frame| format!(", frame {frame}"));
            text += &format!(" ({}{})", finding.rule.name, frame.unwrap_or_default());
        }
        text
    }

    fn write_routers(
        &self,
        out: &mut dyn Write,
        destination: DestinationId,
        standings: &[Standing],
    ) -> io::Result<()> {
        if standings.is_empty() {
            return Ok(());
        }
        let survey = self.survey;
        let notable = standings.partition_point(|standing| {
            standing.holding == Holding::Origin || !standing.is_ordinary()
        });
        // A route that is nowhere needs no row for each of many spokes.
        let shown = self
            .extent
            .shown(notable.min(limits::NETWORK_ROWS), standings.len());
        let row = |standing: &Standing| {
            let cells = [
                survey.labels[standing.router].into(),
                standing.holding.name().into(),
                standing
                    .metric
                    .map_or("-".into(), |metric| metric.to_string()),
                survey
                    .via(standing)
                    .map_or("-", |(_, router)| &survey.labels[router])
                    .into(),
                survey.file.time(survey.time(standing.since)),
                self.why(destination, standing),
            ];
            let health = match standing.holding {
                _ if standing.is_ordinary() => Health::Good,
                Holding::Lacks => Health::Broken,
                _ => Health::Doubtful,
            };
            (cells, health)
        };
        let rows: Vec<_> = standings[..shown].iter().map(row).collect();
        let columns = [
            Left("Router"),
            Left("State"),
            Right("Metric"),
            Left("Via"),
            Right("Since"),
            Left("Why"),
        ];
        writeln!(out)?;
        write_table(out, columns, &rows, self.styling)?;
        match standings.len() - shown {
            0 => Ok(()),
            rest if shown >= notable => {
                writeln!(out, "... and {rest} more that have it. --all lists them.")
            }
            rest => writeln!(out, "... and {rest} more. --all lists them."),
        }
    }

    fn write_changes(&self, out: &mut dyn Write, changes: &[Spread]) -> io::Result<()> {
        let survey = self.survey;
        let in_window: Vec<_> = changes
            .iter()
            .filter(|change| survey.file.bounds.contains(survey.place(change.began)))
            .collect();
        if in_window.is_empty() {
            return Ok(());
        }
        let hidden = in_window.len() - self.extent.shown(0, in_window.len());
        let row = |&change: &&Spread| {
            let news = match change.news {
                News::Announced(metric) => format!("announced, metric {metric}"),
                News::Changed(metric) => format!("changed to metric {metric}"),
                News::Withdrawn => "withdrawn".into(),
                News::Lost => "given up by its neighbour".into(),
            };
            let frame = if change.news == News::Lost {
                "-".into()
            } else {
                change.began.frame.to_string()
            };
            let cells = [
                survey.file.time(survey.time(Some(change.began))),
                frame,
                survey.labels[change.from].into(),
                news,
                self.reached(change),
            ];
            (cells, Health::Good)
        };
        let rows: Vec<_> = in_window[hidden..].iter().map(row).collect();
        let columns = [
            Right("Began"),
            Right("Frame"),
            Left("Origin"),
            Left("Change"),
            Left("Reached"),
        ];
        writeln!(out)?;
        write_table(out, columns, &rows, self.styling)?;
        match hidden {
            0 => Ok(()),
            _ => writeln!(
                out,
                "... after {}. --all lists them.",
                counted(hidden, "earlier change")
            ),
        }
    }

    /// "7 of 8 in 0.10 s; spoke-5 never".
    fn reached(&self, change: &Spread) -> String {
        let all = change.reached + change.missed.len();
        let mut text = format!("{} of {all}", change.reached);
        if change.reached > 0 {
            text += &format!(" in {:.2} s", change.took.as_seconds());
        }
        if !change.missed.is_empty() {
            let fate = if change.is_superseded {
                "not before the next"
            } else {
                "never"
            };
            text += &format!("; {} {fate}", self.survey.labels.first_few(&change.missed));
        }
        text
    }

    /// Says how many destinations are not everywhere, and then who is without them.
    fn write_list(
        &self,
        out: &mut dyn Write,
        all: &[DestinationId],
        selection: Option<&Selection>,
    ) -> io::Result<()> {
        let survey = self.survey;
        let uneven: Vec<_> = all
            .iter()
            .copied()
            .filter(|&id| survey.is_uneven(id))
            .collect();
        let gone = all
            .iter()
            .filter(|&&id| survey.reach.is_nowhere(id))
            .count();
        let within = selection
            .map(|selection| format!(" in {selection}"))
            .unwrap_or_default();
        let present = format!("{}{within}", counted(all.len() - gone, "destination"));
        let mut headline = match uneven.len() {
            0 if all.len() == gone => format!("No router has any destination{within}."),
            0 if survey.shows_all() => format!("Every router has every route: {present}."),
            0 => format!("Nothing is amiss in what was asked for: {present}."),
            1 => format!("1 of {present} is not known to be everywhere."),
            count => format!("{count} of {present} are not known to be everywhere."),
        };
        if gone > 0 && gone < all.len() {
            let verb = if gone == 1 { "is" } else { "are" };
            headline += &format!(" {gone} more {verb} gone from every router.");
        }
        writeln!(
            out,
            "{}",
            self.styling
                .paint(style::STRONG, self.styling.wrap("", &headline))
        )?;
        let examined = match self.extent {
            Extent::Folded => uneven
                .len()
                .min(limits::REACH_STANDINGS / survey.outcome.routers.len() + 1),
            Extent::All => uneven.len(),
        };
        let all = self.troubles_of_all(&uneven[..examined]);
        let shown = self.extent.shown(0, all.len());
        for trouble in &all[..shown] {
            self.write_trouble(out, trouble)?;
        }
        if shown < all.len() || examined < uneven.len() {
            writeln!(out, "\nThere is more. --all lists it.")?;
        }
        writeln!(
            out,
            "\nName one destination to see each router and each change."
        )
    }

    /// Joins the troubles that the same routers have for the same reason. What they lack comes first.
    fn troubles_of_all(&self, destinations: &[DestinationId]) -> Vec<Trouble> {
        let survey = self.survey;
        let mut alike: IndexMap<_, Trouble, RandomState> = IndexMap::default();
        for &destination in destinations {
            let mut standings = survey.reach.standings(destination);
            // It is right that a router lacks what nobody originates.
            let has_origin = survey.reach.origin_stream(destination).is_some();
            standings.retain(|standing| {
                survey.is_shown(standing) && (has_origin || standing.holding != Holding::Lacks)
            });
            for trouble in self.troubles(destination, &standings) {
                let routers = alike.hasher().hash_one(&trouble.routers);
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
        all.sort_by_key(|trouble| (Reverse(trouble.holding), trouble.since));
        all
    }

    fn write_trouble(&self, out: &mut dyn Write, trouble: &Trouble) -> io::Result<()> {
        let (survey, count) = (self.survey, trouble.destinations.len());
        let sentence = self.sentence(trouble, &counted(count, "route"));
        let names = trouble.destinations.iter().map(|&destination| {
            let name = survey.name(destination);
            match &survey.reach.origins(destination)[..] {
                [] => name,
                origins => format!("{name} of {}", &survey.labels[origins[0]]),
            }
        });
        let names = match self.extent {
            Extent::Folded => first_few(names, count),
            Extent::All => Vec::from_iter(names).join(", "),
        };
        writeln!(
            out,
            "\n{}\n{}",
            self.styling.wrap("", &sentence),
            self.styling.wrap("  ", &names)
        )
    }

    /// " at 9.120 s", or nothing if the time is not known.
    fn at(&self, preposition: &str, when: Option<When>) -> String {
        let (file, time) = (self.survey.file, self.survey.time(when));
        match (file.time_format, file.since_start(time)) {
            (_, None) => String::new(),
            (TimeFormat::Relative, Some(span)) => {
                format!("{preposition} {:.3} s", span.as_seconds())
            }
            _ => format!("{preposition} {}", file.time(time)),
        }
    }
}

/// Routers that are out of the ordinary for one reason.
struct Trouble {
    routers: Vec<RouterId>,
    destinations: Vec<DestinationId>,
    holding: Holding,
    since: Option<When>,
    why: String,
}

fn reason(reason: Reason) -> &'static str {
    match reason {
        Reason::NeverSent => "never sent",
        Reason::Withdrawn => "withdrawn",
        Reason::Expired => "timed out, or lost in a restart",
        Reason::TooFar => "sent at metric 15, which is too far",
        Reason::LinkDown => "the link is down",
        Reason::Unacknowledged => "sent, and not acknowledged",
        Reason::WithdrawalUnacknowledged => "the withdrawal is not acknowledged",
        Reason::TableNotSeen => "it may have been sent outside the capture",
        Reason::Stale => "no withdrawal was sent",
        Reason::MayFilter => {
            "acknowledged, but not poisoned back as other routes are, so a filter may reject it"
        }
        Reason::OtherLink => "learned on a link that was not captured",
    }
}
