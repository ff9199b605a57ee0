//! Why something that is overdue at the end of the capture need not be the peer's fault.

use std::ops::Range;

use crate::capture::FrameId;
use crate::link::Address;
use crate::session::{Awaited, Context, Departure, Excuse, Open};

/// The receiver of a stream whose sender has other peers, and has heard from them since.
#[derive(Clone, Copy)]
pub(crate) struct QuietPeer {
    pub address: Address,
    pub last_frame: FrameId,
    /// The peer's last message was the empty flush of a shutdown.
    pub has_shut_down: bool,
    /// Another peer first spoke after this one's last message.
    pub has_successor: bool,
}

/// What is known of a stream's peer when the stream is judged.
#[derive(Clone, Default)]
pub(crate) struct PeerStatus {
    /// The empty flush with which the peer fell silent, if it did.
    pub shutdown: Option<FrameId>,
    pub quiet: Option<QuietPeer>,
    /// The frames of its first message and its last.
    pub heard: Range<FrameId>,
}

/// Why the peer is not to blame for `open`, if it is not. `oldest` is the stream's first overdue wait.
fn excuse(open: &Open, oldest: &Open, peer: &PeerStatus, cx: &Context<'_>) -> Option<Excuse> {
    let unseen = match &open.awaited {
        _ if !open.is_overdue => return None,
        Awaited::Ack(update) => cx.excuse_for(&update.sendings),
        Awaited::Answer(request) => cx.excuse_for(&request.sendings),
        Awaited::Fragments { first, .. } => cx
            .losses()
            .may_include(first.frame, first.steady, cx.timers)
            .then_some(Excuse::CaptureLoss),
        Awaited::AckAfterShutdown(_) | Awaited::Correction(_) => return None,
    };
    // While BIRD unicasts to a third router, it multicasts nothing. Afterwards its numbers show a gap.
    let since = open.awaited.since();
    let would_be_seen = peer.heard.contains(&since.frame)
        && cx.latest_hidden_unicast() < Some(since.steady - cx.timers.retransmit);
    let left = departure(open, oldest, peer.quiet, cx).map(Excuse::PeerLeft);
    match unseen {
        Some(Excuse::CaptureLoss) => unseen,
        _ if would_be_seen => left,
        _ => left.or(unseen),
    }
}

/// What shows that the peer had left the link before the multicast for which `open` waits.
fn departure(
    open: &Open,
    oldest: &Open,
    peer: Option<QuietPeer>,
    cx: &Context<'_>,
) -> Option<Departure> {
    let peer = peer?;
    let since = open.awaited.since();
    if since.dst == peer.address || since.frame < peer.last_frame {
        return None;
    }
    if peer.has_shut_down {
        return Some(Departure::ShutDown(peer.last_frame));
    }
    if peer.has_successor {
        return Some(Departure::Replaced(peer.last_frame));
    }
    let has_been_silent = cx.since(oldest.awaited.since().steady) >= cx.timers.give_up;
    has_been_silent.then_some(Departure::Silent(peer.last_frame))
}

/// Separates the waits that are excused from the rest. A peer's departure, or a switch, is stated only once.
pub(super) fn split_excused(
    open: Vec<Open>,
    peer: &PeerStatus,
    cx: &Context<'_>,
) -> (Vec<Open>, Vec<(Awaited, Excuse)>) {
    let overdue = open.iter().filter(|open| open.is_overdue);
    let Some(oldest) = overdue
        .min_by_key(|open| open.awaited.since().frame)
        .cloned()
    else {
        return (open, Vec::new());
    };
    let mut standing = Vec::new();
    let mut excused = Vec::new();
    for open in open {
        match excuse(&open, &oldest, peer, cx) {
            Some(excuse) => excused.push((open.awaited, excuse)),
            None => standing.push(open),
        }
    }
    excused.sort_by_key(|(awaited, _)| awaited.since().frame);
    excused.dedup_by(|(_, later), (_, earlier)| {
        matches!(
            (later, earlier),
            (Excuse::PeerLeft(_), Excuse::PeerLeft(_)) | (Excuse::Switch, Excuse::Switch)
        )
    });
    (standing, excused)
}
