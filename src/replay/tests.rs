use super::clock::Clock;
use crate::capture::{Frame, FrameNumber, Interface, LinkType, Span};
use crate::testing::START;

#[test]
fn a_frame_from_before_the_first_time_is_no_older_than_that() {
    let mut clock = Clock::default();
    let interface = Interface::new(LinkType::ETHERNET);
    let later = START + Span::seconds(9);
    let [untimed, first, second] = [None, Some(START), Some(later)].map(|time| {
        let frame = Frame {
            time,
            ..Frame::new(FrameNumber(1), START, &interface, &[])
        };
        clock.see(&frame);
        clock.read(&frame)
    });
    assert_eq!(
        [first - untimed, second - first],
        [Span::ZERO, Span::seconds(9)]
    );
    assert_eq!(
        (clock.steady_start(), clock.end()),
        (Some(first), (Some(later), second))
    );
}
