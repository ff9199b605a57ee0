//! The one table of rules, behind `audit`, `explain`, completions and `docs/rules.md`.
//!
//! To add a rule, give it a file in the folder that it belongs in, and list it in that
//! folder's `RULES`.

mod authentication;
mod capture;
mod circuit;
mod delivery;
mod flush;
mod fragment;
mod packet;
mod peering;
mod plain;
mod routing;
mod sequence;
pub(super) mod settings;

use super::Rule;

static GROUPS: [(&str, &[&Rule]); 12] = [
    ("Delivery", delivery::RULES),
    ("Flushes", flush::RULES),
    ("Sequence numbers", sequence::RULES),
    ("Fragments", fragment::RULES),
    ("Peering", peering::RULES),
    ("The circuit", circuit::RULES),
    ("Plain RIP and IPX", plain::RULES),
    ("Authentication", authentication::RULES),
    ("Packets", packet::RULES),
    ("Routes", routing::RULES),
    ("The capture", capture::RULES),
    ("The settings file", settings::RULES),
];

pub(crate) fn all_rules() -> impl Iterator<Item = &'static Rule> + Clone {
    GROUPS.iter().flat_map(|(_, rules)| *rules).copied()
}

pub(crate) fn rule_named(name: &str) -> Option<&'static Rule> {
    all_rules().find(|rule| rule.name == name)
}

impl Rule {
    /// Whether its finding means nothing while the capture goes on.
    pub(crate) fn is_about_the_end(&self) -> bool {
        [
            &capture::no_rip_traffic::RULE,
            &delivery::pending_at_end::RULE,
        ]
        .contains(&self)
    }

    /// Whether its finding is the cause that other findings name.
    pub(crate) fn is_cause_of_others(&self) -> bool {
        [
            &authentication::auth_failed::RULE,
            &circuit::circuit_down::RULE,
        ]
        .contains(&self)
    }

    pub(crate) fn is_about_plain_speakers(&self) -> bool {
        plain::RULES.contains(&self)
    }

    pub(crate) fn group(&self) -> &'static str {
        GROUPS
            .iter()
            .find(|(_, rules)| rules.contains(&self))
            .map_or("", |(title, _)| title)
    }
}
