//! What a virtual circuit carries (RFC 1356 sections 3.2 to 3.4).

use etherparse::{Ipv4HeaderSlice, Ipv6Header, Ipv6HeaderSlice};

use crate::link::datagram::IPX_HEADER_LEN;
use crate::link::headers::data_link::serial;
use crate::link::headers::layer::Layer;

const NLPID_NULL: u8 = 0x00;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Encapsulation {
    /// The call named the one protocol.
    Single(Layer),
    /// Each packet sequence starts with an NLPID.
    Null,
    /// The capture lacks the call, or its user data is not RFC 1356's. Each datagram must show
    /// what it is.
    #[default]
    Unknown,
}

impl Encapsulation {
    pub(super) fn of_call(user_data: &[u8]) -> Self {
        if user_data.first() == Some(&NLPID_NULL) {
            return Self::Null;
        }
        match serial::nlpid(user_data) {
            Ok((_, layer @ (Layer::Ipv4 | Layer::Ipv6 | Layer::Ipx | Layer::Ppp))) => {
                Self::Single(layer)
            }
            _ => Self::Unknown,
        }
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Single(Layer::Ipv4) => "IP",
            Self::Single(Layer::Ipv6) => "IPv6",
            Self::Single(Layer::Ipx) => "IPX",
            Self::Single(_) => "PPP",
            Self::Null => "several protocols",
            Self::Unknown => "an unnamed protocol",
        }
    }

    /// The ways to read a packet sequence: each a layer, and the octets from its header on.
    pub(super) fn readings(self, sequence: &[u8]) -> impl Iterator<Item = (Layer, &[u8])> {
        let bare = [Layer::Ipv4, Layer::Ipv6, Layer::Ipx, Layer::Ppp]
            .into_iter()
            .filter(move |&layer| match self {
                Self::Single(named) => layer == named,
                Self::Null => false,
                Self::Unknown => layer != Layer::Ppp,
            });
        let multiplexed = match self {
            Self::Single(_) => None,
            Self::Null | Self::Unknown => serial::nlpid(sequence).ok(),
        };
        let multiplexed = multiplexed.map(|(rest, layer)| (layer, rest));
        multiplexed
            .into_iter()
            .chain(bare.map(move |layer| (layer, sequence)))
    }

    /// The reading under which the sequence is a datagram of just its length.
    pub(super) fn whole_datagram(self, sequence: &[u8], missing: usize) -> Option<(Layer, &[u8])> {
        self.readings(sequence)
            .find(|&(layer, packet)| has_len(layer, packet, packet.len() + missing) == Some(true))
    }
}

/// Whether a packet's header gives this length. It is `None` for a layer that has no length.
pub(super) fn has_len(layer: Layer, packet: &[u8], len: usize) -> Option<bool> {
    match (layer, packet) {
        (Layer::Ipv4, _) => Some(
            Ipv4HeaderSlice::from_slice(packet)
                .is_ok_and(|header| usize::from(header.total_len()) == len),
        ),
        (Layer::Ipv6, _) => Some(
            Ipv6HeaderSlice::from_slice(packet)
                .is_ok_and(|header| Ipv6Header::LEN + usize::from(header.payload_length()) == len),
        ),
        (Layer::Ipx, &[_, _, high, low, ..]) => {
            let declared = usize::from(u16::from_be_bytes([high, low]));
            // NetWare pads a packet to an even length.
            let fits = len == declared || len == declared.next_multiple_of(2);
            Some(fits && declared >= IPX_HEADER_LEN)
        }
        (Layer::Ipx, _) => Some(false),
        _ => None,
    }
}
