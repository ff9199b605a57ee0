use crate::audit::diagnosis::{Awaiting, Wait};
use crate::audit::wording::{history, name};
use crate::audit::{Applies, Check, Reporter, Rule, Severity, Text};
use crate::capture::{FrameId, Timestamp};
use crate::session::{
    Awaited, Departure, Event, Excuse, Fact, FactKind, Open, OutstandingResponse, Settlement,
};
use crate::words::counted;

pub(super) static RULE: Rule = Rule {
    name: "missing-ack",
    severity: Severity::Error,
    summary: "An update was never acknowledged",
    meaning: "A route or a flush was still unacknowledged when the capture ended, a retransmit timer or more after it \
        was first sent, or it stayed so until its sender gave up. A demand \
        circuit has no periodic updates, so the peer may hold a wrong route for good. A multicast that other peers \
        acknowledge needs no ack from one that has shut down or been replaced.",
    causes: &[
        "The peer is down, or the link fails in one direction.",
        "A firewall drops commands that it does not know.",
        "The peer discards the update: a wrong key, version or subnet.",
        "The sender moved on without resending.",
    ],
    advice: "Follow the finding's cause, if it has one. Whether the update or its ack is lost shows only in \
        captures from both ends, taken at the same time.",
    references: &["RFC 2091 section 6.3", "RFC 1582 section 7.2"],
    applies: Applies::BetweenPeers,
    check: Check::Event(
        &[
            FactKind::Excused,
            FactKind::Open,
            FactKind::Replaced,
            FactKind::Settled,
        ],
        check,
    ),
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
            if was_given_up(update, event.at.steady, out) =>
        {
            out.report(update.sendings.first, too_late(update, event.at.frame, out));
        }
        Fact::Excused(Awaited::Ack(update), Excuse::PeerLeft(Departure::Silent(last))) => {
            let text = never(update, out).detail(format!(
                "other peers acknowledge these multicasts, and it may have left after frame {last}"
            ));
            out.report(update.sendings.first, text.related([*last]).mild());
        }

        _ => {}
    }
}

/// A peer that is powered on later has failed nobody, and the capture may have missed an ack.
fn was_given_up(update: &OutstandingResponse, now: Timestamp, out: &Reporter<'_>) -> bool {
    let tracker = out.tracker;
    let lan = tracker.lan_of(out.stream);
    update.sendings.is_given_up(now)
        && !update.predates_peer
        && tracker
            .losses()
            .excuse_for(&update.sendings, lan, now, tracker.timers())
            .is_none()
}

fn never(update: &OutstandingResponse, out: &Reporter<'_>) -> Text {
    let (sender, peer) = (out.sender(), out.peer());
    let name = name(update);
    let message = format!("{peer} never acknowledged {name} from {sender}");
    let history = history(&update.sendings);
    let detail = match update.routes {
        0 => history,
        routes => format!(
            "{history}; {} unacknowledged: {}",
            counted(routes, out.noun()),
            out.first_few(update.destinations.iter().copied())
        ),
    };
    let text = Text::new(message)
        .fault_of(out.receiver())
        .detail(detail)
        .about(update.destinations.iter().copied())
        .after(Wait::new(Awaiting::Ack, &update.sendings))
        .related(update.sendings.later.clone());
    let Some(ack) = update.ack_without_them.as_ref().map(|ack| ack.frame) else {
        return text;
    };
    let detail = format!("frame {ack} acknowledges only a resend that left them out");
    text.detail(detail).related([ack])
}

fn too_late(update: &OutstandingResponse, settled_in: FrameId, out: &Reporter<'_>) -> Text {
    let (sender, peer) = (out.sender(), out.peer());
    let name = name(update);
    let message = format!("{peer} did not acknowledge {name} from {sender} in time");
    let history = history(&update.sendings);
    let detail =
        format!("{history}; settled only in frame {settled_in}, after the time to give up");
    Text::new(message)
        .fault_of(out.receiver())
        .detail(detail)
        .related(update.sendings.later.clone())
        .related([settled_in])
        .after(Wait::new(Awaiting::Ack, &update.sendings).ended_too_late())
}
