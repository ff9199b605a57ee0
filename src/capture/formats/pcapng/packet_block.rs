//! The two pcapng blocks that hold a packet with its time.

use nom::bytes::complete::take;
use pcap_parser::pcapng::{parse_enhancedpacketblock_be, parse_enhancedpacketblock_le};
use pcap_parser::traits::PcapNGPacketBlock;

use super::block::{self, ALIGNMENT};
use super::options::{self, EPB_DROPCOUNT};
use crate::capture::formats::byte_order::{ByteOrder, Parsed};

/// The offsets are from the start of the block, and are the same in both kinds.
pub(crate) const CAPTURED_LEN_OFFSET: usize = 20;
pub(crate) const DATA_OFFSET: usize = 28;

pub(crate) struct PacketBlock<'a> {
    /// The interface's place in its section.
    pub interface: u32,
    pub time_high: u32,
    pub time_low: u32,
    pub original_len: u32,
    /// Packets dropped before this one. A count of all ones means "not known", and is read as 0.
    pub dropped_before: u64,
    pub data: &'a [u8],
    pub options: &'a [u8],
}

impl<'a> PacketBlock<'a> {
    /// `block` is whole, so what pcap-parser calls incomplete is a packet longer than its block.
    pub(crate) fn enhanced(block: &'a [u8], byte_order: ByteOrder) -> Option<Self> {
        let parsed = match byte_order {
            ByteOrder::Little => parse_enhancedpacketblock_le(block),
            ByteOrder::Big => parse_enhancedpacketblock_be(block),
        };
        let (_, packet) = parsed.ok()?;
        let padded_data = packet.data;
        let drops = options::find_u64(&packet.options, EPB_DROPCOUNT, byte_order);
        let options = DATA_OFFSET + padded_data.len()..block.len() - block::TRAILER_LEN;
        Some(Self {
            interface: packet.if_id,
            time_high: packet.ts_high,
            time_low: packet.ts_low,
            original_len: packet.origlen,
            dropped_before: drops.filter(|&drops| drops != u64::MAX).unwrap_or(0),
            data: &padded_data[..packet.packet_data().len()],
            options: &block[options],
        })
    }

    /// Parses the obsolete Packet Block, which pcap-parser does not know.
    pub(crate) fn obsolete(block: &'a [u8], byte_order: ByteOrder) -> Option<Self> {
        let (_, packet) = Self::parse_obsolete(block::body(block), byte_order).ok()?;
        Some(packet)
    }

    fn parse_obsolete(input: &'a [u8], byte_order: ByteOrder) -> Parsed<'a, Self> {
        let (input, interface) = byte_order.u16(input)?;
        let (input, drops) = byte_order.u16(input)?;
        let (input, time_high) = byte_order.u32(input)?;
        let (input, time_low) = byte_order.u32(input)?;
        let (input, captured_len) = byte_order.u32(input)?;
        let (input, original_len) = byte_order.u32(input)?;
        let (input, data) = take(captured_len)(input)?;
        let (options, _padding) = take(data.len().next_multiple_of(ALIGNMENT) - data.len())(input)?;
        let packet = Self {
            interface: interface.into(),
            time_high,
            time_low,
            original_len,
            dropped_before: if drops == u16::MAX { 0 } else { drops.into() },
            data,
            options,
        };
        Ok((&[], packet))
    }
}
