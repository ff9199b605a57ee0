//! Messages copied out of the read buffer, so that another thread can format them.

use std::ops::Range;

use super::hex::offset_in;
use super::{Listing, Row};
use crate::capture::{Frame, Interface, Timestamp};
use crate::link::{Datagram, Envelope, Link};
use crate::replay::Observation;
use crate::session::{Analysis, Packet, Sighting, Stamp};
use crate::wire::{Message, Protocol};

/// Its text, some ten times as long, should still fit a core's cache.
const FULL_AT: usize = 48 * 1024;

struct Record {
    stamp: Stamp,
    envelope: Envelope,
    protocol: Protocol,
    verified: Option<bool>,
    analysis: Analysis,
    previous_frame: Option<Timestamp>,
    row: Row,
    original_len: u32,
    frame: Range<usize>,
    payload: Range<usize>,
    place: usize,
}

#[derive(Default)]
pub(crate) struct Batch {
    records: Vec<Record>,
    octets: Vec<u8>,
    /// Added to only when it changes.
    places: Vec<(Interface, Link)>,
    start: Option<Timestamp>,
}

impl Batch {
    pub(crate) fn is_empty(&self) -> bool {
        self.records.is_empty()
    }

    pub(crate) fn is_full(&self) -> bool {
        self.octets.len() >= FULL_AT
    }

    pub(crate) fn push(&mut self, observation: &Observation<'_>, row: Row) {
        let Observation {
            frame,
            packet,
            analysis,
            start,
            previous_frame,
        } = *observation;
        let Datagram {
            envelope,
            link,
            payload,
            ..
        } = packet.datagram;
        if self
            .places
            .last()
            .is_none_or(|(last_interface, last_link)| {
                last_interface != frame.interface || last_link != link
            })
        {
            self.places.push((frame.interface.clone(), link.clone()));
        }
        let copied = self.copy(frame.data);
        let payload = match offset_in(frame.data, payload) {
            Some(offset) => copied.start + offset..copied.start + offset + payload.len(),
            None => {
                // Keeps even an empty payload from seeming to end the frame.
                self.octets.push(0);
                self.copy(payload)
            }
        };
        self.start = start;
        self.records.push(Record {
            stamp: packet.stamp,
            envelope,
            protocol: packet.message.protocol,
            verified: packet.verified,
            analysis: *analysis,
            row,
            previous_frame,
            original_len: frame.original_len,
            frame: copied,
            payload,
            place: self.places.len() - 1,
        });
    }

    fn copy(&mut self, octets: &[u8]) -> Range<usize> {
        self.octets.extend_from_slice(octets);
        self.octets.len() - octets.len()..self.octets.len()
    }

    /// Formats every message, and leaves the batch empty.
    pub(crate) fn drain_into(&mut self, out: &mut Vec<u8>, listing: &Listing, file: &str) {
        for record in &self.records {
            let Record {
                stamp,
                envelope,
                verified,
                original_len,
                ..
            } = *record;
            let (interface, link) = &self.places[record.place];
            let frame = Frame::new(
                stamp.frame,
                Timestamp(0),
                interface,
                &self.octets[record.frame.clone()],
            );
            let frame = Frame {
                time: stamp.time,
                original_len,
                ..frame
            };
            let datagram = Datagram {
                envelope,
                link,
                payload: &self.octets[record.payload.clone()],
                member_links: &[],
                earlier_frames: &[],
            };
            let packet = Packet {
                sighting: Sighting::Only,
                stamp,
                datagram,
                message: Message::from_datagram(record.protocol, &datagram),
                verified,
            };
            listing.write(
                out,
                file,
                Observation {
                    frame: &frame,
                    packet: &packet,
                    analysis: &record.analysis,
                    start: self.start,
                    previous_frame: record.previous_frame,
                },
                &record.row,
            );
        }
        self.records.clear();
        self.octets.clear();
        self.places.clear();
    }
}
