//! `--both-ends`: checks its two files, refuses it where it cannot work, and suggests it where it fits.

use std::path::{Path, PathBuf};

use super::args::Reading;
use crate::capture::{End, Member, ReadError};
use crate::cli::console::Console;
use crate::cli::input::open::{
    Capture, Refusal, is_standard_stream, name_of, open, refuse, reopen,
};
use crate::replay::{Failure, Settings, are_two_ends, line_up, wrong_link_type};

impl Reading {
    /// Refuses `--both-ends` for a command that shows one capture's own frames or counters.
    pub(crate) fn refuse_both_ends(&self, command: &str) -> anyhow::Result<()> {
        anyhow::ensure!(
            !self.both_ends,
            "{command} reads one end at a time; --both-ends is for audit, flow, routes and sessions"
        );
        Ok(())
    }

    /// Enough settings to tell which frames have RIP.
    pub(super) fn settings_without_keys(&self) -> Settings {
        Settings {
            tracker: self.tracker_config(),
            ..Settings::default()
        }
    }

    /// Warns against merging the two ends of a link, since each packet would seem to be sent twice.
    pub(super) fn warn_of_two_ends(
        &self,
        files: &[Member<'_>],
        paths: &[&PathBuf],
        console: &mut Console,
    ) {
        let ([first, second], &[first_path, second_path]) = (files, paths) else {
            return;
        };
        let paths = [first_path.clone(), second_path.clone()];
        let settings = self.settings_without_keys();
        if !first.is_live && !second.is_live && are_two_ends(|end| reopen(&paths, end), &settings) {
            console.warn(format_args!(
                "warning: {} and {} have the same packets at different times, \
                 as the two ends of a link do; use --both-ends in place of --merge",
                first.name, second.name
            ));
        }
    }
}

pub(super) fn visit_both_ends(
    paths: &[&PathBuf],
    settings: &Settings,
    console: &mut Console,
    mut visit: impl FnMut(Capture, &mut Console) -> anyhow::Result<()>,
) -> anyhow::Result<Vec<Refusal>> {
    let &[first, second] = paths else {
        anyhow::bail!(
            "--both-ends takes two files, one from each end of the link; join rotated files with mergecap first"
        );
    };
    let paths = [first.clone(), second.clone()];
    let mut refusals = Vec::new();
    for path in &paths {
        let is_stream = is_standard_stream(path)
            || path
                .metadata()
                .is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir());
        anyhow::ensure!(
            !is_stream,
            "--both-ends reads each capture twice, so {} cannot be a pipe; save it to a file",
            name_of(path)
        );
        refusals.extend(
            check_end(path, settings)
                .err()
                .map(|error| refuse(path, &error, console)),
        );
    }
    if refusals.is_empty() {
        anyhow::ensure!(
            !same_file::is_same_file(first, second)?,
            "--both-ends needs a capture from each end, and these two are one file"
        );
        match captures_of(&paths, settings) {
            Ok(captures) => {
                for capture in captures {
                    visit(capture, console)?;
                }
            }
            Err((end, error)) => refusals.push(refuse(&paths[end], &error, console)),
        }
    }
    Ok(refusals)
}

/// A file that names the wrong link type would only seem to share no packet with the other.
fn check_end(path: &Path, settings: &Settings) -> Result<(), ReadError> {
    let mut file = open(path, None)?;
    match wrong_link_type(&mut file.reader, settings) {
        Some(wrong) => Err(ReadError::LinkType(wrong.to_string())),
        None => Ok(()),
    }
}

/// The two files as one capture, or each by itself if they cannot be lined up.
fn captures_of(
    paths: &[PathBuf; 2],
    settings: &Settings,
) -> Result<Vec<Capture>, (End, ReadError)> {
    let open = |end| reopen(paths, end).map_err(|error| (end, error));
    let reason = match line_up(open, settings)? {
        Ok(plan) => return Ok(vec![Capture::of_both_ends(paths.clone(), plan)]),
        Err(reason) => reason,
    };
    let alone =
        |end, failure| Capture::of_end_alone(paths, end, failure).map_err(|error| (end, error));
    let unmatched = Failure::Unmatched(name_of(&paths[End::Second]), reason);
    Ok(vec![
        alone(End::First, unmatched)?,
        alone(End::Second, Failure::OtherUnmatched)?,
    ])
}
