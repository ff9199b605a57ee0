//! A message, with where and when it was seen.

use super::sighting::Sighting;
use crate::capture::{FrameId, Timestamp};
use crate::circuit::Moment;
use crate::link::{Address, Datagram};
use crate::wire::Message;

/// Where and when a message was seen.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stamp {
    pub frame: FrameId,
    /// The time that the capture gives.
    pub time: Option<Timestamp>,
    /// The time with the capture's steps back taken out. Timers run on this.
    pub steady: Timestamp,
    pub src: Address,
    pub dst: Address,
}

impl Stamp {
    pub(crate) fn moment(&self) -> Moment {
        Moment {
            frame: self.frame,
            time: self.time,
            steady: self.steady,
        }
    }

    /// Whether it is a multicast, or may be a broadcast.
    pub(crate) fn is_to_all(&self) -> bool {
        self.dst.is_group() || self.dst.could_be_broadcast_for(self.src)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Packet<'a> {
    pub stamp: Stamp,
    pub datagram: Datagram<'a>,
    pub message: Message<'a>,
    /// Whether its password or digest fits, if there was a key to check it with.
    pub verified: Option<bool>,
    pub sighting: Sighting,
}

impl Packet<'_> {
    /// Whether it is a multicast or a broadcast. The link layer may show that an address such as 192.0.2.3 is a host's.
    pub(crate) fn is_to_all(&self) -> bool {
        let is_link_unicast = self.datagram.envelope.link_broadcast == Some(false);
        self.stamp.dst.is_group() || (self.stamp.is_to_all() && !is_link_unicast)
    }
}
