use crate::audit::{Applies, Check, Location, Rule, Severity, Text, Verdict};
use crate::replay::Outcome;
use crate::words::counted;

pub(super) static RULE: Rule = Rule {
    name: "capture-loss",
    severity: Severity::Warning,
    summary: "The capture missed some frames",
    meaning: "A router acknowledged a response that the capture does not have, or pcapng's counters say that packets \
        were dropped. No router is blamed for an answer that may have been missed then, unless its peer goes on \
        resending. The rebuilt route tables may lack what was missed.",
    causes: &[
        "The capture program could not keep up with a burst.",
        "A mirror port or a tap dropped frames.",
    ],
    advice: "Capture again with a larger buffer and a filter, such as `tcpdump -B 8192 udp port 520`.",
    references: &[],
    applies: Applies::WhenSelected,
    check: Check::Capture(|outcome, _| {
        missed_by_one_end(outcome)
            .or_else(|| judge(outcome))
            .into_iter()
            .collect()
    }),
};

fn missed_by_one_end(outcome: &Outcome) -> Option<Verdict> {
    let losses = outcome.tracker.losses();
    let frame = losses.first_missed_by_other?;
    let packets = counted(losses.missed_by_other, "packet");
    let other = frame.end?.other();
    let detail =
        format!("the packet in frame {frame} got through, and capture {other} does not have it");
    let text = Text::new(format!("one of the two captures missed {packets}")).detail(detail);
    Some(Verdict::new(Location::Frame(frame, None), text).counting(losses.missed_by_other))
}

fn judge(outcome: &Outcome) -> Option<Verdict> {
    let tracker = &outcome.tracker;
    let losses = tracker.losses();
    // Both kinds of counter may count the same packets.
    let dropped = losses
        .between_frames
        .into_iter()
        .chain(losses.by_statistics)
        .max_by_key(|dropped| dropped.packets);
    let by_counters = dropped.map(|dropped| {
        let packets = counted(dropped.packets, "packet");
        format!("the capture's own counters say that it dropped {packets}")
    });
    let unseen = losses
        .first_unseen
        .filter(|unseen| !tracker.is_one_way(unseen.stream));
    let verdict = match (unseen, dropped) {
        (Some(unseen), _) => {
            let responses = counted(losses.unseen_responses, "acknowledged response");
            let acker = unseen.ack.src;
            let sequence = unseen.sequence;
            let sender = tracker.sender(unseen.stream);
            let detail = format!(
                "{acker} acknowledges update {sequence}, which {sender} is not seen to send"
            );
            let mut text = Text::new(format!("the capture missed {responses}")).detail(detail);
            text.details.extend(by_counters);
            let location = Location::Message(unseen.ack, None);
            Verdict::new(location, text).counting(losses.unseen_responses)
        }
        (None, Some(dropped)) => {
            let first = dropped.first_before;
            let detail = format!("the first of them came before frame {first}");
            let text = Text::new(by_counters.unwrap_or_default()).detail(detail);
            Verdict::new(Location::File, text).counting(dropped.packets)
        }
        (None, None) => return None,
    };
    Some(verdict)
}
