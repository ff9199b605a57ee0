//! Each change to a destination, and how long it took to reach the other routers.

use std::cell::LazyCell;

use foldhash::{HashMap, HashSet};

use super::journal::{Entry, When};
use super::omissions::may_be_unfinished;
use super::reach::Reach;
use super::routers::RouterId;
use crate::capture::{Span, Timestamp};
use crate::limits;
use crate::session::{Change, DestinationId, StreamId};
use crate::wire::Metric;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum News {
    Announced(Metric),
    Changed(Metric),
    Withdrawn,
    /// A neighbour has timed the route out, or has given its origin up.
    Lost,
}

pub(crate) struct Spread {
    pub news: News,
    pub from: RouterId,
    pub began: When,
    /// How many routers it has reached, and how long the last of them took.
    pub reached: usize,
    pub took: Span,
    /// The routers that it had not reached by the next change, or the end. For a withdrawal, only those that had the route count.
    pub missed: Vec<RouterId>,
    /// A later change has made it out of date.
    pub is_superseded: bool,
}

/// A change that is not yet out of date, while the entries are gone through.
struct Spreading {
    news: News,
    from: RouterId,
    began: When,
    /// The routers that had the route when it began.
    holders: HashSet<RouterId>,
    /// Another router still originated it then.
    has_other_origin: bool,
    arrivals: HashMap<RouterId, Timestamp>,
}

impl News {
    fn is_reachable(self) -> bool {
        matches!(self, Self::Announced(_) | Self::Changed(_))
    }
}

impl Reach<'_> {
    /// The changes at the destination's origin, in order of time.
    pub(crate) fn changes(&self, destination: DestinationId) -> Vec<Spread> {
        let mut spreads = Vec::new();
        let mut open: Vec<Spreading> = Vec::new();
        // What each stream has given its receivers, and what each router offers as an origin.
        let mut given: HashMap<StreamId, Metric> = HashMap::default();
        let mut held: HashMap<RouterId, HashSet<StreamId>> = HashMap::default();
        let mut originated: HashMap<RouterId, Metric> = HashMap::default();
        let sources = self.sources(destination);
        for entry in &self.entries_with_omissions(destination) {
            let Some(sender) = self.routers.sender(entry.stream) else {
                continue;
            };
            let before = given.insert(entry.stream, entry.metric);
            if sources.contains(&sender) && entry.change != Change::Forgotten {
                let own = originated.entry(sender).or_insert(Metric::INFINITY);
                let is_offered_elsewhere = || {
                    let mut sent = self.routers[sender].sent.iter();
                    sent.any(|id| given.get(id).is_some_and(|metric| metric.is_reachable()))
                };
                if let Some(news) = news(entry, before, *own, is_offered_elsewhere) {
                    *own = entry.metric;
                    // A second origin does not replace the first.
                    let is_added =
                        matches!(news, News::Announced(_)) && open.len() < limits::STREAMS_COMPARED;
                    let ended =
                        open.extract_if(.., |earlier| !is_added || !earlier.news.is_reachable());
                    spreads.extend(ended.map(|earlier| Spread {
                        is_superseded: true,
                        ..self.sum_up(earlier, destination)
                    }));
                    let holders = held.iter().filter(|(_, routes)| !routes.is_empty());
                    let others = originated
                        .iter()
                        .filter(|&(&router, metric)| router != sender && metric.is_reachable())
                        .map(|(&router, _)| router);
                    open.push(Spreading {
                        news,
                        from: sender,
                        began: entry.sent,
                        has_other_origin: others.clone().next().is_some(),
                        holders: holders.map(|(&router, _)| router).chain(others).collect(),
                        arrivals: HashMap::default(),
                    });
                }
            }
            let Some(arrived) = entry.arrived else {
                continue;
            };
            for listener in self.listeners(entry.stream) {
                let routes = held.entry(listener).or_default();
                if entry.metric.is_reachable() {
                    routes.insert(entry.stream);
                } else {
                    routes.remove(&entry.stream);
                }
                let is_carried = |change: &&mut Spreading| {
                    change.news.is_reachable() == entry.metric.is_reachable()
                };
                for change in open.iter_mut().filter(is_carried) {
                    change.arrivals.entry(listener).or_insert(arrived);
                }
            }
        }
        spreads.extend(open.into_iter().map(|last| self.sum_up(last, destination)));
        spreads.sort_by_key(|spread| spread.began.steady);
        spreads
    }

    /// The journal's entries, and one for each table that has left the route out. No message marks that change.
    fn entries_with_omissions(&self, destination: DestinationId) -> Vec<Entry> {
        let withdrawals = LazyCell::new(|| self.withdrawals(destination));
        let omission = |&id: &StreamId| {
            let stream = self.tracker.stream(id);
            let sent = self.left_out(id, &stream.offer(destination)?)?;
            let receiver = self.routers.receiver(id);
            let passed_on = receiver.and_then(|router| withdrawals.get(&router));
            (!may_be_unfinished(stream)).then(|| Entry {
                stream: id,
                destination,
                change: Change::Omitted,
                metric: Metric::INFINITY,
                sent,
                arrived: passed_on
                    .filter(|&&when| when > sent)
                    .map(|when| when.steady),
            })
        };
        let mut entries = self.entries(destination).to_vec();
        let streams = self.origins.streams_with(destination);
        entries.extend(streams.iter().filter_map(omission));
        entries.sort_by_key(|entry| entry.sent.steady);
        entries
    }

    /// The destination's origins, and the routers that were nearest to it at any time.
    fn sources(&self, destination: DestinationId) -> HashSet<RouterId> {
        let streams = self.origins.streams_with(destination).iter();
        let offers = streams.filter_map(|&id| {
            let lowest = self.tracker.stream(id).offer(destination)?.lowest;
            Some((lowest, self.routers.sender(id)?))
        });
        let lowest = offers.clone().map(|(lowest, _)| lowest).min();
        let nearest = offers.filter(|&(metric, _)| Some(metric) == lowest);
        let origins = self.origins.of_destination(destination).iter();
        nearest
            .map(|(_, router)| router)
            .chain(origins.map(|origin| origin.router))
            .collect()
    }

    fn sum_up(&self, change: Spreading, destination: DestinationId) -> Spread {
        // A router that has the route already may hear nothing of what a second origin does.
        let is_concerned = |router: &RouterId| match change.news {
            _ if *router == change.from => false,
            News::Announced(_) => {
                !change.holders.contains(router) || change.arrivals.contains_key(router)
            }
            _ if change.has_other_origin => change.arrivals.contains_key(router),
            News::Changed(_) => true,
            News::Withdrawn | News::Lost => change.holders.contains(router),
        };
        let origins = self.origins.of_destination(destination);
        let is_origin = |router: &RouterId| origins.iter().any(|origin| origin.router == *router);
        let concerned = self
            .speakers(destination)
            .iter()
            .copied()
            .filter(is_concerned);
        let (reached, mut missed): (Vec<_>, Vec<_>) =
            concerned.partition(|router| change.arrivals.contains_key(router));
        missed.retain(|router| !is_origin(router));
        let last = reached.iter().map(|router| change.arrivals[router]).max();
        Spread {
            news: change.news,
            from: change.from,
            began: change.began,
            reached: reached.len(),
            took: last.map_or(Span(0), |last| last - change.began.steady),
            missed,
            is_superseded: false,
        }
    }
}

/// What is new in an entry from an origin. It had given `before` on that link, and its latest news was `own`.
fn news(
    entry: &Entry,
    before: Option<Metric>,
    own: Metric,
    is_offered_elsewhere: impl Fn() -> bool,
) -> Option<News> {
    let is_first_on_link = !before.is_some_and(Metric::is_reachable);
    match (own.is_reachable(), entry.metric.is_reachable()) {
        (false, true) => Some(News::Announced(entry.metric)),
        (true, true) => {
            (!is_first_on_link && entry.metric != own).then_some(News::Changed(entry.metric))
        }
        (true, false) if entry.change.is_by_timer() => {
            (!is_offered_elsewhere()).then_some(News::Lost)
        }
        (true, false) => Some(News::Withdrawn),
        (false, false) => None,
    }
}
