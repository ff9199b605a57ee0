//! `network` as two tables.

use std::io::{self, Write};

use super::overview::{Health, LinkView, Overview, RouterView};
use crate::audit::Severity;
use crate::limits;
use crate::network::Evidence;
use crate::output::Styling;
use crate::output::summaries::sessions::kind;
use crate::output::terminal::long_table::LongTable;
use crate::output::terminal::style;
use crate::output::terminal::table::Column::{self, Left, Right};
use crate::words::{counted, first_few};

/// Whether a long list leaves out what is in order.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Extent {
    Folded,
    All,
}

impl Extent {
    /// How many of a list are shown, where the first `troubled` of them need looking at.
    pub(crate) fn shown(self, troubled: usize, all: usize) -> usize {
        match self {
            Self::Folded if all > limits::NETWORK_ROWS => troubled
                .clamp(limits::NETWORK_ROWS / 2, limits::TEXT_SESSIONS)
                .min(all),
            _ => all,
        }
    }
}

/// Writes a table, with each row in the colour of its health.
pub(super) fn write_table<const N: usize>(
    out: &mut dyn Write,
    columns: [Column; N],
    rows: &[([String; N], Health)],
    styling: Styling,
) -> io::Result<()> {
    let mut table = LongTable::new(columns);
    rows.iter().for_each(|(cells, _)| table.fit(cells));
    writeln!(out, "{}", styling.paint(style::STRONG, table.heading()))?;
    for (cells, health) in rows {
        let line = table.line(cells);
        match health {
            Health::Good => writeln!(out, "{line}")?,
            Health::Doubtful => {
                writeln!(out, "{}", styling.paint(style::of(Severity::Warning), line))?
            }
            Health::Broken => writeln!(out, "{}", styling.paint(style::of(Severity::Error), line))?,
        }
    }
    Ok(())
}

pub(crate) fn write(
    out: &mut dyn Write,
    overview: &Overview<'_>,
    extent: Extent,
    styling: Styling,
) -> io::Result<()> {
    if overview.links.is_empty() {
        return writeln!(out, "No routers.");
    }
    writeln!(out, "{}.\n", overview.summary())?;
    write_links(out, overview, extent, styling)?;
    writeln!(out)?;
    write_routers(out, overview, extent, styling)?;
    writeln!(out)?;
    for line in overview
        .routers
        .iter()
        .filter_map(|view| grouping(view, overview))
        .take(match extent {
            Extent::Folded => limits::NETWORK_ROWS / 4,
            Extent::All => usize::MAX,
        })
    {
        writeln!(out, "{}", styling.wrap("", &line))?;
    }
    if overview.outcome.tracker.has_partial_table() {
        writeln!(
            out,
            "The capture lacks some routers' whole tables, so they may originate more."
        )?;
    }
    writeln!(
        out,
        "An origin may have learned its routes on a link that was not captured."
    )
}

fn write_links(
    out: &mut dyn Write,
    overview: &Overview<'_>,
    extent: Extent,
    styling: Styling,
) -> io::Result<()> {
    let links = &overview.links;
    let troubled = links.partition_point(|link| link.health > Health::Good);
    let shown = extent.shown(troubled, links.len());
    let cells = |link: &LinkView<'_>| {
        let routers: Vec<_> = link.ends.iter().map(|end| end.router).collect();
        let addresses = link.ends.iter().map(|end| format!("{:#}", end.address));
        let (between, addresses) = match routers[..] {
            [one, other] => {
                let labels = &overview.labels;
                (
                    format!("{} - {}", &labels[one], &labels[other]),
                    Vec::from_iter(addresses).join(" - "),
                )
            }
            _ => (
                overview.labels.first_few(&routers),
                first_few(addresses, routers.len()),
            ),
        };
        let session = link.session;
        let cells = [
            session.id.to_string(),
            between,
            session.state.name().into(),
            kind(session),
            addresses,
            link.rules.join(", "),
        ];
        (cells, link.health)
    };
    let rows: Vec<_> = links[..shown].iter().map(cells).collect();
    let columns = [
        Right("Id"),
        Left("Routers"),
        Left("State"),
        Left("Protocol"),
        Left("Addresses"),
        Left("Findings"),
    ];
    write_table(out, columns, &rows, styling)?;
    write_rest(
        out,
        links.len() - shown,
        troubled.saturating_sub(shown),
        "link",
    )
}

fn write_routers(
    out: &mut dyn Write,
    overview: &Overview<'_>,
    extent: Extent,
    styling: Styling,
) -> io::Result<()> {
    let (views, tracker) = (&overview.routers, &overview.outcome.tracker);
    let last_troubled = views.iter().rposition(|view| view.health > Health::Good);
    let troubled = last_troubled.map_or(0, |index| index + 1);
    let shown = extent.shown(troubled, views.len());
    let cells = |view: &RouterView| {
        let names = view
            .originates
            .iter()
            .map(|origin| tracker.name_of(origin.destination, origin.stream));
        let originates = match extent {
            Extent::Folded => first_few(names, view.originates.len()),
            Extent::All => Vec::from_iter(names).join(", "),
        };
        let cells = [
            overview.labels[view.id].into(),
            view.links.to_string(),
            view.originates.len().to_string(),
            originates,
        ];
        (cells, Health::Good)
    };
    let rows: Vec<_> = views[..shown].iter().map(cells).collect();
    let columns = [
        Left("Router"),
        Right("Links"),
        Right("Routes"),
        Left("Originates"),
    ];
    write_table(out, columns, &rows, styling)?;
    write_rest(
        out,
        views.len() - shown,
        troubled.saturating_sub(shown),
        "router",
    )
}

fn write_rest(out: &mut dyn Write, rest: usize, troubled: usize, noun: &str) -> io::Result<()> {
    let more = counted(rest, &format!("more {noun}"));
    match (rest, troubled) {
        (0, _) => Ok(()),
        (_, 0) => writeln!(out, "... and {more} in good order. --all lists them."),
        _ => writeln!(
            out,
            "... and {more}, {troubled} of them in trouble. --all lists them."
        ),
    }
}

/// Says why several addresses are taken for one router.
fn grouping(view: &RouterView, overview: &Overview<'_>) -> Option<String> {
    let router = &overview.outcome.routers[view.id];
    let reasons = router
        .evidence
        .iter()
        .filter_map(|evidence| match evidence {
            Evidence::Name => Some("--name says so"),
            Evidence::CapturingHost => Some("the capturing host sent from them"),
            Evidence::Mac => Some("they have one MAC address"),
            Evidence::Routes => Some("they offer the same routes"),
            Evidence::Address => None,
        });
    let reasons = Vec::from_iter(reasons).join(", and ");
    let addresses = router
        .addresses
        .iter()
        .map(|address| format!("{address:#}"));
    let addresses = first_few(addresses, router.addresses.len());
    let name = router.name.as_deref().unwrap_or("one router");
    (router.addresses.len() > 1 && !reasons.is_empty())
        .then(|| format!("{addresses} are {name}: {reasons}."))
}
