//! One finding of silence, with the evidence of the two routers in it.

use super::cause::Diagnosis;
use super::evidence::{Delivered, Evidence};
use super::wait::{Awaiting, Wait};
use crate::capture::FrameId;
use crate::link::{Address, Unreachable};
use crate::session::{Stream, StreamId, Tracker};

#[derive(Clone, Copy)]
pub(super) struct Router<'a> {
    pub address: Address,
    /// The stream from this router to the other.
    pub stream: &'a Stream,
    pub delivered: &'a Delivered,
}

impl Router<'_> {
    pub(super) fn has_acked_since(&self, frame: FrameId) -> bool {
        self.stream.activity.last_ack() > Some(frame)
    }
}

pub(super) struct Case<'a> {
    pub wait: &'a Wait,
    pub sender: Router<'a>,
    /// The sender's peer, unless the capture has nothing from it.
    pub peer: Option<Router<'a>>,
    /// The latest ICMP error about the sender's packets to its peer, if it came during the wait.
    pub unreachable: Option<&'a Unreachable>,
    pub tracker: &'a Tracker,
}

impl<'a> Case<'a> {
    pub(super) fn new(
        stream: StreamId,
        wait: &'a Wait,
        evidence: &'a Evidence,
        tracker: &'a Tracker,
    ) -> Self {
        let router = |id| Router {
            address: tracker.sender(id),
            stream: tracker.stream(id),
            delivered: evidence.of(id),
        };
        let sender = router(stream);
        let unreachable = evidence.unreachable(sender.address, tracker.audience(stream));
        Self {
            wait,
            sender,
            peer: tracker.peer_in_same_dialect(stream).map(router),
            unreachable: unreachable.filter(|error| error.frame > wait.first()),
            tracker,
        }
    }

    pub(super) fn peer_address(&self) -> Option<Address> {
        let address = self.peer.map(|peer| peer.address);
        address.or(self.tracker.receiver(self.sender.stream.id))
    }

    /// An address, or words for a peer that is not known.
    pub(super) fn peer_name(&self) -> String {
        self.peer_address()
            .map_or("the peer".into(), |address| address.to_string())
    }

    /// The router that is not heard, and the one that acts as if it did not hear it.
    pub(super) fn unheard_and_unhearing(&self) -> Option<(Router<'a>, Router<'a>)> {
        Some(match self.wait.awaiting {
            Awaiting::Ack | Awaiting::Answer => (self.sender, self.peer?),
            Awaiting::Nothing => (self.peer?, self.sender),
        })
    }

    /// The session's first stream, for a cause that is the same seen from either router.
    pub(super) fn either_stream(&self) -> StreamId {
        self.peer.map_or(self.sender.stream.id, |peer| {
            peer.stream.id.min(self.sender.stream.id)
        })
    }

    /// A clause to add to a sentence, if there was an ICMP error.
    pub(super) fn icmp_clause(&self) -> String {
        self.unreachable.map_or(String::new(), |error| {
            format!(
                "; {} reports \"{}\" in frame {}",
                error.reporter, error.reason, error.frame
            )
        })
    }

    /// A clause to add to a sentence, if the two routers send with different TTLs.
    pub(super) fn ttl_clause(&self) -> String {
        let ttls = self.ttls().filter(|[(_, own), (_, theirs)]| own != theirs);
        ttls.map_or(String::new(), |[(unheard, own), (unhearing, theirs)]| {
            format!("; {unheard} sends with TTL {own}, and {unhearing} with {theirs}")
        })
    }

    /// A router with TTL security sends with 255, and takes nothing less (RFC 5082).
    pub(super) fn with_ttl_advice(&self, diagnosis: Diagnosis) -> Diagnosis {
        match self.ttls() {
            Some([(_, own), (_, u8::MAX)]) if own < u8::MAX => Diagnosis {
                advice: "Turn TTL security on at both routers, or off at both.",
                ..diagnosis
            },
            _ => diagnosis,
        }
    }

    /// Each router with its TTL. The one that is not heard comes first.
    fn ttls(&self) -> Option<[(Address, u8); 2]> {
        let ttl = |router: Router<'_>| Some((router.address, router.stream.activity.ttl?));
        let (unheard, unhearing) = self.unheard_and_unhearing()?;
        Some([ttl(unheard)?, ttl(unhearing)?])
    }
}
