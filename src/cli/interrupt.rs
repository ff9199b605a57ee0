//! Ctrl-C. While a pipe is being read, the first one ends the capture, so that the report still comes.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, Once, PoisonError};
use std::thread::{Builder, JoinHandle};

use signal_hook::consts::SIGINT;

/// The exit status that a shell reports for death by SIGINT.
const INTERRUPTED: i32 = 130;

static IS_GRACEFUL: AtomicBool = AtomicBool::new(false);
static HAS_COME: AtomicBool = AtomicBool::new(false);
static UNFINISHED_FILES: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn install() {
    static INSTALLED: Once = Once::new();
    // If the handler cannot be installed, Ctrl-C keeps its default action.
    INSTALLED.call_once(|| drop(spawn_handler()));
}

/// Handles Ctrl-C on a thread, since a signal handler may not take a lock or remove a file.
#[cfg(unix)]
fn spawn_handler() -> io::Result<JoinHandle<()>> {
    let mut signals = signal_hook::iterator::Signals::new([SIGINT])?;
    Builder::new().spawn(move || signals.forever().for_each(|_| handle()))
}

/// Handles Ctrl-C on a thread that polls, since signal-hook cannot wait for a signal on Windows.
#[cfg(not(unix))]
fn spawn_handler() -> io::Result<JoinHandle<()>> {
    const POLL: std::time::Duration = std::time::Duration::from_millis(20);
    let is_pending = Arc::new(AtomicBool::new(false));
    signal_hook::flag::register(SIGINT, is_pending.clone())?;
    Builder::new().spawn(move || {
        loop {
            std::thread::sleep(POLL);
            if is_pending.swap(false, Ordering::Relaxed) {
                handle();
            }
        }
    })
}

fn handle() {
    if IS_GRACEFUL.load(Ordering::Relaxed) && !has_come() {
        HAS_COME.store(true, Ordering::Relaxed);
    } else {
        for path in UNFINISHED_FILES
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .iter()
        {
            let _ = std::fs::remove_file(path);
        }
        std::process::exit(INTERRUPTED);
    }
}

pub(crate) fn end_capture_on_first() {
    IS_GRACEFUL.store(true, Ordering::Relaxed);
    install();
}

/// Makes the first Ctrl-C, SIGTERM or SIGHUP a request to stop, and gives a test for that request.
/// CI sends SIGTERM to a cancelled job.
pub(crate) fn on_first_or_termination() -> impl Fn() -> bool {
    end_capture_on_first();
    let is_terminated = Arc::new(AtomicBool::new(false));
    #[cfg(unix)]
    for signal in [signal_hook::consts::SIGTERM, signal_hook::consts::SIGHUP] {
        // If the handler cannot be installed, the signal keeps its default action.
        let _ = signal_hook::flag::register(signal, is_terminated.clone());
    }
    move || has_come() || is_terminated.load(Ordering::Relaxed)
}

pub(crate) fn has_come() -> bool {
    HAS_COME.load(Ordering::Relaxed)
}

pub(crate) fn remove_on_exit(path: &Path) {
    UNFINISHED_FILES
        .lock()
        .unwrap_or_else(PoisonError::into_inner)
        .push(path.into());
    install();
}
