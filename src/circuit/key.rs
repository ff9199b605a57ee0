//! What a line is looked up by.

use std::hash::{BuildHasher, Hash};

use crate::capture::End;
use crate::link::{Circuit, ControlProtocol, Link, Mac};

/// One link may have a line of each kind, as PPP on a Frame Relay PVC does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    /// The way to a Frame Relay switch.
    Lmi,
    Pvc,
    PointToPoint,
}

/// A hash, so that to look up a datagram's line allocates nothing.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Key(u64);

/// A link, or one that carries it, in one capture.
#[derive(Clone, Copy)]
pub(super) struct Place<'a> {
    end: Option<End>,
    interface: u32,
    circuits: &'a [Circuit],
}

impl Kind {
    pub(super) const ALL: [Self; 3] = [Self::PointToPoint, Self::Pvc, Self::Lmi];

    pub(super) fn of(protocol: ControlProtocol) -> Self {
        match protocol {
            ControlProtocol::Lmi => Self::Lmi,
            ControlProtocol::Pvc => Self::Pvc,
            _ => Self::PointToPoint,
        }
    }
}

impl<'a> Place<'a> {
    pub(super) fn new(link: &'a Link, end: Option<End>) -> Self {
        let circuits = &link.circuits[..];
        Self {
            end,
            interface: link.interface,
            circuits: circuits
                .strip_suffix(&[Circuit::SecondCapture])
                .unwrap_or(circuits),
        }
    }

    /// The link that this one is on, if it is a VLAN, a DLCI, a session or a tunnel.
    pub(super) fn carrier(self) -> Option<Self> {
        let (last, circuits) = self.circuits.split_last()?;
        // A bundle has no interface of its own.
        (*last != Circuit::Bundle).then_some(Self { circuits, ..self })
    }

    pub(super) fn is_pppoe_session(self) -> bool {
        matches!(self.circuits.last(), Some(Circuit::Pppoe(_)))
    }

    pub(super) fn key(self, kind: Kind) -> Key {
        key((kind, self.end, self.interface, self.circuits))
    }

    /// A PPPoE session is named by its id and its two stations (RFC 2516 section 4), on whichever interface.
    pub(super) fn session_key(self, stations: [Mac; 2]) -> Key {
        let mut stations = stations.map(|mac| mac.0);
        stations.sort_unstable();
        key(("session", self.end, self.on_the_wire(), stations))
    }

    /// The line that a PPPoE host dials. Without a host, the line that was last dialled here.
    pub(super) fn host_key(self, host: Option<Mac>) -> Key {
        let ethernet = self.carrier().filter(|_| self.is_pppoe_session());
        let interface = host.is_none().then_some(self.interface);
        let circuits = ethernet.unwrap_or(self).on_the_wire();
        key(("host", self.end, interface, circuits, host))
    }

    /// Whether the two may be the sides of a tap, or the two session ids of one L2TP call.
    pub(super) fn may_be_reverse_of(self, other: Self) -> bool {
        let is_alike = |pair: (&Circuit, &Circuit)| match pair {
            (Circuit::L2tp(_), Circuit::L2tp(_))
            | (Circuit::Pseudowire(_), Circuit::Pseudowire(_)) => true,
            (ours, theirs) => ours == theirs,
        };
        self.end == other.end
            && self.circuits.len() == other.circuits.len()
            && self.circuits.iter().zip(other.circuits).all(is_alike)
    }

    fn on_the_wire(self) -> &'a [Circuit] {
        match self.circuits {
            [Circuit::Device(_), rest @ ..] => rest,
            all => all,
        }
    }
}

fn key(parts: impl Hash) -> Key {
    Key(foldhash::quality::FixedState::default().hash_one(parts))
}
