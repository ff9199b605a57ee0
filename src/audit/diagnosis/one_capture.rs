//! The causes that one capture can show. Each function is one cause's test.

use super::case::{Case, Router};
use super::cause::{self, Diagnosis};
use super::evidence::RoundTrip;
use super::wait::Awaiting;
use crate::capture::{FrameId, Span};
use crate::link::Reason;
use crate::session::Pause;

/// Fewer sendings than this may all be lost by chance.
const SENDINGS_TO_BE_SURE: usize = 3;

/// Tries each cause in turn. Different settings come first, since they would cause any of the other symptoms.
pub(super) fn diagnose(case: &Case<'_>) -> Option<Diagnosis> {
    let tests = [
        different_settings,
        slow_acks,
        peer_stopped,
        acks_lost,
        packet_size,
        one_way,
        empty_request,
        both_ignore,
    ];
    tests.into_iter().find_map(|test| test(case))
}

pub(super) fn different_settings(case: &Case<'_>) -> Option<Diagnosis> {
    let (unheard, unhearing) = case.unheard_and_unhearing()?;
    let mut routers = [unheard, unhearing];
    routers.sort_by_key(|router| router.stream.id);
    let uses = [
        routers[0].stream.setups.steady()?,
        routers[1].stream.setups.steady()?,
    ];
    let [one, other] = uses.map(|using| using.setup);
    // A router may accept more than it sends.
    let last_ack = unhearing.stream.activity.last_ack();
    if last_ack.is_some_and(|ack| uses.iter().all(|using| using.since.frame <= ack)) {
        return None;
    }
    let [first, second] = routers.map(|router| router.address);
    let frames = format!(
        "(frames {} and {})",
        uses[0].since.frame, uses[1].since.frame
    );
    let about = case.either_stream();
    if let Some((own, theirs)) = differing(one.version, other.version) {
        let evidence =
            format!("{first} sends version {own}, and {second} version {theirs} {frames}");
        return Some(cause::VERSION.shown_by(evidence, about));
    }
    if let Some((own, theirs)) = differing(one.key_id, other.key_id) {
        let evidence = format!("{first} uses key id {own}, and {second} key id {theirs} {frames}");
        return Some(cause::KEY_ID.shown_by(evidence, about));
    }
    let failing = uses.into_iter().find(|using| using.fits_key == Some(false));
    let passwords = differing(one.password, other.password);
    let evidence = if passwords.is_some() {
        format!("{first} and {second} send different passwords {frames}")
    } else {
        let (fits_first, _) = differing(uses[0].fits_key, uses[1].fits_key)?;
        let (fitted, other) = if fits_first {
            (first, second)
        } else {
            (second, first)
        };
        format!("the key that was given fits {fitted}, and not {other} {frames}")
    };
    Some(Diagnosis {
        root: failing.map(|using| using.since.frame),
        ..cause::PASSWORD.shown_by(evidence, about)
    })
}

fn differing<T: PartialEq>(one: Option<T>, other: Option<T>) -> Option<(T, T)> {
    one.zip(other).filter(|(one, other)| one != other)
}

pub(super) fn slow_acks(case: &Case<'_>) -> Option<Diagnosis> {
    let interval = case.wait.sendings.mean_interval()?;
    // The quicker of the last two round trips is used, so that one delayed packet proves nothing.
    let newest_first = case.wait.sendings.frames().rev();
    let recent = newest_first.take(SENDINGS_TO_BE_SURE * 2).last()?;
    let round_trip = |router: Router<'_>| -> Option<RoundTrip> {
        let [latest, before] = router.delivered.round_trips;
        [latest.filter(|latest| latest.ack > recent)?, before?]
            .into_iter()
            .min_by_key(|round_trip| round_trip.time)
    };
    let own = round_trip(case.sender)?;
    // One capture sees the way from its own place to each router, and back.
    let rest = case
        .peer
        .and_then(round_trip)
        .filter(|_| own.ack.end.is_none());
    let time = own.time + rest.map_or(Span::ZERO, |rest| rest.time);
    let longer = rest.filter(|rest| rest.time > own.time).unwrap_or(own);
    let evidence = format!(
        "the round trip takes {time} (frames {} and {}), and {} resends every {interval}",
        longer.response, longer.ack, case.sender.address
    );
    (time > interval).then(|| cause::SLOW_ACKS.shown_by(evidence, case.either_stream()))
}

/// Tests for both `peer-shutdown` and `peer-silent`.
pub(super) fn peer_stopped(case: &Case<'_>) -> Option<Diagnosis> {
    let peer = case.peer_name();
    let about = case.sender.stream.id;
    let icmp = case.icmp_clause();
    let Some(activity) = case.peer.map(|peer| &peer.stream.activity) else {
        let speaks_another_dialect = case.tracker.likely_peer(about).is_some();
        // A sender that acknowledges has a peer, which the capture lacks.
        let is_peer_heard = case.sender.stream.stats.acks > 0;
        let evidence = format!("the capture has nothing from {peer}{icmp}");
        return (!speaks_another_dialect && !is_peer_heard).then(|| {
            cause::PEER_SILENT
                .shown_by(evidence, about)
                .fault_of(case.peer_address())
        });
    };
    let pause = [
        Some(activity.present_pause()),
        activity.pause.filter(|_| case.wait.is_over),
    ]
    .into_iter()
    .flatten()
    .find(|&pause| accounts_for_wait(pause, case))?;
    let until = pause
        .until
        .map_or(String::new(), |frame| format!(" until frame {frame}"));
    if pause.is_shutdown {
        let evidence = format!(
            "{peer} shut down with an empty flush in frame {}, and sent nothing more{until}{icmp}",
            pause.after
        );
        return Some(
            cause::PEER_SHUTDOWN
                .shown_by(evidence, about)
                .fault_of(case.peer_address()),
        );
    }
    let evidence = format!(
        "{peer} sent nothing after frame {}{until}{icmp}",
        pause.after
    );
    // A settled peer has nothing to say, so it is silent too if only large packets fail to reach it.
    let diagnosis = cause::PEER_SILENT
        .shown_by(evidence, about)
        .fault_of(case.peer_address());
    Some(diagnosis).filter(|_| !is_too_big_by_icmp(case) && acks_lost(case).is_none())
}

fn accounts_for_wait(pause: Pause, case: &Case<'_>) -> bool {
    let wait = case.wait;
    let is_within =
        |frame: &FrameId| *frame > pause.after && pause.until.is_none_or(|until| *frame < until);
    let within = wait.sendings.frames().filter(is_within).count();
    let is_most = pause.until.is_none() || within * 2 > wait.sendings.frames().count();
    // A peer that was still speaking when the request came has not left it unanswered by being down.
    let stopped_meanwhile = (wait.awaiting == Awaiting::Ack && within >= SENDINGS_TO_BE_SURE)
        || (pause.is_shutdown && within > 0);
    wait.awaiting != Awaiting::Nothing && is_most && (is_within(&wait.first()) || stopped_meanwhile)
}

fn is_too_big_by_icmp(case: &Case<'_>) -> bool {
    case.unreachable
        .is_some_and(|error| matches!(error.reason, Reason::FragmentationNeeded { .. }))
}

fn acks_lost(case: &Case<'_>) -> Option<Diagnosis> {
    let peer = case.peer.filter(|_| case.wait.awaiting == Awaiting::Ack)?;
    let first = case.wait.first();
    let has_acked = peer.has_acked_since(first);
    let poisoning = case.sender.delivered.poisonings.iter().find(|poisoning| {
        poisoning.unacknowledged_since == first || (poisoning.frame > first && !has_acked)
    })?;
    let evidence = format!(
        "{} has the routes: in frame {} it poisons {}, which it was sent in frame {}",
        peer.address,
        poisoning.frame,
        case.tracker.name_of(poisoning.destination, peer.stream.id),
        poisoning.unacknowledged_since
    );
    Some(
        cause::ACKS_LOST
            .shown_by(evidence, peer.stream.id)
            .fault_of(peer.address),
    )
}

pub(super) fn packet_size(case: &Case<'_>) -> Option<Diagnosis> {
    if case.wait.awaiting != Awaiting::Ack {
        return None;
    }
    let (large_frame, large_size) = case.wait.sendings.smallest;
    let through = case.sender.delivered.largest.iter().copied();
    let has_ever_passed = through.clone().any(|(_, size)| size >= large_size);
    let since_wait = through
        .clone()
        .filter(|&(frame, _)| frame > case.wait.first())
        .max_by_key(|&(_, size)| size);
    let before_icmp = through
        .filter(|&(_, size)| size < large_size && is_too_big_by_icmp(case))
        .max_by_key(|&(_, size)| size);
    let small = since_wait.or_else(|| ack_that_acted(case)).or(before_icmp);
    let needed = SENDINGS_TO_BE_SURE * if has_ever_passed { 2 } else { 1 };
    let is_sure = case.wait.sendings.count as usize >= needed
        && small.is_some_and(|(_, size)| size < large_size);
    if !is_sure && !is_too_big_by_icmp(case) {
        return None;
    }
    // If the path has never carried the large size, all that it has carried narrows down its MTU.
    let earlier = case
        .sender
        .delivered
        .largest_ever()
        .filter(|_| !has_ever_passed);
    let small = earlier
        .into_iter()
        .chain(small)
        .max_by_key(|&(_, size)| size);
    let small = small.map_or(String::new(), |(frame, size)| {
        format!("a packet of {size} octets gets through (frame {frame}), and ")
    });
    let verb = if small.is_empty() {
        "gets through"
    } else {
        "does"
    };
    let icmp = case.icmp_clause();
    let evidence =
        format!("{small}none of {large_size} octets or more {verb} (frame {large_frame}){icmp}");
    Some(cause::PACKET_SIZE.shown_by(evidence, case.sender.stream.id))
}

/// The sender's ack, if it has stopped the peer resending, while the peer goes on asking for the table.
fn ack_that_acted(case: &Case<'_>) -> Option<(FrameId, usize)> {
    let peer = &case.peer?.stream.activity;
    let (ack, size) = case.sender.stream.activity.acks[0]?;
    let keeps_asking = peer.requests[1] > Some(ack.max(case.wait.first()));
    (keeps_asking && peer.response < Some(ack)).then_some((ack, size))
}

pub(super) fn empty_request(case: &Case<'_>) -> Option<Diagnosis> {
    let peer = case
        .peer
        .filter(|_| case.wait.awaiting == Awaiting::Answer)?;
    let request = case.wait.first();
    let ack = peer
        .stream
        .activity
        .last_ack()
        .filter(|&ack| ack > request)?;
    // A router whose own requests are empty does not ignore that form.
    let is_only_sender =
        case.sender.stream.activity.is_request_empty && !peer.stream.activity.is_request_empty;
    let is_sure = case.wait.sendings.count as usize >= SENDINGS_TO_BE_SURE;
    let evidence = format!(
        "the request has no entry (frame {request}), and {} acknowledges updates from {} (frame {ack})",
        peer.address, case.sender.address
    );
    (is_only_sender && is_sure)
        .then(|| cause::EMPTY_REQUEST.shown_by(evidence, case.sender.stream.id))
}

fn one_way(case: &Case<'_>) -> Option<Diagnosis> {
    let (unheard, unhearing) = case.unheard_and_unhearing()?;
    let first = case.wait.first();

    let [Some(repeat), Some(repeat_before)] = unhearing.stream.repeats.latest else {
        return None;
    };
    let mut acks = unheard.stream.activity.acks.into_iter().flatten();
    let (ack, _) = acks.find(|&(ack, _)| (first..repeat).contains(&ack))?;
    // A sender goes on to its next response only when it hears an ack.
    let has_gone_on = unhearing.stream.repeats.steps_while_asked[1] > Some(second_sending(case));
    let does_hear = unhearing.has_acked_since(second_sending(case)) || has_gone_on;
    if repeat_before < first || does_hear {
        return None;
    }
    let evidence = format!(
        "{} hears {} and acknowledges it (frame {ack}), but {1} repeats itself (frame {repeat}) and acknowledges nothing{}",
        unheard.address,
        unhearing.address,
        case.ttl_clause()
    );
    Some(
        case.with_ttl_advice(
            cause::ONE_WAY
                .shown_by(evidence, unheard.stream.id)
                .fault_of(unhearing.address),
        ),
    )
}

/// The sending after which an ack would show that the link still works. One may have been on its way at the first.
fn second_sending(case: &Case<'_>) -> FrameId {
    let second = case.wait.sendings.frames().nth(1);
    second.unwrap_or(case.wait.first())
}

fn both_ignore(case: &Case<'_>) -> Option<Diagnosis> {
    let mut routers = [case.sender, case.peer?];
    routers.sort_by_key(|router| router.stream.id);
    let describe = |router: Router<'_>| {
        let repeat =
            router.stream.repeats.latest[1].filter(|&repeat| repeat > case.wait.first())?;
        (!router.has_acked_since(second_sending(case)))
            .then(|| format!("{} (frame {repeat})", router.address))
    };
    let (one, other) = (describe(routers[0])?, describe(routers[1])?);
    let evidence =
        format!("{one} and {other} both keep resending, and neither acknowledges the other");
    Some(cause::BOTH_IGNORE.shown_by(evidence, case.either_stream()))
}
