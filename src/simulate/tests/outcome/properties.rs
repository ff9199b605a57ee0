//! What the audit must say of one seed's link.

use super::excuses::{
    LOOKS_LIKE_A_DELAY, LOOKS_LIKE_A_RESEND, LOOKS_LIKE_A_RESTART, looks_like_a_delay,
    looks_like_a_resend, looks_like_a_restart,
};
use super::run::{CAPTURE_POINTS, Outcome, Run};
use super::scenarios::{any_scenario, orderly_scenario};
use super::tally::{Tally, Verdict};
use crate::audit::{Finding, Severity};
use crate::capture::Span;
use crate::simulate::{CapturePoint, Side};
use crate::testing::audit_both_ends;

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

/// The verdict on an audit that should have no error. One error that has no excuse makes it wrong.
fn judge_errors(
    findings: &[Finding],
    place: &str,
    excuse: &'static str,
    is_excused: impl Fn(&Finding) -> bool,
) -> Verdict {
    match errors(findings).find(|error| !is_excused(error)) {
        Some(error) => Verdict::Wrong {
            what: error.rule().into(),
            detail: format!("captured at {place}, frame {:?}: {error}", error.frame()),
        },
        None if errors(findings).next().is_some() => Verdict::Excused(excuse),
        None => Verdict::Right,
    }
}

/// A wrong table or a stuck sender earns an error in the capture at that router.
pub(super) fn judge_harm(seed: u64, tally: &mut Tally) {
    let scenario = any_scenario(seed);
    let at_first = Run::new(&scenario, CapturePoint::First);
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
            return tally.count(run, outcome, Verdict::NotJudged(FALSE_ACK));
        }
        Outcome::WrongTable | Outcome::Stuck => {}
    }
    let findings = run.findings();
    let verdict = if errors(&findings).next().is_some() {
        Verdict::Right
    } else if outcome == Outcome::WrongTable && looks_like_a_restart(run, side, &findings) {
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
            continue;
        }
        if let Some(reason) = why_an_error_is_fair(&run) {
            tally.count(&run, Outcome::RightTables, Verdict::NotJudged(reason));
            continue;
        }
        let verdict = judge_errors(
            &run.findings(),
            &format!("{point:?}"),
            LOOKS_LIKE_A_DELAY,
            |error| looks_like_a_delay(&run, error),
        );
        tally.count(&run, Outcome::RightTables, verdict);
    }
}

/// Tables may be right by luck, and the audit may then report what could have spoilt them.
fn why_an_error_is_fair(run: &Run) -> Option<&'static str> {
    if !run.scenario.impairments.is_orderly() {
        Some("the link reorders or doubles")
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
    if run.history.sendings != runs[Side::Second].history.sendings {
        let reason = "the capture point changed the course of the run";
        return tally.count(run, outcome, Verdict::NotJudged(reason));
    }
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
            return tally.count(run, outcome, Verdict::NotJudged(reason));
        }
        judge_errors(&audit.findings, "both ends", LOOKS_LIKE_A_RESEND, |error| {
            looks_like_a_resend(&runs, error)
        })
    } else if errors(&audit.findings).next().is_some() {
        Verdict::Right
    } else {
        missed(trouble)
    };
    tally.count(run, outcome, verdict);
}

/// The second capture's clock is an hour behind, and gains 50 ppm.
fn skew_second_clock([first, second]: &mut [Run; 2]) {
    let start = first.history.frames[0].time;
    for frame in &mut second.history.frames {
        frame.time = frame.time - Span::seconds(3600) + Span((frame.time - start).0 / 20_000);
    }
}
