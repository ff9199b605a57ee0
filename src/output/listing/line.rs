//! One line a message.

use std::io::{self, Write};

use crate::audit::Severity;
use crate::capture::{SourceFrames, Timestamp};
use crate::link::{Address, Names, Transport};
use crate::output::Styling;
use crate::output::terminal::style;
use crate::output::values::line_builder::LineBuilder;
use crate::output::values::time::{Origins, TimeFormat};
use crate::replay::Observation;
use crate::wire::{Dialect, Message, Protocol, Role};
use crate::words::{counted, unreachable_share};

const FRAME_WIDTH: usize = 6;

/// What a row needs to know of the rows before it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct EarlierRows {
    /// The source of the file's first row, whose family sets the width of the address columns.
    pub first_src: Option<Address>,
    pub previous_row: Option<Timestamp>,
}

fn address_width(address: Address) -> usize {
    let of_number = match Transport::of(address) {
        Transport::UdpV4 => 15,
        Transport::Ipx => 21,
        Transport::UdpV6 => 25,
    };
    Names::shown().map_or(of_number, |names| names.width().max(of_number))
}

pub(crate) fn write(
    out: &mut Vec<u8>,
    observation: &Observation<'_>,
    earlier: &EarlierRows,
    time_format: TimeFormat,
    styling: Styling,
) -> io::Result<()> {
    let stamp = &observation.packet.stamp;
    let message = &observation.packet.message;
    let time_width = time_format.width();
    let width = address_width(earlier.first_src.unwrap_or(stamp.src));
    let source_width = SourceFrames::cited().map(|frames| frames.name_width() + FRAME_WIDTH + 1);
    if earlier.first_src.is_none() {
        let source = source_width.map_or(String::new(), |width| format!("  {:width$}", "Frame"));
        let heading = format!(
            "{:>FRAME_WIDTH$}{source} {:>time_width$}  {:width$}  {:width$}  Protocol  Info",
            "No.", "Time", "Source", "Destination"
        );
        writeln!(out, "{}", styling.paint(style::STRONG, heading))?;
    }
    let origins = Origins {
        start: observation.start,
        previous_frame: observation.previous_frame,
        previous_row: earlier.previous_row,
    };
    let text = LineBuilder::build(|line| {
        line.right_aligned(FRAME_WIDTH, |line| line.number(stamp.frame.number.0));
        if let Some(width) = source_width {
            line.display(format_args!("  {:width$}", stamp.frame));
        }
        line.text(" ")
            .right_aligned(time_width, |line| {
                time_format.append(line, observation.frame.time, origins)
            })
            .text("  ")
            .address(width, stamp.src)
            .text("  ")
            .address(width, stamp.dst)
            .text("  ")
            .left_aligned(10, |line| {
                line.text(message.protocol.title(message.version))
            });
        append_summary(line, observation)
    });
    match style_of(observation).filter(|_| styling.has_colour) {
        Some(style) => write!(out, "{style}{text}{style:#}")?,
        None => out.write_all(text.as_bytes())?,
    }
    out.write_all(b"\n")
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
    LineBuilder::build(|line| append_summary(line, observation))
}

fn append_summary<'l>(
    line: &'l mut LineBuilder,
    observation: &Observation<'_>,
) -> &'l mut LineBuilder {
    let message = &observation.packet.message;
    let analysis = observation.analysis;
    append_header(line, message);
    append_content(line, message);
    line.text(&unreachable_share(
        analysis.inspection.unreachable,
        analysis.withdrawn,
    ));
    if let Some((frame, time)) = analysis.acks.zip(analysis.ack_time) {
        line.text(" [acks frame ")
            .frame(frame)
            .text(", ")
            .duration(time)
            .text("]");
    }
    for (verb, frame) in [
        ("resend of", analysis.resends),
        ("answers", analysis.answers),
        ("duplicate of", analysis.duplicate_of),
    ] {
        if let Some(frame) = frame {
            line.display(format_args!(" [{verb} frame {frame}]"));
        }
    }
    if let Some(malformed) = &message.malformed {
        line.display(format_args!(" [malformed: {malformed}]"));
    } else if let Some(discard) = analysis.inspection.discard {
        line.display(format_args!(" [discarded: {}]", discard.reason()));
    }
    if message.is_truncated() {
        line.text(" [truncated]");
    }
    line
}

fn append_header(line: &mut LineBuilder, message: &Message<'_>) {
    match message.command {
        Some(command) if command.meaning(message.protocol).is_none() => {
            line.text("Unknown command ").number(command.0)
        }
        Some(command) => line.text(command.name(message.protocol)),
        None => line.text("No command"),
    };
    if let Some(sequence) = message.sequence() {
        line.text(" seq=").number(sequence.0);
    }
    if let Some((number, count)) = message.fragment() {
        line.text(" frag=").number(number);
        if message.role() == Some(Role::Response) {
            line.text("/").number(count);
        }
    }
    if message.flush() == Some(true) {
        line.text(" flush");
    }
}

fn append_content(line: &mut LineBuilder, message: &Message<'_>) {
    let lists_routes = message.role() == Some(Role::Response)
        || message.meaning == Some((Dialect::Plain, Role::Request));
    if let Some(service_type) = message.query {
        let name = service_type.name().unwrap_or("Unknown");
        line.display(format_args!(" for type 0x{:04x} ({name})", service_type.0));
    } else if lists_routes && message.asks_for_whole_table() {
        line.text(", whole table");
    } else if lists_routes && message.entries.is_some() {
        let noun = match message.protocol {
            Protocol::IpxSap => "service",
            _ => "route",
        };
        line.text(", ").text(&counted(message.entry_count(), noun));
    }
}
