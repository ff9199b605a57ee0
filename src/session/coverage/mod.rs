//! What the capture may have missed. No router is blamed for that.

mod losses;
mod visibility;

pub(crate) use losses::{Losses, UnseenResponse};
pub(crate) use visibility::{Period, Visibility};
