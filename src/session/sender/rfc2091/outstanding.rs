//! What an RFC 2091 sender has sent, and its peer has not acknowledged.
//!
//! A resend may have fewer routes, or a new sequence number (section 3.5 and appendix A). So it is
//! the content that awaits an ack, not the number: a route, or the flush flag, is unacknowledged
//! from its first sending until some response that has it is acknowledged.

use std::collections::BTreeMap;

use crate::capture::FrameId;
use crate::session::{
    Content, Context, Fact, Log, OutstandingResponse, Resent, ResponseId, RouteRow, Sending,
    SentResponse, Settlement, Table, Timers, Unacknowledged,
};

/// Unacknowledged content is kept in the log, with the first response that carried it. Each route's row has that response's id.
#[derive(Clone, Default)]
pub(super) struct Outstanding {
    /// How many responses have unacknowledged content.
    count: usize,
    /// The response whose flush flag is unacknowledged.
    flush: Option<ResponseId>,
    /// An unacknowledged response with no route of its own and no flush. Any later ack settles it.
    empty: Option<ResponseId>,
    /// The routes of the responses before this one need no ack any more.
    superseded_before: ResponseId,
}

fn first_frame(id: ResponseId, log: &Log) -> Option<FrameId> {
    Some(log.get(id)?.unacknowledged_since()?.frame)
}

fn unacknowledged(id: ResponseId, log: &mut Log) -> Option<&mut Unacknowledged> {
    log.get_mut(id)?.unacknowledged.as_mut()
}

impl Outstanding {
    pub(super) fn are_all_settled(&self) -> bool {
        self.count == 0
    }

    /// The frame since which a route has awaited an ack.
    pub(super) fn route_since(&self, row: &RouteRow, log: &Log) -> Option<FrameId> {
        first_frame(self.awaited_in(row)?, log)
    }

    /// The first sending of the flush that awaits its ack.
    pub(super) fn flush_since(&self, log: &Log) -> Option<FrameId> {
        first_frame(self.flush?, log)
    }

    /// Takes a response under a new number. If it repeats unacknowledged content, returns the oldest sending of that.
    pub(super) fn on_response(
        &mut self,
        sending: &Sending,
        log: &mut Log,
        table: &mut Table,
        cx: &Context<'_>,
    ) -> Option<Resent> {
        let id = sending.response;
        let mut repeated = Vec::new();
        let mut new_routes = 0;
        table.visit(&sending.content, |route, row| {
            match self.awaited_in(row) {
                None => {
                    row.unacknowledged_in = Some(id);
                    new_routes += 1;
                }
                Some(older)
                    if older < id
                        && row
                            .said
                            .is_some_and(|said| said.attributes == route.attributes) =>
                {
                    repeated.push(older)
                }
                // A route that changes again is still unacknowledged from its first sending.
                Some(_) => {}
            }
        });
        if sending.flush {
            repeated.extend(self.flush);
            self.flush.get_or_insert(id);
        } else if sending.content.routes.is_empty() {
            self.empty.get_or_insert(id);
        }
        let oldest = record_resend(repeated, sending, log, cx);
        if (new_routes > 0 || self.is_flush_or_empty(id))
            && let Some(update) = self.add_routes(id, new_routes, log)
        {
            update.resent_with = oldest.map(|(older, _)| older);
        }
        oldest.map(|(_, resent)| resent)
    }

    /// Takes a response that is sent again under its number, and has had no ack.
    pub(super) fn on_resend(
        &mut self,
        sending: &Sending,
        log: &mut Log,
        table: &mut Table,
        cx: &Context<'_>,
    ) {
        let mut repeated = Vec::new();
        table.visit(&sending.content, |_, row| {
            repeated.extend(
                self.awaited_in(row)
                    .filter(|id| repeated.last() != Some(id)),
            )
        });
        repeated.extend(self.flush.filter(|_| sending.flush));
        // Its sender still waits for an ack, even if all its routes have got through in other responses.
        if repeated.is_empty() {
            let own = first_frame(sending.response, log).map(|_| sending.response);
            repeated.extend(own.or(self.empty));
        }
        if repeated.is_empty()
            && let Some(response) = log.get_mut(sending.response)
        {
            self.empty = Some(sending.response);
            self.count += 1;
            response.await_ack(0, cx.timers);
        }
        record_resend(repeated, sending, log, cx);
    }

    /// Takes the first ack of a response.
    pub(super) fn on_ack(
        &mut self,
        id: ResponseId,
        log: &mut Log,
        table: &mut Table,
        cx: &mut Context<'_>,
    ) {
        let Some(acked) = log.get(id) else { return };
        let content = acked.latest_content().clone();
        let has_left_routes_out = content.routes.len() < acked.first.content.routes.len();
        // The whole table follows a flush; and routes that the capture cut off are unknown, not absent.
        let supersedes = acked.first.flush || acked.first.content.is_truncated;
        let [first, latest] = [&acked.first, acked.latest()].map(|sending| sending.stamp.frame);

        let mut touched = self.acknowledge_routes(&content, log, table);
        touched.extend(self.flush.take_if(|flush| *flush == id));
        let was_sent_before = |empty: &mut ResponseId| first_frame(*empty, log) <= Some(latest);
        touched.extend(self.empty.take_if(was_sent_before));
        if has_left_routes_out && let Some(update) = unacknowledged(id, log) {
            update.ack_without_them = Some((*cx.now).into());
        }
        touched.retain(|&id| {
            !self.is_flush_or_empty(id)
                && unacknowledged(id, log).is_some_and(|update| update.routes == 0)
        });
        self.settle(touched, Some(latest), log, cx);
        if supersedes {
            self.supersede_before((id, first), Some(latest), log, cx);
        }
    }

    /// The capture missed a response that was acknowledged. It may have had any route that has been sent so far.
    pub(super) fn on_missed_response(&mut self, log: &mut Log, cx: &mut Context<'_>) {
        self.supersede_before((log.next_id(), cx.now.frame), None, log, cx);
    }

    /// The unacknowledged responses, newest first. One that also resent an older one is counted as part of that.
    pub(super) fn unsettled(
        &self,
        log: &Log,
        table: &Table,
        timers: &Timers,
    ) -> Vec<OutstandingResponse> {
        let mut left = BTreeMap::new();
        for response in log.responses() {
            if let Some(update) = &response.unacknowledged {
                let outstanding = response.as_outstanding(update.clone(), timers);
                left.insert(response.id(), (outstanding, update.resent_with));
            }
        }
        for row in table.rows() {
            if let Some((update, _)) = self.awaited_in(row).and_then(|id| left.get_mut(&id)) {
                update.destinations.push(row.destination);
            }
        }
        let mut updates = Vec::new();
        while let Some((_, (mut update, resent_with))) = left.pop_last() {
            if let Some((older, _)) = resent_with.and_then(|older| left.get_mut(&older)) {
                older.routes += update.routes;
                older.destinations.append(&mut update.destinations);
            } else {
                update.destinations.sort_unstable();
                updates.push(update);
            }
        }
        updates
    }

    fn awaited_in(&self, row: &RouteRow) -> Option<ResponseId> {
        row.unacknowledged_in
            .filter(|&id| id >= self.superseded_before)
    }

    fn is_flush_or_empty(&self, id: ResponseId) -> bool {
        self.flush == Some(id) || self.empty == Some(id)
    }

    /// Counts more unacknowledged routes for a response. If it had none, its wait dates from its first sending.
    fn add_routes<'a>(
        &mut self,
        id: ResponseId,
        routes: usize,
        log: &'a mut Log,
    ) -> Option<&'a mut Unacknowledged> {
        let unacknowledged = &mut log.get_mut(id)?.unacknowledged;
        self.count += usize::from(unacknowledged.is_none());
        let update = unacknowledged.get_or_insert_default();
        update.routes += routes;
        Some(update)
    }

    /// Marks the routes as acknowledged, and returns the responses that were waiting for them.
    fn acknowledge_routes(
        &mut self,
        content: &Content,
        log: &mut Log,
        table: &mut Table,
    ) -> Vec<ResponseId> {
        let mut touched: Vec<(ResponseId, usize)> = Vec::with_capacity(1);
        table.visit(content, |route, row| {
            let Some(id) = self.awaited_in(row) else {
                return;
            };
            row.unacknowledged_in = None;
            // If the route has changed since, the response that changed it still needs its own ack.
            if let Some(said) = &row.said
                && said.attributes != route.attributes
                && said.response >= self.superseded_before
                && log
                    .get(said.response)
                    .is_some_and(|newer| newer.ack.is_none())
            {
                row.unacknowledged_in = Some(said.response);
                self.add_routes(said.response, 1, log);
            }
            match touched.last_mut() {
                Some((last, routes)) if *last == id => *routes += 1,
                _ => touched.push((id, 1)),
            }
        });
        let take_off = |(id, routes)| {
            if let Some(update) = unacknowledged(id, log) {
                update.routes -= routes;
            }
            id
        };
        touched.into_iter().map(take_off).collect()
    }

    /// Settles all that was sent before the response with this id and first frame.
    pub(super) fn supersede_before(
        &mut self,
        (id, frame): (ResponseId, FrameId),
        acknowledged: Option<FrameId>,
        log: &mut Log,
        cx: &mut Context<'_>,
    ) {
        let earlier = log.since(self.superseded_before).map(SentResponse::id);
        let mut older: Vec<_> = earlier.take_while(|&earlier| earlier < id).collect();
        // The wait for an empty response may have begun with the resend of a much older one.
        older.retain(|&earlier| Some(earlier) != self.empty);
        let is_older = |&empty: &ResponseId| first_frame(empty, log) < Some(frame);
        older.extend(self.empty.filter(is_older));
        self.superseded_before = self.superseded_before.max(id);
        self.settle(older, acknowledged, log, cx);
    }

    /// Settles the newest first, so that each still finds the older response that it is counted with.
    fn settle(
        &mut self,
        mut ids: Vec<ResponseId>,
        acknowledged: Option<FrameId>,
        log: &mut Log,
        cx: &mut Context<'_>,
    ) {
        ids.sort_unstable();
        for id in ids.into_iter().rev() {
            let Some(response) = log.get_mut(id) else {
                continue;
            };
            let Some(Unacknowledged { resent_with, .. }) = response.unacknowledged else {
                continue;
            };
            let update = response.settle(cx);
            self.count -= 1;
            self.flush.take_if(|flush| *flush == id);
            self.empty.take_if(|empty| *empty == id);
            if let Some(mut update) = update
                && resent_with
                    .and_then(|older| first_frame(older, log))
                    .is_none()
            {
                update.predates_peer =
                    update.flush && cx.is_before_peer(update.sendings.first.frame);
                cx.emit(Fact::Settled(Settlement {
                    update,
                    acknowledged,
                }));
            }
        }
    }
}

/// Counts a sending as a resend of each of these responses, and returns the oldest.
fn record_resend(
    mut ids: Vec<ResponseId>,
    sending: &Sending,
    log: &mut Log,
    cx: &Context<'_>,
) -> Option<(ResponseId, Resent)> {
    ids.sort_unstable();
    ids.dedup();
    let mut oldest = None;
    for id in ids {
        if let Some(response) = log.get_mut(id)
            && let Some(sendings) = response.unacknowledged_sendings(cx.timers)
        {
            let interval = sendings.on_resend(sending.transmission(), cx.timers);
            let first = sendings.first.frame;
            oldest.get_or_insert((id, Resent { first, interval }));
        }
    }
    oldest
}
