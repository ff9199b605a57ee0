//! How a plain speaker is configured, as far as its packets show.

use crate::capture::{Span, Timestamp};
use crate::link::{Address, IpxFraming, Network};
use crate::session::packet::{Packet, Stamp};
use crate::wire::{Auth, AuthKind, Role};

/// A router may send two versions, use two keys, or have all four IPX framings.
const MOST_SETUPS: usize = 8;
/// Packets that come closer together than this are one update, or one query.
const ONE_SENDING: Span = Span::millis(800);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Setup {
    pub is_response: bool,
    pub version: Option<u8>,
    /// It goes to RIPv2's group, which a RIPv1 router does not join.
    pub is_multicast: bool,
    pub auth: AuthKind,
    pub key_id: Option<u8>,
    /// A hash.
    pub password: Option<u64>,
    pub framing: Option<IpxFraming>,
    /// The number that an IPX broadcast gives the link, if it gives one.
    pub network: Option<Network>,
}

#[derive(Clone, Copy)]
pub(crate) struct SetupUse {
    pub setup: Setup,
    pub first: Stamp,
    pub latest: Timestamp,
    pub sendings: u32,
}

#[derive(Clone, Default)]
pub(super) struct Setups(pub Vec<SetupUse>);

impl Setup {
    fn of(packet: &Packet<'_>) -> Self {
        let message = &packet.message;
        let envelope = &packet.datagram.envelope;
        let auth = message.auth.as_ref();
        // A NetWare server may send from its internal network, and a client does not know the link's.
        let network = match (envelope.src, envelope.dst) {
            (Address::Ipx(src), Address::Ipx(dst))
                if envelope.dst.is_group() && src.network == dst.network =>
            {
                Some(src.network)
            }
            _ => None,
        };
        Self {
            is_response: message.role() == Some(Role::Response),
            version: message.version,
            is_multicast: matches!(envelope.dst, Address::V4(dst) if dst.is_multicast()),
            auth: auth.map_or(AuthKind::None, Auth::kind),
            key_id: auth.and_then(Auth::cryptographic).map(|auth| auth.key_id),
            password: auth.and_then(Auth::password_hash),
            framing: envelope.ipx_framing,
            network: network.filter(|&network| network != Network::THIS),
        }
    }
}

impl SetupUse {
    /// Whether each was used after the other had begun to be.
    pub(crate) fn overlaps(&self, other: &Self) -> bool {
        self.first.steady < other.latest && other.first.steady < self.latest
    }
}

impl Setups {
    pub(super) fn on_message(&mut self, packet: &Packet<'_>) {
        let message = &packet.message;
        let may_have_lost_auth =
            message.is_truncated() && message.auth.is_none() && message.entry_count() == 0;
        if message.malformed.is_some() || may_have_lost_auth {
            return;
        }
        let setup = Setup::of(packet);
        let now = packet.stamp.steady;
        if let Some(known) = self.0.iter_mut().find(|known| known.setup == setup) {
            known.sendings = known
                .sendings
                .saturating_add((now - known.latest >= ONE_SENDING).into());
            known.latest = now;
            return;
        }
        self.0.sort_by_key(|known| std::cmp::Reverse(known.latest));
        self.0.truncate(MOST_SETUPS - 1);
        self.0.reserve_exact(1);
        self.0.push(SetupUse {
            setup,
            first: packet.stamp,
            latest: now,
            sendings: 1,
        });
    }
}
