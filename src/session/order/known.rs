//! The order of arrival beside the order of sending, where a capture at each end shows both.

use std::collections::VecDeque;

use super::arrival::{Arrival, Placed, Position};
use super::differences::Differences;
use super::hypothesis::LONGEST_DELAY;
use crate::capture::FrameId;
use crate::session::context::Context;
use crate::session::event::Open;
use crate::session::load::Load;
use crate::session::routes::Table;

/// Enough for every fragment of an RFC 1582 update.
const MOST: usize = 256;

#[derive(Clone, Default)]
pub(crate) struct KnownOrder {
    arrivals: VecDeque<(Arrival, Position)>,
    newest: Option<Position>,
    differences: Differences,
    routes: usize,
}

impl KnownOrder {
    /// `sent_in` is the frame that sent the response, or that began its RFC 1582 update.
    /// Returns whether it follows all that has arrived.
    pub(crate) fn on_arrival(
        &mut self,
        arrival: &Arrival,
        sent_in: FrameId,
        cx: &mut Context<'_>,
    ) -> bool {
        self.forget_old(cx);
        let position = Position {
            incarnation: 0,
            number: sent_in.turn.into(),
        };
        let is_newest = self.newest < Some(position);
        if is_newest {
            self.newest = Some(position);
            self.differences.on_newest(arrival);
        } else if self.newest == Some(position) {
            self.differences.on_resend(arrival);
        } else {
            let later = placed(&self.arrivals).filter(|placed| placed.position > position);
            self.differences.on_late(arrival, later.collect(), cx);
        }
        self.routes += arrival.content.routes.len();
        self.arrivals.push_back((arrival.clone(), position));
        is_newest
    }

    /// Newest first.
    pub(crate) fn arrivals(&self) -> impl Iterator<Item = &Arrival> {
        self.arrivals.iter().rev().map(|(arrival, _)| arrival)
    }

    /// The late responses whose harm stands in the receiver's table.
    pub(crate) fn open_at_end(&self, table: &Table, cx: &Context<'_>) -> Vec<Open> {
        self.differences
            .open_at_end(&Vec::from_iter(placed(&self.arrivals)), table, cx)
    }

    pub(crate) fn forget_old(&mut self, cx: &Context<'_>) {
        while let Some((oldest, position)) = self.arrivals.front() {
            let is_old =
                cx.since(oldest.stamp.steady) > LONGEST_DELAY && Some(*position) != self.newest;
            if !is_old && self.arrivals.len() <= MOST {
                break;
            }
            self.routes -= oldest.content.routes.len();
            self.arrivals.pop_front();
        }
    }

    pub(crate) fn load(&self) -> Load {
        Load {
            updates: self.arrivals.len(),
            copies: self.routes,
            routes: 0,
        }
    }
}

fn placed(arrivals: &VecDeque<(Arrival, Position)>) -> impl Iterator<Item = Placed<'_>> {
    arrivals.iter().map(|(arrival, position)| Placed {
        arrival,
        position: *position,
    })
}
