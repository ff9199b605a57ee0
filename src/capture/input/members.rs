//! What may lie between the members of a compressed file.

use std::io::{self, BufRead, Read};

pub(super) fn skip(input: impl Read, len: u32) -> io::Result<()> {
    io::copy(&mut input.take(len.into()), &mut io::sink()).map(drop)
}

/// What follows the end of a member.
#[derive(PartialEq, Eq)]
pub(super) enum Next {
    Member,
    End,
}

/// Skips the zeros with which tapes and some transfers fill a file's last block.
pub(super) fn skip_padding(input: &mut impl BufRead) -> io::Result<Next> {
    loop {
        let unread = input.fill_buf()?;
        let zeros = unread.iter().take_while(|&&octet| octet == 0).count();
        if unread.is_empty() {
            return Ok(Next::End);
        }
        if zeros == 0 {
            return Ok(Next::Member);
        }
        input.consume(zeros);
    }
}

/// zstd and lz4 have the same skippable frames. pzstd starts its files with one (RFC 8878 section
/// 3.1.2).
pub(super) fn is_skippable_frame(magic: &[u8]) -> bool {
    matches!(magic, [0x50..=0x5f, 0x2a, 0x4d, 0x18])
}
