//! RFC 2091's flush.

use crate::audit::rule::{Check, Text};
use crate::audit::wording::history;
use crate::audit::{Rule, Severity};
use crate::session::Incident;
use crate::words::counted;

pub(crate) static RULES: &[Rule] = &[
    Rule {
        name: "flush-mismatch",
        severity: Severity::Error,
        summary: "An ack's flush flag differs from its response's",
        meaning: "An ack must echo both the number and the flush flag. It still counts as the ack here, but a \
            strict sender ignores it and resends until it gives up.",
        causes: &[
            "The acknowledger does not copy the flag.",
            "The ack is for a response from before a restart.",
        ],
        advice: "Report it to the acknowledger's maker, with the two frames.",
        references: &["RFC 2091 section 5.1"],
        check: Check::Exchange(|event, parties| {
            let Incident::FlushMismatch {
                sequence,
                response,
                flush,
            } = event.incident
            else {
                return None;
            };
            let (sender, peer) = (parties.sender, &parties.peer);
            let (update, in_ack, in_response) = if flush {
                ("flush", "clear", "set")
            } else {
                ("update", "set", "clear")
            };
            let text = Text::new(format!(
                "{peer} acknowledged {update} {sequence} from {sender} with the flush flag {in_ack}"
            ));
            Some(
                text.detail(format!(
                    "the response, frame {response}, has it {in_response}"
                ))
                .related([response]),
            )
        }),
    },
    Rule {
        name: "missing-flush",
        severity: Severity::Error,
        summary: "A request got responses, but no flush",
        meaning: "Only a response with the flush flag answers a request. Without one the requester asks for ever, \
            and keeps the routes that its peer has lost.",
        causes: &[
            "The peer answers with its table and leaves the flag clear.",
            "The peer never hears the request.",
        ],
        advice: "Capture at the peer. If the request arrives there, report it to the peer's maker.",
        references: &["RFC 2091 section 4.2"],
        check: Check::Exchange(|event, parties| {
            let Incident::Unanswered {
                sendings,
                unflushed: Some(response),
                answered_by,
            } = &event.incident
            else {
                return None;
            };
            let (sender, peer) = (parties.sender, &parties.peer);
            let text = Text::new(format!(
                "{peer} sent responses after the request from {sender}, but no flush"
            ))
            .detail(format!(
                "the request was {}; the first response is frame {response}",
                history(sendings)
            ));
            Some(
                text.related(sendings.later.clone())
                    .related([*response])
                    .related(*answered_by),
            )
        }),
    },
    Rule {
        name: "early-update",
        severity: Severity::Warning,
        summary: "Routes followed a flush before its ack",
        meaning: "A sender should wait for a flush's ack before it sends its table. If the flush is lost and resent, \
            it arrives after the routes and starts them aging.",
        causes: &[
            "The sender treats the flush like any other packet in flight.",
            "The capture missed the ack.",
        ],
        advice: "Look for `route-expired` on the same link, and report it to the sender's maker.",
        references: &["RFC 2091 section 4.2"],
        check: Check::Exchange(|event, parties| {
            let Incident::EarlyUpdate { sequence, flush } = event.incident else {
                return None;
            };
            let text = Text::new(format!(
                "{} sent update {sequence} before {} had acknowledged its flush",
                parties.sender, parties.peer
            ));
            Some(
                text.detail(format!("the flush is frame {flush}"))
                    .related([flush]),
            )
        }),
    },
    Rule {
        name: "flush-with-routes",
        severity: Severity::Note,
        summary: "The flush after a restart carried routes",
        meaning: "The flush at power-on should be empty. A late ack from before the restart could have the same \
            number, and be taken to acknowledge routes that never arrived.",
        causes: &["The sender starts its table in the flush, as BIRD does."],
        advice: "It is harmless unless a router can restart within the link's round trip.",
        references: &["RFC 2091 section 4.2"],
        check: Check::Event(|event, parties| {
            let Incident::Restarted {
                routes: routes @ 1..,
                ..
            } = event.incident
            else {
                return None;
            };
            Some(Text::new(format!(
                "{} put {} in the flush after its restart",
                parties.sender,
                counted(routes, "route")
            )))
        }),
    },
];
