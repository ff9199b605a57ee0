//! Random stories of one session. Numbers and IP ids lie close together, so that many orders are plausible at once.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::string::string_regex;
use proptest::test_runner::RngSeed;

use crate::testing::{audit, both_ends, capture, try_both_ends};

const NUMBER: &str = "([0-4]|[0-4]|[0-4]|65535|300)";
const ROUTES: &str = "( [1-3]=(1|2|15|16)){0,2}";
const IP_ID: &str = " id:(9[5-9]|10[0-4])";
/// What a link and its captures may do to a packet.
const MISHAP: &str = "( lost| doubled| unsent| late:[17]| dropped:1)?";

/// Each verb is a regular expression. Most responses are A's.
fn story(request: &str, response: &str, ack: &str) -> impl Strategy<Value = Vec<String>> + use<> {
    let step = |text: String| string_regex(&format!("{text}{IP_ID}{MISHAP}")).unwrap();
    let steps = prop_oneof![
        8 => step(format!("(A|A|A|A>\\*) {response}{ROUTES}")),
        3 => step(format!("B {ack}")),
        1 => step(format!("B {response}{ROUTES}")),
        1 => step(format!("A {ack}")),
        1 => step(format!("[AB] {request}")),
        2 => "wait (1|5|7|70|200)",
    ];
    vec(steps, 1..40)
}

fn story_in_either_dialect() -> impl Strategy<Value = Vec<String>> {
    prop_oneof![
        story(
            "request",
            &format!("(update|flush) {NUMBER}"),
            &format!("ack(-flush)? {NUMBER}"),
        ),
        story(
            "ask",
            &format!("fragment {NUMBER} (1/1|[12]/2|[1-3]/3)"),
            &format!("got {NUMBER} [1-3]"),
        ),
    ]
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn every_message_is_followed(steps in story_in_either_dialect()) {
        let story = format!("A query; {}", steps.join("; "));
        let messages = 1 + steps.iter().filter(|step| !step.starts_with("wait")).count();
        let (_, outcome) = audit(&capture(&story));
        prop_assert!(outcome.failure.is_none());
        prop_assert_eq!(outcome.messages, messages as u64);
    }

    #[test]
    fn so_is_every_message_that_both_ends_captured(steps in story_in_either_dialect()) {
        let story = format!("A query; B query; wait 1; A query; B query; {}", steps.join("; "));
        let is_in_both =
            |step: &&String| !["wait", "lost", "unsent"].iter().any(|word| step.contains(word));
        let messages = 4 + steps.iter().filter(is_in_both).count();
        let audited = try_both_ends(&both_ends(&story, |time| time));
        // Equal packets may contradict each other on the clocks, and then the captures are refused.
        prop_assume!(audited.is_ok());
        let (_, outcome) = audited.unwrap();
        prop_assert!(outcome.failure.is_none());
        prop_assert!(outcome.messages >= messages as u64);
    }
}
