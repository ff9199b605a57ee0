//! How a ladder is drawn.

use super::text::write_text;
use super::{Arrows, Detail, Ladders};
use crate::audit::{Auditor, Policy};
use crate::output::report::results::FileReport;
use crate::output::terminal::style::Styling;
use crate::replay::Settings;
use crate::testing::{capture, observe};

fn drawn(story: &str, styling: Styling) -> String {
    let policy = Policy::default();
    let mut observers = (Auditor::new(&policy), Arrows::new());
    let outcome = observe(&capture(story), &Settings::default(), &mut observers);
    let file = FileReport::new("story", observers.0.finish(&outcome), &policy, &outcome);
    let findings = Vec::from_iter(&file.audit.findings);
    let ladders = Ladders::new(
        observers.1,
        &outcome.tracker,
        &file,
        &[&file.sessions[0]],
        &findings,
        Detail::Folded(1000),
    );
    let mut text = Vec::new();
    write_text(&mut text, &file, &ladders.unwrap().ladders[0], styling).unwrap();
    String::from_utf8(text).unwrap()
}

const LONG_LABELS: &str = "A update 1 1=2; B ack 1; A update 2 1=16 2=16 3=2; wait 5; A update 3 1=16 2=16 3=2; wait 9; end";

#[test]
fn a_ladder_fits_its_terminal_and_loses_nothing() {
    for width in [50, 60, 80, 132] {
        let text = drawn(
            LONG_LABELS,
            Styling {
                is_terminal: true,
                width,
                ..Styling::PLAIN
            },
        );
        assert!(
            text.lines().all(|line| line.len() <= width.into()) && text.contains("no ack]"),
            "{text}"
        );
    }
}

#[test]
fn in_a_pipe_each_message_is_one_line() {
    assert!(
        drawn(LONG_LABELS, Styling::PLAIN)
            .contains("Response 2, 3 routes (1 withdrawn, 1 unreachable) [no ack]")
    );
}

#[test]
fn a_cycle_of_several_packets_is_folded() {
    let round = |number| {
        format!("A request; A flush {number} 1=2; B ack-flush {number}; B flush {number}; wait 1;")
    };
    let text = drawn(&String::from_iter((0..30).map(round)), Styling::PLAIN);
    assert!(
        text.lines().count() < 25 && text.contains("the same again: 105 messages"),
        "{text}"
    );
}

#[test]
fn a_flush_before_the_peer_has_started_has_no_cross() {
    let start = "A request; A flush 0; wait 1; B request; B flush 0; A ack-flush 0; A flush 1";
    assert!(!drawn(&format!("{start}; B ack-flush 1"), Styling::PLAIN).contains("no ack"));
    assert!(
        drawn(&format!("{start}; wait 9; end"), Styling::PLAIN)
            .contains("Response 0 flush, 0 routes [no ack]")
    );
}
