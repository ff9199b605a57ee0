//! Numbers interfaces across sections and merged files, where each counts its own from 0.

use foldhash::HashMap;

/// A name, and how many of that name came before it in its section. An unnamed one has only its place.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct InterfaceKey(Option<String>, u32);

/// The names met so far in one section or file.
#[derive(Default)]
pub(crate) struct Scope(HashMap<String, u32>);

#[derive(Default)]
pub(crate) struct InterfaceNumbers(HashMap<InterfaceKey, u32>);

impl Scope {
    /// Call it once for each interface.
    pub(crate) fn key(&mut self, name: Option<&String>, place: u32) -> InterfaceKey {
        let Some(name) = name else {
            return InterfaceKey(None, place);
        };
        InterfaceKey(
            Some(name.clone()),
            *self
                .0
                .entry(name.clone())
                .and_modify(|before| *before += 1)
                .or_default(),
        )
    }
}

impl InterfaceNumbers {
    pub(crate) fn number(&mut self, key: InterfaceKey) -> u32 {
        let next = self.0.len() as u32;
        *self.0.entry(key).or_insert(next)
    }
}
