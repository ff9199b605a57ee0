//! ICMP and ICMPv6 errors that say a datagram was not delivered (RFC 792, RFC 4443).

use etherparse::{Icmpv4Slice, Icmpv6Slice, icmpv4, icmpv6};

use super::{ip, transport};
use crate::link::headers::layer::Layer;
use crate::link::headers::path::Path;
use crate::link::{Address, Candidate, Reason};

/// An error, and the UDP datagram that it quotes.
pub(crate) struct Quote<'a> {
    pub reporter: Address,
    pub reason: Reason,
    pub src: Address,
    pub datagram: Candidate<'a>,
}

pub(crate) fn v4<'a>(input: &'a [u8], path: &mut Path) -> Option<Quote<'a>> {
    let message = Icmpv4Slice::from_slice(input).ok()?;
    if message.type_u8() != icmpv4::TYPE_DEST_UNREACH {
        return None;
    }
    let reason = match message.code_u8() {
        icmpv4::CODE_DST_UNREACH_NET | icmpv4::CODE_DST_UNREACH_NET_UNKNOWN => Reason::Network,
        icmpv4::CODE_DST_UNREACH_HOST | icmpv4::CODE_DST_UNREACH_HOST_UNKNOWN => Reason::Host,
        icmpv4::CODE_DST_UNREACH_PROTOCOL => Reason::Protocol,
        icmpv4::CODE_DST_UNREACH_PORT => Reason::Port,
        icmpv4::CODE_DST_UNREACH_NET_PROHIB
        | icmpv4::CODE_DST_UNREACH_HOST_PROHIB
        | icmpv4::CODE_DST_UNREACH_FILTER_PROHIB => Reason::Prohibited,
        icmpv4::CODE_DST_UNREACH_NEED_FRAG => {
            let [_, _, high, low] = message.bytes5to8();
            too_big(u16::from_be_bytes([high, low]).into())
        }
        code => Reason::Other { code },
    };
    quote(reason, Layer::Ipv4, message.payload(), path)
}

pub(crate) fn v6<'a>(input: &'a [u8], path: &mut Path) -> Option<Quote<'a>> {
    let message = Icmpv6Slice::from_slice(input).ok()?;
    let reason = match message.type_u8() {
        icmpv6::TYPE_PACKET_TOO_BIG => too_big(u32::from_be_bytes(message.bytes5to8())),
        icmpv6::TYPE_DST_UNREACH => match message.code_u8() {
            icmpv6::CODE_DST_UNREACH_NO_ROUTE => Reason::Network,
            icmpv6::CODE_DST_UNREACH_ADDR => Reason::Host,
            icmpv6::CODE_DST_UNREACH_PORT => Reason::Port,
            // RFC 4443 section 3.1 makes a failed policy and a reject route cases of "prohibited".
            icmpv6::CODE_DST_UNREACH_PROHIBITED
            | icmpv6::CODE_DST_UNREACH_SOURCE_ADDRESS_FAILED_POLICY
            | icmpv6::CODE_DST_UNREACH_REJECT_ROUTE_TO_DEST => Reason::Prohibited,
            code => Reason::Other { code },
        },
        _ => return None,
    };
    quote(reason, Layer::Ipv6, message.payload(), path)
}

fn too_big(mtu: u32) -> Reason {
    Reason::FragmentationNeeded {
        mtu: (mtu > 0).then_some(mtu),
    }
}

/// Follows the quoted IP header and its extensions to UDP. It enters no tunnel.
fn quote<'a>(
    reason: Reason,
    mut layer: Layer,
    mut input: &'a [u8],
    path: &mut Path,
) -> Option<Quote<'a>> {
    let reporter = path.ip.src;
    while layer != Layer::Udp {
        let step = match layer {
            Layer::Ipv4 => ip::v4(input, path),
            Layer::Ipv6 => ip::v6(input, path),
            Layer::Ipv6Options => ip::v6_options(input),
            Layer::Ipv6Fragment => ip::v6_fragment(input, path),
            Layer::IpAuthentication => ip::authentication(input),
            Layer::IpFragment if path.fragment.is_first() => {
                Ok((input, Layer::of_ip_number(path.fragment.protocol)))
            }
            _ => return None,
        };
        let (rest, next) = step.ok()?;
        input = rest;
        layer = next;
    }
    Some(Quote {
        reporter,
        reason,
        src: path.ip.src,
        datagram: transport::udp_candidate(input, path)?,
    })
}
