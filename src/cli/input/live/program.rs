//! The two capture programs, and their command lines.

use std::env;
use std::io;
use std::path::PathBuf;
use std::process::Command;

use clap::ValueEnum;

use crate::cli::options::interfaces::InterfaceOptions;
use crate::limits;

/// tcpdump is tried first, since dumpcap cannot be told to hand over each packet at once.
#[derive(Clone, Copy, PartialEq, Eq, ValueEnum, strum::Display, strum::IntoStaticStr)]
#[strum(serialize_all = "lowercase")]
pub(super) enum Program {
    Tcpdump,
    Dumpcap,
}

impl Program {
    pub(super) fn installed_for(options: &InterfaceOptions) -> impl Iterator<Item = Self> {
        let is_several = options.are_several();
        Self::value_variants()
            .iter()
            .copied()
            .filter(move |&program| program == Self::Dumpcap || !is_several)
            .filter(|program| program.path().is_some())
    }

    fn path(self) -> Option<PathBuf> {
        let name = format!("{self}{}", env::consts::EXE_SUFFIX);
        env::split_paths(&env::var_os("PATH")?)
            .filter_map(|directory| std::path::absolute(directory.join(&name)).ok())
            .find(|path| path.is_file())
    }

    /// The command that writes the capture to standard output.
    pub(super) fn command(self, options: &InterfaceOptions) -> io::Result<Command> {
        let mut command = Command::new(self.path().ok_or(io::ErrorKind::NotFound)?);
        let interfaces = options.interfaces.iter().flat_map(|name| ["-i", name]);
        let filter = options.capture_filter.iter();
        match self {
            Self::Tcpdump => command
                .args(["--immediate-mode", "-U", "-w", "-", "-B"])
                .arg((limits::CAPTURE_BUFFER_MIB * 1024).to_string())
                .args(["-s", &limits::TCPDUMP_SNAP_LENGTH.to_string()])
                .args(interfaces)
                .args(filter.flat_map(|filter| ["--", filter])),
            // What comes before the first interface is for all of them.
            Self::Dumpcap => command
                .args(["-q", "-w", "-", "-B"])
                .arg(limits::CAPTURE_BUFFER_MIB.to_string())
                .args(filter.flat_map(|filter| ["-f", filter]))
                .args(interfaces),
        };
        if options.are_several() {
            // dumpcap joins the interfaces in a queue, which would hold only 1,000 packets.
            command.args(["-C", &(limits::CAPTURE_BUFFER_MIB << 20).to_string()]);
        }
        Ok(command)
    }

    /// How a user who is not root gets the privilege to capture.
    pub(super) fn how_to_permit(self) -> String {
        match self.path() {
            Some(path) if self == Self::Tcpdump && cfg!(target_os = "linux") => format!(
                "let every user capture with `sudo setcap cap_net_raw=ep {}`",
                path.display()
            ),
            _ if cfg!(target_os = "linux") => {
                "join the wireshark group, on Debian after `sudo dpkg-reconfigure wireshark-common`"
                    .into()
            }
            _ => "get access to the capture devices, as Wireshark's installer offers".into(),
        }
    }
}
