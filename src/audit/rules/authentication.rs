//! RIPv2's passwords and digests.

use crate::audit::rule::{Check, Once, Text, Verdict};
use crate::audit::{Rule, Severity};
use crate::replay::KeyUse;
use crate::session::{Discard, Incident};
use crate::wire::{Auth, AuthKind};
use crate::words::counted;

pub(crate) static RULES: &[Rule] = &[
    Rule {
        name: "auth-failed",
        severity: Severity::Error,
        summary: "A digest or password does not fit the key",
        meaning: "A key was given for this packet's key id, and the digest or password is wrong. The receiver must \
            discard the packet. It is reported once for each sender, with a count.",
        causes: &[
            "The sender has another key, or the key given to trig-rip is wrong.",
            "The sender leaves the demand dialect's header out of the digest.",
        ],
        advice: "If every router fails, check the key that you gave. If one does, check that router's.",
        references: &["RFC 4822 section 2.3.2"],
        check: Check::Packet {
            once: Once::ASender,
            is_guilty: |_, analysis| {
                analysis.inspection.discard == Some(Discard::FailedAuthentication)
            },
            describe: |packet, _| {
                let sender = packet.stamp.src;
                Text::new(match packet.message.auth {
                    Some(auth @ Auth::Cryptographic(fields)) => {
                        format!(
                            "the {} digest from {sender} does not fit the key for id {}",
                            auth.kind(),
                            fields.key_id
                        )
                    }
                    _ => format!("the password from {sender} is not the one that was given"),
                })
            },
        },
    },
    Rule {
        name: "auth-replay",
        severity: Severity::Warning,
        summary: "The authentication counter went down",
        meaning: "The counter in the authentication entry went down, other than at a restart. The receiver must \
            discard such a packet. Equal values are legal.",
        causes: &[
            "The sender resends a stored packet with its old counter.",
            "The sender's clock stepped back.",
            "Someone replayed the packet.",
        ],
        advice: "Compare the frame's link-layer source with the router's, and check the router's clock.",
        references: &["RFC 4822 section 2.3.2"],
        check: Check::Event(|event, parties| {
            let Incident::AuthCounterFell { from, to, previous } = event.incident else {
                return None;
            };
            let text = Text::new(format!(
                "the authentication counter of {} fell from {from} to {to}",
                parties.sender
            ));
            Some(
                text.detail(format!("the higher value is in frame {previous}"))
                    .related([previous]),
            )
        }),
    },
    Rule {
        name: "auth-omitted",
        severity: Severity::Warning,
        summary: "A request or ack lacks its sender's authentication",
        meaning: "A router that authenticates its responses sent a request or an ack without authentication. Its \
            peer must discard it.",
        causes: &["The sender adds authentication only to packets that carry routes."],
        advice: "Look for resends from the peer, and report it to the sender's maker.",
        references: &["RFC 2453 section 5.2", "RFC 1582 section 4"],
        check: Check::Event(|event, parties| {
            let Incident::AuthLeftOut { authenticated } = event.incident else {
                return None;
            };
            let text = Text::new(format!(
                "{} left authentication out of a request or ack",
                parties.sender
            ));
            Some(
                text.detail(format!("it authenticates again in frame {authenticated}"))
                    .related([authenticated]),
            )
        }),
    },
    Rule {
        name: "auth-unchecked",
        severity: Severity::Note,
        summary: "Authentication went unchecked",
        meaning: "Keys were given, and some authenticated packets have another key id, or no packet is authenticated \
            at all. Or no key was given, and an authenticated session is stalled, which a wrong key would explain.",
        causes: &[
            "The key has the wrong id, or the routers have moved to a new key.",
            "`TRIG_RIP_KEY` is not set.",
        ],
        advice: "Find the key id with `trig-rip dump -e rip.key_id`.",
        references: &["RFC 4822 section 2.3.2"],
        check: Check::Capture(|outcome, peers| {
            let (
                tracker,
                KeyUse {
                    has_keys,
                    checked,
                    unchecked,
                },
            ) = (&outcome.tracker, outcome.key_use);
            let is_suspect = |id| {
                let stream = tracker.stream(id);
                stream.is_stalled()
                    && stream.auth_kind() != AuthKind::None
                    && tracker.involves(id, peers)
            };
            let message = match (has_keys, unchecked) {
                (true, 1..) => format!(
                    "none of the keys is for {}",
                    counted(unchecked, "authenticated packet")
                ),
                (true, 0) if checked == 0 && outcome.messages > 0 => {
                    "keys were given, but no packet could be checked".into()
                }
                (false, _) if tracker.ids().any(is_suspect) => {
                    "a stalled session is authenticated; check it with --key".into()
                }
                _ => return Vec::new(),
            };
            vec![Verdict {
                text: Text::new(message),
                count: Some(unchecked),
                ..Verdict::default()
            }]
        }),
    },
    Rule {
        name: "cleartext-password",
        severity: Severity::Note,
        summary: "A password is sent in the clear",
        meaning: "Anyone who can read the link, or this capture, has the password. \
            It is reported once for each sender.",
        causes: &["The link uses RIPv2's simple authentication."],
        advice: "Use HMAC-SHA-256, and keep the capture as secret as the password.",
        references: &["RFC 2453 section 4.1"],
        check: Check::Packet {
            once: Once::ASender,
            is_guilty: |packet, _| matches!(packet.message.auth, Some(Auth::Password(_))),
            describe: |packet, _| {
                Text::new(format!(
                    "{} sends its password in the clear",
                    packet.stamp.src
                ))
            },
        },
    },
];
