//! A running capture program.

use std::fs::File;
use std::io::{self, PipeReader, Read};
use std::process::{Child, ExitStatus};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{Builder, JoinHandle};
use std::time::{Duration, Instant};

use super::launcher;
use super::messages::Messages;
use super::program::Program;
use crate::cli::options::interfaces::InterfaceOptions;
use crate::cli::options::keys;
use crate::limits;

pub(super) struct Process {
    child: Child,
    /// The program's terminal. To close it is to send the program SIGHUP.
    terminal: Option<File>,
    /// The end of its standard error so far, and the thread that reads it.
    errors: Arc<Mutex<Vec<u8>>>,
    error_reader: JoinHandle<()>,
}

impl Process {
    /// Also gives the program's standard output.
    pub(super) fn start(
        program: Program,
        options: &InterfaceOptions,
    ) -> io::Result<(Self, PipeReader)> {
        let (output, stdout) = io::pipe()?;
        let (error_pipe, stderr) = io::pipe()?;
        let errors = Arc::<Mutex<_>>::default();
        let kept = Arc::clone(&errors);
        let error_reader = Builder::new().spawn(move || keep_end(error_pipe, &kept))?;
        let (mut command, terminal) = launcher::command(program, options)?;
        let child = command
            .env_remove(keys::VARIABLE)
            .stdout(stdout)
            .stderr(stderr)
            .spawn()?;
        let process = Self {
            child,
            terminal,
            errors,
            error_reader,
        };
        Ok((process, output))
    }

    /// Asks the program to end, and kills it if it does not. Gives its status, unless it had to be killed.
    pub(super) fn stop(&mut self) -> Option<ExitStatus> {
        if let Some(terminal) = self.terminal.take() {
            drop(terminal);
            self.wait();
        }
        let status = self.child.try_wait().ok().flatten();
        if status.is_none() && self.child.kill().is_ok() {
            self.wait();
        }
        status
    }

    fn wait(&mut self) {
        wait_until(limits::PROGRAM_EXIT, || {
            !matches!(self.child.try_wait(), Ok(None))
        });
    }

    /// Call it once the program has been stopped.
    pub(super) fn messages(&self) -> Messages {
        wait_until(limits::PROGRAM_EXIT, || self.error_reader.is_finished());
        let errors = self.errors.lock().unwrap_or_else(PoisonError::into_inner);
        Messages(String::from_utf8_lossy(&errors).into_owned())
    }
}

fn keep_end(mut pipe: PipeReader, kept: &Mutex<Vec<u8>>) {
    let mut buffer = [0; 1024];
    loop {
        let count = match pipe.read(&mut buffer) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            Ok(0) | Err(_) => return,
            Ok(count) => count,
        };
        let mut kept = kept.lock().unwrap_or_else(PoisonError::into_inner);
        kept.extend(&buffer[..count]);
        let excess = kept.len().saturating_sub(limits::PROGRAM_MESSAGES);
        kept.drain(..excess);
    }
}

/// Whether the condition came to hold within the time.
pub(super) fn wait_until(time: Duration, mut holds: impl FnMut() -> bool) -> bool {
    let start = Instant::now();
    while !holds() {
        if start.elapsed() > time {
            return false;
        }
        std::thread::sleep(Duration::from_millis(5));
    }
    true
}
