use super::stalled::{once_a_pair, stalled};
use crate::audit::rule::{Applies, Check, Place, Verdict};
use crate::audit::text::Text;
use crate::audit::{Rule, Severity};
use crate::session::StreamId;

pub(super) static RULE: Rule = Rule {
    name: "auth-mismatch",
    severity: Severity::Error,
    summary: "The two routers authenticate differently",
    meaning: "A router gets no answer, while it and its likely peer use different kinds of authentication. Each \
        discards what the other sends.",
    causes: &["Authentication is configured on one end only, or with another algorithm."],
    advice: "Give both ends the same algorithm, key id and key, then check them with `--key`.",
    references: &["RFC 2453 section 5.2"],
    applies: Applies::WhenSelected,
    check: Check::Capture(|outcome, _| {
        let tracker = &outcome.tracker;
        let kind = |id| tracker.stream(id).auth_kind();
        let verdict = |(id, other): (StreamId, StreamId)| {
            let uses = |id| format!("{} uses {}", tracker.sender(id), kind(id));
            let ours = tracker.stream(id).auth_since();
            let theirs = tracker.stream(other).auth_since();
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

        let peer = |id| {
            let is_alike =
                |&other: &StreamId| tracker.stream(id).dialect() == tracker.stream(other).dialect();
            tracker
                .partner(id)
                .or_else(|| tracker.likely_peer(id).filter(is_alike))
        };
        let pairs = stalled(tracker).filter_map(|id| Some((id, peer(id)?)));
        once_a_pair(pairs.filter(|&(id, other)| kind(id).conflicts_with(kind(other))))
            .map(verdict)
            .collect()
    }),
};
