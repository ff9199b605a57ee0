//! Overwrites the secrets in the frames of a cut.

use std::ops::Range;

use indexmap::IndexSet;
use roaring::RoaringTreemap;

use super::held::HeldFrames;
use super::original::Request;
use crate::limits;
use crate::link::{Field, Secret, Trace};
use crate::wire::{self, Protocol};

/// What has been overwritten.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Overwritten {
    pub rip_passwords: u64,
    pub pap_passwords: u64,
    pub digests: u64,
    pub chap_responses: u64,
    pub rejected_packets: u64,
}

pub(super) struct Scrubber<'a> {
    request: &'a Request<'a>,
    /// The frames that the cut has with their octets.
    kept: &'a RoaringTreemap,
    /// Those of them whose datagrams belong in it.
    wanted: &'a RoaringTreemap,
    pub held: HeldFrames,
    /// The RIP passwords so far. The audit tells whether two routers have the same one.
    passwords: IndexSet<Vec<u8>>,
    pub overwritten: Overwritten,
    /// A secret was found in a frame that had already been released.
    pub is_too_late: bool,
}

impl<'a> Scrubber<'a> {
    pub(super) fn new(
        request: &'a Request<'a>,
        kept: &'a RoaringTreemap,
        wanted: &'a RoaringTreemap,
    ) -> Self {
        Self {
            request,
            kept,
            wanted,
            held: HeldFrames::default(),
            passwords: IndexSet::new(),
            overwritten: Overwritten::default(),
            is_too_late: false,
        }
    }

    pub(super) fn on_field(&mut self, field: Field<'_>) {
        let ports = &self.request.settings.tracker.ports;
        match field {
            Field::Check(check) => self.held.add_check(check),
            Field::Padding(trace) => self.held.overwrite(&trace, &[]),
            Field::X25Stream(trace) => self.held.suspect(&trace),
            Field::X25Header(trace) => self.held.claim(&trace),
            Field::X25Datagram(trace) if trace.frames().all(|it| self.wanted.contains(it.0)) => {
                self.held.claim(&trace)
            }
            _ if self.request.keeps_secrets => {}
            Field::Secret(secret, trace) => self.on_secret(secret, &trace),
            Field::Datagram {
                candidate,
                octets,
                trace,
            } if ports.protocol(&candidate) == Some(Protocol::Rip) => {
                self.on_message(octets, candidate.payload.len(), &trace);
            }
            _ => {}
        }
    }

    fn on_secret(&mut self, secret: Secret, trace: &Trace) {
        let count = self.overwrite(trace, &[]);
        *match secret {
            Secret::PapPassword => &mut self.overwritten.pap_passwords,
            Secret::ChapResponse => &mut self.overwritten.chap_responses,
            Secret::Digest => &mut self.overwritten.digests,
            Secret::RejectedPacket => &mut self.overwritten.rejected_packets,
        } += count;
    }

    fn on_message(&mut self, octets: &[u8], len: usize, trace: &Trace) {
        if !trace.frames().any(|frame| self.kept.contains(frame.0)) {
            return;
        }
        let damaged = wire::damaged_password(octets, |it| self.passwords.contains(it));
        for Range { start, end } in wire::passwords(octets).chain(damaged) {
            let replacement = self.replacement(&octets[start..end]);
            let count = self.overwrite(&trace.part(start..end), replacement.as_bytes());
            self.overwritten.rip_passwords += count;
        }
        if let Some(digest) = wire::digest(octets, len) {
            self.on_secret(Secret::Digest, &trace.part(digest));
        }
    }

    /// Equal passwords get equal replacements, which say nothing else about them.
    fn replacement(&mut self, password: &[u8]) -> String {
        if self.passwords.len() < limits::EXTRACT_PASSWORDS {
            self.passwords.insert(password.to_vec());
        }
        let number = self
            .passwords
            .get_index_of(password)
            .map_or(0, |index| index + 1);
        format!("removed-{number}")
    }

    /// Gives 1 if any of the secret is in the cut, and otherwise 0.
    fn overwrite(&mut self, secret: &Trace, replacement: &[u8]) -> u64 {
        let frames = Vec::from_iter(secret.frames().filter(|it| self.kept.contains(it.0)));
        self.is_too_late |= frames.iter().any(|&frame| !self.held.has(frame));
        self.held.overwrite(secret, replacement);
        u64::from(!frames.is_empty())
    }
}
