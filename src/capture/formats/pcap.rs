//! The classic pcap format, in both byte orders and its three magic numbers.

use pcap_parser::{parse_pcap_frame, parse_pcap_frame_be, parse_pcap_header};

use super::byte_order::ByteOrder;
use super::records::Records;
use crate::capture::error::Damage;
use crate::capture::time::NANOS_PER_SECOND;
use crate::capture::{Frame, FrameNumber, Interface, LinkType, Timestamp};

const MICROSECOND_MAGIC: u32 = 0xa1b2_c3d4;
pub(crate) const NANOSECOND_MAGIC: u32 = 0xa1b2_3c4d;
/// Kuznetzov's format, with eight more octets in each record header.
const MODIFIED_MAGIC: u32 = 0xa1b2_cd34;
pub(crate) const MAGICS: [u32; 3] = [MICROSECOND_MAGIC, NANOSECOND_MAGIC, MODIFIED_MAGIC];

pub(crate) const MAJOR_VERSION: u16 = 2;
pub(crate) const MINOR_VERSION: u16 = 4;

/// If the link type word has this bit, its top four bits give the FCS length, in 16-bit words.
pub(crate) const FCS_LEN_PRESENT: u32 = 1 << 26;
pub(crate) const FCS_LEN_SHIFT: u32 = 28;

const RECORD_HEADER_LEN: usize = 16;
const MODIFIED_RECORD_HEADER_LEN: usize = 24;
/// Fields of a record header that are read before the record is whole.
const TIME_FRACTION_OFFSET: usize = 4;
const CAPTURED_LEN_OFFSET: usize = 8;
const ORIGINAL_LEN_OFFSET: usize = 12;

pub(crate) struct Pcap {
    byte_order: ByteOrder,
    nanos_per_tick: i64,
    record_header_len: usize,
    interface: Interface,
}

/// The one interface of a file, from the header's link type word.
fn interface(link_word: u32) -> Interface {
    let mut interface = Interface::new(LinkType(link_word as u16));
    if link_word & FCS_LEN_PRESENT != 0 {
        interface.fcs_len = (link_word >> FCS_LEN_SHIFT) as u8 * 2;
    }
    interface
}

impl Pcap {
    pub(crate) const HEADER_LEN: usize = 24;

    pub(crate) fn new(start: &[u8]) -> Result<Self, Damage> {
        let bad_header = || Damage::Other("a bad file header".into());
        let byte_order = ByteOrder::of_magic(start, &MAGICS).ok_or_else(bad_header)?;
        let (after_magic, magic) = byte_order
            .u32(&start[..Self::HEADER_LEN])
            .map_err(|_| bad_header())?;
        // pcap-parser knows the modified magic in one byte order only, so give it the usual one.
        let usual_magic = match byte_order {
            ByteOrder::Little => MICROSECOND_MAGIC.to_le_bytes(),
            ByteOrder::Big => MICROSECOND_MAGIC.to_be_bytes(),
        };
        let header = [&usual_magic, after_magic].concat();
        let (_, header) = parse_pcap_header(&header).map_err(|_| bad_header())?;
        if header.version_major != MAJOR_VERSION {
            return Err(Damage::Other(format!(
                "pcap version {} is unknown",
                header.version_major
            )));
        }
        Ok(Self {
            byte_order,
            nanos_per_tick: if magic == NANOSECOND_MAGIC { 1 } else { 1000 },
            record_header_len: match magic {
                MODIFIED_MAGIC => MODIFIED_RECORD_HEADER_LEN,
                _ => RECORD_HEADER_LEN,
            },
            interface: interface(header.network.0 as u32),
        })
    }

    /// A record that runs past the end of the file was cut short, unless its header is impossible.
    pub(crate) fn check_last_header(&self, rest: &[u8]) -> Result<(), Damage> {
        let field = |offset| self.byte_order.u32_at(rest, offset);
        if let Some(ticks) = field(TIME_FRACTION_OFFSET)
            && i64::from(ticks) * self.nanos_per_tick > NANOS_PER_SECOND
        {
            return Err(Damage::Other(
                "a record header has no valid time, so an earlier length was wrong".into(),
            ));
        }
        if let Some(captured) = field(CAPTURED_LEN_OFFSET)
            && let Some(original) = field(ORIGINAL_LEN_OFFSET)
            && captured > original
        {
            return Err(Damage::Other(format!(
                "a record claims {captured} octets of a frame of {original}"
            )));
        }
        Ok(())
    }
}

impl Records for Pcap {
    fn record_len(&self, input: &[u8]) -> Result<Option<usize>, Damage> {
        let captured = self.byte_order.u32_at(input, CAPTURED_LEN_OFFSET);
        Ok(captured.map(|captured| self.record_header_len.saturating_add(captured as usize)))
    }

    #[inline(always)]
    fn parse<'a>(
        &'a mut self,
        record: &'a [u8],
        count: &mut FrameNumber,
    ) -> Result<Option<Frame<'a>>, Damage> {
        let parsed = match self.byte_order {
            ByteOrder::Little => parse_pcap_frame(record),
            ByteOrder::Big => parse_pcap_frame_be(record),
        };
        let (_, header) = parsed.map_err(|_| Damage::Other("a bad record header".into()))?;
        let nanos = i64::from(header.ts_sec) * NANOS_PER_SECOND
            + i64::from(header.ts_usec) * self.nanos_per_tick;
        let data = &record[self.record_header_len..];
        let frame = Frame::new(count.advance(), Timestamp(nanos), &self.interface, data);
        Ok(Some(Frame {
            original_len: header.origlen,
            ..frame
        }))
    }
}
