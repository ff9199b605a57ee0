//! Standard output, standard error, and the exit status so far.

use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, Write};

use anstream::AutoStream;
use clap::ColorChoice;

use crate::output::Styling;
use crate::output::report::results;
use crate::output::values::strings::printable;

/// The exit status. The highest that a run reaches is the one that it exits with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Status {
    Done = 0,
    Found = 1,
    Trouble = 2,
}

pub(crate) struct Console {
    pub out: Box<dyn Write + Send>,
    pub styling: Styling,
    pub status: Status,
    has_heading: bool,
}

impl Console {
    pub(crate) fn new(color: ColorChoice) -> Self {
        let stdout = io::stdout();
        let has_colour = match color {
            ColorChoice::Auto => AutoStream::choice(&stdout) != anstream::ColorChoice::Never,
            chosen => chosen == ColorChoice::Always,
        };
        let columns = stdout
            .is_terminal()
            .then(terminal_size::terminal_size)
            .flatten();
        let styling = Styling {
            has_colour,
            width: columns.map_or(Styling::PLAIN.width, |(width, _)| width.0),
            is_terminal: columns.is_some(),
        };
        // `AutoStream::always` prepares a Windows console for colour.
        let stdout = if has_colour {
            AutoStream::always(stdout)
        } else {
            AutoStream::always_ansi(stdout)
        };
        Self {
            out: Box::new(BufWriter::with_capacity(64 * 1024, NamedStdout(stdout))),
            styling,
            status: Status::Done,
            has_heading: false,
        }
    }

    pub(crate) fn raise(&mut self, status: Status) {
        self.status = self.status.max(status);
    }

    /// Reports trouble that does not stop the run.
    pub(crate) fn fail(&mut self, message: impl Display) {
        self.raise(Status::Trouble);
        self.warn(message);
    }

    pub(crate) fn warn(&mut self, message: impl Display) {
        // What was reported so far comes first. If that fails, the next write will say so.
        let _ = self.out.flush();
        warn(message);
    }

    /// Sets one file's text apart from the others'.
    pub(crate) fn heading(&mut self, file: &str) -> io::Result<()> {
        let gap = if self.has_heading { "\n" } else { "" };
        self.has_heading = true;
        writeln!(self.out, "{gap}{}", results::heading(file, self.styling))
    }
}

pub(crate) fn warn(message: impl Display) {
    let message = message.to_string();
    let lines: Vec<_> = message.split('\n').map(printable).collect();
    // With standard error closed, there is nobody to tell.
    let _ = writeln!(io::stderr(), "trig-rip: {}", lines.join("\n"));
}

/// Names standard output in its errors.
struct NamedStdout<W>(W);

fn explain(error: io::Error) -> io::Error {
    io::Error::new(
        error.kind(),
        format!("cannot write to standard output: {error}"),
    )
}

impl<W: Write> Write for NamedStdout<W> {
    fn write(&mut self, octets: &[u8]) -> io::Result<usize> {
        self.0
            .write_all(octets)
            .map(|()| octets.len())
            .map_err(explain)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush().map_err(explain)
    }
}
