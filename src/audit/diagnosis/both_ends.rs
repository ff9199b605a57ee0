//! With a capture at each end, it is known where a packet was lost. What one capture would show is added as the reason.

use super::case::Case;
use super::cause::{self, Diagnosis};
use super::one_capture;
use super::wait::Awaiting;

use crate::session::{AckSent, Fate, Fates, Stream};

/// Packets that differ by fewer octets than this are hardly told apart by an MTU.
const LEAST_STEP_IN_SIZE: usize = 100;

/// `None` unless the fate of most of the sendings is known.
pub(super) fn diagnose(case: &Case<'_>) -> Option<Diagnosis> {
    // Of two routers at one end of a LAN, the other capture does not show what either got.
    let end = |stream: &Stream| [stream.first.frame.end, stream.latest().frame.end];
    if case.peer.is_some_and(|peer| {
        end(peer.stream) == end(case.sender.stream) && peer.stream.is_seen_at_both_ends()
    }) {
        return None;
    }
    if case.wait.awaiting == Awaiting::Nothing {
        let tests = [one_capture::slow_acks, last_ack_lost, answers_ignored].into_iter();
        return tests
            .filter(|_| case.sender.stream.is_seen_at_both_ends())
            .find_map(|test| test(case));
    }
    let sendings = &case.wait.sendings;
    let fates = **sendings.fates.as_ref()?;
    let known = fates.lost.saturating_add(fates.arrived);
    if known < sendings.count.div_ceil(2) {
        return None;
    }
    if let Some(diagnosis) = ack_lost(case).or_else(|| answer_lost(case, fates)) {
        return Some(diagnosis);
    }
    // An ack that is still on its way at the end shows that the response was not ignored.
    let has_ack = acks(case).next().is_some();
    if fates.arrived >= fates.lost && (!has_ack || case.wait.is_over) {
        return ignored(case, fates);
    }
    let evidence = format!(
        "{} left {} and never reached {} (frame {}){}",
        share(fates.lost, sendings.count),
        case.sender.address,
        case.peer_name(),
        fates.first_lost?,
        case.icmp_clause()
    );
    let fact = cause::UPDATE_LOST.shown_by(evidence, case.sender.stream.id);
    let reason = one_capture::packet_size(case).or_else(|| sizes(case));
    Some(with_reason(fact, reason.filter(|_| fates.arrived == 0)))
}

/// The sizes, if all that has ever arrived was smaller than what is lost. The link may also have failed for every size.
fn sizes(case: &Case<'_>) -> Option<Diagnosis> {
    let (_, large) = case.wait.sendings.smallest;
    let arrived = case.sender.delivered.largest.iter().copied();
    let (frame, small) = arrived.max_by_key(|&(_, size)| size)?;
    let evidence = format!(
        "each has {large} octets or more, and the largest that ever arrived has {small} (frame {frame})"
    );
    (large >= small + LEAST_STEP_IN_SIZE).then(|| Diagnosis {
        advice: "Ping the peer with packets of both sizes and the DF bit set. If the larger is lost, mend the path's \
            MTU; if both are, look for a failed link or a filter.",
        ..cause::PACKET_SIZE.shown_by(evidence, case.sender.stream.id)
    })
}

/// The advice for a silent peer is to capture at both ends, which has been done.
pub(in crate::audit) fn advise_without_another_capture(diagnosis: &mut Diagnosis) {
    if diagnosis.advice == cause::PEER_SILENT.advice {
        diagnosis.advice =
            "Check that RIP is running on that router and on this interface, and read its log.";
    }
}

/// The acks that left the receiver for the wait's responses.
fn acks(case: &Case<'_>) -> impl Iterator<Item = AckSent> {
    let log = &case.sender.stream.log;
    let frames = case.wait.sendings.frames();
    frames.filter_map(|frame| log.first_sent_in(frame)?.delivery.as_ref()?.ack)
}

/// "all 16 sendings", "3 of 5 sendings".
fn share(part: u32, whole: u32) -> String {
    match whole {
        1 => "the one sending".into(),
        _ if part == whole => format!("all {whole} sendings"),
        _ => format!("{part} of {whole} sendings"),
    }
}

fn with_reason(fact: Diagnosis, reason: Option<Diagnosis>) -> Diagnosis {
    let Some(reason) = reason else { return fact };
    Diagnosis {
        cause: fact.cause,
        evidence: format!("{}; {}", fact.evidence, reason.evidence),
        ..reason
    }
}

fn ack_lost(case: &Case<'_>) -> Option<Diagnosis> {
    let peer = case.peer?;
    let ack = acks(case).find(|ack| ack.fate == Fate::Lost)?;
    let evidence = format!(
        "the update reached {} (frame {}), whose ack (frame {}) never reached {}",
        peer.address, ack.arrival, ack.frame, case.sender.address
    );
    Some(cause::ACK_LOST.shown_by(evidence, peer.stream.id))
}

fn answer_lost(case: &Case<'_>, fates: Fates) -> Option<Diagnosis> {
    let peer = case
        .peer
        .filter(|_| case.wait.awaiting == Awaiting::Answer)?;
    let (request, arrival) = fates.first_arrived?;
    let answer = peer.stream.log.sendings().find(|sending| {
        sending.starts_table() && sending.stamp.frame > request && sending.fate == Some(Fate::Lost)
    })?;
    let evidence = format!(
        "the request reached {} (frame {arrival}), whose answer (frame {}) never reached {}",
        peer.address, answer.stamp.frame, case.sender.address
    );
    Some(cause::UPDATE_LOST.shown_by(evidence, peer.stream.id))
}

fn ignored(case: &Case<'_>, fates: Fates) -> Option<Diagnosis> {
    let answer = if case.wait.awaiting == Awaiting::Ack {
        "ack"
    } else {
        "answer"
    };
    let (_, arrival) = fates.first_arrived?;
    let evidence = format!(
        "{} reached {} (frame {arrival}), and no {answer} left{}",
        share(fates.arrived, case.wait.sendings.count),
        case.peer_name(),
        case.ttl_clause()
    );
    let reason = one_capture::different_settings(case).or_else(|| one_capture::peer_stopped(case));
    let fact = cause::IGNORED
        .shown_by(evidence, case.sender.stream.id)
        .fault_of(case.peer_address());
    Some(with_reason(case.with_ttl_advice(fact), reason))
}

/// The sender's capture has ended, and the last ack that it could have had was lost.
fn last_ack_lost(case: &Case<'_>) -> Option<Diagnosis> {
    let stream = case.sender.stream;
    let ack = stream.lost_ack().filter(|_| !stream.is_ack_checked())?;
    let peer = case.peer?;
    let evidence = format!(
        "the last ack from {} that both captures cover (frame {ack}) never reached {}",
        peer.address, case.sender.address
    );
    Some(cause::ACK_LOST.shown_by(evidence, peer.stream.id))
}

fn answers_ignored(case: &Case<'_>) -> Option<Diagnosis> {
    let peer = case.peer.filter(|_| case.sender.stream.is_ack_checked())?;
    let ack = case.sender.delivered.round_trips[0]
        .map(|round_trip| round_trip.ack)
        .filter(|&ack| ack > case.wait.first())?;
    let evidence = format!(
        "the acks from {} reach {} (frame {ack}), which goes on as if they did not{}",
        peer.address,
        case.sender.address,
        case.ttl_clause()
    );
    let fact = cause::IGNORED
        .shown_by(evidence, peer.stream.id)
        .fault_of(case.sender.address);
    Some(with_reason(fact, one_capture::different_settings(case)))
}
