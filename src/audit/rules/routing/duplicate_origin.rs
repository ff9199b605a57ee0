use std::collections::BTreeMap;

use foldhash::HashMap;

use crate::audit::{Applies, Check, Location, Rule, Severity, Text, Verdict};
use crate::limits;
use crate::link::Address;
use crate::network::{Origin, RouterId};
use crate::replay::Outcome;
use crate::session::Tracker;
use crate::wire::{Destination, Metric};
use crate::words::first_few;

pub(super) static RULE: Rule = Rule {
    name: "duplicate-origin",
    severity: Severity::Note,
    summary: "Two routers originate one prefix",
    meaning: "Two routers offer one destination to a third, and neither is seen to have learned it. That router \
        sends the traffic to the cheaper one, or shares it between them. One router on two links is one origin. \
        Routers that have most of their routes in common are taken to have a link that was not captured, and two on \
        one LAN to be a redundant pair, unless each gives the route a metric of 1.",
    causes: &[
        "One subnet has been given to two sites, or a configuration was copied.",
        "It is meant: an anycast address, or a site that is behind both routers.",
        "They are one router, and the capture has no evidence of that.",
    ],
    advice: "Renumber one of the sites, or filter the route. If they are one router, say so with `--name`.",
    references: &[],
    applies: Applies::WhenSelected,
    check: Check::Capture(|outcome, _| check(outcome)),
};

fn check(outcome: &Outcome) -> Vec<Verdict> {
    let (routers, tracker) = (&outcome.routers, &outcome.tracker);
    let has_two_neighbours = |id| routers.heard_by(id).nth(1).is_some();
    if !routers.ids().any(has_two_neighbours) {
        return Vec::new();
    }
    let origins = outcome.origins();
    let mut originated = vec![0; routers.len()];
    for origin in origins.all() {
        originated[origin.router.index()] += 1;
    }
    // There is one finding for each set of routers, however many routes they have in common.
    let mut shared: BTreeMap<Vec<RouterId>, Vec<Vec<Origin>>> = BTreeMap::new();
    for same in origins
        .all()
        .chunk_by(|one, other| one.destination == other.destination)
    {
        if let Some(rivals) = rivals(same, outcome) {
            let key = rivals.iter().map(|origin| origin.router).collect();
            shared.entry(key).or_default().push(rivals);
        }
    }
    let verdicts = shared.into_values().filter_map(|mut routes| {
        let count = routes.len();
        let has_mostly_others = |origin: &Origin| count * 2 <= originated[origin.router.index()];
        routes.retain(|rivals| {
            // A route that is learned has a metric of 2 at least. Any other may come over a link that was not captured.
            let is_direct = |origin: &Origin| {
                origin.metric <= Metric(1)
                    && (has_mostly_others(origin) || has_lasted(origin, outcome))
            };
            let is_apart = |origin: &Origin| {
                has_mostly_others(origin)
                    && has_lasted(origin, outcome)
                    && routers.receiver(origin.stream).is_some()
                    && tracker.stream(origin.stream).has_shown_table()
            };
            rivals.iter().all(is_direct) || rivals.iter().all(is_apart)
        });
        verdict(&routes, tracker)
    });
    verdicts.collect()
}

/// Whether the routers have had time to pass on what would show another way to the route, or that they are one.
fn has_lasted(origin: &Origin, outcome: &Outcome) -> bool {
    let stream = outcome.tracker.stream(origin.stream);
    let offered = stream.offer(origin.destination).map(|offer| offer.since);
    // A plain router repeats its routes, so the latest time that it did says nothing.
    let since = offered.filter(|_| stream.plain().is_none());
    outcome.end - since.unwrap_or(stream.first.steady) >= outcome.tracker.timers().propagation()
}

/// Two or more origins of one destination that the same router hears, in order.
fn rivals(origins: &[Origin], outcome: &Outcome) -> Option<Vec<Origin>> {
    let (routers, tracker) = (&outcome.routers, &outcome.tracker);
    let destination = tracker.destination(origins.get(1)?.destination);
    let mut by_listener: HashMap<_, Vec<Origin>> = HashMap::default();
    for origin in origins {
        // A route that moved away from a lost site is no duplicate, and each router on a link may offer that link's own subnet.
        let stream = tracker.stream(origin.stream);
        let addresses = &routers[origin.router].addresses;
        if stream.is_down() || (addresses.iter()).any(|&own| is_subnet_of(destination, own)) {
            continue;
        }
        let listener = match routers.receiver(origin.stream) {
            Some(router) => Ok(router),
            None => Err(tracker.main_view(tracker.link_of(origin.stream))),
        };
        if listener.is_ok() || stream.plain().is_some() {
            by_listener.entry(listener).or_default().push(*origin);
        }
    }
    let sets = by_listener.into_iter().filter(|(_, set)| set.len() > 1);
    let (_, mut rivals) = sets.min_by_key(|&(listener, _)| listener)?;
    rivals.sort_by_key(|origin| origin.router);
    Some(rivals)
}

fn is_subnet_of(destination: &Destination, address: Address) -> bool {
    match (destination, address) {
        (Destination::V4(net), Address::V4(own)) => net.prefix_len() > 0 && net.contains(&own),
        (Destination::Network(network), Address::Ipx(own)) => *network == own.network,
        _ => false,
    }
}

/// `routes` has the origins of each destination, and all have the same routers.
fn verdict(routes: &[Vec<Origin>], tracker: &Tracker) -> Option<Verdict> {
    let origins = routes.first()?;
    let offers = origins.iter().filter_map(|origin| {
        Some((
            origin,
            tracker.stream(origin.stream).offer(origin.destination)?,
        ))
    });
    let (later, offer) = offers.clone().max_by_key(|(_, offer)| offer.frame)?;
    let name = |origins: &Vec<Origin>| tracker.name_of(origins[0].destination, later.stream);
    let names = first_few(routes.iter().map(name), routes.len());
    let senders = origins.iter().map(|origin| tracker.sender(origin.stream));
    let message = match Vec::from_iter(senders.clone())[..] {
        [one, other] => format!("{one} and {other} both originate {names}"),
        _ => {
            let senders = first_few(senders.map(|sender| sender.to_string()), origins.len());
            format!("{senders} all originate {names}")
        }
    };
    let each = offers.clone().map(|(origin, offer)| {
        let sender = tracker.sender(origin.stream);
        format!("{} from {sender} (frame {})", origin.metric, offer.frame)
    });
    let metrics = first_few(each, origins.len());
    let text = Text::new(message)
        .detail(format!("{} has metric {metrics}", name(origins)))
        .related(
            offers
                .map(|(_, offer)| offer.frame)
                .take(limits::RELATED_FRAMES),
        )
        .about(routes.iter().map(|origins| origins[0].destination));
    let stamp = tracker
        .stream(later.stream)
        .stamp_at(offer.frame, offer.since);
    let verdict = Verdict::new(Location::Message(stamp, Some(later.stream)), text);
    Some(verdict.also_in(origins.iter().map(|origin| origin.stream)))
}
