use crate::audit::rule::{Applies, Check, Verdict};
use crate::audit::text::Text;
use crate::audit::{Rule, Severity};
use crate::replay::KeyUse;
use crate::wire::AuthKind;
use crate::words::counted;

pub(super) static RULE: Rule = Rule {
    name: "auth-unchecked",
    severity: Severity::Note,
    summary: "Authentication went unchecked",
    meaning: "Keys were given, and some authenticated packets have another key id, or no packet is authenticated \
        at all. Or no key was given, and an authenticated session is stalled, which a wrong key would explain.",
    causes: &[
        "The key has the wrong id, or the routers have moved to a new key.",
        "`TRIG_RIP_KEY` is not set.",
    ],
    advice: "Find the key id with `trig-rip dump -e rip.key_id`.",
    references: &["RFC 4822 section 2.3.2"],
    applies: Applies::WhenSelected,
    check: Check::Capture(|outcome, peers| {
        let (
            tracker,
            KeyUse {
                has_keys,
                checked,
                unchecked,
            },
        ) = (&outcome.tracker, outcome.key_use);
        let is_suspect = |id| {
            let stream = tracker.stream(id);
            stream.is_stalled()
                && stream.auth_kind() != AuthKind::None
                && tracker.involves(id, peers)
        };
        let message = match (has_keys, unchecked) {
            (true, 1..) => format!(
                "none of the keys is for {}",
                counted(unchecked, "authenticated packet")
            ),
            (true, 0) if checked == 0 && outcome.messages > 0 => {
                "keys were given, but no packet could be checked".into()
            }
            (false, _) if tracker.ids().any(is_suspect) => {
                "a stalled session is authenticated; check it with --key".into()
            }
            _ => return Vec::new(),
        };
        vec![Verdict {
            text: Text::new(message),
            count: Some(unchecked),
            ..Verdict::default()
        }]
    }),
};
