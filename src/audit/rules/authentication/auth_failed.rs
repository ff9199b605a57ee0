use crate::audit::{Applies, Check, Fault, Once, Rule, Severity, Text};
use crate::session::Discard;
use crate::wire::Auth;

pub(in crate::audit::rules) static RULE: Rule = Rule {
    name: "auth-failed",
    severity: Severity::Error,
    summary: "A digest or password does not fit the key",
    meaning: "A key was given for this packet's key id, and the digest or password is wrong. The receiver must \
        discard the packet. It is reported once for each sender, with a count.",
    causes: &[
        "The sender has another key, or the key given to trig-rip is wrong.",
        "The sender leaves the demand dialect's header out of the digest.",
    ],
    advice: "If every router fails, check the key that you gave. If one does, check that router's.",
    references: &["RFC 4822 section 2.3.2"],
    applies: Applies::WhenSelected,
    check: Check::Packet {
        once: Once::ASender,
        fault: Fault::Discarded(&[Discard::FailedAuthentication]),
        describe: |packet, _| {
            let sender = packet.stamp.src;
            Text::new(match packet.message.auth {
                Some(auth @ Auth::Cryptographic(fields)) => {
                    let kind = auth.kind();
                    let id = fields.key_id;
                    format!("the {kind} digest from {sender} does not fit the key for id {id}")
                }
                _ => format!("the password from {sender} is not the one that was given"),
            })
        },
    },
};
