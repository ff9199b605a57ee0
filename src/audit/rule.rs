//! What a rule is: its name, its explanation and its check, in one place.

use super::Severity;
use crate::capture::{FrameNumber, Timestamp};
use crate::link::Address;
use crate::replay::Outcome;
use crate::session::{Analysis, Event, Packet, Stamp, StreamId};
use crate::wire::{Dialect, Protocol};

#[derive(Debug)]
pub(crate) struct Rule {
    pub name: &'static str,
    pub severity: Severity,
    /// One line, for lists.
    pub summary: &'static str,
    pub meaning: &'static str,
    pub causes: &'static [&'static str],
    pub advice: &'static str,
    /// The first applies unless there is one for the message's own dialect or protocol.
    pub references: &'static [&'static str],
    pub(super) check: Check,
}

pub(crate) type PacketTest = fn(&Packet<'_>, &Analysis) -> bool;

#[derive(Debug)]
pub(crate) enum Check {
    /// Judges one message by itself.
    Packet {
        once: Once,
        is_guilty: PacketTest,
        describe: fn(&Packet<'_>, &Analysis) -> Text,
    },
    /// Puts one of the tracker's events into words.
    Event(fn(&Event, &Parties) -> Option<Text>),
    /// The same, for an event that takes two routers that hear each other. A rule of the next kind may explain it away.
    Exchange(fn(&Event, &Parties) -> Option<Text>),
    /// Judges the whole capture at its end. The addresses are those of `--peer`.
    Capture(fn(&Outcome, &[Address]) -> Vec<Verdict>),
}

/// How often a packet rule is reported. The rest of its packets are counted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Once {
    APacket,
    ASender,
    AFile,
    /// Once a file, and it looks at duplicates, which no other rule does.
    ForAllCopies,
}

/// The two ends of an event's stream.
pub(crate) struct Parties {
    pub sender: Address,
    /// An address, or words for a peer that is not known.
    pub peer: String,
}

#[derive(Debug, Default)]
pub(crate) struct Text {
    pub message: String,
    pub details: Vec<String>,
    pub related: Vec<FrameNumber>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) enum Place {
    #[default]
    File,
    Frame(FrameNumber, Option<Timestamp>),
    Message(Stamp, Option<StreamId>),
}

#[derive(Debug, Default)]
pub(crate) struct Verdict {
    pub place: Place,
    pub text: Text,
    pub count: Option<u64>,
    /// The streams whose silence this accounts for.
    pub explains: Vec<StreamId>,
}

impl Text {
    pub(crate) fn new(message: String) -> Self {
        Self {
            message,
            ..Self::default()
        }
    }

    pub(crate) fn detail(mut self, detail: impl Into<String>) -> Self {
        self.details.push(detail.into());
        self
    }

    pub(crate) fn related(mut self, frames: impl IntoIterator<Item = FrameNumber>) -> Self {
        self.related.extend(frames);
        self
    }
}

impl Rule {
    /// Whether it can be judged only where both directions were captured.
    pub(crate) fn needs_both_directions(&self) -> bool {
        matches!(self.check, Check::Exchange(_))
    }

    /// Whether it is judged only with `--verify-checksums`.
    pub(crate) fn needs_checksums(&self) -> bool {
        self.name == "bad-checksum"
    }

    pub(super) fn reference(
        &self,
        protocol: Option<Protocol>,
        dialect: Option<Dialect>,
    ) -> Option<&'static str> {
        let own = match (protocol, dialect) {
            (_, Some(Dialect::Demand)) => "RFC 1582",
            (Some(Protocol::Ripng), _) => "RFC 2080",
            (Some(Protocol::Rip), Some(Dialect::Plain) | None) => "RFC 2453",
            _ => "",
        };
        self.references
            .iter()
            .find(|reference| reference.starts_with(own))
            .or(self.references.first())
            .copied()
    }
}

impl PartialEq for Rule {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}
