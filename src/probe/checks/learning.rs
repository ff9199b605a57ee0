//! What the router does with our routes.
//!
//! Towards us, it lists one of our routes as unreachable whether it holds it or has withdrawn it.
//! So a route is seen to be gone only when its hold-down ends, and it is listed no more.

use crate::capture::{FrameNumber, Span};
use crate::limits;
use crate::probe::check::{Check, Judged, Level, fail, pass};
use crate::probe::conversation::{Conversation, NotJudged, Withdrawal, skip};
use crate::probe::peer::Heard;
use crate::speaker::{Millis, SECOND, Target};

/// A link must be silent for longer than plain RIP's update interval, with its jitter.
const SILENT_TIME: Millis = 36 * SECOND;
/// This much is added to each timer, since a router may check its timers only now and then.
const TIMER_MARGIN: Millis = 5 * SECOND;
const LONGEST_WAIT: Millis = limits::PROBE_CHECK_SECONDS * SECOND;
const NOT_SHOWN: &str =
    "the router does not poison our routes, so we cannot see whether it holds one";

fn span(time: Millis) -> Span {
    Span::millis(time as i64)
}

pub(super) const SPLIT_HORIZON: Check = Check {
    name: "split-horizon",
    level: Level::Must,
    requirement: "A route that we announce is not offered back",
    triggered: Some("RFC 2091 section 3.3"),
    demand: Some("RFC 1582 section 2.7"),
    prepare: None,
    run: split_horizon,
};

fn split_horizon(conversation: &mut Conversation<'_>) -> Judged {
    let target = conversation.lasting_route()?;
    conversation.table()?;
    let offer = |heard: &Heard| {
        Some((
            heard
                .pdu
                .metric_of(target)
                .filter(|metric| metric.is_reachable())?,
            heard.frame,
        ))
    };
    match conversation.peer.heard.iter().find_map(offer) {
        Some((metric, frame)) => fail(
            format!("it offered our route to {target} back, at metric {metric}"),
            [frame],
        ),
        None => pass(
            format!("it did not offer our route to {target} back"),
            conversation.first_mention(target),
        ),
    }
}

pub(super) const POISONED_REVERSE: Check = Check {
    name: "poisoned-reverse",
    level: Level::Must,
    requirement: "A route that we announce is sent back as unreachable",
    triggered: Some("RFC 2091 section 3.3"),
    demand: None,
    prepare: None,
    run: poisoned_reverse,
};

fn poisoned_reverse(conversation: &mut Conversation<'_>) -> Judged {
    let target = conversation.lasting_route()?;
    match conversation.table()?.get(&target) {
        Some(&(metric, frame)) if metric.is_reachable() => fail(
            format!("it lists our route to {target} at metric {metric}"),
            [frame],
        ),
        Some(&(_, frame)) => pass(format!("it poisoned our route to {target}"), [frame]),
        None => fail(
            format!(
                "its table lacks our route to {target}: it does not poison, or a filter drops the route"
            ),
            [conversation.peer.latest_response],
        ),
    }
}

pub(super) const SILENCE: Check = Check {
    name: "silence",
    level: Level::Should,
    requirement: "A settled link is silent",
    triggered: Some("RFC 2091 section 2"),
    demand: Some("RFC 1582 section 2.1"),
    prepare: None,
    run: silence,
};

fn silence(conversation: &mut Conversation<'_>) -> Judged {
    conversation.peer.settle()?;
    let before = conversation.advertised();
    (conversation.on_wait)(SILENT_TIME, "the link to stay silent");
    let Some(first) = conversation.peer.wait_for(SILENT_TIME, |_| true)? else {
        return pass(format!("it sent nothing for {}", span(SILENT_TIME)), []);
    };
    conversation.peer.settle()?;
    let mut routes = conversation
        .heard_since(first.frame)
        .iter()
        .flat_map(|heard| heard.pdu.routes());
    if routes.any(|(target, metric)| before.get(target).is_none_or(|(known, _)| known != metric)) {
        return Err(skip(
            "the router's routes changed, so the link was not settled",
        ));
    }
    fail("it sent a packet with nothing new in it", [first.frame])
}

/// Waits until this time, and expects the router to list the route no more.
fn expect_gone(
    conversation: &mut Conversation<'_>,
    target: Target,
    until: Millis,
    (cause, frame): (&str, FrameNumber),
) -> Judged {
    let time = (until + TIMER_MARGIN).saturating_sub(conversation.peer.now());
    (conversation.on_wait)(time, "the router's timers");
    conversation.peer.wait(time)?;
    match conversation.table()?.get(&target) {
        Some(&(_, listed)) => fail(
            format!(
                "it still lists {target} after our {cause}: it keeps the route, or its timers are longer than those given"
            ),
            [frame, listed],
        ),
        None => pass(format!("it deleted {target} after our {cause}"), [frame]),
    }
}

pub(super) const WITHDRAWAL: Check = Check {
    name: "withdrawal",
    level: Level::Should,
    requirement: "A route that we withdraw is gone after the hold-down timer",
    triggered: Some("RFC 2091 section 6.2"),
    demand: Some("RFC 1582 section 2.6"),
    prepare: Some(prepare_withdrawal),
    run: withdrawal,
};

fn prepare_withdrawal(conversation: &mut Conversation<'_>) -> Result<(), NotJudged> {
    let target = conversation.unused_prefix()?;
    conversation.announce(target)?;
    // BIRD answers no request until it has a route to send.
    if !conversation.answers || conversation.first_mention(target).is_none() {
        conversation.ask()?;
        conversation.peer.settle()?;
    }
    conversation.withdrawal = Some(conversation.withdraw(target)?);
    Ok(())
}

fn withdrawal(conversation: &mut Conversation<'_>) -> Judged {
    let listed = conversation
        .withdrawal
        .take()
        .filter(|withdrawal| conversation.first_mention(withdrawal.target).is_some());
    let Withdrawal {
        target,
        frame,
        time,
    } = listed.ok_or_else(|| skip(NOT_SHOWN))?;
    expect_gone(
        conversation,
        target,
        time + conversation.peer.timers.hold_down,
        ("withdrawal", frame),
    )
}

pub(super) const FLUSH_EXPIRY: Check = Check {
    name: "flush-expiry",
    level: Level::Should,
    requirement: "After a flush, a route that we leave out is gone when both timers have run",
    triggered: Some("RFC 2091 sections 6.1 and 6.2"),
    demand: None,
    prepare: None,
    run: flush_expiry,
};

fn flush_expiry(conversation: &mut Conversation<'_>) -> Judged {
    let timers = conversation.peer.timers;
    let time = timers.database + timers.hold_down;
    if time > LONGEST_WAIT && !conversation.has_no_time_limit {
        return Err(skip(format!(
            "it takes {}; name it in --select, or shorten the router's timers",
            span(time)
        )));
    }
    let target = conversation.lasting_route()?;
    if !conversation.table()?.contains_key(&target) {
        return Err(skip(NOT_SHOWN));
    }
    conversation.peer.reset_speaker();
    let frame = conversation.send_table()?;
    expect_gone(
        conversation,
        target,
        conversation.peer.now() + time + TIMER_MARGIN,
        ("flush", frame),
    )
}
