//! A message into bytes.

use super::authentication::auth::TRAILER_START;
use super::{Auth, Command, Entry, Header, Protocol, ServiceType};

/// A message to be sent. Nothing is checked, so that tests can build wrong ones.
#[derive(Clone, Debug)]
pub(crate) struct Draft<'a> {
    pub protocol: Protocol,
    pub command: Command,
    /// The version of RIP or RIPng. IPX has none.
    pub version: u8,
    pub header: Option<Header>,
    pub auth: Option<Auth<'a>>,
    pub query: Option<ServiceType>,
    pub entries: Vec<Entry>,
}

impl Draft<'_> {
    pub(crate) fn new(protocol: Protocol, version: u8, command: Command) -> Self {
        Self {
            protocol,
            command,
            version,
            header: None,
            auth: None,
            query: None,
            entries: Vec::new(),
        }
    }

    pub(crate) fn emit(&self) -> Vec<u8> {
        let mut out = match self.command.0.to_be_bytes() {
            operation if self.protocol.is_ipx() => operation.to_vec(),
            [_, command] => vec![command, self.version, 0, 0],
        };
        if let Some(header) = self.header {
            header.emit(&mut out);
        }
        if let Some(auth) = &self.auth {
            auth.emit(&mut out);
        }
        if let Some(service_type) = self.query {
            out.extend(service_type.0.to_be_bytes());
        }
        for entry in &self.entries {
            entry.emit(&mut out);
        }
        if let Some(digest) = self
            .auth
            .as_ref()
            .and_then(|auth| auth.cryptographic()?.digest)
        {
            out.extend(TRAILER_START);
            out.extend(digest);
        }
        out
    }
}
