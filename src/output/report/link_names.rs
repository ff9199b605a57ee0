//! Names the sessions' links where addresses do not tell them apart, as with `fe80::1` on every interface.

use std::collections::BTreeMap;

use foldhash::HashMap;

use crate::link::{Circuit, Link};
use crate::output::values::strings::printable;
use crate::session::{Session, SessionId};

#[derive(Default)]
pub(crate) struct LinkNames(HashMap<SessionId, String>);

impl LinkNames {
    pub(super) fn new(sessions: &[Session], interface_names: &BTreeMap<u32, String>) -> Self {
        // An address has `None` once it has been seen on a second link.
        let mut only_links = HashMap::default();
        for session in sessions {
            for &peer in &session.peers {
                let only = only_links.entry(peer).or_insert(Some(&session.link));
                *only = only.filter(|&link| *link == session.link);
            }
        }
        let is_ambiguous =
            |session: &Session| session.peers.iter().all(|peer| only_links[peer].is_none());
        if !sessions.iter().any(is_ambiguous) {
            return Self::default();
        }
        let named = |session: &Session| (session.id, name(&session.link, interface_names));
        Self(sessions.iter().map(named).collect())
    }

    pub(crate) fn of(&self, session: SessionId) -> Option<&str> {
        self.0.get(&session).map(String::as_str)
    }
}

/// As in "eth0, VLAN 5". A multilink bundle is on several interfaces, and takes the name of none.
fn name(link: &Link, interface_names: &BTreeMap<u32, String>) -> String {
    let is_bundle = link.circuits.contains(&Circuit::Bundle);
    let Some(interface) = interface_names.get(&link.interface).filter(|_| !is_bundle) else {
        return link.to_string();
    };
    let circuits = link.circuits.iter().map(|circuit| format!(", {circuit}"));
    format!("{}{}", printable(interface), String::from_iter(circuits))
}
