//! The commands held to each other, on random stories: no flag that selects or limits output changes an answer.

use std::collections::BTreeMap;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::string::string_regex;
use proptest::test_runner::RngSeed;
use serde_json::Value;

use super::Format;
use super::summaries::history::History;
use super::summaries::routes::RouteWriter;
use crate::audit::{Audit, Policy, all_rules};
use crate::replay::{Outcome, Settings};
use crate::session::{SessionId, SessionState};
use crate::testing::{audit_with, capture, observe};
use crate::wire::Selection;

/// A hub and two spokes, with redials, second views of the link, gaps in the capture, and senders that are stuck.
fn story() -> impl Strategy<Value = String> {
    let step =
        |text: &str| string_regex(&format!("{text}( pppoe:[12]| @1| dropped:1|||||||)")).unwrap();
    let stuck = (1..30_usize).prop_map(|rounds| "A update 3 1=2; B ack 3; wait 1;".repeat(rounds));
    let steps = prop_oneof![
        8 => step("(A|A|A>\\*) (update|update|flush) [0-4]( [1-3]=(1|2|15|16)){0,2}"),
        6 => step("(B|B|C>A) ack(-flush)? [0-4]"),
        2 => step("B update [0-2] [14]=(3|16)"),
        2 => step("A ack [0-2]"),
        2 => step("(A fragment [0-2] (1/1|[12]/2) [1-3]=(1|16)|B got [0-2] [12])"),
        1 => step("[AB] request"),
        1 => "A update 5 1=2; copy @1",
        3 => "wait (1|5|7|70|200|400)",
        1 => stuck,
    ];
    vec(steps, 1..40).prop_map(|steps| format!("A query; {}; end", steps.join("; ")))
}

fn audit_by(story: &str, policy: &Policy) -> (Audit, Outcome) {
    audit_with(&capture(story), &Settings::default(), policy)
}

fn states(story: &str, policy: &Policy) -> Vec<(SessionId, SessionState)> {
    let (audit, outcome) = audit_by(story, policy);
    let sessions = audit.sessions(&outcome.tracker, policy);
    sessions
        .iter()
        .map(|session| (session.id, session.state))
        .collect()
}

fn listing(max_findings: usize) -> Policy {
    Policy {
        max_findings,
        ..Policy::default()
    }
}

/// The last state that some JSON lines give each route, unless that is none.
fn last_states(lines: &[u8]) -> BTreeMap<String, Value> {
    let mut states = BTreeMap::new();
    for route in serde_json::Deserializer::from_slice(lines).into_iter::<Value>() {
        let route = route.unwrap();
        let name = ["session", "from", "to", "destination"]
            .map(|key| route[key].to_string())
            .join(" ");
        states.insert(name, route["state"].clone());
    }
    states.retain(|_, state| !state.is_null());
    states
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn the_cap_on_listed_findings_changes_no_count(story in story()) {
        let (all, _) = audit_by(&story, &listing(usize::MAX));
        for cap in [0, 1] {
            let (capped, _) = audit_by(&story, &listing(cap));
            let omitted: u64 = capped.omitted.iter().map(|&(.., count)| count).sum();
            prop_assert_eq!(capped.tally, all.tally);
            prop_assert_eq!(capped.findings.len() + omitted as usize, all.findings.len());
        }
    }

    #[test]
    fn selecting_a_rule_changes_no_state_and_loses_no_finding(story in story(), rule in prop::sample::select(Vec::from_iter(all_rules()))) {
        let selected = Policy { select: vec![rule], ..Policy::default() };
        prop_assert_eq!(states(&story, &selected), states(&story, &Policy::default()));
        let count = |policy| audit_by(&story, policy).0.findings.iter().filter(|finding| finding.rule == rule).count();
        prop_assert!(count(&selected) >= count(&Policy::default()));
    }

    #[test]
    fn every_finding_is_in_a_session_that_is_listed(story in story()) {
        let listed = states(&story, &Policy::default());
        for session in audit_by(&story, &Policy::default()).0.findings.iter().filter_map(|finding| finding.session) {
            prop_assert!(listed.iter().any(|&(id, _)| id == session), "session {session}");
        }
    }

    #[test]
    fn the_changes_end_in_the_tables(story in story()) {
        let mut settings = Settings::default();
        settings.tracker.watch = Some(Selection::All);
        let mut history = History::default();
        let outcome = observe(&capture(&story), &settings, &mut history);
        let writer = RouteWriter { file: "", outcome: &outcome, policy: &Policy::default(), format: Format::Json, times: &Default::default(), time_format: None, bounds: Default::default() };
        let (mut changes, mut tables) = (Vec::new(), Vec::new());
        history.write(&mut changes, &writer, &Selection::All, &[]).unwrap();
        writer.write_tables(&mut tables).unwrap();
        prop_assert_eq!(last_states(&changes), last_states(&tables));
    }
}

#[test]
fn a_loss_in_the_capture_excuses_the_findings_that_are_only_counted() {
    let resent = |number, loss| {
        format!(
            "A update {number} 1={}; wait 5; A update {number} 1={0} {loss}; B ack {number}; wait 20;",
            1 + number % 2
        )
    };
    let story = String::from_iter(
        (1..=1100).map(|number| resent(number, if number > 1050 { "dropped:1" } else { "" })),
    );
    for cap in [0, 1000, usize::MAX] {
        assert_eq!(
            audit_by(&story, &listing(cap)).0.tally.warnings,
            1050 + 1,
            "listing {cap}"
        );
    }
}

#[test]
fn a_title_counts_unconfirmed_routes_apart() {
    let tracker = audit_by(
        "A flush 1 1=2; B ack-flush 1; A update 2 2-4=2",
        &Policy::default(),
    )
    .1
    .tracker;
    let id = tracker.ids().next().unwrap();
    assert_eq!(
        super::summaries::routes::title(&tracker, id, &Vec::from_iter(tracker.routes(id))),
        "192.0.2.2 holds 1 route from 192.0.2.1, and may hold 3 more"
    );
}

#[test]
fn a_table_says_since_when_it_is_known() {
    use super::summaries::routes::{extent, is_listed, sorted, title};
    let tables = |story: &str| {
        let tracker = audit_by(story, &Policy::default()).1.tracker;
        let describe = |id| {
            let routes = sorted(&tracker, id);
            is_listed(&tracker, id, &routes)
                .then(|| format!("{}. {}", title(&tracker, id, &routes), extent(&tracker, id)))
        };
        Vec::from_iter(tracker.ids().filter_map(describe))
    };
    assert_eq!(
        tables("A update 7 1=2; B ack 7"),
        [
            "192.0.2.2 holds at least 1 route from 192.0.2.1. Partial: the capture has no flush, so these are only the changes since frame 1",
            "192.0.2.1 holds unknown routes from 192.0.2.2. Partial: the capture has no flush, so these are only the changes since frame 2",
        ]
    );
    assert_eq!(
        tables("A update 7 1=2; B ack 7; A flush 8 1=2; B ack-flush 8; B flush 0; A ack-flush 0"),
        ["192.0.2.2 holds 1 route from 192.0.2.1. Known since the flush in frame 3"]
    );
    assert_eq!(
        tables("A fragment 1 1/2 1=2; B got 1 1; A fragment 1 2/2 2=2")[0],
        "192.0.2.2 holds 0 routes from 192.0.2.1, and may hold 2 more. Known since an update was whole, in frame 3"
    );
}
