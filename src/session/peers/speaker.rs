//! The sender of a stream.

use super::links::LinkId;
use crate::link::Address;
use crate::wire::{Dialect, Protocol};

/// One router speaking one protocol and dialect on one link.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Speaker {
    pub protocol: Protocol,
    pub dialect: Dialect,
    pub address: Address,
    pub link: LinkId,
}

impl Speaker {
    /// Another router that speaks the same on the same link.
    pub(crate) fn at(self, address: Address) -> Self {
        Self { address, ..self }
    }
}
