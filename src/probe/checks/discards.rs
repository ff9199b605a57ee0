//! What the router must discard.

use crate::probe::check::{Check, Judged, Level, fail, pass};
use crate::probe::conversation::{Conversation, NOT_ACKNOWLEDGED, has_number_of, skip};
use crate::probe::prefixes::METRIC;
use crate::speaker::{Codec, Millis, Pdu};
use crate::wire::{AuthCounter, Header, Scheme, UpdateHeader};

/// Sends a response with a new route, spoiled by `encode`. The router must neither acknowledge it
/// nor take the route.
fn expect_discard(
    conversation: &mut Conversation<'_>,
    what: &str,
    encode: impl FnOnce(&Codec, &Pdu, Millis) -> Vec<u8>,
) -> Judged {
    if !conversation.acknowledges {
        return Err(skip(NOT_ACKNOWLEDGED));
    }
    let target = conversation.unused_prefix()?;
    let routes = [conversation.own_routes(), vec![(target, METRIC)]].concat();
    let spoiled = conversation.peer.next_response(routes);
    let frame = conversation.peer.send_encoded(&spoiled, encode)?;
    // A missing ack means something only if the router acknowledges the next response.
    let next = conversation.peer.next_response(conversation.own_routes());
    let (_, Some(next_ack)) = conversation.exchange(&next)? else {
        return fail(
            format!("after a response with {what}, it did not acknowledge a correct one"),
            [frame],
        );
    };
    if conversation.answers {
        conversation.table()?;
    }
    let ack = conversation
        .heard_since(frame)
        .iter()
        .find(|heard| has_number_of(&heard.pdu, &spoiled));
    match (ack, conversation.first_mention(target)) {
        (Some(ack), _) => fail(
            format!("it acknowledged a response with {what}"),
            [frame, ack.frame],
        ),
        (None, Some(mention)) => fail(
            format!("it took {target} from a response with {what}"),
            [frame, mention],
        ),
        (None, None) => pass(
            format!("it ignored a response with {what}, and acknowledged the next"),
            [frame, next_ack.frame],
        ),
    }
}

fn with_header(change: fn(&mut UpdateHeader)) -> impl FnOnce(&Codec, &Pdu, Millis) -> Vec<u8> {
    move |codec, pdu, now| {
        let mut draft = codec.draft(pdu);
        if let Some(Header::Update(header)) = &mut draft.header {
            change(header);
        }
        codec.sign(draft, now)
    }
}

pub(super) const UPDATE_VERSION: Check = Check {
    name: "update-version",
    level: Level::Must,
    requirement: "A response with update version 2 is discarded",
    triggered: Some("RFC 2091 section 5.1"),
    demand: None,
    prepare: None,
    run: |conversation| {
        expect_discard(
            conversation,
            "update version 2",
            with_header(|header| header.version = 2),
        )
    },
};

pub(super) const FLUSH_VALUE: Check = Check {
    name: "flush-value",
    level: Level::Must,
    requirement: "A response with flush 2 is discarded",
    triggered: Some("RFC 2091 section 5.1"),
    demand: None,
    prepare: None,
    run: |conversation| {
        expect_discard(
            conversation,
            "flush 2",
            with_header(|header| header.flush = 2),
        )
    },
};

pub(super) const WRONG_KEY: Check = Check {
    name: "wrong-key",
    level: Level::Must,
    requirement: "A response with a wrong digest or password is discarded",
    triggered: Some("RFC 4822 section 2.3.2"),
    demand: Some("RFC 4822 section 2.3.2"),
    prepare: None,
    run: wrong_key,
};

fn wrong_key(conversation: &mut Conversation<'_>) -> Judged {
    let mut wrong = conversation.peer.speaker.codec.clone();
    let signer = wrong
        .signer
        .as_mut()
        .ok_or_else(|| skip("no key was given"))?;
    *signer = signer.with_wrong_secret();
    let what = match signer.scheme {
        Scheme::Password => "a wrong password",
        Scheme::Digest(_) => "a wrong digest",
    };
    expect_discard(conversation, what, |_, pdu, now| wrong.encode(pdu, now))
}

pub(super) const REPLAY: Check = Check {
    name: "replay",
    level: Level::Must,
    requirement: "A response with a right digest and an old counter is discarded",
    triggered: Some("RFC 4822 section 2.3.2"),
    demand: Some("RFC 4822 section 2.3.2"),
    prepare: None,
    run: replay,
};

fn replay(conversation: &mut Conversation<'_>) -> Judged {
    let mut earlier = conversation.peer.speaker.codec.clone();
    match earlier.signer.as_ref().map(|signer| signer.scheme) {
        None => return Err(skip("no key was given")),
        Some(Scheme::Password) => return Err(skip("a password has no counter")),
        Some(Scheme::Digest(_)) => {}
    }
    // RFC 4822's rule on counters holds only while the router has a route from us.
    conversation.lasting_route()?;
    earlier.first_auth_counter = AuthCounter(earlier.first_auth_counter.0.saturating_sub(1));
    expect_discard(conversation, "an old counter", |_, pdu, _| {
        earlier.encode(pdu, 0)
    })
}
