//! All that the survey shows: which links are one, who sends from where, and the clocks.

use std::collections::BTreeSet;
use std::mem::discriminant;

use foldhash::fast::RandomState;
use foldhash::{HashMap, HashSet};
use indexmap::{IndexMap, IndexSet};

use super::alignment::{Alignment, SameLink};
use super::clocks::Clocks;
use super::comparison::Shared;
use super::coverage::Coverage;
use super::sides::{LinkSurvey, Sides};
use super::summary::Unmatched;
use super::survey::{Flow, Survey};
use crate::capture::{End, ReadError, Source, Span};
use crate::disjoint_sets::DisjointSets;
use crate::limits;
use crate::link::{Address, Link};
use crate::replay::settings::Settings;

/// A packet is given at least this long to arrive before a capture ends.
const LEAST_MARGIN: Span = Span::millis(250);

/// The way that a flow's packets go from one capture to the other.
#[derive(Clone, Copy)]
pub(super) struct Crossing {
    /// The links that both captures have are numbered from 0.
    pub link: usize,
    pub from: End,
    /// Its router is at that end, and is not a third one on a LAN.
    pub is_from_end: bool,
}

/// How two captures are replayed as one.
pub(crate) struct Plan {
    /// The first capture's name for each link that both have.
    pub(super) names: [HashMap<Link, Link>; 2],
    /// The flows whose packets should be in both captures.
    pub(super) crossings: [HashMap<Flow, Crossing>; 2],
    /// How many links the crossings number.
    pub(super) links: usize,
    pub(super) routers: [BTreeSet<Address>; 2],
    pub(super) clocks: Clocks,
    pub(super) is_offset_guessed: bool,
    pub(super) coverage: Coverage,
}

/// Reads two captures for the first time. `open` gives each from its start, and is called more than once.
pub(crate) fn line_up<S: Source, E>(
    mut open: impl FnMut(End) -> Result<S, E>,
    settings: &Settings,
) -> Result<Result<Plan, Unmatched>, E> {
    Ok(Plan::new(&Survey::new(&mut open, settings, u64::MAX)?))
}

/// Whether two captures have the same packets at different times. Rotated files and the sides of a tap do not.
pub(crate) fn are_two_ends<S: Source>(
    mut open: impl FnMut(End) -> Result<S, ReadError>,
    settings: &Settings,
) -> bool {
    let Ok(survey) = Survey::new(&mut open, settings, limits::MESSAGES_COMPARED) else {
        return false;
    };
    let Ok(alignment) = Alignment::new(&survey) else {
        return false;
    };
    let shared = alignment.links.iter().flat_map(|link| &link.shared);
    let shared: Vec<_> = shared
        .filter(|packet| packet.is_unique && packet.lag() != Span::ZERO)
        .collect();
    // Without an IP id, a few packets are alike in any two captures of the same routers.
    shared.len() > 1
        && (shared.iter().all(|packet| packet.has_ip_id())
            || shared.len() * 2 > survey.sample.len())
}

impl Plan {
    fn new(survey: &Survey) -> Result<Self, Unmatched> {
        let alignment = Alignment::new(survey)?;
        // Packets also seem to arrive before they were sent if a few wrong pairs have put the routers at the wrong ends.
        let reversed = |link: &LinkSurvey<'_>| Sides::new(link).reversed();
        Self::with_sides(survey, &alignment, Sides::new)
            .or_else(|reason| Self::with_sides(survey, &alignment, reversed).map_err(|_| reason))
    }

    fn with_sides(
        survey: &Survey,
        alignment: &Alignment<'_>,
        sides_of: impl Fn(&LinkSurvey<'_>) -> Sides,
    ) -> Result<Self, Unmatched> {
        let names = names(&alignment.links);
        let links = by_link(survey, &alignment.links, &names);
        let mut crossings: [HashMap<_, _>; 2] = Default::default();
        let mut routers: [BTreeSet<_>; 2] = Default::default();
        let mut packets = Vec::new();
        for (link, seen) in links.iter().enumerate() {
            let sides = sides_of(seen);
            for &(end, flow, facts) in &seen.flows {
                if let Some(from) = sides.sending_end(flow, facts) {
                    routers[from].insert(flow.src);
                    crossings[end].insert(
                        flow.clone(),
                        Crossing {
                            link,
                            from,
                            is_from_end: sides.is_at_end(flow.src),
                        },
                    );
                }
            }
            let with_end = |&packet: &Shared| Some((packet, sides.end_of(packet.router)?));
            let mut shared: Vec<_> = seen.shared.iter().filter_map(with_end).collect();
            let is_from_end = |(packet, _): &(Shared, End)| sides.is_at_end(packet.router);
            if shared.iter().any(is_from_end) {
                shared.retain(is_from_end);
            }
            packets.extend(surest(shared));
        }
        packets.sort_by_key(|(packet, _)| packet.time());
        let clocks = Clocks::fit(&packets)?;
        Ok(Self {
            coverage: coverage(survey, &crossings, &clocks),
            names,
            crossings,
            links: links.len(),
            routers,
            clocks,
            is_offset_guessed: alignment.is_guessed,
        })
    }
}

/// Names each set of links that are one after the earliest of them in the first capture.
fn names(same: &[SameLink<'_>]) -> [HashMap<Link, Link>; 2] {
    let mut in_order: Vec<_> = same.iter().collect();
    in_order.sort_by_key(|same| same.shared.first().map(Shared::time));
    let mut links: IndexSet<_, RandomState> = IndexSet::default();
    let mut sets = DisjointSets::default();
    for same in in_order {
        let [one, other] = End::BOTH.map(|end| {
            let (number, is_new) = links.insert_full((end, same.links[end]));
            if is_new {
                sets.push();
            }
            sets.leader(number as u32)
        });
        let is_of_first = |leader: u32| links[leader as usize].0 == End::First;
        if is_of_first(other) && other < one {
            sets.join(one, other);
        } else {
            sets.join(other, one);
        }
    }
    let mut names: [HashMap<_, _>; 2] = Default::default();
    for (&(end, link), number) in links.iter().zip(0..) {
        let (_, name) = links[sets.leader(number) as usize];
        names[end].insert(link.clone(), name.clone());
    }
    names
}

/// What both captures have of each link that they share. A router has an address in each family, so those are kept apart.
fn by_link<'a>(
    survey: &'a Survey,
    same: &[SameLink<'_>],
    names: &[HashMap<Link, Link>; 2],
) -> Vec<LinkSurvey<'a>> {
    let mut links: IndexMap<_, LinkSurvey<'_>, RandomState> = IndexMap::default();
    for end in End::BOTH {
        for (flow, &facts) in &survey.files[end].flows {
            if let Some(name) = names[end].get(&flow.link) {
                let link = links.entry((name, discriminant(&flow.src))).or_default();
                link.flows.push((end, flow, facts));
            }
        }
    }
    for same in same {
        let name = &names[End::First][same.links[End::First]];
        for packet in &same.shared {
            let link = links
                .entry((name, discriminant(&packet.router)))
                .or_default();
            link.shared.push(*packet);
        }
    }
    for link in links.values_mut() {
        link.shared
            .sort_by_key(|packet| packet.seen.map(|seen| seen.time));
    }
    links.into_values().collect()
}

/// The pairs that cannot seem quicker than the link is, and all those of a router that has none such.
/// Each has the end that it was sent from.
fn surest(mut packets: Vec<(Shared, End)>) -> Vec<(Shared, End)> {
    // An arrival may be of an earlier sending than the one that it is paired with, unless there is none.
    let is_sure = |&(packet, from): &(Shared, End)| {
        packet.is_first[from] || (packet.is_plain() && packet.is_clear)
    };
    let sure = packets.iter().filter(|packet| is_sure(packet));
    let has_sure: HashSet<_> = sure.map(|(packet, _)| packet.router).collect();
    packets.retain(|packet| is_sure(packet) || !has_sure.contains(&packet.0.router));
    packets
}

fn coverage(
    survey: &Survey,
    crossings: &[HashMap<Flow, Crossing>; 2],
    clocks: &Clocks,
) -> Coverage {
    let mut coverage = Coverage {
        files: End::BOTH.map(|end| {
            let file = &survey.files[end];
            clocks.common(end, file.start.unwrap_or(file.end))..=clocks.common(end, file.end)
        }),
        margin: clocks.greatest_delay.max(LEAST_MARGIN),
        quiet_since: None,
    };
    let shorter = coverage.shorter();
    let longer = shorter.other();
    let mut flows = survey.files[shorter].flows.values();
    let ends_with_rip = flows.any(|facts| facts.latest == survey.files[shorter].end);
    let is_from_shorter = |(flow, _): &(&Flow, _)| {
        let crossing = crossings[longer].get(*flow);
        crossing.is_some_and(|crossing| crossing.from == shorter)
    };
    let arrivals = survey.files[longer].flows.iter().filter(is_from_shorter);
    let last_heard = arrivals
        .map(|(_, facts)| clocks.common(longer, facts.latest))
        .max();
    let end = *coverage.files[shorter].end();
    // If the shorter capture had still been running, it would have the packets that its own router sent.
    if ends_with_rip && last_heard <= Some(end + coverage.margin) {
        coverage.quiet_since = Some(last_heard.unwrap_or(end));
    }
    coverage
}
