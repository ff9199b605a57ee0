//! Reads a capture only as far as its first RIP message.

use std::ops::ControlFlow;

use super::finder::{Finder, FoundDatagram, Sink};
use super::settings::Settings;
use crate::capture::{FrameId, Source};
use crate::limits::Exceeded;
use crate::link::WrongLinkType;

/// The link type that a capture's frames fit, if it has no RIP and names another.
pub(crate) fn wrong_link_type(
    source: &mut impl Source,
    settings: &Settings,
) -> Option<WrongLinkType> {
    let mut finder = Finder::new(settings);
    while finder.may_find_wrong_link_type() && finder.read_some(source, &mut UntilRip).is_continue()
    {
    }
    finder.finish().wrong_link_type
}

struct UntilRip;

impl Sink for UntilRip {
    fn datagram(&mut self, _: FoundDatagram<'_, '_>) -> ControlFlow<()> {
        ControlFlow::Break(())
    }

    fn limit(&mut self, _: FrameId, _: Exceeded) -> ControlFlow<()> {
        ControlFlow::Break(())
    }
}
