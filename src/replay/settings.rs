//! What a replay must be told.

use super::times::moment::Moment;
use crate::session::Config;
use crate::wire::Keyring;

#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub tracker: Config,
    pub keys: Keyring,
    pub verify_checksums: bool,
    /// Whether the observer is shown the datagrams that are not RIP, which is costly.
    pub reads_other_traffic: bool,

    /// Read as if the capture ended at this frame or time.
    pub as_of: Option<Moment>,
}
