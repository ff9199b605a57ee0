//! What a replay must be told.

use super::moment::Moment;
use crate::session::Config;
use crate::wire::Keyring;

#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub tracker: Config,
    pub keys: Keyring,
    pub verify_checksums: bool,

    /// Read as if the capture ended at this frame or time.
    pub as_of: Option<Moment>,
}
