//! PPP multilink reassembly (RFC 1990), as on the two B channels of an ISDN line.

use nom::number::complete::{be_u16, be_u32};

use super::layer::Path;
use super::pool::{Pool, Reassembled, Waiting};
use super::{Circuit, Direction, Unread};
use crate::capture::{Frame, FrameNumber, OwnedFrame};

/// The most fragments of one packet that are looked for.
const MOST_FRAGMENTS: usize = 128;
/// Without a direction, both ends' fragments share the numbers; so may other bundles'.
const MOST_UNDER_ONE_NUMBER: usize = 4;
/// A fragment this many frames back is left from a lost packet, before the numbers wrapped.
const STALE_AFTER: u64 = 2048;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Number {
    /// The innermost VLAN or DLCI, which all members of a bundle are taken to share.
    circuit: Option<Circuit>,
    direction: Option<Direction>,
    /// RFC 2686 gives each class its own sequence.
    class: u32,
    sequence: u32,
    /// The greatest sequence number.
    mask: u32,
}

impl Number {
    fn plus(self, steps: i32) -> Self {
        Self {
            sequence: self.sequence.wrapping_add_signed(steps) & self.mask,
            ..self
        }
    }
}

pub(crate) struct Piece {
    begins: bool,
    ends: bool,
    interface: u32,
    seen_at: FrameNumber,
    data: Vec<u8>,
    missing: usize,
    frames: Vec<OwnedFrame>,
    wanted_start: Option<Unread>,
}

impl Waiting for Vec<Piece> {
    fn footprint(&self) -> usize {
        let frames = |piece: &Piece| {
            piece
                .frames
                .iter()
                .map(OwnedFrame::footprint)
                .sum::<usize>()
        };
        self.iter()
            .map(|piece| size_of::<Piece>() + piece.data.len() + frames(piece))
            .sum()
    }

    fn wanted_starts(&self) -> Option<Unread> {
        self.iter()
            .filter_map(|piece| piece.wanted_start)
            .reduce(Unread::and)
    }
}

#[derive(Default)]
pub(crate) struct Multilink {
    pub pool: Pool<Number, Vec<Piece>>,
    /// LCP chose the 12-bit header. The capture may have missed that, so packets must show it.
    short_header: bool,
}

fn starts_a_packet(data: Option<&[u8]>) -> bool {
    let data = data.unwrap_or_default();
    let data = data.strip_prefix(&[0xff, 0x03]).unwrap_or(data);
    let data = data.strip_prefix(&[0]).unwrap_or(data);
    matches!(
        data,
        [0x21, 0x45..=0x4f, ..] | [0x57, 0x60..=0x6f, ..] | [0x2b, 0xff, 0xff, ..]
    )
}

impl Multilink {
    /// `frames` are those that carried this fragment, the one being read last.
    pub(crate) fn add(
        &mut self,
        input: &[u8],
        path: &mut Path,
        frame: &Frame<'_>,
        frames: Vec<OwnedFrame>,
        starts_wanted: impl FnOnce(&[u8]) -> Option<Unread>,
    ) -> Option<Reassembled> {
        self.pool.age(frame.time);
        let flags = *input.first()?;
        let (begins, ends) = (flags & 0x80 != 0, flags & 0x40 != 0);
        if begins && (starts_a_packet(input.get(4..)) || starts_a_packet(input.get(2..))) {
            self.short_header = !starts_a_packet(input.get(4..));
        }
        path.link
            .circuits
            .retain(|circuit| matches!(circuit, Circuit::Vlan(_) | Circuit::Dlci(_)));
        let (data, number) = self
            .header(
                input,
                path.link.circuits.last().copied(),
                path.direction.or_else(|| frame.direction()),
            )
            .ok()?;
        let (interface, seen_at, missing) = (path.link.interface, frame.number, path.missing);
        let mut pieces = self.pool.take(&number).unwrap_or_default();
        if pieces.len() == MOST_UNDER_ONE_NUMBER {
            self.pool.abandon(pieces.remove(0).wanted_start);
        }
        let wanted_start = (begins && !ends).then(|| starts_wanted(data)).flatten();
        let piece = Piece {
            begins,
            ends,
            interface,
            seen_at,
            data: data.to_vec(),
            missing,
            frames,
            wanted_start,
        };
        let whole = self.complete(number, piece, &mut pieces);
        if !pieces.is_empty() {
            self.pool.put(number, pieces);
        }
        path.link.interface = 0;
        path.enter(Circuit::Bundle);
        whole
    }

    fn header<'a>(
        &self,
        input: &'a [u8],
        circuit: Option<Circuit>,
        direction: Option<Direction>,
    ) -> nom::IResult<&'a [u8], Number, ()> {
        let (data, header, mask) = if self.short_header {
            be_u16(input).map(|(data, header)| (data, u32::from(header) & 0x3fff, 0x0fff))?
        } else {
            be_u32(input).map(|(data, header)| (data, header & 0x3fff_ffff, 0x00ff_ffff))?
        };
        Ok((
            data,
            Number {
                circuit,
                direction,
                class: header & !mask,
                sequence: header & mask,
                mask,
            },
        ))
    }

    /// Joins `piece` to its neighbours if all are there, and otherwise leaves it `waiting`.
    fn complete(
        &mut self,
        number: Number,
        piece: Piece,
        waiting: &mut Vec<Piece>,
    ) -> Option<Reassembled> {
        let Some((before, after)) = self
            .run(number, &piece, -1)
            .zip(self.run(number, &piece, 1))
        else {
            waiting.push(piece);
            return None;
        };
        let last_frame = piece.seen_at;
        let mut pieces: Vec<Piece> = before
            .into_iter()
            .rev()
            .filter_map(|place| self.remove(place))
            .collect();
        pieces.push(piece);
        pieces.extend(after.into_iter().filter_map(|place| self.remove(place)));

        let mut whole = Reassembled {
            data: Vec::new(),
            missing: 0,
            earlier_frames: Vec::new(),
        };
        for piece in pieces {
            // Nothing after a snapped fragment can be placed.
            match whole.missing {
                0 => whole.data.extend(piece.data),
                _ => whole.missing += piece.data.len(),
            }
            whole.missing += piece.missing;
            whole.earlier_frames.extend(
                piece
                    .frames
                    .into_iter()
                    .filter(|frame| frame.number != last_frame),
            );
        }
        Some(whole)
    }

    /// The places of the fragments from `piece` back to the packet's beginning, or on to its end.
    fn run(&self, number: Number, piece: &Piece, step: i32) -> Option<Vec<(Number, usize)>> {
        let faces = |piece: &Piece, step: i32| if step < 0 { piece.begins } else { piece.ends };
        let (mut places, mut outermost, mut number) = (Vec::new(), piece, number);
        while !faces(outermost, step) {
            number = number.plus(step);
            let fits = |(_, other): &(usize, &Piece)| {
                !faces(other, -step) && piece.seen_at.0 - other.seen_at.0 < STALE_AFTER
            };
            let candidates = self
                .pool
                .get(&number)
                .filter(|_| places.len() < MOST_FRAGMENTS)?
                .iter()
                .enumerate();
            let (index, next) = candidates
                .filter(fits)
                .min_by_key(|(_, other)| other.interface != piece.interface)?;
            places.push((number, index));
            outermost = next;
        }
        Some(places)
    }

    fn remove(&mut self, (number, index): (Number, usize)) -> Option<Piece> {
        let mut pieces = self.pool.take(&number)?;
        let piece = pieces.remove(index);
        if !pieces.is_empty() {
            self.pool.put(number, pieces);
        }
        Some(piece)
    }
}
