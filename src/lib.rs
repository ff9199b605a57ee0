//! Dissects and audits RIP on demand circuits: Triggered RIP (RFC 2091) and Demand RIP (RFC 1582),
//! over RIPv1, RIPv2, RIPng, IPX RIP and IPX SAP.
//!
//! [`Capture`] reads a pcap or pcapng file into [`Finding`]s or [`Packet`]s.
//! [`Message::decode`] reads one payload, and [`Outgoing`] builds one.
//!
//! ```
//! use trig_rip::{Capture, Options, Severity};
//!
//! let report = Capture::open("testdata/routers/bird-acks-blocked.pcap")?.audit(&Options::default())?;
//! for finding in report.findings() {
//!     println!("frame {:?}: {finding}", finding.frame());
//! }
//! assert_eq!(report.count(Severity::Error), 1);
//! assert_eq!(report.findings()[0].rule(), "missing-ack");
//! # Ok::<(), trig_rip::Error>(())
//! ```

// Data flows down this list, and a module imports only from those above it.
mod disjoint_sets;
mod limits;
mod spool;
mod words;

mod capture;

mod link;

mod circuit;
mod wire;

mod session;
mod speaker;

mod network;
mod probe;
mod simulate;

mod replay;

mod audit;
mod calls;
mod extract;
mod mib;
mod watch;

mod filter;

mod output;

mod api;
mod cli;

#[cfg(any(test, fuzzing))]
pub mod fuzz;
#[cfg(test)]
mod testing;

pub use api::{Capture, Error, Options, Packet, Report};
pub use audit::{Finding, Severity};
pub use cli::run_command_line;
pub use link::{Address, IpxAddress, Network, Node};
pub use wire::{
    Dialect, Entry, IpxRipEntry, Malformed, Message, Outgoing, Protocol, RipEntry, RipngEntry,
    SapEntry, Sequence, ServiceName, ServiceType,
};
