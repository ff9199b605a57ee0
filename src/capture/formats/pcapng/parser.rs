//! The pcapng format: sections, interfaces and the three packet blocks.

use pcap_parser::pcapng as ng;

use super::block::{self, Block};
use super::description::Description;
use super::packet_block::{self, PacketBlock};
use super::statistics::Statistics;
use crate::capture::error::Damage;
use crate::capture::formats::byte_order::ByteOrder;
use crate::capture::formats::records::Records;
use crate::capture::interfaces::{InterfaceNumbers, Scope};
use crate::capture::{DropReport, Drops, Frame, FrameNumber, Interface, LinkType, Timestamp};
use crate::limits;

/// The interface given to blocks that are numbered as frames and hold no packet.
static NO_INTERFACE: Interface = Interface::new(LinkType::NULL);

#[derive(Default)]
pub(crate) struct Pcapng {
    byte_order: ByteOrder,
    /// The interfaces of the current section.
    interfaces: Vec<Description>,
    scope: Scope,
    numbers: InterfaceNumbers,
    statistics: Statistics,
    pub drops: Drops,
}

fn lengths_differ() -> Damage {
    Damage::Other("a block's two lengths differ".into())
}

fn overrun(block: &str) -> Damage {
    Damage::Other(format!("{block} block's contents do not fit its length"))
}

impl Pcapng {
    fn block_type(&self, block: &[u8]) -> Option<u32> {
        self.byte_order.u32_at(block, 0)
    }

    /// A section header states its own byte order; any other block has its section's.
    fn byte_order_of(&self, block: &[u8]) -> Result<ByteOrder, Damage> {
        // A section header's type reads the same in both byte orders.
        if self.block_type(block) != Some(block::SECTION_HEADER) {
            return Ok(self.byte_order);
        }
        ByteOrder::of_magic(&block[block::HEADER_LEN..], &[block::BYTE_ORDER_MAGIC])
            .ok_or_else(|| Damage::Other("a section header has no byte-order magic".into()))
    }

    fn start_section(&mut self, block: &[u8]) -> Result<(), Damage> {
        let (_, header) =
            ng::parse_sectionheaderblock(block).map_err(|_| overrun("a section header"))?;
        if header.major_version != block::MAJOR_VERSION {
            return Err(Damage::Other(format!(
                "pcapng version {} is unknown",
                header.major_version
            )));
        }
        self.interfaces.clear();
        self.scope = Scope::default();
        self.statistics.start_section();
        Ok(())
    }

    fn describe_interface(&mut self, block: &[u8]) -> Result<(), Damage> {
        let parsed = match self.byte_order {
            ByteOrder::Little => ng::parse_interfacedescriptionblock_le(block),
            ByteOrder::Big => ng::parse_interfacedescriptionblock_be(block),
        };
        let (_, block) = parsed.map_err(|_| overrun("an interface"))?;
        let mut description = Description::new(&block, self.byte_order);
        let place = self.interfaces.len() as u32;
        let key = self.scope.key(description.interface.name.as_ref(), place);
        description.interface.index = self.numbers.number(key);
        if description.interface.index as usize >= limits::INTERFACES {
            return Err(Damage::Interfaces);
        }
        self.interfaces.push(description);
        Ok(())
    }

    /// No frame depends on a statistics block, so a bad one is skipped and is not damage.
    fn note_drops(&mut self, block: &[u8], latest: FrameNumber) {
        let parsed = match self.byte_order {
            ByteOrder::Little => ng::parse_interfacestatisticsblock_le(block),
            ByteOrder::Big => ng::parse_interfacestatisticsblock_be(block),
        };
        let Ok((_, block)) = parsed else { return };
        let Some(Description { interface, .. }) = self.interfaces.get(block.if_id as usize) else {
            return;
        };
        let count = self
            .statistics
            .new_drops(interface.index, &block, self.byte_order);
        if count > 0 {
            self.drops.add(DropReport {
                interface: interface.clone(),
                before: latest.next(),
                count,
            });
        }
    }

    /// A block that runs past the end of the file was cut short, unless a trailer with a shorter
    /// length follows its packet. Then the length in its header is wrong.
    pub(crate) fn check_last_block(&self, rest: &[u8]) -> Result<(), Damage> {
        if self.block_type(rest) != Some(block::ENHANCED_PACKET) {
            return Ok(());
        }
        let length_at = |offset| self.byte_order.u32_at(rest, offset).map(|len| len as usize);
        let Some(captured_len) = length_at(packet_block::CAPTURED_LEN_OFFSET) else {
            return Ok(());
        };
        let data_end = captured_len.saturating_add(packet_block::DATA_OFFSET);
        let has_trailer = (data_end..rest.len())
            .filter(|offset| offset.is_multiple_of(block::ALIGNMENT))
            .any(|offset| length_at(offset) == Some(offset + block::TRAILER_LEN));
        if has_trailer {
            Err(lengths_differ())
        } else {
            Ok(())
        }
    }

    fn interface(&self, place: u32) -> Result<&Description, Damage> {
        let undescribed = || {
            Damage::Other(format!(
                "a packet is on interface {place}, which is not described"
            ))
        };
        self.interfaces.get(place as usize).ok_or_else(undescribed)
    }

    fn timed_packet<'a>(
        &'a self,
        packet: PacketBlock<'a>,
        number: FrameNumber,
    ) -> Result<Frame<'a>, Damage> {
        let description = self.interface(packet.interface)?;
        Ok(Frame {
            number,
            time: Some(description.time(packet.time_high, packet.time_low)),
            interface: &description.interface,
            data: packet.data,
            original_len: packet.original_len,
            dropped_before: packet.dropped_before,
            options: packet.options,
            block: Block {
                non_packet_type: None,
                byte_order: self.byte_order,
            },
        })
    }

    fn simple_packet<'a>(
        &'a self,
        block: &'a [u8],
        number: FrameNumber,
    ) -> Result<Frame<'a>, Damage> {
        let parsed = match self.byte_order {
            ByteOrder::Little => ng::parse_simplepacketblock_le(block),
            ByteOrder::Big => ng::parse_simplepacketblock_be(block),
        };
        let (_, packet) = parsed.map_err(|_| overrun("a simple packet"))?;
        // The block names no interface: it is always on the section's first.
        let description = self.interface(0)?;
        let captured_len = match description.snap_len {
            0 => packet.origlen,
            snap_len => packet.origlen.min(snap_len),
        };
        let data = packet
            .data
            .get(..captured_len as usize)
            .unwrap_or(packet.data);
        Ok(Frame {
            time: None,
            original_len: packet.origlen,
            ..Frame::new(number, Timestamp(0), &description.interface, data)
        })
    }

    fn non_packet<'a>(&self, block: &'a [u8], kind: u32, number: FrameNumber) -> Frame<'a> {
        Frame {
            time: None,
            block: Block {
                non_packet_type: Some(kind),
                byte_order: self.byte_order,
            },
            ..Frame::new(number, Timestamp(0), &NO_INTERFACE, block::body(block))
        }
    }
}

impl Records for Pcapng {
    fn record_len(&self, input: &[u8]) -> Result<Option<usize>, Damage> {
        if input.len() < block::EMPTY_LEN {
            return Ok(None);
        }
        let len = self
            .byte_order_of(input)?
            .u32_at(input, block::LENGTH_OFFSET);
        match len.map(|len| len as usize) {
            Some(len) if len < block::EMPTY_LEN || !len.is_multiple_of(block::ALIGNMENT) => {
                Err(Damage::Other(format!("a block claims {len} octets")))
            }
            len => Ok(len),
        }
    }

    fn parse<'a>(
        &'a mut self,
        block: &'a [u8],
        count: &mut FrameNumber,
    ) -> Result<Option<Frame<'a>>, Damage> {
        self.byte_order = self.byte_order_of(block)?;
        if !block.ends_with(&block[block::LENGTH_OFFSET..block::HEADER_LEN]) {
            return Err(lengths_differ());
        }
        let bad_packet = || overrun("a packet");
        match self.block_type(block) {
            Some(block::ENHANCED_PACKET) => {
                let packet =
                    PacketBlock::enhanced(block, self.byte_order).ok_or_else(bad_packet)?;
                self.timed_packet(packet, count.advance()).map(Some)
            }
            Some(block::OBSOLETE_PACKET) => {
                let packet =
                    PacketBlock::obsolete(block, self.byte_order).ok_or_else(bad_packet)?;
                self.timed_packet(packet, count.advance()).map(Some)
            }
            Some(block::SIMPLE_PACKET) => self.simple_packet(block, count.advance()).map(Some),
            Some(block::SECTION_HEADER) => self.start_section(block).map(|()| None),
            Some(block::INTERFACE_DESCRIPTION) => self.describe_interface(block).map(|()| None),
            Some(block::INTERFACE_STATISTICS) => {
                self.note_drops(block, *count);
                Ok(None)
            }
            Some(kind) if block::CUSTOM.contains(&kind) || block::EVENTS.contains(&kind) => {
                Ok(Some(self.non_packet(block, kind, count.advance())))
            }
            _ => Ok(None),
        }
    }
}
