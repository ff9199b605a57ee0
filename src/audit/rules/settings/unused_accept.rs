use crate::audit::acceptance::Fit;
use crate::audit::{Accept, Applies, Check, Finding, Policy, Rule, Severity, Table};

pub(super) static RULE: Rule = Rule {
    name: "unused-accept",
    severity: Severity::Warning,
    summary: "An accept in the settings file matches no finding",
    meaning: "An `[[accept]]` in `trig-rip.toml` matched nothing in any capture of the run. Left there, it would \
        hide the fault if that came back. It is not reported if its rule is off, if `--peer` or `--session` may have \
        left its finding out, or if a capture could not be read.",
    causes: &[
        "The fault has been mended.",
        "Its `peer`, `cause` or `destination` is not the finding's.",
        "The capture is of another link.",
    ],
    advice: "Remove the table, or correct it. For a fault that comes and goes, add `unused-accept` to `ignore`.",
    references: &[],
    applies: Applies::WhenSelected,
    check: Check::Settings(Table::Accept),
};

/// `fits` has the best fit of each of the policy's accepts.
pub(in crate::audit) fn findings(policy: &Policy, fits: &[Fit]) -> Vec<Finding> {
    let Some(severity) = policy.severity(&RULE) else {
        return Vec::new();
    };
    let accepts = policy.accepts.iter().zip(fits);
    accepts
        .filter(|&(accept, &fit)| fit != Fit::Matched && could_match(accept, policy))
        .map(|(accept, &fit)| {
            let peer = accept.peer.as_ref();
            let peer = peer.map_or(String::new(), |peer| format!(" for {}", peer.label));
            let message = format!("the accept of {}{peer} matches nothing", accept.rule.name);
            Finding {
                details: vec![miss(fit).into(), format!("its reason: {}", accept.reason)],
                ..Finding::of_setting(&RULE, severity, message, &accept.line)
            }
        })
        .collect()
}

fn could_match(accept: &Accept, policy: &Policy) -> bool {
    let is_peer_asked_for = accept.peer.as_ref().is_some_and(|peer| {
        let mut addresses = peer.addresses.iter();
        addresses.all(|address| policy.peers.contains(address))
    });
    policy.severity(accept.rule).is_some()
        && policy.session.is_none()
        && (policy.peers.is_empty() || is_peer_asked_for)
}

fn miss(fit: Fit) -> &'static str {
    match fit {
        Fit::NoFinding | Fit::Matched => {
            "that rule has no finding; if the fault is mended, remove the table"
        }
        Fit::OtherPeer => "that rule has findings, but none that is only of this `peer`'s links",
        Fit::OtherCause => "that rule has findings there, but none with this `cause`",
        Fit::OtherDestination => "that rule has findings there, but none about this `destination`",
        Fit::SomeDestinations => {
            "a finding is about other destinations as well; list them all, give a prefix that holds them, or leave `destination` out"
        }
    }
}
