//! Frames into a standard capture file: little-endian, with nanosecond times.

use std::io::{self, Write};

use foldhash::HashMap;

use super::formats::byte_order::ByteOrder;
use super::formats::pcap::{self, FCS_LEN_PRESENT, FCS_LEN_SHIFT, NANOSECOND_MAGIC};
use super::formats::pcapng::block::{self, BYTE_ORDER_MAGIC};
use super::formats::pcapng::description::NANOSECONDS;
use super::formats::pcapng::options::{
    EPB_DROPCOUNT, EPB_FLAGS, IF_FCSLEN, IF_NAME, IF_TSRESOL, ISB_IFDROP, OPT_COMMENT, OPT_ENDOFOPT,
};
use super::{Frame, Interface, LinkType, Timestamp};

/// libpcap's own largest snap length.
const SNAP_LEN: u32 = 262_144;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FileFormat {
    Pcap,
    Pcapng,
}

pub(crate) struct Writer<W> {
    out: W,
    format: FileFormat,
    /// The interfaces described so far, with their numbers in this file.
    interfaces: HashMap<Interface, u32>,
    /// The latest time written, which is given to frames that have no time.
    latest: Timestamp,
}

fn words(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

fn put_padded(body: &mut Vec<u8>, octets: &[u8]) {
    body.extend(octets);
    body.resize(body.len().next_multiple_of(block::ALIGNMENT), 0);
}

fn put_option(body: &mut Vec<u8>, code: u16, value: &[u8]) {
    let value = &value[..value.len().min(u16::MAX.into())];
    body.extend(code.to_le_bytes());
    body.extend((value.len() as u16).to_le_bytes());
    put_padded(body, value);
}

fn copy_options(body: &mut Vec<u8>, frame: &Frame<'_>) {
    if let Some(flags) = frame.flags() {
        put_option(body, EPB_FLAGS, &flags.to_le_bytes());
    }
    if frame.dropped_before > 0 {
        put_option(body, EPB_DROPCOUNT, &frame.dropped_before.to_le_bytes());
    }
    for (code, value) in frame.parsed_options() {
        let is_copied = match code {
            EPB_FLAGS | EPB_DROPCOUNT => false,
            OPT_COMMENT => true,
            // Other options may hold numbers, which this file would read in the wrong order.
            _ => frame.block.byte_order == ByteOrder::Little,
        };
        if is_copied {
            put_option(body, code, value);
        }
    }
}

/// A pcap has no packet flags, so an FCS that only they declare is left out.
fn with_interfaces_fcs<'a>(frame: &Frame<'a>) -> io::Result<Frame<'a>> {
    match (frame.interface.fcs_len, frame.fcs_len()) {
        (usual, own) if usual == own => Ok(*frame),
        (0, own) => Ok(Frame {
            data: frame.without_fcs(),
            original_len: frame.original_len.saturating_sub(own.into()),
            ..*frame
        }),
        _ => Err(io::Error::other(
            "a pcap holds one FCS length only; end the name in .pcapng",
        )),
    }
}

fn end_options(body: &mut Vec<u8>) {
    put_option(body, OPT_ENDOFOPT, &[]);
}

impl<W: Write> Writer<W> {
    pub(crate) fn new(out: W, format: FileFormat) -> io::Result<Self> {
        let mut writer = Self {
            out,
            format,
            interfaces: HashMap::default(),
            latest: Timestamp(0),
        };
        if format == FileFormat::Pcapng {
            let version = block::MAJOR_VERSION.into();
            let unknown_length = u32::MAX;
            let header = words(&[BYTE_ORDER_MAGIC, version, unknown_length, unknown_length]);
            writer.block(block::SECTION_HEADER, &header)?;
        }
        Ok(writer)
    }

    /// Writes a frame. Only pcapng has room for the comments.
    pub(crate) fn write(&mut self, frame: &Frame<'_>, comments: &[String]) -> io::Result<()> {
        self.latest = frame.time.unwrap_or(self.latest).max(Timestamp(0));
        match (self.format, frame.block.non_packet_type) {
            (FileFormat::Pcap, Some(_)) => Ok(()),
            (FileFormat::Pcap, None) => self.pcap_record(frame),
            (FileFormat::Pcapng, Some(kind)) => self.non_packet(frame, kind),
            (FileFormat::Pcapng, None) => self.enhanced_packet(frame, comments),
        }
    }

    /// Says how many packets the capture has dropped on an interface so far. Only pcapng has room for that.
    pub(crate) fn write_drops(&mut self, interface: &Interface, total: u64) -> io::Result<()> {
        if self.format == FileFormat::Pcap {
            return Ok(());
        }
        let mut body = self.interface_and_time(interface)?;
        put_option(&mut body, ISB_IFDROP, &total.to_le_bytes());
        end_options(&mut body);
        self.block(block::INTERFACE_STATISTICS, &body)
    }

    fn interface_and_time(&mut self, interface: &Interface) -> io::Result<Vec<u8>> {
        let (high, low) = ((self.latest.0 >> 32) as u32, self.latest.0 as u32);
        Ok(words(&[self.describe(interface)?, high, low]))
    }

    pub(crate) fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }

    pub(crate) fn finish(mut self) -> io::Result<W> {
        // libpcap refuses a file that describes no interface.
        if self.interfaces.is_empty() {
            self.describe(&Interface::new(LinkType::ETHERNET))?;
        }
        self.flush()?;
        Ok(self.out)
    }

    /// Gives the interface's number in this file.
    pub(crate) fn describe(&mut self, interface: &Interface) -> io::Result<u32> {
        if let Some(&number) = self.interfaces.get(interface) {
            return Ok(number);
        }
        match self.format {
            FileFormat::Pcap => self.pcap_header(interface)?,
            FileFormat::Pcapng => self.interface_description(interface)?,
        }
        let number = self.interfaces.len() as u32;
        self.interfaces.insert(interface.clone(), number);
        Ok(number)
    }

    fn pcap_header(&mut self, interface: &Interface) -> io::Result<()> {
        let link_word = |interface: &Interface| match u32::from(interface.fcs_len) {
            0 => u32::from(interface.link_type.0),
            fcs_len => {
                u32::from(interface.link_type.0) | FCS_LEN_PRESENT | (fcs_len / 2) << FCS_LEN_SHIFT
            }
        };
        let version = u32::from(pcap::MAJOR_VERSION) | u32::from(pcap::MINOR_VERSION) << 16;
        match self.interfaces.keys().next() {
            None => self.out.write_all(&words(&[
                NANOSECOND_MAGIC,
                version,
                0,
                0,
                SNAP_LEN,
                link_word(interface),
            ])),
            Some(first) if link_word(first) == link_word(interface) => Ok(()),
            Some(_) => Err(io::Error::other(
                "a pcap holds one link type only; end the name in .pcapng",
            )),
        }
    }

    fn pcap_record(&mut self, frame: &Frame<'_>) -> io::Result<()> {
        self.describe(frame.interface)?;
        let frame = &with_interfaces_fcs(frame)?;
        let (seconds, nanos) = self.latest.split();
        let seconds = u32::try_from(seconds).unwrap_or(u32::MAX);
        self.out.write_all(&words(&[
            seconds,
            nanos,
            frame.data.len() as u32,
            frame.original_len,
        ]))?;
        self.out.write_all(frame.data)
    }

    fn interface_description(&mut self, interface: &Interface) -> io::Result<()> {
        let mut body = words(&[interface.link_type.0.into(), SNAP_LEN]);
        if let Some(name) = &interface.name {
            put_option(&mut body, IF_NAME, name.as_bytes());
        }
        if interface.fcs_len > 0 {
            put_option(&mut body, IF_FCSLEN, &[interface.fcs_len.saturating_mul(8)]);
        }
        put_option(&mut body, IF_TSRESOL, &[NANOSECONDS]);
        end_options(&mut body);
        self.block(block::INTERFACE_DESCRIPTION, &body)
    }

    fn enhanced_packet(&mut self, frame: &Frame<'_>, comments: &[String]) -> io::Result<()> {
        let mut body = self.interface_and_time(frame.interface)?;
        body.extend(words(&[frame.data.len() as u32, frame.original_len]));
        put_padded(&mut body, frame.data);
        let without_options = body.len();
        copy_options(&mut body, frame);
        for comment in comments.iter().map(String::as_bytes) {
            let is_new = frame.parsed_options().all(|(_, value)| value != comment);
            if is_new {
                put_option(&mut body, OPT_COMMENT, comment);
            }
        }
        if body.len() > without_options {
            end_options(&mut body);
        }
        self.block(block::ENHANCED_PACKET, &body)
    }

    fn non_packet(&mut self, frame: &Frame<'_>, kind: u32) -> io::Result<()> {
        let mut body = frame.data.to_vec();
        if frame.block.byte_order == ByteOrder::Big
            && block::CUSTOM.contains(&kind)
            && let Some(enterprise_number) = body.first_chunk_mut::<4>()
        {
            enterprise_number.reverse();
        }
        self.block(kind, &body)
    }

    fn block(&mut self, kind: u32, body: &[u8]) -> io::Result<()> {
        let len = (body.len() + block::EMPTY_LEN) as u32;
        self.out.write_all(&words(&[kind, len]))?;
        self.out.write_all(body)?;
        self.out.write_all(&len.to_le_bytes())
    }
}
