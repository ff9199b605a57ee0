//! The sizes of what got through and what did not, where they may bear on a silence.

use super::case::Case;
use super::wait::Awaiting;
use crate::capture::FrameId;
use crate::limits;

/// Every link carries a packet of this many octets (RFC 791 section 3.2).
const SMALLEST_MTU: usize = 68;

/// Gives both sizes, if all that went unanswered is larger than all that ever got through. That
/// proves nothing, since a peer that went down before the first large update looks the same.
pub(super) fn only_large_unanswered(case: &Case<'_>) -> Option<String> {
    if case.wait.awaiting != Awaiting::Ack || case.wait.is_over {
        return None;
    }
    let (small_frame, small_size) = case.sender.delivered.largest_ever()?;
    let (large_frame, large_size) = smallest_unanswered(case);
    (large_size > small_size.max(SMALLEST_MTU)).then(|| {
        format!(
            "only larger packets went unanswered, as with a small MTU: the largest that got through has \
             {small_size} octets (frame {small_frame}), and the smallest that did not has {large_size} (frame {large_frame})"
        )
    })
}

/// Looks at the sender's other responses too, but for those whose ack may be on its way.
fn smallest_unanswered(case: &Case<'_>) -> (FrameId, usize) {
    let stream = case.sender.stream;
    let overdue_if_sent_by = stream.activity.latest.steady - case.tracker.timers().retransmit;
    let recent = stream
        .log
        .responses()
        .rev()
        .take(limits::RESPONSES_SEARCHED);
    let others = recent.filter_map(|response| {
        let since = response.unacknowledged_since()?;
        let smallest = match &response.unacknowledged.as_ref()?.sendings {
            Some(sendings) => sendings.smallest,
            None => (since.frame, response.first.size),
        };
        (since.steady <= overdue_if_sent_by).then_some(smallest)
    });
    others.fold(case.wait.sendings.smallest, |one, other| {
        std::cmp::min_by_key(one, other, |&(frame, size)| (size, frame))
    })
}
