//! What the audit must say of one seed's link.

use super::run::Run;
use super::scenarios::{any_scenario, is_ipx, orderly_scenario};
use super::tally::Tally;
use crate::audit::Severity;
use crate::capture::Span;
use crate::simulate::{CapturePoint, Side};
use crate::testing::audit_both_ends;

pub(super) const LOOKS_LIKE_A_RESTART: &str = "no error: a late packet looks like a restart";
pub(super) const LOOKS_LIKE_A_RESEND: &str = "an error: a second restart looks like a resent flush";
pub(super) const LOOKS_LIKE_A_DELAY: &str = "an error: a restart looks like a late packet";

pub(super) fn judge_harm(seed: u64, tally: &mut Tally) {
    let scenario = any_scenario(seed);
    let at_first = Run::new(&scenario, CapturePoint::First);
    judge_harm_to(Side::First, &at_first, tally);
    if !at_first.ending.is_settled || at_first.ending.wrong_route(Side::Second).is_some() {
        judge_harm_to(
            Side::Second,
            &Run::new(&scenario, CapturePoint::at(Side::Second)),
            tally,
        );
    }
}

/// `run` was captured at `side`.
fn judge_harm_to(side: Side, run: &Run, tally: &mut Tally) {
    let (ending, detail) = match run.wrong_route(side) {
        _ if !run.ending.is_settled => ("stuck", "the routers never settled".into()),
        // This capture has no trace of the missing response, so either verdict is right.
        Some(_) if run.ending.heard_false_ack[side.peer()] => {
            return tally.count("not judged: a false ack hid a loss", run);
        }
        // Where no IP id tells, a late packet can look just like a restart. The test bounds their share.
        Some(_)
            if run.first_error().is_none()
                && (run.scenario.restarts > 0 || run.warns_of_late_packet()) =>
        {
            return tally.count(LOOKS_LIKE_A_RESTART, run);
        }
        Some(route) => ("wrong table", route),
        None => return,
    };
    tally.count(ending, run);
    if run.first_error().is_none() {
        tally.fail(&format!("{ending} and no error"), run, detail);
    }
}

pub(super) fn judge_health(seed: u64, tally: &mut Tally) {
    let scenario = orderly_scenario(seed);
    for capture_point in [
        CapturePoint::First,
        CapturePoint::Middle,
        CapturePoint::Second,
    ] {
        let run = Run::new(&scenario, capture_point);
        let has_wrong_route = Side::BOTH
            .into_iter()
            .any(|side| run.ending.wrong_route(side).is_some());
        if !run.ending.is_settled || has_wrong_route {
            return;
        }
        tally.count("right tables", &run);
        let Some((rule, error)) = run.first_error() else {
            continue;
        };
        if run.ending.heard_false_ack.contains(&true) {
            // The tables are right by luck, and the lost response is rightly reported.
            tally.count("not judged: a false ack hid a loss", &run);
        } else if scenario.restarts > 0 {
            tally.count(LOOKS_LIKE_A_DELAY, &run);
        } else {
            tally.fail(&format!("right tables and {rule}"), &run, error);
        }
    }
}

/// The second capture's clock is an hour behind, and gains 50 ppm.
pub(super) fn judge_both_ends(seed: u64, tally: &mut Tally) {
    let scenario = if seed.is_multiple_of(2) {
        any_scenario(seed)
    } else {
        orderly_scenario(seed)
    };
    let [first, mut second] = Side::BOTH.map(|side| Run::new(&scenario, CapturePoint::at(side)));
    let start = first.frames[0].0;
    for (time, _) in &mut second.frames {
        *time = *time - Span::seconds(3600) + Span((*time - start).0 / 20_000);
    }
    let (audit, outcome) = audit_both_ends(&[first.capture(), second.capture()]);
    if let Some(failure) = outcome.failure {
        return tally.fail("refused", &first, failure.to_string());
    }
    let error = audit
        .findings
        .iter()
        .find(|finding| finding.severity == Severity::Error);
    let wrong_route = Side::BOTH
        .into_iter()
        .find_map(|side| first.wrong_route(side));
    let trouble =
        wrong_route.or((!first.ending.is_settled).then(|| "the routers never settled".into()));
    tally.count(
        if trouble.is_some() {
            "trouble"
        } else {
            "right tables"
        },
        &first,
    );
    match (trouble, error) {
        (Some(trouble), None) => tally.fail("trouble and no error", &first, trouble),
        (None, Some(_))
            if scenario.impairments.is_orderly()
                && is_ipx(&scenario)
                && scenario.restarts > 1
                && !first.ending.heard_false_ack.contains(&true) =>
        {
            tally.count(LOOKS_LIKE_A_RESEND, &first);
        }
        (None, Some(error))
            if scenario.impairments.is_orderly()
                && !first.ending.heard_false_ack.contains(&true) =>
        {
            tally.fail(
                &format!("right tables and {}", error.rule()),
                &first,
                format!("frame {:?}: {error}", error.frame()),
            );
        }
        _ => {}
    }
}
