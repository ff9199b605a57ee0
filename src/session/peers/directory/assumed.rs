//! As a capture begins, an ack may be for a response that it lacks, and have the number of another session's.
//! A further peering that is assumed on such an ack is dropped when the true peer speaks.

use super::records::Directory;
use crate::session::StreamId;
use crate::session::peers::speaker::Speaker;

impl Directory {
    /// Takes a speaker that is new on its link, and ends the assumed sessions of the router at the other end of its /30.
    /// Returns the streams that are retired.
    pub(crate) fn drop_assumed_peers(&mut self, new: Speaker) -> Vec<StreamId> {
        let Some(other_end) = new.address.other_end_of_subnet() else {
            return Vec::new();
        };
        let streams = Vec::from_iter(self.first_streams_of(new.at(other_end)));
        let mut retired = Vec::new();
        for own in streams {
            let Some(partner) = self.partner(own) else {
                continue;
            };
            for (added, first) in [(own, partner), (partner, own)] {
                if self.record(added).is_assumed && self.streams_of(self.speaker(first)) == [first]
                {
                    self.remove_further_stream(added);
                    self.clear_addressee(first);
                    retired.push(added);
                }
            }
        }
        retired
    }
}
