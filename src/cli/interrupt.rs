//! Ctrl-C. While a pipe is being read, the first one ends the capture, so that the report still comes.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, Once, PoisonError};

/// The exit status that a shell reports for death by SIGINT.
const INTERRUPTED: i32 = 130;

static IS_GRACEFUL: AtomicBool = AtomicBool::new(false);
static HAS_COME: AtomicBool = AtomicBool::new(false);
static UNFINISHED_FILES: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn install() {
    static INSTALLED: Once = Once::new();
    // If it cannot be installed, Ctrl-C just does what it always does.
    INSTALLED.call_once(|| drop(ctrlc::set_handler(handle)));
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
        // If this fails, the signal just does what it always does.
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
