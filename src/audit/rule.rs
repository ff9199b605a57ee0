//! What a rule is: its name, its explanation and its check, in one place.

use super::detector::{Detector, PacketTest, Reporter};
use super::severity::Severity;
use super::text::Text;
use super::verdict::Verdict;
use crate::link::Address;
use crate::replay::Outcome;
use crate::session::{Analysis, Discard, Event, FactKind, Packet};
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
    /// The sections of the RFCs. The first applies, unless there is one for the message's own dialect or protocol.
    pub references: &'static [&'static str],
    pub(super) applies: Applies,
    pub(super) check: Check,
}

/// When a rule's findings are reported.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Applies {
    WhenSelected,
    /// Whatever `--select` names. Only `--ignore` turns it off.
    Always,
    /// Only with `--verify-checksums`, which selecting the rule turns on.
    WithChecksums,
    /// Only where two routers hear each other and the capture has both. Another rule may show that this is not so.
    BetweenPeers,
    /// As `BetweenPeers`, and not where the acks may be for the responses of another router on a LAN.
    ToAcks,
}

pub(crate) type EventCheck = fn(&Event, &mut Reporter<'_>);

#[derive(Debug)]
pub(crate) enum Check {
    /// Judges one message by itself.
    Packet {
        once: Once,
        fault: Fault,
        describe: fn(&Packet<'_>, &Analysis) -> Text,
    },
    /// Judges each event of these kinds by itself.
    Event(&'static [FactKind], EventCheck),
    /// Judges messages and these kinds of event, and remembers what it needs to. The function is `detector::<T>`.
    Detector(&'static [FactKind], fn() -> Box<dyn Detector>),
    /// Judges the whole capture at its end. The addresses are those of `--peer`.
    Capture(fn(&Outcome, &[Address]) -> Vec<Verdict>),
    /// Judges what the settings file states, after all other rules. It is on only if the file has such a table.
    Settings(Table),
}

/// A kind of table in the settings file.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Table {
    Accept,
    Expect,
}

/// How a packet rule knows a message that breaks it.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Fault {
    /// Its receiver discards it for one of these reasons.
    Discarded(&'static [Discard]),
    /// The test needs only the message, so the reading thread can make it.
    ByItself(PacketTest),
    /// The test needs what the tracker knows of earlier messages.
    AfterOthers(PacketTest),
}

impl Fault {
    pub(super) fn is_in(self, packet: &Packet<'_>, analysis: &Analysis) -> bool {
        match self {
            Self::Discarded(reasons) => {
                let discard = analysis.inspection.discard;
                discard.is_some_and(|reason| reasons.contains(&reason))
            }
            Self::ByItself(test) | Self::AfterOthers(test) => test(packet, analysis),
        }
    }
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

impl Rule {
    pub(crate) fn judges_one_message(&self) -> bool {
        matches!(self.check, Check::Packet { .. })
    }

    pub(crate) fn needs_both_directions(&self) -> bool {
        matches!(self.applies, Applies::BetweenPeers | Applies::ToAcks)
    }

    pub(crate) fn needs_checksums(&self) -> bool {
        self.applies == Applies::WithChecksums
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
        // The RFCs specify IPX RIP and SAP only on demand circuits.
        let applies = |reference: &&str| {
            let is_of_demand_circuits = ["RFC 1582", "RFC 2091"]
                .iter()
                .any(|rfc| reference.starts_with(rfc));
            !protocol.is_some_and(Protocol::is_ipx)
                || (is_of_demand_circuits && dialect != Some(Dialect::Plain))
        };
        let mut references = self.references.iter().copied().filter(applies);
        let first = references.clone().next();
        references
            .find(|reference| reference.starts_with(own))
            .or(first)
    }
}

impl PartialEq for Rule {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}
