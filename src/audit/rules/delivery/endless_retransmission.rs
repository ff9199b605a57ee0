use crate::audit::{Applies, Check, Reporter, Rule, Severity, Text};
use crate::session::{Awaited, Event, Fact, FactKind, Open, Settlement};

pub(super) static RULE: Rule = Rule {
    name: "endless-retransmission",
    severity: Severity::Note,
    summary: "A sender kept resending after it should have given up",
    meaning: "An update was still being resent a retransmit timer after the time to give up. The sender should \
        by then mark its peer's routes unreachable and only poll. Each resend can cost a call.",
    causes: &[
        "The sender has no limit, as BIRD has none.",
        "Its limit is longer than `--give-up`.",
    ],
    advice: "If there is a `missing-ack` too, mend that. Set `--give-up` to the router's own limit.",
    references: &["RFC 2091 section 6.3", "RFC 1582 section 7.2"],
    applies: Applies::BetweenPeers,
    check: Check::Event(
        &[FactKind::Open, FactKind::Replaced, FactKind::Settled],
        check,
    ),
};

fn check(event: &Event, out: &mut Reporter<'_>) {
    let (Fact::Settled(Settlement { update, .. })
    | Fact::Replaced(update)
    | Fact::Open(Open {
        awaited: Awaited::Ack(update),
        ..
    })) = &event.fact
    else {
        return;
    };
    let sendings = &update.sendings;
    let Some(deadline) = sendings.limit() else {
        return;
    };
    if sendings.latest_time() > deadline + out.tracker.timers().retransmit {
        let latest = sendings.latest_frame();
        let sender = out.sender();
        let sequence = update.sequence;
        let message =
            format!("{sender} kept resending update {sequence} after the time to give up");
        let text = Text::new(message)
            .fault_of(out.sender())
            .sent(sendings)
            .detail(format!("last resent in frame {latest}"))
            .related([latest]);
        out.report(sendings.first, text);
    }
}
