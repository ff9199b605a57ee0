use super::stalled::{once_a_pair, stalled};
use crate::audit::plain_speakers::{Mismatch, RipDifference, RipMismatch, rip_mismatches};
use crate::audit::{Applies, Check, Location, Rule, Severity, Text, Verdict};
use crate::capture::FrameId;
use crate::link::Address;
use crate::replay::Outcome;
use crate::session::{Stream, StreamId, Tracker};

pub(super) static RULE: Rule = Rule {
    name: "auth-mismatch",
    severity: Severity::Error,
    summary: "The two routers authenticate differently",
    meaning: "A router gets no answer, while it and its likely peer use different kinds of authentication. Or two \
        plain RIPv2 routers on one link do so at the same time. Each discards what the other sends. For plain routers \
        it is an error only if they are shown to share a subnet or a point-to-point line, and otherwise a warning.",
    causes: &["Authentication is configured on one end only, or with another algorithm."],
    advice: "Give both ends the same algorithm, key id and key, then check them with `--key`.",
    references: &["RFC 2453 section 5.2"],
    applies: Applies::WhenSelected,
    check: Check::Capture(judge),
};

fn judge(outcome: &Outcome, _: &[Address]) -> Vec<Verdict> {
    let tracker = &outcome.tracker;
    let auth = |id| tracker.stream(id).setups.auth();
    let pairs = stalled(tracker)
        .filter_map(|id| Some((id, tracker.peer_in_same_dialect(id)?)))
        .filter(|&(id, other)| auth(id).conflicts_with(auth(other)));
    let plain = rip_mismatches(tracker)
        .into_iter()
        .filter(|mismatch| mismatch.difference == RipDifference::Authentication);
    once_a_pair(pairs)
        .map(|(id, other)| verdict(id, other, tracker))
        .chain(plain.map(|mismatch| of_plain_routers(&mismatch)))
        .collect()
}

/// `compare` is a frame that shows the other router's authentication.
fn each_discards(message: String, compare: FrameId) -> Text {
    let detail = format!("each discards the other's packets; compare frame {compare}");
    Text::new(message).detail(detail).related([compare])
}

fn of_plain_routers(mismatch: &RipMismatch<'_>) -> Verdict {
    let Mismatch { odd, usual, .. } = mismatch.pair;
    let compare = usual.using.first.frame;
    let message = format!(
        "{} uses {}, but {} uses {}",
        odd.address, odd.using.setup.auth, usual.address, usual.using.setup.auth
    );
    let mut text = each_discards(message, compare);
    if !mismatch.are_neighbours {
        text = text
            .detail("the capture does not show that they share a subnet, so they may be meant to be apart")
            .mild();
    } else if mismatch.pair.odd_count > 1 {
        text = text
            .detail("each has another router like it on the link, so they may be meant to be apart")
            .mild();
    }
    Verdict::new(odd.location(), text)
}

fn verdict(id: StreamId, other: StreamId, tracker: &Tracker) -> Verdict {
    let [ours, theirs] = [id, other].map(|end| tracker.stream(end));
    let auth = |id| tracker.stream(id).setups.auth();
    let uses = |id| format!("{} uses {}", tracker.sender(id), auth(id));
    let since = |stream: &Stream| {
        stream
            .setups
            .change_of_auth()
            .map_or(stream.first, |(_, first)| first)
    };
    let compare = since(theirs).frame;
    let text = each_discards(format!("{}, but {}", uses(id), uses(other)), compare);
    let last_agreed = [ours, theirs]
        .into_iter()
        .filter_map(|stream| stream.setups.change_of_auth())
        .map(|(last, _)| last)
        .max();
    let location = Location::Message(since(ours), Some(id));
    Verdict::new(location, text).explaining(vec![id, other], last_agreed.unwrap_or_default())
}
