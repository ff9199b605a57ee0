use crate::audit::diagnosis::cause;
use crate::audit::{Applies, Check, Reporter, Rule, Severity, Text};
use crate::capture::{Span, Timestamp};
use crate::limits;
use crate::session::{DestinationId, Event, FactKind, LostRoutes, LostUpdates, Silence};
use crate::words::counted;

pub(super) static RULE: Rule = Rule {
    name: "lost-updates",
    severity: Severity::Error,
    summary: "A plain router's updates leave it, and never reach the other end",
    meaning: "With `--both-ends`: three or more updates in a row with some route are in the capture at their sender, \
        and not in the other. It is an error if none ever arrived, or none for the database timer, since the \
        neighbour then lacks the route. A loss that goes on to the end is an error sooner, if the neighbour's pace \
        suggests a shorter timeout. Any other loss is a warning.",
    causes: &[
        "A bridge, a tunnel or a filter drops multicasts or broadcasts in one direction.",
        "The path's MTU is too small for a full update.",
        "The other capture has only what its own router sent, as with `tcpdump -Q out`.",
    ],
    advice: "Look for loss or a filter in that direction. If only large packets are lost, mend the path's MTU.",
    references: &["RFC 2453 section 3.8", "RFC 2080 section 2.3"],
    applies: Applies::WhenSelected,
    check: Check::Event(&[FactKind::Ended], check),
};

/// Any link loses an update or two.
const FEWEST_UPDATES: u32 = 3;

/// What a loss did to one route.
struct Harm {
    destination: DestinationId,
    lost: LostUpdates,
    /// The timeout, if the loss was longer.
    outlasted: Option<Span>,
    /// The receiver was without the route.
    is_missing: bool,
}

fn check(event: &Event, out: &mut Reporter<'_>) {
    let stream = out.tracker.stream(out.stream);
    let Some(routes) = stream.lost_routes() else {
        return;
    };
    let Some(interval) = stream.usual_interval() else {
        return;
    };
    // Triggered updates come closer together than periodic ones.
    let is_long = |(_, lost): &(_, LostUpdates)| {
        lost.count >= FEWEST_UPDATES && lost.duration() * 2 >= interval * 3
    };
    let harm = |(destination, lost)| {
        let outlasted = outlasted(lost, interval, event.at.steady, out);
        Harm {
            destination,
            lost,
            outlasted,
            is_missing: match routes.largest_arrived {
                Some(_) => outlasted.is_some(),
                None => !is_poisoned_back(destination, lost.last_time - interval, out),
            },
        }
    };
    let mut harms: Vec<_> = routes
        .longest()
        .into_iter()
        .filter(is_long)
        .map(harm)
        .collect();
    if harms.iter().any(|harm| harm.is_missing) {
        harms.retain(|harm| harm.is_missing);
    }
    if let Some(worst) = harms.iter().max_by_key(|harm| harm.lost.duration()) {
        let text = text(worst, &harms, routes, out);
        out.report(worst.lost.first, text);
    }
}

/// The timeout that the loss outlasted. The last update to arrive was an interval before the first that was lost.
fn outlasted(
    lost: LostUpdates,
    interval: Span,
    end: Timestamp,
    out: &Reporter<'_>,
) -> Option<Span> {
    let until = lost.until.map_or(end, |(_, time)| time);
    let silence = Silence {
        last: lost.first,
        length: until.min(lost.last_time + interval) - lost.first.steady + interval,
    };
    let database = out.tracker.timers().database;
    // Timers are jittered by a sixth of the interval (RFC 2453 section 3.8).
    if silence.length > database + Span(interval.0 / 6) {
        return Some(database);
    }
    // A timeout that is only inferred makes no error of a loss that has ended.
    let is_still_lost = lost.until.is_none() && end - lost.last_time < interval * 2;
    let (_, timeout) = out.tracker.neighbour_timed_out(out.stream, silence)?;
    (is_still_lost && timeout < database).then_some(timeout)
}

/// Whether a neighbour still sends a route back as unreachable. It has then heard it, whatever its capture has.
fn is_poisoned_back(destination: DestinationId, since: Timestamp, out: &Reporter<'_>) -> bool {
    let on_link = out.tracker.on_same_link(out.stream).iter();
    let others = on_link
        .take(limits::OTHER_ROUTERS)
        .filter(|&&other| other != out.stream);
    others
        .filter_map(|&other| {
            out.tracker
                .stream(other)
                .lost_routes()?
                .poisoned_at(destination)
        })
        .any(|time| time >= since)
}

fn text(worst: &Harm, harms: &[Harm], routes: &LostRoutes, out: &Reporter<'_>) -> Text {
    let (sender, lost) = (out.sender(), worst.lost);
    let count = counted(harms.len(), out.noun());
    let destinations = harms.iter().map(|harm| harm.destination);
    let names = out.first_few(destinations.clone());
    let inferred = match worst.outlasted {
        Some(timeout) if timeout < out.tracker.timers().database => {
            format!(" of {timeout} that its neighbour's pace suggests")
        }
        _ => String::new(),
    };
    let (message, effect) = match (worst.is_missing, routes.largest_arrived) {
        (true, None) => (
            format!("no update from {sender} reaches the other end"),
            format!("the other end never hears of {count}: {names}"),
        ),
        (true, Some(_)) => (
            format!("updates from {sender} were lost for longer than the timeout{inferred}"),
            format!("the other end was left without {count}: {names}"),
        ),
        (false, None) => (
            format!("the other capture has no update from {sender}"),
            format!("a neighbour still poisons {names}, so that capture may lack this direction"),
        ),
        (false, Some(_)) => (
            format!("{} updates in a row from {sender} were lost", lost.count),
            format!("they had {count}, not yet shown to have expired: {names}"),
        ),
    };
    let until = lost.until.map(|(frame, _)| frame);
    let ending = until.map_or(String::new(), |frame| format!(", until frame {frame}"));
    let sizes = match routes.largest_arrived {
        Some((frame, size)) if size < lost.smallest => format!(
            "; each has {} octets or more, and the largest that arrived has {size} (frame {frame})",
            lost.smallest
        ),
        _ => String::new(),
    };
    let evidence = format!(
        "{} updates in {} left {sender} and never arrived (frames {}-{}){ending}{sizes}",
        lost.count,
        lost.duration(),
        lost.first.frame,
        lost.last_frame
    );
    let text = Text::new(message)
        .detail(effect)
        .because(cause::UPDATE_LOST.shown_by(evidence, out.stream))
        .about(destinations)
        .related([lost.last_frame])
        .related(until);
    if worst.is_missing { text } else { text.mild() }
}
