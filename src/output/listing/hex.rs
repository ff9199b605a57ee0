//! The octets of `-x`.

use std::io::{self, Write};

use crate::filter::View;
use crate::wire::{Protocol, mask_passwords};

/// The octets of the frame, or of the message alone if it was reassembled. Passwords are masked.
pub(crate) fn octets(view: &View<'_>) -> Vec<u8> {
    let frame = view.observation.frame.data;
    let packet = view.observation.packet;
    let payload = packet.datagram.payload;
    let (mut octets, start) = match view.observation.frame.offset_of(payload) {
        Some(start) => (frame.to_vec(), start),
        None => (payload.to_vec(), 0),
    };
    if !view.show_secrets && packet.message.protocol == Protocol::Rip {
        // Masking goes to the frame's end, since a wrong length can leave the password outside the
        // message.
        mask_passwords(&mut octets[start..]);
    }
    octets
}

pub(crate) fn write(out: &mut Vec<u8>, octets: &[u8]) -> io::Result<()> {
    let letter = |&octet: &u8| match octet {
        b' '..=b'~' => char::from(octet),
        _ => '.',
    };
    for (index, row) in octets.chunks(16).enumerate() {
        let digits: Vec<_> = row.iter().map(|octet| format!("{octet:02x}")).collect();
        let letters: String = row.iter().map(letter).collect();
        writeln!(out, "{:04x}  {:50}{letters}", index * 16, digits.join(" "))?;
    }
    Ok(())
}
