//! Why a capture could not be read. Each message gives the place, the cause and the remedy.

use std::io;

use crate::limits;

#[derive(Debug, thiserror::Error)]
pub(crate) enum ReadError {
    #[error("cannot be opened: {0}; {remedy}", remedy = open_remedy(.0))]
    Open(io::Error),
    #[error("is a directory; name the capture files in it")]
    Directory,
    #[error("is a terminal; pipe a capture in, as with `tcpdump -U -w - |`")]
    Terminal,
    #[error("is empty; check that the capture program started and could write")]
    Empty,
    #[error("is text, not a capture; save the packets themselves with `tcpdump -w FILE`")]
    Text,
    #[error(
        "is UTF-16 text, which is what PowerShell's `>` makes of a capture; \
         it cannot be undone, so capture again with `-w FILE`"
    )]
    Utf16,
    #[error("is in {format} format, which is not read; convert it with `{remedy}`")]
    Foreign {
        format: &'static str,
        remedy: &'static str,
    },
    #[error(
        "is not a pcap or pcapng capture (it starts with {0}); \
         if Wireshark opens it, convert it with `editcap -F pcapng IN OUT`"
    )]
    Unknown(String),
    #[error("has no RIP or SAP: {0}")]
    LinkType(String),
    #[error("ends inside the file header, at offset {0}; copy or capture it again")]
    CutHeader(usize),
    #[error("ends inside its first compressed block; copy or capture it again")]
    CutCompression,
    #[error("is damaged at offset {offset}: {cause}; copy it again in binary mode, or try pcapfix")]
    Damaged { offset: u64, cause: String },
    #[error(
        "is damaged at offset {offset}: a record claims {claimed} octets, past the record size \
         limit of {}; copy it again in binary mode, or try pcapfix",
        limits::RECORD_SIZE
    )]
    RecordSize { offset: u64, claimed: usize },
    #[error(
        "passes the limit of {} interfaces at offset {offset}; split it with editcap",
        limits::INTERFACES
    )]
    Interfaces { offset: u64 },
    #[error("cannot be read past offset {offset}: {cause}")]
    Io { offset: u64, cause: io::Error },
    #[error("is incomplete: {name} {error}")]
    Member { name: String, error: Box<ReadError> },
    #[error(transparent)]
    Capture(#[from] CaptureFailure),
}

/// Why a capture program gives no capture, or no more of it.
#[derive(Debug, thiserror::Error)]
pub(crate) enum CaptureFailure {
    #[error(
        "cannot be captured: neither tcpdump nor dumpcap is on PATH; \
         install one, as with `apt install tcpdump`, or add its directory to PATH"
    )]
    NoProgram,
    #[error(
        "cannot be captured: several interfaces need dumpcap, which is not on PATH; \
         install Wireshark's, or on Linux give `-i any`"
    )]
    NoDumpcap,
    #[error(
        "cannot be captured: {program} cannot be started: {cause}; check that it runs by itself"
    )]
    Spawn {
        program: &'static str,
        cause: io::Error,
    },
    #[error(
        "cannot be captured: {program} lacks the privilege; run as root with sudo, or {remedy}"
    )]
    Denied {
        program: &'static str,
        remedy: String,
    },
    #[error(
        "cannot be captured: {ending}; check -i against `{program} -D`, and -f against `man pcap-filter`"
    )]
    Refused {
        program: &'static str,
        ending: String,
    },
    #[error("is no longer captured: {ending}; check that the interface is up, and start again")]
    Died { ending: String },
}

impl ReadError {
    /// An error from the input, which may be a capture program's.
    pub(super) fn of_input(offset: u64, cause: io::Error) -> Self {
        cause
            .downcast()
            .map_or_else(|cause| Self::Io { offset, cause }, Self::Capture)
    }
}

fn open_remedy(error: &io::Error) -> &'static str {
    match error.kind() {
        io::ErrorKind::NotFound => "check the name",
        io::ErrorKind::PermissionDenied => "check its permissions",
        _ => "check the name, and if many files are merged raise `ulimit -n`",
    }
}

/// What is wrong with one record. The reader knows the offset.
#[derive(Debug)]
pub(crate) enum Damage {
    Size(usize),
    Interfaces,
    Other(String),
}

impl Damage {
    pub(crate) fn at(self, offset: u64) -> ReadError {
        match self {
            Self::Size(claimed) => ReadError::RecordSize { offset, claimed },
            Self::Interfaces => ReadError::Interfaces { offset },
            Self::Other(cause) => ReadError::Damaged { offset, cause },
        }
    }
}
