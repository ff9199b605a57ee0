//! Why something that is overdue at the end of the capture need not be the peer's fault.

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

/// Why the peer is not to blame for `open`, if it is not. `oldest` is the stream's first overdue wait.
fn excuse(open: &Open, oldest: &Open, peer: Option<QuietPeer>, cx: &Context<'_>) -> Option<Excuse> {
    let may_be_lost = match &open.awaited {
        _ if !open.is_overdue => return None,
        Awaited::Ack(update) => cx.may_have_missed_answer(&update.sendings),
        Awaited::Answer(request) => cx.may_have_missed_answer(&request.sendings),
        Awaited::Fragments { first, .. } => {
            cx.losses()
                .may_include(first.frame, first.steady, cx.timers)
        }
        Awaited::AckAfterShutdown(_) | Awaited::Correction(_) => return None,
    };
    if may_be_lost {
        return Some(Excuse::CaptureLoss);
    }
    let peer = peer?;
    let since = open.awaited.since();
    if since.dst == peer.address || since.frame < peer.last_frame {
        return None;
    }
    let departure = if peer.has_shut_down {
        Departure::ShutDown(peer.last_frame)
    } else if peer.has_successor {
        Departure::Replaced(peer.last_frame)
    } else if cx.since(oldest.awaited.since().steady) >= cx.timers.give_up {
        Departure::Silent(peer.last_frame)
    } else {
        return None;
    };
    Some(Excuse::PeerLeft(departure))
}

/// Separates the waits that are excused from the rest. A peer's departure is stated only once.
pub(super) fn split_excused(
    open: Vec<Open>,
    peer: Option<QuietPeer>,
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
        matches!((later, earlier), (Excuse::PeerLeft(_), Excuse::PeerLeft(_)))
    });
    (standing, excused)
}
