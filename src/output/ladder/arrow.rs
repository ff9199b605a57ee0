//! One message as an arrow. Arrows wait in a temporary file, since only the end of the capture
//! tells which are worth drawing.

use std::io;
use std::ops::ControlFlow;

use super::call::CallEdge;
use crate::capture::{FrameId, Span};
use crate::circuit::CallEvent;
use crate::replay::{Observation, Observer};
use crate::session::{Fate, Sighting, StreamId, Tracker};
use crate::spool::Spool;
use crate::wire::{Protocol, Role, Sequence};
use crate::words::{counted, unreachable_share};

#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) struct Arrow {
    pub frame: FrameId,
    /// The time since the capture's first frame.
    pub time: Option<Span>,
    pub stream: StreamId,
    pub role: Role,
    pub sequence: Option<Sequence>,
    pub fragment: Option<(u8, u8)>,
    pub flush: bool,
    pub entries: usize,
    pub unreachable: u16,
    pub withdrawn: u16,
    pub lists_services: bool,
    pub acks: Option<FrameId>,
    pub ack_time: Option<Span>,
    pub resends: Option<FrameId>,
    pub is_discarded: bool,
    /// Whether this is a response that no ack has matched so far.
    pub lacks_ack: bool,
    pub is_from_left: bool,
    pub sighting: Sighting,
    pub is_overtaken: bool,
}

impl Arrow {
    /// Says what the message is, as in "Response 7 flush, 3 routes".
    pub(crate) fn label(&self) -> String {
        let mut label = String::from(match self.role {
            Role::Request => "Request",
            Role::Response => "Response",
            Role::Acknowledge => "Ack",
            Role::Obsolete => "Obsolete command",
        });
        label.extend(self.sequence.map(|sequence| format!(" {sequence}")));
        label.extend(self.fragment.map(|(number, count)| match self.role {
            Role::Response => format!(" ({number}/{count})"),
            _ => format!(" ({number})"),
        }));
        label.extend(self.flush.then_some(" flush"));
        if self.role == Role::Response {
            label += &format!(
                ", {}",
                counted(
                    self.entries,
                    if self.lists_services {
                        "service"
                    } else {
                        "route"
                    }
                )
            );
        }
        label += &unreachable_share(self.unreachable, self.withdrawn);
        label.extend(self.ack_time.map(|time| format!(", {time}")));
        label
    }

    /// Whether the other end's capture shows that the packet never arrived.
    pub(crate) fn is_lost(&self) -> bool {
        self.sighting.fate() == Some(Fate::Lost)
    }

    /// The packet's frame in the other end's capture.
    pub(crate) fn arrival(&self) -> Option<FrameId> {
        match self.sighting.fate()? {
            Fate::Arrives { frame, .. } => Some(frame),
            Fate::Lost => None,
        }
    }

    /// Whether the packet was lost, discarded or never acknowledged. One capture cannot tell which.
    pub(crate) fn ends_in_cross(&self) -> bool {
        self.is_lost() || self.is_discarded || (self.lacks_ack && self.arrival().is_none())
    }

    /// Whether this is a first arrival, in order. The arrow of its sending shows it, so it needs no
    /// row.
    pub(super) fn is_plain_arrival(&self) -> bool {
        matches!(self.sighting, Sighting::Received(receipt) if !receipt.is_copy)
            && !self.is_overtaken
    }

    /// Says what is unusual about the message: a resend, a loss, a late arrival and so on.
    pub(crate) fn remarks(&self) -> Vec<String> {
        let resends = self.resends.map(|frame| format!("resend of frame {frame}"));
        let receipt = match self.sighting {
            Sighting::Received(receipt) if receipt.is_copy => {
                Some(format!("copy of frame {}", receipt.sent_in))
            }
            Sighting::Received(receipt) if self.is_overtaken => {
                Some(format!("frame {} arrives late", receipt.sent_in))
            }
            Sighting::Received(receipt) => Some(format!("frame {} arrives", receipt.sent_in)),
            _ => None,
        };
        [
            resends,
            receipt,
            self.is_lost().then(|| "lost".into()),
            (self.lacks_ack && !self.is_lost()).then(|| "no ack".into()),
            self.is_discarded.then(|| "discarded".into()),
        ]
        .into_iter()
        .flatten()
        .collect()
    }
}

/// What a ladder is drawn from.
#[derive(serde::Serialize, serde::Deserialize)]
pub(super) enum Entry {
    Arrow(Arrow),
    Call(CallEdge),
}

pub(crate) struct Arrows {
    spool: Spool<Entry>,
    duration: Span,
}

impl Arrows {
    pub(crate) fn new() -> Self {
        Self {
            spool: Spool::default(),
            duration: Span(1),
        }
    }

    pub(super) fn duration(&self) -> Span {
        self.duration
    }

    pub(super) fn replay(mut self, mut visit: impl FnMut(Entry)) -> io::Result<()> {
        self.spool.read(|entry| {
            visit(entry);
            Ok(())
        })
    }
}

impl Observer for Arrows {
    fn call(&mut self, event: &CallEvent, _: &Tracker) {
        if let Some(edge) = CallEdge::new(event) {
            self.spool.push(&Entry::Call(edge));
        }
    }

    fn message(&mut self, observation: &Observation<'_>, _: &Tracker) -> ControlFlow<()> {
        let message = &observation.packet.message;
        let analysis = observation.analysis;
        let Some((stream, role)) = analysis.stream.zip(message.role()) else {
            return ControlFlow::Continue(());
        };
        let is_discarded = analysis.inspection.discard.is_some();
        let arrow = Arrow {
            frame: observation.packet.stamp.frame,
            time: observation.relative_time(),
            stream,
            role,
            sequence: message.sequence(),
            fragment: message.fragment(),
            flush: message.flush() == Some(true),
            entries: message.entry_count(),
            unreachable: analysis.inspection.unreachable,
            withdrawn: analysis.withdrawn,
            lists_services: message.protocol == Protocol::IpxSap,
            acks: analysis.acks,
            ack_time: analysis.ack_time,
            resends: analysis.resends,
            is_discarded,
            lacks_ack: role == Role::Response
                && !is_discarded
                && !observation.packet.sighting.is_receipt(),
            is_from_left: true,
            sighting: observation.packet.sighting,
            is_overtaken: analysis.is_overtaken,
        };
        self.duration = self.duration.max(arrow.time.unwrap_or_default());
        self.spool.push(&Entry::Arrow(arrow));
        if self.spool.has_failed() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }
}
