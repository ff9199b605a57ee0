//! The causes that the circuit's own protocols show.

use super::cause::{self, Diagnosis, Subject};
use crate::capture::Timestamp;
use crate::circuit::{Failure, Line, Outage, Symptom};
use crate::link::DownCause;
use crate::session::{StreamId, Tracker};

/// The outage that accounts for a silence which began at `since`, if one does.
pub(crate) fn of_silence(
    stream: StreamId,
    since: Timestamp,
    tracker: &Tracker,
) -> Option<Diagnosis> {
    let accounts_for_it = |outage: &Outage| {
        let is_during = outage.end.is_none_or(|end| end.steady > since);
        // A peer that had long been silent on a working circuit has a fault of its own.
        let was_silent_before = outage
            .last_up
            .is_some_and(|last_up| last_up.steady - since > tracker.timers().in_flight());
        is_during && !was_silent_before
    };
    let outages = tracker.outages_of(stream);
    let (line, outage) = outages
        .filter(|(_, outage)| accounts_for_it(outage))
        .min_by_key(|(_, outage)| outage.precedence())?;
    Some(of_outage(line, outage))
}

/// The outage that accounts for a capture without RIP. One does only if no call ever connected.
pub(crate) fn of_empty_capture(tracker: &Tracker) -> Option<Diagnosis> {
    let lines = tracker.lines();
    if lines.iter().any(Line::has_connected) {
        return None;
    }
    lines.iter().find_map(|line| {
        let present = line.outages().find(|outage| outage.end.is_none())?;
        Some(of_outage(line, present))
    })
}

pub(crate) fn of_outage(line: &Line, outage: &Outage) -> Diagnosis {
    let failure = outage.failure();
    let cause = match failure.cause {
        DownCause::NoAnswer => &cause::NO_ANSWER,
        DownCause::PppAuth => &cause::PPP_AUTH,
        DownCause::KeepalivesLost => &cause::KEEPALIVES_LOST,
        DownCause::ProtocolRejected => &cause::PROTOCOL_REJECTED,
        DownCause::PvcInactive => &cause::PVC_INACTIVE,
    };
    let about = Subject::Circuit {
        line: line.id,
        is_down: outage.end.is_none(),
    };
    cause.shown_by(evidence(failure), about)
}

fn evidence(failure: &Failure) -> String {
    let packets = failure.packets;
    let (name, first, last) = (packets.name, packets.first.frame, packets.last.frame);
    let sent = match packets.count {
        1 => format!("{name} was sent in frame {first}"),
        count => format!(
            "{name} was sent {count} times in {} (frames {first}-{last})",
            packets.last.steady - packets.first.steady
        ),
    };
    match (failure.symptom, failure.cause) {
        (Symptom::Unanswered, _) => format!("{sent}, with no answer"),
        (Symptom::Unfinished, DownCause::PppAuth) => {
            format!("{sent}, and authentication never succeeded")
        }
        (Symptom::Unfinished, _) => {
            format!("{sent}, and although there were answers, that step was never completed")
        }
        (Symptom::Unlisted, _) => {
            format!("the switch's full status in frame {first} no longer lists the PVC")
        }
        (Symptom::Stated, DownCause::PvcInactive) => {
            format!("the switch reports the PVC as inactive in frame {first}")
        }
        (Symptom::Stated, _) => sent,
    }
}
