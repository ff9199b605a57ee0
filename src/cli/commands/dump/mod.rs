//! `dump`: what was sent?

mod args;
mod json_writer;

use std::collections::BTreeSet;
use std::io::{self, IsTerminal, Write};
use std::ops::ControlFlow;
use std::path::Path;

use crate::capture::{FileFormat, FrameId, FrameNumber, Writer};
use crate::cli::console::{self, Console};
use crate::cli::input::open::{Capture, ProgressDisplay};
use crate::cli::options::time::warn_of_times_without_zone;
use crate::cli::output_file::{OutputFile, capture_format, protect_inputs};
use crate::cli::reading::args::Reading;
use crate::cli::reading::gaps::report_gaps;
use crate::cli::reading::replay_each::Headings;
use crate::cli::reading::rotation::Rotation;
use crate::extract::Passwords;
use crate::filter::{Filter, View};
use crate::limits;
use crate::limits::Exceeded;
use crate::link::Address;
use crate::output::listing::{EarlierRows, Form, Listing, summary};
use crate::output::{extract, json};
use crate::replay::{Bounds, Observation, Observer, Outcome, Place, Settings, Window};
use crate::session::{SessionId, Tracker};
pub(crate) use args::Args;
use json_writer::JsonWriter;

/// Which messages are listed. The tracker sees them all.
#[derive(Clone, Copy)]
struct MessageSelection<'a> {
    filter: Option<&'a Filter>,
    peers: &'a [Address],
    session: Option<SessionId>,
    /// `None` if the whole capture is shown.
    window: Option<&'a Window>,
    show_secrets: bool,
    remaining: u64,
}

enum Sink<'a> {
    Text {
        out: &'a mut (dyn Write + Send),
        listing: &'a Listing,
        text: Vec<u8>,
    },
    Json {
        writer: JsonWriter<json::message::Message<'a>>,
        listing: &'a Listing,
    },
    Capture {
        writer: &'a mut Writer<OutputFile>,
        /// The latest frames of X.25 that were written. A TCP segment may hold several messages.
        written: BTreeSet<FrameNumber>,
        passwords: &'a mut Passwords,
    },
}

struct Lister<'a> {
    name: &'a str,
    is_live: bool,
    selection: MessageSelection<'a>,
    sink: Sink<'a>,
    /// The window, once the capture's start is known.
    bounds: Option<Bounds>,
    earlier: EarlierRows,
    failure: Option<io::Error>,
}

/// What lasts from one capture to the next.
struct Job<'a> {
    settings: Settings,
    listing: Listing,
    selection: MessageSelection<'a>,
    /// The capture that `-w` writes.
    writer: Option<Writer<OutputFile>>,
    /// The passwords that are in that capture.
    passwords: Passwords,
    has_read: bool,
}

pub(crate) fn run(args: Args, console: &mut Console) -> anyhow::Result<()> {
    args.reading.refuse_both_ends("dump")?;
    let reading = &args.reading;
    let listing = args.listing(console.styling)?;
    let settings = reading.settings()?;
    let filter = args.filter.as_deref().map(Filter::parse).transpose()?;
    warn_of_times_without_zone(args.filter.as_deref().unwrap_or_default(), console);
    let writer = args
        .write
        .as_deref()
        .map(|path| create_writer(path, reading))
        .transpose()?;
    if let Form::Fields(columns) = &listing.form
        && let Some(header) = columns.header()
    {
        console.out.write_all(header.as_bytes())?;
    }
    let (headings, progress) = decorations(&listing, writer.as_ref());
    let window = reading.clock.window();
    let selection = MessageSelection {
        window: Some(&window).filter(|window| !window.is_whole()),
        filter: filter.as_ref(),
        peers: &reading.routers.peers,
        session: reading.session,
        show_secrets: reading.show_secrets,
        remaining: args.count.unwrap_or(u64::MAX),
    };
    let mut job = Job {
        settings,
        listing,
        selection,
        writer,
        passwords: Passwords::default(),
        has_read: false,
    };
    let mut rotation = Rotation::default();
    // A listing is written as it is made, so its files are read one by one.
    reading.each_capture(console, progress, |capture, console| {
        let name = capture.name.clone();
        reading.write_heading(&name, headings, console)?;
        let outcome = job.list(capture, &name, console)?;
        report_gaps(&name, &outcome, reading, console);
        rotation.add(&name, &outcome);
        Ok(())
    })?;
    rotation.suggest_merge(console);
    match job.writer {
        Some(writer) if job.has_read => writer.finish()?.commit()?,
        _ => return Ok(()),
    }
    if let Some(warning) = extract::password_warning("-w", job.passwords) {
        console.warn(warning);
    }
    Ok(())
}

fn decorations(
    listing: &Listing,
    writer: Option<&Writer<OutputFile>>,
) -> (Headings, ProgressDisplay) {
    let headings = match listing.form {
        Form::Line(_) | Form::Tree if writer.is_none() => Headings::Shown,
        _ => Headings::Hidden,
    };
    // On a terminal, the bar would be drawn among the rows.
    let progress = if writer.is_none() && io::stdout().is_terminal() {
        ProgressDisplay::Hidden
    } else {
        ProgressDisplay::Shown
    };
    (headings, progress)
}

fn create_writer(path: &Path, reading: &Reading) -> anyhow::Result<Writer<OutputFile>> {
    protect_inputs(path, reading)?;
    let format = capture_format(path).unwrap_or(FileFormat::Pcapng);
    Ok(Writer::new(OutputFile::create_binary(path)?, format)?)
}

impl Job<'_> {
    fn list(
        &mut self,
        mut capture: Capture,
        name: &str,
        console: &mut Console,
    ) -> io::Result<Outcome> {
        self.has_read = true;
        let Self {
            settings,
            listing,
            selection,
            ..
        } = self;
        if let Some(writer) = &mut self.writer {
            let written = BTreeSet::new();
            let passwords = &mut self.passwords;
            return Sink::Capture {
                writer,
                written,
                passwords,
            }
            .fill(capture, name, settings, selection);
        }
        // From a pipe, each line is written at once.
        if matches!(listing.form, Form::Json) && !capture.is_live {
            let listed =
                std::thread::scope(|scope| match JsonWriter::spawn(scope, &mut *console.out) {
                    Ok(writer) => {
                        Ok(Sink::Json { writer, listing }.fill(capture, name, settings, selection))
                    }
                    Err(_) => Err(Box::new(capture)),
                });
            match listed {
                Ok(result) => return result,
                // The system may refuse another thread.
                Err(unread) => capture = *unread,
            }
        }
        let sink = Sink::Text {
            out: &mut *console.out,
            listing,
            text: Vec::new(),
        };
        sink.fill(capture, name, settings, selection)
    }
}

impl MessageSelection<'_> {
    fn includes(&self, observation: &Observation<'_>, tracker: &Tracker) -> bool {
        let stamp = &observation.packet.stamp;
        let is_of_peer = self.peers.is_empty()
            || self
                .peers
                .iter()
                .any(|&peer| peer == stamp.src || peer == stamp.dst)
            || observation
                .analysis
                .stream
                .is_some_and(|stream| tracker.involves(stream, self.peers));
        is_of_peer
            && self
                .session
                .is_none_or(|session| observation.analysis.session == Some(session))
            && self.filter.is_none_or(|filter| {
                filter.matches(&View::new(*observation, self.show_secrets, summary))
            })
    }
}

impl<'a> Sink<'a> {
    /// Takes the selected messages of one capture, and counts them off.
    fn fill<'s: 'a>(
        self,
        capture: Capture,
        name: &'a str,
        settings: &Settings,
        selection: &mut MessageSelection<'s>,
    ) -> io::Result<Outcome> {
        let mut lister = Lister {
            name,
            is_live: capture.is_live,
            selection: *selection,
            sink: self,
            bounds: None,
            earlier: EarlierRows::default(),
            failure: None,
        };
        let outcome = capture.replay(settings, &mut lister);
        selection.remaining = lister.selection.remaining;
        match lister.failure {
            Some(failure) => Err(failure),
            None => lister.sink.flush().map(|()| outcome),
        }
    }

    fn take(
        &mut self,
        file: &'a str,
        observation: &Observation<'_>,
        earlier: EarlierRows,
    ) -> io::Result<()> {
        match self {
            Self::Text { out, listing, text } => {
                text.clear();
                listing.write(text, file, *observation, &earlier);
                out.write_all(text)
            }
            Self::Json { writer, listing } => {
                let payload = observation.packet.datagram.payload;
                let len = payload.len().max(observation.frame.data.len());
                writer.write(listing.describe(file, *observation), len)
            }
            Self::Capture {
                writer,
                written,
                passwords,
            } => {
                let packet = observation.packet;
                passwords.add_message(packet.message.protocol, packet.datagram.payload);
                let fragments = observation
                    .packet
                    .datagram
                    .earlier_frames
                    .iter()
                    .map(|frame| frame.as_frame());
                let is_x25 = observation.packet.datagram.envelope.channel.is_some();
                while written.len() > limits::X25_PIECES {
                    written.pop_first();
                }
                fragments
                    .chain([*observation.frame])
                    .filter(|frame| !is_x25 || written.insert(frame.number))
                    .try_for_each(|frame| writer.write(&frame, &[]))
            }
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        match self {
            Self::Text { out, .. } => out.flush(),
            Self::Json { writer, .. } => writer.flush(),
            Self::Capture { writer, .. } => writer.flush(),
        }
    }
}

impl Lister<'_> {
    fn is_in_window(&mut self, observation: &Observation<'_>) -> bool {
        let Some(window) = self.selection.window else {
            return true;
        };
        let bounds = self
            .bounds
            .unwrap_or_else(|| window.in_capture(observation.start));
        self.bounds = observation.start.map(|_| bounds);
        bounds.contains(Place::from(&observation.packet.stamp))
    }

    fn stop_on(&mut self, result: io::Result<()>) -> ControlFlow<()> {
        self.failure = result.err();
        if self.failure.is_some() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }
}

impl Observer for Lister<'_> {
    fn message(&mut self, observation: &Observation<'_>, tracker: &Tracker) -> ControlFlow<()> {
        if self.selection.remaining > 0
            && self.is_in_window(observation)
            && self.selection.includes(observation, tracker)
        {
            self.selection.remaining -= 1;
            let result = self.sink.take(self.name, observation, self.earlier);
            self.earlier
                .first_src
                .get_or_insert(observation.packet.stamp.src);
            self.earlier.previous_row = observation.frame.time;
            self.stop_on(result)?;
        }
        if self.selection.remaining == 0 {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    fn is_live(&self) -> bool {
        self.is_live
    }

    fn idle(&mut self) -> ControlFlow<()> {
        let result = if self.is_live {
            self.sink.flush()
        } else {
            Ok(())
        };
        self.stop_on(result)
    }

    fn limit(&mut self, frame: FrameId, exceeded: Exceeded) -> ControlFlow<()> {
        let result = self.sink.flush();
        console::warn(format_args!(
            "warning: {} is listed without analysis from frame {frame} on: {exceeded}",
            self.name
        ));
        self.stop_on(result)
    }
}
