//! Tables of sessions.

use std::io::{self, Write};

use super::Look;
use super::table::{self, Column};
use crate::capture::Span;
use crate::session::Session;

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
        let columns = [
            "Id",
            "Requests",
            "Updates",
            "Acks",
            "Resent",
            "Every",
            "Discarded",
            "Ack ms: min/med/max",
        ]
        .map(Right);
        table::write(out, &columns, sessions.iter().map(counts), look)?;
    }
    Ok(())
}

fn counts(session: &Session) -> Vec<String> {
    let millis = |span: Span| {
        format!(
            "{:.*}",
            match span {
                _ if span < Span::millis(1) => 2,
                _ if span < Span::millis(100) => 1,
                _ => 0,
            },
            span.as_seconds() * 1e3
        )
    };
    let mut row = vec![session.id.to_string()];
    row.extend(
        [
            session.requests,
            session.responses,
            session.acks,
            session.resends,
        ]
        .map(|count| count.to_string()),
    );
    row.push(
        session
            .resend_interval
            .map_or("-".into(), |spread| spread.median.to_string()),
    );
    row.push(session.discarded.to_string());
    row.push(session.ack_time.map_or("-".into(), |spread| {
        [spread.min, spread.median, spread.max]
            .map(millis)
            .join("/")
    }));
    row
}
