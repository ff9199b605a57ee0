//! A sender that never gets the acks that the capture sees, and resends under new numbers, as BIRD does.

use super::event::Context;
use super::responses::Response;
use super::stream::Sent;
use super::{Incident, Stamp};
use crate::capture::{FrameNumber, Span};
use crate::wire::Sequence;

/// A healthy router also says the same thing again now and then, when a route changes in ways that RIP cannot show.
const REPEATS_TO_BE_SURE: u8 = 4;
/// No retransmit timer is shorter.
const SHORTEST_TIMER: Span = Span::millis(500);

/// Responses in a row, each the same as the acknowledged one before it.
#[derive(Clone)]
struct Run {
    sequence: Sequence,
    first: FrameNumber,
    ack: FrameNumber,
    first_repeat: Stamp,
    repeats: u8,
}

#[derive(Clone, Default)]
pub(crate) struct Repeats(Option<Box<Run>>);

impl Repeats {
    /// For each response under a new number.
    pub(crate) fn check(
        &mut self,
        sent: Sent<'_>,
        flush: bool,
        previous: Option<&Response>,
        cx: &mut Context<'_>,
    ) {
        let is_repeat = |previous: &&Response| {
            (SHORTEST_TIMER..cx.timers.retransmit * 2).contains(&cx.since(previous.latest.1))
                && !(sent.answers_request || sent.follows_own_request || sent.content.is_truncated)
                && (previous.flush, &previous.routes[..]) == (flush, sent.content.routes)
        };
        let Some(&Response {
            sequence,
            first,
            ack: Some(ack),
            ..
        }) = previous.filter(is_repeat)
        else {
            self.0 = None;
            return;
        };
        let start = || {
            Box::new(Run {
                sequence,
                first: first.frame,
                ack,
                first_repeat: cx.now,
                repeats: 0,
            })
        };
        let run = self.0.get_or_insert_with(start);
        run.repeats = run.repeats.saturating_add(1);
        if let Run {
            sequence,
            first,
            ack,
            first_repeat,
            repeats: REPEATS_TO_BE_SURE,
        } = **run
        {
            cx.emit_at(
                first_repeat,
                Incident::ResentAfterAck {
                    sequence,
                    first,
                    ack,
                },
            );
        }
    }
}
