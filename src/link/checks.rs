//! The checksums and frame check sequences that must follow a change to a packet.

use crc::{CRC_16_IBM_SDLC, CRC_32_ISO_HDLC, Crc};
use etherparse::checksum::Sum16BitWords;
use etherparse::{IpNumber, UdpHeader, UdpHeaderSlice};

use super::Address;
use super::headers::layer::Layer;
use super::headers::network::tunnel;
use super::headers::path::Path;
use super::trace::Trace;

/// The checksum's offset in each header.
const UDP_FIELD: usize = 6;
const TCP_FIELD: usize = 16;
const ICMP_FIELD: usize = 2;
const GRE_FIELD: usize = 4;

/// The FCS of PPP and Frame Relay, and that of Ethernet (RFC 1662 appendix C).
static FCS_16: Crc<u16> = Crc::<u16>::new(&CRC_16_IBM_SDLC);
static FCS_32: Crc<u32> = Crc::<u32>::new(&CRC_32_ISO_HDLC);

#[derive(Clone)]
enum Method {
    /// RFC 1071's checksum. The sum is that of the pseudo-header, if there is one.
    Internet(Sum16BitWords),
    Fcs16,
    Fcs32,
}

/// One check, as it stood in the capture.
pub(crate) struct Check {
    /// The octets that it covers, with its own field.
    pub covered: Trace,
    pub len: usize,
    /// The field's offset in those.
    pub field: usize,
    method: Method,
    was_right: bool,
}

impl Check {
    /// The check in the header that starts `input`, if it has one that covers what follows.
    pub(super) fn of_header(layer: Layer, input: &[u8], path: &Path) -> Option<Self> {
        let with_pseudo_header = |number, covered: &[u8], field| {
            let sum = pseudo_header(path, number, covered.len());
            // A sender that leaves the checksum to its network card writes only this sum.
            let offloaded = (!sum.ones_complement()).to_ne_bytes();
            let is_offloaded = covered.get(field..field + offloaded.len())? == offloaded;
            Self::new(Method::Internet(sum), covered, field, path)
                .filter(|check| check.was_right || !is_offloaded)
        };
        let plain = |field| Self::new(Method::Internet(Sum16BitWords::new()), input, field, path);
        match layer {
            Layer::Udp => {
                // A checksum of zero means that none was computed.
                let header = UdpHeaderSlice::from_slice(input).ok();
                let len = usize::from(header.filter(|it| it.checksum() != 0)?.length());
                let covered = input.get(..len).filter(|_| len >= UdpHeader::LEN);
                with_pseudo_header(IpNumber::UDP, covered.unwrap_or(input), UDP_FIELD)
            }
            Layer::Tcp => with_pseudo_header(IpNumber::TCP, input, TCP_FIELD),
            Layer::Icmpv6 => with_pseudo_header(IpNumber::IPV6_ICMP, input, ICMP_FIELD),
            Layer::Icmpv4 => plain(ICMP_FIELD),
            Layer::Gre if tunnel::gre_has_checksum(input) => plain(GRE_FIELD),
            // Few captures declare an Ethernet's FCS, and 32 bits do not fit by chance.
            Layer::Ethernet => {
                Self::of_fcs(input, size_of::<u32>(), path).filter(|it| it.was_right)
            }
            _ => None,
        }
    }

    pub(super) fn of_fcs(frame: &[u8], fcs_len: usize, path: &Path) -> Option<Self> {
        let method = match fcs_len {
            2 => Method::Fcs16,
            4 => Method::Fcs32,
            _ => return None,
        };
        Self::new(method, frame, frame.len().checked_sub(fcs_len)?, path)
    }

    fn new(method: Method, covered: &[u8], field: usize, path: &Path) -> Option<Self> {
        let right = method.value(covered, field)?;
        let found = &covered[field..field + right.len()];
        // Zero has two forms in ones' complement.
        let is_other_zero = matches!(method, Method::Internet(_)) && found == [0, 0];
        Some(Self {
            covered: path.buffer.trace_of(covered),
            len: covered.len(),
            field,
            was_right: found == right || (is_other_zero && right == [0xff, 0xff]),
            method,
        })
    }

    /// The field for the octets as they are now. A wrong check stays wrong, and like a right one it
    /// keeps nothing of what was overwritten.
    pub(crate) fn mended(&self, covered: &[u8]) -> Option<Vec<u8>> {
        let mut value = self.method.value(covered, self.field)?;
        if !self.was_right {
            value[0] = if value[0] == 1 { 2 } else { 1 };
        }
        Some(value)
    }
}

impl Method {
    fn value(&self, covered: &[u8], field: usize) -> Option<Vec<u8>> {
        let (before, rest) = covered.split_at_checked(field)?;
        Some(match self {
            Self::Internet(sum) => {
                let after = rest.get(size_of::<u16>()..)?;
                let sum = sum.clone().add_slice(before).add_slice(after);
                sum.to_ones_complement_with_no_zero().to_ne_bytes().into()
            }
            Self::Fcs16 => FCS_16.checksum(before).to_le_bytes().into(),
            Self::Fcs32 => FCS_32.checksum(before).to_le_bytes().into(),
        })
    }
}

/// The pseudo-headers of IPv4 and IPv6 differ only in zeros, which add nothing to the sum.
fn pseudo_header(path: &Path, number: IpNumber, len: usize) -> Sum16BitWords {
    let add = |mut sum: Sum16BitWords, address| match address {
        Address::V4(address) => sum.add_4bytes(address.octets()),
        Address::V6(address) => sum.add_16bytes(address.octets()),
        Address::Ipx(_) => sum,
    };
    let sum = Sum16BitWords::new()
        .add_2bytes([0, number.0])
        .add_4bytes((len as u32).to_be_bytes());
    [path.ip.src, path.ip.dst].into_iter().fold(sum, add)
}
