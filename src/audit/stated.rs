//! What a settings file states about the network: the findings that are accepted, and the routes that are expected.

use std::fmt;
use std::sync::Arc;

use super::diagnosis::Cause;
use super::rule::Rule;
use crate::link::Address;
use crate::wire::{Destination, Metric};

/// A line of the settings file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct SettingsLine {
    pub file: Arc<str>,
    pub number: usize,
}

/// A router as the file names it.
#[derive(Clone, Debug)]
pub(crate) struct StatedRouter {
    /// A name, or an address.
    pub label: String,
    pub addresses: Vec<Address>,
}

/// One `[[accept]]`.
#[derive(Clone, Debug)]
pub(crate) struct Accept {
    pub rule: &'static Rule,
    pub peer: Option<StatedRouter>,
    pub cause: Option<&'static Cause>,
    /// An empty list stands for all.
    pub destinations: Vec<Destination>,
    pub reason: String,
    pub line: SettingsLine,
}

/// One route of an `[[expect]]`.
#[derive(Clone, Debug)]
pub(crate) struct Expectation {
    pub at: StatedRouter,
    pub destination: Destination,
    pub wanted: Wanted,
    pub line: SettingsLine,
}

#[derive(Clone, Debug)]
pub(crate) enum Wanted {
    Has {
        metric: Option<Metric>,
        via: Option<StatedRouter>,
    },
    Lacks,
}

/// Why a finding fails nothing.
#[derive(Clone, Debug)]
pub(crate) struct Acceptance {
    pub reason: String,
    pub line: SettingsLine,
    /// The rule of the accepted finding that explains this one, if no `[[accept]]` matches it itself.
    pub follows: Option<&'static Rule>,
}

impl Accept {
    /// A prefix takes in all that is within it, but the default route is only itself.
    pub(super) fn covers(&self, destination: &Destination) -> bool {
        let default = destination.default_route();
        let holds = |own: &Destination| own.contains(destination) && default.as_ref() != Some(own);
        self.destinations.iter().any(holds)
    }
}

impl StatedRouter {
    pub(super) fn has_any(&self, addresses: &[Address]) -> bool {
        self.addresses.iter().any(|own| addresses.contains(own))
    }
}

impl fmt::Display for SettingsLine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, line {}", self.file, self.number)
    }
}

impl fmt::Display for Acceptance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.follows {
            Some(rule) => write!(f, "accepted with the {} that explains it", rule.name)?,
            None => f.write_str("accepted")?,
        }
        write!(f, ": {} ({})", self.reason, self.line)
    }
}
