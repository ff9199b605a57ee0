use crate::audit::{Applies, Check, Location, Rule, Severity, Text, Verdict};
use crate::link::Address;
use crate::replay::Outcome;
use crate::words::counted;

pub(super) static RULE: Rule = Rule {
    name: "partial-overlap",
    severity: Severity::Note,
    summary: "One of two captures has messages from before or after the other",
    meaning: "`--both-ends` judges only the time that both captures cover. Messages outside that time are left \
        out, and so is whatever went wrong then.",
    causes: &["The two captures were started or stopped at different times."],
    advice: "Audit the longer file by itself as well.",
    references: &[],
    applies: Applies::WhenSelected,
    check: Check::Capture(judge),
};

fn judge(outcome: &Outcome, _: &[Address]) -> Vec<Verdict> {
    let Some(ends) = &outcome.both_ends else {
        return Vec::new();
    };
    let files = ends.files.iter().filter(|file| file.outside > 0);
    let verdicts = files.map(|file| {
        let name = &file.name;
        let messages = counted(file.outside, "message");
        let message =
            format!("{name} has {messages} from a time that the other capture does not cover");
        let common_time = ends.common_time;
        let detail = format!("they are not judged; the two have {common_time} in common");
        let text = Text::new(message).detail(detail);
        Verdict::new(Location::File, text).counting(file.outside)
    });
    verdicts.collect()
}
