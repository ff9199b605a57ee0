use crate::audit::wording::{history, name};
use crate::audit::{Applies, Check, Reporter, Rule, Severity, Text};
use crate::capture::Span;
use crate::session::{Event, Fact, FactKind, Sendings};

pub(super) static RULE: Rule = Rule {
    name: "retransmission",
    severity: Severity::Warning,
    summary: "An update got through only when it was resent",
    meaning: "No ack came, the update was resent, and that got through. What a router sends at power-on, \
        before its peer has been heard, does not count. Nor does what it sends while a call is seen being set up.",
    causes: &[
        "The link lost the update or its ack.",
        "The call took longer to set up than the retransmit timer, and the capture does not have its set-up.",
    ],
    advice: "A few are normal. If there are many, look at the link's error counters and queues.",
    references: &["RFC 2091 section 6.3", "RFC 1582 section 7.2"],
    applies: Applies::BetweenPeers,
    check: Check::Event(&[FactKind::Settled], check),
};

fn check(event: &Event, out: &mut Reporter<'_>) {
    let Fact::Settled(settlement) = &event.fact else {
        return;
    };
    let sendings = &settlement.update.sendings;
    let Some(&first_resend) = sendings.first_resend.as_deref() else {
        return;
    };
    // An ack of the first sending was only slow. Past the time to give up, it is a `missing-ack`.
    let was_resend_acknowledged = settlement.acknowledged >= Some(first_resend.frame);
    if !was_resend_acknowledged
        || settlement.update.predates_peer
        || sendings.is_given_up(event.at.steady)
        || is_by_call_setup(sendings, out)
    {
        return;
    }
    let ack = event.at.frame;
    let (sender, peer) = (out.sender(), out.peer());
    let name = name(&settlement.update);
    let history = history(sendings);
    let mut text = Text::new(format!("{sender} had to resend {name} to {peer}"))
        .sent(sendings)
        .detail(format!("{history}; acknowledged in frame {ack}"))
        .related(sendings.later.clone())
        .related([sendings.first.frame, ack]);
    text.is_of_resend = true;
    out.report(first_resend, text);
}

/// Whether the update was first sent before its call could carry it, and got through at the first try after that.
fn is_by_call_setup(sendings: &Sendings, out: &Reporter<'_>) -> bool {
    /// pppd takes a second more to bring its interface up, and drops what comes meanwhile.
    const INTERFACE_DELAY: Span = Span::seconds(2);
    out.tracker
        .call_connected(out.stream)
        .is_some_and(|connected| {
            let ready = connected + INTERFACE_DELAY;
            sendings.first.steady <= ready
                && sendings.latest_time() <= ready + out.tracker.timers().silence()
        })
}
