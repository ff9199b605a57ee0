//! The names that the user gives to routers, and an address as text.
//!
//! `{address}` writes the router's name if it has one, so a rule or a report needs no code for
//! names. `{address:#}` always writes the number.

use std::fmt;
use std::sync::{Arc, OnceLock};

use foldhash::HashMap;
use unicode_width::UnicodeWidthStr;

use super::address::Address;

/// `Display` takes no context, so the names that it writes are the process's. Only the command sets them.
static SHOWN: OnceLock<Names> = OnceLock::new();

/// Which addresses the user has said to be one router, and what it is called.
#[derive(Clone, Debug, Default)]
pub(crate) struct Names {
    by_address: HashMap<Address, Arc<str>>,
    width: usize,
}

#[derive(Debug, thiserror::Error)]
#[error("{address:#} is named both `{first}` and `{second}`; give each address to one router")]
pub(crate) struct NamedTwice {
    address: Address,
    first: Arc<str>,
    second: Arc<str>,
}

impl Names {
    /// Adds to a router's addresses. The name must have no control character.
    pub(crate) fn add(&mut self, name: &str, addresses: &[Address]) -> Result<(), NamedTwice> {
        self.width = self.width.max(name.width());
        let name: Arc<str> = name.into();
        for &address in addresses {
            let known = self
                .by_address
                .entry(address)
                .or_insert_with(|| name.clone());
            if *known != name {
                return Err(NamedTwice {
                    address,
                    first: known.clone(),
                    second: name,
                });
            }
        }
        Ok(())
    }

    pub(crate) fn name_of(&self, address: Address) -> Option<&str> {
        self.by_address.get(&address).map(|name| &**name)
    }

    /// The columns that the longest name takes on a terminal.
    pub(crate) fn width(&self) -> usize {
        self.width
    }

    /// Each address with its router's name, in no order.
    pub(crate) fn iter(&self) -> impl Iterator<Item = (Address, &str)> {
        self.by_address
            .iter()
            .map(|(&address, name)| (address, &**name))
    }

    /// The addresses of the router of this name, in ascending order.
    pub(crate) fn addresses_of(&self, name: &str) -> Vec<Address> {
        let own = self.iter().filter(|&(_, other)| other == name);
        let mut addresses: Vec<_> = own.map(|(address, _)| address).collect();
        addresses.sort_unstable();
        addresses
    }

    /// Has every address written by its name, from now until the process ends.
    pub(crate) fn show(&self) {
        if !self.by_address.is_empty() {
            SHOWN.get_or_init(|| self.clone());
        }
    }

    pub(crate) fn shown() -> Option<&'static Self> {
        SHOWN.get()
    }
}

impl Address {
    /// The name that is written for this address.
    #[inline]
    pub(crate) fn name(self) -> Option<&'static str> {
        SHOWN.get()?.name_of(self)
    }

    /// "hub (192.0.2.1)", or the number alone. It is for text in which the number matters.
    pub(crate) fn with_number(self) -> String {
        match self.name() {
            Some(name) => format!("{name} ({self:#})"),
            None => self.to_string(),
        }
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !f.alternate()
            && let Some(name) = self.name()
        {
            return f.pad(name);
        }
        match self {
            Self::V4(address) => address.fmt(f),
            Self::V6(address) => address.fmt(f),
            Self::Ipx(address) => f.pad(&format!("{}.{}", address.network, address.node)),
        }
    }
}
