//! The BIRD speaker does what BIRD's captures show.

use super::seen::{MessageSeen, only, packets};
use crate::capture::Span;
use crate::simulate::{CapturePoint, Impairments, Implementation, Scenario, Side, simulate};
use crate::wire::Role;

fn bird() -> Scenario {
    Scenario {
        implementation: Implementation::Bird,
        routes: 60,
        ..Scenario::default()
    }
}

/// Each is the flush again, a second after the last and under the next number.
#[track_caller]
fn assert_renumbered_flushes(responses: &[&MessageSeen]) {
    for (number, response) in (0..).zip(responses) {
        assert_eq!(response.sequence, Some(number));
        assert_eq!(response.time, Span::seconds(number.into()));
        assert_eq!((response.flush, response.entries), (true, 24));
    }
}

#[test]
fn it_resends_every_second_under_a_new_number_and_never_gives_up() {
    let packets = packets(&Scenario {
        loss: 1.0,
        recovers: false,
        duration: 400,
        ..bird()
    });
    let responses = only(&packets, Side::First, Role::Response);
    assert_eq!(responses.len(), 401);
    assert_renumbered_flushes(&responses);
    let requests = only(&packets, Side::First, Role::Request);
    assert_eq!(requests.len(), 401);
    assert!(
        requests
            .iter()
            .all(|request| request.is_multicast && request.entries == 1)
    );
}

#[test]
fn with_a_round_trip_above_a_second_it_never_gets_past_its_first_packet() {
    let packets = packets(&Scenario {
        delay: Some(650),
        ..bird()
    });
    assert!(only(&packets, Side::Second, Role::Acknowledge).len() > 300);
    assert_renumbered_flushes(&only(&packets, Side::First, Role::Response));
}

#[test]
fn it_has_one_packet_in_flight() {
    let packets = packets(&Scenario {
        delay: Some(100),
        capture_point: CapturePoint::Second,
        routes: 400,
        ..bird()
    });
    let responses = only(&packets, Side::Second, Role::Response);
    assert!(responses.len() > 15);
    assert!(
        responses
            .windows(2)
            .all(|pair| pair[0].time + Span::millis(200) <= pair[1].time)
    );
}

#[test]
fn it_multicasts_but_answers_a_request_by_unicast_and_its_acks_follow_its_updates() {
    let mut unicasts = 0;
    for seed in 0..20 {
        let packets = packets(&Scenario {
            seed,
            restarts: 2,
            loss: 0.3,
            ..bird()
        });
        let mut was_asked = false;
        let mut is_unicasting = false;
        for seen in &packets {
            match (seen.from, seen.role) {
                (Side::Second, Role::Request) => was_asked = true,
                (Side::First, Role::Response) => {
                    let starts_to_unicast = !seen.is_multicast && !is_unicasting;
                    assert!(!starts_to_unicast || was_asked && seen.flush, "{seen:?}");
                    unicasts += usize::from(starts_to_unicast);
                    is_unicasting = !seen.is_multicast;
                }
                (Side::First, Role::Acknowledge) => assert_eq!(seen.is_multicast, !is_unicasting),
                _ => {}
            }
        }
    }
    assert!(unicasts > 0);
}

#[test]
fn it_shuts_down_with_one_empty_flush_and_starts_again_at_zero() {
    let packets = packets(&Scenario {
        restarts: 1,
        ..bird()
    });
    let shutdowns: Vec<_> = packets
        .iter()
        .filter(|seen| seen.role == Role::Response && seen.entries == 0)
        .collect();
    let [shutdown] = shutdowns[..] else {
        panic!("{shutdowns:?}")
    };
    assert!(shutdown.flush && shutdown.is_multicast);
    let responses = only(&packets, shutdown.from, Role::Response);
    let next = responses
        .iter()
        .find(|seen| seen.time > shutdown.time)
        .unwrap();
    assert_eq!((next.sequence, next.flush), (Some(0), true));
}

#[test]
fn an_ack_from_before_a_restart_can_pass_for_that_of_a_lost_response() {
    let endings = |restarts| {
        (0..200).map(move |seed| {
            let impairments = Impairments {
                reorder: 0.5,
                reorder_delay: 9000,
                ..Impairments::NONE
            };
            simulate(
                &Scenario {
                    seed,
                    restarts,
                    impairments,
                    loss: 0.4,
                    duration: 12,
                    ..bird()
                },
                |_, _| {},
            )
        })
    };
    assert!(
        endings(1).any(|ending| ending.heard_false_ack[Side::First]
            && ending.wrong_route(Side::Second).is_some())
    );
    assert!(endings(0).all(|ending| ending.heard_false_ack == [false; 2]));
}
