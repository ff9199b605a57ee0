//! Phrases that several rules share.

use crate::session::{Owed, Sendings};

/// "1 route", "3 routes".
pub(crate) fn counted(count: impl TryInto<u64>, noun: &str) -> String {
    match count.try_into().unwrap_or(u64::MAX) {
        1 => format!("1 {noun}"),
        count => format!("{count} {noun}s"),
    }
}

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
            format!("sent {count} times in {} (frames {first}-{latest})", sendings.duration())
        }
    }
}

/// The name that a mistyped one was probably meant to be.
pub(crate) fn nearest_name<'a>(typed: &str, names: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let typed = typed.to_lowercase();
    let likeness = |name: &str| {
        let is_part = typed.len() > 2 && name.contains(&typed);
        strsim::normalized_damerau_levenshtein(&typed, name) + if is_part { 0.5 } else { 0.0 }
    };
    let scored = names.map(|name| (likeness(name), name)).filter(|&(score, _)| score >= 0.5);
    scored.reduce(|best, next| if next.0 > best.0 { next } else { best }).map(|(_, name)| name)
}
