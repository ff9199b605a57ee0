use crate::audit::{Applies, Check, Location, Rule, Severity, Text, Verdict};
use crate::network::LostPeer;
use crate::replay::Outcome;
use crate::words::{counted, first_few};

pub(super) static RULE: Rule = Rule {
    name: "peer-lost",
    severity: Severity::Warning,
    summary: "A router has given up a peer, as its other links show",
    meaning: "A router withdrew a peer's routes on its other links, or took to a backup link for them, although \
        the peer never withdrew them. The peer has sent nothing since, and has been sent no update. In plain \
        RIP, both must have been silent for three of their intervals. The session's \
        state is `down`. A demand circuit is silent when all is well, so a capture of that link alone cannot show this.",
    causes: &[
        "The link has lost carrier, or its calls fail.",
        "The peer is switched off, or RIP has been taken off the interface.",
        "A new filter rejects all the peer's routes, and nothing has changed since that the peer would be told.",
    ],
    advice: "Look at the state of the interface on that router. `trig-rip reach` lists the routes that are cut off.",
    references: &["RFC 2091 section 3.1", "RFC 1582 section 2.2"],
    applies: Applies::WhenSelected,
    check: Check::Capture(|outcome, _| {
        let lost = outcome.lost_peers.iter();
        lost.map(|lost| verdict(lost, outcome)).collect()
    }),
};

fn verdict(lost: &LostPeer, outcome: &Outcome) -> Verdict {
    let tracker = &outcome.tracker;
    let peer = tracker.sender(lost.stream);
    let own = tracker.sender(lost.to_peer);
    let withdrawal = lost.withdrawal.stamp(tracker);
    let last = tracker.stream(lost.stream).latest();
    let count = lost.routes.len();
    let names = lost.routes.iter();
    let names = first_few(names.map(|&id| tracker.name_of(id, lost.stream)), count);
    let routes = counted(count, "route");
    let action = match lost.detour {
        Some(detour) => format!(
            "it now reaches {routes} of that link through {}: {names}",
            tracker.sender(detour).with_number()
        ),
        None => {
            format!("it withdrew {routes} on its other links, which the peer never did: {names}")
        }
    };
    let message = format!("{own} has lost its peer {peer}");
    let text = Text::new(message)
        .fault_of(peer)
        .detail(action)
        .detail(format!(
            "{} sent nothing after frame {}, and is sent no more updates",
            peer.with_number(),
            last.frame
        ))
        .related([last.frame])
        .about(lost.routes.iter().copied());
    Verdict::new(Location::Message(withdrawal, Some(lost.stream)), text)
}
