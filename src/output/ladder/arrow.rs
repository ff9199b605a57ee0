//! One message as an arrow. Arrows wait in a temporary file, since only the end of the capture
//! tells which are worth drawing.

use std::io::{self, BufReader, BufWriter, Read, Seek, Write};
use std::ops::ControlFlow;

use tempfile::SpooledTempFile;

use crate::capture::{FrameId, Span};
use crate::replay::{Observation, Observer};
use crate::session::{Fate, Sighting, StreamId, Tracker};
use crate::wire::{Protocol, Role, Sequence};
use crate::words::{counted, unreachable_share};

/// The arrows stay in memory until they take this many octets.
const SPOOL_AFTER: usize = 4 << 20;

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

pub(crate) struct Arrows {
    spool: BufWriter<SpooledTempFile>,
    count: u64,
    duration: Span,
    failure: Option<io::Error>,
}

/// The most octets that one arrow takes in the spool.
const LONGEST: usize = 128;

impl Arrows {
    pub(crate) fn new() -> Self {
        Self {
            spool: BufWriter::new(SpooledTempFile::new(SPOOL_AFTER)),
            count: 0,
            duration: Span(1),
            failure: None,
        }
    }

    pub(super) fn duration(&self) -> Span {
        self.duration
    }

    fn push(&mut self, arrow: &Arrow) -> io::Result<()> {
        let mut buffer = [0; LONGEST];
        let encoded = postcard::to_slice(arrow, &mut buffer).map_err(io::Error::other)?;
        self.count += 1;
        self.spool.write_all(&[encoded.len() as u8])?;
        self.spool.write_all(encoded)
    }

    pub(super) fn replay(self, mut visit: impl FnMut(Arrow)) -> io::Result<()> {
        self.failure.map_or(Ok(()), Err)?;
        let mut spool = BufReader::new(self.spool.into_inner()?);
        spool.rewind()?;
        let mut len = [0];
        let mut buffer = [0; LONGEST];
        for _ in 0..self.count {
            spool.read_exact(&mut len)?;
            let encoded = &mut buffer[..len[0].into()];
            spool.read_exact(encoded)?;
            visit(postcard::from_bytes(encoded).map_err(io::Error::other)?);
        }
        Ok(())
    }
}

impl Observer for Arrows {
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
        self.failure = self.push(&arrow).err();
        if self.failure.is_some() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }
}
