//! What is kept for each rule that is on.

use super::collected::{Collected, Occurrence};
use super::result::Side;
use std::collections::VecDeque;
use std::hash::Hash;

use foldhash::{HashMap, fast::RandomState};
use indexmap::IndexMap;

use crate::audit::rule::Rule;
use crate::audit::severity::Severity;
use crate::audit::text::Text;
use crate::capture::Timestamp;
use crate::link::Address;
use crate::session::StreamId;

/// What became of a finding.
#[derive(Clone, Copy)]
pub(super) enum Listing {
    At(usize),
    /// It is past its rule's cap, or about a router that was not asked for.
    NotListed,
}

/// How a finding is counted that has no text kept.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Share {
    pub(super) severity: Severity,
    pub(super) side: Side,
    /// An index of its rule's stand-ins, if the settings accept anything.
    pub(super) stand_in: Option<usize>,
}

/// Whom a rule that is reported once is reported for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Subject {
    File,
    Sender(Address),
    Stream(StreamId),
}

#[derive(Clone)]
pub(super) struct ActiveRule {
    pub(super) rule: &'static Rule,
    pub(super) severity: Severity,
    /// The severity of a finding whose trouble did not last.
    pub(super) mild_severity: Severity,
    /// How many findings it has had, listed or not.
    pub(super) found: usize,
    /// How many have their text kept, on each [`Side`].
    pub(super) kept: [usize; 3],
    /// Whether an `[[accept]]` names the rule.
    pub(super) has_accepts: bool,
    /// The findings that have no text kept, and that the end of the capture may yet excuse.
    pub(super) unlisted: Vec<(Occurrence, StreamId, Share)>,
    /// The other findings that have no text kept, by stream.
    pub(super) counted: HashMap<(Option<StreamId>, Share), u64>,
    /// Past the cap, the first finding of each kind that the settings tell apart. It is judged for all of its kind.
    pub(super) stand_ins: IndexMap<u64, Collected, RandomState>,
    pub(super) reported_once: HashMap<Subject, Listing>,
    /// Hashes of the frame and headline of its latest findings. A multicast is in a stream for each peer, and has its faults only once.
    pub(super) recent: VecDeque<u64>,
    pub(super) latest_packet: HashMap<StreamId, FaultyPacket>,
}

/// A packet that has earned a finding. Its resends are counted in the same one.
#[derive(Clone)]
pub(super) struct FaultyPacket {
    pub(super) fingerprint: u64,
    pub(super) time: Timestamp,
    pub(super) listing: Listing,
}

impl ActiveRule {
    pub(super) fn severity_of(&self, text: &Text) -> Severity {
        if text.is_mild {
            self.mild_severity
        } else {
            self.severity
        }
    }
}
