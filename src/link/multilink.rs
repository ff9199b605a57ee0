//! PPP multilink reassembly (RFC 1990), as on the two B channels of an ISDN line.

use nom::number::complete::{be_u16, be_u32};

use super::path::Path;
use super::pool::{Fragment, Pool, Reassembled, Waiting};
use super::{Circuit, Direction, Unread, ppp};
use crate::capture::{FrameNumber, OwnedFrame};

/// The most fragments of one packet that are looked for.
const MOST_FRAGMENTS: usize = 128;
/// Without a direction, both ends' fragments share the numbers; so may other bundles'.
const MOST_UNDER_ONE_NUMBER: usize = 4;
/// A fragment this many frames back is taken for part of a lost packet, since numbers wrap.
const STALE_AFTER: u64 = 2048;

/// In the header's first octet.
const BEGINS: u8 = 0x80;
const ENDS: u8 = 0x40;

/// RFC 1990 figures 2 and 3.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
enum Format {
    #[default]
    Long,
    Short,
}

impl Format {
    fn header_len(self) -> usize {
        match self {
            Self::Long => 4,
            Self::Short => 2,
        }
    }

    fn sequence_mask(self) -> u32 {
        match self {
            Self::Long => 0x00ff_ffff,
            Self::Short => 0x0fff,
        }
    }

    /// The bits between the flags and the sequence number (RFC 2686).
    fn class_mask(self) -> u32 {
        match self {
            Self::Long => 0x3f00_0000,
            Self::Short => 0x3000,
        }
    }

    fn parse(self, input: &[u8]) -> nom::IResult<&[u8], u32, ()> {
        match self {
            Self::Long => be_u32(input),
            Self::Short => be_u16(input).map(|(data, word)| (data, word.into())),
        }
    }

    /// The format under which a packet's first fragment starts with IP or IPX.
    fn of_first_fragment(input: &[u8]) -> Option<Self> {
        [Self::Long, Self::Short].into_iter().find(|format| {
            input
                .get(format.header_len()..)
                .is_some_and(ppp::starts_a_packet)
        })
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Header {
    pub begins: bool,
    pub ends: bool,
    format: Format,
    class: u32,
    sequence: u32,
}

/// Towards a packet's beginning, or towards its end.
#[derive(Clone, Copy)]
enum Side {
    Before,
    After,
}

/// A sequence number, and the series that it belongs to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Number {
    /// The innermost VLAN or DLCI, which all members of a bundle are taken to share.
    circuit: Option<Circuit>,
    direction: Option<Direction>,
    /// RFC 2686 gives each class its own sequence.
    class: u32,
    format: Format,
    sequence: u32,
}

impl Number {
    fn next(self, side: Side) -> Self {
        let sequence = match side {
            Side::Before => self.sequence.wrapping_sub(1),
            Side::After => self.sequence + 1,
        };
        Self {
            sequence: sequence & self.format.sequence_mask(),
            ..self
        }
    }
}

/// A fragment that waits for the rest of its packet.
pub(crate) struct Piece {
    header: Header,
    interface: u32,
    seen_at: FrameNumber,
    data: Vec<u8>,
    missing: usize,
    frames: Vec<OwnedFrame>,
    wanted_start: Option<Unread>,
}

impl Piece {
    /// Whether its packet has no further fragment on this side.
    fn is_outermost(&self, side: Side) -> bool {
        match side {
            Side::Before => self.header.begins,
            Side::After => self.header.ends,
        }
    }

    /// Whether it can be in one packet with `newest`, on this side of it.
    fn can_join(&self, newest: &Self, side: Side) -> bool {
        let is_of_another_packet = match side {
            Side::Before => self.header.ends,
            Side::After => self.header.begins,
        };
        !is_of_another_packet && newest.seen_at.0 - self.seen_at.0 < STALE_AFTER
    }

    fn footprint(&self) -> usize {
        let frames: usize = self.frames.iter().map(OwnedFrame::footprint).sum();
        size_of::<Self>() + self.data.len() + frames
    }
}

impl Waiting for Vec<Piece> {
    fn footprint(&self) -> usize {
        self.iter().map(Piece::footprint).sum()
    }

    fn wanted_starts(&self) -> Option<Unread> {
        self.iter()
            .filter_map(|piece| piece.wanted_start)
            .reduce(Unread::and)
    }
}

/// Where a piece is in the pool.
#[derive(Clone, Copy)]
struct Place {
    number: Number,
    index: usize,
}

#[derive(Default)]
pub(crate) struct Multilink {
    pub pool: Pool<Number, Vec<Piece>>,
    /// LCP negotiates it, but the capture may have missed that. So it is inferred from packets.
    format: Format,
}

impl Multilink {
    /// Splits a fragment into its data and its header.
    pub(crate) fn parse<'a>(&mut self, input: &'a [u8]) -> Option<(&'a [u8], Header)> {
        let flags = input.first()?;
        let begins = flags & BEGINS != 0;
        if begins && let Some(format) = Format::of_first_fragment(input) {
            self.format = format;
        }
        let (data, word) = self.format.parse(input).ok()?;
        let header = Header {
            begins,
            ends: flags & ENDS != 0,
            format: self.format,
            class: word & self.format.class_mask(),
            sequence: word & self.format.sequence_mask(),
        };
        Some((data, header))
    }

    /// Gives the packet that this fragment completes, and moves `path` onto the bundle.
    pub(crate) fn add(
        &mut self,
        header: Header,
        fragment: Fragment<'_>,
        path: &mut Path,
    ) -> Option<Reassembled> {
        let frame = fragment.frame;
        self.pool.age(frame.time);
        let circuits = &mut path.link.circuits;
        circuits.retain(|circuit| matches!(circuit, Circuit::Vlan(_) | Circuit::Dlci(_)));
        let number = Number {
            circuit: circuits.last().copied(),
            direction: path.direction,
            class: header.class,
            format: header.format,
            sequence: header.sequence,
        };
        let mut frames = fragment.earlier_frames;
        frames.push(frame.into());
        let piece = Piece {
            header,
            interface: path.link.interface,
            seen_at: frame.number,
            data: fragment.data.to_vec(),
            missing: path.missing,
            frames,
            wanted_start: fragment.wanted_start,
        };
        path.link.interface = 0;
        path.enter(Circuit::Bundle);

        let mut waiting = self.pool.take(&number).unwrap_or_default();
        if waiting.len() == MOST_UNDER_ONE_NUMBER {
            let oldest = waiting.remove(0);
            self.pool.abandon(oldest.wanted_start);
        }
        let whole = self.complete(number, piece, &mut waiting);
        if !waiting.is_empty() {
            self.pool.put(number, waiting);
        }
        whole
    }

    /// Joins `piece` to its neighbours if all are there, and otherwise adds it to `waiting`.
    fn complete(
        &mut self,
        number: Number,
        piece: Piece,
        waiting: &mut Vec<Piece>,
    ) -> Option<Reassembled> {
        let before = self.neighbours(number, &piece, Side::Before);
        let after = self.neighbours(number, &piece, Side::After);
        let Some((before, after)) = before.zip(after) else {
            waiting.push(piece);
            return None;
        };
        let last_frame = piece.seen_at;
        let mut pieces = Vec::new();
        pieces.extend(
            before
                .into_iter()
                .rev()
                .filter_map(|place| self.remove(place)),
        );
        pieces.push(piece);
        pieces.extend(after.into_iter().filter_map(|place| self.remove(place)));

        let mut whole = Reassembled::default();
        for piece in pieces {
            // Data after a snapped fragment would not be contiguous, so it counts as missing.
            match whole.missing {
                0 => whole.data.extend(piece.data),
                _ => whole.missing += piece.data.len(),
            }
            whole.missing += piece.missing;
            whole.earlier_frames.extend(piece.frames);
        }
        whole
            .earlier_frames
            .retain(|frame| frame.number != last_frame);
        Some(whole)
    }

    /// The fragments on one side of `piece`, nearest first, if all of them are there.
    fn neighbours(&self, mut number: Number, piece: &Piece, side: Side) -> Option<Vec<Place>> {
        let mut places = Vec::new();
        let mut outermost = piece;
        while !outermost.is_outermost(side) {
            if places.len() == MOST_FRAGMENTS {
                return None;
            }
            number = number.next(side);
            let candidates = self.pool.get(&number)?.iter().enumerate();
            let (index, next) = candidates
                .filter(|(_, other)| other.can_join(piece, side))
                .min_by_key(|(_, other)| other.interface != piece.interface)?;
            places.push(Place { number, index });
            outermost = next;
        }
        Some(places)
    }

    fn remove(&mut self, place: Place) -> Option<Piece> {
        let mut pieces = self.pool.take(&place.number)?;
        let piece = pieces.remove(place.index);
        if !pieces.is_empty() {
            self.pool.put(place.number, pieces);
        }
        Some(piece)
    }
}
