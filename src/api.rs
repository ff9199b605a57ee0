//! What other programs use to read a capture. All that is `pub` here is a stable interface.

use std::io::Read;
use std::ops::ControlFlow;
use std::path::Path;
use std::time::{Duration, SystemTime};

use crate::audit::{Audit, Auditor, Finding, Policy, Severity};
use crate::capture::Reader;
use crate::link::Address;
use crate::replay::{Failure, Observation, Observer, Settings, replay};
use crate::session::Tracker;
use crate::wire::{Key, Message};

/// A pcap or pcapng capture, plain or compressed. It is read once, as a stream.
pub struct Capture<'r>(Reader<'r>);

/// The routers' timers, keys and ports, which a capture cannot show. The defaults are those of the command.
#[derive(Clone, Debug, Default)]
pub struct Options {
    settings: Settings,
    policy: Policy,
}

/// A message, and where it was seen.
pub struct Packet<'a>(Observation<'a>);

/// The result of an audit.
#[derive(Debug)]
pub struct Report(Audit);

/// Why a capture could not be read. Its message gives the place, the cause and the remedy.
#[derive(Debug, thiserror::Error)]
#[error("the capture {failure}")]
pub struct Error {
    failure: Failure,
    report: Option<Box<Report>>,
}

impl<'r> Capture<'r> {
    /// Opens a file, and reads enough of it to know that it is a capture.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::from_reader(Reader::open_file(path.as_ref()).map_err(Error::new)?)
    }

    /// Reads enough from any reader to know that it is a capture. The reader need not be buffered.
    pub fn from_reader(reader: impl Read + 'r) -> Result<Self, Error> {
        Reader::new(reader).map(Self).map_err(Error::new)
    }

    /// Runs every rule. If the capture is damaged, [`Error::report`] has the findings up to there.
    pub fn audit(mut self, options: &Options) -> Result<Report, Error> {
        let mut auditor = Auditor::new(&options.policy);
        let outcome = replay(&mut self.0, &options.settings, &mut auditor);
        let report = Report(auditor.finish(&outcome));
        match outcome.failure {
            None => Ok(report),
            Some(failure) => Err(Error {
                failure,
                report: Some(report.into()),
            }),
        }
    }

    /// Calls `visit` on each RIP or SAP message, in order.
    ///
    /// ```
    /// use trig_rip::{Capture, Options};
    ///
    /// let mut flushes = Vec::new();
    /// Capture::open("testdata/spec/triggered-clean-ipx-sap.pcap")?.for_each_packet(&Options::default(), |packet| {
    ///     if packet.message().flush() == Some(true) {
    ///         flushes.push(packet.frame());
    ///     }
    /// })?;
    /// assert_eq!(flushes, [2, 3, 7, 8]);
    /// # Ok::<(), trig_rip::Error>(())
    /// ```
    pub fn for_each_packet(
        mut self,
        options: &Options,
        visit: impl FnMut(&Packet<'_>),
    ) -> Result<(), Error> {
        replay(&mut self.0, &options.settings, &mut Visitor(visit))
            .failure
            .map_or(Ok(()), |failure| Err(Error::new(failure)))
    }
}

struct Visitor<F>(F);

impl<F: FnMut(&Packet<'_>)> Observer for Visitor<F> {
    fn message(&mut self, observation: &Observation<'_>, _: &Tracker) -> ControlFlow<()> {
        self.0(&Packet(*observation));
        ControlFlow::Continue(())
    }
}

impl Options {
    /// How long a router waits before it resends. The default is 5 s.
    pub fn retransmit_timer(mut self, time: Duration) -> Self {
        self.settings.tracker.timers.retransmit = time.into();
        self
    }

    /// How long an RFC 2091 router resends before it gives up. The default is 180 s.
    pub fn give_up(mut self, time: Duration) -> Self {
        self.settings.tracker.timers.give_up = time.into();
        self.settings.tracker.timers.is_give_up_stated = true;
        self
    }

    /// How long a route lasts after a flush. The default is 180 s.
    pub fn database_timer(mut self, time: Duration) -> Self {
        self.settings.tracker.timers.database = time.into();
        self
    }

    /// Adds a key to check authentication with. One without an id is tried on every packet.
    pub fn key(mut self, id: Option<u8>, secret: impl Into<Vec<u8>>) -> Self {
        self.settings.keys.0.push(Key::new(id, secret));
        self
    }

    /// Takes a UDP port for RIP, beside 520 and 521.
    pub fn port(mut self, port: u16) -> Self {
        self.settings.tracker.ports.extra.push(port);
        self
    }
}

impl Packet<'_> {
    /// The frame's number, as Wireshark shows it. A reassembled message has its last frame's.
    pub fn frame(&self) -> u64 {
        self.0.frame.number.0
    }

    /// The frame's time, if it has one.
    pub fn time(&self) -> Option<SystemTime> {
        self.0.frame.time.map(Into::into)
    }

    /// The innermost source address.
    pub fn src(&self) -> Address {
        self.0.packet.stamp.src
    }

    /// The innermost destination address.
    pub fn dst(&self) -> Address {
        self.0.packet.stamp.dst
    }

    /// The decoded message.
    pub fn message(&self) -> &Message<'_> {
        &self.0.packet.message
    }
}

impl Report {
    /// The findings, in frame order. At most 1000 of each rule are listed.
    pub fn findings(&self) -> &[Finding] {
        &self.0.findings
    }

    /// The true number of findings of one severity, listed or not.
    pub fn count(&self, severity: Severity) -> u64 {
        match severity {
            Severity::Error => self.0.tally.errors,
            Severity::Warning => self.0.tally.warnings,
            Severity::Note => self.0.tally.notes,
        }
    }
}

impl Error {
    fn new(failure: impl Into<Failure>) -> Self {
        Self {
            failure: failure.into(),
            report: None,
        }
    }

    /// What an audit found before the error.
    pub fn report(&self) -> Option<&Report> {
        self.report.as_deref()
    }
}
