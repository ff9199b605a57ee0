//! Numbers interfaces across sections and merged files, where each counts its own from 0.

use foldhash::HashMap;

/// What makes an interface of one section or file the same as one of another.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum InterfaceKey {
    /// `earlier` counts the interfaces of the same name before it in its section.
    Named {
        name: String,
        earlier: u32,
    },
    Unnamed {
        place: u32,
    },
}

/// The names met so far in one section or file.
#[derive(Default)]
pub(crate) struct Scope(HashMap<String, u32>);

#[derive(Default)]
pub(crate) struct InterfaceNumbers(HashMap<InterfaceKey, u32>);

impl Scope {
    /// Must be called exactly once for each interface, since it counts the names.
    pub(crate) fn key(&mut self, name: Option<&String>, place: u32) -> InterfaceKey {
        let Some(name) = name else {
            return InterfaceKey::Unnamed { place };
        };
        let count = self.0.entry(name.clone()).or_default();
        let earlier = *count;
        *count += 1;
        InterfaceKey::Named {
            name: name.clone(),
            earlier,
        }
    }
}

impl InterfaceNumbers {
    pub(crate) fn number(&mut self, key: InterfaceKey) -> u32 {
        let next = self.0.len() as u32;
        *self.0.entry(key).or_insert(next)
    }
}
