//! What tells one link from another.

use std::fmt;

use super::{Address, Mac, VirtualCircuit};

/// One layer of a link's identity. It is the same in both directions wherever the protocol allows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Circuit {
    /// The kernel's interface index, from a Linux SLL2 or NFLOG header.
    Device(u32),
    /// Junos's index of a unit, such as `ge-0/0/0.10`.
    LogicalInterface(u32),
    Vlan(u16),
    Dlci(u32),
    Pppoe(u16),
    /// A PPP multilink bundle, whichever member interface a fragment came on.
    Bundle,
    Pseudowire(u32),
    Vxlan(u32),
    Geneve(u32),
    GreKey(u32),
    Erspan(u16),
    /// An IP tunnel. Its endpoints are in ascending order, so that both directions are one link.
    Tunnel {
        kind: &'static str,
        endpoints: [Address; 2],
    },
    L2tp(u16),
    /// The two stations of an LLC type 2 connection, in ascending order.
    Llc2([Mac; 2]),
    X25(VirtualCircuit),
    /// A sniffer's stream, with the address that sends it if the capture has that.
    Tzsp {
        sensor: Option<Address>,
        encapsulation: u16,
    },
    /// Marks a link that only the second capture of `--both-ends` has.
    SecondCapture,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Link {
    /// The capture interface.
    pub interface: u32,
    /// The VLANs, DLCIs and tunnels around the packet, outermost first.
    pub circuits: Vec<Circuit>,
}

impl Link {
    /// Whether this is the capture's first interface, with no VLAN, tunnel or other circuit on it.
    pub(crate) fn is_default(&self) -> bool {
        self.interface == 0 && self.circuits.is_empty()
    }

    /// This link, and each that it is a VLAN, a DLCI, a session or a tunnel on.
    pub(crate) fn with_carriers(&self) -> impl Iterator<Item = Self> {
        (0..=self.circuits.len()).map(|len| Self {
            interface: self.interface,
            circuits: self.circuits[..len].to_vec(),
        })
    }

    pub(crate) fn is_x25(&self) -> bool {
        matches!(self.circuits.last(), Some(Circuit::X25(_)))
    }

    /// Whether it is an X.25 call from before the capture, or a permanent circuit.
    pub(crate) fn is_x25_without_addresses(&self) -> bool {
        matches!(
            self.circuits.last(),
            Some(Circuit::X25(
                VirtualCircuit::Channel(_) | VirtualCircuit::Connection(_)
            ))
        )
    }

    /// The interface and circuits that this link shares with the other VLANs or DLCIs of its trunk.
    pub(crate) fn trunk(&self) -> (u32, &[Circuit]) {
        let mut circuits = &self.circuits[..];
        while let [outer @ .., Circuit::Vlan(_) | Circuit::Dlci(_)] = circuits {
            circuits = outer;
        }
        (self.interface, circuits)
    }

    pub(crate) fn is_pppoe_session(&self) -> bool {
        matches!(self.circuits.last(), Some(Circuit::Pppoe(_)))
    }

    /// Whether the two links may be two calls on one line. Each call gets a new interface index, or
    /// a new PPPoE session. An X.25 call has another name if the capture lacks its set-up.
    pub(crate) fn may_be_redial_of(&self, other: &Self) -> bool {
        let is_same_line = |pair: (&Circuit, &Circuit)| match pair {
            (Circuit::Device(_), Circuit::Device(_)) | (Circuit::Pppoe(_), Circuit::Pppoe(_)) => {
                true
            }
            (Circuit::X25(_), Circuit::X25(_)) => true,
            (ours, theirs) => ours == theirs,
        };
        self.interface == other.interface
            && self.circuits.len() == other.circuits.len()
            && self.circuits.iter().zip(&other.circuits).all(is_same_line)
    }

    /// Whether the two links are different VLANs, PPPoE sessions, DLCIs, X.25 calls or Junos units. A
    /// packet seen on both was then sent twice, and not captured twice.
    pub(crate) fn is_parallel_to(&self, other: &Self) -> bool {
        // A link that two captures share has the first one's name, which may lack the second one's VLAN.
        let is_of_second = |link: &Self| link.circuits.last() == Some(&Circuit::SecondCapture);
        if is_of_second(self) != is_of_second(other) {
            return true;
        }
        self.circuits
            .iter()
            .zip(&other.circuits)
            .any(|pair| match pair {
                (Circuit::Vlan(ours), Circuit::Vlan(theirs))
                | (Circuit::Pppoe(ours), Circuit::Pppoe(theirs)) => ours != theirs,
                (Circuit::Dlci(ours), Circuit::Dlci(theirs))
                | (Circuit::LogicalInterface(ours), Circuit::LogicalInterface(theirs)) => {
                    ours != theirs
                }
                (Circuit::X25(ours), Circuit::X25(theirs)) => ours != theirs,
                _ => false,
            })
    }
}

impl fmt::Display for Circuit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Device(index) => write!(f, "ifindex {index}"),
            Self::LogicalInterface(index) => write!(f, "logical interface {index}"),
            Self::Vlan(id) => write!(f, "VLAN {id}"),
            Self::Dlci(dlci) => write!(f, "DLCI {dlci}"),
            Self::Pppoe(session) => write!(f, "PPPoE session {session}"),
            Self::Bundle => write!(f, "multilink bundle"),
            Self::Pseudowire(label) => write!(f, "pseudowire {label}"),
            Self::Vxlan(vni) => write!(f, "VXLAN {vni}"),
            Self::Geneve(vni) => write!(f, "Geneve {vni}"),
            Self::GreKey(key) => write!(f, "key {key}"),
            Self::Erspan(session) => write!(f, "ERSPAN session {session}"),
            Self::Tunnel {
                kind,
                endpoints: [low, high],
            } => write!(f, "{kind} tunnel {low:#} - {high:#}"),
            Self::Llc2([low, high]) => write!(f, "LLC2 {low} - {high}"),
            Self::X25(circuit) => circuit.fmt(f),
            Self::Tzsp {
                sensor: Some(sensor),
                ..
            } => write!(f, "TZSP from {sensor:#}"),
            Self::Tzsp { sensor: None, .. } => write!(f, "TZSP"),
            Self::SecondCapture => write!(f, "in capture B"),
            Self::L2tp(session) => write!(f, "session {session}"),
        }
    }
}

impl fmt::Display for Link {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "interface {}", self.interface)?;
        self.circuits
            .iter()
            .try_for_each(|circuit| write!(f, ", {circuit}"))
    }
}
