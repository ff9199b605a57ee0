//! The drop counters in pcapng's Interface Statistics Blocks, which are totals since the capture
//! began.

use foldhash::HashMap;
use pcap_parser::pcapng::InterfaceStatisticsBlock;

use super::options::{self, ISB_IFDROP, ISB_OSDROP, ISB_STARTTIME};
use crate::capture::formats::byte_order::ByteOrder;

#[derive(Default)]
pub(crate) struct Statistics {
    section: u64,
    /// The latest totals of each interface, by its index.
    latest: HashMap<u32, Totals>,
}

#[derive(Default)]
struct Totals {
    section: u64,
    start_time: Option<u64>,
    by_interface: u64,
    by_system: u64,
}

impl Statistics {
    pub(crate) fn start_section(&mut self) {
        self.section += 1;
    }

    /// The packets that `block` reports as dropped and no earlier block did.
    pub(crate) fn new_drops(
        &mut self,
        index: u32,
        block: &InterfaceStatisticsBlock<'_>,
        byte_order: ByteOrder,
    ) -> u64 {
        let option = |code| options::find_u64(&block.options, code, byte_order);
        let totals = self.latest.entry(index).or_default();
        let start_time = option(ISB_STARTTIME);
        // A new section is a new capture, unless it gives the same start, as a rotated file does.
        let is_same_capture = totals.section == self.section
            || start_time.is_some() && start_time == totals.start_time;
        if !is_same_capture {
            *totals = Totals::default();
        }
        totals.section = self.section;
        totals.start_time = start_time.or(totals.start_time);
        let by_interface = advance(&mut totals.by_interface, option(ISB_IFDROP));
        let by_system = advance(&mut totals.by_system, option(ISB_OSDROP));
        by_interface.saturating_add(by_system)
    }
}

/// Moves a total to its newly reported value, and gives the rise. A total that fell was reset.
fn advance(total: &mut u64, reported: Option<u64>) -> u64 {
    // Some writers give all ones for "not known".
    let Some(reported) = reported.filter(|&reported| reported != u64::MAX) else {
        return 0;
    };
    let rise = reported.checked_sub(*total).unwrap_or(reported);
    *total = reported;
    rise
}
