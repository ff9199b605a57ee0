//! What a capture program wrote to standard error.

use crate::output::values::strings::printable;

/// Parts of the lines that the programs write when all is well.
const ROUTINE: [&str; 11] = [
    "listening on ",
    "data link type ",
    "WARNING: ",
    "promiscuous mode not supported",
    "Capturing on ",
    "File: ",
    " captured",
    " received by filter",
    " dropped by ",
    "Packets: ",
    "Packets received/dropped",
];

/// dumpcap follows the cause with a page of advice.
const LINES_QUOTED: usize = 3;

pub(super) struct Messages(pub String);

impl Messages {
    /// What went wrong, in the program's own words and on one line.
    pub(super) fn complaint(&self) -> Option<String> {
        let lines: Vec<_> = self
            .0
            .lines()
            .filter(|line| !ROUTINE.iter().any(|part| line.contains(part)))
            .map(|line| line.trim_start_matches("tcpdump: "))
            .map(|line| line.trim_start_matches("dumpcap: ").trim())
            .filter(|line| !line.is_empty())
            .take(LINES_QUOTED)
            .collect();
        (!lines.is_empty()).then(|| printable(lines.join(" ").trim_end_matches('.')).into_owned())
    }

    pub(super) fn tell_of_privilege(&self) -> bool {
        let complaint = self.complaint().unwrap_or_default().to_lowercase();
        complaint.contains("permission") || complaint.contains("not permitted")
    }

    /// The packets that came too fast for the program, by the counts that it gives as it ends.
    pub(super) fn dropped(&self) -> u64 {
        let of_tcpdump = |line: &str| {
            let (count, _) = line.strip_suffix(" dropped by kernel")?.split_once(' ')?;
            count.parse().ok()
        };
        let of_dumpcap = |line: &str| {
            let (_, counts) = line
                .strip_prefix("Packets received/dropped")?
                .rsplit_once("': ")?;
            counts.split(['/', ' ']).nth(1)?.parse().ok()
        };
        self.0
            .lines()
            .filter_map(|line| of_tcpdump(line).or_else(|| of_dumpcap(line)))
            .fold(0, u64::saturating_add)
    }
}
