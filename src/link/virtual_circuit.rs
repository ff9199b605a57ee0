//! What tells one X.25 virtual circuit from another.

use std::fmt;

/// An X.121 address has at most this many digits.
const MOST_DIGITS: usize = 15;

/// The address of a DTE. It is empty if the call leaves it out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct X121 {
    /// Four bits for each digit.
    digits: u64,
    len: u8,
}

impl X121 {
    pub(super) fn new(digits: impl Iterator<Item = u8>) -> Self {
        let append = |address: Self, digit| Self {
            digits: address.digits << 4 | u64::from(digit),
            len: address.len + 1,
        };
        digits.take(MOST_DIGITS).fold(Self::default(), append)
    }

    pub(crate) fn is_empty(self) -> bool {
        self.len == 0
    }
}

impl fmt::Display for X121 {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:01$x}", self.digits, usize::from(self.len))
    }
}

/// Each call gets whichever logical channel is free, and two routers may have several calls at
/// once (RFC 1356 section 3.7). So the addresses name the link wherever the capture has them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum VirtualCircuit {
    Switched {
        /// In ascending order, so that it does not matter who called.
        addresses: [X121; 2],
        /// IP and IPX have calls of their own, and one may fail while the other works.
        protocol: &'static str,
    },
    /// A permanent circuit, or a call that was set up before the capture began.
    Channel(u16),
    /// The same over TCP, where the channel means nothing (RFC 1613 section 5). It has the
    /// caller's port.
    Connection(u16),
}

impl fmt::Display for VirtualCircuit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Switched {
                addresses: [low, high],
                protocol,
            } => match (low.is_empty(), high.is_empty()) {
                (_, true) => write!(f, "X.25 for {protocol}"),
                (true, _) => write!(f, "X.25 to {high} for {protocol}"),
                _ => write!(f, "X.25 {low} - {high} for {protocol}"),
            },
            Self::Channel(number) => write!(f, "X.25 channel {number}"),
            Self::Connection(port) => write!(f, "X.25 from port {port}"),
        }
    }
}

/// Where a datagram's last X.25 packet was.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct LogicalChannel {
    /// The group number and the channel number, as one.
    pub number: u16,
    pub modulo: Modulo,
}

/// How far the sequence numbers of frames or packets count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Modulo {
    Basic,
    Extended,
}

impl Modulo {
    pub(crate) fn count(self) -> u8 {
        match self {
            Self::Basic => 8,
            Self::Extended => 128,
        }
    }

    /// The steps forward from one sequence number to another.
    pub(super) fn distance(self, from: u8, to: u8) -> u8 {
        to.wrapping_sub(from) % self.count()
    }
}
