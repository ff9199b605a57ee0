//! One record of a capture.

use std::fmt;

use super::reader::word_at;
use super::{LinkType, Timestamp, pcapng};

/// A frame's place in its capture, from 1, as Wireshark counts.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    serde::Serialize,
    serde::Deserialize,
)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(crate) struct FrameNumber(pub u64);

impl FrameNumber {
    /// Counts one more frame and gives its number.
    pub(crate) fn advance(&mut self) -> Self {
        self.0 += 1;
        *self
    }
}

impl fmt::Display for FrameNumber {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// Where frames were captured.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Interface {
    /// Its number in the whole capture; 0 in a pcap.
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

/// What is needed to copy a frame's pcapng block.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Block {
    /// The type of a block that Wireshark numbers although it is no packet.
    pub non_packet_type: Option<u32>,
    pub big_endian: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Frame<'a> {
    pub number: FrameNumber,
    pub time: Option<Timestamp>,
    pub interface: &'a Interface,
    pub data: &'a [u8],
    /// The length on the wire, which is more than `data`'s where the snap length cut it.
    pub original_len: u32,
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
            options: &[],
            block: Block::default(),
        }
    }

    /// The direction in pcapng's flags option, if it gives one.
    pub(crate) fn is_outbound(&self) -> Option<bool> {
        let (_, flags) = pcapng::options(self)
            .into_iter()
            .find(|(code, _)| *code == pcapng::EPB_FLAGS)?;
        word_at(&flags, 0, self.block.big_endian)
            .filter(|flags| flags & 3 != 0)
            .map(|flags| flags & 3 == 2)
    }

    pub(crate) fn without_fcs(&self) -> &'a [u8] {
        match self.interface.fcs_len {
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
            ref options,
            block,
        } = *self;
        Frame {
            number,
            time,
            interface,
            data,
            original_len,
            options,
            block,
        }
    }

    /// The octets of memory that it takes.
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
            options: frame.options.to_vec(),
            block: frame.block,
        }
    }
}
