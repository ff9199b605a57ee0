use crate::audit::detector::Reporter;
use crate::audit::rule::{Applies, Check};
use crate::audit::text::Text;
use crate::audit::wording::{history, name};
use crate::audit::{Rule, Severity};
use crate::capture::FrameNumber;
use crate::session::{Awaited, Event, Fact, Open, Settlement, Update};
use crate::words::counted;

pub(super) static RULE: Rule = Rule {
    name: "missing-ack",
    severity: Severity::Error,
    summary: "An update was never acknowledged",
    meaning: "A route or a flush was still unacknowledged when the capture ended, a retransmit timer or more after it \
        was first sent, or it stayed so until its sender gave up. Nothing \
        is repeated on a demand circuit, so the peer may hold a wrong route for good.",
    causes: &[
        "The peer is down, or the link fails in one direction.",
        "A firewall drops commands that it does not know.",
        "The peer discards the update: a wrong key, version or subnet.",
        "The sender moved on without resending.",
    ],
    advice: "Capture at the peer to learn whether the update or its ack is lost, and read the peer's log.",
    references: &["RFC 2091 section 6.3", "RFC 1582 section 7.2"],
    applies: Applies::BetweenPeers,
    check: Check::Event(check),
};

fn check(event: &Event, out: &mut Reporter<'_>) {
    match &event.fact {
        Fact::Open(Open {
            awaited: Awaited::Ack(update),
            is_overdue: true,
        }) => {
            out.report(update.sendings.first, never(update, out));
        }
        Fact::Settled(Settlement { update, .. }) | Fact::Replaced(update)
            if update.sendings.is_given_up(event.at.steady) && !update.predates_peer =>
        {
            out.report(update.sendings.first, too_late(update, event.at.frame, out));
        }
        _ => {}
    }
}

fn never(update: &Update, out: &Reporter<'_>) -> Text {
    let message = format!(
        "{} never acknowledged {} from {}",
        out.peer(),
        name(update),
        out.sender()
    );
    let history = history(&update.sendings);
    let detail = match update.routes {
        0 => history,
        routes => format!("{history}; {} undelivered", counted(routes, "route")),
    };
    let text = Text::new(message)
        .detail(detail)
        .related(update.sendings.later.clone());
    match update.ack_without_them {
        Some(ack) => text
            .detail(format!(
                "frame {} acknowledges only a resend that left them out",
                ack.frame
            ))
            .related([ack.frame]),
        None => text,
    }
}

fn too_late(update: &Update, settled_in: FrameNumber, out: &Reporter<'_>) -> Text {
    let message = format!(
        "{} did not acknowledge {} from {} in time",
        out.peer(),
        name(update),
        out.sender()
    );
    let history = history(&update.sendings);
    Text::new(message)
        .detail(format!(
            "{history}; settled only in frame {settled_in}, after the time to give up"
        ))
        .related(update.sendings.later.clone())
        .related([settled_in])
}
