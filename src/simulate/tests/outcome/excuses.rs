//! The misjudgements that no audit could avoid, each checked against what really happened.

use super::history::{Arrival, Sending};
use super::run::Run;
use crate::audit::Finding;
use crate::simulate::{Encoding, Side};
use crate::speaker::{Mark, Pdu, Target};

pub(super) const LOOKS_LIKE_A_RESTART: &str = "a late packet looks like a restart";
pub(super) const LOOKS_LIKE_A_DELAY: &str = "a restart looks like a late packet";
pub(super) const LOOKS_LIKE_A_RESEND: &str = "a second restart looks like a resent flush";
pub(super) const FALSE_ACK: &str = "an ack from before a restart hid a loss";

pub(super) const STALE_RETRANSMISSION: &str = "stale-retransmission";

/// Half of the sequence numbers count as ahead of a given one, and half as behind it (RFC 1982).
const HALF_THE_NUMBERS: u16 = 1 << 15;

/// The wrong routes at `side`, less those whose last update was lost and then falsely acknowledged.
///
/// A capture at `side` has no trace of such an update.
pub(super) fn visible_wrong_routes(run: &Run, side: Side) -> impl Iterator<Item = Target> {
    let sendings = &run.history.sendings[side.peer()];
    let targets = run.ending.wrong_routes(side).map(|route| route.target);
    targets.filter(|&target| {
        let last = sendings
            .iter()
            .rfind(|sending| speaks_of(&sending.pdu, target));
        !last.is_some_and(|sending| sending.is_falsely_acknowledged)
    })
}

/// Whether every visible wrong route at `side` comes from a late packet that could be from a restarted router.
///
/// `run` was captured at `side`.
pub(super) fn looks_like_a_restart(run: &Run, side: Side, findings: &[Finding]) -> bool {
    // Where nothing restarted, the audit must at least give both readings in a warning.
    let warns = findings
        .iter()
        .any(|finding| finding.rule() == STALE_RETRANSMISSION);
    if has_ip_ids(run) || (run.scenario.restarts == 0 && !warns) {
        return false;
    }
    let arrivals = run.history.arrivals_from(side.peer());
    visible_wrong_routes(run, side).all(|target| {
        let harmful = last_word_on(target, &arrivals);
        harmful.is_some_and(|index| is_late_like_a_restart(&arrivals[index], &arrivals[..index]))
    })
}

/// The index of the response that left the receiver with what it holds for `target`.
fn last_word_on(target: Target, arrivals: &[Arrival<'_>]) -> Option<usize> {
    arrivals
        .iter()
        .rposition(|arrival| speaks_of(&arrival.sending.pdu, target))
}

fn speaks_of(pdu: &Pdu, target: Target) -> bool {
    replaces_the_table(pdu) || pdu.metric_of(target).is_some()
}

/// A restart sends a whole table, so a late update that is part of none does not look like one.
fn is_late_like_a_restart(arrival: &Arrival<'_>, earlier: &[Arrival<'_>]) -> bool {
    let Some(newer) = arrival.overtaken_by() else {
        return false;
    };
    // Numbers begin again at a restart, so they cannot order two packets across it.
    let crosses_a_restart = newer.restarts > arrival.sending.restarts;
    let last_flush = earlier
        .iter()
        .rfind(|earlier| earlier.sending.pdu.is_flush());
    let follows_a_late_flush = last_flush.is_some_and(|flush| {
        flush.overtaken_by().is_some() && flush.sending.serial < arrival.sending.serial
    });
    replaces_the_table(&arrival.sending.pdu) || follows_a_late_flush || crosses_a_restart
}

/// Whether the error calls a response late whose number really went back because its sender had restarted.
pub(super) fn looks_like_a_delay(run: &Run, error: &Finding) -> bool {
    let blamed = blamed_by(run, error);
    let Some(blamed) = blamed.filter(|_| error.rule() == STALE_RETRANSMISSION) else {
        return false;
    };
    let sendings = run.history.sendings[blamed.from].iter();
    let mut before_the_restart = sendings.filter(|sending| sending.restarts < blamed.restarts);
    before_the_restart.any(|earlier| {
        let numbers = earlier.pdu.sequence().zip(blamed.pdu.sequence());
        numbers.is_some_and(|(earlier, blamed)| earlier.since(blamed) < HALF_THE_NUMBERS)
    })
}

/// Whether the error is about a response that really was lost and never resent, though that did no harm.
pub(super) fn reports_a_hidden_loss(run: &Run, error: &Finding) -> bool {
    let blamed = blamed_by(run, error);
    blamed.is_some_and(|sending| sending.is_falsely_acknowledged)
}

/// Whether the error is about a response that follows a second restart, whose flush is just like the first's.
pub(super) fn looks_like_a_resend(run: &Run, error: &Finding) -> bool {
    let Some(blamed) = blamed_by(run, error) else {
        return false;
    };
    if has_ip_ids(run) || !blamed.pdu.is_response() {
        return false;
    }
    let sendings = &run.history.sendings[blamed.from];
    (2..=blamed.restarts).any(|restart| repeats_the_last_flush(sendings, restart))
}

/// The error's frame must be from the capture that `run` made.
fn blamed_by<'a>(run: &'a Run, error: &Finding) -> Option<&'a Sending> {
    run.history.sending_in(error.frame?.number.0)
}

/// Whether the first flush after this restart is the same packet as the last flush before it.
fn repeats_the_last_flush(sendings: &[Sending], restart: u32) -> bool {
    let flushes = || sendings.iter().filter(|sending| sending.pdu.is_flush());
    let before = flushes().rfind(|flush| flush.restarts < restart);
    let after = flushes().find(|flush| flush.restarts == restart);
    before
        .zip(after)
        .is_some_and(|(before, after)| before.pdu == after.pdu)
}

/// A flush ages the whole table, and each RFC 1582 update is the whole table.
fn replaces_the_table(pdu: &Pdu) -> bool {
    let is_fragment = matches!(
        pdu,
        Pdu::Response {
            mark: Mark::Fragment(..),
            ..
        }
    );
    is_fragment || pdu.is_flush()
}

/// A simulated IPv4 host counts its packets in their ids, even across a restart of its router.
fn has_ip_ids(run: &Run) -> bool {
    matches!(run.scenario.encoding, Encoding::RipV1 | Encoding::RipV2)
}
