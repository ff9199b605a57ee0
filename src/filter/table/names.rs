//! The names that a filter may give in place of a number: ours, and Wireshark's where they differ.

use crate::wire::{Command, Protocol, ServiceType};

pub(super) fn command_names(value: u16, protocol: Protocol) -> Vec<&'static str> {
    let command = Command(value);
    let ours = command.meaning(protocol).map(|_| command.name(protocol));
    ours.into_iter()
        .chain((command == Command::SUN_RESERVED).then_some("Vendor specific (Sun)"))
        .collect()
}

pub(super) fn version_names(value: u16, _: Protocol) -> Vec<&'static str> {
    match value {
        1 => vec!["RIPv1"],
        2 => vec!["RIPv2"],
        _ => Vec::new(),
    }
}

pub(super) fn auth_names(value: u16, _: Protocol) -> Vec<&'static str> {
    match value {
        2 => vec!["password", "Simple Password"],
        3 => vec!["cryptographic", "Keyed Message Digest"],
        _ => Vec::new(),
    }
}

pub(super) fn family_names(value: u16, _: Protocol) -> Vec<&'static str> {
    match value {
        0 => vec!["Unspecified"],
        2 => vec!["IP"],
        _ => Vec::new(),
    }
}

pub(super) fn service_names(value: u16, _: Protocol) -> Vec<&'static str> {
    Vec::from_iter(ServiceType(value).name())
}
