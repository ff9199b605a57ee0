//! What an RFC 2091 sender still owes its peer.
//!
//! What is owed is the content, not the number: a route is owed from its first sending until some
//! response that carries it is acknowledged. A debt is all that became owed in one frame.

use std::collections::BTreeMap;

use super::event::Context;
use super::{Incident, Owed, Sendings, Stamp, Unsettled};
use crate::capture::{FrameNumber, Span};
use crate::wire::Sequence;

#[derive(Clone)]
struct Debt {
    owed: Owed,
    /// Its routes that are still owed, plus one each if it holds `Debts::flush` or `Debts::bare`.
    items: usize,
    /// The older debt whose resend brought this one. They have one cause, so they make one report.
    rides_on: Option<FrameNumber>,
}

/// The response whose ack settles something.
#[derive(Clone, Copy)]
pub(crate) struct Receipt {
    /// Its latest sending. `None` if the capture missed it.
    pub sent_in: Option<FrameNumber>,
}

#[derive(Clone, Default)]
pub(crate) struct Debts {
    /// By the frame of first sending.
    open: BTreeMap<FrameNumber, Box<Debt>>,
    /// The debt that holds the flush flag.
    pub flush: Option<FrameNumber>,
    /// The debt of a response with nothing to owe but itself. Any later ack settles it.
    pub bare: Option<FrameNumber>,
}

impl Debts {
    pub(crate) fn len(&self) -> usize {
        self.open.len()
    }

    /// Adds items to the debt of a response, opening it if need be.
    pub(crate) fn owe(
        &mut self,
        first: Stamp,
        (sequence, flush): (Sequence, bool),
        items: usize,
        rides_on: Option<FrameNumber>,
        cx: &Context<'_>,
    ) {
        let debt = self.open.entry(first.frame).or_insert_with(|| {
            let owed = Owed {
                sequence,
                fragment: None,
                flush,
                routes: 0,
                sendings: Sendings::new(first, cx),
            };
            Box::new(Debt {
                owed,
                items: 0,
                rides_on,
            })
        });
        debt.items += items;
    }

    /// Records that this frame resends part of a debt. Gives the time since it was last sent, once a frame.
    pub(crate) fn resend(&mut self, id: FrameNumber, cx: &Context<'_>) -> Option<Span> {
        let sendings = &mut self.open.get_mut(&id)?.owed.sendings;
        (sendings.latest_frame() != cx.now.frame).then(|| sendings.resend(cx))
    }

    pub(crate) fn settle(
        &mut self,
        id: FrameNumber,
        items: usize,
        receipt: Receipt,
        cx: &mut Context<'_>,
    ) {
        let Some(debt) = self.open.get_mut(&id) else {
            return;
        };
        if debt.items > items {
            debt.items -= items;
        } else if let Some(debt) = self.open.remove(&id) {
            self.close(*debt, receipt, cx);
        }
    }

    /// Settles all that was owed before a frame.
    pub(crate) fn settle_before(
        &mut self,
        frame: FrameNumber,
        receipt: Receipt,
        cx: &mut Context<'_>,
    ) {
        // Newest first, so that a debt still finds the one that it rides on.
        while let Some(&id) = self.open.range(..frame).next_back().map(|(id, _)| id) {
            self.settle(id, usize::MAX, receipt, cx);
        }
    }

    fn close(&mut self, debt: Debt, receipt: Receipt, cx: &mut Context<'_>) {
        let first = debt.owed.sendings.first;
        let is_reported = debt.owed.sendings.count > 1 || debt.owed.sendings.is_given_up(cx);
        if is_reported && !self.is_riding(&debt) {
            let owed = self.remainder(debt);
            // A flush at power-on has nobody to answer it until the peer is up.
            let is_before_peer =
                owed.flush && cx.peer_heard.is_none_or(|heard| first.frame < heard);
            let resend = owed.sendings.first_resend.as_deref().copied();
            if owed.sendings.is_given_up(cx) {
                report_undelivered(owed, Some(cx.now.frame), cx);
            } else if let Some(resend) =
                resend.filter(|resend| Some(resend.frame) <= receipt.sent_in && !is_before_peer)
            {
                cx.emit_at(
                    resend,
                    Incident::Recovered {
                        owed,
                        ack: cx.now.frame,
                    },
                );
            }
        }
        self.flush.take_if(|id| *id == first.frame);
        self.bare.take_if(|id| *id == first.frame);
    }

    fn is_riding(&self, debt: &Debt) -> bool {
        debt.rides_on
            .is_some_and(|older| self.open.contains_key(&older))
    }

    fn remainder(&self, debt: Debt) -> Owed {
        let id = Some(debt.owed.sendings.first.frame);
        let routes = debt
            .items
            .saturating_sub(usize::from(self.flush == id) + usize::from(self.bare == id));
        Owed {
            routes,
            ..debt.owed
        }
    }

    /// `farewell` is a flush that nobody was left to acknowledge.
    pub(crate) fn finish(&mut self, farewell: Option<FrameNumber>, cx: &mut Context<'_>) {
        while let Some((id, debt)) = self.open.pop_last() {
            if let Some(older) = debt.rides_on.filter(|_| self.is_riding(&debt)) {
                let routes = self.remainder(*debt).routes;
                self.open
                    .entry(older)
                    .and_modify(|older| older.items += routes);
                continue;
            }
            let owed = self.remainder(*debt);
            if farewell == Some(id) {
                cx.emit_at(
                    owed.sendings.first,
                    Incident::Pending(Unsettled::Farewell(owed.sequence)),
                );
            } else {
                report_at_end(owed, cx);
            }
        }
    }
}

pub(crate) fn report_undelivered(
    owed: Owed,
    settled_by: Option<FrameNumber>,
    cx: &mut Context<'_>,
) {
    let first = owed.sendings.first;
    if owed.sendings.outlasted_patience(cx) {
        cx.emit_at(
            first,
            Incident::ResentAfterGivingUp {
                sequence: owed.sequence,
                latest: owed.sendings.latest_frame(),
            },
        );
    }
    cx.emit_at(first, Incident::Undelivered { owed, settled_by });
}

pub(crate) fn report_at_end(owed: Owed, cx: &mut Context<'_>) {
    if owed.sendings.is_overdue(cx) {
        report_undelivered(owed, None, cx);
    } else {
        cx.emit_at(
            owed.sendings.first,
            Incident::Pending(Unsettled::Update(owed.sequence)),
        );
    }
}
