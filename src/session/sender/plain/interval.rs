//! How often a plain speaker sends its table.
//!
//! An update may take several packets, and triggered updates come between. So it is timed by one
//! route that does not change, from one packet that has it to the next.

use crate::capture::Span;
use crate::limits;
use crate::session::{Content, Context, RouteEntry, SHORTEST_TIMER, Samples, Stamp};

#[derive(Clone, Default)]
pub(super) struct Interval {
    timed: Option<(RouteEntry, Stamp)>,
    samples: Samples<{ limits::UPDATE_INTERVALS }>,
}

impl Interval {
    pub(super) fn on_response(&mut self, content: &Content, cx: &Context<'_>) {
        let reachable = content.routes.iter().find(|route| route.is_reachable());
        let Some(&first) = reachable.or(content.routes.first()) else {
            return;
        };
        let Some((timed, last)) = self.timed else {
            self.timed = Some((first, *cx.now));
            return;
        };
        let since = cx.since(last.steady);
        let again = content
            .routes
            .iter()
            .find(|route| route.destination == timed.destination);
        match again.filter(|_| cx.now.dst == last.dst) {
            // A router that sends two versions sends the same route twice at once.
            Some(&route) if route == timed && since < SHORTEST_TIMER => {}
            Some(&route) if route == timed => {
                self.samples.add(since);
                self.timed = Some((timed, *cx.now));
            }
            // The timed route has changed, so another may be steadier.
            Some(_) => self.timed = None,
            // Until now there were only answers to requests.
            None if cx.now.is_to_all() && !last.is_to_all() => {
                *self = Self {
                    timed: Some((first, *cx.now)),
                    ..Self::default()
                }
            }
            None if since >= cx.timers.between_updates()
                && cx.now.dst == last.dst
                && self.samples.count() > 0 =>
            {
                self.timed = Some((first, *cx.now))
            }
            None => {}
        }
    }

    pub(super) fn usual(&self) -> Option<Span> {
        Samples::spread(std::iter::once(&self.samples)).map(|spread| spread.median)
    }

    pub(super) fn count(&self) -> u64 {
        self.samples.count()
    }
}
