//! Counts the passwords that a plain copy of a capture has.

use crate::capture::Frame;
use crate::link::{Candidate, Checksums, ControlProtocol, Dissector, Found, Signal};
use crate::wire::{self, Protocol, RipPorts};

/// The packets that have a password in the clear.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Passwords {
    pub rip: u64,
    pub pap: u64,
}

type IsWanted<'a> = Box<dyn Fn(&Candidate<'_>) -> bool + 'a>;

pub(crate) struct PasswordSearch<'a> {
    dissector: Dissector<IsWanted<'a>>,
    pub found: Passwords,
}

impl Passwords {
    pub(crate) fn add_message(&mut self, protocol: Protocol, message: &[u8]) {
        let has_password = protocol == Protocol::Rip && wire::passwords(message).next().is_some();
        self.rip += u64::from(has_password);
    }
}

impl<'a> PasswordSearch<'a> {
    pub(crate) fn new(ports: &'a RipPorts) -> Self {
        let is_rip: IsWanted<'a> = Box::new(|it| ports.protocol(it) == Some(Protocol::Rip));
        Self {
            dissector: Dissector::new(is_rip, Checksums::Ignore),
            found: Passwords::default(),
        }
    }

    pub(crate) fn add(&mut self, frame: &Frame<'_>) {
        // The audit has already reported the frames that cannot be read.
        let _ = self.dissector.dissect(frame, |found| match found {
            Found::Datagram(datagram) => self.found.add_message(Protocol::Rip, datagram.payload),
            Found::Control(control, _) if control.protocol == ControlProtocol::Pap => {
                self.found.pap += u64::from(matches!(control.signal, Signal::Request(_)));
            }
            _ => {}
        });
    }
}
