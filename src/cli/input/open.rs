//! Opens files and pipes as captures, and replays them.

use std::io::{self, IsTerminal, Read};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::live;
use super::pipe::Pipe;
use super::progress::Meter;
use crate::capture::{Drops, End, Frame, Member, Merge, ReadError, Reader, Source};
use crate::cli::console::Console;
use crate::cli::options::interfaces::InterfaceOptions;
use crate::output::values::strings::printable;
use crate::replay::{
    Failure, Monitor, Observer, Outcome, Plan, Settings, monitor, replay, replay_both_ends,
    replay_on_two_threads,
};

enum Frames {
    One(Reader<'static>),
    Merged(Merge<'static>),
    BothEnds([PathBuf; 2], Box<Plan>),
    /// One of two ends that cannot be lined up, with the failure that says so.
    EndAlone(Reader<'static>, Failure),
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
pub(crate) enum ProgressDisplay {
    Shown,
    Hidden,
}

/// A file that is ready to be read.
pub(crate) struct Opened {
    pub name: String,
    pub reader: Reader<'static>,
    pub is_live: bool,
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

    /// Starts a capture program, which runs until the capture is dropped.
    pub(crate) fn of_interfaces(options: &InterfaceOptions) -> Result<Self, ReadError> {
        Ok(Self {
            name: options.name(),
            is_live: true,
            frames: Frames::One(live::open(options)?),
        })
    }

    /// Makes one capture of several. `None` if there is none.
    pub(crate) fn merged(members: Vec<Member<'static>>) -> Option<Self> {
        let name = match &members[..] {
            [] => return None,
            [only] => only.name.clone(),
            [first, second] => format!("{}+{}", first.name, second.name),
            [first, rest @ ..] => format!("{}+{} more", first.name, rest.len()),
        };
        let is_live = members.iter().any(|member| member.is_live);
        let is_several = members.len() > 1;
        let merge = Merge::new(members);
        if is_several {
            merge.sources().cite();
        }
        Some(Self {
            name,
            is_live,
            frames: Frames::Merged(merge),
        })
    }

    /// The two captures of `--both-ends`, which are opened when they are replayed.
    pub(crate) fn of_both_ends(paths: [PathBuf; 2], plan: Plan) -> Self {
        let [first, second] = &paths;
        Self {
            name: format!("{}+{}", name_of(first), name_of(second)),
            is_live: false,
            frames: Frames::BothEnds(paths, plan.into()),
        }
    }

    pub(crate) fn of_end_alone(
        paths: &[PathBuf; 2],
        end: End,
        failure: Failure,
    ) -> Result<Self, ReadError> {
        Ok(Self {
            name: name_of(&paths[end]),
            is_live: false,
            frames: Frames::EndAlone(reopen(paths, end)?, failure),
        })
    }

    /// Replays it on one thread, with a monitor that is told as time passes.
    pub(crate) fn monitor<O: Observer>(
        self,
        settings: &Settings,
        observer: &mut O,
        watcher: &mut impl Monitor<O>,
    ) -> anyhow::Result<Outcome> {
        Ok(match self.frames {
            Frames::One(mut reader) => {
                monitor(&mut reader, self.is_live, settings, observer, watcher)
            }
            Frames::Merged(mut merge) => {
                monitor(&mut merge, self.is_live, settings, observer, watcher)
            }
            _ => anyhow::bail!("two captures cannot be watched as the ends of a link"),
        })
    }

    /// Visits every frame, and gives the capture's drop reports. Two ends have no frames in common, and give none.
    pub(crate) fn read_all(
        self,
        visit: impl FnMut(&Frame<'_>) -> ControlFlow<()>,
    ) -> Result<Drops, ReadError> {
        match self.frames {
            Frames::One(mut reader) | Frames::EndAlone(mut reader, _) => {
                reader.read_all(visit).map(|_| reader.take_drops())
            }
            Frames::Merged(mut merge) => merge.read_all(visit).map(|_| merge.take_drops()),
            Frames::BothEnds(..) => Ok(Drops::default()),
        }
    }

    pub(crate) fn replay(
        self,
        settings: &Settings,
        observer: &mut (impl Observer + Send),
    ) -> Outcome {
        match self.frames {
            // A pipe has its own thread, and nothing from it may wait for a batch to fill.
            Frames::One(mut reader) if self.is_live => replay(&mut reader, settings, observer),
            Frames::Merged(mut merge) if self.is_live => replay(&mut merge, settings, observer),
            Frames::One(mut reader) => replay_on_two_threads(&mut reader, settings, observer),
            Frames::Merged(mut merge) => replay_on_two_threads(&mut merge, settings, observer),
            Frames::EndAlone(mut reader, failure) => {
                let mut outcome = replay_on_two_threads(&mut reader, settings, observer);
                outcome.failure.get_or_insert(failure);
                outcome
            }
            Frames::BothEnds(paths, plan) => {
                let names = paths.each_ref().map(|path| name_of(path));
                replay_both_ends(&plan, &names, |end| reopen(&paths, end), settings, observer)
            }
        }
    }
}

pub(crate) fn reopen(paths: &[PathBuf; 2], end: End) -> Result<Reader<'static>, ReadError> {
    Reader::new(Reader::open_file(&paths[end])?)
}

pub(crate) fn name_of(path: &Path) -> String {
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

pub(crate) fn open(path: &Path, progress: Option<&Rc<Meter>>) -> Result<Opened, ReadError> {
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
        (Some(metadata), Some(progress)) => {
            progress.expect(metadata.len());
            Reader::new(progress.count(input))
        }
        (Some(_), None) => Reader::new(input),
        (None, _) => Reader::new(Pipe::new(input).map_err(ReadError::Open)?),
    }?;
    Ok(Opened {
        name: name_of(path),
        reader,
        is_live: regular_file.is_none(),
    })
}
