//! Tables of sessions.

use std::io::{self, Write};

use super::Look;
use super::table::{self, Column};
use crate::capture::Span;
use crate::session::{Direction, Session, Spread};

/// comfy-table holds a whole table in memory.
const ROWS_A_TABLE: usize = 1000;

/// "RIPv2 triggered".
pub(crate) fn kind(session: &Session) -> String {
    format!(
        "{} {}",
        session.protocol.title(session.version),
        session.dialect
    )
}

pub(crate) fn peers(session: &Session) -> String {
    session
        .peers
        .iter()
        .map(ToString::to_string)
        .collect::<Vec<_>>()
        .join(" ")
}

pub(crate) fn write_overview(
    out: &mut dyn Write,
    sessions: &[&Session],
    look: Look,
) -> io::Result<()> {
    use Column::{Left, Right, Wrapping};
    let columns = [
        Right("Id"),
        Left("Protocol"),
        Wrapping("Peers"),
        Right("Updates"),
        Right("Resent"),
        Left("State"),
    ];
    let rows = sessions.iter().map(|session| {
        let Session {
            id,
            responses,
            resends,
            state,
            ..
        } = session;
        vec![
            id.to_string(),
            kind(session),
            peers(session),
            responses.to_string(),
            resends.to_string(),
            state.name().into(),
        ]
    });
    table::write(out, &columns, rows, look)
}

/// Who spoke to whom, and then how well.
pub(crate) fn write_full(out: &mut dyn Write, sessions: &[Session], look: Look) -> io::Result<()> {
    use Column::{Left, Right, Wrapping};
    for (index, sessions) in sessions.chunks(ROWS_A_TABLE).enumerate() {
        if index > 0 {
            writeln!(out)?;
        }
        let columns = [
            Right("Id"),
            Left("Protocol"),
            Left("Peers"),
            Wrapping("Link"),
            Left("State"),
        ];
        let rows = sessions.iter().map(|session| {
            let peers = peers(session);
            let peers = if peers.len() > 25 {
                peers.replace(' ', "\n")
            } else {
                peers
            };
            vec![
                session.id.to_string(),
                kind(session),
                peers,
                session.link.to_string(),
                session.state.name().into(),
            ]
        });
        table::write(out, &columns, rows, look)?;
        writeln!(out)?;
        write_counts(out, sessions, look)?;
        writeln!(out)?;
        write_directions(out, sessions, look)?;
        if sessions
            .iter()
            .flat_map(|session| &session.directions)
            .any(|direction| direction.delivery.is_some())
        {
            writeln!(out)?;
            write_deliveries(out, &Vec::from_iter(sessions), look)?;
        }
    }
    Ok(())
}

/// What the link did with each router's packets. It takes a capture at each end to know.
pub(crate) fn write_deliveries(
    out: &mut dyn Write,
    sessions: &[&Session],
    look: Look,
) -> io::Result<()> {
    let figures = [
        "Sent",
        "Lost",
        "Doubled",
        "Reordered",
        "Delay ms: min/med/max",
    ]
    .map(Column::Right);
    let columns = [&[Column::Right("Id"), Column::Left("From")], &figures[..]].concat();
    table::write(
        out,
        &columns,
        sessions.iter().flat_map(|session| deliveries(session)),
        look,
    )
}

/// A row for each direction that both captures cover.
pub(crate) fn deliveries(session: &Session) -> impl Iterator<Item = Vec<String>> {
    session.directions.iter().filter_map(|direction| {
        let delivery = direction.delivery?;
        let mut row = vec![session.id.to_string(), direction.from.to_string()];
        row.extend(
            [
                delivery.sent,
                delivery.lost,
                delivery.doubled,
                delivery.reordered,
            ]
            .map(|count| count.to_string()),
        );
        row.push(milliseconds(delivery.delay));
        Some(row)
    })
}

fn write_counts(out: &mut dyn Write, sessions: &[Session], look: Look) -> io::Result<()> {
    let columns = ["Id", "Requests", "Updates", "Acks", "Resent", "Discarded"].map(Column::Right);
    let row = |session: &Session| {
        let counts = [
            session.id.0.into(),
            session.requests,
            session.responses,
            session.acks,
            session.resends,
            session.discarded,
        ];
        counts.map(|count| count.to_string()).into()
    };
    table::write(out, &columns, sessions.iter().map(row), look)
}

fn write_directions(out: &mut dyn Write, sessions: &[Session], look: Look) -> io::Result<()> {
    use Column::{Left, Right};
    let columns = [
        Right("Id"),
        Left("From"),
        Right("Updates"),
        Right("Resent"),
        Right("Every"),
        Right("Ack ms: min/med/max"),
    ];
    let row = |session: &Session, direction: &Direction| {
        vec![
            session.id.to_string(),
            direction.from.to_string(),
            direction.responses.to_string(),
            direction.resends.to_string(),
            direction
                .resend_interval
                .map_or("-".into(), |spread| spread.median.to_string()),
            milliseconds(direction.ack_time),
        ]
    };
    let rows = sessions.iter().flat_map(|session| {
        session
            .directions
            .iter()
            .map(move |direction| row(session, direction))
    });
    table::write(out, &columns, rows, look)
}

/// "0.02/1.5/310".
fn milliseconds(spread: Option<Spread>) -> String {
    let figure = |span: Span| {
        let digits = match span {
            _ if span < Span::millis(1) => 2,
            _ if span < Span::millis(100) => 1,
            _ => 0,
        };
        format!("{:.digits$}", span.as_seconds() * 1e3)
    };
    spread.map_or("-".into(), |spread| {
        [spread.min, spread.median, spread.max]
            .map(figure)
            .join("/")
    })
}
