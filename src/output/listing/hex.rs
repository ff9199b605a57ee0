//! The octets of `-x`.

use crate::filter::View;
use crate::output::text::Put;
use crate::wire::{Protocol, mask_passwords};

/// The frame, or the message alone if it was reassembled; with passwords masked.
pub(crate) fn octets(view: &View<'_>) -> Vec<u8> {
    let (frame, packet) = (view.observation.frame.data, view.observation.packet);
    let payload = packet.datagram.payload;
    let (mut octets, start) = match offset_in(frame, payload) {
        Some(start) => (frame.to_vec(), start),
        None => (payload.to_vec(), 0),
    };
    if !view.show_secrets && packet.message.protocol == Protocol::Rip {
        // To the frame's end, since a wrong length can leave the password outside the message.
        mask_passwords(&mut octets[start..]);
    }
    octets
}

/// Where `part` starts in `whole`, if it is a slice of it.
pub(crate) fn offset_in(whole: &[u8], part: &[u8]) -> Option<usize> {
    part.as_ptr()
        .addr()
        .checked_sub(whole.as_ptr().addr())
        .filter(|start| start + part.len() <= whole.len())
}

pub(crate) fn write(out: &mut Vec<u8>, octets: &[u8]) {
    const DIGITS: &[u8; 16] = b"0123456789abcdef";
    for (index, row) in octets.chunks(16).enumerate() {
        out.shown(format_args!("{:04x}  ", index * 16))
            .cell(50, |out| {
                out.extend(row.iter().flat_map(|&octet| {
                    [
                        DIGITS[usize::from(octet >> 4)],
                        DIGITS[usize::from(octet & 15)],
                        b' ',
                    ]
                }));
                out
            });
        out.extend(row.iter().map(|&octet| {
            if matches!(octet, b' '..=b'~') {
                octet
            } else {
                b'.'
            }
        }));
        out.text("\n");
    }
}
