//! One line a message.

use crate::audit::Severity;
use crate::capture::Timestamp;
use crate::link::{Address, Transport};
use crate::output::text::{Put, rfc3339};
use crate::output::{Look, style};
use crate::replay::Observation;
use crate::wire::{Dialect, Message, Protocol, Role};

/// What a row needs to know of the rows and frames before it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Row {
    /// The source of the file's first row, whose family sets the width of the address columns.
    pub first_src: Option<Address>,
    pub previous_frame: Option<Timestamp>,
    pub previous_row: Option<Timestamp>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TimeFormat {
    Relative,
    TimeOfDay,
    Date,
    SinceFrame,
    SinceRow,
    Epoch,
}

impl TimeFormat {
    fn width(self) -> isize {
        match self {
            Self::Relative | Self::SinceFrame | Self::SinceRow => 11,
            Self::TimeOfDay => 15,
            Self::Epoch => 17,
            Self::Date => 27,
        }
    }

    fn write<'o>(
        self,
        out: &'o mut Vec<u8>,
        observation: &Observation<'_>,
        row: &Row,
    ) -> &'o mut Vec<u8> {
        match (observation.frame.time, self) {
            (None, _) => out.text("-"),
            (Some(time), Self::TimeOfDay) => out.text(&rfc3339(time)[11..26]),
            (Some(time), Self::Date) => out.text(&rfc3339(time)[..26]).text("Z"),
            (Some(time), Self::Epoch) => out.seconds(time - Timestamp(0), 6),
            (Some(time), Self::Relative) => {
                out.seconds(time - observation.start.unwrap_or(time), 6)
            }
            (Some(time), Self::SinceFrame) => {
                out.seconds(time - row.previous_frame.unwrap_or(time), 6)
            }
            (Some(time), Self::SinceRow) => out.seconds(time - row.previous_row.unwrap_or(time), 6),
        }
    }
}

fn address_width(address: Address) -> isize {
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
) {
    let (stamp, message) = (&observation.packet.stamp, &observation.packet.message);
    let (time_width, width) = (
        time_format.width(),
        address_width(row.first_src.unwrap_or(stamp.src)),
    );
    if row.first_src.is_none() {
        let (time, address) = (time_width as usize, width as usize);
        let heading = format!(
            "{:>6} {:>time$}  {:address$}  {:address$}  Protocol  Info",
            "No.", "Time", "Source", "Destination"
        );
        out.text(&look.paint(style::STRONG, heading)).text("\n");
    }
    let style = match observation.analysis {
        _ if !look.has_colour => None,
        analysis if analysis.duplicate_of.is_some() => Some(style::FAINT),
        analysis if analysis.inspection.discard.is_some() => Some(style::of(Severity::Error)),
        analysis => analysis.resends.map(|_| style::of(Severity::Warning)),
    };
    if let Some(style) = style {
        out.shown(style);
    }
    out.cell(-6, |out| out.number(stamp.frame.0)).text(" ");
    out.cell(-time_width, |out| time_format.write(out, observation, row))
        .text("  ");
    out.cell(width, |out| out.address(stamp.src)).text("  ");
    out.cell(width, |out| out.address(stamp.dst)).text("  ");
    out.cell(10, |out| out.text(message.protocol.title(message.version)));
    summary(out, observation);
    if let Some(style) = style {
        out.shown(style.render_reset());
    }
    out.text("\n");
}

/// The Info column: what the message is, and then in brackets what the tracker made of it.
pub(crate) fn summary(out: &mut Vec<u8>, observation: &Observation<'_>) {
    let (message, analysis) = (&observation.packet.message, observation.analysis);
    describe(out, message);
    if let Some((frame, time)) = analysis.acks.zip(analysis.ack_time) {
        out.text(" [acks ")
            .number(frame.0)
            .text(", ")
            .duration(time)
            .text("]");
    }
    for (verb, frame) in [
        ("resends ", analysis.resends),
        ("answers ", analysis.answers),
        ("duplicate of ", analysis.duplicate_of),
    ] {
        if let Some(frame) = frame {
            out.text(" [").text(verb).number(frame.0).text("]");
        }
    }
    if let Some(malformed) = &message.malformed {
        out.text(" [malformed: ").shown(malformed).text("]");
    } else if let Some(discard) = analysis.inspection.discard {
        out.text(" [discarded: ").text(discard.reason()).text("]");
    }
    if message.is_truncated() {
        out.text(" [truncated]");
    }
}

fn describe(out: &mut Vec<u8>, message: &Message<'_>) {
    match message.command {
        Some(command) if command.meaning(message.protocol).is_none() => {
            out.text("Unknown command ").number(command.0)
        }
        Some(command) => out.text(command.name(message.protocol)),
        None => out.text("No command"),
    };
    if let Some(sequence) = message.sequence() {
        out.text(" seq=").number(sequence.0);
    }
    match (message.fragment(), message.role()) {
        (Some((number, count)), Some(Role::Response)) => {
            out.text(" frag=").number(number).text("/").number(count)
        }
        (Some((number, _)), _) => out.text(" frag=").number(number),
        (None, _) => out.text(if message.flush() == Some(true) {
            " flush"
        } else {
            ""
        }),
    };
    let lists_routes = message.role() == Some(Role::Response)
        || message.meaning == Some((Dialect::Plain, Role::Request));
    if let Some(service_type) = message.query {
        out.shown(format_args!(
            " for type 0x{:04x} ({})",
            service_type.0,
            service_type.name().unwrap_or("Unknown")
        ));
    } else if lists_routes && message.asks_for_whole_table() {
        out.text(", whole table");
    } else if lists_routes && message.entries.is_some() {
        let count = message.entry_count();
        out.text(", ")
            .number(count)
            .text(if message.protocol == Protocol::IpxSap {
                " service"
            } else {
                " route"
            });
        out.text(if count == 1 { "" } else { "s" });
    }
}
