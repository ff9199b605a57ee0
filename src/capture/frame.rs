//! One record of a capture.

use super::formats::byte_order::ByteOrder;
use super::formats::pcapng::block::Block;
use super::formats::pcapng::options::{self, EPB_FLAGS};
use super::{FrameNumber, LinkType, Timestamp};

/// The direction field of pcapng's packet flags, and two of its values.
const DIRECTION_MASK: u32 = 0b11;
const DIRECTION_UNKNOWN: u32 = 0;
const DIRECTION_OUTBOUND: u32 = 2;
/// The field with the length of the frame check sequence in octets. Zero means that it is not known.
const FCS_LEN_SHIFT: u32 = 5;
const FCS_LEN_MASK: u32 = 0b1111;
/// The flags for link-layer errors: a wrong CRC, a frame too short or too long, and so on.
const ERROR_MASK: u32 = 0xffff_0000;

/// Where frames were captured.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Interface {
    /// The interface's number in the whole capture. It is 0 in a pcap.
    pub index: u32,
    pub link_type: LinkType,
    pub name: Option<String>,
    /// Octets of frame check sequence that end each frame.
    pub fcs_len: u8,
}

impl Interface {
    pub(crate) const fn new(link_type: LinkType) -> Self {
        Self {
            index: 0,
            link_type,
            name: None,
            fcs_len: 0,
        }
    }
}

/// The direction of a frame, as the capturing host saw it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Direction {
    Inbound,
    Outbound,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Frame<'a> {
    pub number: FrameNumber,
    pub time: Option<Timestamp>,
    pub interface: &'a Interface,
    pub data: &'a [u8],
    /// The length on the wire, which is more than `data`'s where the snap length cut it.
    pub original_len: u32,
    /// Packets that the capture lost between its interface's previous frame and this one.
    pub dropped_before: u64,
    /// The pcapng options, unparsed.
    pub options: &'a [u8],
    pub block: Block,
}

impl<'a> Frame<'a> {
    /// A whole frame with no pcapng extras.
    pub(crate) fn new(
        number: FrameNumber,
        time: Timestamp,
        interface: &'a Interface,
        data: &'a [u8],
    ) -> Self {
        let original_len = data.len() as u32;
        Self {
            number,
            time: Some(time),
            interface,
            data,
            original_len,
            dropped_before: 0,
            options: &[],
            block: Block::default(),
        }
    }

    /// The code and value of each pcapng option.
    pub(super) fn parsed_options(&self) -> impl Iterator<Item = (u16, &'a [u8])> + use<'a> {
        options::parse(self.options, self.block.byte_order)
    }

    /// pcapng's flags option. It is read for every frame, so a frame without options returns early.
    #[inline]
    pub(super) fn flags(&self) -> Option<u32> {
        if self.options.is_empty() {
            return None;
        }
        self.parse_flags()
    }

    #[inline(never)]
    fn parse_flags(&self) -> Option<u32> {
        let (_, value) = self.parsed_options().find(|(code, _)| *code == EPB_FLAGS)?;
        let (_, flags) = self.block.byte_order.u32(value).ok()?;
        Some(flags)
    }

    /// The direction in pcapng's flags option, if it gives one.
    pub(crate) fn direction(&self) -> Option<Direction> {
        match self.flags()? & DIRECTION_MASK {
            DIRECTION_UNKNOWN => None,
            DIRECTION_OUTBOUND => Some(Direction::Outbound),
            _ => Some(Direction::Inbound),
        }
    }

    /// Whether pcapng's flags option reports a link-layer error.
    pub(crate) fn is_damaged(&self) -> bool {
        self.flags().is_some_and(|flags| flags & ERROR_MASK != 0)
    }

    /// Where these octets start in the frame, if they are a part of it and not a copy.
    pub(crate) fn offset_of(&self, part: &[u8]) -> Option<usize> {
        let offset = part
            .as_ptr()
            .addr()
            .checked_sub(self.data.as_ptr().addr())?;
        (offset + part.len() <= self.data.len()).then_some(offset)
    }

    /// Octets of frame check sequence that end this frame. Its flags override its interface.
    #[inline]
    pub(super) fn fcs_len(&self) -> u8 {
        match self
            .flags()
            .map(|flags| flags >> FCS_LEN_SHIFT & FCS_LEN_MASK)
        {
            None | Some(0) => self.interface.fcs_len,
            Some(fcs_len) => fcs_len as u8,
        }
    }

    #[inline]
    pub(crate) fn without_fcs(&self) -> &'a [u8] {
        match self.fcs_len() {
            0 => self.data,
            fcs_len => {
                let end = self.original_len.saturating_sub(fcs_len.into()) as usize;
                self.data.get(..end).unwrap_or(self.data)
            }
        }
    }
}

/// A frame that outlives the read buffer.
#[derive(Clone, Debug)]
pub(crate) struct OwnedFrame {
    pub number: FrameNumber,
    pub time: Option<Timestamp>,
    pub(super) interface: Interface,
    data: Vec<u8>,
    original_len: u32,
    dropped_before: u64,
    options: Vec<u8>,
    block: Block,
}

impl OwnedFrame {
    pub(crate) fn as_frame(&self) -> Frame<'_> {
        let Self {
            number,
            time,
            ref interface,
            ref data,
            original_len,
            dropped_before,
            ref options,
            block,
        } = *self;
        Frame {
            number,
            time,
            interface,
            data,
            original_len,
            dropped_before,
            options,
            block,
        }
    }

    pub(crate) fn data_mut(&mut self) -> &mut [u8] {
        &mut self.data
    }

    /// Drops every pcapng option but the flags. A comment or a hash may give a secret away.
    pub(crate) fn keep_only_flags(&mut self) {
        let flags = self.as_frame().flags();
        self.block.byte_order = ByteOrder::Little;
        self.options.clear();
        if let Some(flags) = flags {
            self.options.extend(EPB_FLAGS.to_le_bytes());
            self.options
                .extend((size_of_val(&flags) as u16).to_le_bytes());
            self.options.extend(flags.to_le_bytes());
        }
    }

    /// The octets of memory that the frame takes.
    pub(crate) fn footprint(&self) -> usize {
        let name = self.interface.name.as_ref().map_or(0, String::len);
        size_of::<Self>() + name + self.data.len() + self.options.len()
    }
}

impl From<&Frame<'_>> for OwnedFrame {
    fn from(frame: &Frame<'_>) -> Self {
        Self {
            number: frame.number,
            time: frame.time,
            interface: frame.interface.clone(),
            data: frame.data.to_vec(),
            original_len: frame.original_len,
            dropped_before: frame.dropped_before,
            options: frame.options.to_vec(),
            block: frame.block,
        }
    }
}
