use crate::audit::{Applies, Check, Location, Rule, Severity, Text, Verdict};
use crate::capture::End;
use crate::link::Address;
use crate::replay::{BothEnds, Outcome};
use crate::words::counted;

pub(super) static RULE: Rule = Rule {
    name: "partial-overlap",
    severity: Severity::Note,
    summary: "One of two captures has messages from before or after the other",
    meaning: "`--both-ends` shows what the link did only while both captures ran. Other messages are judged as in \
        one capture. A capture with a filter ends with its last packet, which may be when the link failed. So if \
        one ends with RIP, and its routers are never heard again, the requests and updates that they leave \
        unanswered count as lost.",
    causes: &[
        "The two captures were started or stopped at different times.",
        "A capture has only RIP in it, and none reached it or left it for a time.",
    ],
    advice: "Run both captures for the same time, and let them have some other traffic, such as a ping.",
    references: &[],
    applies: Applies::WhenSelected,
    check: Check::Capture(judge),
};

fn judge(outcome: &Outcome, _: &[Address]) -> Vec<Verdict> {
    let Some(ends) = &outcome.both_ends else {
        return Vec::new();
    };
    let outside = End::BOTH.into_iter().filter_map(|end| outside(ends, end));
    outside.chain(fell_quiet(ends)).collect()
}

fn outside(ends: &BothEnds, end: End) -> Option<Verdict> {
    let file = Some(&ends.files[end]).filter(|file| file.outside > 0)?;
    let name = &file.name;
    let messages = counted(file.outside, "message");
    let message =
        format!("{name} has {messages} from a time that the other capture does not cover");
    let common_time = ends.common_time;
    let detail =
        format!("they are judged by this file alone; the two have {common_time} in common");
    let text = Text::new(message).detail(detail);
    Some(Verdict::new(Location::File, text).counting(file.outside))
}

fn fell_quiet(ends: &BothEnds) -> Option<Verdict> {
    let (end, lost) = ends.lost_after_end?;
    let name = &ends.files[end].name;
    let message = format!("{name} ends with RIP, and nothing comes from that end afterwards");
    let detail = format!(
        "it is taken to have run on with a filter, and so to show the loss of {}; \
         if it was stopped, it is not known what arrived",
        counted(lost, "later packet")
    );
    Some(Verdict::new(Location::File, Text::new(message).detail(detail)).counting(lost))
}
