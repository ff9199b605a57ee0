//! With a capture at each end, where a packet died is a fact. What one capture would show is added as the reason.

use super::case::Case;
use super::cause::{self, Diagnosis};
use super::evidence::{Evidence, Sent};
use super::one_capture;
use super::wait::{Awaiting, Wait};
use crate::capture::FrameId;
use crate::session::{Fate, StreamId, Tracker};

pub(crate) fn diagnose(
    stream: StreamId,
    wait: &Wait,
    evidence: &Evidence,
    tracker: &Tracker,
) -> Option<Diagnosis> {
    let case = Case::new(stream, wait, evidence, tracker)?;
    by_fate(&case).or_else(|| one_capture::diagnose(&case))
}

/// `None` unless the fate of most of the sendings is known.
fn by_fate(case: &Case<'_>) -> Option<Diagnosis> {
    if case.wait.awaiting == Awaiting::Nothing {
        case.sender.shown.latest?.fate?;
        return one_capture::slow_acks(case).or_else(|| answers_ignored(case));
    }
    let known: Vec<_> = case.sendings().filter(|sent| sent.fate.is_some()).collect();
    if known.is_empty() || known.len() * 2 < case.sendings().count() {
        return None;
    }
    let (arrived, lost): (Vec<&Sent>, Vec<&Sent>) =
        known.iter().partition(|sent| sent.has_arrived());
    if let Some(diagnosis) = ack_lost(case, &arrived).or_else(|| answer_lost(case, &arrived)) {
        return Some(diagnosis);
    }
    // An ack that is still on its way at the end shows that the update was not ignored.
    if arrived.len() >= lost.len() && arrived.iter().all(|sent| sent.ack.is_none()) {
        return ignored(case, &arrived, known.len());
    }
    let evidence = format!(
        "{} left {} and never reached {} (frame {}){}",
        share(lost.len(), known.len()),
        case.sender.address,
        case.peer_name(),
        lost.first()?.frame,
        case.icmp_clause()
    );
    let fact = cause::UPDATE_LOST.shown_by(evidence, case.sender.stream);
    Some(with_reason(
        fact,
        one_capture::packet_size(case).filter(|_| arrived.is_empty()),
    ))
}

/// "all 16 sendings", "3 of 5 sendings".
fn share(part: usize, whole: usize) -> String {
    match whole {
        1 => "the one sending".into(),
        _ if part == whole => format!("all {whole} sendings"),
        _ => format!("{part} of {whole} sendings"),
    }
}

fn arrival(sent: &Sent) -> Option<FrameId> {
    match sent.fate? {
        Fate::Arrives { frame, .. } => Some(frame),
        Fate::Lost => None,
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

fn ack_lost(case: &Case<'_>, arrived: &[&Sent]) -> Option<Diagnosis> {
    let peer = case.peer?;
    let (sent, ack) = arrived.iter().find_map(|sent| match sent.ack? {
        (ack, Fate::Lost) => Some((sent, ack)),
        _ => None,
    })?;
    let evidence = format!(
        "the update reached {} (frame {}), whose ack (frame {ack}) never reached {}",
        peer.address,
        arrival(sent)?,
        case.sender.address
    );
    Some(cause::ACK_LOST.shown_by(evidence, peer.stream))
}

fn answer_lost(case: &Case<'_>, arrived: &[&Sent]) -> Option<Diagnosis> {
    let peer = case
        .peer
        .filter(|_| case.wait.awaiting == Awaiting::Answer)?;
    let request = arrived.first()?;
    let answer = peer.shown.unanswered.iter().find(|sent| {
        sent.is_answer && sent.frame > request.frame && sent.fate == Some(Fate::Lost)
    })?;
    let evidence = format!(
        "the request reached {} (frame {}), whose answer (frame {}) never reached {}",
        peer.address,
        arrival(request)?,
        answer.frame,
        case.sender.address
    );
    Some(cause::UPDATE_LOST.shown_by(evidence, peer.stream))
}

fn ignored(case: &Case<'_>, arrived: &[&Sent], sendings: usize) -> Option<Diagnosis> {
    let answer = if case.wait.awaiting == Awaiting::Ack {
        "ack"
    } else {
        "answer"
    };
    let evidence = format!(
        "{} reached {} (frame {}), and no {answer} left{}",
        share(arrived.len(), sendings),
        case.peer_name(),
        arrival(arrived.first()?)?,
        case.ttl_clause()
    );
    let reason = one_capture::different_settings(case).or_else(|| one_capture::peer_stopped(case));
    let mut diagnosis = with_reason(
        case.with_ttl_advice(cause::IGNORED.shown_by(evidence, case.sender.stream)),
        reason,
    );
    // That advice is to do what has been done.
    if diagnosis.advice == cause::PEER_SILENT.advice {
        diagnosis.advice =
            "Check that RIP is running on that router and on this interface, and read its log.";
    }
    Some(diagnosis)
}

fn answers_ignored(case: &Case<'_>) -> Option<Diagnosis> {
    let peer = case.peer?;
    let ack = case.sender.shown.round_trips[0]
        .map(|round_trip| round_trip.ack)
        .filter(|&ack| ack > case.wait.first)?;
    let evidence = format!(
        "the acks from {} reach {} (frame {ack}), which goes on as if they did not{}",
        peer.address,
        case.sender.address,
        case.ttl_clause()
    );
    Some(with_reason(
        cause::IGNORED.shown_by(evidence, peer.stream),
        one_capture::different_settings(case),
    ))
}
