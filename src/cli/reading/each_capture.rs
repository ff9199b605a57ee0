//! Opens the files that were named. One that cannot be read does not stop the others.

use std::io::{self, IsTerminal};
use std::path::Path;

use super::args::Reading;
use super::both_ends::visit_both_ends;
use crate::cli::console::Console;
use crate::cli::input::merged::open_member;
use crate::cli::input::open::{
    Capture, ProgressDisplay, Refusal, is_standard_stream, name_of, refuse,
};
use crate::cli::input::progress::{MayDraw, Meter};
use crate::filter::Name;

impl Reading {
    /// Calls `visit` on each capture, and gives back the files that were refused.
    pub(crate) fn each_capture(
        &self,
        console: &mut Console,
        progress: ProgressDisplay,
        mut visit: impl FnMut(Capture, &mut Console) -> anyhow::Result<()>,
    ) -> anyhow::Result<Vec<Refusal>> {
        if self.live.is_live() {
            return match Capture::of_interfaces(&self.live) {
                Ok(capture) => visit(capture, console).map(|()| Vec::new()),
                Err(error) => Ok(vec![refuse(self.live.name().as_ref(), &error, console)]),
            };
        }
        anyhow::ensure!(
            self.paths().filter(|path| is_standard_stream(path)).count() < 2,
            "standard input can be read only once"
        );
        let paths: Vec<_> = self.paths().collect();
        if let Some(filter) = paths.iter().find(|path| is_filter(path)) {
            anyhow::bail!(
                "`{}` is no file, and looks like a filter; a display filter goes after -Y, in quotes, as in `trig-rip dump -Y 'ip.src == 192.0.2.1' FILE`",
                name_of(filter)
            );
        }
        if self.both_ends {
            return visit_both_ends(&paths, &self.settings_without_keys(), console, visit);
        }
        let new_meter = || {
            (progress == ProgressDisplay::Shown && io::stderr().is_terminal())
                .then(|| Meter::new(MayDraw::always()))
        };
        let mut refusals = Vec::new();
        if self.merge && paths.len() > 1 {
            let meter = new_meter();
            let mut members = Vec::new();
            for path in &paths {
                match open_member(path, meter.as_ref()) {
                    Ok(member) => members.push(member),
                    Err(error) => refusals.push(refuse(path, &error, console)),
                }
            }
            // The bar is cleared when the last reader lets go of it.
            drop(meter);
            self.warn_of_two_ends(&members, &paths, console);
            if let Some(capture) = Capture::merged(members) {
                visit(capture, console)?;
            }
            return Ok(refusals);
        }
        for path in paths {
            let opened = Capture::open(path, new_meter().as_ref());
            match opened {
                Ok(capture) => visit(capture, console)?,
                Err(error) => refusals.push(refuse(path, &error, console)),
            }
        }
        Ok(refusals)
    }
}

/// Whether an argument looks like a filter, which tshark and tcpdump take after their options.
fn is_filter(path: &Path) -> bool {
    const KEYWORDS: [&str; 19] = [
        "udp",
        "port",
        "portrange",
        "host",
        "net",
        "src",
        "dst",
        "ip",
        "ip6",
        "ipx",
        "ether",
        "vlan",
        "not",
        "proto",
        "multicast",
        "rip",
        "ripng",
        "ipxrip",
        "ipxsap",
    ];
    let Some(text) = path.to_str().filter(|_| !path.exists()) else {
        return false;
    };
    let first_word = text
        .split([' ', '(', '!'])
        .find(|word| !word.is_empty())
        .unwrap_or_default();
    text.contains("==") || KEYWORDS.contains(&first_word) || Name::find(first_word).is_some()
}
