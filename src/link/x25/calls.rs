//! What X.25's calls and clears say of the circuit between two routers.
//!
//! They may have several calls at once, and may refuse a further one (RFC 1356 section 3.7). The
//! circuit is up from when the first connects until the last is cleared.

use foldhash::HashMap;

use crate::limits;
use crate::link::{Control, ControlProtocol, DownCause, Link, Options, Signal, VirtualCircuit};

/// The causes of X.25 table 5-6. Those from 80h on are a DTE's own.
const CLEARS: &[(u8, &str)] = &[
    (0x01, "X.25 Clear (number busy)"),
    (0x03, "X.25 Clear (invalid facility request)"),
    (0x05, "X.25 Clear (network congestion)"),
    (OUT_OF_ORDER, "X.25 Clear (out of order)"),
    (0x0b, "X.25 Clear (access barred)"),
    (0x0d, "X.25 Clear (not obtainable)"),
    (0x11, "X.25 Clear (remote procedure error)"),
    (0x13, "X.25 Clear (local procedure error)"),
    (ROA_OUT_OF_ORDER, "X.25 Clear (ROA out of order)"),
    (0x19, "X.25 Clear (reverse charging not subscribed)"),
    (0x21, "X.25 Clear (incompatible destination)"),
    (0x29, "X.25 Clear (fast select not subscribed)"),
];
const OUT_OF_ORDER: u8 = 0x09;
const ROA_OUT_OF_ORDER: u8 = 0x15;

/// The causes of a reset that only a permanent circuit has.
const PVC_OUT_OF_ORDER: u8 = 0x01;
const PVC_NETWORK_OUT_OF_ORDER: u8 = 0x1d;
const PVC_REMOTE_OPERATIONAL: u8 = 0x09;
const PVC_NETWORK_OPERATIONAL: u8 = 0x0f;

/// A step in the life of one call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Change {
    Placed,
    Connected,
    /// The network or the called end has ended it before it connected.
    Refused(Ending),
    /// Its caller has stopped waiting for an answer.
    Abandoned,
    Ended(Ending),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Ending {
    /// The name of the packet that ended it.
    name: &'static str,
    /// It is set if the way to the peer is broken.
    failure: Option<DownCause>,
}

impl Ending {
    pub(super) const RESTART: Self = Self::by("X.25 Restart");
    pub(super) const CHANNEL_REUSED: Self = Self::by("X.25 Call Request");
    pub(super) const TCP_CLOSED: Self = Self::by("TCP FIN or RST");
    pub(super) const TCP_REFUSED: Self = Self::by("TCP RST from XOT's port");
    pub(super) const TCP_UNANSWERED: Self = Self::by("a fourth TCP SYN to XOT's port");
    pub(super) const LINK_LOST: Self = Self {
        name: "a fourth SABM without a UA",
        failure: Some(DownCause::NoAnswer),
    };

    const fn by(name: &'static str) -> Self {
        Self {
            name,
            failure: None,
        }
    }

    pub(super) fn of_clear(cause: u8) -> Self {
        let known = CLEARS.iter().find(|&&(known, _)| known == cause);
        let is_broken = matches!(cause, OUT_OF_ORDER | ROA_OUT_OF_ORDER);
        Self {
            name: known.map_or("X.25 Clear", |&(_, name)| name),
            failure: is_broken.then_some(DownCause::NoAnswer),
        }
    }
}

impl Change {
    /// What a reset says of a permanent circuit.
    pub(super) fn of_reset(cause: u8) -> Option<Self> {
        match cause {
            PVC_OUT_OF_ORDER | PVC_NETWORK_OUT_OF_ORDER => Some(Self::Ended(Ending {
                name: "X.25 Reset (out of order)",
                failure: Some(DownCause::PvcInactive),
            })),
            PVC_REMOTE_OPERATIONAL | PVC_NETWORK_OPERATIONAL => Some(Self::Connected),
            _ => None,
        }
    }
}

/// How many calls are connected on each circuit.
#[derive(Default)]
pub(super) struct Calls {
    /// By the link that carries them.
    connected: HashMap<(Link, VirtualCircuit), u32>,
    /// The circuit that a pair of XOT hosts has had calls for. It is `None` if there were several.
    only_circuit: HashMap<Link, Option<VirtualCircuit>>,
}

impl Calls {
    /// Gives what the change means for its circuit, if anything.
    pub(super) fn on_change(
        &mut self,
        carrier: &Link,
        circuit: VirtualCircuit,
        change: Change,
    ) -> Option<Control> {
        if self.connected.len().max(self.only_circuit.len()) >= limits::LINES {
            *self = Self::default();
        }
        let key = (carrier.clone(), circuit);
        let before = self.connected.remove(&key).unwrap_or(0);
        let after = match change {
            Change::Connected => before.saturating_add(1),
            Change::Ended(_) => before.saturating_sub(1),
            Change::Placed | Change::Refused(_) | Change::Abandoned => before,
        };
        self.connected.extend((after > 0).then_some((key, after)));
        if change == Change::Placed {
            let only = self
                .only_circuit
                .entry(carrier.clone())
                .or_insert(Some(circuit));
            *only = only.filter(|&only| only == circuit);
        }
        let (name, signal) = match change {
            Change::Placed => ("X.25 Call Request", Signal::Request(Options::default())),
            Change::Connected => ("X.25 Call Accepted", Signal::Connected),
            Change::Refused(ending) => (ending.name, Signal::Refuse),
            Change::Abandoned => ("X.25 Clear", Signal::Terminate(Some(DownCause::NoAnswer))),
            Change::Ended(ending) => (ending.name, Signal::Terminate(ending.failure)),
        };
        let is_up_throughout = before > 0 && after > 0;
        (!is_up_throughout).then(|| Control::new(ControlProtocol::X25, name, signal))
    }

    /// The circuit that a TCP connection which never opened must have been for.
    pub(super) fn only_circuit(&self, carrier: &Link) -> Option<VirtualCircuit> {
        *self.only_circuit.get(carrier)?
    }
}
