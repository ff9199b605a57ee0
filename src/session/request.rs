//! A request and its repeats, until they are answered (RFC 2091 section 4.1, RFC 1582 section 2.7).

use super::event::Context;
use super::{Incident, Sendings, Unsettled};
use crate::capture::{FrameNumber, Timestamp};

#[derive(Clone)]
struct Waiting {
    sendings: Sendings,
    /// The first response since, where a flush was due.
    unflushed: Option<FrameNumber>,
    has_given_up: bool,
}

#[derive(Clone, Default)]
pub(crate) struct Request(Option<Box<Waiting>>);

impl Request {
    /// Gives the first sending, if this is a repeat.
    pub(crate) fn send(&mut self, cx: &Context<'_>) -> Option<FrameNumber> {
        let Some(waiting) = &mut self.0 else {
            let sendings = Sendings::new(cx.now, cx);
            self.0 = Some(Box::new(Waiting {
                sendings,
                unflushed: None,
                has_given_up: false,
            }));
            return None;
        };
        waiting.sendings.resend(cx);
        Some(waiting.sendings.first.frame)
    }

    pub(crate) fn first_frame(&self) -> Option<FrameNumber> {
        self.0.as_ref().map(|waiting| waiting.sendings.first.frame)
    }

    pub(crate) fn hear_unflushed(&mut self, frame: FrameNumber) {
        if let Some(waiting) = &mut self.0 {
            waiting.unflushed.get_or_insert(frame);
        }
    }

    pub(crate) fn answer(&mut self, cx: &mut Context<'_>) {
        if let Some(waiting) = self
            .0
            .take()
            .filter(|waiting| waiting.sendings.is_given_up(cx))
        {
            waiting.report(Some(cx.now.frame), cx);
        }
    }

    /// The time at which the requester gave up on its peer, once.
    pub(crate) fn give_up(&mut self, now: Timestamp) -> Option<Timestamp> {
        let waiting = self.0.as_mut().filter(|waiting| !waiting.has_given_up)?;
        let deadline = waiting
            .sendings
            .give_up_at()
            .filter(|&deadline| deadline <= now)?;
        waiting.has_given_up = true;
        Some(deadline)
    }

    pub(crate) fn finish(&mut self, cx: &mut Context<'_>) {
        match self.0.take() {
            Some(waiting) if waiting.sendings.is_overdue(cx) => waiting.report(None, cx),
            Some(waiting) => cx.emit_at(
                waiting.sendings.first,
                Incident::Pending(Unsettled::Request),
            ),
            None => {}
        }
    }
}

impl Waiting {
    fn report(self, answered_by: Option<FrameNumber>, cx: &mut Context<'_>) {
        let Self {
            sendings,
            unflushed,
            ..
        } = self;
        cx.emit_at(
            sendings.first,
            Incident::Unanswered {
                sendings,
                unflushed,
                answered_by,
            },
        );
    }
}
