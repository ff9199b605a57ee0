//! What a capture may have missed of one router's routes. An expectation does not pass while any of it applies.

use std::fmt;

use super::omissions::may_be_unfinished;
use super::reach::Reach;
use super::routers::{RouterId, segment_of};
use super::standing::{Holding, Standing};
use crate::capture::FrameId;
use crate::link::Address;
use crate::session::{DestinationId, Stream, StreamId};
use crate::wire::{Dialect, Protocol};

/// Why a neighbour's last word on a route, or what became of that, is not known.
#[derive(Clone, Copy)]
pub(crate) struct Doubt {
    neighbour: Address,
    kind: Kind,
}

#[derive(Clone, Copy)]
enum Kind {
    TableNotSeen,
    TableUnfinished,
    UnknownRoutes(FrameId),
    Dropped,
    Mismatch,
}

impl Reach<'_> {
    /// A doubt about the neighbour that the router has the route from.
    pub(crate) fn doubt_of_source(
        &self,
        standing: &Standing,
        destination: Option<DestinationId>,
    ) -> Option<Doubt> {
        let id = standing
            .stream
            .filter(|_| standing.holding == Holding::Has)?;
        let mismatch = || self.is_mismatched(id, standing.router);
        let kind = self.unseen(id, destination);
        Some(self.doubt(id, kind.or_else(|| mismatch().then_some(Kind::Mismatch))?))
    }

    /// A doubt about any neighbour, since each may have sent the route, or a better one.
    pub(crate) fn doubt_of_any(
        &self,
        router: RouterId,
        protocol: Protocol,
        destination: Option<DestinationId>,
    ) -> Option<Doubt> {
        let tracker = self.tracker;
        let heard = self.routers.heard_by(router);
        heard
            .filter(|&id| tracker.protocol(id) == protocol && !tracker.stream(id).is_down())
            .find_map(|id| Some(self.doubt(id, self.unseen(id, destination)?)))
    }

    fn doubt(&self, id: StreamId, kind: Kind) -> Doubt {
        let neighbour = self.tracker.sender(id);
        Doubt { neighbour, kind }
    }

    /// Why the capture may lack a stream's last word on a destination.
    fn unseen(&self, id: StreamId, destination: Option<DestinationId>) -> Option<Kind> {
        let stream = self.tracker.stream(id);
        let offer = destination.and_then(|destination| stream.offer(destination));
        let last_word = offer.map(|offer| offer.withdrawn_in.unwrap_or(offer.frame));
        if let Some(frame) = stream.unknown_routes_in()
            && last_word.is_none_or(|last_word| last_word < frame)
        {
            return Some(Kind::UnknownRoutes(frame));
        }
        let losses = self.tracker.losses();
        let has_drops = losses.between_frames.or(losses.by_statistics).is_some();
        let may_be_dropped = match stream.dialect() {
            // A plain router says it all again.
            Dialect::Plain => false,
            Dialect::Triggered => has_drops,
            Dialect::Demand => has_drops || losses.unseen_responses > 0,
        };
        match last_word {
            _ if may_be_dropped => Some(Kind::Dropped),
            Some(_) => None,
            None if !stream.has_shown_table() => Some(Kind::TableNotSeen),
            None => self.is_within_table(id).then_some(Kind::TableUnfinished),
        }
    }

    /// Whether the capture ends while the rest of the sender's table may be waiting for an ack.
    fn is_within_table(&self, id: StreamId) -> bool {
        let (tracker, stream) = (self.tracker, self.tracker.stream(id));
        let is_recent = |began| self.end - began < tracker.timers().retransmit;
        let has_no_ack = tracker.reverse(id).is_none_or(|peer| peer.stats.acks == 0);
        may_be_unfinished(stream) && (has_no_ack || stream.table_began_at().is_some_and(is_recent))
    }

    /// Whether the router's own packets show that it does not take the sender's, where no ack can show that.
    fn is_mismatched(&self, id: StreamId, router: RouterId) -> bool {
        let (tracker, theirs) = (self.tracker, self.tracker.stream(id));
        let is_on_link = |&&own: &&StreamId| segment_of(own, tracker) == segment_of(id, tracker);
        let sent = self.routers[router].sent.iter().filter(is_on_link);
        let sent: Vec<_> = sent.map(|&own| tracker.stream(own)).collect();
        if theirs.plain().is_some() {
            let differs = |own: &&Stream| {
                own.plain().is_none() || own.setups.auth().conflicts_with(theirs.setups.auth())
            };
            return !sent.is_empty() && sent.iter().all(differs);
        }
        // A router that has turned to plain RIP since its last ack may have restarted.
        let on_demand = sent.iter().filter(|own| own.plain().is_none());
        let last = on_demand.map(|own| own.latest().frame).max();
        let is_later = |own: &&Stream| own.stats.responses > 0 && Some(own.first.frame) > last;
        sent.iter().any(is_later)
    }
}

impl fmt::Display for Doubt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let neighbour = self.neighbour;
        match self.kind {
            Kind::TableNotSeen => write!(f, "the capture lacks the whole table of {neighbour}"),
            Kind::TableUnfinished => {
                write!(f, "{neighbour} may not have sent all of its table yet")
            }
            Kind::UnknownRoutes(frame) => write!(
                f,
                "the capture cut or missed a response from {neighbour}, as frame {frame} shows"
            ),
            Kind::Dropped => write!(f, "the capture lost packets, which may be from {neighbour}"),
            Kind::Mismatch => write!(
                f,
                "{neighbour} has another dialect or authentication, so its updates may be discarded"
            ),
        }
    }
}
