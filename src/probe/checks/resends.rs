//! What the router does when we withhold an ack.

use crate::capture::Span;
use crate::probe::check::{Check, Judged, Level, fail, pass};
use crate::probe::conversation::{Conversation, NotJudged, skip};
use crate::probe::peer::{Acks, Heard};
use crate::probe::prefixes::{METRIC, is_for_documentation};
use crate::speaker::{Pdu, SECOND, Target};
use crate::wire::Dialect;

/// Asks for the table, and withholds acks from the first such response on.
fn withhold_from(
    conversation: &mut Conversation<'_>,
    is_wanted: impl Fn(&Pdu) -> bool,
) -> Result<Heard, NotJudged> {
    let first = conversation.answer()?;
    let peer = &mut conversation.peer;
    let wanted = if is_wanted(&first.pdu) {
        Some(first)
    } else {
        peer.wait_for(peer.update_delay(), is_wanted)?
    };
    peer.withhold_acks();
    wanted.ok_or_else(|| skip("the router's answer lacks routes that it had; see `whole-table`"))
}

/// RFC 2091 appendix A lets a resend have a new number.
fn is_resend(pdu: &Pdu, first: &Pdu) -> bool {
    let shares_a_route = pdu
        .routes()
        .iter()
        .any(|route| first.metric_of(route.0).is_some());
    pdu.ack() == first.ack() || shares_a_route || pdu.is_flush() && first.is_flush()
}

/// A response whose ack we withheld, and its first resend.
fn provoke_resend(
    conversation: &mut Conversation<'_>,
) -> Result<(Heard, Option<Heard>), NotJudged> {
    let has_routes = conversation
        .advertised()
        .values()
        .any(|(metric, _)| metric.is_reachable());
    let first = withhold_from(conversation, |pdu| !has_routes || !pdu.routes().is_empty())?;
    let time = 2 * conversation.peer.timers.retransmit + SECOND;
    let resend = conversation
        .peer
        .wait_for(time, |pdu| is_resend(pdu, &first.pdu))?;
    Ok((first, resend))
}

pub(super) const RESEND: Check = Check {
    name: "resend",
    level: Level::Must,
    requirement: "A response is resent until it is acknowledged",
    triggered: Some("RFC 2091 sections 4.2 and 6.3"),
    demand: Some("RFC 1582 section 2.5"),
    prepare: None,
    run: resend,
};

fn resend(conversation: &mut Conversation<'_>) -> Judged {
    let (first, Some(resend)) = provoke_resend(conversation)? else {
        return fail(
            "it did not resend a response within two retransmit timers",
            conversation.peer.heard.last().map(|heard| heard.frame),
        );
    };
    let interval = Span::millis((resend.time - first.time) as i64);
    let number = if resend.pdu.sequence() == first.pdu.sequence() {
        "the same"
    } else {
        "a new"
    };
    pass(
        format!("it resent after {interval}, under {number} number"),
        [first.frame, resend.frame],
    )
}

/// The sending that we acknowledge, once there has been a resend.
#[derive(Clone, Copy)]
enum Acknowledged {
    First,
    Resend,
}

fn expect_no_more_resends(
    conversation: &mut Conversation<'_>,
    acknowledged: Acknowledged,
) -> Judged {
    let (first, Some(resend)) = provoke_resend(conversation)? else {
        return Err(skip("the router does not resend; see `resend`"));
    };
    let (sending, what) = match acknowledged {
        Acknowledged::First => (&first, "a late ack of the first sending"),
        Acknowledged::Resend => (&resend, "the ack of its resend"),
    };
    let peer = &mut conversation.peer;
    let ack = peer.send(&sending.pdu.ack().expect("a resend is a response"))?;
    peer.acks = Acks::Sent;
    // The wait is long enough for a router that doubles its interval.
    let time = (resend.time - first.time).max(SECOND) * 5 / 2;
    match peer.wait_for(time, |pdu| is_resend(pdu, &first.pdu))? {
        Some(again) => fail(
            format!("it resent again after {what}"),
            [first.frame, resend.frame, ack, again.frame],
        ),
        None => pass(
            format!("it stopped resending after {what}"),
            [first.frame, resend.frame, ack],
        ),
    }
}

pub(super) const RESEND_STOPS: Check = Check {
    name: "resend-stops",
    level: Level::Must,
    requirement: "Resending stops after the ack",
    triggered: Some("RFC 2091 section 6.3"),
    demand: Some("RFC 1582 section 2.5"),
    prepare: None,
    run: |conversation| expect_no_more_resends(conversation, Acknowledged::Resend),
};

pub(super) const LATE_ACK: Check = Check {
    name: "late-ack",
    level: Level::Should,
    requirement: "An ack that comes after a resend is still taken",
    triggered: Some("RFC 2091 sections 5.1 and 6.3"),
    demand: Some("RFC 1582 section 3"),
    prepare: None,
    run: |conversation| expect_no_more_resends(conversation, Acknowledged::First),
};

pub(super) const CHANGED_ROUTE: Check = Check {
    name: "changed-route",
    level: Level::Must,
    requirement: "A resend does not undo a change that was sent meanwhile",
    triggered: Some("RFC 2091 section 3.5"),
    demand: Some("RFC 1582 section 2.5"),
    prepare: None,
    run: changed_route,
};

/// A route that the router learns from us is always unreachable towards us. So the only change
/// that we can both cause and see is that our route beats one of the router's own.
fn beatable_route(conversation: &mut Conversation<'_>) -> Result<Target, NotJudged> {
    let at_router = METRIC.one_hop_further();
    let mut routes = conversation.table()?.into_iter();
    let found = routes.find(|&(target, (metric, _))| {
        is_for_documentation(target) && metric.is_reachable() && metric > at_router
    });
    found.map(|(target, _)| target).ok_or_else(|| {
        skip("give the router a documentation prefix at metric 15, which a RIP route may replace")
    })
}

fn changed_route(conversation: &mut Conversation<'_>) -> Judged {
    let target = beatable_route(conversation)?;
    let offers = |pdu: &Pdu| {
        pdu.metric_of(target)
            .is_some_and(|metric| metric.is_reachable())
    };
    let first = withhold_from(conversation, offers)?;
    let ours = conversation.change(target, Some(METRIC))?;
    let peer = &mut conversation.peer;
    peer.wait(peer.update_delay() + peer.timers.retransmit)?;
    peer.resume_acks()?;
    conversation.wait_for_updates()?;
    let since = conversation.heard_since(ours).to_vec();
    let is_replaced = conversation
        .table()?
        .get(&target)
        .is_none_or(|(metric, _)| !metric.is_reachable());
    conversation.withdraw(target)?;
    if !is_replaced {
        return Err(skip(format!(
            "the router prefers its own route to {target}, so we cannot change it"
        )));
    }
    // In RFC 1582, to leave a route out of a new update withdraws it.
    let is_demand = conversation.peer.dialect() == Dialect::Demand;
    let has_change = |pdu: &Pdu| {
        let is_new_update =
            is_demand && pdu.is_response() && pdu.sequence() != first.pdu.sequence();
        !offers(pdu) && (is_new_update || pdu.metric_of(target).is_some())
    };
    let Some(index) = since.iter().position(|heard| has_change(&heard.pdu)) else {
        return fail(
            format!("it never sent the change to {target}"),
            [first.frame, ours],
        );
    };
    let change = since[index].frame;
    match since[index..].iter().find(|heard| offers(&heard.pdu)) {
        Some(stale) => fail(
            format!("it resent its old route to {target} after the change"),
            [first.frame, change, stale.frame],
        ),
        None => pass(
            format!("it sent the change to {target}, and no resend undid it"),
            [first.frame, ours, change],
        ),
    }
}
