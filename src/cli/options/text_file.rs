//! A small text file, however an editor has saved it.

use std::fs::File;
use std::io::Read;
use std::path::Path;

pub(crate) const NOT_TEXT: &str = "it is neither UTF-8 nor UTF-16; save the file as UTF-8";

pub(crate) fn read(path: &Path, limit: usize) -> anyhow::Result<Vec<u8>> {
    let mut octets = Vec::new();
    File::open(path).and_then(|file| file.take(limit as u64 + 1).read_to_end(&mut octets))?;
    anyhow::ensure!(
        octets.len() <= limit,
        "it is over the limit of {limit} octets; is it the right file?"
    );
    Ok(octets)
}

/// The lines, without the blanks around them. Octets that are not text become U+FFFD.
pub(crate) fn lines(octets: &[u8]) -> Vec<String> {
    let text = decode(octets).replace("\r\n", "\n");
    let lines = text.split(['\n', '\r']);
    lines
        .map(|line| line.trim_matches(is_blank).into())
        .collect()
}

/// Joined files have a byte-order mark each, and DOS editors end a file with Ctrl-Z.
pub(super) fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\x1a' | '\0')
}

/// UTF-16 shows itself by its byte-order mark, or by the zero half of its first letter.
fn decode(octets: &[u8]) -> String {
    let unit: fn([u8; 2]) -> u16 = match octets {
        [0xff, 0xfe, ..] | [1..=0xff, 0, ..] => u16::from_le_bytes,
        [0xfe, 0xff, ..] | [0, 1..=0xff, ..] => u16::from_be_bytes,
        _ => return String::from_utf8_lossy(octets).into_owned(),
    };
    String::from_utf16_lossy(
        &octets
            .as_chunks()
            .0
            .iter()
            .copied()
            .map(unit)
            .collect::<Vec<_>>(),
    )
}
