//! The latest frames of a cut, which wait until no later fragment can show a secret in them.

use std::collections::VecDeque;

use crate::capture::{FrameNumber, OwnedFrame};
use crate::link::{Check, Extent, Trace};

struct Held {
    frame: OwnedFrame,
    is_changed: bool,
    /// For each octet, whether it is in an X.25 stream and not known to belong in the cut. It is
    /// empty for other frames.
    is_foreign: Vec<bool>,
}

#[derive(Default)]
pub(super) struct HeldFrames {
    /// In the order of their numbers.
    frames: VecDeque<Held>,
    /// A check comes before those that it covers.
    checks: Vec<Check>,
    footprint: usize,
    /// The frames in which the octets of other traffic were overwritten.
    pub shared_frames: u64,
}

fn in_frame(extent: &Extent) -> std::ops::Range<usize> {
    extent.in_frame..extent.in_frame + extent.len
}

fn footprint(check: &Check) -> usize {
    size_of::<Check>() + size_of_val(check.covered.extents())
}

impl HeldFrames {
    pub(super) fn footprint(&self) -> usize {
        self.footprint
    }

    pub(super) fn push(&mut self, frame: OwnedFrame) {
        self.footprint += frame.footprint();
        self.frames.push_back(Held {
            frame,
            is_changed: false,
            is_foreign: Vec::new(),
        });
    }

    fn index_of(&self, number: FrameNumber) -> Option<usize> {
        let index = self
            .frames
            .binary_search_by_key(&number, |held| held.frame.number)
            .ok();
        // An emptied frame has no octets to read or overwrite.
        index.filter(|&index| !self.frames[index].frame.as_frame().data.is_empty())
    }

    pub(super) fn has(&self, number: FrameNumber) -> bool {
        self.index_of(number).is_some()
    }

    fn has_all(&self, trace: &Trace) -> bool {
        trace.frames().all(|frame| self.has(frame))
    }

    /// Visits the extents that are in held frames.
    fn each_extent(&mut self, trace: &Trace, mut visit: impl FnMut(&Extent, &mut Held)) {
        for extent in trace.extents() {
            if let Some(index) = self.index_of(extent.frame) {
                visit(extent, &mut self.frames[index]);
            }
        }
    }

    /// Writes these octets in the traced place, and zeros after them.
    pub(super) fn overwrite(&mut self, trace: &Trace, octets: &[u8]) {
        self.each_extent(trace, |extent, held| {
            held.is_changed = true;
            let place = &mut held.frame.data_mut()[in_frame(extent)];
            for (index, octet) in (extent.in_packet..).zip(place) {
                *octet = octets.get(index).copied().unwrap_or(0);
            }
        });
    }

    /// These octets will be overwritten, unless they are claimed.
    pub(super) fn suspect(&mut self, trace: &Trace) {
        self.each_extent(trace, |extent, held| {
            held.is_foreign.resize(held.frame.data_mut().len(), false);
            held.is_foreign[in_frame(extent)].fill(true);
        });
    }

    pub(super) fn claim(&mut self, trace: &Trace) {
        self.each_extent(trace, |extent, held| {
            if let Some(flags) = held.is_foreign.get_mut(in_frame(extent)) {
                flags.fill(false);
            }
        });
    }

    pub(super) fn add_check(&mut self, check: Check) {
        if self.has_all(&check.covered) {
            self.footprint += footprint(&check);
            self.checks.push(check);
        }
    }

    /// Gives up the older half of the frames.
    pub(super) fn release_older(&mut self) -> Vec<OwnedFrame> {
        self.release(self.frames.len().div_ceil(2))
    }

    pub(super) fn release_all(&mut self) -> Vec<OwnedFrame> {
        self.release(self.frames.len())
    }

    fn release(&mut self, count: usize) -> Vec<OwnedFrame> {
        for held in self.frames.iter_mut().take(count) {
            if held.is_foreign.contains(&true) {
                let octets = held.frame.data_mut().iter_mut().zip(&held.is_foreign);
                octets
                    .filter(|(_, is_foreign)| **is_foreign)
                    .for_each(|(octet, _)| *octet = 0);
                held.is_changed = true;
                self.shared_frames += 1;
            }
        }
        let checks = std::mem::take(&mut self.checks);
        for check in checks.iter().rev() {
            self.mend(check);
        }
        let released = self.frames.drain(..count).map(|held| held.frame).collect();
        self.footprint = self.frames.iter().map(|held| held.frame.footprint()).sum();
        for check in checks {
            self.add_check(check);
        }
        released
    }

    fn mend(&mut self, check: &Check) {
        let mut covered = vec![0; check.len];
        let mut is_changed = false;
        self.each_extent(&check.covered, |extent, held| {
            is_changed |= held.is_changed;
            let octets = &held.frame.data_mut()[in_frame(extent)];
            covered[extent.in_packet..][..extent.len].copy_from_slice(octets);
        });
        if is_changed && let Some(value) = check.mended(&covered) {
            let field = check.covered.part(check.field..check.field + value.len());
            self.overwrite(&field, &value);
        }
    }
}
