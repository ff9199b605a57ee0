use crate::audit::diagnosis::{Awaiting, Wait};
use crate::audit::{Applies, Check, Reporter, Rule, Severity, Text};
use crate::session::{Event, Fact, FactKind, Repeated};

pub(super) static RULE: Rule = Rule {
    name: "stuck-sender",
    severity: Severity::Error,
    summary: "A router repeats itself and gets no further",
    meaning: "Until the capture ends or it gives up, a router keeps sending what its peer has acknowledged, or \
        keeps asking for a table that it has been sent. Every packet is answered, and yet whatever should follow \
        is never sent. It takes eight rounds, or four where the acks are seen to come too late.",
    causes: &[
        "The round trip is longer than the retransmit timer, and the sender takes an ack only for its latest number, as BIRD does.",
        "The acks are lost between the capture point and the sender, or the sender discards them.",
    ],
    advice: "Compare the ack times in `trig-rip sessions` with the resend interval. If the acks are prompt, \
        capture on the sender, and read its log.",
    references: &["RFC 2091 section 6.3", "RFC 1582 section 7.2"],
    applies: Applies::BetweenPeers,
    check: Check::Event(&[FactKind::Stuck], check),
};

fn check(event: &Event, out: &mut Reporter<'_>) {
    let Fact::Stuck(stuck) = &event.fact else {
        return;
    };
    let sendings = &stuck.sendings;
    let (sender, peer) = (out.sender(), out.peer());
    let history = format!(
        "{} times in {} (frames {}-{})",
        sendings.count,
        sendings.duration(),
        sendings.first.frame,
        sendings.latest_frame()
    );
    let repeating = |what| {
        let message = format!("{sender} keeps repeating {what} that {peer} has acknowledged");
        let detail = format!("repeated {history}; nothing that should follow it is ever sent");
        Text::new(message).detail(detail)
    };
    let text = match stuck.repeated {
        Repeated::Flush => repeating("a flush"),
        Repeated::Update => repeating("an update"),
        Repeated::Request => Text::new(format!(
            "{sender} keeps asking for the table that {peer} has sent it"
        ))
        .detail(format!("asked {history}, and it acknowledges the answers")),
    };
    let wait = Wait::new(Awaiting::Nothing, sendings);
    let text = text
        .related(sendings.later.clone())
        .after(wait)
        .fault_of(out.sender());
    out.report(sendings.first, text);
}
