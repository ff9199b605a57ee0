//! `-i`: a capture that tcpdump or dumpcap makes for us.

pub(crate) mod launcher;
mod messages;
mod process;
mod program;

use std::io::{self, Read};

use super::pipe::Pipe;
use crate::capture::{CaptureFailure, ReadError, Reader};
use crate::cli::options::interfaces::InterfaceOptions;
use crate::cli::{console, interrupt};
use crate::limits;
use crate::words::counted;
use process::{Process, wait_until};
use program::Program;

/// Starts the first capture program that is installed and has the privilege.
pub(super) fn open(options: &InterfaceOptions) -> Result<Reader<'static>, ReadError> {
    interrupt::end_capture_on_first();
    let mut denied = None;
    for program in Program::installed_for(options) {
        let error = match Reader::new(Live::start(program, options)?) {
            Ok(reader) => {
                console::warn(format_args!(
                    "capturing on {} with {program}; Ctrl-C ends the capture",
                    options.name()
                ));
                return Ok(reader);
            }
            Err(error) => error,
        };
        let is_denied = matches!(error, ReadError::Capture(CaptureFailure::Denied { .. }));
        match denied {
            None if is_denied => denied = Some(error),
            None => return Err(error),
            Some(_) if is_denied => {}
            Some(first) => {
                console::warn(format_args!("{} {first}", options.name()));
                return Err(error);
            }
        }
    }
    let missing = if options.are_several() {
        CaptureFailure::NoDumpcap
    } else {
        CaptureFailure::NoProgram
    };
    Err(denied.unwrap_or(missing.into()))
}

/// A capture program's output. An end that no signal asked for is an error.
struct Live {
    /// It is dropped first, so that the program is not left waiting to write.
    pipe: Pipe,
    capturer: Capturer,
    has_begun: bool,
}

/// The running program, which is stopped when this is dropped.
struct Capturer {
    program: Program,
    process: Process,
    interfaces: String,
}

impl Live {
    fn start(program: Program, options: &InterfaceOptions) -> Result<Self, CaptureFailure> {
        let start = || {
            let (process, output) = Process::start(program, options)?;
            let capturer = Capturer {
                program,
                process,
                interfaces: options.name(),
            };
            Ok(Self {
                pipe: Pipe::new(output)?,
                capturer,
                has_begun: false,
            })
        };
        start().map_err(|cause| CaptureFailure::Spawn {
            program: program.into(),
            cause,
        })
    }

    fn failure(&mut self) -> CaptureFailure {
        let Capturer {
            program, process, ..
        } = &mut self.capturer;
        let status = process.stop();
        let messages = process.messages();
        let ending = match (messages.complaint(), status) {
            (Some(complaint), _) => format!("{program} says: {complaint}"),
            (None, Some(status)) => format!("{program} ended ({status})"),
            (None, None) => format!("{program} closed its output"),
        };
        if self.has_begun {
            CaptureFailure::Died { ending }
        } else if messages.tell_of_privilege() {
            CaptureFailure::Denied {
                program: (*program).into(),
                remedy: program.how_to_permit(),
            }
        } else {
            CaptureFailure::Refused {
                program: (*program).into(),
                ending,
            }
        }
    }
}

impl Read for Live {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.pipe.read(buffer)?;
        self.has_begun |= count > 0;
        // systemd signals every process of a service, and the program may be the first to get it.
        if count > 0 || wait_until(limits::SIGNAL_AFTER_PROGRAM, interrupt::has_come) {
            return Ok(count);
        }
        Err(io::Error::other(self.failure()))
    }
}

impl Drop for Capturer {
    fn drop(&mut self) {
        self.process.stop();
        let dropped = self.process.messages().dropped();
        if dropped > 0 {
            console::warn(format_args!(
                "warning: {}: {} dropped {}, so the capture is not whole; leave other traffic out with -f",
                self.interfaces,
                self.program,
                counted(dropped, "packet")
            ));
        }
    }
}
