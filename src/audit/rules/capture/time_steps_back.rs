use crate::audit::{Applies, Check, Location, Rule, Severity, Text, Verdict};
use crate::replay::StepsBack;

pub(super) static RULE: Rule = Rule {
    name: "time-steps-back",
    severity: Severity::Warning,
    summary: "The capture's time steps back",
    meaning: "A frame is more than 2 s earlier than the one before it, and the capture goes on from there. Frames are \
        judged in the order of the file. If that is not the order in which they were sent, the other findings and the \
        route tables may be wrong.",
    causes: &[
        "Files were joined in the wrong order, as by `mergecap -a` or `cat`.",
        "The capturing host's clock was set back, or its interfaces have different clocks.",
    ],
    advice: "Sort the frames with `reordercap IN OUT`, or read the separate files with `--merge`. If it was a clock \
        that was wrong, the order is right as it is.",
    references: &[],
    applies: Applies::WhenSelected,
    check: Check::Capture(|outcome, _| {
        let verdict = |steps: StepsBack| {
            let text = Text::new(steps.describe()).detail(StepsBack::CAUSE_AND_REMEDY);
            Verdict::new(Location::Frame(steps.frame, steps.time), text).counting(steps.count)
        };
        Vec::from_iter(outcome.steps_back.map(verdict))
    }),
};
