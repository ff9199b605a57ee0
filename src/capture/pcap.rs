//! The classic pcap format, in both byte orders and its three magic numbers.

use pcap_parser::{parse_pcap_frame, parse_pcap_frame_be, parse_pcap_header};

use super::error::Damage;
use super::reader::{Records, word_at};
use super::{Frame, FrameNumber, Interface, LinkType, Timestamp};

const MICROSECOND_MAGIC: u32 = 0xa1b2_c3d4;
pub(crate) const NANOSECOND_MAGIC: u32 = 0xa1b2_3c4d;
/// Kuznetzov's format, with eight more octets in each record header.
const MODIFIED_MAGIC: u32 = 0xa1b2_cd34;
pub(crate) const MAGICS: [u32; 3] = [MICROSECOND_MAGIC, NANOSECOND_MAGIC, MODIFIED_MAGIC];

/// In the link type word: the top four bits give the FCS length, in 16-bit words.
pub(crate) const FCS_LEN_PRESENT: u32 = 1 << 26;

pub(crate) struct Pcap {
    big_endian: bool,
    nanos_per_tick: i64,
    record_header_len: usize,
    interface: Interface,
}

impl Pcap {
    pub(crate) const HEADER_LEN: usize = 24;

    pub(crate) fn new(start: &[u8]) -> Result<Self, Damage> {
        let big_endian = start.starts_with(&[0xa1, 0xb2]);
        let magic = word_at(start, 0, big_endian).unwrap_or_default();
        // pcap-parser knows the modified magic in one byte order only, so show it the usual one.
        let usual = if big_endian {
            MICROSECOND_MAGIC.to_be_bytes()
        } else {
            MICROSECOND_MAGIC.to_le_bytes()
        };
        let header = [&usual[..], &start[4..Self::HEADER_LEN]].concat();
        let (_, header) =
            parse_pcap_header(&header).map_err(|_| Damage::Other("a bad file header".into()))?;
        if header.version_major != 2 {
            return Err(Damage::Other(format!(
                "pcap version {} is unknown",
                header.version_major
            )));
        }
        let link = header.network.0 as u32;
        let fcs_len = if link & FCS_LEN_PRESENT == 0 {
            0
        } else {
            (link >> 28) as u8 * 2
        };
        Ok(Self {
            big_endian,
            nanos_per_tick: if magic == NANOSECOND_MAGIC { 1 } else { 1000 },
            record_header_len: if magic == MODIFIED_MAGIC { 24 } else { 16 },
            interface: Interface {
                fcs_len,
                ..Interface::new(LinkType(link as u16))
            },
        })
    }

    /// A record that runs past the end of the file was cut short, unless its length is a lie.
    pub(crate) fn check_last_header(&self, rest: &[u8]) -> Result<(), Damage> {
        let [fraction, captured, original] =
            [4, 8, 12].map(|offset| word_at(rest, offset, self.big_endian));
        match (captured, original) {
            _ if fraction
                .is_some_and(|ticks| i64::from(ticks) * self.nanos_per_tick > 1_000_000_000) =>
            {
                Err(Damage::Other(
                    "a record header has no valid time, so an earlier length was wrong".into(),
                ))
            }
            (Some(captured), Some(original)) if captured > original => Err(Damage::Other(format!(
                "a record claims {captured} octets of a frame of {original}"
            ))),
            _ => Ok(()),
        }
    }
}

impl Records for Pcap {
    fn record_len(&self, input: &[u8]) -> Result<Option<usize>, Damage> {
        let captured = word_at(input, 8, self.big_endian);
        Ok(captured.map(|captured| self.record_header_len.saturating_add(captured as usize)))
    }

    fn parse<'a>(
        &'a mut self,
        record: &'a [u8],
        count: &mut FrameNumber,
    ) -> Result<Option<Frame<'a>>, Damage> {
        let parsed = if self.big_endian {
            parse_pcap_frame_be(record)
        } else {
            parse_pcap_frame(record)
        };
        let (_, header) = parsed.map_err(|_| Damage::Other("a bad record header".into()))?;
        let nanos = i64::from(header.ts_sec) * 1_000_000_000
            + i64::from(header.ts_usec) * self.nanos_per_tick;
        let data = &record[self.record_header_len..];
        let frame = Frame::new(count.advance(), Timestamp(nanos), &self.interface, data);
        Ok(Some(Frame {
            original_len: header.origlen,
            ..frame
        }))
    }
}
