//! What the capture cannot tell. No router is to blame for these, and each appears once a file.

use crate::audit::rule::{Check, Once, Place, Text, Verdict};
use crate::audit::{Rule, Severity};
use crate::link::Unread;
use crate::words::counted;

pub(crate) static RULES: &[Rule] = &[
    Rule {
        name: "no-rip-traffic",
        severity: Severity::Error,
        summary: "There is nothing to audit",
        meaning: "The capture has no RIP or SAP in it, or none from the routers named with `--peer`. A capture of \
            the wrong interface must not pass.",
        causes: &[
            "The wrong interface or capture filter.",
            "Nothing changed while the capture ran: a settled demand circuit is silent.",
            "The routers use another port.",
        ],
        advice: "Start the capture before the routers, or change a route while it runs. \
            Name another port with `--port`.",
        references: &[],
        check: Check::Capture(|outcome, peers| {
            let tracker = &outcome.tracker;
            let what = match peers {
                _ if outcome.failure.is_some() => return Vec::new(),
                _ if outcome.messages == 0 => "RIP or SAP",
                [_, ..] if !tracker.has_session_of(peers) => {
                    "session of the routers named with --peer"
                }
                _ => return Vec::new(),
            };
            vec![Verdict {
                text: Text::new(format!("no {what} in {}", counted(outcome.frames, "frame"))),
                ..Verdict::default()
            }]
        }),
    },
    Rule {
        name: "one-way-capture",
        severity: Severity::Warning,
        summary: "Only one direction was captured",
        meaning: "A router sends acks, so its peer lives, but that peer is never seen. Whether the router's own \
            updates were acknowledged cannot be told, so they are not reported.",
        causes: &[
            "The capture has a direction or source filter.",
            "It is one side of a tap.",
        ],
        advice: "Capture both directions, or read both sides of the tap with `--merge`.",
        references: &[],
        check: Check::Capture(|outcome, peers| {
            let tracker = &outcome.tracker;
            let explains: Vec<_> = tracker
                .ids()
                .filter(|&id| tracker.is_one_way(id) && tracker.involves(id, peers))
                .collect();
            let Some(&id) = explains.first() else {
                return Vec::new();
            };
            let text = Text::new(format!(
                "{} acknowledges a peer that the capture never shows",
                tracker.sender(id)
            ))
            .detail(format!(
                "delivery cannot be judged in {}",
                counted(explains.len(), "session")
            ));
            let place = Place::Message(tracker.stream(id).first, Some(id));
            vec![Verdict {
                place,
                text,
                count: Some(explains.len() as u64),
                explains,
            }]
        }),
    },
    Rule {
        name: "truncated-frame",
        severity: Severity::Warning,
        summary: "The snap length cut a message",
        meaning: "The capture kept only the start of a message. Its header is still tracked. The routes that were \
            cut off are unknown, not absent, so the route table is incomplete and some faults cannot be seen.",
        causes: &["The capture was made with a short snap length."],
        advice: "Capture again with `tcpdump -s 0`.",
        references: &[],
        check: Check::Packet {
            once: Once::AFile,
            is_guilty: |packet, _| packet.message.is_truncated(),
            describe: |packet, _| {
                let lost = counted(packet.message.missing, "octet");
                Text::new(format!(
                    "the capture cut {lost} off a message from {}",
                    packet.stamp.src
                ))
            },
        },
    },
    Rule {
        name: "truncated-file",
        severity: Severity::Warning,
        summary: "The file ends in the middle of a frame",
        meaning: "The file ends in mid-frame. All the frames before that were read.",
        causes: &[
            "The capture program was killed, or is still writing.",
            "The disk filled, or a copy was cut short.",
        ],
        advice: "Stop tcpdump with Ctrl-C or SIGTERM, or give it `-U`.",
        references: &[],
        check: Check::Capture(|outcome, _| {
            let text = Text::new(format!(
                "the file ends in mid-frame, after {}",
                counted(outcome.frames, "whole frame")
            ));
            outcome
                .ends_in_mid_frame
                .then(|| Verdict {
                    text,
                    ..Verdict::default()
                })
                .into_iter()
                .collect()
        }),
    },
    Rule {
        name: "unsupported-link",
        severity: Severity::Warning,
        summary: "Some frames could not be looked into",
        meaning: "Some frames have a link type that trig-rip does not read, or are compressed, encrypted or FRF.12 \
            fragments. Any RIP in them was not seen.",
        causes: &[
            "The capture is of a radio, a USB bus or the like.",
            "PPP negotiated compression.",
        ],
        advice: "Capture on the routed interface itself, or with `tcpdump -i any`.",
        references: &[],
        check: Check::Capture(|outcome, _| {
            let Some(first) = outcome.unread.values().min_by_key(|unread| unread.first) else {
                return Vec::new();
            };
            let kinds: Vec<_> = outcome
                .unread
                .iter()
                .map(|(kind, unread)| format!("{} of {kind}", counted(unread.count, "frame")))
                .collect();
            vec![Verdict {
                place: Place::Frame(first.first, first.time),
                text: Text::new(format!("cannot read {}", kinds.join(", "))),
                count: Some(outcome.unread.values().map(|unread| unread.count).sum()),
                explains: Vec::new(),
            }]
        }),
    },
    Rule {
        name: "missing-fragment",
        severity: Severity::Warning,
        summary: "A message lacks some of its IP or multilink fragments",
        meaning: "A message was split into IP or multilink fragments, and the capture has its first but not all of \
            the others. The message is not listed or tracked, so its routes are missing and its ack is unexpected.",
        causes: &[
            "The capture filter names a port, which only the first fragment has.",
            "Only one member of a multilink bundle was captured.",
            "The link lost the fragment.",
        ],
        advice: "Capture without a port filter, or filter by host. For multilink, capture on the bundle.",
        references: &[],
        check: Check::Capture(|outcome, _| {
            let verdict = |unread: Unread| Verdict {
                place: Place::Frame(unread.first, unread.time),
                text: Text::new(format!(
                    "the capture lacks fragments of {}",
                    counted(unread.count, "message")
                )),
                count: Some(unread.count),
                explains: Vec::new(),
            };
            outcome.incomplete.map(verdict).into_iter().collect()
        }),
    },
    Rule {
        name: "duplicate-frame",
        severity: Severity::Note,
        summary: "The capture saw a packet more than once",
        meaning: "The same datagram, IP header included, came again within 5 ms. `dump` lists the copies and the \
            tracker ignores them. The links that they were seen on are taken to be one.",
        causes: &["A mirror port, or `tcpdump -i any` on a bridge, bond or VLAN."],
        advice: "Nothing is needed. To be rid of the copies, capture on one interface.",
        references: &[],
        check: Check::Packet {
            once: Once::ForAllCopies,
            is_guilty: |_, analysis| analysis.duplicate_of.is_some(),
            describe: |packet, analysis| {
                Text::new(format!(
                    "the capture saw a packet from {} more than once",
                    packet.stamp.src
                ))
                .related(analysis.duplicate_of)
            },
        },
    },
];
