//! How the router acknowledges our responses.

use crate::probe::check::{Check, Grade, Judged, Level, fail, pass};
use crate::probe::conversation::{Conversation, NOT_ACKNOWLEDGED, skip};
use crate::speaker::{Mark, Pdu};
use crate::wire::Sequence;

/// Sends a response once, and expects the ack that echoes it.
fn expect_ack(conversation: &mut Conversation<'_>, response: &Pdu, what: &str) -> Judged {
    let (frame, ack) = conversation.exchange(response)?;
    let Some(ack) = ack else {
        return fail(format!("it did not acknowledge {what}"), [frame]);
    };
    let frames = [frame, ack.frame];
    match (ack.pdu, response) {
        (Pdu::Ack { mark, .. }, Pdu::Response { mark: sent, .. })
            if mark.in_ack() == sent.in_ack() =>
        {
            pass(format!("it acknowledged {what}"), frames)
        }
        (
            Pdu::Ack {
                mark: Mark::Flush(_),
                ..
            },
            _,
        ) => fail(
            format!("its ack of {what} has the wrong flush flag"),
            frames,
        ),
        _ => fail(
            format!("its ack of {what} has the wrong fragment number"),
            frames,
        ),
    }
}

pub(super) const ACK: Check = Check {
    name: "ack",
    level: Level::Must,
    requirement: "A response is acknowledged, with its number",
    triggered: Some("RFC 2091 sections 4.3 and 5.1"),
    demand: Some("RFC 1582 section 2.5"),
    prepare: None,
    run: ack,
};

fn ack(conversation: &mut Conversation<'_>) -> Judged {
    let response = conversation.idle_response();
    expect_ack(conversation, &response, "a response")
}

pub(super) const ACK_FLUSH: Check = Check {
    name: "ack-flush",
    level: Level::Should,
    requirement: "A flush's ack has the flush flag",
    triggered: Some("RFC 2091 sections 4.3 and 5.1"),
    demand: None,
    prepare: None,
    run: ack_flush,
};

fn ack_flush(conversation: &mut Conversation<'_>) -> Judged {
    if !conversation.acknowledges {
        return Err(skip(NOT_ACKNOWLEDGED));
    }
    let flush = Pdu::Response {
        sequence: conversation.peer.speaker.core.counter.take(),
        mark: Mark::Flush(true),
        routes: conversation.own_routes(),
    };
    expect_ack(conversation, &flush, "a flush")
}

pub(super) const ACK_REPEAT: Check = Check {
    name: "ack-repeat",
    level: Level::Must,
    requirement: "A repeated response is acknowledged again",
    triggered: Some("RFC 2091 section 4.3"),
    demand: Some("RFC 1582 section 2.7"),
    prepare: None,
    run: ack_repeat,
};

fn ack_repeat(conversation: &mut Conversation<'_>) -> Judged {
    let response = conversation.idle_response();
    if !conversation.acknowledges || conversation.exchange(&response)?.1.is_none() {
        return Err(skip(NOT_ACKNOWLEDGED));
    }
    conversation.peer.settle()?;
    expect_ack(conversation, &response, "the repeat of a response")
}

pub(super) const ACK_WRAP: Check = Check {
    name: "ack-wrap",
    level: Level::Must,
    requirement: "Response 65535 is acknowledged, and then response 0",
    triggered: Some("RFC 2091 section 5.1"),
    demand: Some("RFC 1582 section 3"),
    prepare: None,
    run: ack_wrap,
};

fn ack_wrap(conversation: &mut Conversation<'_>) -> Judged {
    if !conversation.acknowledges {
        return Err(skip(NOT_ACKNOWLEDGED));
    }
    conversation.peer.speaker.core.counter.0 = Sequence(u16::MAX);
    let mut frames = Vec::new();
    for what in ["response 65535", "response 0, after 65535"] {
        let response = conversation.idle_response();
        let judgement = expect_ack(conversation, &response, what)?;
        if judgement.grade == Grade::Fail {
            return Ok(judgement);
        }
        frames.extend(judgement.frames);
    }
    pass("it acknowledged response 65535, and then 0", frames)
}
