//! What an audit reports.

use std::fmt;
use std::time::SystemTime;

use super::diagnosis::Diagnosis;
use super::rule::Rule;
use super::severity::Severity;
use super::stated::{Acceptance, SettingsLine};
use crate::capture::{FrameId, Span, Timestamp};
use crate::link::Address;
use crate::session::SessionId;
use crate::wire::{Destination, Protocol};

/// One thing that a rule found. `Display` gives its headline.
#[derive(Clone, Debug)]
pub struct Finding {
    pub(crate) rule: &'static Rule,
    pub(crate) severity: Severity,
    pub(crate) frame: Option<FrameId>,
    pub(crate) time: Option<Timestamp>,
    pub(crate) protocol: Option<Protocol>,
    /// The frame's source and destination.
    pub(crate) addresses: Option<(Address, Address)>,
    pub(crate) session: Option<SessionId>,
    /// Further sessions that it bears on, in order.
    pub(crate) other_sessions: Vec<SessionId>,
    pub(crate) message: String,
    pub(crate) details: Vec<String>,
    pub(crate) related: Vec<FrameId>,
    pub(crate) reference: Option<&'static str>,
    /// How many frames there were, for a rule that is reported once for many.
    pub(crate) count: Option<u64>,
    /// The first few destinations that the finding is about. `destination_count` counts them all.
    pub(crate) destinations: Vec<Destination>,
    pub(crate) destination_count: usize,
    pub(crate) at_fault: Option<Address>,
    pub(crate) sendings: Option<u32>,
    pub(crate) duration: Option<Span>,
    pub(crate) is_of_resend: bool,
    /// When its trouble was last seen, unless that lasts to the end.
    pub(crate) last_seen: Option<Timestamp>,
    /// Whether any of its trouble is between `--since` and `--until`.
    pub(crate) is_in_window: bool,
    pub(crate) diagnosis: Option<Box<Diagnosis>>,
    /// Why it fails nothing, if the settings file accepts it.
    pub(crate) acceptance: Option<Box<Acceptance>>,
    /// The line of the settings file that it is about.
    pub(crate) setting: Option<SettingsLine>,
    /// It is about all the captures of a run, and is listed with the last.
    pub(crate) is_of_whole_run: bool,
}

impl Finding {
    /// The rule's name, such as `missing-ack`.
    pub fn rule(&self) -> &'static str {
        self.rule.name
    }

    /// How much it matters.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// The frame that it is about, as Wireshark numbers it. Some findings are about the whole file.
    pub fn frame(&self) -> Option<u64> {
        self.frame.map(|frame| frame.number.0)
    }

    /// That frame's time.
    pub fn time(&self) -> Option<SystemTime> {
        self.time.map(Into::into)
    }

    /// That frame's source.
    pub fn src(&self) -> Option<Address> {
        self.addresses.map(|(src, _)| src)
    }

    /// That frame's destination.
    pub fn dst(&self) -> Option<Address> {
        self.addresses.map(|(_, dst)| dst)
    }

    /// The router that broke the protocol or failed to do its part, if the capture shows which.
    /// It is often not [`Finding::src`].
    pub fn at_fault(&self) -> Option<Address> {
        self.at_fault
    }

    /// Who did what. The wording may change between releases.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The other frames that bear on it.
    pub fn related(&self) -> impl Iterator<Item = u64> {
        self.related.iter().map(|frame| frame.number.0)
    }

    /// Why a router got no answer, such as `one-way`, if the capture shows that.
    pub fn cause(&self) -> Option<&'static str> {
        self.diagnosis
            .as_ref()
            .map(|diagnosis| diagnosis.cause.code)
    }

    /// The section of the RFC that applies.
    pub fn reference(&self) -> Option<&'static str> {
        self.reference
    }
}

impl Finding {
    /// A finding about a line of the settings file, and no frame.
    pub(super) fn of_setting(
        rule: &'static Rule,
        severity: Severity,
        message: String,
        line: &SettingsLine,
    ) -> Self {
        Self {
            rule,
            severity,
            frame: None,
            time: None,
            protocol: None,
            addresses: None,
            session: None,
            other_sessions: Vec::new(),
            message,
            details: Vec::new(),
            related: Vec::new(),
            reference: None,
            count: None,
            destinations: Vec::new(),
            destination_count: 0,
            at_fault: None,
            sendings: None,
            duration: None,
            is_of_resend: false,
            last_seen: None,
            is_in_window: true,
            diagnosis: None,
            acceptance: None,
            setting: Some(line.clone()),
            is_of_whole_run: false,
        }
    }

    pub(crate) fn is_accepted(&self) -> bool {
        self.acceptance.is_some()
    }

    /// The severity by which reports order it. An accepted finding has none, and comes last.
    pub(crate) fn concern(&self) -> Option<Severity> {
        (!self.is_accepted()).then_some(self.severity)
    }

    /// The word before the rule's name: its severity, or "accepted".
    pub(crate) fn label(&self) -> String {
        self.concern()
            .map_or("accepted".into(), |severity| severity.to_string())
    }

    /// The acceptance of a finding that this one alone explains.
    pub(super) fn acceptance_of_consequence(&self) -> Option<Acceptance> {
        let own = self.acceptance.as_deref()?;
        Some(Acceptance {
            follows: Some(self.rule),
            ..own.clone()
        })
    }

    /// Its own session, and the others that it bears on.
    pub(crate) fn sessions(&self) -> impl Iterator<Item = SessionId> {
        self.session.iter().chain(&self.other_sessions).copied()
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}[{}]: {}", self.label(), self.rule.name, self.message)
    }
}

/// The true number of findings, listed or not.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Tally {
    pub errors: u64,
    pub warnings: u64,
    pub notes: u64,
}

impl Tally {
    pub(crate) fn add(&mut self, severity: Severity, count: u64) {
        *match severity {
            Severity::Error => &mut self.errors,
            Severity::Warning => &mut self.warnings,
            Severity::Note => &mut self.notes,
        } += count;
    }

    pub(crate) fn total(&self) -> u64 {
        self.errors + self.warnings + self.notes
    }

    pub(crate) fn worst(&self) -> Option<Severity> {
        let counts = [
            (Severity::Error, self.errors),
            (Severity::Warning, self.warnings),
            (Severity::Note, self.notes),
        ];
        counts
            .into_iter()
            .find(|&(_, count)| count > 0)
            .map(|(severity, _)| severity)
    }
}
