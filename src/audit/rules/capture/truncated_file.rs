use crate::audit::{Applies, Check, Location, Rule, Severity, Text, Verdict};
use crate::capture::SourceFrames;
use crate::words::counted;

pub(super) static RULE: Rule = Rule {
    name: "truncated-file",
    severity: Severity::Warning,
    summary: "The file ends in the middle of a frame",
    meaning: "The file ends in mid-frame. All the frames before that were read.",
    causes: &[
        "The capture program was killed, or is still writing.",
        "The disk filled, or a copy was cut short.",
    ],
    advice: "Stop tcpdump with Ctrl-C or SIGTERM, or give it `-U`.",
    references: &[],
    applies: Applies::WhenSelected,
    check: Check::Capture(|outcome, _| {
        let frames = counted(outcome.frames, "whole frame");
        let text = Text::new(match SourceFrames::cited() {
            Some(sources) => sources.describe_cut_short(),
            None => format!("the file ends in mid-frame, after {frames}"),
        });
        let verdict = Verdict::new(Location::File, text);
        Vec::from_iter(outcome.ends_in_mid_frame.then_some(verdict))
    }),
};
