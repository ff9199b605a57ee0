//! What reports say of a capture at each end: which is which, and what the link did between them.

use std::io::{self, Write};

use super::Styling;
use super::terminal::table::{self, Column};
use super::values::time::in_milliseconds;
use crate::capture::{End, Span};
use crate::limits;
use crate::replay::BothEnds;
use crate::session::{Session, Spread};

/// The smallest difference between the clocks that is mentioned.
const SMALLEST: Span = Span::millis(1);

/// Names the two files, as in "A is near.pcap, and B is far.pcap".
pub(crate) fn legend(ends: &BothEnds) -> String {
    let [first, second] = End::BOTH.map(|end| format!("{end} is {}", ends.files[end].name));
    format!("{first}, and {second}")
}

/// Gives a line on each file, and one on the clocks.
pub(crate) fn describe(ends: &BothEnds) -> Vec<String> {
    let file = |end: End| {
        let file = &ends.files[end];
        let mut routers: Vec<_> = file
            .routers
            .iter()
            .take(limits::ROUTERS_AT_AN_END)
            .map(ToString::to_string)
            .collect();
        if file.routers.len() > limits::ROUTERS_AT_AN_END {
            routers.push(format!(
                "{} more",
                file.routers.len() - limits::ROUTERS_AT_AN_END
            ));
        }
        if routers.is_empty() {
            format!("{end} is {}, at the end that sends nothing.", file.name)
        } else {
            format!(
                "{end} is {}, at the end of {}.",
                file.name,
                routers.join(", ")
            )
        }
    };
    vec![file(End::First), file(End::Second), clocks(ends)]
}

fn clocks(ends: &BothEnds) -> String {
    let gained = ends.drift * 1e-6 * ends.common_time.as_seconds();
    let has_drift = gained.abs() >= SMALLEST.as_seconds();
    if !has_drift && ends.offset.abs() < SMALLEST {
        return "Their clocks agree.".into();
    }
    let way = if ends.offset < Span::ZERO {
        "behind"
    } else {
        "ahead of"
    };
    let trend = if ends.drift > 0.0 { "gains" } else { "loses" };
    let drift = if has_drift {
        format!(", and {trend} {:.1} ppm", ends.drift.abs())
    } else {
        String::new()
    };
    let doubt = if ends.is_offset_guessed {
        " (the likeliest of several offsets that fit)"
    } else {
        ""
    };
    format!(
        "B's clock is {:.3} s {way} A's{drift}{doubt}. Times are A's.",
        ends.offset.abs().as_seconds()
    )
}

/// Writes a table of what the link did with each router's packets.
pub(crate) fn write_deliveries(
    out: &mut dyn Write,
    sessions: &[&Session],
    styling: Styling,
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
        styling,
    )
}

/// A row for each direction that both captures should have. What left while only one ran may be lost or not.
pub(crate) fn deliveries(session: &Session) -> impl Iterator<Item = Vec<String>> {
    session.directions.iter().filter_map(|direction| {
        let delivery = direction.delivery?;
        let mut row = vec![session.id.to_string(), direction.from.to_string()];
        let lost = match delivery.unknown {
            0 => delivery.lost.to_string(),
            unknown => format!("{} to {}", delivery.lost, delivery.lost + unknown),
        };
        row.extend([delivery.sent.to_string(), lost]);
        row.extend([delivery.doubled, delivery.reordered].map(|count| count.to_string()));
        row.push(milliseconds(delivery.delay));
        Some(row)
    })
}

/// Gives the least, the median and the greatest in milliseconds, as in "0.02/1.5/310".
fn milliseconds(spread: Option<Spread>) -> String {
    spread.map_or("-".into(), |spread| {
        [spread.min, spread.median, spread.max]
            .map(in_milliseconds)
            .join("/")
    })
}
