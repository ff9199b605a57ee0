//! The text of `calls`.

use std::io::{self, Write};

use crate::calls::{Bill, Blame, Blamed, CallRecord, Totals};
use crate::capture::Span;
use crate::limits;
use crate::output::Styling;
use crate::output::report::results::FileReport;
use crate::output::terminal::long_table::LongTable;
use crate::output::terminal::table::Column::{Left, Right, Wrapping};
use crate::output::terminal::{style, table};
use crate::output::values::time::length;
use crate::words::{counted, first_few};

pub(crate) fn write(
    out: &mut dyn Write,
    file: &FileReport,
    bill: &mut Bill<'_>,
    styling: Styling,
) -> io::Result<()> {
    let mut table = LongTable::new([
        Right("Frame"),
        Right("Start"),
        Right("Length"),
        Left("Outcome"),
        Right("RIP"),
        Right("Other"),
        Left("Dialled for"),
    ]);
    let mut totals = Totals::default();
    let mut listed = 0;
    bill.each_call(|call, _| {
        totals.add(call);
        if file.shows_call(call) {
            listed += 1;
            table.fit(&cells(call, file));
        }
        Ok(())
    })?;
    if listed > 0 {
        writeln!(out, "{}", styling.paint(style::STRONG, table.heading()))?;
        bill.each_call(|call, _| {
            if !file.shows_call(call) {
                return Ok(());
            }
            let line = table.line(&cells(call, file));
            if totals.has_several_lines {
                writeln!(out, "{line} [{}]", call.link)
            } else {
                writeln!(out, "{line}")
            }
        })?;
        writeln!(out)?;
    }
    let blamed = bill.blamer.of_all(&totals);
    for sentence in summary(bill, &totals, listed, &blamed) {
        writeln!(out, "{}", styling.wrap("", &sentence))?;
    }
    write_blame(out, &blamed, totals.time, styling)
}

fn cells(call: &CallRecord, file: &FileReport) -> [String; 7] {
    let outcome = <&str>::from(call.outcome);
    [
        call.start.frame.to_string(),
        file.time(call.start.time()),
        length(call.length),
        match call.cause {
            Some(cause) => format!("{outcome} ({})", <&str>::from(cause)),
            None => outcome.into(),
        },
        call.rip.octets.to_string(),
        call.other.octets.to_string(),
        match &call.dialled_for {
            Some(dialler) => format!("{} (frame {})", dialler.summary, dialler.frame),
            None if !call.has_setup => "unknown: the capture lacks its set-up".into(),
            None => "-".into(),
        },
    ]
}

fn share(part: Span, whole: Span) -> String {
    format!(
        "{:.0}%",
        100.0 * part.as_seconds() / whole.max(Span(1)).as_seconds()
    )
}

fn summary(bill: &Bill<'_>, totals: &Totals, listed: u64, blamed: &[Blamed]) -> Vec<String> {
    let all = totals.connected + totals.failed;
    let unlisted = (listed < all).then(|| {
        let calls = counted(all - listed, "call");
        format!(
            "Not listed: {calls} outside --since and --until. The sums are the whole capture's."
        )
    });
    let failed = (totals.failed > 0).then(|| {
        let calls = counted(totals.failed, "call");
        format!("{calls} failed to connect; `trig-rip audit` says whether the circuit is down.")
    });
    let nothing = (all == 0 && bill.uncontrolled.is_empty()).then(|| "No calls.".into());
    let sentences = [
        unlisted,
        nothing,
        without_control(bill),
        (totals.connected > 0).then(|| connected(bill, totals)),
        failed,
        idle_timer(bill, totals, blamed),
    ];
    sentences.into_iter().flatten().collect()
}

/// Says which links have no circuit control, and what `--idle-timeout` does for them.
pub(crate) fn without_control(bill: &Bill<'_>) -> Option<String> {
    let links = &bill.uncontrolled;
    let names = first_few(links.iter().map(|link| format!("[{link}]")), links.len());
    let sentence = match bill.idle_timeout {
        Some(timer) => format!(
            "The capture has no circuit control on {names}. The calls there are those that an idle timer of {} would give.",
            length(timer)
        ),
        None => format!(
            "The capture has no circuit control on {names}. --idle-timeout SECONDS works out the calls that such a timer would give."
        ),
    };
    (!links.is_empty()).then_some(sentence)
}

fn connected(bill: &Bill<'_>, totals: &Totals) -> String {
    let of_capture = length(bill.capture_length);
    let time = length(totals.time);
    let time = if totals.has_several_lines {
        format!("{time} on all lines, in a capture of {of_capture},")
    } else {
        format!(
            "{time} of {of_capture} ({}),",
            share(totals.time, bill.capture_length)
        )
    };
    let lost = match totals.lost {
        0 => String::new(),
        lost => format!(" ({lost} lost)"),
    };
    format!(
        "Connected for {time} in {}{lost}, with {} of RIP and {} of other traffic.",
        counted(totals.connected, "call"),
        counted(totals.rip.octets, "octet"),
        totals.other.octets
    )
}

/// What the user's timer has to do with the calls that circuit control shows.
fn idle_timer(bill: &Bill<'_>, totals: &Totals, blamed: &[Blamed]) -> Option<String> {
    let pause = totals.longest_pause?;
    let Some(timer) = bill.idle_timeout else {
        let sentence = format!("No call hung up. The longest pause was {}.", length(pause));
        return (totals.hung_up == 0).then_some(sentence);
    };
    let name = format!("An idle timer of {}", length(timer));
    let idle = blamed.iter().find(|blamed| blamed.blame == Blame::Idle);
    Some(match idle {
        _ if pause < timer && totals.hung_up == 0 => format!(
            "{name} never ran out: the longest pause was {}. Most to blame: {}.",
            length(pause),
            blamed.first()?.text
        ),
        _ if pause + Span::seconds(1) < timer => format!(
            "{name} never ran out, so something else hung up: the longest pause was {}.",
            length(pause)
        ),
        Some(idle) => format!(
            "{name} would have saved {}: the line stayed up through pauses of up to {}. \
             Its own timer is longer, or it counts frames that are no datagrams.",
            length(idle.cost.time),
            length(pause)
        ),
        None => format!("{name} fits these calls."),
    })
}

fn write_blame(
    out: &mut dyn Write,
    blamed: &[Blamed],
    total: Span,
    styling: Styling,
) -> io::Result<()> {
    if blamed.is_empty() {
        return Ok(());
    }
    let columns = [
        Right("Time"),
        Right("Share"),
        Right("Calls"),
        Right("Datagrams"),
        Right("Octets"),
        Wrapping("To blame"),
    ];
    let rows = blamed.iter().take(limits::BLAME_ROWS).map(|blamed| {
        let cost = blamed.cost;
        vec![
            length(cost.time),
            share(cost.time, total),
            cost.calls.to_string(),
            cost.count.datagrams.to_string(),
            cost.count.octets.to_string(),
            blamed.text.clone(),
        ]
    });
    writeln!(out)?;
    table::write(out, &columns, rows, styling)?;
    if let Some(rest) = blamed
        .get(limits::BLAME_ROWS..)
        .filter(|rest| !rest.is_empty())
    {
        let time = rest
            .iter()
            .fold(Span::ZERO, |sum, blamed| sum + blamed.cost.time);
        writeln!(out, "and {} more, for {} in all", rest.len(), length(time))?;
    }
    match blamed.iter().take(1).find_map(|worst| advice(worst.blame)) {
        Some(advice) => writeln!(out, "\n{}", styling.wrap("Try: ", advice)),
        None => Ok(()),
    }
}

fn advice(worst: Blame) -> Option<&'static str> {
    match worst {
        Blame::PeriodicUpdates => {
            Some("run Triggered RIP (RFC 2091) at both ends, which sends only changes.")
        }
        Blame::RouteFlap => Some(
            "find why the route flaps with `trig-rip routes --history DEST`, or hide it in a summary route.",
        ),
        Blame::Resends => Some("`trig-rip audit`, which says why the resends go on."),
        Blame::OtherTraffic => {
            Some("if that traffic need not dial, leave it out of the dialler's filter.")
        }
        Blame::RouteChanges | Blame::WholeTables | Blame::OtherRip | Blame::Idle | Blame::Rest => {
            None
        }
    }
}
