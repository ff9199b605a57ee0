use crate::audit::{Applies, Check, Reporter, Rule, Severity, Text};
use crate::session::{
    Awaited, Event, Fact, FactKind, Harm, Open, OutdatedRoute, ResponseNumber, Stale,
};
use crate::wire::Sequence;
use crate::words::counted;

pub(super) static RULE: Rule = Rule {
    name: "stale-retransmission",
    severity: Severity::Error,
    summary: "An old response undid a later one",
    meaning: "A response arrived after a later one, and undid it: it had a route that has changed since, or it was \
        a flush that no table follows, or a fragment of a replaced RFC 1582 update. The receiver is left with \
        wrong routes. If the link delayed the response and a later one set all right, it is only a warning. It is also \
        only a warning where a restart with fewer routes explains the packets better.",
    causes: &[
        "The link reorders or doubles packets, which RFC 2091 forbids it to do.",
        "The sender resends a stored copy of the packet and has several packets in flight.",
        "Someone replayed the packet.",
    ],
    advice: "Make the receiver ask for the table again, as by restarting its RIP. Then keep the link from \
        reordering, or have the sender rebuild each resend from its database.",
    references: &["RFC 2091 section 3.5", "RFC 1582 section 2.8"],
    applies: Applies::WhenSelected,
    check: Check::Event(
        &[FactKind::Open, FactKind::ResentStale, FactKind::SetRight],
        check,
    ),
};

/// A sender that resends an outdated route is at fault, whatever follows. A packet that the link
/// has delayed is judged by the receiver's table at the end.
fn check(event: &Event, out: &mut Reporter<'_>) {
    match &event.fact {
        &Fact::ResentStale { number, stale } => out.report_packet(
            event.at,
            number,
            resent(number, stale, out).fault_of(out.sender()),
        ),
        // Aging routes are still used, so a late flush does no harm if a table follows.
        Fact::SetRight(harm) if !harm.cause.flush && !harm.cause.is_stale_resend => {
            let peer = out.peer();
            let detail = format!("{peer} ends with the right routes all the same");
            let text = late(harm, out).detail(detail);
            out.report(harm.cause.at, text.mild());
        }
        Fact::Open(Open {
            awaited: Awaited::Correction(harm),
            is_overdue,
        }) if !harm.cause.is_stale_resend => {
            let text = if harm.may_be_restart {
                in_doubt(harm, out)
            } else if *is_overdue {
                lasting(harm, out)
            } else {
                late(harm, out)
                    .detail("the capture ends too soon to tell whether a table follows")
                    .mild()
            };
            out.report(harm.cause.at, text);
        }
        _ => {}
    }
}

fn resent(number: ResponseNumber, stale: Stale, out: &Reporter<'_>) -> Text {
    match stale {
        Stale::Route(route) => outdated_route(number.sequence, route, out),
        Stale::Update { newer, began_in } => Text::new(format!(
            "{} sent fragment {} of update {} after replacing it",
            out.sender(),
            number.fragment.unwrap_or(1),
            number.sequence
        ))
        .detail(format!(
            "update {newer} began in frame {began_in}, and {} must now drop its fragments",
            out.peer()
        ))
        .related([began_in]),
    }
}

fn outdated_route(sequence: Sequence, route: OutdatedRoute, out: &Reporter<'_>) -> Text {
    let (sent, newer, changed_in) = (route.sent, route.newer, route.changed_in);
    let destination = out.destination(route.destination);
    let change = if sent == newer {
        "its other fields".into()
    } else {
        format!("it to metric {newer}")
    };
    let sender = out.sender();
    let message =
        format!("{sender} resent update {sequence} with an outdated route to {destination}");
    let detail =
        format!("the resend has metric {sent}, and frame {changed_in} had changed {change}");
    Text::new(message)
        .detail(detail)
        .detail(format!("{} now holds the outdated route", out.peer()))
        .about([route.destination].into_iter())
        .related([changed_in])
}

fn late(harm: &Harm, out: &Reporter<'_>) -> Text {
    let cause = harm.cause;
    let what = match cause.fragment {
        Some(fragment) if fragment.count > 1 => format!("fragment {} of update", fragment.number),
        _ if cause.flush => "flush".into(),
        _ => "update".into(),
    };
    let sequence = cause.sequence;
    let sender = out.sender();
    let newer = cause.newer;
    let message = format!(
        "{what} {sequence} from {sender} arrived after update {newer}, which was sent later"
    );
    Text::new(message)
        .detail(format!("update {newer} is frame {}", cause.newer_frame))
        .about(harm.routes.iter().map(|route| route.destination))
        .related([cause.newer_frame])
}

fn in_doubt(harm: &Harm, out: &Reporter<'_>) -> Text {
    let cause = harm.cause;
    let routes = counted(harm.routes.len(), "route");
    let sender = out.sender();
    let sequence = cause.sequence;
    let message = format!(
        "either {sender} restarted with other routes, or its update {sequence} arrived late"
    );
    let newer = cause.newer;
    let frame = cause.newer_frame;
    let peer = out.peer();
    Text::new(message)
        .detail(format!(
            "if it was sent before update {newer} (frame {frame}), {peer} ends with {routes} wrong"
        ))
        .detail("the capture cannot tell which; look for a restart in the sender's log")
        .related([cause.newer_frame])
        .mild()
}

fn lasting(harm: &Harm, out: &Reporter<'_>) -> Text {
    let routes = counted(harm.routes.len(), "route");
    let why = if harm.cause.flush {
        "a flush ages the whole table, and no table follows"
    } else {
        "nothing sets it right"
    };
    let text = late(harm, out).detail(format!("{why}: {} ends with {routes} wrong", out.peer()));
    let Some(route) = harm.routes.first() else {
        return text;
    };
    let destination = out.destination(route.destination);
    let held = if route.sent.is_reachable() {
        format!("keeps {destination} at metric {}", route.sent)
    } else {
        format!("loses {destination}")
    };
    let said = match route.newer {
        newer if !newer.is_reachable() => "had taken it away".into(),
        newer if newer == route.sent => "had changed its other fields".into(),
        newer => format!("gave it metric {newer}"),
    };
    let detail = format!("it {held}, although frame {} {said}", route.changed_in);
    text.detail(detail).related([route.changed_in])
}
