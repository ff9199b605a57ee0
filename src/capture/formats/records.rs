//! What the read loop needs from a file format.

use crate::capture::error::Damage;
use crate::capture::{Frame, FrameNumber};

pub(crate) trait Records {
    /// The length of the record that starts `input`, once enough of it is there to tell.
    fn record_len(&self, input: &[u8]) -> Result<Option<usize>, Damage>;

    /// Reads a whole record. Not every record is a frame.
    fn parse<'a>(
        &'a mut self,
        record: &'a [u8],
        count: &mut FrameNumber,
    ) -> Result<Option<Frame<'a>>, Damage>;
}
