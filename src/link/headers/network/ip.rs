//! IPv4, IPv6 and their extension headers, with etherparse.
//!
//! Only headers are sliced, so that a packet cut by the snap length is still read.

use etherparse::{
    IpAuthHeaderSlice, Ipv4HeaderSlice, Ipv6FragmentHeaderSlice, Ipv6Header, Ipv6HeaderSlice,
    Ipv6RawExtHeaderSlice,
};

use super::xot;
use crate::limits;
use crate::link::headers::layer::{Layer, Step, unreadable};
use crate::link::headers::path::{IpFragment, IpHeader, Path};
use crate::link::{Address, Checksums};

/// Whether the version field says 6.
pub(crate) fn is_v6(input: &[u8]) -> bool {
    input.first().is_some_and(|octet| octet >> 4 == 6)
}

fn has_right_checksum(header: &Ipv4HeaderSlice<'_>) -> bool {
    header.to_header().calc_header_checksum() == header.header_checksum()
}

/// Whether an IP header starts here, in a packet of `len` octets with any padding and FCS.
pub(crate) fn is_header(input: &[u8], len: usize) -> bool {
    let fits_v4 = |header: Ipv4HeaderSlice<'_>| {
        has_right_checksum(&header) || usize::from(header.total_len()) == len
    };
    let fits_v6 = |header: Ipv6HeaderSlice<'_>| {
        let declared = Ipv6Header::LEN + usize::from(header.payload_length());
        (declared..=declared + limits::IPV6_TRAILER).contains(&len)
    };
    Ipv4HeaderSlice::from_slice(input).is_ok_and(fits_v4)
        || Ipv6HeaderSlice::from_slice(input).is_ok_and(fits_v6)
}

pub(crate) fn raw(input: &[u8]) -> Step<'_> {
    let next = if is_v6(input) {
        Layer::Ipv6
    } else {
        Layer::Ipv4
    };
    Ok((input, next))
}

#[inline(always)]
pub(crate) fn v4<'a>(input: &'a [u8], path: &mut Path) -> Step<'a> {
    let header = Ipv4HeaderSlice::from_slice(input).map_err(unreadable)?;
    let next = Layer::of_ip_number(header.protocol());
    let rest = &input[header.slice().len()..];
    if next == Layer::Foreign || next == Layer::Tcp && !xot::has_port(rest) {
        return Ok((rest, Layer::Foreign));
    }
    path.ip = IpHeader {
        src: Address::V4(header.source_addr()),
        dst: Address::V4(header.destination_addr()),
        id: header.identification().into(),
        hop_limit: header.ttl(),
        total_len: Some(header.total_len()),
        wrong_checksum: path.checksums == Checksums::Verify && !has_right_checksum(&header),
    };
    // Segmentation offload leaves the total length at zero.
    let payload = header
        .payload_len()
        .map_or(rest, |declared| path.cut(rest, declared.into()));
    if header.is_fragmenting_payload() {
        path.fragment = IpFragment {
            protocol: header.protocol(),
            offset: header.fragments_offset(),
            more: header.more_fragments(),
        };
        return Ok((payload, next.fragmented()));
    }
    Ok((payload, next))
}

pub(crate) fn v6<'a>(input: &'a [u8], path: &mut Path) -> Step<'a> {
    let header = Ipv6HeaderSlice::from_slice(input).map_err(unreadable)?;
    path.ip = IpHeader {
        src: Address::V6(header.source_addr()),
        dst: Address::V6(header.destination_addr()),
        id: header.flow_label().value(),
        hop_limit: header.hop_limit(),
        total_len: None,
        wrong_checksum: false,
    };
    let rest = &input[header.slice().len()..];
    let payload = match header.payload_length() {
        0 => rest,
        declared => path.cut(rest, declared.into()),
    };
    Ok((payload, Layer::of_ip_number(header.next_header())))
}

pub(crate) fn v6_options(input: &[u8]) -> Step<'_> {
    let header = Ipv6RawExtHeaderSlice::from_slice(input).map_err(unreadable)?;
    Ok((
        &input[header.slice().len()..],
        Layer::of_ip_number(header.next_header()),
    ))
}

pub(crate) fn v6_fragment<'a>(input: &'a [u8], path: &mut Path) -> Step<'a> {
    let header = Ipv6FragmentHeaderSlice::from_slice(input).map_err(unreadable)?;
    let protocol = header.next_header();
    path.ip.id = header.identification();
    path.fragment = IpFragment {
        protocol,
        offset: header.fragment_offset(),
        more: header.more_fragments(),
    };
    let mut next = Layer::of_ip_number(protocol);
    if header.is_fragmenting_payload() {
        next = next.fragmented();
    }
    Ok((&input[header.slice().len()..], next))
}

/// IPsec's authentication header, which is how RIPng is authenticated (RFC 2080 section 4).
pub(crate) fn authentication(input: &[u8]) -> Step<'_> {
    let header = IpAuthHeaderSlice::from_slice(input).map_err(unreadable)?;
    Ok((
        &input[header.slice().len()..],
        Layer::of_ip_number(header.next_header()),
    ))
}
