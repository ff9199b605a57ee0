//! Mismatched configuration. Each of these explains a silence, and replaces its findings.

use std::collections::BTreeMap;

use foldhash::HashSet;

use crate::audit::rule::{Check, Place, Text, Verdict};
use crate::audit::{Rule, Severity};
use crate::link::Address;
use crate::session::{LinkId, StreamId, Tracker};
use crate::wire::{Dialect, Protocol};

pub(crate) static RULES: &[Rule] = &[
    Rule {
        name: "dialect-mismatch",
        severity: Severity::Error,
        summary: "The two routers speak different dialects",
        meaning: "A router gets no answer, while its likely peer speaks only plain RIP or the other demand dialect.",
        causes: &[
            "Only one end is configured as a demand circuit.",
            "One end implements RFC 1582 and the other RFC 2091.",
        ],
        advice: "Configure both ends alike: `demand circuit yes` in BIRD, `ip rip triggered` in IOS, \
            `demand-circuit` in Junos.",
        references: &["RFC 2091 section 4", "RFC 1582 section 2.3"],
        check: Check::Capture(|outcome, _| {
            let tracker = &outcome.tracker;
            // A host that only queries, from another subnet, is a monitoring tool.
            let is_bystander = |id, other| {
                let stream = tracker.stream(other);
                (stream.dialect(), stream.stats.responses) == (Dialect::Plain, 0)
                    && tracker.receiver(id).is_none()
                    && tracker.sender(id).common_prefix(tracker.sender(other)) < 24
            };
            let is_rival = |id, other| {
                tracker.stream(id).dialect() != tracker.stream(other).dialect()
                    && !is_bystander(id, other)
            };
            let verdict = |(id, other): (StreamId, StreamId)| {
                let speaks = |id| {
                    format!(
                        "{} speaks {}",
                        tracker.sender(id),
                        dialect_title(tracker.stream(id).dialect())
                    )
                };
                let text = Text::new(format!("{}, but {}", speaks(id), speaks(other)));
                let first = tracker.stream(other).first.frame;
                let text = text
                    .detail(format!(
                        "neither answers the other; the peer first speaks in frame {first}"
                    ))
                    .related([first]);
                Verdict {
                    place: Place::Message(tracker.stream(id).first, Some(id)),
                    text,
                    count: None,
                    explains: vec![id, other],
                }
            };
            let neighbours = Neighbours::new(tracker);
            let pairs = stalled(tracker)
                .filter(|&id| tracker.partner(id).is_none() && !tracker.is_one_way(id));
            let pairs = pairs.filter_map(|id| {
                Some((
                    id,
                    neighbours
                        .likely_peer(id)
                        .filter(|&other| is_rival(id, other))?,
                ))
            });
            once_a_pair(pairs).map(verdict).collect()
        }),
    },
    Rule {
        name: "auth-mismatch",
        severity: Severity::Error,
        summary: "The two routers authenticate differently",
        meaning: "A router gets no answer, while it and its likely peer use different kinds of authentication. Each \
            discards what the other sends.",
        causes: &["Authentication is configured on one end only, or with another algorithm."],
        advice: "Give both ends the same algorithm, key id and key, then check them with `--key`.",
        references: &["RFC 2453 section 5.2"],
        check: Check::Capture(|outcome, _| {
            let tracker = &outcome.tracker;
            let kind = |id| tracker.stream(id).auth_kind();
            let verdict = |(id, other): (StreamId, StreamId)| {
                let uses = |id| format!("{} uses {}", tracker.sender(id), kind(id));
                let (ours, theirs) = (
                    tracker.stream(id).auth_since(),
                    tracker.stream(other).auth_since(),
                );
                let text = Text::new(format!("{}, but {}", uses(id), uses(other))).detail(format!(
                    "each discards the other's packets; compare frame {}",
                    theirs.frame
                ));
                Verdict {
                    place: Place::Message(ours, Some(id)),
                    text: text.related([theirs.frame]),
                    count: None,
                    explains: vec![id, other],
                }
            };
            let neighbours = Neighbours::new(tracker);
            let peer = |id| {
                let is_alike = |&other: &StreamId| {
                    tracker.stream(id).dialect() == tracker.stream(other).dialect()
                };
                tracker
                    .partner(id)
                    .or_else(|| neighbours.likely_peer(id).filter(is_alike))
            };
            let pairs = stalled(tracker).filter_map(|id| Some((id, peer(id)?)));
            once_a_pair(pairs.filter(|&(id, other)| kind(id).conflicts_with(kind(other))))
                .map(verdict)
                .collect()
        }),
    },
];

fn dialect_title(dialect: Dialect) -> &'static str {
    match dialect {
        Dialect::Plain => "only the plain protocol",
        Dialect::Demand => "Demand RIP (RFC 1582)",
        Dialect::Triggered => "Triggered RIP (RFC 2091)",
    }
}

fn stalled(tracker: &Tracker) -> impl Iterator<Item = StreamId> {
    tracker.ids().filter(|&id| tracker.stream(id).is_stalled())
}

/// Both ends may be stalled, and that is still one cause.
fn once_a_pair(
    pairs: impl Iterator<Item = (StreamId, StreamId)>,
) -> impl Iterator<Item = (StreamId, StreamId)> {
    let mut seen = HashSet::default();
    pairs.filter(move |&(id, other)| seen.insert((id.min(other), id.max(other))))
}

/// The streams that have no partner, by address: under their link, and under none.
struct Neighbours<'a> {
    tracker: &'a Tracker,
    lone: BTreeMap<(Protocol, Option<LinkId>, Address), StreamId>,
}

impl<'a> Neighbours<'a> {
    fn new(tracker: &'a Tracker) -> Self {
        let key = |id| {
            (
                tracker.protocol(id),
                tracker.link_of(id),
                tracker.sender(id),
            )
        };
        let busy: HashSet<_> = tracker
            .ids()
            .filter(|&id| tracker.partner(id).is_some())
            .map(key)
            .collect();
        let mut lone = BTreeMap::new();
        for id in tracker.ids().filter(|&id| !busy.contains(&key(id))) {
            let (protocol, link, sender) = key(id);
            // A router that speaks plain RIP and a demand dialect is known by the second.
            for key in [(protocol, Some(link), sender), (protocol, None, sender)] {
                if tracker.stream(id).dialect() != Dialect::Plain || !lone.contains_key(&key) {
                    lone.insert(key, id);
                }
            }
        }
        Self { tracker, lone }
    }

    /// The one it addresses; or the nearest on its link; or, across a tap, the other half of its subnet.
    fn likely_peer(&self, id: StreamId) -> Option<StreamId> {
        let (protocol, link, sender) = (
            self.tracker.protocol(id),
            self.tracker.link_of(id),
            self.tracker.sender(id),
        );
        if let Some(receiver) = self.tracker.receiver(id) {
            return [Some(link), None]
                .into_iter()
                .find_map(|link| self.lone.get(&(protocol, link, receiver)).copied());
        }
        let nearest = |link| {
            let below = self.lone.range(..(protocol, link, sender)).next_back();
            let above = self
                .lone
                .range((protocol, link, sender)..)
                .find(|(key, _)| key.2 != sender);
            let on_shelf = [below, above]
                .into_iter()
                .flatten()
                .filter(|(key, _)| (key.0, key.1) == (protocol, link));
            on_shelf
                .max_by_key(|(key, _)| key.2.common_prefix(sender))
                .map(|(_, &other)| other)
        };
        nearest(Some(link))
            .filter(|&other| !self.tracker.are_on_one_host(id, other))
            .or_else(|| {
                nearest(None).filter(|&other| self.tracker.sender(other).is_next_to(sender))
            })
    }
}
