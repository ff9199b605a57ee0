//! Joins the data packets of one direction of a call into complete packet sequences, by the M bit
//! (RFC 1356 section 3.1).

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::encapsulation::{Encapsulation, has_len};
use super::received::Order;
use crate::capture::OwnedFrame;
use crate::limits;
use crate::link::headers::layer::Layer;
use crate::link::reassembly::pool::{Reassembled, Waiting};
use crate::link::trace::Trace;
use crate::link::{Modulo, Unread};

/// The user data of one packet.
pub(super) struct Piece {
    pub data: Vec<u8>,
    pub trace: Trace,
    pub missing: usize,
    pub has_more: bool,
    pub frames: Vec<OwnedFrame>,
    pub wanted_start: Option<Unread>,
}

impl Piece {
    fn footprint(&self) -> usize {
        let frames: usize = self.frames.iter().map(OwnedFrame::footprint).sum();
        size_of::<Self>() + self.data.len() + frames
    }
}

#[derive(Default)]
pub(super) struct Sequences {
    /// The P(S) that comes next, counted on past each wrap.
    next: i64,
    /// The place where the latest sequence is known to start.
    start: Option<i64>,
    /// The packets that the receiver has asked for again, and that have not yet come again.
    rejected: u8,
    pieces: BTreeMap<i64, Piece>,
    footprint: usize,
}

impl Waiting for Sequences {
    fn footprint(&self) -> usize {
        self.footprint
    }

    fn wanted_starts(&self) -> Option<Unread> {
        let starts = self.pieces.values().filter_map(|piece| piece.wanted_start);
        starts.reduce(Unread::and)
    }
}

impl Sequences {
    /// The state after a call or a reset.
    pub(super) fn from_zero() -> Self {
        Self {
            start: Some(0),
            ..Self::default()
        }
    }

    pub(super) fn on_reject(&mut self, number: u8, modulo: Modulo) {
        self.rejected = modulo.distance(number, self.next as u8);
    }

    /// The place of the packet with this P(S). It is `None` if the packet is sent again after a REJ.
    pub(super) fn place(&mut self, number: u8, modulo: Modulo, order: Order) -> Option<i64> {
        let behind = modulo.distance(number, self.next as u8);
        if self.rejected > 0 && behind == self.rejected {
            self.rejected -= 1;
            return None;
        }
        let ahead = self.next + i64::from(modulo.distance(self.next as u8, number));
        // The carrier's gap may have been on this channel with no later packet on it.
        if order == Order::Late && behind > 0 {
            return Some(self.next - i64::from(behind));
        }
        self.next = ahead + 1;
        Some(ahead)
    }

    /// Whether the packet before this place is known to have had the M bit.
    pub(super) fn is_inside_sequence(&self, place: i64) -> bool {
        let before = self.pieces.get(&(place - 1));
        before.is_some_and(|piece| piece.has_more)
    }

    /// Gives the datagram that this piece completes, and the trace of the protocol identifier before it.
    pub(super) fn add(
        &mut self,
        place: i64,
        piece: Piece,
        encapsulation: Encapsulation,
    ) -> Option<(Layer, Reassembled, Trace)> {
        let has_more = piece.has_more;
        self.remove(place);
        self.footprint += piece.footprint();
        self.pieces.insert(place, piece);
        let start = self.start;
        if !has_more && place + 1 == self.next {
            self.start = Some(self.next);
        }
        let places = self.sequence_around(place)?;
        let Reassembled {
            data,
            trace,
            missing,
            ..
        } = self.join(places.clone());
        let is_start_known = start == Some(*places.start());
        let is_one_packet = places.start() == places.end();
        // A gap of just the modulus does not show in P(S), so the length must agree as well.
        let named = encapsulation
            .readings(&data)
            .next()
            .filter(|&(layer, packet)| {
                let lacks_length = has_len(layer, packet, 0).is_none();
                let is_named = encapsulation != Encapsulation::Unknown;
                is_named && (lacks_length || is_start_known && is_one_packet)
            });
        let (layer, packet) = encapsulation.whole_datagram(&data, missing).or(named)?;
        let pieces = places.filter_map(|place| self.remove(place));
        let identifier = trace.part(0..data.len().saturating_sub(packet.len()));
        let packet = Reassembled {
            trace: trace.of_slice(&data, packet),
            data: packet.to_vec(),
            missing,
            earlier_frames: pieces.flat_map(|piece| piece.frames).collect(),
        };
        Some((layer, packet, identifier))
    }

    /// Drops the pieces that no resend can complete any more, and gives the wanted starts among them.
    pub(super) fn drop_stale(&mut self, modulo: Modulo) -> Option<Unread> {
        let window = i64::from(modulo.count());
        let too_old = self.start.map_or(i64::MIN, |start| start - window);
        let mut starts = Vec::new();
        while let Some((&oldest, _)) = self.pieces.first_key_value() {
            let is_in_reach = oldest >= too_old || self.is_resendable(oldest, too_old);
            if is_in_reach && self.pieces.len() <= limits::X25_PIECES {
                break;
            }
            starts.extend(self.remove(oldest).and_then(|piece| piece.wanted_start));
        }
        starts.into_iter().reduce(Unread::and)
    }

    /// Whether a sequence goes on without a gap from `first` to `limit`.
    fn is_resendable(&self, first: i64, limit: i64) -> bool {
        (first + 1..=limit).all(|place| self.is_inside_sequence(place))
    }

    /// The places from the start of a sequence, or from a gap, to its end, if that has come.
    fn sequence_around(&self, place: i64) -> Option<RangeInclusive<i64>> {
        let mut last = place;
        while self.pieces.get(&last)?.has_more {
            last += 1;
        }
        let mut first = place;
        while self.is_inside_sequence(first) {
            first -= 1;
        }
        Some(first..=last)
    }

    /// Gives the octets up to the first that the snap length cut, and the number of the others.
    fn join(&self, places: RangeInclusive<i64>) -> Reassembled {
        let mut whole = Reassembled::default();
        for (_, piece) in self.pieces.range(places) {
            if whole.missing == 0 {
                whole.trace.put(whole.data.len(), &piece.trace);
                whole.data.extend(&piece.data);
            } else {
                whole.missing += piece.data.len();
            }
            whole.missing += piece.missing;
        }
        whole
    }

    fn remove(&mut self, place: i64) -> Option<Piece> {
        let piece = self.pieces.remove(&place)?;
        self.footprint -= piece.footprint();
        Some(piece)
    }
}
