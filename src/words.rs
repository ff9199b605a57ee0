//! Small helpers for text, which any layer may need.

/// Writes a count with its noun, as in "1 route" and "3 routes".
pub(crate) fn counted(count: impl TryInto<u64>, noun: &str) -> String {
    match count.try_into().unwrap_or(u64::MAX) {
        1 => format!("1 {noun}"),
        count => format!("{count} {noun}s"),
    }
}

/// Counts a response's routes at metric 16, as in " (2 withdrawn, 1 unreachable)". The
/// "unreachable" ones were not reachable before: they are poisoned reverse, or repeats.
pub(crate) fn unreachable_share(unreachable: u16, withdrawn: u16) -> String {
    match (
        withdrawn.min(unreachable),
        unreachable.saturating_sub(withdrawn),
    ) {
        (0, 0) => String::new(),
        (withdrawn, 0) => format!(" ({withdrawn} withdrawn)"),
        (0, others) => format!(" ({others} unreachable)"),
        (withdrawn, others) => format!(" ({withdrawn} withdrawn, {others} unreachable)"),
    }
}

/// Shortens a list of `count` names, as in "a, b, c and 20 more".
pub(crate) fn first_few(names: impl Iterator<Item = String>, count: usize) -> String {
    const FEW: usize = 3;
    let names: Vec<_> = names.take(FEW).collect();
    match count.saturating_sub(names.len()) {
        0 => names.join(", "),
        rest => format!("{} and {rest} more", names.join(", ")),
    }
}

/// Whether a name is within a typing mistake or two of what was typed, or contains it.
pub(crate) fn is_likely_meant(typed: &str, name: &str) -> bool {
    let typed = typed.trim_start_matches('-').to_lowercase();
    let name = name.trim_start_matches('-').to_lowercase();
    let last_word = typed.rsplit('.').next().unwrap_or_default();
    let slips = last_word.len().div_ceil(4).min(2);
    strsim::damerau_levenshtein(&typed, &name) <= slips
        || (last_word.len() > 3 && name.contains(&typed))
}

/// The name that a mistyped one was probably meant to be.
pub(crate) fn nearest_name<'a>(
    typed: &str,
    names: impl Iterator<Item = &'a str>,
) -> Option<&'a str> {
    let likely = names.filter(|name| is_likely_meant(typed, name));
    likely.min_by_key(|name| strsim::damerau_levenshtein(&typed.to_lowercase(), name))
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
