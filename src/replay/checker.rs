//! The checks of a message that need no stream. With two threads, the reading one makes them.

use super::finder::FoundDatagram;
use super::keys::KeyChecker;
use super::observer::PacketFilter;
use super::settings::Settings;
use crate::capture::{Frame, Timestamp};
use crate::session::{Forgotten, Inspected, Inspector, Packet, Stamp};
use crate::wire::Message;

#[derive(Clone)]
pub(super) struct Checker {
    keys: KeyChecker,
    inspector: Inspector,
    filter: Option<PacketFilter>,
}

/// A decoded message, with all that could be told of it by itself.
pub(super) struct Checked<'a> {
    pub frame: Frame<'a>,
    pub packet: Packet<'a>,
    pub inspected: Inspected,
    /// The observer's filter has picked it, or the observer has none.
    pub is_picked: bool,
    /// Why a key looks mistyped, if no packet has fitted it and some went unchecked for that reason.
    pub key_doubt: Option<String>,
    /// The time of the capture's first frame.
    pub start: Option<Timestamp>,
    /// The time of the frame before, of any kind.
    pub previous_frame: Option<Timestamp>,
}

impl Checker {
    pub(super) fn new(settings: &Settings, filter: Option<PacketFilter>) -> Self {
        Self {
            keys: KeyChecker::new(&settings.keys),
            inspector: Inspector::new(&settings.tracker),
            filter,
        }
    }

    pub(super) fn forget(&mut self, gone: &Forgotten) {
        self.inspector.forget(gone);
    }

    #[inline(always)]
    pub(super) fn check<'a>(&mut self, found: FoundDatagram<'_, 'a>) -> Checked<'a> {
        let datagram = found.datagram;
        let mut packet = Packet {
            stamp: Stamp {
                frame: found.id,
                time: found.frame.time,
                steady: found.steady,
                src: datagram.envelope.src,
                dst: datagram.envelope.dst,
            },
            datagram: *datagram,
            message: Message::from_datagram(found.protocol, datagram),
            verified: None,
            sighting: found.sighting,
        };
        if packet.message.auth.is_some() {
            packet.verified = self.keys.verify(&packet.message);
        }
        let inspected = self.inspector.inspect(&packet);
        Checked {
            frame: *found.frame,
            is_picked: self
                .filter
                .is_none_or(|picks| picks(&packet, inspected.inspection)),
            packet,
            inspected,
            key_doubt: self.keys.doubt(),
            start: found.start,
            previous_frame: found.previous_frame,
        }
    }
}
