//! Puts each datagram on the call that carried it.

use std::ops::ControlFlow;

use foldhash::HashMap;
use indexmap::IndexMap;

use super::meter::{Meter, Use};
use super::reason::{Reason, Reasons};
use super::record::{CallRecord, DialledFor, Source};
use super::rip::{RipMessage, RipReasons};
use crate::capture::Span;
use crate::circuit::{Call, CallEvent, CallOutcome, LineId, Moment};
use crate::limits;
use crate::link::{Link, Mac, Traffic};
use crate::replay::{Observation, Observer};
use crate::session::{Event, Fact, Tracker};
use crate::spool::Spool;

/// The idle timer that is assumed if the user gives none. It is IOS's default.
const USUAL_TIMER: Span = Span::seconds(120);

/// The calls of one capture.
#[derive(Default)]
pub(crate) struct CallLog {
    pub(super) idle_timeout: Option<Span>,
    pub(super) records: Spool<CallRecord>,
    pub(super) reasons: Reasons,
    /// The links that have had datagrams outside any call.
    pub(super) links: IndexMap<Link, Uncontrolled, foldhash::fast::RandomState>,
    /// The datagrams on links past the limit.
    pub(super) uncounted: u64,
    open: HashMap<LineId, Meter>,
    rip: RipReasons,
    /// The latest message, which waits for its events.
    waiting: Option<Waiting>,
}

/// A link on which no call is known to be up.
#[derive(Default)]
pub(super) struct Uncontrolled {
    pub has_rip: bool,
    /// Circuit control has turned out to show its calls. A PPPoE line forgets its earlier sessions.
    pub has_control: bool,
    /// All its datagrams, in case they turn out to be of a call from before the capture.
    all: Option<Meter>,
    /// The call that the idle timer would have up.
    timed: Option<Meter>,
}

/// Where a datagram is counted.
#[derive(Clone, Copy)]
enum Account {
    Call(LineId),
    /// The link with this index in the log.
    Link(usize),
    PastTheLimit,
}

struct Waiting {
    message: RipMessage,
    /// That of its link, or those of the members of its bundle.
    accounts: Vec<Account>,
    stations: Option<[Mac; 2]>,
    octets: usize,
}

impl CallLog {
    pub(crate) fn new(idle_timeout: Option<Span>) -> Self {
        Self {
            idle_timeout,
            ..Self::default()
        }
    }

    /// Ends the calls that the idle timer gives.
    pub(super) fn finish(&mut self, end: Moment, tracker: &Tracker) {
        self.count_waiting(tracker);
        for index in 0..self.links.len() {
            self.run_timer(index, end);
            self.end_timed_call(index, end, CallOutcome::Up);
        }
    }

    fn timer(&self) -> Span {
        self.idle_timeout.unwrap_or(USUAL_TIMER)
    }

    fn count_waiting(&mut self, tracker: &Tracker) {
        let Some(waiting) = self.waiting.take() else {
            return;
        };
        let message = &waiting.message;
        let datagram = Use {
            at: message.stamp.moment(),
            kind: DialledFor::Rip,
            reason: self.rip.reason(message, &mut self.reasons, tracker),
            octets: waiting.octets / waiting.accounts.len(),
            sender: waiting.stations.map(|[src, _]| src),
            follows_link_up: false,
            summary: &|| message.summary(tracker),
        };
        for &account in &waiting.accounts {
            self.each_meter(account, &datagram, |meter| {
                if let Some(change) = message.change.filter(|_| message.is_demand()) {
                    meter.explain_rip(change.reason, &|| change.summary(tracker));
                }
                meter.add(&datagram);
            });
        }
    }

    /// The innermost call that carries a datagram, or else its link.
    fn account_of(
        &mut self,
        link: &Link,
        stations: Option<[Mac; 2]>,
        tracker: &Tracker,
    ) -> Account {
        let mut lines = tracker.lines().carrying(link, stations, None);
        if let Some(line) = lines.find(|line| self.open.contains_key(line)) {
            return Account::Call(line);
        }
        let Some(index) = self.index_of(main_view(link, tracker)) else {
            return Account::PastTheLimit;
        };
        self.links[index].has_control |= has_calls(link, tracker);
        Account::Link(index)
    }

    fn each_meter(
        &mut self,
        account: Account,
        datagram: &Use<'_>,
        mut visit: impl FnMut(&mut Meter),
    ) {
        let index = match account {
            Account::Call(line) => return self.open.get_mut(&line).into_iter().for_each(visit),
            Account::Link(index) => index,
            Account::PastTheLimit => {
                self.uncounted += 1;
                return;
            }
        };
        let (now, timer) = (datagram.at, self.timer());
        self.run_timer(index, now);
        let link = &mut self.links[index];
        link.has_rip |= datagram.kind == DialledFor::Rip;
        visit(link.all.get_or_insert_with(|| Meter::under_way(now, timer)));
        if self.idle_timeout.is_some() {
            visit(
                link.timed
                    .get_or_insert_with(|| Meter::dialled(now, timer, None)),
            );
        }
    }

    fn index_of(&mut self, link: &Link) -> Option<usize> {
        self.links.get_index_of(link).or_else(|| {
            let has_room = self.links.len() < limits::LINES;
            has_room.then(|| {
                self.links
                    .insert_full(link.clone(), Uncontrolled::default())
                    .0
            })
        })
    }

    /// Ends a link's call if its idle timer has run out by now.
    fn run_timer(&mut self, index: usize, now: Moment) {
        let timer = self.timer();
        let latest = self.links[index].timed.as_ref().map(|meter| meter.latest);
        if let Some(latest) = latest.filter(|latest| now.steady - latest.steady >= timer) {
            let end = Moment {
                frame: latest.frame,
                time: latest.time.map(|time| time + timer),
                steady: latest.steady + timer,
            };
            self.end_timed_call(index, end, CallOutcome::HungUp);
        }
    }

    fn end_timed_call(&mut self, index: usize, end: Moment, outcome: CallOutcome) {
        if let Some((link, state)) = self.links.get_index_mut(index)
            && let Some(meter) = state.timed.take()
        {
            self.records
                .push(&meter.finish(Source::Timer(index), link, end, outcome));
        }
    }

    fn on_began(&mut self, call: &Call, tracker: &Tracker) {
        // A capture that begins during a call has datagrams before the first control packet.
        let link = self.links.get_mut(main_view(&call.link, tracker));
        let earlier = link.and_then(|link| {
            link.has_control = true;
            link.all.take()
        });
        let line = tracker.lines().get(call.line);
        // What is sent into a circuit that is down is of no call.
        let earlier = earlier.filter(|_| line.is_some_and(|line| line.outages().next().is_none()));
        let meter = if call.has_setup {
            let caller = line.and_then(|line| line.host);
            Meter::dialled(call.start, self.timer(), caller)
        } else {
            earlier.unwrap_or_else(|| Meter::under_way(call.start, self.timer()))
        };
        self.open.insert(call.line, meter);
    }

    fn on_ended(&mut self, call: &Call, end: Moment, outcome: CallOutcome, tracker: &Tracker) {
        let Some(meter) = self.open.remove(&call.line) else {
            return;
        };
        let line = tracker.lines().get(call.line);
        let outage = line.and_then(|line| {
            let own = line.outages().rfind(|outage| outage.end.is_none());
            own.or_else(|| tracker.lines().outage_under(line))
        });
        let has_failed = matches!(outcome, CallOutcome::Failed | CallOutcome::Lost);
        let failure = outage
            .filter(|_| has_failed)
            .map(|it| it.latest.unwrap_or(it.first));
        self.records.push(&CallRecord {
            cause: failure.map(|failure| failure.cause),
            ..meter.finish(Source::Line(call.line), &call.link, end, outcome)
        });
    }
}

pub(super) fn has_calls(link: &Link, tracker: &Tracker) -> bool {
    let mut lines = tracker.lines().carrying(link, None, None);
    lines.any(|line| {
        tracker
            .lines()
            .get(line)
            .is_some_and(|line| line.has_had_call())
    })
}

/// A link that the capture sees in several places has one idle timer.
fn main_view<'a>(link: &'a Link, tracker: &'a Tracker) -> &'a Link {
    let id = tracker.link_id(link);
    id.map_or(link, |id| tracker.link(tracker.main_view(id)))
}

impl Observer for CallLog {
    fn message(&mut self, observation: &Observation<'_>, tracker: &Tracker) -> ControlFlow<()> {
        self.count_waiting(tracker);
        if self.records.has_failed() {
            return ControlFlow::Break(());
        }
        if observation.analysis.duplicate_of.is_none() {
            let datagram = &observation.packet.datagram;
            let envelope = &datagram.envelope;
            let message = RipMessage::new(observation);
            self.rip.on_message(&message);
            let stations = envelope.src_mac.zip(envelope.dst_mac).map(Into::into);
            let links = match datagram.member_links {
                [] => std::slice::from_ref(datagram.link),
                members => members,
            };
            let accounts = links
                .iter()
                .map(|link| self.account_of(link, stations, tracker));
            self.waiting = Some(Waiting {
                message,
                accounts: accounts.collect(),
                stations,
                octets: datagram.packet_len(),
            });
        }
        ControlFlow::Continue(())
    }

    fn event(&mut self, event: &Event, tracker: &Tracker) {
        if let (Fact::MetricsChanged(changes), Some(waiting)) = (&event.fact, &mut self.waiting) {
            let (message, reasons) = (&mut waiting.message, &mut self.reasons);
            self.rip
                .on_changes(message, event.stream, changes, reasons, tracker);
        }
    }

    fn call(&mut self, event: &CallEvent, tracker: &Tracker) {
        self.count_waiting(tracker);
        match *event {
            CallEvent::Began(ref call) => self.on_began(call, tracker),
            CallEvent::Ended {
                ref call,
                end,
                outcome,
            } => self.on_ended(call, end, outcome, tracker),
        }
    }

    fn traffic(&mut self, traffic: &Traffic, link: &Link, now: Moment, tracker: &Tracker) {
        self.count_waiting(tracker);
        let application = traffic.application;
        let datagram = Use {
            at: now,
            kind: DialledFor::Other,
            reason: self.reasons.id(Reason::Traffic(application)),
            octets: traffic.octets,
            sender: traffic.stations.map(|[src, _]| src),
            follows_link_up: application.follows_link_up(),
            summary: &|| match traffic.addresses {
                Some([src, dst]) => format!("{application} from {src} to {dst}"),
                None => application.to_string(),
            },
        };
        let account = self.account_of(link, traffic.stations, tracker);
        self.each_meter(account, &datagram, |meter| meter.add(&datagram));
    }
}
