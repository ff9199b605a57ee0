//! Cuts one direction of a TCP connection into X.25 packets (RFC 1613 section 4).
//!
//! A packet is handed on as soon as it is whole. To wait for a gap to be filled would hide all that
//! follows a segment that only the capture missed.

use super::received::{Order, Received};
use crate::capture::{Frame, OwnedFrame};
use crate::limits;
use crate::link::headers::network::xot;
use crate::link::trace::Trace;

pub(super) struct Segment<'a> {
    pub sequence: u32,
    pub data: &'a [u8],
    pub trace: Trace,
    /// Octets that were sent after `data` and not captured.
    pub missing: usize,
    pub frame: &'a Frame<'a>,
    pub earlier_frames: &'a [OwnedFrame],
}

/// Octets that are not yet part of a whole packet.
#[derive(Default)]
struct Unparsed {
    octets: Vec<u8>,
    trace: Trace,
    frames: Vec<OwnedFrame>,
}

impl Unparsed {
    fn extend(&mut self, part: &Segment<'_>) {
        self.trace.put(self.octets.len(), &part.trace);
        self.octets.extend(part.data);
    }

    fn footprint(&self) -> usize {
        self.octets.capacity() + self.frames.iter().map(OwnedFrame::footprint).sum::<usize>()
    }

    fn is_too_long(&self) -> bool {
        self.octets.len() > limits::XOT_UNPARSED || self.frames.len() > limits::X25_PIECES
    }
}

/// A stretch of the stream that the capture has without a gap.
#[derive(Default)]
struct Run {
    start: i64,
    end: i64,
    /// What comes before the first header that was found. It ends a packet that began in the gap.
    head: Unparsed,
    /// What follows the last whole packet. It is `None` until a header is found.
    tail: Option<Unparsed>,
}

#[derive(Default)]
pub(super) struct Stream {
    /// In the order of the stream. Their bounds are sequence numbers that do not wrap.
    runs: Vec<Run>,
}

impl Stream {
    /// The stream that follows a SYN with this sequence number.
    pub(super) fn after_syn(sequence: u32) -> Self {
        let start = i64::from(sequence) + 1;
        let run = Run {
            start,
            end: start,
            tail: Some(Unparsed::default()),
            ..Run::default()
        };
        Self { runs: vec![run] }
    }

    pub(super) fn began_with_syn(&self, sequence: u32) -> bool {
        let first = self.runs.first();
        first.is_some_and(|run| run.start == i64::from(sequence) + 1)
    }

    pub(super) fn footprint(&self) -> usize {
        let of_run = |run: &Run| {
            size_of::<Run>()
                + run.head.footprint()
                + run.tail.as_ref().map_or(0, Unparsed::footprint)
        };
        self.runs.iter().map(of_run).sum()
    }

    /// Gives the packets that the segment completes. Octets that have been seen count for nothing.
    pub(super) fn add(&mut self, segment: &Segment<'_>) -> Vec<Received> {
        let start = self.locate(segment.sequence);
        let end = start + (segment.data.len() + segment.missing) as i64;
        let mut packets = Vec::new();
        let mut at = start;
        while at < end {
            let index = self.run_at(at);
            let next_start = self.runs.get(index + 1).map(|next| next.start);
            let run = &mut self.runs[index];
            let until = next_start.map_or(end, |next| next.min(end));
            let order = next_start.map_or(Order::Newest, |_| Order::Late);
            if run.end < until {
                let part = segment.part((run.end - start) as usize, (until - start) as usize);
                run.extend(&part, order, &mut packets);
                run.end = until;
            }
            if next_start == Some(run.end) {
                let next = self.runs.remove(index + 1);
                self.runs[index].join(next, segment.frame, &mut packets);
            }
            at = self.runs[index].end;
        }
        if self.runs.len() > limits::XOT_GAPS {
            let oldest = self.runs.remove(0);
            self.runs[0].start = oldest.start;
            self.runs[0].head = Unparsed::default();
        }
        packets
    }

    /// A number that is further back than any window belongs to a new connection on the same ports.
    fn locate(&mut self, sequence: u32) -> i64 {
        let Some(end) = self.runs.last().map(|run| run.end) else {
            return sequence.into();
        };
        let ahead = i64::from(sequence.wrapping_sub(end as u32) as i32);
        if ahead < -limits::XOT_WINDOW {
            self.runs.clear();
        }
        end + ahead
    }

    /// The run that has this place or ends at it. If there is none, one is begun.
    fn run_at(&mut self, at: i64) -> usize {
        let after = self.runs.partition_point(|run| run.start <= at);
        if after > 0 && at <= self.runs[after - 1].end {
            return after - 1;
        }
        let run = Run {
            start: at,
            end: at,
            ..Run::default()
        };
        self.runs.insert(after, run);
        after
    }
}

impl Segment<'_> {
    fn part(&self, from: usize, to: usize) -> Self {
        let captured = self.data.len();
        let data = &self.data[from.min(captured)..to.min(captured)];
        Self {
            data,
            trace: self.trace.of_slice(self.data, data),
            missing: to - from - data.len(),
            ..*self
        }
    }
}

impl Run {
    fn extend(&mut self, part: &Segment<'_>, order: Order, packets: &mut Vec<Received>) {
        let mut tail = match self.tail.take() {
            Some(mut tail) => {
                tail.extend(part);
                tail
            }
            None => match self.find_header(part) {
                Some(tail) => tail,
                None => return,
            },
        };
        tail.frames.extend_from_slice(part.earlier_frames);
        let mut rest = &tail.octets[..];
        while let Ok((after_header, len)) = xot::header(rest) {
            if after_header.len() < len && part.missing == 0 {
                break;
            }
            let (packet, after) = after_header.split_at(len.min(after_header.len()));
            packets.push(Received {
                octets: packet.to_vec(),
                trace: tail.trace.of_slice(&tail.octets, packet),
                xot_header: tail.trace.of_slice(&tail.octets, &rest[..xot::HEADER_LEN]),
                missing: len - packet.len(),
                order,
                earlier_frames: std::mem::replace(&mut tail.frames, part.earlier_frames.to_vec()),
            });
            rest = after;
        }
        let is_astray = rest.len() > xot::HEADER_LEN && xot::header(rest).is_err();
        tail.trace = tail.trace.of_slice(&tail.octets, rest);
        tail.octets = rest.to_vec();
        if tail.octets.is_empty() {
            tail.frames.clear();
        } else {
            tail.frames.push(part.frame.into());
        }
        if is_astray || part.missing > 0 || tail.is_too_long() {
            self.head = Unparsed::default();
        } else {
            self.tail = Some(tail);
        }
    }

    /// Adds to the head. If a packet is then seen to start there, gives all from its header on.
    fn find_header(&mut self, part: &Segment<'_>) -> Option<Unparsed> {
        let known = self.head.octets.len();
        self.head.extend(part);
        let octets = &self.head.octets;
        let mut places = std::iter::once(0).chain(known..octets.len());
        let found = places.find(|&place| starts_packets(&octets[place..], part.missing));
        let tail = found.map(|place| Unparsed {
            trace: self.head.trace.part(place..usize::MAX),
            octets: self.head.octets.split_off(place),
            frames: if place < known {
                std::mem::take(&mut self.head.frames)
            } else {
                Vec::new()
            },
        });
        self.head.trace = self.head.trace.part(0..self.head.octets.len());
        if self.head.octets.len() > known {
            self.head.frames.extend_from_slice(part.earlier_frames);
            self.head.frames.push(part.frame.into());
        }
        if part.missing > 0 || self.head.is_too_long() {
            self.head = Unparsed::default();
        }
        tail
    }

    /// Takes in the run that follows, now that the gap between them is filled.
    fn join(&mut self, next: Self, frame: &Frame<'_>, packets: &mut Vec<Received>) {
        let head = Segment {
            sequence: next.start as u32,
            data: &next.head.octets,
            trace: next.head.trace.clone(),
            missing: 0,
            frame,
            earlier_frames: &next.head.frames,
        };
        let order = next.tail.as_ref().map_or(Order::Newest, |_| Order::Late);
        self.extend(&head, order, packets);
        self.end = next.end;
        if next.tail.is_some() {
            self.tail = next.tail;
        }
    }
}

/// Routes can look like one XOT header, so its packet must end at another, or with the segment.
fn starts_packets(octets: &[u8], missing: usize) -> bool {
    xot::header(octets).is_ok_and(|(rest, len)| match rest.get(len..) {
        Some(next) => next.is_empty() || xot::header(next).is_ok(),
        None => len <= rest.len() + missing,
    })
}
