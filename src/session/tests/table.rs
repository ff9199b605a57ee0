use crate::replay::{Observer, Settings};
use crate::session::{Event, Fact, StreamId, Tracker};
use crate::testing::{capture, expect, observe};
use crate::wire::Destination;

/// Asserts what the first stream's receiver holds at the end: `target=metric:state`.
#[track_caller]
fn expect_routes(story: &str, expected: &str) {
    let tracker = observe(&capture(story), &Settings::default(), &mut ()).tracker;
    let target = |destination: &Destination| {
        destination
            .to_string()
            .split('.')
            .nth(2)
            .unwrap()
            .to_owned()
    };
    let routes = tracker.routes(StreamId(0)).map(|route| {
        format!(
            "{}={}:{}",
            target(route.destination),
            route.metric,
            route.state.name()
        )
    });
    assert_eq!(
        routes.collect::<Vec<_>>().join(" "),
        expected,
        "in: {story}"
    );
}

#[test]
fn a_route_is_unconfirmed_until_its_ack_and_then_permanent() {
    expect_routes(
        "A update 1 1=2; B ack 1; wait 9999; A update 2 2=3",
        "1=2:permanent 2=3:unconfirmed",
    );
    expect_routes("A fragment 1 1/1 1=2", "1=2:unconfirmed");
    expect_routes("A fragment 1 1/1 1=2; B got 1 1", "1=2:permanent");
}

#[test]
fn a_flush_ages_routes_and_then_holds_them_down() {
    let start = "A update 1 1=2 2=2; B ack 1; A flush 2 2=2; B ack-flush 2";
    expect_routes(
        &format!("{start}; wait 179; end"),
        "1=2:aging 2=2:permanent",
    );
    expect_routes(
        &format!("{start}; wait 299; end"),
        "1=2:hold-down 2=2:permanent",
    );
    expect_routes(&format!("{start}; wait 300; end"), "2=2:permanent");
}

#[test]
fn a_hold_down_is_not_restarted() {
    expect_routes(
        "A update 1 1=2; A update 2 1=16; B ack 2; wait 100; A update 3 1=16; B ack 3; wait 19; end",
        "1=16:hold-down",
    );
    expect_routes(
        "A update 1 1=2; A update 2 1=16; B ack 2; wait 100; A update 3 1=16; B ack 3; wait 20; end",
        "",
    );
}

#[test]
fn a_poisoned_route_that_was_never_offered_is_not_held() {
    expect_routes("A update 1 1=16; B ack 1", "");
}

#[test]
fn giving_up_on_a_peer_holds_its_routes_down() {
    expect_routes(
        "A update 1 1=2; B ack 1; B update 1 9=2; wait 179; end",
        "1=2:permanent",
    );
    expect_routes(
        "A update 1 1=2; B ack 1; B update 1 9=2; wait 180; end",
        "1=2:hold-down",
    );
    expect_routes(
        "A update 1 1=2; B ack 1; B request; wait 180; end",
        "1=2:hold-down",
    );
}

#[test]
fn a_demand_update_applies_whole_and_withdraws_what_it_leaves_out() {
    let start = "A fragment 1 1/1 1=2 2=2; B got 1 1; A fragment 2 1/2 2=5; B got 2 1";
    expect_routes(start, "1=2:permanent 2=2:permanent");
    expect_routes(
        &format!("{start}; A fragment 2 2/2 3=2; B got 2 2"),
        "1=2:hold-down 2=5:permanent 3=2:permanent",
    );
}

#[test]
fn a_stale_update_is_applied_as_its_receiver_would() {
    expect_routes(
        "A fragment 1 1/1 1=2; A fragment 2 1/1 1=5; B got 2 1; A fragment 1 1/1 1=2",
        "1=2:unconfirmed",
    );
}

#[test]
fn a_snapped_update_withdraws_nothing() {
    expect_routes(
        "A fragment 1 1/1 1=2 2=2; B got 1 1; A fragment 2 1/1 1=3 2=2 snap:70; B got 2 1",
        "1=3:permanent 2=2:permanent",
    );
}

#[test]
fn a_bad_entry_spoils_only_itself() {
    expect_routes("A update 1 1=17 2=2; B ack 1", "2=2:permanent");
}

#[test]
fn plain_routes_last_while_they_are_repeated() {
    expect_routes(
        "A>* plain 1=2 2=2; wait 100; A>* plain 2=2; wait 100; end",
        "1=2:hold-down 2=2:temporary",
    );
}

#[test]
fn a_watched_destination_tells_each_change() {
    struct Changes(Vec<&'static str>);
    impl Observer for Changes {
        fn event(&mut self, event: &Event, _: &Tracker) {
            if let Fact::RouteChanged(change) = event.fact {
                self.0.push(change.change.name());
            }
        }
    }
    let story = "A update 1 1=2 2=2; A update 2 1=3; A flush 3; B ack-flush 3; \
        A update 4 1=3; A update 5 1=16; B ack 5; wait 999; end";
    let mut settings = Settings::default();
    let mut changes = Changes(Vec::new());
    settings.tracker.watch = crate::wire::Selection::parse("10.0.1.0/24").ok();
    observe(&capture(story), &settings, &mut changes);
    assert_eq!(
        changes.0,
        [
            "added",
            "changed",
            "flushed",
            "renewed",
            "withdrawn",
            "deleted"
        ]
    );
}

#[test]
fn a_route_at_metric_15_is_unreachable_for_its_receiver() {
    expect_routes(
        "A update 1 1=14 2=15 3=2; B ack 1; A update 2 3=15; B ack 2",
        "1=14:permanent 3=15:hold-down",
    );
}

#[test]
fn a_replayed_packet_changes_no_route() {
    expect_routes(
        "A>* plain 1=2 md5:7; A>* plain 1=16 md5:8; A>* plain 1=2 md5:7",
        "1=16:hold-down",
    );
    expect_routes(
        "A update 1 1=2 md5:7; B ack 1; A update 2 1=16 md5:8; B ack 2; A update 1 1=2 md5:7",
        "1=16:hold-down",
    );
    expect_routes(
        "A>* plain 1=2 md5:500; wait 170; A>* plain 2=2 md5:1; wait 30; A>* plain 3=2 md5:2",
        "1=2:hold-down 3=2:temporary",
    );
}

#[test]
fn the_answer_to_a_hosts_query_is_in_no_routers_table() {
    expect_routes("A>* plain 1=2; A>C plain 2=2 to-port:4000", "1=2:temporary");
}

#[test]
fn a_version_1_response_with_a_field_set_is_ignored() {
    let story = |zero| format!("A>* raw 0201{zero}00020000c0a80100000000000000000000000002");
    expect_routes(&story("0000"), "1=2:temporary");
    expect_routes(&story("0001"), "");
}

#[test]
fn a_route_whose_removal_is_unacknowledged_stays_listed() {
    expect_routes(
        "A update 1 1=2; B ack 1; A update 2 1=16 2=16; wait 999; end",
        "1=16:unconfirmed",
    );
    expect_routes(
        "A update 1 1=2; B ack 1; A flush 2; wait 999; end",
        "1=2:unconfirmed",
    );
    expect_routes(
        "A fragment 1 1/1 1=2; B got 1 1; A fragment 2 1/1; wait 999; end",
        "1=2:unconfirmed",
    );
    expect_routes(
        "A update 1 1=2; A update 2 1=16; B ack 2; A update 3 1=16",
        "1=16:hold-down",
    );
}

#[test]
fn a_router_that_keeps_resending_has_not_given_up() {
    let resends: String = (1..=40)
        .map(|number| format!("B update {number} 9=2; wait 5;"))
        .collect();
    expect_routes(
        &format!("A update 1 1=2; B ack 1; {resends} A ack 40"),
        "1=2:permanent",
    );
}

#[test]
fn a_receiver_that_restarts_has_lost_its_routes() {
    let story = "A update 1 1=2 2=2; B ack 1; B update 900; A ack 900; wait 9; B request; B flush 0; A ack-flush 0";
    expect_routes(story, "");
    expect_routes(
        &format!("{story}; A flush 2 2=2; B ack-flush 2"),
        "2=2:permanent",
    );
}

#[test]
fn a_metric_of_15_is_noted_by_how_long_it_lasts() {
    let at_15_for = |seconds, number: u8| {
        format!(
            "A update {number} 1=15; B ack {number}; wait {seconds}; A update {0} 1=16; B ack {0}; wait 60;",
            number + 1
        )
    };
    expect(&at_15_for(3600, 1), "metric-limit@1");
    expect(&(at_15_for(1, 1) + &at_15_for(1, 3)), "");
    expect(&(at_15_for(1, 1) + &at_15_for(50, 3)), "metric-limit@5");
}
