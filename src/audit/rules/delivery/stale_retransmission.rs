use crate::audit::detector::{PacketNumber, Reporter};
use crate::audit::rule::{Applies, Check};
use crate::audit::text::Text;
use crate::audit::{Rule, Severity};
use crate::session::{Event, Fact, FragmentNumber, OutdatedRoute, ResponseKind};
use crate::wire::Sequence;

pub(super) static RULE: Rule = Rule {
    name: "stale-retransmission",
    severity: Severity::Error,
    summary: "A resend had what a later update had changed",
    meaning: "A resend had a route that a later response had changed, so old news overwrote new. In RFC \
        1582, a fragment of a replaced update was sent, which makes the receiver drop the newer fragments.",
    causes: &[
        "The sender resends a stored copy of the packet and has several packets in flight.",
        "The link reorders packets, or someone replayed one.",
    ],
    advice: "Compare `trig-rip routes` with the sender's table. The sender must rebuild each resend from its \
        database, or keep one packet in flight.",
    references: &["RFC 2091 section 3.5", "RFC 1582 section 2.8"],
    applies: Applies::WhenSelected,
    check: Check::Event(check),
};

fn check(event: &Event, out: &mut Reporter<'_>) {
    let Fact::Response(response) = &event.fact else {
        return;
    };
    let sequence = response.sequence;
    if let Some(route) = response.outdated {
        let text = outdated_route(sequence, route, out);
        out.report_packet(
            event.at,
            PacketNumber {
                sequence,
                fragment: None,
            },
            text,
        );
    } else if let ResponseKind::OfReplacedUpdate { newer, began_in } = response.kind
        && let Some(FragmentNumber { number, .. }) = response.fragment
    {
        let text = Text::new(format!(
            "{} sent fragment {number} of update {sequence} after replacing it",
            out.sender()
        ))
        .detail(format!(
            "update {newer} began in frame {began_in}, and {} must now drop its fragments",
            out.peer()
        ))
        .related([began_in]);
        out.report_packet(
            event.at,
            PacketNumber {
                sequence,
                fragment: Some(number),
            },
            text,
        );
    }
}

fn outdated_route(sequence: Sequence, route: OutdatedRoute, out: &Reporter<'_>) -> Text {
    let OutdatedRoute {
        sent,
        newer,
        changed_in,
        ..
    } = route;
    let destination = out.tracker.destination(route.destination);
    let change = if sent == newer {
        "its other fields".into()
    } else {
        format!("it to metric {newer}")
    };
    Text::new(format!(
        "{} resent update {sequence} with an outdated route to {destination}",
        out.sender()
    ))
    .detail(format!(
        "the resend has metric {sent}, and frame {changed_in} had changed {change}"
    ))
    .detail(format!("{} now holds the outdated route", out.peer()))
    .related([changed_in])
}
