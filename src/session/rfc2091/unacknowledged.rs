//! What an RFC 2091 sender has sent, and its peer has not acknowledged.
//!
//! A resend may have fewer routes, or a new sequence number (section 3.5 and appendix A). So it is
//! the content that awaits an ack, not the number: a route, or the flush flag, is unacknowledged
//! from its first sending until some response that has it is acknowledged.

use std::collections::BTreeMap;
use std::collections::hash_map::Entry;

use foldhash::HashMap;

use super::advertised::Advertised;
use super::responses::{Responses, SendingId, SentResponse};
use crate::capture::FrameId;
use crate::session::content::{Content, DestinationId};
use crate::session::context::Context;
use crate::session::event::{Fact, GiveUp, Resent, Sendings, Settlement, Update};
use crate::session::packet::Stamp;
use crate::session::sender::Sent;
use crate::wire::Sequence;

/// The most routes that are searched one by one: a full RIP packet's.
const FEW_ROUTES: usize = 25;

/// A response with routes and no flush, sent once, while nothing else is unacknowledged.
///
/// Nearly every response is one, and its ack comes next. So its routes are indexed only if something else does.
#[derive(Clone)]
struct Lone {
    id: SendingId,
    sequence: Sequence,
    at: Stamp,
    content: Content,
}

/// All that was first sent in one response.
#[derive(Clone)]
struct Pending {
    update: Update,
    /// Those that it began with. `update.routes` counts the ones that are left.
    destinations: Vec<DestinationId>,
    /// The older update that the same response resent. While that one is unacknowledged too, they count as one.
    resent_with: Option<SendingId>,
}

#[derive(Clone, Default)]
pub(super) struct Unacknowledged {
    /// While there is one, `updates` and `routes` are empty.
    lone: Option<Lone>,
    /// Boxed, since a map makes room for eleven at once.
    updates: BTreeMap<SendingId, Box<Pending>>,
    /// The update that each unacknowledged route is in.
    routes: HashMap<DestinationId, SendingId>,
    /// The update that has the flush flag.
    flush: Option<SendingId>,
    /// The update that has no route of its own, and no flush. Any later ack settles it.
    empty: Option<SendingId>,
    /// Responses before this one need no ack any more.
    superseded_before: SendingId,
}

impl Unacknowledged {
    pub(super) fn len(&self) -> usize {
        self.updates.len() + usize::from(self.lone.is_some())
    }

    /// The first sending of the update that the route awaits an ack in.
    pub(super) fn route_since(&self, destination: DestinationId) -> Option<FrameId> {
        if let Some(lone) = &self.lone {
            let mut routes = lone.content.routes.iter();
            return routes
                .any(|route| route.destination == destination)
                .then_some(lone.at.frame);
        }
        let pending = self.updates.get(self.routes.get(&destination)?)?;
        Some(pending.update.sendings.first.frame)
    }

    /// The first sending of the flush that awaits its ack.
    pub(super) fn flush(&self) -> Option<FrameId> {
        Some(self.updates.get(&self.flush?)?.update.sendings.first.frame)
    }

    /// Takes a response under a new number. Returns the oldest update that it sends again, if any.
    pub(super) fn on_response(
        &mut self,
        id: SendingId,
        sent: Sent<'_>,
        advertised: &Advertised,
        cx: &Context<'_>,
    ) -> Option<Resent> {
        if self.len() == 0 && !sent.flush && (1..=FEW_ROUTES).contains(&sent.content.routes.len()) {
            self.lone = Some(Lone {
                id,
                sequence: sent.sequence,
                at: cx.now,
                content: sent.content.clone(),
            });
            return None;
        }
        self.index_lone(cx);
        let mut repeated = Vec::new();
        let mut new_routes = Vec::with_capacity(sent.content.routes.len());
        for route in sent.content.routes.iter() {
            match self.routes.entry(route.destination) {
                Entry::Occupied(older) if *older.get() < id && advertised.is_current(route) => {
                    repeated.push(*older.get())
                }
                // A route that changes again is still unacknowledged from its first sending.
                Entry::Occupied(_) => {}
                Entry::Vacant(slot) => {
                    slot.insert(id);
                    new_routes.push(route.destination);
                }
            }
        }
        if sent.flush {
            repeated.extend(self.flush);
            self.flush.get_or_insert(id);
        } else if sent.content.routes.is_empty() {
            self.empty.get_or_insert(id);
        }
        let oldest = self.record_resend(repeated, cx);
        if !new_routes.is_empty() || self.is_flush_or_empty(id) {
            let mut pending = Pending::new(sent.sequence, cx.now, cx);
            pending.update.flush = sent.flush;
            pending.update.routes = new_routes.len();
            pending.destinations = new_routes;
            pending.resent_with = oldest.map(|(older, _)| older);
            self.updates.insert(id, pending);
        }
        oldest.map(|(_, resent)| resent)
    }

    /// Takes a response that is sent again under its number, and has had no ack.
    pub(super) fn on_resend(&mut self, id: SendingId, sent: Sent<'_>, cx: &Context<'_>) {
        self.index_lone(cx);
        let routes = sent.content.routes.iter();
        let mut repeated: Vec<_> = routes
            .filter_map(|route| self.routes.get(&route.destination).copied())
            .collect();
        repeated.extend(self.flush.filter(|_| sent.flush));
        // Its sender still waits for an ack, even if all its routes have got through in other responses.
        match self.empty {
            _ if !repeated.is_empty() => {}
            Some(empty) => repeated.push(empty),
            None => {
                let mut pending = Pending::new(sent.sequence, cx.now, cx);
                pending.update.flush = sent.flush;
                self.updates.insert(id, pending);
                self.empty = Some(id);
            }
        }
        self.record_resend(repeated, cx);
    }

    /// Takes the first ack of a response.
    pub(super) fn on_ack(
        &mut self,
        acked: &SentResponse,
        responses: &Responses,
        advertised: &Advertised,
        cx: &mut Context<'_>,
    ) {
        let is_last_word = acked.latest.id == acked.id
            && advertised.latest_frame() == acked.latest.frame
            && !acked.content.is_truncated;
        if let Some(lone) = self
            .lone
            .take_if(|lone| lone.id == acked.id && is_last_word)
        {
            return cx.emit(Fact::Settled(Settlement {
                update: new_update(lone.sequence, lone.at, cx),
                acknowledged: Some(acked.latest.frame),
            }));
        }
        self.index_lone(cx);
        let mut touched = self.acknowledge_routes(acked, responses, advertised, cx);
        touched.extend(self.flush.take_if(|flush| *flush == acked.id));
        touched.extend(self.empty.take_if(|empty| *empty <= acked.latest.id));
        if acked.latest_content.routes.len() < acked.content.routes.len()
            && let Some(pending) = self.updates.get_mut(&acked.id)
        {
            pending.update.ack_without_them = Some(cx.now.into());
        }
        touched.retain(|id| {
            self.updates
                .get(id)
                .is_some_and(|pending| pending.update.routes == 0)
                && !self.is_flush_or_empty(*id)
        });
        self.settle(touched, Some(acked.latest.frame), cx);
        // The whole table follows a flush; and routes that the capture cut off are unknown, not absent.
        if acked.flush || acked.content.is_truncated {
            self.supersede_before(acked.id, Some(acked.latest.frame), cx);
        }
    }

    /// The capture missed a response that was acknowledged. It may have had any route that was sent before `next`.
    pub(super) fn on_missed_response(&mut self, next: SendingId, cx: &mut Context<'_>) {
        self.index_lone(cx);
        self.supersede_before(next, None, cx);
    }

    /// Newest first. One that came with the resend of an older one is counted in that.
    pub(super) fn into_updates(mut self, cx: &Context<'_>) -> Vec<Update> {
        self.index_lone(cx);
        let mut left = self.updates;
        for (id, pending) in &mut left {
            pending
                .destinations
                .retain(|destination| self.routes.get(destination) == Some(id));
            pending.update.destinations = std::mem::take(&mut pending.destinations);
        }
        let mut updates = Vec::new();
        while let Some((_, pending)) = left.pop_last() {
            match pending.resent_with.and_then(|older| left.get_mut(&older)) {
                Some(older) => {
                    older.update.routes += pending.update.routes;
                    older
                        .update
                        .destinations
                        .extend(pending.update.destinations);
                }
                None => updates.push(pending.update),
            }
        }
        for update in &mut updates {
            update.destinations.sort_unstable();
            update.destinations.dedup();
        }
        updates
    }

    fn index_lone(&mut self, cx: &Context<'_>) {
        let Some(lone) = self.lone.take() else {
            return;
        };
        let mut pending = Pending::new(lone.sequence, lone.at, cx);
        let destinations = lone.content.routes.iter().map(|route| route.destination);
        pending.destinations = destinations
            .filter(|&destination| self.routes.insert(destination, lone.id).is_none())
            .collect();
        pending.update.routes = pending.destinations.len();
        self.updates.insert(lone.id, pending);
    }

    /// Returns the updates that have lost a route.
    fn acknowledge_routes(
        &mut self,
        acked: &SentResponse,
        responses: &Responses,
        advertised: &Advertised,
        cx: &Context<'_>,
    ) -> Vec<SendingId> {
        let mut touched = Vec::new();
        for route in acked.latest_content.routes.iter() {
            let Some(&id) = self.routes.get(&route.destination) else {
                continue;
            };
            // If the route has changed since, the response that changed it still needs its own ack.
            let newer = advertised
                .changed_by(route)
                .and_then(|newer| responses.get(newer));
            let newer =
                newer.filter(|newer| newer.ack.is_none() && newer.id >= self.superseded_before);
            if newer.is_some_and(|newer| newer.id == id) {
                continue;
            }
            self.remove_route(route.destination, id);
            touched.push(id);
            if let Some(newer) = newer {
                self.add_route(route.destination, newer, cx);
            }
        }
        touched.dedup();
        touched
    }

    fn is_flush_or_empty(&self, id: SendingId) -> bool {
        self.flush == Some(id) || self.empty == Some(id)
    }

    fn add_route(&mut self, destination: DestinationId, response: &SentResponse, cx: &Context<'_>) {
        let pending = self
            .updates
            .entry(response.id)
            .or_insert_with(|| Pending::new(response.sequence, response.first, cx));
        pending.update.flush = response.flush;
        pending.update.routes += 1;
        pending.destinations.push(destination);
        self.routes.insert(destination, response.id);
    }

    fn remove_route(&mut self, destination: DestinationId, id: SendingId) {
        self.routes.remove(&destination);
        if let Some(pending) = self.updates.get_mut(&id) {
            pending.update.routes -= 1;
        }
    }

    /// Counts this frame as a resend of each of these updates, and returns the oldest.
    fn record_resend(
        &mut self,
        mut ids: Vec<SendingId>,
        cx: &Context<'_>,
    ) -> Option<(SendingId, Resent)> {
        ids.sort_unstable();
        ids.dedup();
        let mut oldest = None;
        for id in ids {
            if let Some(pending) = self.updates.get_mut(&id) {
                let sendings = &mut pending.update.sendings;
                let interval = sendings.on_resend(cx.now, &cx.timers);
                oldest.get_or_insert((
                    id,
                    Resent {
                        first: sendings.first.frame,
                        interval,
                    },
                ));
            }
        }
        oldest
    }

    fn supersede_before(
        &mut self,
        id: SendingId,
        acknowledged: Option<FrameId>,
        cx: &mut Context<'_>,
    ) {
        self.superseded_before = self.superseded_before.max(id);
        let older = self.updates.range(..id).map(|(&older, _)| older).collect();
        self.settle(older, acknowledged, cx);
    }

    /// Newest first, so that an update still finds the older one that it counts in.
    fn settle(
        &mut self,
        mut ids: Vec<SendingId>,
        acknowledged: Option<FrameId>,
        cx: &mut Context<'_>,
    ) {
        ids.sort_unstable();
        for id in ids.into_iter().rev() {
            let Some(pending) = self.remove(id) else {
                continue;
            };
            if pending
                .resent_with
                .is_some_and(|older| self.updates.contains_key(&older))
            {
                continue;
            }
            let mut update = pending.update;
            update.predates_peer = update.flush && cx.is_before_peer(update.sendings.first.frame);
            cx.emit(Fact::Settled(Settlement {
                update,
                acknowledged,
            }));
        }
    }

    fn remove(&mut self, id: SendingId) -> Option<Box<Pending>> {
        let pending = self.updates.remove(&id)?;
        if pending.update.routes > 0 {
            for destination in &pending.destinations {
                if self.routes.get(destination) == Some(&id) {
                    self.routes.remove(destination);
                }
            }
        }
        self.flush.take_if(|flush| *flush == id);
        self.empty.take_if(|empty| *empty == id);
        Some(pending)
    }
}

impl Pending {
    fn new(sequence: Sequence, first: Stamp, cx: &Context<'_>) -> Box<Self> {
        Box::new(Self {
            update: new_update(sequence, first, cx),
            destinations: Vec::new(),
            resent_with: None,
        })
    }
}

fn new_update(sequence: Sequence, first: Stamp, cx: &Context<'_>) -> Update {
    Update {
        sequence,
        fragment: None,
        flush: false,
        routes: 0,
        destinations: Vec::new(),
        sendings: Sendings::new(first, GiveUp::ByTime, &cx.timers),
        ack_without_them: None,
        predates_peer: false,
    }
}
