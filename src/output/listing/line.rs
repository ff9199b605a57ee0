//! One line a message.

use std::io::{self, Write};

use crate::audit::Severity;
use crate::capture::Timestamp;
use crate::link::{Address, Transport};
use crate::output::text::duration;
use crate::output::time::{Origins, TimeFormat};
use crate::output::{Look, style};
use crate::replay::Observation;
use crate::wire::{Dialect, Message, Protocol, Role};
use crate::words::{counted, unreachable_share};

/// What a row needs to know of the rows before it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Row {
    /// The source of the file's first row, whose family sets the width of the address columns.
    pub first_src: Option<Address>,
    pub previous_row: Option<Timestamp>,
}

fn address_width(address: Address) -> usize {
    match Transport::of(address) {
        Transport::UdpV4 => 15,
        Transport::Ipx => 21,
        Transport::UdpV6 => 25,
    }
}

pub(crate) fn write(
    out: &mut Vec<u8>,
    observation: &Observation<'_>,
    row: &Row,
    time_format: TimeFormat,
    look: Look,
) -> io::Result<()> {
    let stamp = &observation.packet.stamp;
    let message = &observation.packet.message;
    let time_width = time_format.width();
    let width = address_width(row.first_src.unwrap_or(stamp.src));
    if row.first_src.is_none() {
        let heading = format!(
            "{:>6} {:>time_width$}  {:width$}  {:width$}  Protocol  Info",
            "No.", "Time", "Source", "Destination"
        );
        writeln!(out, "{}", look.paint(style::STRONG, heading))?;
    }
    let style = style_of(observation)
        .filter(|_| look.has_colour)
        .unwrap_or_default();
    writeln!(
        out,
        "{style}{:>6} {:>time_width$}  {:width$}  {:width$}  {:10}{}{style:#}",
        stamp.frame,
        time_format.text(
            observation.frame.time,
            Origins {
                start: observation.start,
                previous_frame: observation.previous_frame,
                previous_row: row.previous_row
            }
        ),
        stamp.src,
        stamp.dst,
        message.protocol.title(message.version),
        summary(observation)
    )
}

fn style_of(observation: &Observation<'_>) -> Option<anstyle::Style> {
    match observation.analysis {
        analysis if analysis.duplicate_of.is_some() => Some(style::FAINT),
        analysis if analysis.inspection.discard.is_some() => Some(style::of(Severity::Error)),
        analysis => analysis.resends.map(|_| style::of(Severity::Warning)),
    }
}

/// The Info column: what the message is, and then in brackets what the tracker made of it.
pub(crate) fn summary(observation: &Observation<'_>) -> String {
    let message = &observation.packet.message;
    let analysis = observation.analysis;
    let mut text = describe(message);
    text += &unreachable_share(analysis.inspection.unreachable, analysis.withdrawn);
    if let Some((frame, time)) = analysis.acks.zip(analysis.ack_time) {
        text += &format!(" [acks frame {frame}, {}]", duration(time));
    }
    for (verb, frame) in [
        ("resend of", analysis.resends),
        ("answers", analysis.answers),
        ("duplicate of", analysis.duplicate_of),
    ] {
        if let Some(frame) = frame {
            text += &format!(" [{verb} frame {frame}]");
        }
    }
    if let Some(malformed) = &message.malformed {
        text += &format!(" [malformed: {malformed}]");
    } else if let Some(discard) = analysis.inspection.discard {
        text += &format!(" [discarded: {}]", discard.reason());
    }
    if message.is_truncated() {
        text += " [truncated]";
    }
    text
}

fn describe(message: &Message<'_>) -> String {
    let mut text = match message.command {
        Some(command) if command.meaning(message.protocol).is_none() => {
            format!("Unknown command {}", command.0)
        }
        Some(command) => command.name(message.protocol).into(),
        None => "No command".into(),
    };
    if let Some(sequence) = message.sequence() {
        text += &format!(" seq={sequence}");
    }
    let is_response = message.role() == Some(Role::Response);
    match message.fragment() {
        Some((number, count)) if is_response => text += &format!(" frag={number}/{count}"),
        Some((number, _)) => text += &format!(" frag={number}"),
        None if message.flush() == Some(true) => text += " flush",
        None => {}
    }
    let lists_routes = is_response || message.meaning == Some((Dialect::Plain, Role::Request));
    if let Some(service_type) = message.query {
        let name = service_type.name().unwrap_or("Unknown");
        text += &format!(" for type 0x{:04x} ({name})", service_type.0);
    } else if lists_routes && message.asks_for_whole_table() {
        text += ", whole table";
    } else if lists_routes && message.entries.is_some() {
        let noun = match message.protocol {
            Protocol::IpxSap => "service",
            _ => "route",
        };
        text += &format!(", {}", counted(message.entry_count(), noun));
    }
    text
}
