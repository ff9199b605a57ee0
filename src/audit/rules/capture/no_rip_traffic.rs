use crate::audit::diagnosis::of_empty_capture;
use crate::audit::{Applies, Check, Location, Rule, Severity, Text, Verdict};
use crate::words::counted;

pub(in crate::audit::rules) static RULE: Rule = Rule {
    name: "no-rip-traffic",
    severity: Severity::Error,
    summary: "There is nothing to audit",
    meaning: "The capture has no RIP or SAP in it, or none from the routers named with `--peer`. A capture of \
        the wrong interface must not pass.",
    causes: &[
        "The wrong interface or capture filter.",
        "Nothing changed while the capture ran: a settled demand circuit is silent.",
        "The routers use another port.",
        "The file names the wrong link type, as emulators' files often do. The finding then says which one fits.",
    ],
    advice: "Start the capture before the routers, or change a route while it runs. \
        Name another port with `--port`.",
    references: &[],
    applies: Applies::Always,
    check: Check::Capture(|outcome, peers| {
        let tracker = &outcome.tracker;
        let what = match peers {
            _ if outcome.failure.is_some() => return Vec::new(),
            _ if outcome.messages == 0 => "RIP or SAP",
            [_, ..] if !tracker.has_session_of(peers) => "session of the routers named with --peer",
            _ => return Vec::new(),
        };
        let mut text = Text::new(format!("no {what} in {}", counted(outcome.frames, "frame")));
        text.details
            .extend(outcome.wrong_link_type.map(|wrong| wrong.to_string()));
        if let Some(diagnosis) = of_empty_capture(tracker).filter(|_| outcome.messages == 0) {
            text = text.because(diagnosis);
        }
        vec![Verdict::new(Location::File, text)]
    }),
};
