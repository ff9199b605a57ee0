//! Tells a file's format from its first octets, never from its name.

use super::byte_order::ByteOrder;
use super::pcap;
use super::pcapng::block;
use crate::capture::ReadError;

/// This many octets are enough to tell every format apart.
pub(crate) const SIGNATURE_LEN: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Pcap,
    Pcapng,
}

/// The byte order marks that start a text file.
const UTF8_MARK: &[u8] = b"\xef\xbb\xbf";
const UTF16_MARKS: [&[u8]; 2] = [b"\xff\xfe", b"\xfe\xff"];

const EDITCAP: &str = "editcap -F pcapng IN OUT";

/// The formats that are not read: each one's signature, its name, and the command that converts it.
const FOREIGN: &[(&[u8], &str, &str)] = &[
    (b"snoop\0\0\0", "Solaris snoop", EDITCAP),
    (b"GMBU", "Microsoft NetMon", EDITCAP),
    (b"RTSS", "Microsoft NetMon", EDITCAP),
    (b"TRSNIFF data", "Sniffer", EDITCAP),
    (b"XCP\0", "Sniffer for Windows (NetXRay)", EDITCAP),
    (b"\x7fver", "OmniPeek", EDITCAP),
    (b"iptrace ", "AIX iptrace", EDITCAP),
    (b"\xfd7zXZ\0", "xz", "xz -dk FILE"),
    (b"BZh", "bzip2", "bzip2 -dk FILE"),
    (b"PK\x03\x04", "zip", "unzip FILE"),
    (b"7z\xbc\xaf\x27\x1c", "7-Zip", "7z x FILE"),
];

pub(crate) fn identify(start: &[u8]) -> Result<Format, ReadError> {
    let starts_with = |magics| ByteOrder::of_magic(start, magics).is_some();
    if start.is_empty() {
        Err(ReadError::Empty)
    } else if starts_with(&pcap::MAGICS) {
        Ok(Format::Pcap)
    } else if starts_with(&[block::SECTION_HEADER]) {
        Ok(Format::Pcapng)
    } else if UTF16_MARKS.iter().any(|mark| start.starts_with(mark)) {
        Err(ReadError::Utf16)
    } else {
        Err(refusal(start))
    }
}

fn refusal(start: &[u8]) -> ReadError {
    if let Some(&(_, format, remedy)) = FOREIGN
        .iter()
        .find(|(signature, ..)| start.starts_with(signature))
    {
        return ReadError::Foreign { format, remedy };
    }
    let text = start.strip_prefix(UTF8_MARK).unwrap_or(start);
    if text
        .iter()
        .take(SIGNATURE_LEN)
        .all(|octet| octet.is_ascii_graphic() || octet.is_ascii_whitespace())
    {
        return ReadError::Text;
    }
    ReadError::Unknown(hex::encode(&start[..start.len().min(4)]))
}
