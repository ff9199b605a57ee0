//! Packets that the capturing host says it lost.

use std::collections::BTreeMap;

use super::{FrameNumber, Interface};
use crate::limits;

/// A rise in an interface's drop counters.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct DropReport {
    pub interface: Interface,
    /// The packets were lost at some time before this frame. After the last frame of a capture,
    /// it is one more than that frame's number.
    pub before: FrameNumber,
    pub count: u64,
}

/// The drop reports of a capture. Those of one interface are in frame order.
#[derive(Clone, Debug, Default)]
pub(crate) struct Drops {
    reports: Vec<DropReport>,
    /// For each interface index, where its latest report is.
    latest: BTreeMap<u32, usize>,
}

impl Drops {
    pub(crate) fn reports(&self) -> &[DropReport] {
        &self.reports
    }

    /// Past the limit, the report is added to its interface's latest. The count stays exact.
    pub(super) fn add(&mut self, report: DropReport) {
        let is_full = self.reports.len() >= limits::DROP_REPORTS;
        let index = report.interface.index;
        match self
            .latest
            .get(&index)
            .map(|&place| &mut self.reports[place])
        {
            Some(latest) if is_full || latest.before == report.before => {
                latest.before = report.before;
                latest.count = latest.count.saturating_add(report.count);
            }
            _ => {
                self.latest.insert(index, self.reports.len());
                self.reports.push(report);
            }
        }
    }
}
