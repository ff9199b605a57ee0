//! How the router reassembles an RFC 1582 update.

use crate::capture::FrameNumber;
use crate::probe::check::{Check, Judged, Level, fail, pass};
use crate::probe::conversation::{Conversation, NOT_ACKNOWLEDGED, NotJudged, skip};
use crate::probe::peer::Heard;
use crate::probe::prefixes::METRIC;
use crate::speaker::{Mark, Pdu, Target};

/// The two fragments of an update. The first has our routes, and the second has `added`.
fn update(conversation: &mut Conversation<'_>, added: &[Target]) -> [Pdu; 2] {
    let sequence = conversation.peer.speaker.core.counter.take();
    let added = added.iter().map(|&target| (target, METRIC)).collect();
    [(1, conversation.own_routes()), (2, added)].map(|(number, routes)| Pdu::Response {
        sequence,
        mark: Mark::Fragment(number, 2),
        routes,
    })
}

/// Sends a fragment. Gives its frame, and whether the router acknowledged it by its fragment
/// number.
fn send(
    conversation: &mut Conversation<'_>,
    fragment: &Pdu,
) -> Result<(FrameNumber, bool), NotJudged> {
    if !conversation.acknowledges {
        return Err(skip(NOT_ACKNOWLEDGED));
    }
    let (frame, ack) = conversation.exchange(fragment)?;
    let is_echo = |ack: Heard| match ack.pdu {
        Pdu::Ack { sequence, mark } => {
            fragment.ack()
                == Some(Pdu::Ack {
                    sequence,
                    mark: mark.in_ack(),
                })
        }
        _ => false,
    };
    Ok((frame, ack.is_some_and(is_echo)))
}

/// The router's request since this frame, once its reassembly timer has had time to run out.
fn request_since(
    conversation: &mut Conversation<'_>,
    frame: FrameNumber,
) -> Result<Option<FrameNumber>, NotJudged> {
    let find = |conversation: &Conversation<'_>| {
        let mut heard = conversation.heard_since(frame).iter();
        Some(heard.find(|heard| heard.pdu == Pdu::Request)?.frame)
    };
    if find(conversation).is_none() {
        let timers = conversation.peer.timers;
        conversation
            .peer
            .wait_for(timers.reassembly() + timers.retransmit, |pdu| {
                *pdu == Pdu::Request
            })?;
    }
    Ok(find(conversation))
}

pub(super) const MISSING_FRAGMENT: Check = Check {
    name: "missing-fragment",
    level: Level::Must,
    requirement: "An incomplete update is not applied, and is asked for again",
    triggered: None,
    demand: Some("RFC 1582 sections 2.8 and 7.3"),
    prepare: None,
    run: missing_fragment,
};

fn missing_fragment(conversation: &mut Conversation<'_>) -> Judged {
    let target = conversation.unused_prefix()?;
    let [_, second] = update(conversation, &[target]);
    let (frame, is_acknowledged) = send(conversation, &second)?;
    if !is_acknowledged {
        return fail("it did not acknowledge fragment 2 of 2", [frame]);
    }
    conversation.table()?;
    let request = request_since(conversation, frame)?;
    match (conversation.first_mention(target), request) {
        (Some(mention), _) => fail(
            format!("it took {target} from an update that lacked a fragment"),
            [frame, mention],
        ),
        (None, None) => fail(
            "it did not ask again for an update that lacked a fragment",
            [frame],
        ),
        (None, Some(request)) => pass(
            "it asked again for an update that lacked a fragment",
            [frame, request],
        ),
    }
}

pub(super) const REPLACED_UPDATE: Check = Check {
    name: "replaced-update",
    level: Level::Must,
    requirement: "Fragments are dropped when another number arrives, with no request",
    triggered: None,
    demand: Some("RFC 1582 sections 2.8 and 7.3"),
    prepare: None,
    run: replaced_update,
};

fn replaced_update(conversation: &mut Conversation<'_>) -> Judged {
    let target = conversation.unused_prefix()?;
    let [_, replaced] = update(conversation, &[target]);
    let (frame, _) = send(conversation, &replaced)?;
    let [first, second] = update(conversation, &[]);
    // A router that ignores the numbers now has fragments 1 and 2.
    let (replacing, _) = send(conversation, &first)?;
    conversation.table()?;
    send(conversation, &second)?;
    let request = request_since(conversation, frame)?;
    match (conversation.first_mention(target), request) {
        (Some(mention), _) => fail(
            format!("it took {target} from a fragment of an update that was replaced"),
            [frame, replacing, mention],
        ),
        (None, Some(request)) => fail(
            "it asked again, though the update that replaced the first was complete",
            [frame, replacing, request],
        ),
        (None, None) => pass(
            "it dropped the fragment of a replaced update, and did not ask again",
            [frame, replacing],
        ),
    }
}

pub(super) const FRAGMENT_ORDER: Check = Check {
    name: "fragment-order",
    level: Level::Must,
    requirement: "Fragments are acknowledged and reassembled in any order",
    triggered: None,
    demand: Some("RFC 1582 section 2.8"),
    prepare: None,
    run: fragment_order,
};

fn fragment_order(conversation: &mut Conversation<'_>) -> Judged {
    let poisons = conversation.poisons()?;
    let target = conversation.unused_prefix()?;
    let mut frames = Vec::new();
    for fragment in update(conversation, &[target]).iter().rev() {
        let (frame, is_acknowledged) = send(conversation, fragment)?;
        frames.push(frame);
        if !is_acknowledged {
            return fail(
                "it did not acknowledge each fragment when the second came first",
                frames,
            );
        }
    }
    let is_applied = if poisons {
        conversation.table()?.contains_key(&target)
    } else {
        request_since(conversation, frames[0])?.is_none()
    };
    // Our speaker's table must be what the router was last sent.
    conversation.announce(target)?;
    if is_applied {
        pass(
            "it reassembled an update whose second fragment came first",
            frames,
        )
    } else {
        fail(
            "it did not apply an update whose second fragment came first",
            frames,
        )
    }
}
