//! Tells a file's format from its first octets, never from its name.

use super::reader::word_at;
use super::{ReadError, pcap, pcapng};

/// Enough to tell every format apart.
pub(crate) const SIGNATURE_LEN: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Pcap,
    Pcapng,
}

const EDITCAP: &str = "editcap -F pcapng IN OUT";

/// Signature, name, and the command that converts it.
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
    let magics = [true, false].map(|big_endian| word_at(start, 0, big_endian).unwrap_or_default());
    match start {
        [] => Err(ReadError::Empty),
        _ if magics.iter().any(|magic| pcap::MAGICS.contains(magic)) => Ok(Format::Pcap),
        _ if magics.contains(&pcapng::SECTION_HEADER) => Ok(Format::Pcapng),
        [0xff, 0xfe, ..] | [0xfe, 0xff, ..] => Err(ReadError::Utf16),
        _ => Err(refusal(start)),
    }
}

fn refusal(start: &[u8]) -> ReadError {
    if let Some(&(_, format, remedy)) = FOREIGN
        .iter()
        .find(|(signature, ..)| start.starts_with(signature))
    {
        return ReadError::Foreign { format, remedy };
    }
    let text = start.strip_prefix(b"\xef\xbb\xbf").unwrap_or(start);
    if text
        .iter()
        .take(SIGNATURE_LEN)
        .all(|octet| octet.is_ascii_graphic() || octet.is_ascii_whitespace())
    {
        return ReadError::Text;
    }
    ReadError::Unknown(hex::encode(&start[..start.len().min(4)]))
}
