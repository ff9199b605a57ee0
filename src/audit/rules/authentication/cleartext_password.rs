use crate::audit::{Applies, Check, Fault, Once, Rule, Severity, Text};
use crate::wire::Auth;

pub(super) static RULE: Rule = Rule {
    name: "cleartext-password",
    severity: Severity::Note,
    summary: "A password is sent in the clear",
    meaning: "Anyone who can read the link, or this capture, has the password. \
        It is reported once for each sender.",
    causes: &["The link uses RIPv2's simple authentication."],
    advice: "Use HMAC-SHA-256, and keep the capture as secret as the password.",
    references: &["RFC 2453 section 4.1"],
    applies: Applies::WhenSelected,
    check: Check::Packet {
        once: Once::ASender,
        fault: Fault::ByItself(|packet, _| matches!(packet.message.auth, Some(Auth::Password(_)))),
        describe: |packet, _| {
            let sender = packet.stamp.src;
            Text::new(format!("{sender} sends its password in the clear"))
        },
    },
};
