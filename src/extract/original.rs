//! The capture that is cut, which is read several times.

use std::fs::File;
use std::io::{self, Seek};
use std::ops::ControlFlow;

use crate::audit::Policy;
use crate::capture::{Drops, Frame, FrameNumber, Progress, ReadError, Reader, Source};
use crate::limits;
use crate::link::{Candidate, Checksums, Dissector};
use crate::replay::Settings;
use crate::wire::RipPorts;

/// Each message but that of `Io` follows the name of the capture.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Error {
    #[error("{0}")]
    Read(#[from] ReadError),
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error("cannot be cut: the parts of the message in frame {} are more than {} MiB apart, so its secrets cannot be overwritten; leave it out with --until", .0.0, limits::EXTRACT_MEMORY >> 20)]
    TooFarApart(FrameNumber),
    #[error(
        "cannot be cut: it has more than {} combinations of link, sender and destination; split it with editcap first",
        limits::EXTRACT_PATHS
    )]
    TooManyPaths,
}

pub(crate) struct Request<'a> {
    pub capture: &'a File,
    /// The capture's drop reports, if `capture` is a copy that lacks them.
    pub drops: Drops,
    pub settings: &'a Settings,
    /// It has the routers, the session and the window that are chosen.
    pub policy: &'a Policy,
    pub keeps_secrets: bool,
    pub new_temporary_file: &'a dyn Fn() -> io::Result<File>,
}

pub(super) struct Original<'a> {
    reader: Reader<'a>,
    drops: Drops,
}

impl Request<'_> {
    pub(super) fn open(&self) -> Result<Original<'_>, Error> {
        Ok(Original {
            reader: from_start(self.capture)?,
            drops: self.drops.clone(),
        })
    }

    pub(super) fn chooses_every_session(&self) -> bool {
        self.policy.peers.is_empty() && self.policy.session.is_none()
    }
}

impl Source for Original<'_> {
    fn read_some(
        &mut self,
        visit: impl FnMut(&Frame<'_>) -> ControlFlow<()>,
    ) -> Result<Progress, ReadError> {
        self.reader.read_some(visit)
    }

    fn take_drops(&mut self) -> Drops {
        if self.drops.reports().is_empty() {
            self.reader.take_drops()
        } else {
            std::mem::take(&mut self.drops)
        }
    }
}

pub(super) fn from_start(mut file: &File) -> Result<Reader<'_>, Error> {
    file.rewind()?;
    Ok(Reader::new(file)?)
}

/// Visits the first `count` frames. A file may still be growing, or be damaged after those.
pub(super) fn each_frame(
    source: &mut impl Source,
    count: u64,
    mut visit: impl FnMut(&Frame<'_>) -> Result<(), Error>,
) -> Result<(), Error> {
    let mut result = Ok(());
    source.read_all(|frame| {
        result = visit(frame);
        if result.is_ok() && frame.number.0 < count {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    })?;
    result
}

pub(super) fn dissector(ports: &RipPorts) -> Dissector<impl Fn(&Candidate<'_>) -> bool> {
    Dissector::new(
        |candidate: &Candidate<'_>| ports.protocol(candidate).is_some(),
        Checksums::Ignore,
    )
}
