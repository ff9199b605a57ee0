//! Tables of sessions.

use std::io::{self, Write};

use foldhash::HashSet;

use crate::audit::Severity;
use crate::output::Styling;
use crate::output::report::results::FileReport;
use crate::output::terminal::style;
use crate::output::terminal::table::Column::{Left, Right, Wrapping};
use crate::output::terminal::table::{self, Column, GAP, Highlight, Row};
use crate::output::values::time::{TimeFormat, in_milliseconds};
use crate::session::{Direction, Session, SessionState};
use crate::wire::Dialect;
use crate::words::counted;

/// A longer list is split into several tables, since comfy-table holds a whole table in memory.
const ROWS_A_TABLE: usize = 1000;

const STATE: Column = Left("State");

/// Names a session's protocol and dialect, as in "RIPv2 triggered".
pub(crate) fn kind(session: &Session) -> String {
    format!(
        "{} {}",
        session.protocol.title(session.version),
        session.dialect
    )
}

pub(crate) fn peers(session: &Session) -> String {
    let peers: Vec<_> = session.peers.iter().map(ToString::to_string).collect();
    let has_space = peers.iter().any(|peer| peer.contains(' '));
    peers.join(if has_space { ", " } else { " " })
}

/// The addresses behind a session's names, since two routers may have several links.
fn addresses(session: &Session) -> Option<String> {
    let has_name = session.peers.iter().any(|peer| peer.name().is_some());
    let numbers = session.peers.iter().map(|peer| format!("{peer:#}"));
    has_name.then(|| Vec::from_iter(numbers).join(" "))
}

/// Sums up the clients that only send requests, as in "87 clients only ask: 312 requests in all."
pub(crate) fn askers(sessions: &[Session]) -> Option<String> {
    let askers = sessions.iter().filter(|session| session.only_asks());
    let first = askers.clone().next()?;
    let requests = counted(
        askers.clone().map(|session| session.requests).sum::<u64>(),
        "request",
    );
    // An IPX client asks in both RIP and SAP.
    let clients: HashSet<_> = askers
        .map(|session| (session.peers[0], &session.link))
        .collect();
    Some(match clients.len() {
        1 => format!("1 client only asks: {requests} from {}.", first.peers[0]),
        count => format!("{count} clients only ask: {requests} in all."),
    })
}

/// The table under an audit's findings.
pub(crate) fn write_overview(
    out: &mut dyn Write,
    file: &FileReport,
    sessions: &[&Session],
    styling: Styling,
) -> io::Result<()> {
    let rules = file.rules_by_session();
    let has_findings = sessions
        .iter()
        .any(|session| rules.contains_key(&session.id));
    let link = |session: &Session| file.link_names.of(session.id);
    let has_links = sessions.iter().any(|session| link(session).is_some());
    let mut columns = vec![Right("Id"), Left("Protocol"), Left("Peers")];
    columns.extend(has_links.then_some(Left("Link")));
    columns.extend([Right("Updates"), Right("Resent"), STATE]);
    columns.extend(has_findings.then_some(Wrapping("Findings")));
    let rows = sessions.iter().map(|session| {
        let mut cells = vec![session.id.to_string(), kind(session), peers(session)];
        cells.extend(link(session).map(String::from));
        // A client that only asks sends no periodic updates.
        let state = if session.only_asks() {
            "-"
        } else {
            session.state.name()
        };
        cells.extend([
            session.responses.to_string(),
            session.resends.to_string(),
            state.into(),
        ]);
        cells.extend(rules.get(&session.id).map(|names| names.join(", ")));
        Row {
            cells,
            highlight: highlight(session, &columns),
        }
    });
    table::write_rows(out, &columns, &Vec::from_iter(rows), styling)
}

/// The state of a session that is stalled or down is shown as an error, and a silent one's as a warning.
fn highlight(session: &Session, columns: &[Column]) -> Option<Highlight> {
    let column = columns.iter().position(|&column| column == STATE)?;
    let style = style::of(match session.state {
        SessionState::Stalled | SessionState::Down => Severity::Error,
        SessionState::Silent => Severity::Warning,
        _ => return None,
    });
    Some(Highlight { column, style })
}

/// A column of `trig-rip sessions`. A session that it does not apply to has no cell.
struct Figure(Column, fn(&Session, &FileReport) -> Option<String>);

/// The columns of `trig-rip sessions`. A narrow terminal loses the last ones.
const FIGURES: &[Figure] = &[
    Figure(Right("Id"), |session, _| Some(session.id.to_string())),
    Figure(Left("Protocol"), |session, _| Some(kind(session))),
    Figure(Left("Peers"), |session, _| Some(peers(session))),
    Figure(STATE, |session, _| Some(session.state.name().into())),
    Figure(Right("Updates"), |session, _| {
        each(session, |direction| Some(direction.responses))
    }),
    Figure(Right("Resent"), |session, _| {
        each(session, |direction| Some(direction.resends))
            .filter(|_| session.dialect != Dialect::Plain)
    }),
    Figure(Right("Lost"), |session, _| {
        each(session, |direction| Some(direction.delivery?.lost))
    }),
    Figure(Right("Every"), |session, _| {
        Some(
            session
                .update_interval
                .or(session.resend_interval.map(|spread| spread.median))?
                .to_string(),
        )
    }),
    Figure(Right("Last heard"), last_heard),
    Figure(Right("Ack ms"), |session, _| {
        each(session, |direction| {
            Some(in_milliseconds(direction.ack_time?.median))
        })
    }),
    Figure(Right("Delay ms"), |session, _| {
        each(session, |direction| {
            Some(in_milliseconds(direction.delivery?.delay?.median))
        })
    }),
    Figure(Right("Sent"), |session, _| {
        each(session, |direction| Some(direction.delivery?.sent))
    }),
    Figure(Right("Doubled"), |session, _| {
        each(session, |direction| Some(direction.delivery?.doubled))
    }),
    Figure(Right("Reordered"), |session, _| {
        each(session, |direction| Some(direction.delivery?.reordered))
    }),
    Figure(Right("Discarded"), |session, _| {
        each(session, |direction| Some(direction.discarded)).filter(|_| session.discarded > 0)
    }),
    Figure(Left("Addresses"), |session, _| addresses(session)),
    Figure(Left("Link"), |session, file| {
        let name = file.link_names.of(session.id).map(String::from);
        name.or_else(|| (!session.link.is_default()).then(|| session.link.to_string()))
    }),
    Figure(Right("Requests"), |session, _| {
        each(session, |direction| Some(direction.requests))
    }),
    Figure(Right("Acks"), |session, _| {
        each(session, |direction| Some(direction.acks))
            .filter(|_| session.dialect != Dialect::Plain)
    }),
];

/// A quiet demand circuit is healthy, so it has this time only if `-t` asks for a clock's.
fn last_heard(session: &Session, file: &FileReport) -> Option<String> {
    match file.time_format {
        TimeFormat::Relative => Some(format!(
            "{:.1} s",
            file.since_start(session.last_heard)?.as_seconds()
        )),
        _ => Some(file.time(session.times.1)),
    }
}

/// Gives a figure for each direction, the first peer's first, as in "30/26".
fn each<T: ToString>(session: &Session, figure: fn(&Direction) -> Option<T>) -> Option<String> {
    let figures: Vec<_> = session.directions.iter().map(figure).collect();
    let texts: Vec<_> = figures
        .iter()
        .map(|figure| figure.as_ref().map_or("-".into(), T::to_string))
        .collect();
    figures.iter().any(Option::is_some).then(|| texts.join("/"))
}

/// Writes the table of `trig-rip sessions`.
pub(crate) fn write_full(
    out: &mut dyn Write,
    file: &FileReport,
    styling: Styling,
) -> io::Result<()> {
    let listed: Vec<_> = file
        .sessions_in_window()
        .filter(|session| !session.only_asks())
        .collect();
    let figures = fitting(&listed, file, styling);
    let columns: Vec<_> = figures.iter().map(|figure| figure.0).collect();
    for sessions in listed.chunks(ROWS_A_TABLE) {
        let row = |session| Row {
            cells: figures
                .iter()
                .map(|figure| figure.1(session, file).unwrap_or("-".into()))
                .collect(),
            highlight: highlight(session, &columns),
        };
        let rows: Vec<_> = sessions.iter().copied().map(row).collect();
        table::write_rows(out, &columns, &rows, styling)?;
    }
    askers(&file.sessions).map_or(Ok(()), |line| writeln!(out, "{line}"))
}

/// The columns that any session has a cell in, as far as there is room.
fn fitting(sessions: &[&Session], file: &FileReport, styling: Styling) -> Vec<&'static Figure> {
    const ALWAYS_SHOWN: usize = 5;

    let mut figures = Vec::new();
    let mut width = 0;
    for figure in FIGURES {
        let Some(widest) = sessions
            .iter()
            .filter_map(|session| Some(figure.1(session, file)?.len()))
            .max()
        else {
            continue;
        };
        width += widest.max(figure.0.title().len()) + GAP;
        if styling.is_terminal
            && figures.len() >= ALWAYS_SHOWN
            && width > usize::from(styling.width) + GAP
        {
            break;
        }
        figures.push(figure);
    }
    figures
}
