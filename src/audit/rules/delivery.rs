//! Whether updates and requests got through.

use crate::audit::rule::{Check, Text};
use crate::audit::wording::{history, update};
use crate::audit::{Rule, Severity};
use crate::session::{Incident, Unsettled};
use crate::words::counted;

pub(crate) static RULES: &[Rule] = &[
    Rule {
        name: "missing-ack",
        severity: Severity::Error,
        summary: "An update was never acknowledged",
        meaning: "A route or a flush was still owed when the capture ended, a retransmit timer or more after it \
            was first sent, or it stayed owed until its sender should give up (ten resends in RFC 1582). Nothing \
            is repeated on a demand circuit, so the peer may hold a wrong route for good.",
        causes: &[
            "The peer is down, or the link fails in one direction.",
            "A firewall drops commands that it does not know.",
            "The peer discards the update: a wrong key, version or subnet.",
            "The sender moved on without resending.",
        ],
        advice: "Capture at the peer to learn whether the update or its ack is lost, and read the peer's log.",
        references: &["RFC 2091 section 6.3", "RFC 1582 section 7.2"],
        check: Check::Exchange(|event, parties| {
            let Incident::Undelivered { owed, settled_by } = &event.incident else {
                return None;
            };
            let (sender, peer, update) = (parties.sender, &parties.peer, update(owed));
            let (history, routes) = (history(&owed.sendings), counted(owed.routes, "route"));
            let text = match settled_by {
                None if owed.routes == 0 => {
                    Text::new(format!("{peer} never acknowledged {update} from {sender}"))
                        .detail(history)
                }
                None => Text::new(format!("{peer} never acknowledged {update} from {sender}"))
                    .detail(format!("{history}; {routes} undelivered")),
                Some(frame) => Text::new(format!(
                    "{peer} did not acknowledge {update} from {sender} in time"
                ))
                .detail(format!(
                    "{history}; settled only in frame {frame}, after the time to give up"
                )),
            };
            Some(
                text.related(owed.sendings.later.clone())
                    .related(*settled_by),
            )
        }),
    },
    Rule {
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
                    let text =
                        Text::new(format!("{sender} sent fragment {fragment} of update {sequence} after replacing it"))
                            .detail(format!(
                                "update {newer} began in frame {frame}, and {peer} must now drop its fragments"
                            ));
                    Some(text.related([*frame]))
                }
                _ => None,
            }
        }),
    },
    Rule {
        name: "retransmission",
        severity: Severity::Warning,
        summary: "An update got through only when it was resent",
        meaning: "No ack came, the update was resent, and that got through. What a router sends at power-on, \
            before its peer has been heard, does not count.",
        causes: &[
            "The link lost the update or its ack.",
            "The call took longer to set up than the retransmit timer.",
        ],
        advice: "A few are normal. If there are many, look at the link's error counters and queues.",
        references: &["RFC 2091 section 6.3", "RFC 1582 section 7.2"],
        check: Check::Exchange(|event, parties| {
            let Incident::Recovered { owed, ack } = &event.incident else {
                return None;
            };
            let text = Text::new(format!(
                "{} had to resend {} to {}",
                parties.sender,
                update(owed),
                parties.peer
            ))
            .detail(format!(
                "{}; acknowledged in frame {ack}",
                history(&owed.sendings)
            ));
            Some(
                text.related(owed.sendings.later.clone())
                    .related([owed.sendings.first.frame, *ack]),
            )
        }),
    },
    Rule {
        name: "spurious-retransmission",
        severity: Severity::Warning,
        summary: "An update was resent after its ack",
        meaning: "An update was sent again, unchanged, after the capture saw its ack. RFC 1582 fragments that a \
            request asked for again do not count.",
        causes: &[
            "The ack was lost between the capture point and the sender.",
            "The sender rejects the ack.",
        ],
        advice: "Capture on the sender. If the ack arrives there, read the sender's log.",
        references: &["RFC 2091 section 6.3", "RFC 1582 section 7.2"],
        check: Check::Exchange(|event, parties| {
            let Incident::ResentAfterAck {
                sequence,
                first,
                ack,
            } = event.incident
            else {
                return None;
            };
            let text = Text::new(format!(
                "{} resent update {sequence} after {} had acknowledged it",
                parties.sender, parties.peer
            ));
            Some(
                text.detail(format!(
                    "first sent in frame {first}, acknowledged in frame {ack}"
                ))
                .related([first, ack]),
            )
        }),
    },
    Rule {
        name: "pending-at-end",
        severity: Severity::Note,
        summary: "The capture ends too soon to tell",
        meaning: "An update was still owed or incomplete, or a request unanswered, when the capture ended, and its \
            timer had not yet run out. The last of two routers to shut down also leaves its empty flush pending.",
        causes: &["The capture was stopped in the middle of an exchange."],
        advice: "Let the capture run for some seconds after the last change.",
        references: &["RFC 2091 section 6.3", "RFC 1582 section 7.2"],
        check: Check::Exchange(|event, parties| {
            let Incident::Pending(what) = event.incident else {
                return None;
            };
            let (sender, peer) = (parties.sender, &parties.peer);
            Some(Text::new(match what {
                Unsettled::Update(sequence) => {
                    format!(
                        "the capture ends before {peer} acknowledges update {sequence} from {sender}"
                    )
                }
                Unsettled::Request => {
                    format!("the capture ends before {peer} answers the request from {sender}")
                }
                Unsettled::Fragments(sequence) => {
                    format!("the capture ends before {sender} has sent all of update {sequence}")
                }
                Unsettled::Farewell(sequence) => {
                    format!("{sender} fell silent with flush {sequence}, as {peer} had before it")
                }
            }))
        }),
    },
    Rule {
        name: "unanswered-request",
        severity: Severity::Error,
        summary: "A request was never answered",
        meaning: "A request and its repeats had no answer when the capture ended, a retransmit timer or more after \
            the first, or none until the time to give up. The requester does not have its peer's routes.",
        causes: &[
            "The peer is down, or discards the request.",
            "The peer has nothing to advertise and stays silent, as BIRD does. It must send an empty response.",
        ],
        advice: "Check that the peer runs the same dialect on this link, and that it exports at least one route.",
        references: &["RFC 2091 section 4.1", "RFC 1582 section 2.7"],
        check: Check::Exchange(|event, parties| {
            let Incident::Unanswered {
                sendings,
                unflushed: None,
                answered_by,
            } = &event.incident
            else {
                return None;
            };
            let (sender, peer, history) = (parties.sender, &parties.peer, history(sendings));
            let text = match answered_by {
                None => Text::new(format!("{peer} never answered the request from {sender}"))
                    .detail(history),
                Some(frame) => Text::new(format!(
                    "{peer} did not answer the request from {sender} in time"
                ))
                .detail(format!(
                    "{history}; answered only in frame {frame}, after the time to give up"
                )),
            };
            Some(text.related(sendings.later.clone()).related(*answered_by))
        }),
    },
    Rule {
        name: "unexpected-ack",
        severity: Severity::Warning,
        summary: "An ack matches no response",
        meaning: "An ack has a number that its peer has not sent lately. Acks are not judged until a response from \
            that peer has been seen, since the capture may have started late.",
        causes: &[
            "The capture missed the response.",
            "The acknowledger echoes the number wrongly, perhaps byte-swapped.",
        ],
        advice: "Compare the numbers in `trig-rip dump`, and check tcpdump's count of dropped packets.",
        references: &["RFC 2091 section 5.1", "RFC 1582 section 3"],
        check: Check::Exchange(|event, parties| {
            let Incident::UnexpectedAck { sequence, fragment } = event.incident else {
                return None;
            };
            let fragment =
                fragment.map_or(String::new(), |number| format!("fragment {number} of "));
            let (sender, peer) = (parties.sender, &parties.peer);
            Some(Text::new(format!(
                "{peer} acknowledged {fragment}update {sequence}, which {sender} was not seen to send"
            )))
        }),
    },
    Rule {
        name: "endless-retransmission",
        severity: Severity::Note,
        summary: "A sender kept resending after it should have given up",
        meaning: "An update was still being resent a retransmit timer after the time to give up. The sender should \
            by then mark its peer's routes unreachable and only poll. Each resend can cost a call.",
        causes: &[
            "The sender has no limit, as BIRD has none.",
            "Its limit is longer than `--give-up`.",
        ],
        advice: "Mend the `missing-ack` that goes with this. Set `--give-up` to the router's own limit.",
        references: &["RFC 2091 section 6.3", "RFC 1582 section 7.2"],
        check: Check::Exchange(|event, parties| {
            let Incident::ResentAfterGivingUp { sequence, latest } = event.incident else {
                return None;
            };
            let text = Text::new(format!(
                "{} kept resending update {sequence} after the time to give up",
                parties.sender
            ));
            Some(
                text.detail(format!("last resent in frame {latest}"))
                    .related([latest]),
            )
        }),
    },
];
