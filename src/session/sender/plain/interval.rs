//! How often a plain speaker sends its table.
//!
//! An update may take several packets, and triggered updates come between. So it is timed by one
//! route that does not change, from one packet that has it to the next.

use crate::capture::Span;
use crate::limits;
use crate::session::{Content, Context, RouteEntry, SHORTEST_TIMER, Samples, Stamp};

/// So many like intervals in a row are set by a timer.
const INTERVALS_TO_BE_SURE: u8 = 3;
/// A longer interval is believed sooner, since it blames nobody.
const LONGER_INTERVALS_TO_BE_SURE: u8 = 2;

#[derive(Clone, Default)]
pub(super) struct Interval {
    timed: Option<Timed>,
    /// A route that has been sent since the timed one. It takes over if the updates go on without that.
    spare: Option<Timed>,
    samples: Samples<{ limits::UPDATE_INTERVALS }>,
    /// The packet with which the latest interval began, and its length.
    latest: Option<(Stamp, Span)>,
    /// How many intervals in a row have been like the latest.
    run: u8,
    steady: Option<Span>,
}

#[derive(Clone, Copy)]
struct Timed {
    route: RouteEntry,
    sent: Stamp,
    /// The count of changes to the table, before that packet.
    changes: u64,
}

impl Timed {
    /// The same destination in a later packet to the same address.
    fn again(&self, content: &Content, now: &Stamp) -> Option<RouteEntry> {
        let mut routes = content.routes.iter().copied();
        let again = routes.find(|route| route.destination == self.route.destination);
        again.filter(|_| now.dst == self.sent.dst)
    }
}

impl Interval {
    /// If the packet ends an interval, returns the one that began it. A whole update lies between the two.
    pub(super) fn on_update(
        &mut self,
        content: &Content,
        changes: u64,
        cx: &Context<'_>,
    ) -> Option<Stamp> {
        let reachable = content.routes.iter().find(|route| route.is_reachable());
        let first = Timed {
            route: *reachable.or(content.routes.first())?,
            sent: *cx.now,
            changes,
        };
        let Some(timed) = self.timed else {
            self.timed = Some(first);
            return None;
        };
        let repeated = match timed.again(content, cx.now) {
            Some(route) if route == timed.route => timed,
            // The timed route has changed, so another may be steadier.
            Some(_) => {
                self.timed = None;
                self.spare = None;
                return None;
            }
            None => self.repeated_spare(timed, first, content, cx)?,
        };
        let length = cx.since(repeated.sent.steady);
        // A router that sends two versions sends the same route twice at once.
        if length < SHORTEST_TIMER {
            return None;
        }
        // Some routers send their whole table as a triggered update, so only intervals with no change show the timer.
        let is_unchanged = repeated.changes == changes || repeated.changes == 0;
        self.follow_run(length, is_unchanged);
        self.samples.add(length);
        self.latest = Some((repeated.sent, length));
        self.spare = None;
        self.timed = Some(Timed {
            route: repeated.route,
            ..first
        });
        Some(repeated.sent)
    }

    /// The spare route, if the packet repeats it while the timed one is overdue.
    fn repeated_spare(
        &mut self,
        timed: Timed,
        first: Timed,
        content: &Content,
        cx: &Context<'_>,
    ) -> Option<Timed> {
        let interval = self.steady.or(self.latest.map(|(_, length)| length));
        let is_overdue = |route: Timed| {
            let since = cx.since(route.sent.steady);
            interval.map_or(since * 2 >= cx.timers.between_updates(), |interval| {
                since * 2 >= interval * 3
            })
        };
        match self.spare {
            Some(spare) if spare.again(content, cx.now) == Some(spare.route) => {
                if is_overdue(timed) {
                    return Some(spare);
                }
                self.spare = Some(Timed {
                    route: spare.route,
                    ..first
                });
            }
            Some(spare) if !is_overdue(spare) => {}
            _ => self.spare = Some(first),
        }
        None
    }

    fn follow_run(&mut self, length: Span, is_unchanged: bool) {
        let is_longer = self.steady.is_some_and(|steady| length > steady);
        // Jitter may be a quarter of the interval either way.
        let is_alike =
            |&(_, latest): &(Stamp, Span)| latest.max(length) * 4 <= latest.min(length) * 7;
        self.run = match self.latest.filter(is_alike) {
            _ if !is_unchanged && !is_longer => 0,
            Some(_) => self.run.saturating_add(1),
            None => 1,
        };
        let needed = if is_longer {
            LONGER_INTERVALS_TO_BE_SURE
        } else {
            INTERVALS_TO_BE_SURE
        };
        if self.run >= needed {
            self.steady = Some(length);
        }
    }

    pub(super) fn usual(&self) -> Option<Span> {
        Samples::spread(std::iter::once(&self.samples)).map(|spread| spread.median)
    }

    /// The latest interval that was shown to be set by a timer.
    pub(super) fn steady(&self) -> Option<Span> {
        self.steady
    }

    pub(super) fn latest(&self) -> Option<(Stamp, Span)> {
        self.latest
    }

    pub(super) fn count(&self) -> u64 {
        self.samples.count()
    }
}
