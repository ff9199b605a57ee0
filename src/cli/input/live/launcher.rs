//! Starts a capture program so that it ends when we do, even if we are killed.
//!
//! The program gets a pseudo-terminal as its controlling terminal, and we hold the other side. However we end, the
//! kernel closes that side and sends the program SIGHUP. A closed pipe would go unnoticed on a silent link, and Linux
//! forgets `PR_SET_PDEATHSIG` when tcpdump gives up root.
//!
//! To take a terminal between `fork` and `exec` would need `unsafe`. So we start a second trig-rip, the launcher, which
//! takes the terminal and then becomes the program.

use std::fs::File;
use std::io;
use std::process::{Command, Stdio};

use super::program::Program;
use crate::cli::options::interfaces::InterfaceOptions;

/// The command that starts the program, and our side of its terminal if it has one.
pub(super) fn command(
    program: Program,
    options: &InterfaceOptions,
) -> io::Result<(Command, Option<File>)> {
    #[cfg(unix)]
    match unix::command(program, options) {
        Ok((command, terminal)) => return Ok((command, Some(terminal))),
        Err(error) => crate::cli::console::warn(format_args!(
            "warning: cannot give {program} a pseudo-terminal: {error}; \
             it may go on if trig-rip is killed, so mount /dev/pts and /proc"
        )),
    }
    let mut command = program.command(options)?;
    command.stdin(Stdio::null());
    Ok((command, None))
}

/// Does not return if this process is a launcher.
pub(crate) fn launch_if_asked() {
    #[cfg(unix)]
    unix::launch_if_asked();
}

#[cfg(unix)]
mod unix {
    use std::convert::Infallible;
    use std::env;
    use std::fs::File;
    use std::io;
    use std::os::unix::process::CommandExt;
    use std::process::Command;
    use std::sync::Arc;

    use clap::Parser;
    use rustix::fs::{Mode, OFlags};
    use rustix::io::{FdFlags, fcntl_setfd};
    use rustix::process::{ioctl_tiocsctty, setsid};
    use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};
    use signal_hook::consts::SIGHUP;

    use super::{InterfaceOptions, Program};

    /// A launcher's first argument.
    const LAUNCH: &str = "--launch-capture-program";

    /// The arguments that follow it.
    #[derive(Parser)]
    struct Launch {
        program: Program,
        #[command(flatten)]
        options: InterfaceOptions,
    }

    pub(super) fn command(
        program: Program,
        options: &InterfaceOptions,
    ) -> io::Result<(Command, File)> {
        let ours = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY)?;
        fcntl_setfd(&ours, FdFlags::CLOEXEC)?;
        grantpt(&ours)?;
        unlockpt(&ours)?;
        let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
        let theirs = rustix::fs::open(ptsname(&ours, [])?, flags, Mode::empty())?;
        let mut command = Command::new(env::current_exe()?);
        command
            .args([LAUNCH, program.into()])
            .args(options.arguments())
            .stdin(theirs);
        Ok((command, ours.into()))
    }

    pub(super) fn launch_if_asked() {
        let mut arguments = env::args_os().skip(1).peekable();
        if arguments.peek().is_some_and(|first| first == LAUNCH) {
            let Err(error) = Launch::parse_from(arguments).run();
            eprintln!("{error}");
            std::process::exit(1);
        }
    }

    impl Launch {
        fn run(self) -> io::Result<Infallible> {
            // Under `nohup` the program would ignore SIGHUP. A signal that we handle has its default action after `exec`.
            signal_hook::flag::register_conditional_shutdown(SIGHUP, 1, Arc::new(true.into()))?;
            setsid()?;
            // This fails if the other side has been closed already.
            ioctl_tiocsctty(io::stdin())?;
            Err(self.program.command(&self.options)?.exec())
        }
    }
}
