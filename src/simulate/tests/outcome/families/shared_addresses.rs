//! A hub with the same two addresses on each of its VLANs, and no IP ids that count up, from both ends.
//!
//! Each VLAN is a run of its own. The far capture has the whole trunk or one spoke, and a clock of its own.

use super::super::properties::errors;
use super::super::run::{Outcome, Run, capture};
use super::super::scenarios::both_ends_scenario;
use super::super::seeds::{assert_seeds_gave, fewer_seeds, judge_seeds};
use super::super::tally::{Tally, Verdict};
use crate::audit::Audit;
use crate::capture::{LinkType, Span, Timestamp};
use crate::replay;
use crate::simulate::{CapturePoint, Encoding, Implementation, Scenario, Side};
use crate::testing::{audit, capture_of, listed, try_both_ends};
use crate::wire::Sequence;

const COST: u64 = 2;
const NOT_LINED_UP: &str = "the captures are not lined up";
/// Where an Ethernet frame has its type, and its IPv4 packet the id.
const ETHER_TYPE: usize = 12;
const IP_ID: usize = 18;

type Frames = Vec<(Timestamp, Vec<u8>)>;

struct Hub {
    scenario: Scenario,
    /// Each VLAN, as captured at the hub and at the spoke.
    links: Vec<[Run; 2]>,
    /// The far capture has only this link, with no tag.
    only_spoke: Option<usize>,
    has_random_ids: bool,
    /// How far the far capture's clock is ahead.
    offset: Span,
}

impl Hub {
    /// `None` if the capture point changed the course of a run.
    fn new(seed: u64, rng: &mut fastrand::Rng) -> Option<Self> {
        let mut scenario = both_ends_scenario(seed);
        if rng.bool() {
            scenario.encoding = Encoding::Ripng;
        }
        // The hub then begins with the very same packets on every link.
        if scenario.implementation == Implementation::Rfc && rng.bool() {
            scenario.first_sequence = Some(Sequence(0));
        }
        let mut links = Vec::new();
        for _ in 0..rng.usize(1..=3) {
            let scenario = Scenario {
                seed: rng.u64(..),
                ..scenario.clone()
            };
            links.push(Side::BOTH.map(|side| Run::new(&scenario, CapturePoint::at(side))));
        }
        let is_one_run = |[near, far]: &[Run; 2]| near.history.sendings == far.history.sendings;
        links.iter().all(is_one_run).then(|| Self {
            scenario,
            only_spoke: rng.bool().then(|| rng.usize(..links.len())),
            links,
            has_random_ids: rng.u8(..4) == 0,
            offset: Span::seconds(rng.choice([0, 7, -3600]).unwrap()),
        })
    }

    fn is_in_far_capture(&self, link: usize) -> bool {
        self.only_spoke.is_none_or(|only| only == link)
    }

    /// What became of the link that fared worst, of those that both captures have.
    fn outcome(&self) -> Outcome {
        let links = self.links.iter().enumerate();
        let shared = links.filter(|&(link, _)| self.is_in_far_capture(link));
        let outcomes = shared.map(|(_, [near, _])| near.outcome().0);
        outcomes.max().unwrap()
    }

    /// One end's frames, on the hub's clock.
    fn frames(&self, side: Side) -> Frames {
        let mut frames = Frames::new();
        for (link, runs) in self.links.iter().enumerate() {
            if side == Side::Second && !self.is_in_far_capture(link) {
                continue;
            }
            for frame in &runs[side].history.frames {
                let mut data = frame.data.clone();
                self.change_ip_id(&mut data, link);
                if side == Side::First || self.only_spoke.is_none() {
                    data.splice(ETHER_TYPE..ETHER_TYPE, [0x81, 0, 0, 1 + link as u8]);
                }
                frames.push((frame.time, data));
            }
        }
        frames.sort_by_key(|&(time, _)| time);
        frames
    }

    fn change_ip_id(&self, frame: &mut [u8], link: usize) {
        if let Encoding::RipV1 | Encoding::RipV2 = self.scenario.encoding {
            let id = &mut frame[IP_ID..IP_ID + 2];
            let seed = u64::from_be_bytes([0, 0, 0, 0, 0, link as u8, id[0], id[1]]);
            let random = fastrand::Rng::with_seed(seed).u16(..);
            id.copy_from_slice(&(random * u16::from(self.has_random_ids)).to_be_bytes());
        }
    }

    /// The far clock also gains 50 ppm.
    fn captures(&self, ends: &[Frames; 2]) -> [Vec<u8>; 2] {
        let start = ends[Side::First][0].0;
        Side::BOTH.map(|side| {
            let on_own_clock = |time: Timestamp| match side {
                Side::First => time,
                Side::Second => time + self.offset + Span((time - start).0 / 20_000),
            };
            let frames = ends[side]
                .iter()
                .map(|(time, data)| (on_own_clock(*time), &data[..]));
            capture_of(LinkType::ETHERNET.0, frames)
        })
    }

    /// What each router of the links that both captures have sent, and how much of it was lost.
    fn true_counts(&self) -> Vec<[u64; 2]> {
        let mut counts = Vec::new();
        for (link, runs) in self.links.iter().enumerate() {
            for side in Side::BOTH
                .into_iter()
                .filter(|_| self.is_in_far_capture(link))
            {
                let [sent, arrived] =
                    [side, side.peer()].map(|end| runs[end].history.seen_from(side));
                counts.push([sent, sent - arrived]);
            }
        }
        counts
    }

    /// Writes the two captures, for a look with `trig-rip flow`.
    fn wrong(&self, what: &str, detail: String, captures: &[Vec<u8>; 2]) -> Verdict {
        let stem = format!("trig-rip-shared-addresses-{}", self.scenario.seed);
        let stem = std::env::temp_dir().join(stem).display().to_string();
        for (name, capture) in ["hub", "far"].into_iter().zip(captures) {
            std::fs::write(format!("{stem}-{name}.pcapng"), capture).unwrap();
        }
        Verdict::Wrong {
            what: what.into(),
            detail: format!("{detail}; see {stem}-hub.pcapng and -far.pcapng"),
        }
    }
}

fn fails(audit: &Audit) -> bool {
    errors(&audit.findings).next().is_some()
}

/// Whether a direction of some session has these true counts of sent and lost.
fn has_counts(replay: &replay::Outcome, [sent, lost]: [u64; 2]) -> bool {
    let sessions = replay.tracker.sessions(&[]);
    let directions = sessions.iter().flat_map(|session| &session.directions);
    let mut deliveries = directions.filter_map(|direction| direction.delivery);
    deliveries.any(|delivery| {
        delivery.sent == sent && (delivery.lost..=delivery.lost + delivery.unknown).contains(&lost)
    })
}

/// Both captures have all that happened, so the counts and the verdict must be true.
fn judge_whole(hub: &Hub, _: &mut fastrand::Rng) -> Verdict {
    let captures = hub.captures(&Side::BOTH.map(|side| hub.frames(side)));
    let (both, replay) = match try_both_ends(&captures) {
        Ok(audited) => audited,
        Err(_) => return Verdict::Excused(NOT_LINED_UP),
    };
    if hub.outcome() != Outcome::RightTables && !fails(&both) {
        return hub.wrong("no error", listed(&both), &captures);
    }
    if !hub.scenario.impairments.is_orderly() {
        return Verdict::Right;
    }
    // Two equal packets that a router sends at once pass for one that the capture saw twice.
    let is_countable = !listed(&both).contains("duplicate-frame");
    let mut true_counts = hub.true_counts().into_iter().filter(|_| is_countable);
    if let Some([sent, lost]) = true_counts.find(|&counts| !has_counts(&replay, counts)) {
        if replay.both_ends.is_some_and(|ends| ends.is_offset_guessed) {
            return Verdict::Excused("the offset is said to be a guess");
        }
        let detail = format!("no direction has {sent} sent and {lost} lost");
        return hub.wrong("other counts", detail, &captures);
    }
    let fails_alone = captures.iter().any(|capture| fails(&audit(capture).0));
    if hub.outcome() == Outcome::RightTables && fails(&both) && !fails_alone {
        return hub.wrong("false error", listed(&both), &captures);
    }
    Verdict::Right
}

/// The captures begin apart, and one may end early or have only RIP.
fn judge_parts(hub: &Hub, rng: &mut fastrand::Rng) -> Verdict {
    let mut ends = Side::BOTH.map(|side| hub.frames(side));
    for frames in &mut ends {
        let late = rng.choice([0, frames.len() / 8, frames.len() / 2]).unwrap();
        frames.drain(..rng.usize(..=late));
    }
    let shorter = rng.choice(Side::BOTH).unwrap();
    let frames = &mut ends[shorter];
    let early = rng.choice([0, 1, 4, frames.len() / 2]).unwrap();
    frames.truncate((frames.len() - early.min(frames.len())).max(1));
    let captures = hub.captures(&ends);
    let both = match try_both_ends(&captures) {
        Ok((both, _)) => both,
        // Each file is then audited by itself.
        Err(_) => return Verdict::NotJudged(NOT_LINED_UP),
    };
    let fails_alone = captures.each_ref().map(|capture| fails(&audit(capture).0));
    // A capture that ends early may fail for a loss that was about to be made good.
    let is_shown = fails_alone[shorter.peer()]
        || (fails_alone[shorter] && (early <= 1 || hub.outcome() == Outcome::Stuck));
    match hub.outcome() {
        Outcome::RightTables if !hub.scenario.impairments.is_orderly() => {
            Verdict::NotJudged("the link reorders or doubles")
        }
        Outcome::RightTables if fails(&both) && fails_alone == [false; 2] => {
            hub.wrong("an error that neither has alone", listed(&both), &captures)
        }
        Outcome::WrongTable | Outcome::Stuck if is_shown && !fails(&both) => {
            hub.wrong("no error, where one has alone", listed(&both), &captures)
        }
        _ => Verdict::Right,
    }
}

fn assert_judged_rightly(name: &str, judge: fn(&Hub, &mut fastrand::Rng) -> Verdict) -> Tally {
    let tally = judge_seeds(name, fewer_seeds(COST), |seed, tally| {
        let rng = &mut fastrand::Rng::with_seed(seed);
        if let Some(hub) = Hub::new(seed, rng) {
            tally.count(&hub.scenario, hub.outcome(), judge(&hub, rng));
        }
    });
    tally.assert_no_failure(capture);
    assert_seeds_gave(&tally, &["right tables", "wrong table", "stuck"]);
    tally
}

#[test]
fn both_ends_of_a_trunk_or_of_one_spoke_have_the_true_counts_and_verdict() {
    let tally = assert_judged_rightly("shared-addresses", judge_whole);
    for outcome in [Outcome::RightTables, Outcome::WrongTable, Outcome::Stuck] {
        assert!(tally.excused(outcome) <= 1 + tally.looked_at(outcome) / 100);
    }
}

#[test]
fn both_ends_that_begin_and_end_apart_are_no_less_right_than_either_alone() {
    assert_judged_rightly("shared-addresses-apart", judge_parts);
}
