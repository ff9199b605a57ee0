use foldhash::{HashMap, HashSet};

use crate::audit::diagnosis::of_outage;
use crate::audit::{Applies, Check, Location, Rule, Severity, Text, Verdict};
use crate::circuit::{Line, LineId, Outage};
use crate::link::{Address, Circuit, Transport};
use crate::replay::Outcome;
use crate::session::{StreamId, Tracker};
use crate::words::counted;

pub(in crate::audit::rules) static RULE: Rule = Rule {
    name: "circuit-down",
    severity: Severity::Error,
    summary: "A call failed to connect, or the line was lost",
    meaning: "PPP, PPPoE, X.25, a Frame Relay LMI or SLARP shows that the circuit failed, so no change of routes can cross it. \
        It is an error if the circuit is still down when the capture ends, and a warning if it came back. A call that hangs up in \
        good order is no finding. A PPPoE session or a PVC on which no RIP was seen earns a warning at most, unless the capture has \
        no RIP at all. So does a member of a bundle that has another member up.",
    causes: &[
        "The other end does not answer, or the line is cut.",
        "The two ends have different PPP secrets, or no network protocol in common.",
        "The Frame Relay switch has the PVC inactive.",
    ],
    advice: "Follow the finding's cause. Mend the circuit before you look at RIP.",
    references: &["RFC 2091 section 3.1", "RFC 1582 section 2.6"],
    applies: Applies::WhenSelected,
    check: Check::Capture(check),
};

/// One outage, with the streams that run over its line.
struct Case<'a> {
    line: &'a Line,
    outage: &'a Outage,
    streams: Vec<StreamId>,
    /// Its calls may be those of routers whose last call had its addresses before the capture began.
    may_be_redial: bool,
    outcome: &'a Outcome,
}

fn check(outcome: &Outcome, peers: &[Address]) -> Vec<Verdict> {
    let tracker = &outcome.tracker;
    if tracker.lines().is_empty() {
        return Vec::new();
    }
    let streams = streams_by_line(tracker);
    // A line that nothing shows to be in use is worth naming only as the reason why the capture has no RIP.
    let is_nothing_up =
        outcome.messages == 0 && tracker.lines().iter().all(|line| !line.has_connected());
    let awaiting_redial = carriers_awaiting_redial(tracker);
    let mut verdicts = Vec::new();
    for line in tracker.lines().iter() {
        let carried = streams.get(&line.id).map_or(&[][..], Vec::as_slice);
        let is_wanted =
            !carried.is_empty() || (peers.is_empty() && (line.is_in_use() || is_nothing_up));
        let cases = line.outages().filter(|_| is_wanted).map(|outage| {
            let is_affected = |id: &StreamId| outage.affects(Transport::of(tracker.sender(*id)));
            Case {
                line,
                outage,
                streams: Vec::from_iter(carried.iter().copied().filter(is_affected)),
                may_be_redial: line.link.is_x25() && awaiting_redial.contains(&carrier(line)),
                outcome,
            }
        });
        for (index, case) in cases
            .filter(|case| !case.is_told_by_other_end())
            .enumerate()
        {
            let earlier = if index == 0 {
                line.earlier_outages()
            } else {
                0
            };
            verdicts.push(case.verdict(earlier));
        }
    }
    verdicts
}

fn streams_by_line(tracker: &Tracker) -> HashMap<LineId, Vec<StreamId>> {
    let mut streams: HashMap<_, Vec<_>> = HashMap::default();
    for id in tracker.ids() {
        for line in tracker.lines_of(id) {
            streams.entry(line.id).or_default().push(id);
        }
    }
    streams
}

/// The interface and tunnels under a line.
fn carrier(line: &Line) -> (u32, &[Circuit]) {
    let outer = line.link.circuits.split_last().map(|(_, outer)| outer);
    (line.link.interface, outer.unwrap_or_default())
}

/// The carriers on which some routers have had only calls from before the capture.
fn carriers_awaiting_redial(tracker: &Tracker) -> HashSet<(u32, &[Circuit])> {
    let lines = tracker.ids().map(|id| tracker.lines_of(id));
    let spent = lines.filter(|lines| lines.clone().all(Line::is_spent));
    spent.flatten().map(carrier).collect()
}

impl Case<'_> {
    /// Whether the capture at the other end has the same outage, and is the one to report it.
    fn is_told_by_other_end(&self) -> bool {
        let Some(&stream) = self.streams.first() else {
            return false;
        };
        let mut outages = self.outcome.tracker.outages_of(stream);
        outages.any(|(line, other)| {
            line.end != self.line.end
                && other.overlaps(self.outage)
                && other.precedence() < self.outage.precedence()
        })
    }

    /// `earlier` counts the line's outages that were not kept.
    fn verdict(self, earlier: u64) -> Verdict {
        let Self { line, outage, .. } = self;
        let start = outage.start();
        let mut text = Text::new(self.headline())
            .detail(self.history())
            .related([outage.noticed.frame, outage.failure().packets.last.frame])
            .related(outage.end.map(|end| end.frame))
            .because(of_outage(line, outage));
        let lesser = self.lesser_harm();
        text.is_mild = outage.end.is_some() || lesser.is_some();
        text.details.extend(lesser.map(String::from));
        if earlier > 0 {
            let outages = counted(earlier, "outage");
            text = text.detail(format!("it had {outages} before this one"));
        }
        let location = match self.streams.first() {
            Some(&stream) => Location::Circuit(start, stream),
            None => Location::Frame(start.frame, start.time),
        };
        Verdict {
            also_in: self.streams,
            ended: outage.end,
            ..Verdict::new(location, text)
        }
    }

    fn headline(&self) -> String {
        let protocol = match self.outage.only {
            None => "",
            Some(Transport::UdpV4) => " for IP",
            Some(Transport::UdpV6) => " for IPv6",
            Some(Transport::Ipx) => " for IPX",
        };
        let state = match self.outage.end {
            None => "is down",
            Some(_) => "was down",
        };
        format!("{} {state}{protocol}", self.name())
    }

    fn name(&self) -> String {
        let tracker = &self.outcome.tracker;
        let link = &self.line.link;
        let routers = |&id: &StreamId| {
            let (one, other) = (tracker.sender(id), tracker.receiver(id)?);
            Some((one.min(other), one.max(other)))
        };
        let on_link = if link.is_default() {
            String::new()
        } else {
            format!(" on {link}")
        };
        match (self.streams.first().and_then(routers), self.line.host) {
            _ if self.line.is_lmi() => format!("the line to the Frame Relay switch{on_link}"),
            (Some((one, other)), _) => format!("the circuit between {one} and {other}"),
            (None, Some(host)) => format!("the PPPoE circuit of {host}"),
            (None, None) => format!("the circuit{on_link}"),
        }
    }

    fn history(&self) -> String {
        let outage = self.outage;
        let start = outage.start().steady;
        let mut history = match outage.end {
            Some(end) => format!(
                "it came back after {}, in frame {}",
                end.steady - start,
                end.frame
            ),
            None if self.outcome.end == start => "it is down when the capture ends".into(),
            None => format!(
                "it is still down when the capture ends, {} later",
                self.outcome.end - start
            ),
        };
        if outage.failed_calls > 0 {
            history += &format!("; {} failed", counted(outage.failed_calls, "call"));
        }
        if let Some(last_up) = outage.last_up {
            history += &format!("; it was last up in frame {}", last_up.frame);
        }
        history
    }

    /// Why RIP may not suffer from it, if it may not.
    fn lesser_harm(&self) -> Option<&'static str> {
        let tracker = &self.outcome.tracker;
        if self.streams.is_empty() {
            // Whoever captures a serial line means that line. An Ethernet or a switch has other people's circuits too.
            let may_be_anothers =
                self.outcome.messages > 0 && self.line.is_one_of_many() && !self.may_be_redial;
            return may_be_anothers.then_some("no RIP was seen on this circuit");
        }
        let is_cut_off = |&id: &StreamId| {
            let mut outages = tracker.outages_of(id);
            outages.any(|(_, outage)| std::ptr::eq(outage, self.outage))
        };
        (!self.streams.iter().any(is_cut_off))
            .then_some("the routers have another circuit that is up")
    }
}
