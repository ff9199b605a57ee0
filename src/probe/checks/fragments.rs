//! How the router reassembles an RFC 1582 update.

use crate::capture::FrameNumber;
use crate::probe::check::{Check, Judged, Level, fail, pass};
use crate::probe::conversation::{Circuit, NOT_ACKNOWLEDGED, NotJudged, skip};
use crate::probe::peer::Heard;
use crate::probe::prefixes::METRIC;
use crate::speaker::{Mark, Pdu, Target};

/// The two fragments of an update. The first has our routes, and the second has `added`.
fn update(circuit: &mut Circuit<'_>, added: &[Target]) -> [Pdu; 2] {
    let sequence = circuit.peer.speaker.core.counter.take();
    let added = added.iter().map(|&target| (target, METRIC)).collect();
    [(1, circuit.own_routes()), (2, added)].map(|(number, routes)| Pdu::Response {
        sequence,
        mark: Mark::Fragment(number, 2),
        routes,
    })
}

/// Sends a fragment. Gives its frame, and whether the router acknowledged it by its fragment
/// number.
fn send(circuit: &mut Circuit<'_>, fragment: &Pdu) -> Result<(FrameNumber, bool), NotJudged> {
    if !circuit.acknowledges {
        return Err(skip(NOT_ACKNOWLEDGED));
    }
    let (frame, ack) = circuit.exchange(fragment)?;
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
    circuit: &mut Circuit<'_>,
    frame: FrameNumber,
) -> Result<Option<FrameNumber>, NotJudged> {
    let find = |circuit: &Circuit<'_>| {
        let mut heard = circuit.heard_since(frame).iter();
        Some(heard.find(|heard| heard.pdu == Pdu::Request)?.frame)
    };
    if find(circuit).is_none() {
        let timers = circuit.peer.timers;
        circuit
            .peer
            .wait_for(timers.reassembly() + timers.retransmit, |pdu| {
                *pdu == Pdu::Request
            })?;
    }
    Ok(find(circuit))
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

fn missing_fragment(circuit: &mut Circuit<'_>) -> Judged {
    let target = circuit.unused_prefix()?;
    let [_, second] = update(circuit, &[target]);
    let (frame, is_acknowledged) = send(circuit, &second)?;
    if !is_acknowledged {
        return fail("it did not acknowledge fragment 2 of 2", [frame]);
    }
    circuit.table()?;
    let request = request_since(circuit, frame)?;
    match (circuit.first_mention(target), request) {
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

fn replaced_update(circuit: &mut Circuit<'_>) -> Judged {
    let target = circuit.unused_prefix()?;
    let [_, replaced] = update(circuit, &[target]);
    let (frame, _) = send(circuit, &replaced)?;
    let [first, second] = update(circuit, &[]);
    // A router that ignores the numbers now has fragments 1 and 2.
    let (replacing, _) = send(circuit, &first)?;
    circuit.table()?;
    send(circuit, &second)?;
    let request = request_since(circuit, frame)?;
    match (circuit.first_mention(target), request) {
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

fn fragment_order(circuit: &mut Circuit<'_>) -> Judged {
    let poisons = circuit.poisons()?;
    let target = circuit.unused_prefix()?;
    let mut frames = Vec::new();
    for fragment in update(circuit, &[target]).iter().rev() {
        let (frame, is_acknowledged) = send(circuit, fragment)?;
        frames.push(frame);
        if !is_acknowledged {
            return fail(
                "it did not acknowledge each fragment when the second came first",
                frames,
            );
        }
    }
    let is_applied = if poisons {
        circuit.table()?.contains_key(&target)
    } else {
        request_since(circuit, frames[0])?.is_none()
    };
    // Our speaker's table must be what the router was last sent.
    circuit.announce(target)?;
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
