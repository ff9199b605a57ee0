//! The blocks of pcapng. `parser.rs` reads a file of them.

pub(crate) mod block;
pub(crate) mod description;
pub(crate) mod options;
pub(crate) mod packet_block;
pub(crate) mod parser;
pub(crate) mod statistics;
