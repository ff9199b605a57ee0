//! What a pcapng Interface Description Block says about its packets.

use pcap_parser::pcapng::InterfaceDescriptionBlock;

use super::options::{self, IF_FCSLEN, IF_NAME, IF_TSOFFSET, IF_TSRESOL};
use crate::capture::formats::byte_order::ByteOrder;
use crate::capture::time::NANOS_PER_SECOND;
use crate::capture::{Interface, LinkType, Span, Timestamp};
use crate::limits;

/// Values of `if_tsresol`, which is a negative power of 10, or of 2 if its top bit is set.
const MICROSECONDS: u8 = 6;
pub(crate) const NANOSECONDS: u8 = 9;
const POWER_OF_TWO: u8 = 0x80;

pub(crate) struct Description {
    pub interface: Interface,
    pub snap_len: u32,
    resolution: Resolution,
    offset: Span,
}

#[derive(Clone, Copy)]
enum Resolution {
    NanosPerTick(u64),
    TicksPerSecond(u128),
}

impl Resolution {
    fn new(if_tsresol: u8) -> Self {
        match if_tsresol {
            ..=NANOSECONDS => Self::NanosPerTick(10_u64.pow((NANOSECONDS - if_tsresol).into())),
            POWER_OF_TWO.. => Self::TicksPerSecond(1 << (if_tsresol - POWER_OF_TWO)),
            digits => Self::TicksPerSecond(10_u128.saturating_pow(digits.into())),
        }
    }
}

impl Description {
    /// Reads the raw options: pcap-parser refuses a resolution in base 2, and reads the offset as
    /// little-endian in every section.
    pub(crate) fn new(block: &InterfaceDescriptionBlock<'_>, byte_order: ByteOrder) -> Self {
        let option = |code| options::find(&block.options, code);
        let octet = |code| option(code).and_then(|value| value.first().copied());
        let offset = options::find_u64(&block.options, IF_TSOFFSET, byte_order).unwrap_or(0) as i64;
        let name = option(IF_NAME).map(|name| {
            String::from_utf8_lossy(&name[..name.len().min(limits::INTERFACE_NAME)])
                .trim_end_matches('\0')
                .to_owned()
        });
        // The specification counts if_fcslen in bits and its own example in octets.
        let fcs_len = octet(IF_FCSLEN).map_or(0, |len| if len < 8 { len } else { len / 8 });
        Self {
            interface: Interface {
                name,
                fcs_len,
                ..Interface::new(LinkType(block.linktype.0 as u16))
            },
            snap_len: block.snaplen,
            resolution: Resolution::new(octet(IF_TSRESOL).unwrap_or(MICROSECONDS)),
            offset: Span::seconds(offset),
        }
    }

    /// A packet's time. It saturates where pcap-parser's own conversion overflows.
    pub(crate) fn time(&self, high: u32, low: u32) -> Timestamp {
        let ticks = u64::from(high) << 32 | u64::from(low);
        let nanos = match self.resolution {
            Resolution::NanosPerTick(nanos) => i64::try_from(ticks.saturating_mul(nanos)),
            Resolution::TicksPerSecond(rate) => {
                i64::try_from(u128::from(ticks) * NANOS_PER_SECOND as u128 / rate)
            }
        };
        Timestamp(nanos.unwrap_or(i64::MAX)) + self.offset
    }
}
