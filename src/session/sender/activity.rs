//! When a sender last sent each kind of message, whether or not its receiver took it.

use crate::capture::FrameId;
use crate::session::{Packet, Stamp, Timers};
use crate::wire::Role;

#[derive(Clone)]
pub(crate) struct Activity {
    /// The latest message of any kind. It may have gone to a group.
    pub latest: Stamp,
    /// The version of RIP in the latest message.
    pub version: Option<u8>,
    /// The TTL of the latest message, if it was sent over IP.
    pub ttl: Option<u8>,
    /// The latest long pause that has ended.
    pub pause: Option<Pause>,
    pub response: Option<FrameId>,
    /// The last two acks with their sizes, newest first.
    pub acks: [Option<(FrameId, usize)>; 2],
    /// The last two requests, newest first.
    pub requests: [Option<FrameId>; 2],
    /// Whether the latest request was one of RFC 2091 over IP, with no entry.
    pub is_request_empty: bool,
    /// The latest response, if that was an empty flush that nobody had asked for. BIRD shuts down with one.
    pub empty_flush: Option<FrameId>,
}

/// A time in which a router sent nothing.
#[derive(Clone, Copy)]
pub(crate) struct Pause {
    pub after: FrameId,
    pub is_shutdown: bool,
    /// `None` if it goes on.
    pub until: Option<FrameId>,
}

impl Activity {
    pub(crate) fn new(first: Stamp) -> Self {
        Self {
            latest: first,
            version: None,
            ttl: None,
            pause: None,
            response: None,
            acks: [None; 2],
            requests: [None; 2],
            is_request_empty: false,
            empty_flush: None,
        }
    }

    pub(crate) fn on_message(&mut self, packet: &Packet<'_>, timers: &Timers) {
        let message = &packet.message;
        let frame = packet.stamp.frame;
        if packet.stamp.steady - self.latest.steady >= timers.in_flight() {
            self.pause = Some(Pause {
                until: Some(frame),
                ..self.present_pause()
            });
        }
        self.latest = packet.stamp;
        self.version = message.version;
        self.ttl = (!message.protocol.is_ipx()).then_some(packet.datagram.envelope.hops);
        match message.role() {
            Some(Role::Acknowledge) => {
                self.acks = [Some((frame, packet.datagram.packet_len())), self.acks[0]]
            }
            Some(Role::Request) => {
                self.requests = [Some(frame), self.requests[0]];
                self.is_request_empty = message.is_empty_update_request();
            }
            Some(Role::Response) => self.response = Some(frame),
            Some(Role::Obsolete) | None => {}
        }
    }

    /// Takes over what the same sender has done on a new call.
    pub(crate) fn continue_with(&mut self, later: &Self) {
        let acks = later.last_ack().map_or(self.acks, |_| later.acks);
        *self = Self {
            pause: later.pause.or(self.pause),
            response: later.response.or(self.response),
            acks,
            ..*later
        };
    }

    /// The time since the latest message.
    pub(crate) fn present_pause(&self) -> Pause {
        Pause {
            after: self.latest.frame,
            is_shutdown: self.shutdown().is_some(),
            until: None,
        }
    }

    /// The empty flush with which the sender fell silent, if it did.
    pub(crate) fn shutdown(&self) -> Option<FrameId> {
        self.empty_flush.filter(|&frame| frame == self.latest.frame)
    }

    pub(crate) fn last_ack(&self) -> Option<FrameId> {
        self.acks[0].map(|(frame, _)| frame)
    }
}
