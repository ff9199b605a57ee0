//! `reach` as text: the answer first, then each router, then each change.

use std::cmp::Reverse;
use std::io::{self, Write};

use foldhash::HashMap;

use super::overview::Health;
use super::survey::Survey;
use super::text::{Extent, write_table};
use super::trouble::Trouble;
use crate::limits;
use crate::network::{Holding, News, Spread, Standing};
use crate::output::Styling;
use crate::output::terminal::style;
use crate::output::terminal::table::Column::{Left, Right};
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
            writeln!(
                out,
                "No route to {selection} was ever advertised as reachable."
            )?;
            if let Selection::Within(destination) = selection {
                let tracker = &self.survey.outcome.tracker;
                let mut shorter = destination.summaries().chain(destination.default_route());
                let is_known = |summary: &_| {
                    let id = tracker.destination_id(summary);
                    id.is_some_and(|id| !self.survey.outcome.origins().streams_with(id).is_empty())
                };
                if let Some(summary) = shorter.find(is_known) {
                    writeln!(out, "It is within {summary}, which was.")?;
                }
            }
            return Ok(());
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
        self.write_unknown_peers(out)?;
        if self.survey.outcome.tracker.has_partial_table() {
            writeln!(out, "{PARTIAL}")?;
        }
        writeln!(out, "{}", self.styling.paint(style::FAINT, CAVEAT))
    }

    /// A peer with no known address has no row, and is the likeliest to lack a route.
    fn write_unknown_peers(&self, out: &mut dyn Write) -> io::Result<()> {
        let streams = self.survey.reach.to_unknown_peers();
        if streams.is_empty() {
            return Ok(());
        }
        let tracker = &self.survey.outcome.tracker;
        let senders = streams.iter().map(|&id| tracker.sender(id).with_number());
        let sentence = format!(
            "Nobody answers {}, so a router there may lack any route. `trig-rip audit` says more.",
            first_few(senders, streams.len())
        );
        writeln!(out, "{}", self.styling.wrap("", &sentence))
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
        for trouble in self.survey.troubles(destination, &standings) {
            let sentence = self.survey.sentence(&trouble, "it");
            writeln!(out, "{}", self.styling.wrap("", &sentence))?;
        }
        self.write_routers(out, destination, standings)?;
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
                    self.survey.at(" at", Some(last.began))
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

    fn write_routers(
        &self,
        out: &mut dyn Write,
        destination: DestinationId,
        mut standings: Vec<Standing>,
    ) -> io::Result<()> {
        if standings.is_empty() {
            return Ok(());
        }
        let survey = self.survey;
        let notable = standings.partition_point(|standing| {
            standing.holding == Holding::Origin || !standing.is_ordinary()
        });
        // The origins and the rarest troubles come first, so that a table that is cut keeps them.
        let origins = survey.reach.origins(destination);
        let mut alike: HashMap<_, usize> = HashMap::default();
        for standing in &standings[..notable] {
            *alike.entry(standing.reason).or_default() += 1;
        }
        standings[..notable]
            .sort_by_key(|standing| (!origins.contains(&standing.router), alike[&standing.reason]));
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
                self.survey.why(destination, standing),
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
        let mut uneven: Vec<_> = all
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
            0 if survey.shows_all() && !survey.reach.to_unknown_peers().is_empty() => {
                format!("Every router that is heard has every route: {present}.")
            }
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
        if examined < uneven.len() {
            uneven.sort_by_cached_key(|&id| Reverse(survey.reach.troubled(id)));
        }
        let all = self.survey.troubles_of_all(&uneven[..examined]);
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

    fn write_trouble(&self, out: &mut dyn Write, trouble: &Trouble) -> io::Result<()> {
        let (survey, count) = (self.survey, trouble.destinations.len());
        let routes = counted(count, "route");
        let sentence = match trouble.summary.map(|summary| survey.name(summary)) {
            Some(summary) => format!("Some routers are sent {summary} in place of {routes}."),
            None => self.survey.sentence(trouble, &routes),
        };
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
}
