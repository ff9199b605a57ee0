//! How a sender authenticates, from one message to the next.

use super::event::Context;
use super::{Incident, Stamp};
use crate::capture::{FrameNumber, Timestamp};
use crate::wire::{AuthKind, Dialect, Message, Role, Sequence};

#[derive(Clone, Copy)]
struct Counter {
    key_id: u8,
    value: u32,
    frame: FrameNumber,
    time: Timestamp,
}

#[derive(Clone, Default)]
pub(crate) struct AuthHistory {
    /// As of the latest message that could show it.
    pub kind: AuthKind,
    /// The message with which it took up that kind, after using another.
    pub changed: Option<Box<Stamp>>,
    counter: Option<Counter>,
    latest_response: Option<Sequence>,
    /// A request or ack without authentication, from a sender that had been using it.
    lapse: Option<Box<Stamp>>,
    /// A sender that lapses does so every time, and that is one cause.
    has_lapsed: bool,
}

impl AuthHistory {
    pub(crate) fn observe_kind(&mut self, message: &Message<'_>, cx: &mut Context<'_>) {
        let kind = match &message.auth {
            Some(auth) => auth.kind(),
            None if self.kind == AuthKind::None && self.lapse.is_none()
                || message.is_truncated() =>
            {
                return;
            }
            None => AuthKind::None,
        };
        // It is a lapse, and no change of configuration, only if the next response is authenticated again.
        match (kind, message.role()) {
            (AuthKind::None, Some(Role::Request | Role::Acknowledge))
                if cx.dialect != Dialect::Plain =>
            {
                self.lapse = self
                    .lapse
                    .take()
                    .or((!self.has_lapsed).then(|| cx.now.into()));
                return;
            }
            (AuthKind::None, _) => self.lapse = None,
            _ => {
                if let Some(lapse) = self.lapse.take() {
                    self.has_lapsed = true;
                    cx.emit_at(
                        *lapse,
                        Incident::AuthLeftOut {
                            authenticated: cx.now.frame,
                        },
                    );
                }
            }
        }
        if std::mem::replace(&mut self.kind, kind).conflicts_with(kind) {
            self.changed = Some(cx.now.into());
        }
    }

    /// Whether a response is a flush, or an RFC 1582 update whose number has gone back.
    pub(crate) fn may_open_new_life(&mut self, message: &Message<'_>) -> bool {
        if message.auth.is_none() || message.role() != Some(Role::Response) {
            return false;
        }
        let before = std::mem::replace(&mut self.latest_response, message.sequence());
        message.flush().unwrap_or(message.sequence() < before)
    }

    /// RFC 4822 section 2.3.2. A router that restarts sends 0, a request or a flush first.
    pub(crate) fn observe_counter(
        &mut self,
        message: &Message<'_>,
        has_restarted: bool,
        cx: &mut Context<'_>,
    ) {
        let Some(auth) = message.auth.as_ref().and_then(|auth| auth.cryptographic()) else {
            return;
        };
        let latest = Counter {
            key_id: auth.key_id,
            value: auth.sequence,
            frame: cx.now.frame,
            time: cx.now.steady,
        };
        let may_be_restart =
            has_restarted || latest.value == 0 || message.role() == Some(Role::Request);
        if let Some(before) = self.counter.replace(latest)
            && before.key_id == latest.key_id
            && latest.value < before.value
            && !may_be_restart
            && (cx.dialect != Dialect::Plain || cx.since(before.time) < cx.timers.database)
        {
            cx.emit(Incident::AuthCounterFell {
                from: before.value,
                to: latest.value,
                previous: before.frame,
            });
        }
    }
}
