use crate::audit::rule::{Check, Text};
use crate::audit::{Rule, Severity};
use crate::session::Incident;

pub(super) static RULE: Rule = Rule {
    name: "stale-retransmission",
    severity: Severity::Error,
    summary: "A resend carried what a later update had changed",
    meaning: "A resend carried a route that a later response had changed, so old news overwrote new. In RFC \
        1582, a fragment of a replaced update was sent, which makes the receiver drop the newer fragments.",
    causes: &[
        "The sender resends a stored copy of the packet and has several packets in flight.",
        "The link reorders packets, or someone replayed one.",
    ],
    advice: "Compare `trig-rip routes` with the sender's table. The sender must rebuild each resend from its \
        database, or keep one packet in flight.",
    references: &["RFC 2091 section 3.5", "RFC 1582 section 2.8"],
    check: Check::Event(|event, parties| {
        let (sender, peer) = (parties.sender, &parties.peer);
        match &event.incident {
            Incident::StaleRoute {
                sequence,
                destination,
                sent,
                newer,
                changed_by,
            } => {
                let change = if sent == newer {
                    "its other fields".into()
                } else {
                    format!("it to metric {newer}")
                };
                let text = Text::new(format!(
                    "{sender} resent update {sequence} with an outdated route to {destination}"
                ))
                .detail(format!(
                    "the resend has metric {sent}, and frame {changed_by} had changed {change}"
                ))
                .detail(format!("{peer} now holds the outdated route"));
                Some(text.related([*changed_by]))
            }
            Incident::StaleFragment {
                sequence,
                fragment,
                replaced_by: (newer, frame),
            } => {
                let text = Text::new(format!(
                    "{sender} sent fragment {fragment} of update {sequence} after replacing it"
                ))
                .detail(format!(
                    "update {newer} began in frame {frame}, and {peer} must now drop its fragments"
                ));
                Some(text.related([*frame]))
            }
            _ => None,
        }
    }),
};
