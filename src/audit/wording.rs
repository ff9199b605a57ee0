//! Phrases that several rules share.

use super::rule::Text;
use crate::session::{Jump, Owed, Packet, Sendings};

/// "flush 0", "update 7", "fragment 2 of update 7".
pub(crate) fn update(owed: &Owed) -> String {
    match owed.fragment {
        Some((number, 2..)) => format!("fragment {number} of update {}", owed.sequence),
        _ if owed.flush => format!("flush {}", owed.sequence),
        _ => format!("update {}", owed.sequence),
    }
}

/// "sent 15 times in 14.0 s (frames 41-57)".
pub(crate) fn history(sendings: &Sendings) -> String {
    match sendings.count {
        1 => "sent once and never resent".into(),
        count => {
            let (first, latest) = (sendings.first.frame, sendings.latest_frame());
            format!(
                "sent {count} times in {} (frames {first}-{latest})",
                sendings.duration()
            )
        }
    }
}

pub(crate) fn about(jump: Jump, message: String) -> Option<Text> {
    Some(
        Text::new(message)
            .detail(format!("update {} is frame {}", jump.from, jump.previous))
            .related([jump.previous]),
    )
}

pub(crate) fn title(packet: &Packet<'_>) -> &'static str {
    packet.message.protocol.title(packet.message.version)
}
