//! Puts IP datagrams and PPP multilink packets back together from their fragments.

pub(crate) mod ip;
pub(crate) mod multilink;
pub(crate) mod pool;
