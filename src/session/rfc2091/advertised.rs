//! What the sender has last said of each destination.

use super::responses::{Responses, SendingId, SentResponse};
use crate::capture::FrameId;
use crate::session::by_destination::ByDestination;
use crate::session::content::{Content, RouteEntry};
use crate::session::event::OutdatedRoute;
use crate::wire::{Attributes, Sequence};

/// Of two sequence numbers, the later is less than this far ahead of the other.
const HALF_OF_ALL_NUMBERS: u16 = 0x8000;

#[derive(Clone, Copy)]
struct Advert {
    attributes: Attributes,
    /// The response that said so.
    response: SendingId,
    frame: FrameId,
}

#[derive(Clone, Default)]
pub(super) struct Advertised {
    routes: ByDestination<Advert>,
    latest_frame: FrameId,
}

impl Advertised {
    /// Records the routes of a response, which may be a resend of an old one.
    pub(super) fn on_response(&mut self, content: &Content, response: SendingId, frame: FrameId) {
        self.latest_frame = frame;
        self.routes.reserve_first(content.routes.len());
        for route in content.routes.iter() {
            let mut advert = Advert {
                attributes: route.attributes,
                response,
                frame,
            };
            let before = self.routes.get_or_insert_with(route.destination, || advert);
            if before.attributes == route.attributes {
                advert.response = response.max(before.response);
            }
            *before = advert;
        }
    }

    /// Of the latest response.
    pub(super) fn latest_frame(&self) -> FrameId {
        self.latest_frame
    }

    /// How many of the routes have been said just so, in this response or a later one.
    pub(super) fn count_unchanged(&self, content: &Content, since: SendingId) -> usize {
        let is_unchanged = |route: &&RouteEntry| {
            self.routes.get(route.destination).is_some_and(|advert| {
                advert.attributes == route.attributes && advert.response >= since
            })
        };
        content.routes.iter().filter(is_unchanged).count()
    }

    /// Whether this is what was last said of its destination.
    pub(super) fn is_current(&self, route: &RouteEntry) -> bool {
        self.routes
            .get(route.destination)
            .is_some_and(|advert| advert.attributes == route.attributes)
    }

    /// Whether a response after this one has said just the same of the destination.
    pub(super) fn was_said_after(&self, route: &RouteEntry, response: SendingId) -> bool {
        self.is_current(route) && self.routes[route.destination].response > response
    }

    /// The response that has since said something else of the destination.
    pub(super) fn changed_by(&self, route: &RouteEntry) -> Option<SendingId> {
        let advert = self.routes.get(route.destination)?;
        (advert.attributes != route.attributes).then_some(advert.response)
    }

    /// The first route of a resent or late response that a later response has changed (RFC 2091 section 3.5).
    pub(super) fn first_outdated(
        &self,
        sequence: Sequence,
        content: &Content,
        responses: &Responses,
    ) -> Option<OutdatedRoute> {
        let has_later_number = |other: &SentResponse| {
            (1..HALF_OF_ALL_NUMBERS).contains(&other.sequence.since(sequence))
        };
        let is_later = |other: SendingId| match responses.get(other) {
            Some(other) => has_later_number(other),
            None => responses
                .numbered(sequence)
                .is_some_and(|own| other > own.id),
        };
        let route = content
            .routes
            .iter()
            .find(|route| self.changed_by(route).is_some_and(is_later))?;
        let newer = self.routes[route.destination];
        Some(OutdatedRoute {
            destination: route.destination,
            sent: route.attributes.metric(),
            newer: newer.attributes.metric(),
            changed_in: newer.frame,
        })
    }
}
