use crate::audit::{Applies, Check, Rule, Severity, Text, Verdict};
use crate::link::Address;
use crate::replay::Outcome;
use crate::wire::AuthKind;
use crate::words::counted;

pub(super) static RULE: Rule = Rule {
    name: "auth-unchecked",
    severity: Severity::Note,
    summary: "Authentication went unchecked",
    meaning: "Keys were given, and some authenticated packets have another key id, or no packet is authenticated \
        at all. Or no key was given, and an authenticated session is stalled, which a wrong key would explain. \
        If `--deny` or `--select` names this rule, a missing or empty key is always reported.",
    causes: &[
        "The key has the wrong id, or the routers have moved to a new key.",
        "`TRIG_RIP_KEY` is not set.",
    ],
    advice: "Find the key id with `trig-rip dump -e rip.key_id`.",
    references: &["RFC 4822 section 2.3.2"],
    applies: Applies::WhenSelected,
    check: Check::Capture(judge),
};

fn judge(outcome: &Outcome, peers: &[Address]) -> Vec<Verdict> {
    let tracker = &outcome.tracker;
    let keys = &outcome.key_use;
    let unchecked = keys.unchecked;
    let is_suspect = |id| {
        let stream = tracker.stream(id);
        stream.has_overdue()
            && stream.setups.auth() != AuthKind::None
            && tracker.involves(id, peers)
    };
    let packets = counted(unchecked, "authenticated packet");
    let mut is_on_request = false;
    let message = match (keys.has_keys, unchecked) {
        (true, 1..) => format!("{packets} could not be checked with the keys that were given"),
        (true, 0) if keys.checked == 0 && outcome.messages > 0 => {
            "keys were given, but no packet could be checked".into()
        }
        (true, 0) => return Vec::new(),
        (false, _) if tracker.ids().any(is_suspect) => {
            "a stalled session is authenticated; check it with --key".into()
        }
        (false, _) => {
            is_on_request = true;
            format!("no key was given, so nothing was checked; the capture has {packets}")
        }
    };
    vec![Verdict {
        text: Text::new(message),
        count: Some(unchecked),
        is_on_request,
        ..Verdict::default()
    }]
}
