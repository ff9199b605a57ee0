//! The probe's clock, and its way to the router.

use std::io;

use crate::speaker::Millis;

pub(crate) trait Transport {
    fn now(&self) -> Millis;

    fn send(&mut self, payload: &[u8]) -> io::Result<()>;

    /// The router's next datagram. It may give `None` before the deadline.
    fn receive(&mut self, deadline: Millis) -> io::Result<Option<Vec<u8>>>;

    /// Whether the user has asked the probe to stop.
    fn is_interrupted(&self) -> bool;
}
