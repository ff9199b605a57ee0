//! How the router answers a request.

use crate::probe::check::{Check, Judged, Level, fail, pass};
use crate::probe::conversation::{Conversation, NotJudged, skip};
use crate::speaker::{Pdu, RequestForm};
use crate::wire::Dialect;
use crate::words::{counted, first_few};

pub(super) const REQUEST: Check = Check {
    name: "request",
    level: Level::Must,
    requirement: "A request is answered; in RFC 2091, with a flush",
    triggered: Some("RFC 2091 section 4.2"),
    demand: Some("RFC 1582 section 2.7"),
    prepare: None,
    run: request,
};

fn request(conversation: &mut Conversation<'_>) -> Judged {
    let (request, answer) = conversation.ask()?;
    if let Some(answer) = answer {
        let with = if conversation.peer.dialect() == Dialect::Demand {
            "an update"
        } else {
            "a flush"
        };
        return pass(format!("it answered with {with}"), [request, answer.frame]);
    }
    match conversation
        .heard_since(request)
        .iter()
        .find(|heard| heard.pdu.is_response())
    {
        Some(heard) => fail(
            "it answered with a response that is no flush",
            [request, heard.frame],
        ),
        None => fail(
            "it answered neither an empty request nor one with an entry for the whole table",
            [request],
        ),
    }
}

pub(super) const EMPTY_REQUEST: Check = Check {
    name: "empty-request",
    level: Level::Should,
    requirement: "A request needs no entry: the RFC draws it with none",
    triggered: Some("RFC 2091 section 5.2"),
    demand: Some("RFC 1582 section 3"),
    prepare: None,
    run: empty_request,
};

fn empty_request(conversation: &mut Conversation<'_>) -> Judged {
    if !conversation.answers {
        return Err(skip("the router answers no request at all; see `request`"));
    }
    let answered_form = conversation.peer.speaker.codec.request_form;
    let (request, answer) = conversation.ask_in(RequestForm::Empty)?;
    conversation.peer.speaker.codec.request_form = answered_form;
    match answer {
        Some(answer) => pass(
            "it answered a request with no entry",
            [request, answer.frame],
        ),
        None => fail(
            "it ignored a request with no entry, and answers one with plain RIP's entry for the whole table",
            [request],
        ),
    }
}

pub(super) const FLUSH_FIRST: Check = Check {
    name: "flush-first",
    level: Level::Should,
    requirement: "Nothing else is sent before the flush's ack",
    triggered: Some("RFC 2091 section 4.2"),
    demand: None,
    prepare: None,
    run: flush_first,
};

fn flush_first(conversation: &mut Conversation<'_>) -> Judged {
    let flush = conversation.answer()?;
    let peer = &mut conversation.peer;
    peer.withhold_acks();
    let is_other = |pdu: &Pdu| pdu.is_response() && !pdu.is_flush();
    match peer.wait_for(peer.timers.retransmit / 2, is_other)? {
        Some(early) => fail(
            "it sent another response while its flush was unacknowledged",
            [flush.frame, early.frame],
        ),
        None => pass(
            "it sent no other response while its flush was unacknowledged",
            [flush.frame],
        ),
    }
}

pub(super) const WHOLE_TABLE: Check = Check {
    name: "whole-table",
    level: Level::Must,
    requirement: "The answer to a request is the whole table",
    triggered: Some("RFC 2091 section 4.2"),
    demand: Some("RFC 1582 section 2.7"),
    prepare: None,
    run: whole_table,
};

/// We know the table only from what the router has said before.
fn whole_table(conversation: &mut Conversation<'_>) -> Judged {
    let ours = match conversation.lasting_route() {
        Ok(target) => Some(target),
        Err(NotJudged::Skip(_)) => None,
        Err(stop) => return Err(stop),
    };
    let mut expected = conversation.advertised();
    // Any other unreachable route may have been deleted since.
    expected.retain(|&target, (metric, _)| metric.is_reachable() || ours == Some(target));
    if expected.is_empty() {
        return Err(skip("the router has advertised no route; give it one"));
    }
    let table = conversation.table()?;
    expected.retain(|target, _| !table.contains_key(target));
    if expected.is_empty() {
        let frames = table.values().map(|&(_, frame)| frame);
        let ends = frames.clone().min().into_iter().chain(frames.max());
        return pass(
            format!(
                "its answer has {}, and none that it advertised before is missing",
                counted(table.len(), "route")
            ),
            ends,
        );
    }
    let names = first_few(expected.keys().map(ToString::to_string), expected.len());
    fail(
        format!("its answer lacks {names}, which it advertised before"),
        expected.values().map(|&(_, frame)| frame).take(1),
    )
}
