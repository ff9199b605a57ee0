//! A datagram into a message, with nom, and a message into bytes.
//!
//! The decoder reports the fields, and the first place where a message is malformed. It does not
//! judge whether a receiver would accept the message.

mod authentication;
mod draft;
mod entries;
mod header;
mod message;
mod outgoing;
mod parse;
mod ports;
mod protocol;
mod route;
mod selection;
#[cfg(test)]
mod tests;

pub(crate) use authentication::auth::{
    Auth, AuthKind, Cryptographic, damaged_password, digest, mask_passwords, passwords,
};
pub(crate) use authentication::digest::Algorithm;
pub(crate) use authentication::keys::{Key, Keyring};
pub(crate) use authentication::signer::{AuthCounter, Scheme, Signer};
pub(crate) use draft::Draft;
pub use entries::entry::Entry;
pub use entries::ipx_rip::IpxRipEntry;
pub use entries::rip::RipEntry;
pub use entries::ripng::RipngEntry;
pub use entries::sap::SapEntry;
pub use entries::service::{ServiceName, ServiceType};
pub use header::Sequence;
pub(crate) use header::{FragmentHeader, Header, UpdateHeader};
pub use message::fields::Message;
pub use outgoing::Outgoing;
pub use parse::Malformed;
pub(crate) use ports::RipPorts;
pub(crate) use protocol::{Command, Role};
pub use protocol::{Dialect, Protocol};
pub(crate) use route::{Advert, Attributes, BadRoute, Destination, Metric};
pub(crate) use selection::Selection;
