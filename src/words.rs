//! Small helpers for text, which any layer may need.

/// "1 route", "3 routes".
pub(crate) fn counted(count: impl TryInto<u64>, noun: &str) -> String {
    match count.try_into().unwrap_or(u64::MAX) {
        1 => format!("1 {noun}"),
        count => format!("{count} {noun}s"),
    }
}

/// "a, b, c and 20 more", for a list of `count` in all.
pub(crate) fn first_few(names: impl Iterator<Item = String>, count: usize) -> String {
    const FEW: usize = 3;
    let names: Vec<_> = names.take(FEW).collect();
    match count.saturating_sub(names.len()) {
        0 => names.join(", "),
        rest => format!("{} and {rest} more", names.join(", ")),
    }
}

/// The name that a mistyped one was probably meant to be.
pub(crate) fn nearest_name<'a>(
    typed: &str,
    names: impl Iterator<Item = &'a str>,
) -> Option<&'a str> {
    let typed = typed.to_lowercase();
    let likeness = |name: &str| {
        let is_part = typed.len() > 2 && name.contains(&typed);
        strsim::normalized_damerau_levenshtein(&typed, name) + if is_part { 0.5 } else { 0.0 }
    };
    let scored = names
        .map(|name| (likeness(name), name))
        .filter(|&(score, _)| score >= 0.5);
    scored
        .reduce(|best, next| if next.0 > best.0 { next } else { best })
        .map(|(_, name)| name)
}

/// The octets of text in which some are written `\xNN`.
pub(crate) fn unescape(text: &str) -> Option<Vec<u8>> {
    let mut pieces = text.split("\\x");
    let mut octets = pieces.next()?.as_bytes().to_vec();
    for piece in pieces {
        let (digits, rest) = piece.split_at_checked(2)?;
        octets.extend(hex::decode(digits).ok()?);
        octets.extend(rest.bytes());
    }
    Some(octets)
}
