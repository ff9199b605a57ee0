//! All that the survey shows: which links are one, who sends from where, and the clocks.

use std::collections::BTreeSet;

use foldhash::HashMap;
use foldhash::fast::RandomState;
use indexmap::IndexMap;

use super::clocks::{self, Clocks};
use super::coverage::Coverage;
use super::sides::{LinkSurvey, Sides};
use super::summary::Unmatched;
use super::survey::{Flow, Likeness, Shared, Survey};
use crate::capture::{End, Span};
use crate::disjoint_sets::DisjointSets;
use crate::link::{Address, Link};

/// A packet is given at least this long to arrive before a capture ends.
const LEAST_MARGIN: Span = Span::millis(250);

/// How a flow on a link that both captures have is replayed.
#[derive(Clone)]
pub(super) struct FlowPlan {
    /// The link, as the first capture names it.
    pub link: Link,
    /// `None` if only one capture can be expected to have its packets.
    pub sent_from: Option<End>,
}

pub(super) struct Plan {
    pub flows: [HashMap<Flow, FlowPlan>; 2],
    /// The first capture's name for each link that both have.
    pub links: [HashMap<Link, Link>; 2],
    pub routers: [BTreeSet<Address>; 2],
    pub clocks: Clocks,
    pub coverage: Coverage,
}

/// Sets of links that shared packets show to be one. The earliest link of each set leads it.
#[derive(Default)]
struct SameLinks<'a> {
    numbers: IndexMap<(End, &'a Link), u32, RandomState>,
    sets: DisjointSets,
}

impl Plan {
    pub(super) fn new(survey: &Survey) -> Result<Self, Unmatched> {
        let mut shared = survey.shared();
        clocks::keep_consistent(&mut shared);
        if shared.is_empty() {
            return Err(Unmatched::NothingShared);
        }
        if survey.files.iter().any(|file| file.start.is_none()) {
            return Err(Unmatched::NoTimes);
        }
        let mut flows: [HashMap<_, _>; 2] = Default::default();
        let mut routers: [BTreeSet<_>; 2] = Default::default();
        let mut packets = Vec::new();
        for (link, seen) in by_link(survey, &shared) {
            let sides = Sides::new(&seen);
            for &(end, flow, facts) in &seen.flows {
                let sent_from = sides.sending_end(flow, facts);
                sent_from
                    .into_iter()
                    .for_each(|end| _ = routers[end].insert(flow.src));
                flows[end].insert(
                    flow.clone(),
                    FlowPlan {
                        link: link.clone(),
                        sent_from,
                    },
                );
            }
            packets.extend(
                seen.shared
                    .iter()
                    .filter_map(|&packet| Some((packet, sides.end_of(packet.src)?))),
            );
        }
        packets.sort_by_key(|(packet, _)| packet.time());
        let clocks = Clocks::fit(&packets)?;
        let coverage = coverage(survey, &flows, &clocks);
        Ok(Self {
            links: flows.each_ref().map(names_of_links),
            flows,
            routers,
            clocks,
            coverage,
        })
    }
}

fn names_of_links(flows: &HashMap<Flow, FlowPlan>) -> HashMap<Link, Link> {
    let names = flows.iter().map(|(flow, plan)| (&flow.link, &plan.link));
    HashMap::from_iter(names.map(|(own, shared)| (own.clone(), shared.clone())))
}

fn link_of<'a>(survey: &'a Survey, packet: &Shared, end: End) -> (End, &'a Link) {
    let flow = survey.files[end].flows.get_index(packet.seen[end].flow);
    let (flow, _) = flow.expect("a survey never removes a flow");
    (end, &flow.link)
}

/// Each link that both captures have, under its name in the first.
fn by_link<'a>(
    survey: &'a Survey,
    shared: &[Shared],
) -> IndexMap<&'a Link, LinkSurvey<'a>, RandomState> {
    // A hub may send the very same packet on each of its links.
    let has_unique = shared
        .iter()
        .any(|packet| packet.likeness == Likeness::Unique);
    let mut same = SameLinks::default();
    for packet in shared
        .iter()
        .filter(|packet| packet.likeness == Likeness::Unique || !has_unique)
    {
        same.join(End::BOTH.map(|end| link_of(survey, packet, end)));
    }
    let mut links: IndexMap<_, LinkSurvey<'_>, _> = IndexMap::default();
    for end in End::BOTH {
        for (flow, &facts) in &survey.files[end].flows {
            if let Some(link) = same.name_of((end, &flow.link)) {
                links
                    .entry(link)
                    .or_default()
                    .flows
                    .push((end, flow, facts));
            }
        }
    }
    for packet in shared {
        if let Some(link) = End::BOTH
            .into_iter()
            .find_map(|end| same.name_of(link_of(survey, packet, end)))
        {
            links.entry(link).or_default().shared.push(*packet);
        }
    }
    links
}

fn coverage(survey: &Survey, flows: &[HashMap<Flow, FlowPlan>; 2], clocks: &Clocks) -> Coverage {
    let files = End::BOTH.map(|end| {
        let file = &survey.files[end];
        clocks.common(end, file.start.unwrap_or(file.end))..=clocks.common(end, file.end)
    });
    let margin = clocks.greatest_delay.max(LEAST_MARGIN);
    let shorter = if files[End::First].end() < files[End::Second].end() {
        End::First
    } else {
        End::Second
    };
    let longer = shorter.other();
    let ends_with_rip = survey.files[shorter]
        .flows
        .values()
        .any(|facts| facts.latest == survey.files[shorter].end);
    // If the shorter capture had still been running, it would have the packets that its own router sent.
    let has_missed_own_packet = survey.files[longer].flows.iter().any(|(flow, facts)| {
        flows[longer]
            .get(flow)
            .is_some_and(|flow_plan| flow_plan.sent_from == Some(shorter))
            && clocks.common(longer, facts.latest) > *files[shorter].end() + margin
    });
    Coverage {
        files,
        margin,
        judges_rest: ends_with_rip && !has_missed_own_packet,
    }
}

impl<'a> SameLinks<'a> {
    /// The first capture's link comes first, so that it names the set.
    fn join(&mut self, links: [(End, &'a Link); 2]) {
        let [one, other] = links.map(|link| {
            let number = *self.numbers.entry(link).or_insert_with(|| self.sets.push());
            self.sets.leader(number)
        });
        self.sets.join(one.max(other), one.min(other));
    }

    fn name_of(&self, link: (End, &'a Link)) -> Option<&'a Link> {
        let leader = self.sets.leader(*self.numbers.get(&link)?);
        Some(self.numbers.keys()[leader as usize].1)
    }
}
