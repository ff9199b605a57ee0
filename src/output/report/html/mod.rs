//! The HTML report: one file, with no script, that loads nothing. askama escapes all that goes in.

mod drawing;
mod figures;

use std::io::{self, Write};

use askama::Template;

use super::diagnoses::Diagnosed;
use super::repeats::{self, Item};
use super::results::{AuditResults, FileReport};
use crate::audit::{Cause, Diagnosis, Finding, Rule};
use crate::capture::FrameId;
use crate::limits;
use crate::output::both_ends;
use crate::output::ladder::{Arrows, Detail, Ladders};
use crate::output::network::overview::Overview;
use crate::output::summaries::{routes, sessions};
use crate::output::values::time::{TimeFormat, calendar};
use crate::replay::Outcome;
use crate::replay::{Bound, Zone};
use crate::session::{Session, Tracker};
use drawing::NetworkFigure;
use figures::{Chart, Diagram};

/// One capture's part of the page.
#[derive(Default)]
pub(crate) struct Part {
    network: Option<NetworkFigure>,
    /// The sentences on when the capture was taken, and how the page gives times.
    times: Option<String>,
    findings: Vec<FindingView>,
    unlisted_findings: u64,
    sessions: Vec<SessionRow>,
    unlisted_sessions: usize,
    askers: Option<String>,
    drawn: Vec<SessionView>,
    /// The lines on the two captures of `--both-ends`. It is empty without that option.
    both_ends: Vec<String>,
    /// What the link did with each direction. It is empty without `--both-ends`.
    deliveries: Vec<Vec<String>>,
}

struct FindingView {
    rule: &'static Rule,
    /// Its severity, or "accepted".
    label: String,
    message: String,
    place: Option<String>,
    notes: Vec<String>,
    diagnosis: Option<Box<Diagnosis>>,
    is_diagnosed_above: bool,
    /// The finding's frame, if an arrow is drawn for it.
    arrow: Option<FrameId>,
}

struct SessionRow {
    session: Session,
    kind: String,
    peers: String,
    is_drawn: bool,
}

struct SessionView {
    session: Session,
    title: String,
    diagram: Diagram,
    chart: Option<Chart>,
    tables: Vec<RouteTable>,
}

struct RouteTable {
    extent: String,
    ageing: Option<String>,
    title: String,
    rows: Vec<[String; 4]>,
    unlisted: usize,
}

#[derive(Template)]
#[template(path = "report.html", config = "src/output/report/html/askama.toml")]
struct Page<'a> {
    results: &'a AuditResults,
    title: String,
    parts: Vec<(&'a FileReport, &'a Part)>,
    /// The rules that have a finding on the page.
    rules: Vec<&'static Rule>,
    causes: Vec<&'static Cause>,
}

impl Part {
    pub(crate) fn new(file: &FileReport, outcome: &Outcome, arrows: Arrows) -> io::Result<Self> {
        let tracker = &outcome.tracker;
        let mut items: Vec<_> = repeats::of(std::slice::from_ref(file))
            .into_iter()
            .flatten()
            .collect();
        items.truncate(limits::HTML_FINDINGS);
        let marked = marked(&items);
        let findings: Vec<_> = marked.iter().map(|&(_, finding)| finding).collect();
        let mut listed = file.sessions_by_concern();
        let unlisted_sessions = listed.len().saturating_sub(limits::HTML_SESSIONS);
        listed.truncate(limits::HTML_SESSIONS);
        let mut drawn = listed[..listed.len().min(limits::HTML_LADDERS)].to_vec();
        drawn.sort_by_key(|session| session.id);
        listed.sort_by_key(|session| session.id);

        let ladders = Ladders::new(
            arrows,
            tracker,
            file,
            &drawn,
            &findings,
            Detail::Folded(limits::HTML_ROWS),
        )?;
        let drawn: Vec<_> = ladders
            .ladders
            .iter()
            .map(|ladder| SessionView {
                session: ladder.session.clone(),
                title: format!(
                    "Session {}: {} and {}",
                    ladder.session.id, ladder.peers.0, ladder.peers.1
                ),
                diagram: Diagram::new(ladder, &marked, file),
                chart: Chart::new(ladder, ladders.duration),
                tables: route_tables(ladder.session, tracker),
            })
            .collect();
        let row = |session: &&Session| SessionRow {
            session: (*session).clone(),
            kind: sessions::kind(session),
            peers: sessions::peers(session),
            is_drawn: drawn.iter().any(|view| view.session.id == session.id),
        };
        let counted = items.iter().filter(|item| !item.finding.is_accepted());
        let shown: usize = counted.map(|item| 1 + item.repeats.len()).sum();
        let outside: u64 = file.audit.outside.iter().map(|&(.., count)| count).sum();
        Ok(Self {
            network: NetworkFigure::new(&Overview::new(file, outcome)),
            findings: items
                .iter()
                .map(|item| FindingView::new(item, &drawn))
                .collect(),
            both_ends: file
                .both_ends
                .iter()
                .flat_map(both_ends::describe)
                .collect(),
            deliveries: listed
                .iter()
                .flat_map(|session| both_ends::deliveries(session))
                .collect(),
            unlisted_findings: file.audit.tally.total() - outside - shown as u64,
            times: times(file),
            sessions: listed.iter().map(row).collect(),
            unlisted_sessions,
            askers: sessions::askers(&file.sessions),
            drawn,
        })
    }

    /// Lists findings about the whole run, which are known only after the last capture.
    pub(crate) fn add(&mut self, file: &FileReport, findings: &[Finding]) {
        for finding in findings {
            let item = Item {
                file,
                finding,
                diagnosed: Diagnosed::NotYet,
                repeats: Vec::new(),
            };
            self.findings.push(FindingView::new(&item, &[]));
        }
    }
}

/// The findings that the ladders mark, each with its item's index. Repeats get the room that the items leave.
fn marked<'a>(items: &[Item<'a>]) -> Vec<(usize, &'a Finding)> {
    let items = items.iter().enumerate();
    let firsts = items.clone().map(|(index, item)| (index, item.finding));
    let repeats =
        items.flat_map(|(index, item)| item.repeats.iter().map(move |&repeat| (index, repeat)));
    firsts.chain(repeats).take(limits::HTML_FINDINGS).collect()
}

fn times(file: &FileReport) -> Option<String> {
    let zone = file.time_format.zone();
    let [start, end] = [file.start?, file.end?].map(|time| calendar(time, zone));
    let unit = match (file.time_format, zone.rules().iana_name()) {
        (TimeFormat::Relative, _) => "seconds since the first frame".into(),
        (TimeFormat::Epoch, _) => "seconds since 1970".into(),
        _ if zone == Zone::Utc => "in UTC".into(),
        (_, Some(name)) => format!("in the zone {name}"),
        (_, None) => String::from("in that zone"),
    };
    let clause = |word, bound| match bound {
        Some(Bound::Frame(frame)) => format!(" {word} frame {frame}"),
        Some(Bound::Time(time)) => format!(" {word} {}", calendar(time, zone)),
        None => String::new(),
    };
    let window = match clause("from", file.bounds.since) + &clause("up to", file.bounds.until) {
        whole if whole.is_empty() => whole,
        part => format!(" Findings and ladders are shown{part}."),
    };
    Some(format!(
        "Captured from {start} to {end}. Times are {unit}.{window}"
    ))
}

impl FindingView {
    fn new(item: &Item<'_>, drawn: &[SessionView]) -> Self {
        let Item {
            file,
            finding,
            diagnosed,
            ..
        } = *item;
        Self {
            rule: finding.rule,
            label: finding.label(),
            message: finding.message.clone(),
            place: file
                .place(finding)
                .or_else(|| finding.is_of_whole_run.then(|| file.location(finding))),
            notes: finding
                .acceptance
                .iter()
                .map(ToString::to_string)
                .chain(item.repetition())
                .chain(finding.details.iter().cloned())
                .chain(finding.reference.map(String::from))
                .collect(),
            diagnosis: finding.diagnosis.clone(),
            is_diagnosed_above: diagnosed == Diagnosed::Above,
            arrow: finding
                .frame
                .filter(|&frame| drawn.iter().any(|view| view.diagram.has_arrow(frame))),
        }
    }
}

fn route_tables(session: &Session, tracker: &Tracker) -> Vec<RouteTable> {
    let table = |id| {
        let held = routes::sorted(tracker, id);
        let rows: Vec<_> = (held.iter().take(limits::HTML_ROUTES))
            .map(|route| {
                [
                    route.destination.as_sent_in(tracker.stream(id).version()),
                    route.metric.to_string(),
                    route.state.name().into(),
                    route.frame.to_string(),
                ]
            })
            .collect();
        routes::is_listed(tracker, id, &held).then(|| RouteTable {
            title: routes::title(tracker, id, &held),
            extent: routes::extent(tracker, id),
            ageing: routes::ageing(tracker, id),
            unlisted: held.len() - rows.len(),
            rows,
        })
    };
    tracker
        .ids()
        .filter(|&id| tracker.session_of(id) == session.id)
        .filter_map(table)
        .collect()
}

/// `parts` has one part for each file of `results`.
pub(crate) fn write(out: &mut dyn Write, results: &AuditResults, parts: &[Part]) -> io::Result<()> {
    let is_cited = |rule: &&'static Rule| {
        parts
            .iter()
            .flat_map(|part| &part.findings)
            .any(|finding| finding.rule == *rule)
    };
    let diagnoses = || {
        parts
            .iter()
            .flat_map(|part| &part.findings)
            .filter_map(|finding| finding.diagnosis.as_ref())
    };
    let title = match &results.files[..] {
        [file] => file.name.clone(),
        files => format!("{} captures", files.len()),
    };
    let page = Page {
        results,
        title,
        parts: results.files.iter().zip(parts).collect(),
        rules: results.rules.iter().copied().filter(is_cited).collect(),
        causes: Cause::ALL
            .into_iter()
            .filter(|&cause| diagnoses().any(|diagnosis| diagnosis.cause == cause))
            .collect(),
    };
    writeln!(out, "{}", page.render().map_err(io::Error::other)?)
}
