//! The types of pcapng block, and the framing that all of them share.
//!
//! ```text
//! +----------+------------------+------+------------------+
//! | type (4) | total length (4) | body | total length (4) |
//! +----------+------------------+------+------------------+
//! ```

use crate::capture::formats::byte_order::ByteOrder;

pub(crate) const SECTION_HEADER: u32 = 0x0a0d_0d0a;
pub(crate) const INTERFACE_DESCRIPTION: u32 = 1;
pub(crate) const OBSOLETE_PACKET: u32 = 2;
pub(crate) const SIMPLE_PACKET: u32 = 3;
pub(crate) const INTERFACE_STATISTICS: u32 = 5;
pub(crate) const ENHANCED_PACKET: u32 = 6;
pub(crate) const CUSTOM: [u32; 2] = [0x0000_0bad, 0x4000_0bad];
/// systemd journal entries and sysdig events, which Wireshark numbers as it does custom blocks.
pub(crate) const EVENTS: [u32; 4] = [9, 0x204, 0x216, 0x221];

/// The magic number that starts the body of a section header.
pub(crate) const BYTE_ORDER_MAGIC: u32 = 0x1a2b_3c4d;
pub(crate) const MAJOR_VERSION: u16 = 1;

pub(crate) const LENGTH_OFFSET: usize = 4;
pub(crate) const HEADER_LEN: usize = 8;
pub(crate) const TRAILER_LEN: usize = 4;
pub(crate) const EMPTY_LEN: usize = HEADER_LEN + TRAILER_LEN;
/// Blocks, packet data and option values are padded to a multiple of this.
pub(crate) const ALIGNMENT: usize = 4;

/// What is needed to copy a frame's pcapng block.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Block {
    /// The type of a block that Wireshark numbers although it is no packet.
    pub non_packet_type: Option<u32>,
    pub byte_order: ByteOrder,
}

/// The body of a whole block.
pub(crate) fn body(block: &[u8]) -> &[u8] {
    &block[HEADER_LEN..block.len() - TRAILER_LEN]
}
