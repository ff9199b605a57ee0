//! Stories of several links. A and C are a hub's addresses, and B and D those of its peers.

use super::{Journal, News, Origins, Reach};
use crate::link::Names;
use crate::replay::{Outcome, Settings};
use crate::session::RouteState;
use crate::testing::{address, audit, capture, expect, observe};
use crate::wire::Selection;

/// Each router sends its table. B has route 1, D route 2, and the hub route 9.
pub(super) const HUB: &str = "A flush 0 9=1; B ack-flush 0; B flush 0 1=1; A ack-flush 0;
    C flush 0 9=1; D ack-flush 0; D flush 0 2=1; C ack-flush 0;
    A update 1 1=16 2=2; B ack 1; C update 1 1=2 2=16; D ack 1;";

/// B and D are one router, which prefers its link to A.
const BACKUP: &str = "A flush 0 9=1; B ack-flush 0; B flush 0 1=1; A ack-flush 0;
    C flush 0 9=1; D ack-flush 0; D flush 0 1=1; C ack-flush 0;
    A update 1 1=16; B ack 1; C update 1 1=2; D ack 1; B update 1 9=16; A ack 1; D update 1 9=2; C ack 1;";

fn outcome(story: &str) -> Outcome {
    observe(&capture(story), &Settings::default(), &mut ())
}

/// "1+5 2 6", by the last octet of each address.
fn routers(outcome: &Outcome) -> String {
    let last_octet = |address: &crate::Address| address.to_string().replace("192.0.2.", "");
    let routers = outcome
        .routers
        .ids()
        .map(|id| Vec::from_iter(outcome.routers[id].addresses.iter().map(last_octet)).join("+"));
    let mut routers: Vec<_> = routers.collect();
    routers.sort();
    routers.join(" ")
}

/// "10.0.1.0/24@192.0.2.2".
fn origins(story: &str) -> Vec<String> {
    let Outcome {
        routers, tracker, ..
    } = outcome(story);
    let origins = Origins::of(&routers, &tracker);
    let origins = origins.all().iter().map(|origin| {
        let destination = tracker.destination(origin.destination);
        format!("{destination}@{}", routers[origin.router].addresses[0])
    });
    origins.collect()
}

/// Asks about route 1.
fn ask<T>(story: &str, question: impl Fn(&Reach<'_>, crate::session::DestinationId) -> T) -> T {
    let selection = Selection::parse("10.0.1.0/24").unwrap();
    let (mut settings, mut journal) = (Settings::default(), Journal::default());
    settings.tracker.watch = Some(selection.clone());
    let outcome = observe(&capture(story), &settings, &mut journal);
    let (routers, tracker) = (&outcome.routers, &outcome.tracker);
    let reach = Reach::new(routers, outcome.origins(), tracker, &journal, outcome.end);
    question(&reach, reach.destinations(&selection)[0])
}

/// "1=has 2=origin 6=lacks:Withdrawn", for route 1.
fn standings(story: &str) -> String {
    ask(story, |reach, destination| {
        let standings = reach.standings(destination).into_iter().map(|standing| {
            let address = reach.routers[standing.router].addresses[0];
            let reason = standing.reason.map(|reason| format!(":{reason:?}"));
            let (state, reason) = (standing.holding.name(), reason.unwrap_or_default());
            format!("{address}={state}{reason}").replace("192.0.2.", "")
        });
        let mut standings: Vec<_> = standings.collect();
        standings.sort();
        standings.join(" ")
    })
}

/// Each change to route 1, with how many routers it reached and missed.
fn changes(story: &str) -> Vec<(News, usize, usize)> {
    ask(story, |reach, destination| {
        let changes = reach.changes(destination).into_iter();
        Vec::from_iter(changes.map(|change| (change.news, change.reached, change.missed.len())))
    })
}

fn rules(story: &str) -> Vec<&'static str> {
    let findings = audit(&capture(story)).0.findings;
    let rules = findings.iter().map(|finding| finding.rule());
    rules.filter(|&rule| rule != "flush-with-routes").collect()
}

#[test]
fn addresses_that_pass_on_each_others_routes_are_one_router() {
    assert_eq!(routers(&outcome(HUB)), "1+5 2 6");
    assert_eq!(routers(&outcome(&HUB.replace(" 9=1", ""))), "1+5 2 6");
    assert_eq!(routers(&outcome(BACKUP)), "1+5 2+6");
}

#[test]
fn equal_routes_make_one_router_only_once_they_change_together() {
    let equal = "B flush 0 1=1 2=1; A ack-flush 0; D flush 0 1=1 2=1; C ack-flush 0; wait 60;";
    assert_eq!(routers(&outcome(equal)), "1 2 5 6");
    let changed = format!("{equal} B update 1 2=16; A ack 1; D update 1 2=16; C ack 1");
    assert_eq!(routers(&outcome(&changed)), "1 2+6 5");
    let apart = format!("{equal} B update 1 2=16; A ack 1; wait 60; D update 1 2=16; C ack 1");
    assert_eq!(routers(&outcome(&apart)), "1 2 5 6");
}

#[test]
fn two_routers_on_one_lan_stay_apart_with_equal_routes() {
    let story = "A>* plain 1=1 2=1; B>* plain 1=1 2=1; A>* plain 2=16; B>* plain 2=16";
    assert_eq!(routers(&outcome(story)), "1 2");
}

#[test]
fn names_join_and_part_addresses() {
    let named = |names: &[(&str, &str)]| {
        let mut settings = Settings::default();
        let mut all = Names::default();
        for (name, router) in names {
            all.add(name, &[address(router)]).unwrap();
        }
        settings.tracker.names = all;
        routers(&observe(&capture(HUB), &settings, &mut ()))
    };
    assert_eq!(named(&[("site", "B"), ("site", "D")]), "1+5 2+6");
    assert_eq!(named(&[("one", "A"), ("other", "C")]), "1 2 5 6");
    assert_eq!(named(&[("hub", "A")]), "1+5 2 6");
}

#[test]
fn an_origin_offers_a_route_without_having_learned_it() {
    let expected = [
        "10.0.9.0/24@192.0.2.1",
        "10.0.1.0/24@192.0.2.2",
        "10.0.2.0/24@192.0.2.6",
    ];
    assert_eq!(origins(HUB), expected);
    assert_eq!(origins(BACKUP), expected[..2]);
    let raised = format!("{BACKUP} B update 2 1=4; A ack 2; D update 2 1=4; C ack 2;");
    assert_eq!(origins(&raised), expected[..2]);
    assert_eq!(
        origins(&format!("{raised} C update 2 1=5; D ack 2")),
        expected[..2]
    );
    let not_yet_passed_on = format!("{HUB} B update 1 1=16; A ack 1");
    assert_eq!(origins(&not_yet_passed_on), [expected[0], expected[2]]);
}

#[test]
fn a_route_may_move_to_another_origin() {
    let story = format!(
        "{HUB} B update 1 1=16; A ack 1; C update 2 1=16; D ack 2; wait 60; D update 1 1=5; C ack 1; A update 2 1=6; B ack 2"
    );
    assert_eq!(origins(&story)[1], "10.0.1.0/24@192.0.2.6");
    assert_eq!(rules(&story), [""; 0]);
}

#[test]
fn a_backup_link_needs_no_split_horizon_and_is_no_second_origin() {
    assert_eq!(rules(BACKUP), [""; 0]);
}

#[test]
fn a_spoke_without_split_horizon_is_found_at_a_hub() {
    let story = format!("{HUB} D update 1 1=3 9=2; C ack 1; B update 1 2=16 9=16; A ack 1");
    assert_eq!(rules(&story), ["split-horizon"]);
}

#[test]
fn a_late_capture_blames_a_spoke_only_once_it_is_known_to_have_one_link() {
    let returned = "A update 6; B ack 6; wait 30; A update 7 9=1; B ack 7; C update 7 9=1; D ack 7; B update 4 9=16; A ack 4; D update 4 9=2; C ack 4;";
    expect(returned, "");
    expect(
        &format!("{returned} wait 30; D update 5 2=1; C ack 5; A update 8 2=2; B ack 8"),
        "split-horizon@9",
    );
}

#[test]
fn a_lost_peers_session_is_down_and_its_routes_are_not_permanent() {
    let story = format!("{HUB} wait 60; C update 2 1=16; D ack 2");
    assert_eq!(rules(&story), ["peer-lost"]);
    let tracker = outcome(&story).tracker;
    let sessions = tracker.sessions(&[]);
    let states = sessions.iter().map(|session| session.state.name());
    assert_eq!(Vec::from_iter(states), ["down", "settled"]);
    let lost = tracker
        .ids()
        .filter(|&id| tracker.involves(id, &[address("B")]));
    let states: Vec<_> = lost
        .flat_map(|id| tracker.routes(id))
        .map(|route| route.state)
        .collect();
    assert_eq!(
        states,
        [
            RouteState::Unconfirmed,
            RouteState::Unconfirmed,
            RouteState::HoldDown
        ]
    );
}

#[test]
fn a_peer_that_is_still_updated_or_has_come_back_is_not_lost() {
    let withdrawn = format!("{HUB} wait 60; C update 2 1=16; D ack 2;");
    assert_eq!(
        rules(&format!(
            "{withdrawn} A update 2 8=1; B ack 2; C update 3 8=1; D ack 3"
        )),
        [""; 0]
    );
    assert_eq!(
        rules(&format!(
            "{withdrawn} B update 1 1=1; A ack 1; C update 3 1=2; D ack 3"
        )),
        [""; 0]
    );
}

#[test]
fn a_filter_on_some_of_a_peers_routes_does_not_lose_it() {
    let story = format!(
        "{HUB} B update 1 3=1; A ack 1; C update 2 3=2; D ack 2; wait 60; C update 3 1=16; D ack 3"
    );
    assert_eq!(rules(&story), [""; 0]);
}

#[test]
fn a_primary_link_is_lost_when_the_router_takes_to_its_backup() {
    let story = format!(
        "{BACKUP} wait 60; C update 2 1=16; D ack 2; D update 2 9=16; C ack 2; wait 20; end"
    );
    let (audit, outcome) = audit(&capture(&story));
    assert!(
        audit
            .findings
            .iter()
            .any(|finding| finding.rule() == "peer-lost")
    );
    let sessions = outcome.tracker.sessions(&[]);
    let states = sessions.iter().map(|session| session.state.name());
    assert_eq!(Vec::from_iter(states), ["down", "settled"]);
}

#[test]
fn a_flap_is_one_finding_on_every_link_and_dates_from_the_first_withdrawal() {
    let round = |n: u32| {
        let metric = if n.is_multiple_of(2) {
            [1, 2]
        } else {
            [16, 16]
        };
        format!(
            "wait 9; B update {n} 1={}; A ack {n}; C update {m} 1={}; D ack {m};",
            metric[0],
            metric[1],
            m = n + 1
        )
    };
    let story = format!("{HUB}{}", String::from_iter((1..=8).map(round)));
    let findings = audit(&capture(&story)).0.findings;
    let flaps: Vec<_> = findings
        .iter()
        .filter(|found| found.rule() == "route-flap")
        .collect();
    let [flap] = flaps[..] else {
        panic!("{flaps:?}")
    };
    assert_eq!((flap.frame(), flap.src()), (Some(13), Some(address("B"))));
    assert_eq!(
        flap.time.unwrap() - crate::testing::START,
        crate::capture::Span::millis(9240)
    );
    assert_eq!(flap.sessions().count(), 2);
}

#[test]
fn a_route_that_a_new_table_leaves_out_is_in_doubt_until_its_holder_withdraws_it() {
    let flushed = format!("{HUB} wait 60; B flush 1 3=1; A ack-flush 1;");
    assert_eq!(
        standings(&flushed),
        "1=unconfirmed:Aging 2=lacks:LeftOut 6=has:Stale"
    );
    let withdrawn = format!("{flushed} wait 12; C update 2 1=16; D ack 2");
    assert_eq!(
        standings(&withdrawn),
        "1=lacks:Expired 2=lacks:LeftOut 6=lacks:Withdrawn"
    );
    assert_eq!(changes(&withdrawn)[1..], [(News::Withdrawn, 2, 0)]);
}

#[test]
fn a_table_that_awaits_an_ack_has_withdrawn_nothing_yet() {
    let story = format!("{HUB} wait 60; B flush 1 3=1; wait 5; B flush 1 3=1");
    assert!(standings(&story).contains("2=unconfirmed:TableUnfinished"));
    assert_eq!(changes(&story).len(), 1);
}

#[test]
fn a_router_that_withdraws_what_it_was_sent_may_lack_it() {
    let story = format!("{HUB} wait 60; C update 2 1=16; D ack 2; A update 2 8=1; B ack 2");
    assert_eq!(
        standings(&story),
        "1=unconfirmed:NoLongerOffered 2=origin 6=lacks:Withdrawn"
    );
    let too_far = format!("{HUB} wait 60; B update 1 1=14; A ack 1; C update 2 1=16; D ack 2");
    assert_eq!(standings(&too_far), "1=has 2=origin 6=lacks:Withdrawn");
}

#[test]
fn a_peer_whose_routes_become_too_far_to_pass_on_is_not_lost() {
    for (offered, passed_on) in [(14, 15), (12, 16)] {
        let story = format!(
            "{HUB} wait 60; B update 1 1={offered}; A ack 1; C update 2 1={passed_on}; D ack 2"
        );
        assert!(!rules(&story).contains(&"peer-lost"));
    }
}

#[test]
fn a_spoke_that_alone_is_not_sent_a_withdrawal_keeps_a_route_with_no_origin() {
    let each = |step: &str, spokes: &[&str]| {
        String::from_iter(spokes.iter().map(|spoke| step.replace('#', spoke)))
    };
    let story = each(
        "A>192.0.2.# flush 0 1=1; 192.0.2.#>A ack-flush 0;",
        &["2", "3", "4"],
    ) + &each("A>192.0.2.# update 1 1=16; 192.0.2.#>A ack 1;", &["2", "3"]);
    assert_eq!(
        standings(&story),
        "1=lacks:Withdrawn 2=lacks:Withdrawn 3=lacks:Withdrawn 4=has:Stale"
    );
}

#[test]
fn a_router_that_poisons_a_route_has_heard_it_outside_the_capture() {
    let lan = "A>B flush 0 9=1; B>A ack-flush 0; B>A flush 0 1=1; A>B ack-flush 0;
        A>D flush 0 9=1; D>A ack-flush 0; D>A flush 0 2=1; A>D ack-flush 0;";
    assert_eq!(standings(lan), "1=has 2=origin 6=lacks:NeverSent");
    let poisoned = format!("{lan} D>A update 1 1=16; A>D ack 1");
    assert_eq!(
        standings(&poisoned),
        "1=has 2=origin 6=unconfirmed:TableNotSeen"
    );
}

#[test]
fn a_withdrawal_by_one_of_two_origins_misses_nobody() {
    let story =
        format!("{HUB} wait 60; D update 1 1=1; C ack 1; wait 60; B update 1 1=16; A ack 1");
    assert_eq!(changes(&story).last(), Some(&(News::Withdrawn, 1, 0)));
}

#[test]
fn a_router_is_not_the_origin_of_an_aging_route_that_it_sends_again() {
    let story =
        format!("{HUB} wait 60; B flush 1 3=1; A ack-flush 1; wait 9; C update 2 1=2; D ack 2");
    assert_eq!(
        standings(&story),
        "1=unconfirmed:Aging 2=lacks:LeftOut 6=has:Stale"
    );
}

#[test]
fn a_flush_that_arrives_after_its_table_leaves_the_routes_in_doubt() {
    let story = "A flush 0; B ack-flush 0; A update 1 1=1; B ack 1; A update 2 2=1; B ack 2; wait 1; A flush 0; B ack-flush 0";
    assert_eq!(
        standings(story).split(' ').next_back(),
        Some("2=unconfirmed:Aging")
    );
}
