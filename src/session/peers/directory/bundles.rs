//! A router may send plain PPP on a member of a multilink bundle (RFC 1990 section 2). If no
//! fragment has come on that member, only the conversation shows that it belongs to the bundle.

use super::records::Directory;

use crate::session::StreamId;
use crate::session::peers::links::{LinkId, Links};
use crate::session::peers::speaker::Speaker;

impl Directory {
    /// The other link on which the speaker has a session that its present packet `continues`.
    pub(crate) fn other_part_of_bundle(
        &self,
        speaker: Speaker,
        links: &Links,
        continues: impl Fn(StreamId) -> bool,
    ) -> Option<LinkId> {
        let has_session_here = |&own: &StreamId| self.partner(own).is_some();
        if self.streams_of(speaker).iter().any(has_session_here) {
            return None;
        }
        // A hub may use one address on all its links, but then each has a spoke of its own.
        let has_no_third_router = |own: StreamId| {
            self.first_streams_on(speaker.link).all(|other| {
                let address = self.speaker(other).address;
                address == speaker.address || Some(address) == self.receiver(own)
            })
        };
        links.may_share_bundle_with(speaker.link).find(|&link| {
            self.first_streams_of(Speaker { link, ..speaker })
                .any(|own| {
                    self.partner(own).is_some() && continues(own) && has_no_third_router(own)
                })
        })
    }
}
