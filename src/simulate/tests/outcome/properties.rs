//! What the audit must say of one seed's link.

use super::run::{CAPTURE_POINTS, Outcome, Run};
use super::scenarios::{any_scenario, is_ipx, orderly_scenario};
use super::tally::{Tally, Verdict};
use crate::audit::{Finding, Severity};
use crate::capture::Span;
use crate::simulate::{CapturePoint, Side};
use crate::testing::audit_both_ends;

const LOOKS_LIKE_A_RESTART: &str = "a late packet looks like a restart";
const LOOKS_LIKE_A_RESEND: &str = "a second restart looks like a resent flush";
const LOOKS_LIKE_A_DELAY: &str = "a restart looks like a late packet";
const FALSE_ACK: &str = "an ack from before a restart hid a loss";

fn errors(findings: &[Finding]) -> impl Iterator<Item = &Finding> {
    let is_error = |finding: &&Finding| finding.severity == Severity::Error;
    findings.iter().filter(is_error)
}

fn missed(trouble: String) -> Verdict {
    Verdict::Wrong {
        what: "no error".into(),
        detail: trouble,
    }
}

fn false_alarm(error: &Finding, place: &str) -> Verdict {
    Verdict::Wrong {
        what: error.rule().into(),
        detail: format!("{place}, frame {:?}: {error}", error.frame()),
    }
}

/// A wrong table or a stuck sender earns an error in the capture at that router.
pub(super) fn judge_harm(seed: u64, tally: &mut Tally) {
    let scenario = any_scenario(seed);
    let at_first = Run::new(&scenario, CapturePoint::First);
    if at_first.outcome().0 == Outcome::RightTables {
        return tally.skip(&at_first, "right tables");
    }
    judge_harm_to(Side::First, &at_first, tally);
    if at_first.outcome_at(Side::Second).0 != Outcome::RightTables {
        let at_second = Run::new(&scenario, CapturePoint::Second);
        judge_harm_to(Side::Second, &at_second, tally);
    }
}

/// `run` was captured at `side`.
fn judge_harm_to(side: Side, run: &Run, tally: &mut Tally) {
    let (outcome, trouble) = run.outcome_at(side);
    match outcome {
        Outcome::RightTables => return,
        // This capture has no trace of the missing response, so either verdict is right.
        Outcome::WrongTable if run.ending.heard_false_ack[side.peer()] => {
            return tally.skip(run, FALSE_ACK);
        }
        Outcome::WrongTable | Outcome::Stuck => {}
    }
    let findings = run.findings();
    let warns = findings
        .iter()
        .any(|finding| finding.rule() == "stale-retransmission");
    let verdict = if errors(&findings).next().is_some() {
        Verdict::Right
    } else if outcome == Outcome::WrongTable && (run.scenario.restarts > 0 || warns) {
        Verdict::Excused(LOOKS_LIKE_A_RESTART)
    } else {
        missed(format!("captured at {side:?}: {trouble}"))
    };
    tally.count(run, outcome, verdict);
}

/// Right tables on an orderly link earn no error, wherever the capture is made.
pub(super) fn judge_health(seed: u64, tally: &mut Tally) {
    let scenario = orderly_scenario(seed);
    // The capture point can change the course of a run, so each run is judged by its own ending.
    for point in CAPTURE_POINTS {
        let run = Run::new(&scenario, point);
        if run.outcome().0 != Outcome::RightTables {
            tally.skip(&run, "wrong table or stuck");
            continue;
        }
        if let Some(reason) = why_an_error_is_fair(&run) {
            tally.skip(&run, reason);
            continue;
        }
        let findings = run.findings();
        let verdict = match errors(&findings).next() {
            None => Verdict::Right,
            Some(_) if scenario.restarts > 0 => Verdict::Excused(LOOKS_LIKE_A_DELAY),
            Some(error) => false_alarm(error, &format!("captured at {point:?}")),
        };
        tally.count(&run, Outcome::RightTables, verdict);
    }
}

/// Tables may be right by luck, and the audit may then report what could have spoilt them.
fn why_an_error_is_fair(run: &Run) -> Option<&'static str> {
    if !run.scenario.impairments.is_orderly() {
        Some("right tables on a link that reorders or doubles")
    } else if run.ending.heard_false_ack.contains(&true) {
        Some(FALSE_ACK)
    } else {
        None
    }
}

/// With a capture at each end, the audit has an error if and only if the routers are in trouble.
pub(super) fn judge_both_ends(seed: u64, tally: &mut Tally) {
    let scenario = if seed.is_multiple_of(2) {
        any_scenario(seed)
    } else {
        orderly_scenario(seed)
    };
    let mut runs = Side::BOTH.map(|side| Run::new(&scenario, CapturePoint::at(side)));
    skew_second_clock(&mut runs);
    let run = &runs[Side::First];
    let (outcome, trouble) = run.outcome();
    let (audit, replay) = audit_both_ends(&runs.each_ref().map(Run::capture));
    if let Some(failure) = replay.failure {
        let refused = Verdict::Wrong {
            what: "refused".into(),
            detail: failure.to_string(),
        };
        return tally.count(run, outcome, refused);
    }
    let verdict = if outcome == Outcome::RightTables {
        if let Some(reason) = why_an_error_is_fair(run) {
            return tally.skip(run, reason);
        }
        match errors(&audit.findings).next() {
            None => Verdict::Right,
            Some(_) if is_ipx(&scenario) && scenario.restarts > 1 => {
                Verdict::Excused(LOOKS_LIKE_A_RESEND)
            }
            Some(error) => false_alarm(error, "captured at both ends"),
        }
    } else if errors(&audit.findings).next().is_some() {
        Verdict::Right
    } else {
        missed(trouble)
    };
    tally.count(run, outcome, verdict);
}

/// The second capture's clock is an hour behind, and gains 50 ppm.
fn skew_second_clock([first, second]: &mut [Run; 2]) {
    let start = first.frames[0].0;
    for (time, _) in &mut second.frames {
        *time = *time - Span::seconds(3600) + Span((*time - start).0 / 20_000);
    }
}
