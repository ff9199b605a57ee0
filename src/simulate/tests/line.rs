//! What each of the line's options does to a capture.

use super::seen::{MessageSeen, only, packets};
use crate::capture::Span;
use crate::simulate::{Impairments, ResendStyle, Scenario, Side, simulate};
use crate::wire::Role;

/// A capture at the first router, with several packets in flight.
fn impaired(impairments: Impairments) -> Vec<MessageSeen> {
    packets(&Scenario {
        impairments,
        routes: 200,
        in_flight: 8,
        duration: 300,
        ..Scenario::default()
    })
}

fn ip_ids(packets: &[MessageSeen], from: Side) -> Vec<u32> {
    packets
        .iter()
        .filter(|seen| seen.from == from)
        .map(|seen| seen.ip_id)
        .collect()
}

fn rise(ids: &[u32]) -> bool {
    ids.is_sorted_by(|earlier, later| earlier < later)
}

/// From each of the first router's responses to its ack.
fn round_trips(packets: &[MessageSeen]) -> Vec<Span> {
    let responses = only(packets, Side::First, Role::Response);
    let round_trip = |ack: &MessageSeen| {
        let response = responses.iter().rfind(|sent| sent.sequence == ack.sequence);
        Span(ack.time.0 - response.unwrap().time.0)
    };
    only(packets, Side::Second, Role::Acknowledge)
        .into_iter()
        .map(round_trip)
        .collect()
}

#[test]
fn the_delay_is_half_the_round_trip() {
    let round_trips = round_trips(&packets(&Scenario {
        delay: Some(700),
        ..Scenario::default()
    }));
    assert_eq!(round_trips.iter().min(), Some(&Span::millis(1400)));
    assert!(round_trips.iter().all(|&time| time < Span::millis(1410)));
}

#[test]
fn jitter_varies_the_round_trip_and_keeps_the_order() {
    let packets = impaired(Impairments {
        jitter: 1000,
        ..Impairments::NONE
    });
    let round_trips = round_trips(&packets);
    assert!(round_trips.iter().any(|&time| time < Span::millis(900)));
    assert!(round_trips.iter().any(|&time| time > Span::millis(1300)));
    assert!(rise(&ip_ids(&packets, Side::Second)));
}

#[test]
fn reordering_shows_at_the_receiver_and_not_at_the_sender() {
    let packets = impaired(Impairments {
        reorder: 0.3,
        ..Impairments::NONE
    });
    assert!(rise(&ip_ids(&packets, Side::First)));
    let mut heard = ip_ids(&packets, Side::Second);
    assert!(!rise(&heard));
    heard.sort_unstable();
    assert!(rise(&heard));
}

#[test]
fn a_duplicate_has_the_ip_id_of_its_original_and_is_answered_too() {
    let packets = impaired(Impairments {
        duplicate: 0.5,
        ..Impairments::NONE
    });
    assert!(rise(&ip_ids(&packets, Side::First)));
    let responses = only(&packets, Side::Second, Role::Response);
    let mut copies = responses
        .windows(2)
        .filter(|pair| pair[0].ip_id == pair[1].ip_id)
        .peekable();
    assert!(copies.peek().is_some());
    assert!(copies.all(|pair| pair[0] == pair[1]));
    assert_eq!(
        only(&packets, Side::First, Role::Acknowledge).len(),
        responses.len()
    );
}

#[test]
fn a_capture_at_a_router_has_each_ack_straight_after_the_response_that_it_heard() {
    let packets = impaired(Impairments {
        jitter: 300,
        reorder: 0.2,
        duplicate: 0.2,
        ..Impairments::NONE
    });
    let is_heard = |seen: &MessageSeen| seen.from == Side::Second && seen.role == Role::Response;
    let pairs: Vec<_> = packets
        .windows(2)
        .filter(|pair| is_heard(&pair[0]))
        .collect();
    assert!(pairs.len() > 10);
    for pair in pairs {
        assert_eq!(
            (pair[1].from, pair[1].role, pair[1].sequence),
            (Side::First, Role::Acknowledge, pair[0].sequence)
        );
    }
}

#[test]
fn an_adverse_run_ends_past_every_timer_even_if_its_senders_are_stuck() {
    for resend_style in [ResendStyle::Subset, ResendStyle::Renumber] {
        let scenario = Scenario {
            delay: Some(3000),
            resend_style,
            duration: 10,
            ..Scenario::default()
        };
        let mut times = Vec::new();
        simulate(&scenario, |time, _| times.push(time));
        let length = times[times.len() - 1] - times[0];
        assert!(
            (Span::seconds(200)..Span::seconds(400)).contains(&length),
            "{length}"
        );
        assert_eq!(packets(&scenario).len(), times.len() - 1);
    }
}
