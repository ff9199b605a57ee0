//! What `extract` says of a cut, on the console and in the cut's own comments.

use std::collections::BTreeMap;

use super::report::diagnoses::comment;
use crate::audit::Finding;
use crate::extract::{Cut, Passwords, Scope};
use crate::replay::Outcome;
use crate::words::{counted, first_few};

const NO_KEY: &str = "The cut cannot be checked against a key.";

/// Lists the counts that are not zero.
fn list(counts: &[(u64, &str)]) -> Option<String> {
    let counts = counts.iter().filter(|(count, _)| *count > 0);
    let parts = Vec::from_iter(counts.map(|&(count, noun)| counted(count, noun)));
    (!parts.is_empty()).then(|| parts.join(", "))
}

/// The warning for the copy that `flag` has written, if that has a password.
pub(crate) fn password_warning(flag: &str, passwords: Passwords) -> Option<String> {
    let packets = list(&[
        (passwords.rip, "RIP message"),
        (passwords.pap, "PAP request"),
    ])?;
    Some(format!(
        "warning: the copy from {flag} has a password in the clear, in {packets}; `trig-rip extract` writes one without secrets"
    ))
}

fn secrets(cut: &Cut) -> Option<String> {
    let overwritten = cut.overwritten();
    list(&[
        (overwritten.rip_passwords, "RIP password"),
        (overwritten.pap_passwords, "PAP password"),
        (overwritten.digests, "digest"),
        (overwritten.chap_responses, "CHAP response"),
        (overwritten.rejected_packets, "LCP-rejected packet"),
    ])
}

/// The lines that say what was kept and what was removed.
pub(crate) fn summary(
    cut: &Cut,
    capture: &Outcome,
    name: &str,
    keeps_secrets: bool,
) -> Vec<String> {
    let frames = cut.frames;
    let kept = frames.of_messages + frames.of_circuits + frames.emptied;
    let mut lines = vec![format!(
        "Wrote {kept} of {} to {name}.",
        counted(capture.frames, "frame")
    )];
    let mut add = |label: &str, text: Option<String>| {
        lines.extend(text.map(|text| format!("  {:13}{text}", format!("{label}:"))));
    };
    add("Chosen", Some(counted(cut.chosen_messages, "message")));
    let context = list(&[
        (cut.messages - cut.chosen_messages, "further message"),
        (frames.of_circuits, "control frame"),
        (frames.emptied, "emptied frame"),
    ]);
    let reach = match cut.scope {
        Scope::Window => "",
        Scope::FromStart => ", from the capture's start",
        _ => ", from the whole capture",
    };
    add("To judge it", context.map(|context| context + reach));
    let removed = list(&[(capture.frames.saturating_sub(kept), "frame")]);
    let messages = list(&[(capture.messages.saturating_sub(cut.messages), "message")]);
    let contents = messages.map_or(" of other traffic".into(), |it| format!(", with {it}"));
    add("Removed", removed.map(|frames| frames + &contents));
    let shared = list(&[(frames.shared, "frame")]).map(|it| format!("other X.25 traffic in {it}"));
    let overwritten = Vec::from_iter(secrets(cut).into_iter().chain(shared)).join(", ");
    add("Overwritten", Some(overwritten).filter(|it| !it.is_empty()));
    let tally = cut.audit.tally;
    let findings = list(&[
        (tally.errors, "error"),
        (tally.warnings, "warning"),
        (tally.notes, "note"),
    ]);
    add("Findings", findings.or(Some("none".into())));
    lines.push(match secrets(cut) {
        _ if keeps_secrets => {
            "Any passwords and digests are still in it, since --show-secrets was given.".into()
        }
        Some(_) => NO_KEY.into(),
        None => "It had no password, digest or CHAP response to overwrite.".into(),
    });
    lines
}

/// What the user should know before handing the cut on.
pub(crate) fn warnings(cut: &Cut) -> Vec<String> {
    let rules = |findings: &[Finding]| {
        let mut names = Vec::from_iter(findings.iter().map(|it| it.rule().to_owned()));
        names.sort();
        names.dedup();
        let count = names.len();
        (count > 0).then(|| first_few(names.into_iter(), count))
    };
    let others = &cut.other_sessions;
    let ids = first_few(others.iter().map(ToString::to_string), others.len());
    let others = (!others.is_empty()).then(|| {
        format!("warning: the cut also has {} ({ids}), without which the findings would differ; `trig-rip sessions` lists them", counted(others.len(), "other session"))
    });
    let lost = rules(&cut.differences.lost).map(|rules| {
        format!("warning: an audit of the cut lacks some of the capture's findings ({rules}); they are in its comments")
    });
    let gained = rules(&cut.differences.gained).map(|rules| {
        format!("warning: an audit of the cut has findings that the capture has not ({rules}); its comments say which")
    });
    let unread = list(&[(cut.differences.unread_messages, "message")]).map(|messages| {
        format!("warning: {messages} cannot be put together again from the cut; choose more of the capture")
    });
    [others, lost, gained, unread]
        .into_iter()
        .flatten()
        .collect()
}

/// The comments for each frame of the cut. What is about the whole file goes on the first.
pub(crate) fn comments(cut: &Cut) -> BTreeMap<u64, Vec<String>> {
    let mut comments = BTreeMap::<_, Vec<_>>::new();
    let mut add =
        |frame: Option<u64>, text| comments.entry(frame.unwrap_or(1)).or_default().push(text);
    if let Some(secrets) = secrets(cut) {
        add(
            None,
            format!("trig-rip extract overwrote {secrets}. {NO_KEY}"),
        );
    }
    for finding in &cut.audit.findings {
        add(finding.frame(), comment(finding));
    }
    for finding in &cut.differences.gained {
        add(
            finding.frame(),
            format!("The whole capture does not have this {}.", finding.rule()),
        );
    }
    for finding in cut.differences.lost.iter().chain(&cut.by_key) {
        let frame = finding.frame().map(|frame| cut.number_of(frame));
        add(
            frame,
            format!(
                "In the whole capture, by its frame numbers: {}",
                comment(finding)
            ),
        );
    }
    comments
}
