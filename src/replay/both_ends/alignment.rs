//! Which links of two captures are one, and which of their packets.
//!
//! Without an IP id, equal packets recur, and a hub sends them on every link. So each two equal packets
//! only vote for their links and their lag. The likeliest guesses are compared in full, and the best
//! gives the clocks' offset. Other links are one if their packets agree at that offset.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use foldhash::HashSet;
use foldhash::fast::RandomState;
use indexmap::IndexMap;

use super::comparison::{Comparison, GREATEST_JITTER, Guess, PRECISION, Shared, TOLERANCE};
use super::link_sample::{Content, LinkSample};
use super::summary::Unmatched;
use super::survey::Survey;
use crate::capture::{End, Span};
use crate::limits;
use crate::link::Link;
use crate::session::LONGEST_DELAY;

/// Chance gives this much evidence once in some thousands of guesses.
const ENOUGH_EVIDENCE: f64 = 8.0;
/// Fewer packets than this agree by chance.
const FEWEST_PACKETS: usize = 3;
/// Lags that round to the same multiple of this are one guess.
const LAG_STEP: Span = Span::millis(100);
/// The evidence that two links differ, if their VLANs or DLCIs do. A provider may renumber those.
const RENUMBERED: f64 = -2.0;
/// The evidence of arrivals that are left over. The link may have doubled them.
const INCOMPLETE: f64 = -2.0;

/// A link of each capture, and the packets that show them to be one.
pub(super) struct SameLink<'a> {
    pub links: [&'a Link; 2],
    pub shared: Vec<Shared>,
}

pub(super) struct Alignment<'a> {
    pub links: Vec<SameLink<'a>>,
    /// The packets are so few, or repeat so evenly, that other offsets may fit them too.
    pub is_guessed: bool,
}

/// The index of a link in each capture.
type Pair = [usize; 2];

/// The votes for one pair of links, by lag.
#[derive(Default)]
struct Votes {
    total: f64,
    by_lag: BTreeMap<i64, (f64, Guess)>,
}

struct Candidate {
    pair: Pair,
    comparison: Comparison,
    /// The comparison's evidence, with that of the offset and the links' names.
    score: f64,
}

struct Search<'a> {
    links: [Vec<LinkSample<'a>>; 2],
    /// The packets that the present stage may still compare.
    budget: usize,
}

impl<'a> Alignment<'a> {
    pub(super) fn new(survey: &'a Survey) -> Result<Self, Unmatched> {
        let mut search = Search {
            links: End::BOTH.map(|end| LinkSample::all(survey, end)),
            budget: limits::PACKETS_COMPARED,
        };
        let votes = search.vote();
        if votes.is_empty() {
            return Err(Unmatched::NothingShared);
        }
        if survey.files.iter().any(|file| file.start.is_none()) {
            return Err(Unmatched::NoTimes);
        }
        let best = search.best(&votes)?;
        let is_guessed = best.score < ENOUGH_EVIDENCE && best.comparison.offset().abs() > TOLERANCE;
        search.budget = limits::PACKETS_COMPARED;
        let others = votes.iter().filter(|(pair, _)| *pair != best.pair);
        let others = others.filter_map(|(pair, _)| search.at_offset_of(&best, *pair));
        let mut candidates = best_first(others.collect());
        candidates.insert(0, best);
        Ok(Self {
            links: search.without_rivals(candidates),
            is_guessed,
        })
    }
}

impl Votes {
    fn add(&mut self, guess: Guess, weight: f64) {
        self.total += weight;
        let step = guess.lag.0.div_euclid(LAG_STEP.0);
        self.by_lag.entry(step).or_insert((0.0, guess)).0 += weight;
    }

    fn likeliest(&self) -> impl Iterator<Item = Guess> + use<> {
        let mut guesses: Vec<_> = self.by_lag.values().copied().collect();
        guesses.sort_by(|(one, _), (other, _)| other.total_cmp(one));
        let likeliest = guesses.into_iter().take(limits::OFFSETS_TRIED);
        likeliest.map(|(_, guess)| guess)
    }
}

impl<'a> Search<'a> {
    fn samples(&self, pair: Pair) -> [&LinkSample<'a>; 2] {
        End::BOTH.map(|end| &self.links[end][pair[end]])
    }

    /// The pairs of links that have equal packets, likeliest first.
    fn vote(&self) -> Vec<(Pair, Votes)> {
        let mut votes: IndexMap<Pair, Votes, RandomState> = IndexMap::default();
        let mut count = 0;
        'all: for (content, [firsts, seconds]) in self.contents_by_rarity() {
            for &first in &firsts {
                for &second in &seconds {
                    let pair = [first, second];
                    let votes = votes.entry(pair).or_default();
                    count += vote_on(content, self.samples(pair), votes);
                    if count > limits::OFFSET_VOTES {
                        break 'all;
                    }
                }
            }
        }
        let mut votes = Vec::from_iter(votes);
        votes.sort_by(|(_, one), (_, other)| other.total.total_cmp(&one.total));
        votes
    }

    /// Each content, with the links of each capture that have it.
    fn contents_by_rarity(&self) -> Vec<(Content, [Vec<usize>; 2])> {
        let mut contents: IndexMap<_, (usize, [Vec<usize>; 2]), RandomState> = IndexMap::default();
        for end in End::BOTH {
            for (index, link) in self.links[end].iter().enumerate() {
                for (&content, packets) in &link.equal {
                    let (count, links) = contents.entry(content).or_default();
                    *count += packets.len();
                    links[end].push(index);
                }
            }
        }
        contents.sort_by_key(|_, (count, _)| *count);
        let contents = contents.into_iter();
        contents
            .map(|(content, (_, links))| (content, links))
            .collect()
    }

    /// `expected` is the offset that is likeliest before the packets are looked at.
    fn compare(&mut self, pair: Pair, guess: Guess, expected: Span) -> Option<Candidate> {
        let size = self.samples(pair).map(|link| link.packets.len());
        self.budget = self.budget.checked_sub(size.iter().sum())?;
        let [first, second] = self.samples(pair);
        let comparison = Comparison::new([first, second], guess);
        let mut score = comparison.evidence + evidence_of_offset(comparison.offset() - expected);
        if !comparison.is_complete {
            score += INCOMPLETE;
        }
        if first.link.is_parallel_to(second.link) {
            score += RENUMBERED;
        }
        (!comparison.shared.is_empty()).then_some(Candidate {
            pair,
            comparison,
            score,
        })
    }

    /// The pair of links, and the offset, that the packets show most clearly.
    fn best(&mut self, votes: &[(Pair, Votes)]) -> Result<Candidate, Unmatched> {
        let mut candidates = Vec::new();
        for (pair, votes) in votes.iter().take(limits::LINKS_TRIED) {
            let [first, second] = self.samples(*pair).map(|link| link.packets[0].time());
            let one_clock = Guess {
                time: first.max(second),
                lag: Span::ZERO,
            };
            let mut tried: Vec<Candidate> = Vec::new();
            for guess in votes.likeliest().chain([one_clock]) {
                if !tried.iter().any(|candidate| candidate.has(guess)) {
                    tried.extend(self.compare(*pair, guess, Span::ZERO));
                }
            }
            // Only the best of each pair are kept, since each holds all its packets.
            let tried = best_first(tried);
            let is_kept = |(place, candidate): &(usize, Candidate)| {
                *place == 0 || self.is_convincing(candidate)
            };
            let kept = tried.into_iter().enumerate().filter(is_kept);
            candidates.extend(kept.take(2).map(|(_, candidate)| candidate));
        }
        let candidates = best_first(candidates);
        if let Some(step) = candidates.first().and_then(|best| best.comparison.step) {
            return Err(Unmatched::ClockStep(step));
        }
        let convincing = candidates
            .into_iter()
            .filter(|candidate| self.is_convincing(candidate));
        let best = convincing.reduce(|best, next| {
            if next.is_more_punctual_than(&best) {
                next
            } else {
                best
            }
        });
        best.ok_or(Unmatched::NoOffset)
    }

    fn is_convincing(&self, candidate: &Candidate) -> bool {
        let comparison = &candidate.comparison;
        let shared = comparison.shared.len();
        let mut links = self.samples(candidate.pair).into_iter();
        let pairs_most = links.any(|link| shared * 2 > link.packets.len());
        // Updates on an even timer fit many offsets. One that is small, or that pairs most of a capture, will do.
        let is_plausible = if comparison.shared.iter().all(Shared::is_plain) {
            comparison.is_complete && (pairs_most || comparison.offset().abs() <= LONGEST_DELAY)
        } else {
            pairs_most
        };
        let fits = is_plausible && comparison.evidence >= 0.0 && shared >= FEWEST_PACKETS;
        !comparison.is_refuted && (candidate.score >= ENOUGH_EVIDENCE || fits)
    }

    /// Another pair of links, if their packets agree at the offset that the best pair has shown.
    fn at_offset_of(&mut self, best: &Candidate, pair: Pair) -> Option<Candidate> {
        let start = self.links[End::First][pair[End::First]].packets[0].time();
        let guess = best.comparison.guess_at(End::First, start)?;
        let mut candidate = self.compare(pair, guess, best.comparison.offset())?;
        // Of two links that fit, the one that holds no packet back for seconds is the likelier.
        candidate.score -= candidate.comparison.jitter.as_seconds().max(1.0).ln();
        let comparison = &candidate.comparison;
        let leeway = TOLERANCE
            + best.comparison.jitter
            + comparison.round_trip()
            + best.comparison.round_trip();
        let is_on_time = |packet: &&Shared| {
            let near = best.comparison.guess_at(End::First, packet.time());
            near.is_some_and(|near| {
                (packet.lag() - near.lag).abs() <= leeway + near.drift_until(packet.time())
            })
        };
        let on_time = comparison.shared.iter().filter(is_on_time).count();
        // A link with much jitter puts some of its packets out of time.
        let least_evidence = comparison.shared.len() as f64 / -4.0;
        let agrees = comparison.evidence >= ENOUGH_EVIDENCE * 2.0
            || (comparison.evidence >= least_evidence && on_time * 2 > comparison.shared.len());
        (agrees && on_time > 0 && !comparison.is_refuted).then_some(candidate)
    }

    /// Leaves out each pair of links whose packets a better pair has accounted for. A link may still
    /// be in several pairs: a tap has an interface for each direction, and each call may have a new one.
    fn without_rivals(&self, candidates: Vec<Candidate>) -> Vec<SameLink<'a>> {
        let mut taken = HashSet::default();
        let mut links = Vec::new();
        for Candidate {
            pair, comparison, ..
        } in candidates
        {
            let keys = |packet: &Shared| End::BOTH.map(|end| (end, pair[end], packet.indexes[end]));
            let mut shared = comparison.shared;
            let count = shared.len();
            shared.retain(|packet| !keys(packet).iter().any(|key| taken.contains(key)));
            let names = self.samples(pair).map(|sample| sample.link);
            if shared.len() * 2 > count && !self.is_beside_any(pair, &links) {
                taken.extend(shared.iter().flat_map(keys));
                links.push((
                    pair,
                    SameLink {
                        links: names,
                        shared,
                    },
                ));
            }
        }
        links.into_iter().map(|(_, link)| link).collect()
    }

    /// Whether a pair would make one link of two that a hub has side by side.
    fn is_beside_any(&self, pair: Pair, links: &[(Pair, SameLink<'a>)]) -> bool {
        links.iter().any(|&(other, _)| {
            End::BOTH.into_iter().any(|end| {
                pair[end.other()] == other[end.other()]
                    && self.links[end][pair[end]].is_beside(&self.links[end][other[end]])
            })
        })
    }
}

impl Candidate {
    /// Whether this is another pair of links with as many packets, and only the other's are out of time.
    /// A hub's links may differ in nothing but when they came up.
    fn is_more_punctual_than(&self, other: &Self) -> bool {
        let [own, others] = [&self.comparison, &other.comparison];
        self.pair != other.pair
            && own.shared.len() >= others.shared.len()
            && own.jitter <= GREATEST_JITTER
            && others.jitter > GREATEST_JITTER
    }

    /// Whether it has paired the two packets that a guess came from.
    fn has(&self, guess: Guess) -> bool {
        let found = self.comparison.guess_at(End::First, guess.time);
        found.is_some_and(|found| (found.lag - guess.lag).abs() <= LAG_STEP)
    }
}

fn best_first(mut candidates: Vec<Candidate>) -> Vec<Candidate> {
    candidates.sort_by_key(|candidate| Reverse(candidate.comparison.shared.len()));
    candidates.sort_by(|one, other| other.score.total_cmp(&one.score));
    candidates
}

/// Most clocks are set by NTP, and many of the rest are nearly right. Those that agree are enough evidence by themselves.
fn evidence_of_offset(offset: Span) -> f64 {
    let offset = offset.abs().clamp(PRECISION, LONGEST_DELAY);
    1.3 * (LONGEST_DELAY.as_seconds() / offset.as_seconds()).ln()
}

/// Casts the votes of one content's packets, and counts them.
fn vote_on(content: Content, links: [&LinkSample<'_>; 2], votes: &mut Votes) -> usize {
    let equal = links.map(|link| &link.equal[&content][..]);
    let fewer = End::BOTH.into_iter().min_by_key(|&end| equal[end].len());
    let fewer = fewer.unwrap_or(End::First);
    let (few, many) = (equal[fewer], equal[fewer.other()]);
    // The time that both captures cover has the start or the end of the shorter run.
    let (start, rest) = few.split_at(few.len().min(limits::REPEATS_THAT_VOTE / 2));
    let end = &rest[rest.len().saturating_sub(limits::REPEATS_THAT_VOTE / 2)..];
    for &own in start.iter().chain(end) {
        for &other in many {
            let mut indexes = [other; 2];
            indexes[fewer] = own;
            let [first, second] = End::BOTH.map(|end| links[end].packets[indexes[end]].time());
            let guess = Guess {
                time: first,
                lag: second - first,
            };
            votes.add(guess, 1.0 / many.len() as f64);
        }
    }
    (start.len() + end.len()) * many.len()
}
