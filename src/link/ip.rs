//! IPv4, IPv6 and their extension headers, with etherparse.
//!
//! Only headers are sliced, so that a packet cut by the snap length is still read.

use etherparse::{
    IpAuthHeaderSlice, Ipv4HeaderSlice, Ipv6FragmentHeaderSlice, Ipv6HeaderSlice,
    Ipv6RawExtHeaderSlice,
};
use nom::number::complete::be_u8;

use super::Address;
use super::layer::{IpFragment, IpHeader, Layer, Path, Step};

pub(crate) fn unreadable<E>(_: E) -> nom::Err<()> {
    nom::Err::Error(())
}

/// Whether an IP header starts here, in a packet of `len` octets with any padding and FCS.
pub(crate) fn is_header(input: &[u8], len: usize) -> bool {
    let is_v4 = |header: Ipv4HeaderSlice<'_>| {
        header.to_header().calc_header_checksum() == header.header_checksum()
            || usize::from(header.total_len()) == len
    };
    let is_v6 = |header: Ipv6HeaderSlice<'_>| {
        matches!(
            len.checked_sub(40 + usize::from(header.payload_length())),
            Some(..=8)
        )
    };
    Ipv4HeaderSlice::from_slice(input).is_ok_and(is_v4)
        || Ipv6HeaderSlice::from_slice(input).is_ok_and(is_v6)
}

pub(crate) fn raw(input: &[u8]) -> Step<'_> {
    Ok((
        input,
        if be_u8(input)?.1 >> 4 == 6 {
            Layer::Ipv6
        } else {
            Layer::Ipv4
        },
    ))
}

pub(crate) fn v4<'a>(input: &'a [u8], path: &mut Path) -> Step<'a> {
    let header = Ipv4HeaderSlice::from_slice(input).map_err(unreadable)?;
    let next = Layer::of_ip_number(header.protocol());
    let rest = &input[header.slice().len()..];
    if next == Layer::Foreign {
        return Ok((rest, next));
    }
    path.ip = IpHeader {
        src: Address::V4(header.source_addr()),
        dst: Address::V4(header.destination_addr()),
        id: header.identification().into(),
        hop_limit: header.ttl(),
        wrong_checksum: path.verify_checksums
            && header.to_header().calc_header_checksum() != header.header_checksum(),
    };
    // Segmentation offload leaves the total length at zero.
    let payload = header
        .payload_len()
        .map_or(rest, |declared| path.cut(rest, declared.into()));
    if header.is_fragmenting_payload() {
        let (offset, more) = (header.fragments_offset(), header.more_fragments());
        path.fragment = IpFragment {
            protocol: header.protocol(),
            offset,
            more,
        };
        return Ok((payload, Layer::IpFragment));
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
    let next = match Layer::of_ip_number(protocol) {
        next if next == Layer::Foreign || !header.is_fragmenting_payload() => next,
        _ => Layer::IpFragment,
    };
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
