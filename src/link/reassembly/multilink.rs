//! PPP multilink reassembly (RFC 1990), as on the two B channels of an ISDN line.

use std::collections::VecDeque;

use nom::number::complete::{be_u16, be_u32};

use super::pool::{Fragment, Pool, Reassembled, Waiting};
use crate::capture::{FrameNumber, OwnedFrame};
use crate::limits;
use crate::link::headers::data_link::ppp;
use crate::link::headers::path::Path;
use crate::link::trace::Trace;
use crate::link::{Circuit, Direction, Link, Unread};

/// The flags that mark a packet's first and last fragments, in the header's first octet.
const BEGINS: u8 = 0x80;
const ENDS: u8 = 0x40;

/// The long and the short header (RFC 1990 figures 2 and 3).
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

/// A side of a fragment: towards its packet's beginning, or towards its end.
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
    /// The member link that the fragment came on.
    member: Link,
    seen_at: FrameNumber,
    data: Vec<u8>,
    trace: Trace,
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

    /// Whether this piece can be in one packet with `newest`, on the given side of `newest`.
    fn can_join(&self, newest: &Self, side: Side) -> bool {
        let is_of_another_packet = match side {
            Side::Before => self.header.ends,
            Side::After => self.header.begins,
        };
        !is_of_another_packet && newest.seen_at.0 - self.seen_at.0 < limits::MULTILINK_FRAMES
    }

    fn footprint(&self) -> usize {
        let frames: usize = self.frames.iter().map(OwnedFrame::footprint).sum();
        size_of::<Self>() + size_of_val(&self.member.circuits[..]) + self.data.len() + frames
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

/// What a packet's own lengths and checksum say about a way of joining fragments. The best sorts
/// first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Fit {
    Right,
    Unknown,
    Wrong,
}

/// For each of some consecutive sequence numbers, the waiting pieces that have it.
type Chain = Vec<Vec<PieceId>>;

/// The pieces that would make a packet with the newest one, each side in the packet's order.
struct Choice {
    before: Vec<PieceId>,
    after: Vec<PieceId>,
}

/// The ways to take one piece for each number. Each sender's fragments mostly arrive in order, so
/// the ways that take the nth arrival under every number are tried first.
fn combinations(chain: &[Vec<PieceId>]) -> impl Iterator<Item = Vec<PieceId>> {
    let widest = chain.iter().map(Vec::len).max().unwrap_or(1);
    let by_arrival = (0..widest).map(move |rank| {
        chain
            .iter()
            .map(|ids| ids[rank.min(ids.len() - 1)])
            .collect()
    });
    let count = chain.iter().map(Vec::len).fold(1, usize::saturating_mul);
    // Each digit of `serial` chooses the piece for one number. `by_arrival` already has the first
    // and the last serial.
    let others = (1..count - 1).map(move |mut serial| {
        let mut chosen = Vec::new();
        for ids in chain {
            chosen.push(ids[serial % ids.len()]);
            serial /= ids.len();
        }
        chosen
    });
    by_arrival.chain(others)
}

/// Where a piece is in the pool.
#[derive(Clone, Copy)]
struct PieceId {
    number: Number,
    index: usize,
}

#[derive(Default)]
pub(crate) struct Multilink {
    pub pool: Pool<Number, Vec<Piece>>,
    /// The header format is inferred from packets, since the capture may have missed LCP's
    /// negotiation.
    format: Format,
    recent: VecDeque<Number>,
    /// The latest frame that repeated a number in `recent`.
    latest_clash: Option<FrameNumber>,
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

    /// Gives the packet that this fragment completes, and moves `path` onto the bundle. Where
    /// fragments can be joined in several ways, `check` is asked about each resulting packet.
    pub(crate) fn add(
        &mut self,
        header: Header,
        fragment: Fragment<'_>,
        path: &mut Path,
        check: impl Fn(&[u8]) -> Fit,
    ) -> Option<Reassembled> {
        let frame = fragment.frame;
        self.pool.age(frame.time);
        let member = path.link.clone();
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
            member,
            seen_at: frame.number,
            data: fragment.data.to_vec(),
            trace: path.buffer.trace_of(fragment.data),
            missing: path.missing,
            frames,
            wanted_start: fragment.wanted_start,
        };
        path.link.interface = 0;
        path.enter(Circuit::Bundle);

        self.note_number(number, frame.number);
        match self.choose(number, &piece, check) {
            Some(choice) => Some(self.join(choice, piece, &mut path.members)),
            None => {
                self.keep(number, piece);
                None
            }
        }
    }

    fn note_number(&mut self, number: Number, frame: FrameNumber) {
        if self.recent.contains(&number) {
            self.latest_clash = Some(frame);
        }
        self.recent.truncate(limits::MULTILINK_RECENT_NUMBERS - 1);
        self.recent.push_front(number);
    }

    fn keep(&mut self, number: Number, piece: Piece) {
        let mut waiting = self.pool.take(&number).unwrap_or_default();
        if waiting.len() == limits::MULTILINK_SENDERS {
            let oldest = waiting.remove(0);
            self.pool.abandon(oldest.wanted_start);
        }
        waiting.push(piece);
        self.pool.put(number, waiting);
    }

    /// The best way to make a whole packet with `piece`, if there is one.
    fn choose(
        &self,
        number: Number,
        piece: &Piece,
        check: impl Fn(&[u8]) -> Fit,
    ) -> Option<Choice> {
        let mut choices = self.choices(number, piece);
        let is_shared = self
            .latest_clash
            .is_some_and(|clash| piece.seen_at.0 - clash.0 < limits::MULTILINK_FRAMES);
        let is_whole = piece.header.begins && piece.header.ends;
        if is_whole || choices.len() == 1 && !is_shared {
            return choices.pop();
        }
        let ranked = choices.into_iter().map(|choice| {
            let pieces = self.pieces(&choice, piece);
            let on_other_members = pieces
                .iter()
                .filter(|other| other.member != piece.member)
                .count();
            ((fit(&pieces, &check), on_other_members), choice)
        });
        let ((fit, _), best) = ranked.min_by_key(|(rank, _)| *rank)?;
        // The right fragment may be still to come, or not captured. Joining another sender's would
        // invent routes.
        (fit != Fit::Wrong || !is_shared).then_some(best)
    }

    fn choices(&self, number: Number, piece: &Piece) -> Vec<Choice> {
        let afters = self.chains(number, piece, Side::After);
        if afters.is_empty() {
            return Vec::new();
        }
        let befores = self.chains(number, piece, Side::Before);
        let mut choices = Vec::new();
        for before in &befores {
            for after in &afters {
                let chain: Chain = before.iter().rev().chain(after).cloned().collect();
                let share = limits::MULTILINK_TRIALS / (befores.len() * afters.len());
                for mut ids in combinations(&chain).take(share) {
                    let after = ids.split_off(before.len());
                    choices.push(Choice { before: ids, after });
                }
            }
        }
        choices
    }

    /// The chains that lead from `piece` to one end of a packet, nearest number first. There is one
    /// for each length that the packet could have on that side.
    fn chains(&self, mut number: Number, piece: &Piece, side: Side) -> Vec<Chain> {
        if piece.is_outermost(side) {
            return vec![Chain::new()];
        }
        let mut chains = Vec::new();
        let mut so_far = Chain::new();
        while so_far.len() < limits::MULTILINK_FRAGMENTS && chains.len() < limits::MULTILINK_SENDERS
        {
            number = number.next(side);
            let mut outermost = Vec::new();
            let mut inner = Vec::new();
            for (index, other) in self.pool.get(&number).into_iter().flatten().enumerate() {
                if !other.can_join(piece, side) {
                    continue;
                }
                let ids = if other.is_outermost(side) {
                    &mut outermost
                } else {
                    &mut inner
                };
                ids.push(PieceId { number, index });
            }
            if !outermost.is_empty() {
                chains.push([&so_far[..], &[outermost]].concat());
            }
            if inner.is_empty() {
                break;
            }
            so_far.push(inner);
        }
        chains
    }

    fn pieces<'a>(&'a self, choice: &Choice, newest: &'a Piece) -> Vec<&'a Piece> {
        let get = |id: &PieceId| self.pool.get(&id.number)?.get(id.index);
        let before = choice.before.iter().filter_map(get);
        let after = choice.after.iter().filter_map(get);
        before.chain([newest]).chain(after).collect()
    }

    /// Joins the chosen pieces, and leaves in `members` the links that they came on.
    fn join(&mut self, choice: Choice, piece: Piece, members: &mut Vec<Link>) -> Reassembled {
        let last_frame = piece.seen_at;
        let mut pieces = Vec::new();
        pieces.extend(choice.before.into_iter().filter_map(|id| self.remove(id)));
        pieces.push(piece);
        pieces.extend(choice.after.into_iter().filter_map(|id| self.remove(id)));

        let mut whole = Reassembled::default();
        members.clear();
        for piece in pieces {
            if !members.contains(&piece.member) {
                members.push(piece.member);
            }
            whole
                .trace
                .put(whole.data.len() + whole.missing, &piece.trace);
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
        whole
    }

    fn remove(&mut self, id: PieceId) -> Option<Piece> {
        let mut pieces = self.pool.take(&id.number)?;
        let piece = pieces.remove(id.index);
        if !pieces.is_empty() {
            self.pool.put(id.number, pieces);
        }
        Some(piece)
    }
}

fn fit(pieces: &[&Piece], check: impl Fn(&[u8]) -> Fit) -> Fit {
    let len: usize = pieces.iter().map(|piece| piece.data.len()).sum();
    if len > limits::MULTILINK_CHECKED_SIZE || pieces.iter().any(|piece| piece.missing > 0) {
        return Fit::Unknown;
    }
    let parts: Vec<_> = pieces.iter().map(|piece| &piece.data[..]).collect();
    check(&parts.concat())
}
