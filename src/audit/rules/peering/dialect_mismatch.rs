use super::stalled::{once_a_pair, stalled};
use crate::audit::{Applies, Check, Location, Rule, Severity, Text, Verdict};
use crate::capture::FrameId;
use crate::limits;
use crate::link::Address;
use crate::replay::Outcome;
use crate::session::{StreamId, Tracker};
use crate::wire::Dialect;

pub(super) static RULE: Rule = Rule {
    name: "dialect-mismatch",
    severity: Severity::Error,
    summary: "The two routers speak different dialects",
    meaning: "A router gets no answer, while its likely peer speaks only plain RIP or the other demand dialect. \
        Or its peer goes over to another dialect, and it does not.",
    causes: &[
        "Only one end is configured as a demand circuit.",
        "One end implements RFC 1582 and the other RFC 2091.",
    ],
    advice: "Configure both ends alike: `demand circuit yes` in BIRD, `ip rip triggered` in IOS, \
        `demand-circuit` in Junos.",
    references: &["RFC 2091 section 4", "RFC 1582 section 2.3"],
    applies: Applies::WhenSelected,
    check: Check::Capture(judge),
};

fn judge(outcome: &Outcome, _: &[Address]) -> Vec<Verdict> {
    let tracker = &outcome.tracker;
    let unanswered =
        stalled(tracker).filter(|&id| tracker.partner(id).is_none() && !tracker.is_one_way(id));
    let from_the_start =
        unanswered.filter_map(|id| Some((id, peer_in_other_dialect(id, tracker)?)));
    let never = once_a_pair(from_the_start).map(|(id, other)| never_agreed(id, other, tracker));
    let changed = |id| peer_changed_dialect(id, tracker);
    never.chain(tracker.ids().filter_map(changed)).collect()
}

fn peer_in_other_dialect(id: StreamId, tracker: &Tracker) -> Option<StreamId> {
    let other = tracker.likely_peer(id)?;
    let stream = tracker.stream(other);
    // In another subnet, a host that only queries is a monitoring tool, and a router may be a third one's peer.
    let only_queries = stream.dialect() == Dialect::Plain && stream.stats.responses == 0;
    let pair = [id, other].map(|end| tracker.sender(end));
    let mut on_link = tracker
        .on_same_link(other)
        .iter()
        .take(limits::NEAREST_STREAMS);
    let has_third_router = on_link.any(|&third| !pair.contains(&tracker.sender(third)));
    let is_bystander = (only_queries || has_third_router)
        && tracker.receiver(id).is_none()
        && !tracker.sender(id).is_near(tracker.sender(other));
    (stream.dialect() != tracker.stream(id).dialect() && !is_bystander).then_some(other)
}

fn never_agreed(id: StreamId, other: StreamId, tracker: &Tracker) -> Verdict {
    let first = tracker.stream(other).first.frame;
    let detail = format!("neither answers the other; the peer first speaks in frame {first}");
    let text = contrast(id, other, tracker).detail(detail).related([first]);
    let location = Location::Message(tracker.stream(id).first, Some(id));
    Verdict::new(location, text).explaining(vec![id, other], FrameId::default())
}

/// The stream's peer has stopped speaking its dialect and begun another, and its sender has not followed.
fn peer_changed_dialect(id: StreamId, tracker: &Tracker) -> Option<Verdict> {
    let partner = tracker.partner(id)?;
    let last_agreed = tracker.stream(partner).latest().frame;
    let (other, began) = tracker.in_other_dialects(partner).find_map(|other| {
        let stream = tracker.stream(other);
        // A router on a demand circuit may still send or answer a plain query.
        let began = if stream.dialect() == Dialect::Plain {
            stream.first_update?
        } else {
            stream.first
        };
        let is_for_our_sender = began.dst.is_group()
            || began.dst == tracker.sender(id)
            || began.dst.could_be_broadcast_for(began.src);
        (began.frame > last_agreed && is_for_our_sender).then_some((other, began))
    })?;
    let has_followed = |own| {
        let own = tracker.stream(own);
        let has_spoken = own.dialect() != Dialect::Plain || own.first_update.is_some();
        own.dialect() == tracker.stream(other).dialect() && has_spoken
    };
    if tracker.in_other_dialects(id).any(has_followed) {
        return None;
    }
    let detail =
        format!("the two agreed until frame {last_agreed}, and now neither hears the other");
    let text = contrast(id, other, tracker)
        .detail(detail)
        .related([last_agreed]);
    let location = Location::Message(began, Some(partner));
    Some(Verdict::new(location, text).explaining(vec![id, partner, other], last_agreed))
}

fn contrast(id: StreamId, other: StreamId, tracker: &Tracker) -> Text {
    let [ours, theirs] = [id, other].map(|end| speaks(end, tracker));
    Text::new(format!("{ours}, but {theirs}"))
}

fn speaks(id: StreamId, tracker: &Tracker) -> String {
    let dialect = match tracker.stream(id).dialect() {
        Dialect::Plain => "only the plain protocol",
        Dialect::Demand => "Demand RIP (RFC 1582)",
        Dialect::Triggered => "Triggered RIP (RFC 2091)",
    };
    format!("{} speaks {dialect}", tracker.sender(id))
}
