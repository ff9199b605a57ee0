//! The options that end a pcapng block.

use std::borrow::Cow;

use pcap_parser::pcapng::{PcapNGOption, parse_option_be, parse_option_le};

use crate::capture::formats::byte_order::ByteOrder;

pub(crate) const OPT_ENDOFOPT: u16 = 0;
pub(crate) const OPT_COMMENT: u16 = 1;
pub(crate) const EPB_FLAGS: u16 = 2;
pub(crate) const EPB_DROPCOUNT: u16 = 4;
pub(crate) const IF_NAME: u16 = 2;
pub(crate) const IF_TSRESOL: u16 = 9;
pub(crate) const IF_FCSLEN: u16 = 13;
pub(crate) const IF_TSOFFSET: u16 = 14;
pub(crate) const ISB_STARTTIME: u16 = 2;
pub(crate) const ISB_IFDROP: u16 = 5;
pub(crate) const ISB_OSDROP: u16 = 7;

/// Each option's code and value, up to the end mark or the first that does not fit.
pub(crate) fn parse(octets: &[u8], byte_order: ByteOrder) -> impl Iterator<Item = (u16, &[u8])> {
    let parse_option = match byte_order {
        ByteOrder::Little => parse_option_le::<()>,
        ByteOrder::Big => parse_option_be::<()>,
    };
    nom::combinator::iterator(octets, parse_option)
        .take_while(|option| option.code.0 != OPT_ENDOFOPT)
        .filter_map(|option| Some((option.code.0, value(&option)?)))
}

/// The value of the first option with this code, among those that pcap-parser has parsed.
pub(crate) fn find<'a>(options: &[PcapNGOption<'a>], code: u16) -> Option<&'a [u8]> {
    value(options.iter().find(|option| option.code.0 == code)?)
}

/// Finds an option that is a 64-bit number. pcap-parser's accessors always read little-endian.
pub(crate) fn find_u64(
    options: &[PcapNGOption<'_>],
    code: u16,
    byte_order: ByteOrder,
) -> Option<u64> {
    let (_, number) = byte_order.u64(find(options, code)?).ok()?;
    Some(number)
}

/// pcap-parser leaves the padding on a value.
fn value<'a>(option: &PcapNGOption<'a>) -> Option<&'a [u8]> {
    match option.value {
        Cow::Borrowed(padded) => padded.get(..option.len.into()),
        // pcap-parser's parsers always borrow, so this cannot happen.
        Cow::Owned(_) => None,
    }
}
