//! The pcapng format: sections, interfaces and the three packet blocks.

use pcap_parser::pcapng::{self as ng, InterfaceDescriptionBlock, PcapNGOption};

use super::error::Damage;
use super::frame::Block;
use super::interfaces::{InterfaceNumbers, Scope};
use super::reader::{Records, word_at};
use super::{Frame, FrameNumber, Interface, LinkType, Span, Timestamp};
use crate::limits;

pub(crate) const SECTION_HEADER: u32 = 0x0a0d_0d0a;
pub(crate) const INTERFACE_DESCRIPTION: u32 = 1;
const OBSOLETE_PACKET: u32 = 2;
const SIMPLE_PACKET: u32 = 3;
pub(crate) const ENHANCED_PACKET: u32 = 6;
pub(crate) const CUSTOM: [u32; 2] = [0x0000_0bad, 0x4000_0bad];
/// systemd journal entries and sysdig events, which Wireshark numbers as it does custom blocks.
const EVENTS: [u32; 4] = [9, 0x204, 0x216, 0x221];

pub(crate) const BYTE_ORDER_MAGIC: u32 = 0x1a2b_3c4d;
pub(crate) const OPT_COMMENT: u16 = 1;
pub(crate) const EPB_FLAGS: u16 = 2;
pub(crate) const IF_NAME: u16 = 2;
pub(crate) const IF_TSRESOL: u16 = 9;
pub(crate) const IF_FCSLEN: u16 = 13;
const IF_TSOFFSET: u16 = 14;

/// More than any system allows an interface's name.
const LONGEST_NAME: usize = 256;

static NO_INTERFACE: Interface = Interface::new(LinkType(0));

#[derive(Default)]
pub(crate) struct Pcapng {
    big_endian: bool,
    /// Those of this section.
    interfaces: Vec<Described>,
    scope: Scope,
    numbers: InterfaceNumbers,
}

struct Described {
    interface: Interface,
    snap_len: u32,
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
        match u32::from(if_tsresol) {
            digits @ 0..=9 => Self::NanosPerTick(10_u64.pow(9 - digits)),
            digits @ 10..=127 => Self::TicksPerSecond(10_u128.saturating_pow(digits)),
            bits => Self::TicksPerSecond(1 << (bits - 128)),
        }
    }
}

impl Described {
    fn new(index: u32, block: &InterfaceDescriptionBlock<'_>, big_endian: bool) -> Self {
        let option = |code| {
            block
                .options
                .iter()
                .find(|option| option.code.0 == code)
                .and_then(value)
        };
        let octet = |code| option(code).and_then(|value| value.first().copied());
        let offset = option(IF_TSOFFSET)
            .and_then(|value| value.first_chunk().copied())
            .map_or(0, |octets| {
                if big_endian {
                    i64::from_be_bytes(octets)
                } else {
                    i64::from_le_bytes(octets)
                }
            });
        let name = option(IF_NAME).map(|name| {
            String::from_utf8_lossy(&name[..name.len().min(LONGEST_NAME)])
                .trim_end_matches('\0')
                .to_owned()
        });
        // The specification counts if_fcslen in bits and its own example in octets.
        let fcs_len = octet(IF_FCSLEN).map_or(0, |len| if len < 8 { len } else { len / 8 });
        Self {
            interface: Interface {
                index,
                link_type: LinkType(block.linktype.0 as u16),
                name,
                fcs_len,
            },
            snap_len: block.snaplen,
            resolution: Resolution::new(octet(IF_TSRESOL).unwrap_or(6)),
            offset: Span::seconds(offset),
        }
    }

    fn time(&self, high: u32, low: u32) -> Timestamp {
        let ticks = u64::from(high) << 32 | u64::from(low);
        let nanos = match self.resolution {
            Resolution::NanosPerTick(nanos) => i64::try_from(ticks.saturating_mul(nanos)),
            Resolution::TicksPerSecond(rate) => {
                i64::try_from(u128::from(ticks) * 1_000_000_000 / rate)
            }
        };
        Timestamp(nanos.unwrap_or(i64::MAX)) + self.offset
    }
}

/// An option's value without its padding.
fn value<'a>(option: &'a PcapNGOption<'_>) -> Option<&'a [u8]> {
    option.value.get(..option.len.into())
}

/// The options of a frame, as code and value.
pub(crate) fn options(frame: &Frame<'_>) -> Vec<(u16, Vec<u8>)> {
    let parse = if frame.block.big_endian {
        ng::parse_option_be::<()>
    } else {
        ng::parse_option_le::<()>
    };
    nom::combinator::iterator(frame.options, parse)
        .take_while(|option| option.code.0 != 0)
        .filter_map(|option| Some((option.code.0, value(&option)?.to_vec())))
        .collect()
}

fn lengths_differ() -> Damage {
    Damage::Other("a block's two lengths differ".into())
}

fn overrun(block: &str) -> Damage {
    Damage::Other(format!("{block} block's contents do not fit its length"))
}

impl Pcapng {
    /// A section header states its own byte order; any other block has its section's.
    fn byte_order(&self, block: &[u8]) -> Result<bool, Damage> {
        if word_at(block, 0, false) != Some(SECTION_HEADER) {
            return Ok(self.big_endian);
        }
        match word_at(block, 8, true) {
            Some(BYTE_ORDER_MAGIC) => Ok(true),
            Some(magic) if magic.swap_bytes() == BYTE_ORDER_MAGIC => Ok(false),
            _ => Err(Damage::Other(
                "a section header has no byte-order magic".into(),
            )),
        }
    }

    fn start_section(&mut self, block: &[u8]) -> Result<(), Damage> {
        let (_, header) =
            ng::parse_sectionheaderblock(block).map_err(|_| overrun("a section header"))?;
        if header.major_version != 1 {
            return Err(Damage::Other(format!(
                "pcapng version {} is unknown",
                header.major_version
            )));
        }
        self.interfaces.clear();
        self.scope = Scope::default();
        Ok(())
    }

    fn describe_interface(&mut self, block: &[u8]) -> Result<(), Damage> {
        let parsed = if self.big_endian {
            ng::parse_interfacedescriptionblock_be(block)
        } else {
            ng::parse_interfacedescriptionblock_le(block)
        };
        let (_, block) = parsed.map_err(|_| overrun("an interface"))?;
        let mut described = Described::new(self.interfaces.len() as u32, &block, self.big_endian);
        let interface = &mut described.interface;
        interface.index = self
            .numbers
            .number(self.scope.key(interface.name.as_ref(), interface.index));
        if interface.index as usize >= limits::INTERFACES {
            return Err(Damage::Interfaces);
        }
        self.interfaces.push(described);
        Ok(())
    }

    /// A block that runs past the end of the file was cut short, unless its true trailer is there.
    pub(crate) fn check_last_block(&self, rest: &[u8]) -> Result<(), Damage> {
        let word = |offset| word_at(rest, offset, self.big_endian).map(|word| word as usize);
        let Some(captured) = word(20).filter(|_| word(0) == Some(ENHANCED_PACKET as usize)) else {
            return Ok(());
        };
        let mut after_data =
            (captured.saturating_add(28)..rest.len()).filter(|offset| offset % 4 == 0);
        let is_whole = after_data.any(|offset| word(offset) == Some(offset + 4));
        if is_whole {
            Err(lengths_differ())
        } else {
            Ok(())
        }
    }

    fn interface(&self, index: u32) -> Result<&Described, Damage> {
        let undescribed = || {
            Damage::Other(format!(
                "a packet is on interface {index}, which is not described"
            ))
        };
        self.interfaces.get(index as usize).ok_or_else(undescribed)
    }

    /// The enhanced and the obsolete packet block, which differ only in the interface's width.
    ///
    /// pcap-parser does not know the second, and allocates for the options of the first.
    fn timed_packet<'a>(
        &'a self,
        block: &'a [u8],
        kind: u32,
        number: FrameNumber,
    ) -> Result<Frame<'a>, Damage> {
        let (header, rest) = block[..block.len() - 4]
            .split_first_chunk::<28>()
            .ok_or_else(|| overrun("a packet"))?;
        let word = |offset| word_at(header, offset, self.big_endian).unwrap_or_default();
        let described = self.interface(match kind {
            ENHANCED_PACKET => word(8),
            _ if self.big_endian => word(8) >> 16,
            _ => word(8) & 0xffff,
        })?;
        let data = rest
            .get(..word(20) as usize)
            .ok_or_else(|| overrun("a packet"))?;
        Ok(Frame {
            original_len: word(24),
            options: rest
                .get(data.len().next_multiple_of(4)..)
                .unwrap_or_default(),
            block: Block {
                non_packet_type: None,
                big_endian: self.big_endian,
            },
            ..Frame::new(
                number,
                described.time(word(12), word(16)),
                &described.interface,
                data,
            )
        })
    }

    fn simple_packet<'a>(
        &'a self,
        block: &'a [u8],
        number: FrameNumber,
    ) -> Result<Frame<'a>, Damage> {
        let parsed = if self.big_endian {
            ng::parse_simplepacketblock_be(block)
        } else {
            ng::parse_simplepacketblock_le(block)
        };
        let (_, packet) = parsed.map_err(|_| overrun("a simple packet"))?;
        let described = self.interface(0)?;
        let snap_len = if described.snap_len == 0 {
            u32::MAX
        } else {
            described.snap_len
        };
        let data = packet
            .data
            .get(..packet.origlen.min(snap_len) as usize)
            .unwrap_or(packet.data);
        let frame = Frame::new(number, Timestamp(0), &described.interface, data);
        Ok(Frame {
            time: None,
            original_len: packet.origlen,
            ..frame
        })
    }

    fn non_packet<'a>(&self, block: &'a [u8], kind: u32, number: FrameNumber) -> Frame<'a> {
        Frame {
            time: None,
            block: Block {
                non_packet_type: Some(kind),
                big_endian: self.big_endian,
            },
            ..Frame::new(
                number,
                Timestamp(0),
                &NO_INTERFACE,
                &block[8..block.len() - 4],
            )
        }
    }
}

impl Records for Pcapng {
    fn record_len(&self, input: &[u8]) -> Result<Option<usize>, Damage> {
        if input.len() < 12 {
            return Ok(None);
        }
        match word_at(input, 4, self.byte_order(input)?) {
            Some(len) if len < 12 || len % 4 != 0 => {
                Err(Damage::Other(format!("a block claims {len} octets")))
            }
            len => Ok(len.map(|len| len as usize)),
        }
    }

    fn parse<'a>(
        &'a mut self,
        block: &'a [u8],
        count: &mut FrameNumber,
    ) -> Result<Option<Frame<'a>>, Damage> {
        self.big_endian = self.byte_order(block)?;
        if block[4..8] != block[block.len() - 4..] {
            return Err(lengths_differ());
        }
        match word_at(block, 0, self.big_endian).unwrap_or_default() {
            kind @ (ENHANCED_PACKET | OBSOLETE_PACKET) => {
                self.timed_packet(block, kind, count.advance()).map(Some)
            }
            SIMPLE_PACKET => self.simple_packet(block, count.advance()).map(Some),
            SECTION_HEADER => self.start_section(block).map(|()| None),
            INTERFACE_DESCRIPTION => self.describe_interface(block).map(|()| None),
            kind if CUSTOM.contains(&kind) || EVENTS.contains(&kind) => {
                Ok(Some(self.non_packet(block, kind, count.advance())))
            }
            _ => Ok(None),
        }
    }
}
