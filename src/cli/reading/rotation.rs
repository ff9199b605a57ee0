//! Suggests `--merge` for files that continue one another.

use foldhash::HashSet;

use crate::capture::{Span, Timestamp};
use crate::cli::console::Console;
use crate::limits;
use crate::link::Address;
use crate::replay::Outcome;

/// Frames may be this far out of order where one file ends and the next begins.
const OVERLAP: Span = Span::seconds(2);
/// The longest pause between two files of one capture, if their names do not show them to be so.
const PAUSE: Span = Span::seconds(60);
/// The same for files that are numbered. A demand circuit may be silent for hours.
const PAUSE_IF_NUMBERED: Span = Span::seconds(24 * 3600);

/// The files that have been read, each as a capture of its own.
#[derive(Default)]
pub(crate) struct Rotation(Vec<File>);

struct File {
    name: String,
    start: Timestamp,
    end: Timestamp,
    senders: HashSet<Address>,
}

impl Rotation {
    pub(crate) fn add(&mut self, name: &str, outcome: &Outcome) {
        let tracker = &outcome.tracker;
        let senders = tracker.ids().map(|id| tracker.sender(id));
        if let Some((start, end)) = outcome.period().filter(|_| !outcome.was_stopped) {
            self.0.push(File {
                name: name.into(),
                start,
                end,
                senders: senders.take(limits::ROTATION_SENDERS).collect(),
            });
        }
    }

    pub(crate) fn suggest_merge(mut self, console: &mut Console) {
        // Where several links were captured at once, each series has a name of its own.
        self.0
            .sort_by_cached_key(|file| (file.series(), file.start));
        let mut pair = self.first_pair();
        self.0.sort_by_key(|file| file.start);
        pair = pair.or_else(|| self.first_pair());
        if let Some(pair) = pair {
            console.warn(format_args!(
                "note: {pair}, and each file is judged by itself; --merge reads them as one capture"
            ));
        }
    }

    fn first_pair(&self) -> Option<String> {
        let pair = self.0.windows(2).find(|pair| pair[1].continues(&pair[0]))?;
        Some(format!(
            "{} seems to continue {}",
            pair[1].name, pair[0].name
        ))
    }
}

impl File {
    /// The name without its digits, which tcpdump and dumpcap use to tell a capture's files apart.
    fn series(&self) -> String {
        self.name.replace(|c: char| c.is_ascii_digit(), "")
    }

    fn continues(&self, earlier: &Self) -> bool {
        let pause = self.start - earlier.end;
        let follows =
            self.start > earlier.start && self.end > earlier.end && pause + OVERLAP >= Span::ZERO;
        let shares_a_router = !self.senders.is_disjoint(&earlier.senders);
        let is_numbered = self.series() == earlier.series();
        match (shares_a_router, is_numbered) {
            (true, true) => follows && pause <= PAUSE_IF_NUMBERED,
            (true, false) | (false, true) => follows && pause <= PAUSE,
            (false, false) => false,
        }
    }
}
