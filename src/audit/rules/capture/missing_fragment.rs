use crate::audit::{Applies, Check, Location, Rule, Severity, Text, Verdict};
use crate::link::Unread;
use crate::words::counted;

pub(super) static RULE: Rule = Rule {
    name: "missing-fragment",
    severity: Severity::Warning,
    summary: "A message lacks some of its IP, multilink or X.25 fragments",
    meaning: "A message was split into IP or multilink fragments or X.25 packets, and the capture has its first \
        but not all of the others. The message is not listed or tracked, so its routes are missing and its ack is unexpected.",
    causes: &[
        "The capture filter names a port, which only the first fragment has.",
        "Only one member of a multilink bundle was captured.",
        "The link lost the fragment, or an X.25 call was cleared or reset before the last packet.",
    ],
    advice: "Capture without a port filter, or filter by host. For multilink, capture on the bundle.",
    references: &[],
    applies: Applies::WhenSelected,
    check: Check::Capture(|outcome, _| {
        let verdict = |unread: Unread| {
            let messages = counted(unread.count, "message");
            let text = Text::new(format!("the capture lacks fragments of {messages}"));
            Verdict::new(Location::Frame(unread.first, unread.time), text).counting(unread.count)
        };
        outcome.incomplete.map(verdict).into_iter().collect()
    }),
};
