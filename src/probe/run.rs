//! A whole probe: first contact, the checks, and the withdrawal of our routes.

use std::collections::BTreeMap;
use std::net::IpAddr;

use super::check::{Check, Grade, Judgement, Level, Outcome};
use super::checks::CHECKS;
use super::conversation::{Conversation, NotJudged};
use super::peer::{Acks, Peer, Stop};
use super::prefixes;
use super::transport::Transport;
use crate::limits;
use crate::speaker::{Codec, Mark, Millis, Pdu, Target, Timers};
use crate::wire::{Algorithm, Dialect, Key, Metric, Scheme, Sequence, Signer};

pub(crate) struct Plan {
    pub router: IpAddr,
    pub codec: Codec,
    pub timers: Timers,
    /// The user's keys. The first is tried, and any is taken up if the router is heard to use it.
    pub keys: Vec<Key>,
    /// How to authenticate. If `None`, each kind of digest is tried, but no password, which goes in
    /// the clear.
    pub scheme: Option<Scheme>,
    pub first_sequence: Sequence,
    /// The checks to run. If it is empty, all are run.
    pub selected: Vec<&'static Check>,
    /// The checks to leave out, even if they are selected.
    pub ignored: Vec<&'static Check>,
}

pub(crate) trait Progress {
    fn on_outcome(&self, outcome: &Outcome);
    fn on_wait(&self, time: Millis, reason: &str);
}

pub(crate) struct Report {
    /// One outcome for each check of the plan. Those that did not run are skipped.
    pub outcomes: Vec<Outcome>,
    pub stop: Option<Stop>,
    /// Our routes, if the router did not acknowledge their withdrawal.
    pub left_behind: Vec<Target>,
}

impl Plan {
    /// The checks to run, each with its reference.
    fn checks(&self) -> Vec<(&'static Check, &'static str)> {
        let is_selected = |check: &&Check| {
            self.selected.is_empty()
                || self
                    .selected
                    .iter()
                    .any(|selected| selected.name == check.name)
        };
        CHECKS
            .iter()
            .filter(is_selected)
            .filter(|check| {
                self.ignored
                    .iter()
                    .all(|ignored| ignored.name != check.name)
            })
            .filter_map(|check| Some((check, check.reference(self.codec.dialect)?)))
            .collect()
    }

    fn signers(&self) -> Vec<Signer> {
        let schemes = match self.scheme {
            Some(scheme) => vec![scheme],
            None => Algorithm::ALL.map(Scheme::Digest).into(),
        };
        let for_scheme = |scheme| self.keys.first().map(|key| Signer::all_for(key, scheme));
        schemes
            .into_iter()
            .filter_map(for_scheme)
            .flatten()
            .collect()
    }
}

impl Report {
    pub(crate) fn count(&self, grade: Grade) -> usize {
        self.outcomes
            .iter()
            .filter(|outcome| outcome.judgement.grade == grade)
            .count()
    }

    /// Whether a check failed that is at least of this level.
    pub(crate) fn has_failed(&self, least: Level) -> bool {
        self.outcomes.iter().any(|outcome| outcome.fails(least))
    }

    /// Whether the probe ran to the end, and judged something.
    pub(crate) fn is_complete(&self) -> bool {
        self.stop.is_none() && self.count(Grade::Skip) < self.outcomes.len()
    }
}

pub(crate) fn probe(plan: &Plan, transport: &mut dyn Transport, progress: &dyn Progress) -> Report {
    let on_wait = |time, reason: &str| progress.on_wait(time, reason);
    let mut conversation = Conversation {
        peer: Peer::new(
            transport,
            plan.codec.clone(),
            plan.timers,
            plan.keys.clone(),
            plan.first_sequence,
        ),
        prefixes: prefixes::for_link(plan.codec.encoding, plan.router),
        acknowledges: false,
        answers: false,
        withdrawal: None,
        has_no_time_limit: !plan.selected.is_empty(),
        on_wait: &on_wait,
    };
    let mut outcomes = Vec::new();
    let stop = make_contact(&mut conversation, &plan.signers())
        .and_then(|()| {
            run_checks(&mut conversation, plan, |outcome| {
                progress.on_outcome(&outcome);
                outcomes.push(outcome);
            })
        })
        .err();
    let not_run = plan.checks().split_off(outcomes.len());
    outcomes.extend(not_run.into_iter().map(|(check, reference)| Outcome {
        check,
        reference,
        judgement: skipped("the probe ended early"),
    }));
    let is_withdrawn = withdraw_all(&mut conversation).unwrap_or(false);
    if is_withdrawn && stop.is_none() && !conversation.peer.announced.is_empty() {
        // The router would resend its last update to nobody. An error here changes no result.
        conversation.peer.is_closing = false;
        let _ = conversation.wait_for_updates();
    }
    let left_behind = conversation
        .peer
        .announced
        .into_iter()
        .filter(|_| !is_withdrawn)
        .collect();
    Report {
        outcomes,
        stop,
        left_behind,
    }
}

fn skipped(reason: impl Into<String>) -> Judgement {
    Judgement::new(Grade::Skip, reason, [])
}

/// Does what a router does at power-on, with an empty table.
fn make_contact(conversation: &mut Conversation<'_>, signers: &[Signer]) -> Result<(), Stop> {
    let unheard = |peer: &Peer<'_>| peer.refusal.map_or(Stop::NoAnswer, Stop::Refused);
    conversation.peer.speaker.codec.signer = signers.first().cloned();
    if signers.len() > 1 && !try_each(signers, &mut conversation.peer)? {
        return Err(unheard(&conversation.peer));
    }
    if let Err(NotJudged::Stop(stop)) = conversation.send_table() {
        return Err(stop);
    }
    conversation.ask()?;
    if conversation.peer.heard.is_empty() {
        return Err(unheard(&conversation.peer));
    }
    conversation.peer.settle()
}

/// Whether the router takes one of these ways of authenticating. Its ack shows which.
fn try_each(signers: &[Signer], peer: &mut Peer<'_>) -> Result<bool, Stop> {
    let mark = match peer.dialect() {
        Dialect::Demand => Mark::Fragment(1, 1),
        _ => Mark::Flush(true),
    };
    let empty_table = Pdu::Response {
        sequence: peer.speaker.core.counter.take(),
        mark,
        routes: Vec::new(),
    };
    for _ in 0..limits::PROBE_TRIES {
        for signer in signers {
            peer.speaker.codec.signer = Some(signer.clone());
            peer.send(&empty_table)?;
        }
        if peer.wait_for(peer.timers.retransmit, |_| true)?.is_some() {
            return Ok(true);
        }
    }
    Ok(false)
}

fn run_checks(
    conversation: &mut Conversation<'_>,
    plan: &Plan,
    mut report: impl FnMut(Outcome),
) -> Result<(), Stop> {
    let mut unprepared = BTreeMap::new();
    for (check, _) in plan.checks() {
        match check.prepare.map(|prepare| prepare(conversation)) {
            Some(Err(NotJudged::Stop(stop))) => return Err(stop),
            Some(Err(reason)) => _ = unprepared.insert(check.name, reason),
            Some(Ok(())) | None => {}
        }
    }
    for (check, reference) in plan.checks() {
        let judged = unprepared
            .remove(check.name)
            .map_or_else(|| (check.run)(conversation), Err);
        let judgement = match judged {
            Ok(judgement) => judgement,
            Err(NotJudged::Skip(reason)) => skipped(reason),
            Err(NotJudged::Stop(stop)) => return Err(stop),
        };
        report(Outcome {
            check,
            reference,
            judgement,
        });
        conversation.peer.resume_acks()?;
    }
    conversation.peer.settle()
}

/// Withdraws all that we ever announced, and gives whether the router acknowledged that.
fn withdraw_all(conversation: &mut Conversation<'_>) -> Result<bool, Stop> {
    let peer = &mut conversation.peer;
    if peer.announced.is_empty() {
        return Ok(true);
    }
    peer.is_closing = true;
    peer.acks = Acks::Sent;
    peer.reset_speaker();
    let routes = peer
        .announced
        .iter()
        .map(|&target| (target, Metric::INFINITY))
        .collect();
    let withdrawal = peer.next_response(routes);
    for _ in 0..limits::PROBE_TRIES {
        if conversation.exchange(&withdrawal)?.1.is_some() {
            return Ok(true);
        }
    }
    Ok(false)
}
