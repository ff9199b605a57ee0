//! The state that a session ended in.

/// How a session stood when the capture ended.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    serde::Serialize,
    strum::EnumIter,
    strum::IntoStaticStr,
)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum SessionState {
    /// Everything has been acknowledged or answered.
    Settled,
    /// Something is unacknowledged or unanswered, and it is too soon to tell.
    Pending,
    /// Something is overdue, a sender is stuck, or a late packet has left wrong routes.
    Stalled,
    /// The link is down, or one router has given the other up.
    Down,
    /// Only one direction was captured.
    OneWay,
    /// Plain RIP, which is never acknowledged.
    Periodic,
    /// A plain speaker has shut down, or its updates have stopped.
    Silent,
}

impl SessionState {
    pub(crate) fn name(self) -> &'static str {
        self.into()
    }
}
