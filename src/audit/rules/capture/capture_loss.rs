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
    let text = Text::new(format!(
        "one of the two captures missed {}",
        counted(losses.missed_by_other, "packet")
    ))
    .detail(format!(
        "the packet in frame {frame} got through, and capture {} does not have it",
        frame.end?.other()
    ));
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
        format!(
            "the capture's own counters say that it dropped {}",
            counted(dropped.packets, "packet")
        )
    });
    let unseen = losses
        .first_unseen
        .filter(|unseen| !tracker.is_one_way(unseen.stream));
    let verdict = match (unseen, dropped) {
        (Some(unseen), _) => {
            let mut text = Text::new(format!(
                "the capture missed {}",
                counted(losses.unseen_responses, "acknowledged response")
            ))
            .detail(format!(
                "{} acknowledges update {}, which {} is not seen to send",
                unseen.ack.src,
                unseen.sequence,
                tracker.sender(unseen.stream)
            ));
            text.details.extend(by_counters);
            let location = Location::Message(unseen.ack, None);
            Verdict::new(location, text).counting(losses.unseen_responses)
        }
        (None, Some(dropped)) => {
            let text = Text::new(by_counters.unwrap_or_default()).detail(format!(
                "the first of them came before frame {}",
                dropped.first_before
            ));
            Verdict::new(Location::File, text).counting(dropped.packets)
        }
        (None, None) => return None,
    };
    Some(verdict)
}
