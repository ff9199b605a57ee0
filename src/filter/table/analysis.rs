//! The tracker's results. A flag here is present only where it is true, as in Wireshark's `tcp.analysis`.

use super::values::{number, text};
use crate::filter::field::Kind::{Flag, Number, Seconds, Text};
use crate::filter::field::Read::Message;
use crate::filter::{Field, Value};

pub(crate) static ANALYSIS: &[Field] = &[
    Field::new(
        "dialect",
        "Dialect",
        Text,
        Message(|view| text(view.observation.packet.message.dialect()?)),
    ),
    Field::new(
        "session",
        "Session",
        Number,
        Message(|view| number(view.observation.analysis.session?.0)),
    ),
    Field::new(
        "src_name",
        "Source Router",
        Text,
        Message(|view| text(view.observation.packet.stamp.src.name()?)),
    ),
    Field::new(
        "dst_name",
        "Destination Router",
        Text,
        Message(|view| text(view.observation.packet.stamp.dst.name()?)),
    ),
    Field::new(
        "acks",
        "Acknowledges Frame",
        Number,
        Message(|view| number(view.observation.analysis.acks?.number.0)),
    ),
    Field::new(
        "ack_time",
        "Time to Acknowledge",
        Seconds,
        Message(|view| view.observation.analysis.ack_time.map(Value::Seconds)),
    ),
    Field::new(
        "resends",
        "Resends Frame",
        Number,
        Message(|view| number(view.observation.analysis.resends?.number.0)),
    ),
    Field::new(
        "answers",
        "Answers the Request in Frame",
        Number,
        Message(|view| number(view.observation.analysis.answers?.number.0)),
    ),
    Field::new(
        "duplicate_of",
        "Duplicate of Frame",
        Number,
        Message(|view| number(view.observation.analysis.duplicate_of?.number.0)),
    ),
    Field::new(
        "discarded",
        "Discarded For",
        Text,
        Message(|view| text(view.observation.analysis.inspection.discard?.reason())),
    ),
    Field::new(
        "malformed",
        "Malformed",
        Text,
        Message(|view| text(view.observation.packet.message.malformed()?)),
    ),
    Field::new(
        "truncated",
        "Cut by the Capture",
        Flag,
        Message(|view| {
            view.observation
                .packet
                .message
                .is_truncated()
                .then_some(Value::Flag(true))
        }),
    ),
];
