//! Where the record of a run goes.

use super::line::Datagram;
use super::side::Side;
use crate::capture::Timestamp;
use crate::speaker::{Millis, Pdu};
use crate::wire::Sequence;

/// Gets the capture's frames, and also what no capture shows.
pub(crate) trait Recorder {
    /// The frame that marks the end of the capture has no datagram.
    fn on_frame(&mut self, time: Timestamp, frame: &[u8], datagram: Option<&Datagram>);
    /// Is called for each packet in the order of its serial, whether or not the line loses it.
    fn on_sent(&mut self, _: Side, _: &Pdu, _: Millis) {}
    /// Is called before the router sends what it sends at shutdown.
    fn on_restart(&mut self, _: Side) {}
    /// Is called when a router hears an ack for a number of which the line has lost every sending.
    fn on_false_ack(&mut self, _: Side, _: Sequence) {}
}

impl<F: FnMut(Timestamp, &[u8])> Recorder for F {
    fn on_frame(&mut self, time: Timestamp, frame: &[u8], _: Option<&Datagram>) {
        self(time, frame);
    }
}
