//! What the audit must say of one seed's link.

use super::excuses::{
    FALSE_ACK, LOOKS_LIKE_A_DELAY, LOOKS_LIKE_A_RESEND, LOOKS_LIKE_A_RESTART, looks_like_a_delay,
    looks_like_a_resend, looks_like_a_restart, reports_a_hidden_loss, visible_wrong_routes,
};
use super::run::{CAPTURE_POINTS, Outcome, Run};
use super::tally::{Tally, Verdict};
use crate::audit::{Finding, Severity};
use crate::capture::{End, Span};
use crate::simulate::{CapturePoint, Scenario, Side};
use crate::testing::try_both_ends;

pub(super) fn errors(findings: &[Finding]) -> impl Iterator<Item = &Finding> {
    let is_error = |finding: &&Finding| finding.severity == Severity::Error;
    findings.iter().filter(is_error)
}

pub(super) fn missed(trouble: String) -> Verdict {
    Verdict::Wrong {
        what: "no error".into(),
        detail: trouble,
    }
}

/// The verdict on an audit that should have no error. One error that has no excuse makes it wrong.
pub(super) fn judge_errors(
    findings: &[Finding],
    place: &str,
    excuse_for: impl Fn(&Finding) -> Option<&'static str>,
) -> Verdict {
    let mut verdict = Verdict::Right;
    for error in errors(findings) {
        let Some(excuse) = excuse_for(error) else {
            return Verdict::Wrong {
                what: error.rule().into(),
                detail: format!("captured at {place}, frame {:?}: {error}", error.frame()),
            };
        };
        verdict = Verdict::Excused(excuse);
    }
    verdict
}

/// A wrong table or a stuck sender earns an error in the capture at that router.
pub(super) fn judge_harm(scenario: &Scenario, tally: &mut Tally) {
    let at_first = Run::new(scenario, CapturePoint::First);
    judge_harm_to(Side::First, &at_first, tally);
    if at_first.outcome_at(Side::Second).0 != Outcome::RightTables {
        let at_second = Run::new(scenario, CapturePoint::Second);
        judge_harm_to(Side::Second, &at_second, tally);
    }
}

/// `run` was captured at `side`.
fn judge_harm_to(side: Side, run: &Run, tally: &mut Tally) {
    let (outcome, trouble) = run.outcome_at(side);
    match outcome {
        Outcome::RightTables => return,
        // This capture has no trace of the missing response, so either verdict is right.
        Outcome::WrongTable if visible_wrong_routes(run, side).next().is_none() => {
            return tally.count(&run.scenario, outcome, Verdict::NotJudged(FALSE_ACK));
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
    tally.count(&run.scenario, outcome, verdict);
}

/// Right tables on an orderly link earn no error, wherever the capture is made.
pub(super) fn judge_health(scenario: &Scenario, tally: &mut Tally) {
    // The capture point can change the course of a run, so each run is judged by its own ending.
    for point in CAPTURE_POINTS {
        let run = Run::new(scenario, point);
        if run.outcome().0 != Outcome::RightTables {
            continue;
        }
        let verdict = judge_errors(&run.findings(), &format!("{point:?}"), |error| {
            if reports_a_hidden_loss(&run, error) {
                return Some(FALSE_ACK);
            }
            looks_like_a_delay(&run, error).then_some(LOOKS_LIKE_A_DELAY)
        });
        tally.count(&run.scenario, Outcome::RightTables, verdict);
    }
}

/// With a capture at each end, the audit has an error if and only if the routers are in trouble.
pub(super) fn judge_both_ends(scenario: &Scenario, tally: &mut Tally) {
    let mut runs = Side::BOTH.map(|side| Run::new(scenario, CapturePoint::at(side)));
    skew_second_clock(&mut runs);
    let run = &runs[Side::First];
    let (outcome, trouble) = run.outcome();
    if run.history.sendings != runs[Side::Second].history.sendings {
        let reason = "the capture point changed the course of the run";
        return tally.count(&run.scenario, outcome, Verdict::NotJudged(reason));
    }
    let audit = match try_both_ends(&runs.each_ref().map(Run::capture)) {
        Ok((audit, _)) => audit,
        Err(reason) => {
            let refused = Verdict::Wrong {
                what: "refused".into(),
                detail: reason.to_string(),
            };
            return tally.count(&run.scenario, outcome, refused);
        }
    };
    let verdict = if outcome == Outcome::RightTables {
        // Tables may be right by luck, and the audit may then report what could have spoilt them.
        if !scenario.impairments.is_orderly() {
            let reason = "the link reorders or doubles";
            return tally.count(&run.scenario, outcome, Verdict::NotJudged(reason));
        }
        judge_errors(&audit.findings, "both ends", |error| {
            let run = match error.frame?.end? {
                End::First => &runs[Side::First],
                End::Second => &runs[Side::Second],
            };
            if reports_a_hidden_loss(run, error) {
                return Some(FALSE_ACK);
            }
            looks_like_a_resend(run, error).then_some(LOOKS_LIKE_A_RESEND)
        })
    } else if errors(&audit.findings).next().is_some() {
        Verdict::Right
    } else {
        missed(trouble)
    };
    tally.count(&run.scenario, outcome, verdict);
}

/// The second capture's clock is an hour behind, and gains 50 ppm.
fn skew_second_clock([first, second]: &mut [Run; 2]) {
    let start = first.history.frames[0].time;
    for frame in &mut second.history.frames {
        frame.time = frame.time - Span::seconds(3600) + Span((frame.time - start).0 / 20_000);
    }
}
