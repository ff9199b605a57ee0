//! The end of a capture: runs the timers up to it, and has each stream state what is still open.

use super::finder::FileRead;
use super::observer::Observer;
use super::outcome::{Failure, Outcome};
use crate::capture::{End, FrameId, Timestamp};
use crate::link::Address;
use crate::network::{Routers, lost_peers};
use crate::session::{Stamp, Tracker};

/// With a capture at each end, `file_ends` has the time at which each ended.
pub(super) fn end_capture(
    mut outcome: Outcome,
    observer: &mut impl Observer,
    read: FileRead,
    last_frame: FrameId,
    file_ends: Option<[Timestamp; 2]>,
) -> Outcome {
    let tracker = &mut outcome.tracker;
    let end = Stamp {
        frame: last_frame,
        time: read.end,
        steady: read.steady_end,
        src: Address::FIRST,
        dst: Address::FIRST,
    };
    // A link that only one capture has is not silent just because the other goes on for longer.
    let end_of = |file: Option<End>| match file_ends.zip(file) {
        Some((ends, file)) => Stamp {
            steady: ends[file],
            ..end
        },
        None => end,
    };
    tracker.finish_calls(|file| end_of(file).moment());
    pass_on_calls(tracker, observer);
    for id in Vec::from_iter(tracker.ids()) {
        let file = file_ends.and_then(|_| tracker.only_capture_of(id));
        tracker.finish(id, end_of(file));
        pass_on_events(tracker, observer);
    }
    let routers = Routers::of(tracker);
    let lost_peers = lost_peers(&routers, tracker, end.steady);
    for lost in &lost_peers {
        tracker.on_peer_lost(lost.stream, lost.to_peer, lost.withdrawal.steady, end);
    }
    pass_on_events(tracker, observer);
    // The rules have judged the routes as the routers left them. Only then does an outage age them.
    for id in Vec::from_iter(tracker.ids()) {
        tracker.finish_on_circuit(id, end);
        pass_on_events(tracker, observer);
    }
    Outcome {
        routers,
        lost_peers,
        frames: read.frames,
        start: read.start,
        steady_start: read.steady_start,
        end: read.steady_end,
        end_time: read.end,
        ends_in_mid_frame: read.ends_in_mid_frame,
        was_stopped: read.was_stopped,
        unread: read.unread,
        incomplete: read.incomplete,
        steps_back: read.steps_back,
        wrong_link_type: read.wrong_link_type,
        failure: read.error.map(Failure::from).or(outcome.failure),
        ..outcome
    }
}

#[cold]
pub(super) fn pass_on_calls(tracker: &mut Tracker, observer: &mut impl Observer) {
    for event in tracker.take_call_events() {
        observer.call(&event, tracker);
    }
}

#[inline(always)]
pub(super) fn pass_on_events(tracker: &mut Tracker, observer: &mut impl Observer) {
    for event in tracker.events() {
        observer.event(event, tracker);
    }
    tracker.clear_events();
}
