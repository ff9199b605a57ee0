//! Ctrl-C, SIGTERM and SIGHUP. While a live capture is being read, the first one ends the capture, so that the report
//! still comes. Otherwise they end the run, and no unfinished file is left.

use std::ffi::c_int;
use std::io;
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, Once, OnceLock, PoisonError};
use std::thread::{Builder, JoinHandle};
use std::time::Instant;

use signal_hook::consts::SIGINT;
use tempfile::NamedTempFile;

use crate::limits;

/// A shell reports death by a signal as this plus the signal's number.
const KILLED: i32 = 128;

/// What the first signal ends in good order.
enum Work {
    Capture,
    /// A probe has routes to withdraw, so only Ctrl-C cuts that short. CI sends SIGTERM to a cancelled job.
    Probe,
}

static WORK: OnceLock<Work> = OnceLock::new();
static FIRST_SIGNAL: OnceLock<Instant> = OnceLock::new();

fn unfinished_files() -> MutexGuard<'static, Vec<PathBuf>> {
    static PATHS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
    PATHS.lock().unwrap_or_else(PoisonError::into_inner)
}

fn install() {
    static INSTALLED: Once = Once::new();
    // If the handler cannot be installed, the signals keep their default action.
    INSTALLED.call_once(|| drop(spawn_handler()));
}

/// Handles signals on a thread, since a signal handler may not take a lock or remove a file.
#[cfg(unix)]
fn spawn_handler() -> io::Result<JoinHandle<()>> {
    use signal_hook::consts::{SIGHUP, SIGTERM};
    let hangup = (!is_hangup_ignored()).then_some(SIGHUP);
    let mut signals =
        signal_hook::iterator::Signals::new([SIGINT, SIGTERM].into_iter().chain(hangup))?;
    Builder::new().spawn(move || signals.forever().for_each(handle))
}

/// Whether we were started with SIGHUP ignored, as by `nohup`. To ask `sigaction` would need `unsafe`.
#[cfg(unix)]
fn is_hangup_ignored() -> bool {
    let from_proc = || {
        let status = std::fs::read_to_string("/proc/self/status").ok()?;
        let mask = status
            .lines()
            .find_map(|line| line.strip_prefix("SigIgn:"))?;
        let ignored = u128::from_str_radix(mask.trim(), 16).ok()?;
        Some(ignored & (1 << (signal_hook::consts::SIGHUP - 1)) != 0)
    };
    // A child inherits an ignored signal, and so survives it.
    let from_child = || {
        std::process::Command::new("/bin/sh")
            .args(["-c", "kill -HUP $$"])
            .output()
            .is_ok_and(|output| output.status.success())
    };
    from_proc().unwrap_or_else(from_child)
}

/// Handles Ctrl-C on a thread that polls, since signal-hook cannot wait for a signal on Windows.
#[cfg(not(unix))]
fn spawn_handler() -> io::Result<JoinHandle<()>> {
    use std::sync::atomic::{AtomicBool, Ordering};
    const POLL: std::time::Duration = std::time::Duration::from_millis(20);
    let is_pending = std::sync::Arc::new(AtomicBool::new(false));
    signal_hook::flag::register(SIGINT, is_pending.clone())?;
    Builder::new().spawn(move || {
        loop {
            std::thread::sleep(POLL);
            if is_pending.swap(false, Ordering::Relaxed) {
                handle(SIGINT);
            }
        }
    })
}

fn handle(signal: c_int) {
    let must_quit = match (WORK.get(), FIRST_SIGNAL.get()) {
        (None, _) => true,
        (Some(_), None) => false,
        (Some(_), Some(_)) if signal == SIGINT => true,
        (Some(Work::Capture), Some(first)) => first.elapsed() > limits::REPEATED_SIGNAL,
        (Some(Work::Probe), Some(_)) => false,
    };
    if must_quit {
        quit(signal);
    }
    FIRST_SIGNAL.get_or_init(Instant::now);
}

fn quit(signal: c_int) -> ! {
    // The lock is held to the end, so that no further file is made.
    let paths = unfinished_files();
    for path in paths.iter() {
        let _ = std::fs::remove_file(path);
    }
    if signal != SIGINT {
        // A service manager tells death by its own signal from a failure.
        let _ = signal_hook::low_level::emulate_default_handler(signal);
    }
    std::process::exit(KILLED + signal)
}

pub(crate) fn end_capture_on_first() {
    WORK.get_or_init(|| Work::Capture);
    install();
}

pub(crate) fn end_probe_on_first() {
    WORK.get_or_init(|| Work::Probe);
    install();
}

pub(crate) fn has_come() -> bool {
    FIRST_SIGNAL.get().is_some()
}

/// Makes a temporary file that is removed if a signal ends the run.
pub(crate) fn remove_on_exit(
    create: impl FnOnce() -> io::Result<NamedTempFile>,
) -> io::Result<NamedTempFile> {
    install();
    let mut paths = unfinished_files();
    // Files that were finished have another name by now.
    paths.retain(|path| path.exists());
    let file = create()?;
    paths.push(file.path().into());
    Ok(file)
}
