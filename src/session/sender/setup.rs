//! How a speaker is configured, as far as its packets show.

use crate::capture::{FrameId, Span, Timestamp};
use crate::limits;
use crate::link::{Address, IpxFraming, Network};
use crate::session::{Packet, Stamp};
use crate::wire::{Auth, AuthKind, Dialect, Role};

/// A router that rolls its key over may send with two in turn. After more changes than this, it has no one setup.
const MOST_CHANGES: u8 = 4;
/// Packets that come closer together than this are one update, or one query.
const ONE_SENDING: Span = Span::millis(800);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Setup {
    /// A plain speaker may send requests and responses in different ways. On a demand circuit this is always set.
    pub is_response: bool,
    pub version: Option<u8>,
    /// A plain message goes to RIPv2's group, which a RIPv1 router does not join.
    pub is_multicast: bool,
    pub auth: AuthKind,
    pub key_id: Option<u8>,
    /// The password is kept as a hash, so that no finding can show it.
    pub password: Option<u64>,
    pub framing: Option<IpxFraming>,
    /// The number that a plain IPX broadcast gives the link, if it gives one.
    pub network: Option<Network>,
}

#[derive(Clone, Copy)]
pub(crate) struct SetupUse {
    pub setup: Setup,
    pub first: Stamp,
    /// The message with which the speaker last changed to this setup.
    pub since: Stamp,
    pub latest: Timestamp,
    latest_frame: FrameId,
    pub sendings: u32,
    /// Whether its packets fit the key that the user gave.
    pub fits_key: Option<bool>,
    pub is_point_to_point: bool,
}

#[derive(Clone, Default)]
pub(crate) struct Setups {
    all: Vec<SetupUse>,
    /// The index of the setup that was used last.
    current: usize,
    changes: u8,
    /// The latest message was a request without authentication.
    has_asked_without: bool,
}

impl Setup {
    fn of(packet: &Packet<'_>) -> Self {
        let message = &packet.message;
        let envelope = &packet.datagram.envelope;
        let auth = message.auth.as_ref();
        let is_plain = message.dialect() == Some(Dialect::Plain);
        // A NetWare server may send from its internal network, and a client does not know the link's.
        let network = match (envelope.src, envelope.dst) {
            (Address::Ipx(src), Address::Ipx(dst))
                if is_plain && envelope.dst.is_group() && src.network == dst.network =>
            {
                Some(src.network)
            }
            _ => None,
        };
        Self {
            is_response: !is_plain || message.role() == Some(Role::Response),
            version: message.version,
            is_multicast: is_plain
                && matches!(envelope.dst, Address::V4(dst) if dst.is_multicast()),
            auth: auth.map_or(AuthKind::None, Auth::kind),
            key_id: auth.and_then(Auth::cryptographic).map(|auth| auth.key_id),
            password: auth.and_then(Auth::password_hash),
            framing: envelope.ipx_framing,
            network: network.filter(|&network| network != Network::THIS),
        }
    }
}

impl SetupUse {
    /// Whether the two setups were in use at the same time.
    pub(crate) fn overlaps(&self, other: &Self) -> bool {
        self.first.steady < other.latest && other.first.steady < self.latest
    }
}

impl Setups {
    /// Takes every message, even one that its receiver must discard.
    pub(crate) fn on_message(&mut self, packet: &Packet<'_>) {
        if !self.is_shown_by(packet) {
            return;
        }
        let now = packet.stamp;
        let setup = Setup::of(packet);
        let is_current = self.current().is_some_and(|current| current.setup == setup);
        if !is_current {
            let known = self.all.iter().position(|known| known.setup == setup);
            self.current = known.unwrap_or_else(|| self.add(setup, packet));
        }
        let current = &mut self.all[self.current];
        let fits_key = packet.verified.or(current.fits_key);
        if !is_current || fits_key != current.fits_key {
            current.since = now;
            self.changes = self.changes.saturating_add(1);
        }
        current.fits_key = fits_key;
        current.sendings = current
            .sendings
            .saturating_add((now.steady - current.latest >= ONE_SENDING).into());
        current.latest = now.steady;
        current.latest_frame = now.frame;
    }

    pub(crate) fn all(&self) -> &[SetupUse] {
        &self.all
    }

    pub(crate) fn current(&self) -> Option<&SetupUse> {
        self.all.get(self.current)
    }

    /// The current setup, unless the speaker keeps changing it.
    pub(crate) fn steady(&self) -> Option<&SetupUse> {
        self.current().filter(|_| self.changes <= MOST_CHANGES)
    }

    pub(crate) fn auth(&self) -> AuthKind {
        self.current()
            .map_or(AuthKind::None, |current| current.setup.auth)
    }

    /// The last message with another kind of authentication, and the first with the present kind after it.
    pub(crate) fn change_of_auth(&self) -> Option<(FrameId, Stamp)> {
        let others = self
            .all
            .iter()
            .filter(|other| other.setup.auth.conflicts_with(self.auth()));
        let last = others.map(|other| other.latest_frame).max()?;
        let starts = self.all.iter().map(|known| known.since);
        let later = starts.filter(|since| since.frame > last);
        Some((last, later.min_by_key(|since| since.frame)?))
    }

    /// A message without authentication does not always show that its sender uses none.
    fn is_shown_by(&mut self, packet: &Packet<'_>) -> bool {
        let message = &packet.message;
        let asks_without = message.auth.is_none() && message.role() == Some(Role::Request);
        let had_asked_without = std::mem::replace(&mut self.has_asked_without, asks_without);
        let is_on_demand = message.dialect() != Some(Dialect::Plain);
        match message.role() {
            _ if message.malformed.is_some() => false,
            _ if message.auth.is_some() || (is_on_demand && self.all.is_empty()) => true,
            // The capture may have cut the authentication off.
            _ if message.is_truncated() && message.entry_count() == 0 => false,
            // Some senders authenticate only their responses. One that sends nothing but requests has shown all it has.
            Some(Role::Acknowledge) if is_on_demand => false,
            Some(Role::Request) if is_on_demand => had_asked_without,
            _ => true,
        }
    }

    /// Returns the index of the new setup. At the limit, the one that has gone unused for longest is forgotten.
    fn add(&mut self, setup: Setup, packet: &Packet<'_>) -> usize {
        let now = packet.stamp;
        self.all
            .sort_by_key(|known| std::cmp::Reverse(known.latest));
        self.all.truncate(limits::SETUPS - 1);
        self.all.reserve_exact(1);
        self.all.push(SetupUse {
            setup,
            first: now,
            since: now,
            latest: now.steady,
            latest_frame: now.frame,
            sendings: 1,
            fits_key: None,
            is_point_to_point: packet.datagram.envelope.is_point_to_point,
        });
        self.all.len() - 1
    }
}
