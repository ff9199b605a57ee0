//! Opens files and pipes as captures, and replays them.

use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::pipe::Pipe;
use super::progress::{Meter, Visible};
use crate::capture::{End, Merge, ReadError, Reader};
use crate::cli::console::Console;
use crate::cli::reading::args::Reading;
use crate::filter::Name;
use crate::output::values::strings::printable;
use crate::replay::{
    Observer, Outcome, Settings, are_two_ends, replay, replay_both_ends, replay_on_two_threads,
};

enum Frames {
    One(Reader<'static>),
    Merged(Merge<'static>),
    BothEnds([PathBuf; 2]),
}

pub(crate) struct Capture {
    /// The capture's name, escaped so that it is safe to print.
    pub name: String,
    /// Whether the capture comes through a pipe, so that output should not wait for more.
    pub is_live: bool,
    frames: Frames,
}

/// A file that could not be opened, and whose error has already been printed.
pub(crate) struct Refusal {
    pub name: String,
    pub reason: String,
}

/// Whether a long read may draw a progress bar on a terminal.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Progress {
    Shown,
    Hidden,
}

/// A file that is ready to be read.
struct Opened {
    name: String,
    reader: Reader<'static>,
    is_live: bool,
}

pub(crate) fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

impl Capture {
    pub(crate) fn open(path: &Path, meter: Option<&Rc<Meter>>) -> Result<Self, ReadError> {
        let Opened {
            name,
            reader,
            is_live,
        } = open(path, meter)?;
        Ok(Self {
            name,
            is_live,
            frames: Frames::One(reader),
        })
    }

    /// Makes one capture of the files, merged if there are several. `None` if there is no file.
    fn of(files: Vec<Opened>) -> Option<Self> {
        let name = match &files[..] {
            [] => return None,
            [only] => only.name.clone(),
            [first, second] => format!("{}+{}", first.name, second.name),
            [first, rest @ ..] => format!("{}+{} more", first.name, rest.len()),
        };
        let is_live = files.iter().any(|file| file.is_live);
        let mut readers: Vec<_> = files
            .into_iter()
            .map(|file| (file.name, file.reader))
            .collect();
        let frames = match readers.len() {
            1 => Frames::One(readers.remove(0).1),
            _ => Frames::Merged(Merge::new(readers)),
        };
        Some(Self {
            name,
            is_live,
            frames,
        })
    }

    pub(crate) fn replay(
        self,
        settings: &Settings,
        observer: &mut (impl Observer + Send),
    ) -> Outcome {
        let settings = &Settings {
            is_live: self.is_live,
            ..settings.clone()
        };
        match self.frames {
            // A pipe has its own thread, and nothing from it may wait for a batch to fill.
            Frames::One(mut reader) if self.is_live => replay(&mut reader, settings, observer),
            Frames::Merged(mut merge) if self.is_live => replay(&mut merge, settings, observer),
            Frames::One(mut reader) => replay_on_two_threads(&mut reader, settings, observer),
            Frames::Merged(mut merge) => replay_on_two_threads(&mut merge, settings, observer),
            Frames::BothEnds(paths) => {
                let names = paths.each_ref().map(|path| name_of(path));
                replay_both_ends(&names, |end| reopen(&paths, end), settings, observer)
            }
        }
    }
}

impl Reading {
    /// Calls `visit` on each capture, and gives back the files that were refused.
    pub(crate) fn each_capture(
        &self,
        console: &mut Console,
        progress: Progress,
        mut visit: impl FnMut(Capture, &mut Console) -> anyhow::Result<()>,
    ) -> anyhow::Result<Vec<Refusal>> {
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
            return visit_both_ends(&paths, console, visit);
        }
        let mut refusals = Vec::new();
        for group in paths.chunks(if self.merge { paths.len() } else { 1 }) {
            let meter = (progress == Progress::Shown && io::stderr().is_terminal())
                .then(|| Meter::new(Visible::always()));
            let mut files = Vec::new();
            for path in group {
                match open(path, meter.as_ref()) {
                    Ok(file) => files.push(file),
                    Err(error) => refusals.push(refuse(path, &error, console)),
                }
            }
            drop(meter);
            self.warn_of_two_ends(&files, group, console);
            if let Some(capture) = Capture::of(files) {
                visit(capture, console)?;
            }
        }
        Ok(refusals)
    }

    /// Warns against merging the two ends of a link, since each packet would seem to be sent twice.
    fn warn_of_two_ends(&self, files: &[Opened], paths: &[&PathBuf], console: &mut Console) {
        let ([first, second], &[first_path, second_path]) = (files, paths) else {
            return;
        };
        let paths = [first_path.clone(), second_path.clone()];
        let settings = Settings {
            tracker: self.tracker_config(),
            ..Settings::default()
        };
        if !first.is_live && !second.is_live && are_two_ends(|end| reopen(&paths, end), &settings) {
            console.warn(format_args!(
                "warning: {} and {} have the same packets at different times, \
                 as the two ends of a link do; use --both-ends in place of --merge",
                first.name, second.name
            ));
        }
    }
}

fn visit_both_ends(
    paths: &[&PathBuf],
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
            open(path, None)
                .err()
                .map(|error| refuse(path, &error, console)),
        );
    }
    if refusals.is_empty() {
        anyhow::ensure!(
            !same_file::is_same_file(first, second)?,
            "--both-ends needs a capture from each end, and these two are one file"
        );
        let name = format!("{}+{}", name_of(first), name_of(second));
        visit(
            Capture {
                name,
                is_live: false,
                frames: Frames::BothEnds(paths),
            },
            console,
        )?;
    }
    Ok(refusals)
}

fn reopen(paths: &[PathBuf; 2], end: End) -> Result<Reader<'static>, ReadError> {
    Reader::new(Reader::open_file(&paths[end])?)
}

fn name_of(path: &Path) -> String {
    printable(&path.to_string_lossy()).into_owned()
}

pub(crate) fn refuse(path: &Path, error: &ReadError, console: &mut Console) -> Refusal {
    let name = name_of(path);
    let source = if is_standard_stream(path) {
        "standard input"
    } else {
        &name
    };
    console.fail(format_args!("{source} {error}"));
    Refusal {
        name,
        reason: error.to_string(),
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

fn open(path: &Path, progress: Option<&Rc<Meter>>) -> Result<Opened, ReadError> {
    let (input, metadata): (Box<dyn Read + Send>, _) = if !is_standard_stream(path) {
        let file = Reader::open_file(path)?;
        let metadata = file.metadata();
        (Box::new(file), metadata)
    } else if io::stdin().is_terminal() {
        return Err(ReadError::Terminal);
    } else {
        (
            Box::new(io::stdin()),
            same_file::Handle::stdin().and_then(|handle| handle.as_file().metadata()),
        )
    };
    let regular_file = metadata.ok().filter(std::fs::Metadata::is_file);
    let reader = match (&regular_file, progress) {
        (Some(metadata), Some(progress)) => Reader::new(progress.meter(input, metadata.len())),
        (Some(_), None) => Reader::new(input),
        (None, _) => Reader::new(Pipe::new(input).map_err(ReadError::Open)?),
    }?;
    Ok(Opened {
        name: name_of(path),
        reader,
        is_live: regular_file.is_none(),
    })
}
