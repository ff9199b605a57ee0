//! A datagram into a message, with nom, and a message into bytes.
//!
//! The decoder reports the fields, and the first place where a message is malformed. It does not
//! judge whether a receiver would accept the message.

mod auth;
mod decode;
mod digest;
mod draft;
mod entry;
mod header;
mod ipx_rip;
mod keys;
mod message;
mod outgoing;
mod parse;
mod ports;
mod protocol;
mod rip;
mod ripng;
mod route;
mod sap;
mod selection;
mod service;
mod signer;
#[cfg(test)]
mod tests;

pub(crate) use auth::{Auth, AuthKind, Cryptographic, mask_passwords};
pub(crate) use digest::Algorithm;
pub(crate) use draft::Draft;
pub use entry::Entry;
pub use header::Sequence;
pub(crate) use header::{FragmentHeader, Header, UpdateHeader};
pub use ipx_rip::IpxRipEntry;
pub(crate) use keys::{Key, Keyring};
pub use message::Message;
pub use outgoing::Outgoing;
pub use parse::Malformed;
pub(crate) use ports::RipPorts;
pub(crate) use protocol::{Command, Role};
pub use protocol::{Dialect, Protocol};
pub use rip::RipEntry;
pub use ripng::RipngEntry;
pub(crate) use route::{Advert, Attributes, BadRoute, Destination, Metric};
pub use sap::SapEntry;
pub(crate) use selection::Selection;
pub use service::{ServiceName, ServiceType};
pub(crate) use signer::{AuthCounter, Scheme, Signer};
