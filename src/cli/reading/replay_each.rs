//! Replays several files at once, one for each core, and reports on them in the order given.

use std::collections::VecDeque;
use std::io::{self, IsTerminal};
use std::path::Path;

use anyhow::Context;

use super::args::Reading;
use super::gaps::report_gaps;
use super::rotation::Rotation;
use crate::capture::ReadError;
use crate::cli::console::Console;
use crate::cli::input::open::{Capture, ProgressDisplay, Refusal, is_standard_stream, refuse};
use crate::cli::input::progress::{MayDraw, Meter};
use crate::replay::{Observer, Outcome, Settings};

/// The most files that are read at once, since each has its own tracker in memory.
const MOST_AT_ONCE: usize = 8;

/// Whether each of several captures gets a heading. Output for programs has none.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Headings {
    Shown,
    Hidden,
}

/// A capture that has been replayed.
pub(crate) struct Replayed<O> {
    pub name: String,
    pub observer: O,
    pub outcome: Outcome,
}

impl<O: Observer + Send> Replayed<O> {
    fn new(capture: Capture, settings: &Settings, mut observer: O) -> Self {
        let name = capture.name.clone();
        let outcome = capture.replay(settings, &mut observer);
        Self {
            name,
            observer,
            outcome,
        }
    }
}

impl Reading {
    /// Calls `visit` on each capture once it has been replayed, and gives back the files that were refused.
    pub(crate) fn replay_each<O: Observer + Send>(
        &self,
        console: &mut Console,
        settings: &Settings,
        new_observer: impl FnMut() -> O,
        mut visit: impl FnMut(Replayed<O>, &mut Console) -> anyhow::Result<()>,
    ) -> anyhow::Result<Vec<Refusal>> {
        let mut rotation = Rotation::default();
        let refusals =
            self.replay_in_order(console, settings, new_observer, |replayed, console| {
                rotation.add(&replayed.name, &replayed.outcome);
                visit(replayed, console)
            })?;
        rotation.suggest_merge(console);
        Ok(refusals)
    }

    fn replay_in_order<O: Observer + Send>(
        &self,
        console: &mut Console,
        settings: &Settings,
        mut new_observer: impl FnMut() -> O,
        mut visit: impl FnMut(Replayed<O>, &mut Console) -> anyhow::Result<()>,
    ) -> anyhow::Result<Vec<Refusal>> {
        // A pipe may never end, and a name that is no file may be a filter, which is refused first.
        let are_all_files = self
            .paths()
            .all(|path| !is_standard_stream(path) && path.is_file());
        if !self.has_several_captures() || !are_all_files {
            return self.each_capture(console, ProgressDisplay::Shown, |capture, console| {
                visit(Replayed::new(capture, settings, new_observer()), console)
            });
        }
        let at_once = std::thread::available_parallelism()
            .map_or(1, usize::from)
            .min(MOST_AT_ONCE);
        let mut paths = self.paths();
        let mut refusals = Vec::new();
        std::thread::scope(|scope| {
            let mut running = VecDeque::new();
            loop {
                for path in paths.by_ref().take(at_once - running.len()) {
                    let may_draw = MayDraw::default();
                    let work = {
                        let may_draw = may_draw.clone();
                        let observer = new_observer();
                        move || replay_file(path, may_draw, settings, observer)
                    };
                    let thread = std::thread::Builder::new()
                        .spawn_scoped(scope, work)
                        .context("cannot start a thread; name one file at a time")?;
                    running.push_back((path, may_draw, thread));
                }
                let Some((path, may_draw, thread)) = running.pop_front() else {
                    return Ok(refusals);
                };
                may_draw.turn_on();
                match thread
                    .join()
                    .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
                {
                    Ok(replayed) => visit(replayed, console)?,
                    Err(error) => refusals.push(refuse(path, &error, console)),
                }
            }
        })
    }

    /// Replays each capture, and prints its heading, its report and its gaps. `visit` prints the
    /// report, and gives back the outcome.
    pub(crate) fn report_each<O: Observer + Send>(
        &self,
        console: &mut Console,
        headings: Headings,
        settings: &Settings,
        new_observer: impl FnMut() -> O,
        mut visit: impl FnMut(O, Outcome, &str, &mut Console) -> anyhow::Result<Outcome>,
    ) -> anyhow::Result<()> {
        let report = |replayed: Replayed<O>, console: &mut Console| {
            let Replayed {
                name,
                observer,
                outcome,
            } = replayed;
            self.write_heading(&name, headings, console)?;
            if headings == Headings::Shown && outcome.is_end_alone() {
                console.heading(&name)?;
            }
            let outcome = visit(observer, outcome, &name, console)?;
            report_gaps(&name, &outcome, self, console);
            Ok(())
        };
        self.replay_each(console, settings, new_observer, report)
            .map(drop)
    }

    pub(crate) fn write_heading(
        &self,
        name: &str,
        headings: Headings,
        console: &mut Console,
    ) -> io::Result<()> {
        if headings == Headings::Shown && self.has_several_captures() {
            console.heading(name)?;
        }
        Ok(())
    }
}

fn replay_file<O: Observer + Send>(
    path: &Path,
    may_draw: MayDraw,
    settings: &Settings,
    observer: O,
) -> Result<Replayed<O>, ReadError> {
    let meter = io::stderr().is_terminal().then(|| Meter::new(may_draw));
    Ok(Replayed::new(
        Capture::open(path, meter.as_ref())?,
        settings,
        observer,
    ))
}
