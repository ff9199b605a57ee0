use foldhash::HashSet;

use crate::audit::lost_routes::offered_by_no_other;
use crate::audit::wording::{noun, only_one_ipx_protocol};
use crate::audit::{Applies, Check, Detector, PerStream, Reporter, Rule, Severity, Text, detector};
use crate::capture::{FrameId, Span, Timestamp};
use crate::link::Address;
use crate::session::{
    DestinationId, Event, Fact, FactKind, Forgotten, LinkId, Silence, StreamId, Tracker,
};
use crate::words::{counted, first_few};

pub(super) static RULE: Rule = Rule {
    name: "router-silent",
    severity: Severity::Warning,
    summary: "A router with routes stopped sending updates, or sends them too seldom",
    meaning: "A plain router sent no update for the database timer, or for six of its intervals if they are short, while \
        the capture went on seeing its link. Or it stopped sending to one of its unicast neighbours, or stopped only one \
        of IPX RIP and SAP. Or its updates are further apart than the timeout that a neighbour's pace suggests. It is \
        reported once for each router, or for each neighbour that it has dropped.",
    causes: &[
        "The router or its interface is down, or its RIP has stopped.",
        "The interface was made passive, a neighbour was taken out of the configuration, or the router has moved to another address.",
        "The routers' timers differ.",
    ],
    advice: "Check that the router is up and runs RIP on this link, with the same timers as its neighbours. If those are not \
        the usual ones, give `--database-timer`.",
    references: &["RFC 2453 section 3.8", "RFC 2080 section 2.3"],
    applies: Applies::WhenSelected,
    check: Check::Detector(
        &[FactKind::Ended, FactKind::FellSilent],
        detector::<RouterSilent>,
    ),
};

#[derive(Clone, Default)]
struct RouterSilent {
    /// Each stream's final silence if that is a fault, or else its longest. That is judged at the end, when its pace is known.
    outages: PerStream<Option<Box<Outage>>>,
    /// The routers already reported as a whole, since each may have several streams.
    reported: HashSet<(LinkId, Address)>,
}

/// A silence, as far as the capture saw it.
#[derive(Clone)]
struct Outage {
    stream: StreamId,
    silence: Silence,
    ended_in: Option<FrameId>,
    /// The first few routes that no other router offers, and how many there are.
    lost: Vec<DestinationId>,
}

impl Detector for RouterSilent {
    fn on_event(&mut self, event: &Event, out: &mut Reporter<'_>) {
        let kept = self.outages.of_event(event);
        let tracker = out.tracker;
        match &event.fact {
            Fact::FellSilent(silence, routes) => {
                let Some(outage) = Outage::new(out.stream, *silence, routes, tracker) else {
                    return;
                };
                let is_worse = match outage.ended_in {
                    Some(_) => kept
                        .as_ref()
                        .is_none_or(|kept| kept.silence.length < outage.silence.length),
                    None => outage.is_a_fault(tracker),
                };
                if is_worse {
                    *kept = Some(outage.into());
                }
            }
            Fact::Ended => self.judge(out),
            _ => {}
        }
    }

    fn forget(&mut self, gone: &Forgotten) {
        for outage in self.outages.values_mut().flatten() {
            outage.lost.retain(|&route| !gone.has_destination(route));
        }
    }
}

impl RouterSilent {
    fn judge(&mut self, out: &mut Reporter<'_>) {
        let tracker = out.tracker;
        let router = (tracker.link_of(out.stream), out.sender());
        let Some(outage) = self.fault_of(out.stream, tracker) else {
            if let Some((interval, text)) = too_seldom(out)
                && self.reported.insert(router)
            {
                out.report(interval.last, text);
            }
            return;
        };
        let sender = out.sender();
        let goes_on = |&other: &StreamId| self.goes_on(other, &outage, tracker);
        let other_protocol = tracker.in_other_ipx_protocol(out.stream);
        let text = if tracker
            .to_other_neighbours(out.stream)
            .any(|other| goes_on(&other))
        {
            // A router cannot send to a neighbour that is gone, since ARP fails. That one has its own finding.
            let receivers = tracker.streams_of_receiver(out.stream).first();
            if receivers.is_some_and(|&receivers| self.stopped_first(receivers, &outage, tracker)) {
                return;
            }
            let neighbour = out.peer();
            let message = format!("{sender} stopped sending updates to {neighbour}");
            outage
                .text(message, None, tracker)
                .detail("its updates to other neighbours went on")
        } else if other_protocol.is_some_and(|other| goes_on(&other)) {
            let what = only_one_ipx_protocol(tracker.protocol(out.stream));
            outage.text(format!("{sender} stopped {what}"), None, tracker)
        } else if self.reported.insert(router) {
            let also = other_protocol.and_then(|other| self.outage_during(other, &outage, tracker));
            let ending = outage.ended_in.map_or("", |_| ", and came back");
            outage.text(
                format!("{sender} fell silent{ending}"),
                also.as_ref(),
                tracker,
            )
        } else {
            return;
        };
        out.report(outage.silence.last, text);
    }

    fn fault_of(&self, stream: StreamId, tracker: &Tracker) -> Option<Outage> {
        let outage = self.outages.get(stream)?.as_deref();
        outage.filter(|outage| outage.is_a_fault(tracker)).cloned()
    }

    /// Another stream's silence at the same time. That stream may not have had its last events yet.
    fn outage_during(&self, other: StreamId, outage: &Outage, tracker: &Tracker) -> Option<Outage> {
        let is_during = |other: &Outage| {
            let began = other.silence.last.steady;
            began < outage.middle()
                && (other.ended_in.is_none() || outage.middle() < began + other.silence.length)
        };
        let at_end = || {
            let silence = tracker.final_silence(other)?;
            let routes = tracker
                .stream(other)
                .offered_at(silence.last.steady, tracker.timers());
            Outage::new(other, silence, &Vec::from_iter(routes), tracker)
        };
        let kept = self.outages.get(other).and_then(Option::as_deref).cloned();
        kept.filter(is_during)
            .or_else(|| at_end().filter(is_during))
    }

    /// Whether another of the router's streams had updates through the silence.
    fn goes_on(&self, other: StreamId, outage: &Outage, tracker: &Tracker) -> bool {
        let stream = tracker.stream(other);
        let latest = stream.plain().and_then(|sender| sender.latest_update());
        let has_stopped_since = outage.ended_in.is_none() && tracker.is_silent(other);
        stream.first.steady < outage.middle()
            && latest.is_some_and(|latest| latest.steady > outage.middle())
            && !has_stopped_since
            && self.outage_during(other, outage, tracker).is_none()
    }

    /// Whether the neighbour has a silence of its own, which began no later than the update that it did not get.
    fn stopped_first(&self, neighbours: StreamId, outage: &Outage, tracker: &Tracker) -> bool {
        let interval = tracker
            .stream(outage.stream)
            .usual_interval()
            .unwrap_or_default();
        self.outage_during(neighbours, outage, tracker)
            .is_some_and(|theirs| {
                theirs.is_a_fault(tracker)
                    && theirs.silence.last.steady <= outage.silence.last.steady + interval
            })
    }
}

impl Outage {
    /// `None` if the router had no routes, or the capture did not see the silence.
    fn new(
        stream: StreamId,
        silence: Silence,
        routes: &[DestinationId],
        tracker: &Tracker,
    ) -> Option<Self> {
        let seen = tracker
            .witnessed(stream, silence)
            .filter(|_| !routes.is_empty())?;
        let latest = tracker.stream(stream).plain()?.latest_update()?.frame;
        let end = silence.last.steady + seen.length;
        let lost = offered_by_no_other(routes.iter().copied(), stream, end, tracker);
        Some(Self {
            stream,
            silence: seen,
            ended_in: (latest > silence.last.frame).then_some(latest),
            lost,
        })
    }

    fn is_a_fault(&self, tracker: &Tracker) -> bool {
        tracker.is_too_long(self.stream, self.silence)
    }

    fn middle(&self) -> Timestamp {
        self.silence.last.steady + Span(self.silence.length.0 / 2)
    }

    /// `also` is the same router's silence in the other IPX protocol.
    fn text(&self, message: String, also: Option<&Self>, tracker: &Tracker) -> Text {
        let length = self.silence.length;
        let interval = tracker.stream(self.stream).usual_interval();
        let usually = interval.map_or(String::new(), |interval| {
            format!("; it had sent one every {interval}")
        });
        let until = self
            .ended_in
            .map_or(String::new(), |frame| format!(", until frame {frame}"));
        let began = self.silence.last.time;
        let mut text = Text::new(message)
            .fault_of(tracker.sender(self.stream))
            .lasting(length)
            .over_at(self.ended_in.and(began).map(|began| began + length))
            .detail(format!(
                "no update for {length} while the capture went on seeing the link{until}{usually}"
            ))
            .related(self.ended_in);
        for outage in std::iter::once(self).chain(also) {
            text = text.detail(outage.what_is_lost(tracker));
            text.destinations.extend(&outage.lost);
            text.destination_count += outage.lost.len();
        }
        let timers = tracker.timers();
        if length < timers.database
            && !self.lost.is_empty()
            && let Some(sender) = tracker.stream(self.stream).plain()
        {
            text = text.detail(format!(
                "its pace suggests a timeout of {}; nothing has expired at a neighbour whose timeout is {}",
                sender.timeout(timers),
                timers.database
            ));
        }
        text
    }

    fn what_is_lost(&self, tracker: &Tracker) -> String {
        let noun = noun(tracker.protocol(self.stream));
        if self.lost.is_empty() {
            return format!("other routers offer all its {noun}s");
        }
        let names = self
            .lost
            .iter()
            .map(|&route| tracker.name_of(route, self.stream));
        let names = first_few(names, self.lost.len());
        format!(
            "no other router offers {} that it had: {names}",
            counted(self.lost.len(), noun)
        )
    }
}

/// The finding for a router whose usual interval is longer than a neighbour's timeout, with the latest such interval.
fn too_seldom(out: &Reporter<'_>) -> Option<(Silence, Text)> {
    let tracker = out.tracker;
    let sender = tracker.stream(out.stream).plain()?;
    let latest = sender.latest_interval()?;
    let usual = sender.usual_interval()?;
    let seen = tracker
        .period_of(out.stream, latest.last.frame)?
        .after(latest.last);
    let interval = Silence {
        length: latest.length.min(usual).min(seen),
        ..latest
    };
    // One short gap may be a lost update or two, and does not show a pace.
    let is_shown = sender.repeats() > 1 || interval.length >= tracker.timers().database;
    if !is_shown || !sender.has_offered() || !tracker.sends_updates(out.stream) {
        return None;
    }
    let (neighbours, timeout) = tracker.neighbour_timed_out(out.stream, interval)?;
    let pace = tracker.stream(neighbours).usual_interval()?;
    let neighbour = tracker.sender(neighbours);
    let noun = out.noun();
    let text = Text::new(format!(
        "{} sends an update only every {usual}, so its {noun}s may expire at {neighbour}",
        out.sender()
    ))
    .detail(format!(
        "{neighbour} sends one every {pace}, which suggests a timeout of {timeout}"
    ));
    Some((interval, text))
}
