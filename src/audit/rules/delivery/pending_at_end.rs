use crate::audit::{Applies, Check, Reporter, Rule, Severity, Text};
use crate::session::{Awaited, Departure, Event, Excuse, Fact, FactKind, Open};

pub(in crate::audit::rules) static RULE: Rule = Rule {
    name: "pending-at-end",
    severity: Severity::Note,
    summary: "The capture ends too soon to tell",
    meaning: "An update was still unacknowledged or incomplete, or a request unanswered, when the capture ended, and its \
        timer had not yet run out. The last of two routers to shut down also leaves its empty flush pending, and so does \
        a packet whose answer a switch may have hidden.",
    causes: &[
        "The capture was stopped in the middle of an exchange.",
        "Three or more routers share a switched LAN, and the capture has only one port's unicasts.",
    ],
    advice: "Let the capture run for some seconds after the last change.",
    references: &["RFC 2091 section 6.3", "RFC 1582 section 7.2"],
    applies: Applies::BetweenPeers,
    check: Check::Event(&[FactKind::Excused, FactKind::Open], check),
};

fn check(event: &Event, out: &mut Reporter<'_>) {
    if let Fact::Excused(
        awaited,
        Excuse::PeerLeft(Departure::ShutDown(last) | Departure::Replaced(last)),
    ) = &event.fact
    {
        let (sender, peer) = (out.sender(), out.peer());
        let message =
            format!("{peer} left the link, and does not answer the later multicasts from {sender}");
        let detail = format!("it last spoke in frame {last}");
        let text = Text::new(message).detail(detail).related([*last]);
        out.report(awaited.since(), text);
    }
    if let Fact::Excused(awaited, Excuse::Switch) = &event.fact {
        let (sender, peer) = (out.sender(), out.peer());
        let message = format!("the capture cannot show whether {peer} got all that {sender} sent");
        let text = Text::new(message)
            .detail(format!(
                "{sender} does not resend this packet, and a switch may have hidden the answer"
            ))
            .detail("to see every unicast on this LAN, capture on a mirror port");
        out.report(awaited.since(), text);
    }
    let Fact::Open(Open {
        awaited,
        is_overdue: false,
    }) = &event.fact
    else {
        return;
    };
    let (sender, peer) = (out.sender(), out.peer());
    let message = match awaited {
        Awaited::Ack(update) => format!(
            "the capture ends before {peer} acknowledges update {} from {sender}",
            update.sequence
        ),
        Awaited::AckAfterShutdown(update) => format!(
            "{sender} fell silent with flush {}, as {peer} had before it",
            update.sequence
        ),
        Awaited::Correction(_) => return,
        Awaited::Answer(_) => {
            format!("the capture ends before {peer} answers the request from {sender}")
        }
        Awaited::Fragments { sequence, .. } => {
            format!("the capture ends before {sender} has sent all of update {sequence}")
        }
    };
    out.report(awaited.since(), Text::new(message));
}
