//! The grammar of display filters.
//!
//! ```text
//! any   = all { ("||" | "or") all }
//! all   = unary { ("&&" | "and") unary }
//! unary = ("!" | "not") unary | ["entry"] "(" any ")" | test
//! test  = ["any" | "all"] term [ relation operand | ["not"] "in" set | ("contains" | "matches") constant ]
//! ```

use std::cmp::Ordering;
use std::fmt;

use regex_lite::RegexBuilder;

use super::Filter;
use super::expression::{Holds, Quantifier, Test};
use super::field::Kind;
use super::operands::{constant, operand, set, term};
use super::term::Term;
use super::tokens::{Parsed, call, constant_text, keyword, mistake, symbol};
use crate::limits;

/// A mistake in a filter. It is shown as the message, the filter, and a caret under the mistake.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) struct FilterError {
    filter: String,
    column: usize,
    width: usize,
    message: String,
}

impl fmt::Display for FilterError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "bad filter: {}\n    {}\n    {}{}",
            self.message,
            self.filter,
            " ".repeat(self.column),
            "^".repeat(self.width)
        )
    }
}

/// Each relation's symbol, words and test, and whether every value must pass. Longer symbols come
/// first, so that none is read as its own prefix.
const RELATIONS: [(&str, &[&str], Holds, Quantifier); 9] = [
    ("===", &["all_eq"], Ordering::is_eq, Quantifier::All),
    ("!==", &["any_ne"], Ordering::is_ne, Quantifier::Any),
    ("~=", &[], Ordering::is_ne, Quantifier::Any),
    ("==", &["eq", "any_eq"], Ordering::is_eq, Quantifier::Any),
    ("!=", &["ne", "all_ne"], Ordering::is_ne, Quantifier::All),
    ("<=", &["le"], Ordering::is_le, Quantifier::Any),
    (">=", &["ge"], Ordering::is_ge, Quantifier::Any),
    ("<", &["lt"], Ordering::is_lt, Quantifier::Any),
    (">", &["gt"], Ordering::is_gt, Quantifier::Any),
];

impl Filter {
    pub(crate) fn parse(text: &str) -> Result<Self, FilterError> {
        let parsed = match text.trim() {
            "" => Ok(("", Self::All(Vec::new()))),
            _ => any(text, 0),
        };
        let mistake = match parsed {
            Ok((rest, filter)) if rest.trim().is_empty() => return Ok(filter),
            Ok((rest, _)) => mistake(rest, stray(rest.trim_start())),
            Err(mistake) => mistake,
        };
        Err(FilterError {
            filter: text.replace(char::is_control, " "),
            column: text[..text.len() - mistake.at.len()].chars().count(),
            width: mistake.at[..mistake.len].chars().count().max(1),
            message: mistake.message,
        })
    }
}

fn stray(rest: &str) -> &'static str {
    match rest.as_bytes() {
        [b'=', ..] => "did you mean `==`?",
        [b'|', ..] => "did you mean `||`?",
        [b')', ..] => "this bracket was never opened",
        _ => "expected a comparison, `&&` or `||`",
    }
}

fn any(input: &str, depth: usize) -> Parsed<'_, Filter> {
    series(input, ("||", "or"), Filter::Any, |input| {
        series(input, ("&&", "and"), Filter::All, |input| {
            unary(input, depth)
        })
    })
}

/// Loops instead of recursing, so that a long filter needs no deep stack.
fn series<'a>(
    mut input: &'a str,
    (sign, word): (&str, &str),
    join: fn(Vec<Filter>) -> Filter,
    part: impl Fn(&'a str) -> Parsed<'a, Filter>,
) -> Parsed<'a, Filter> {
    let mut parts = Vec::new();
    loop {
        let (rest, filter) = part(input)?;
        parts.push(filter);
        match symbol(rest, sign).or_else(|| keyword(rest, word)) {
            Some(rest) => input = rest,
            None => return Ok((rest, join(parts))),
        }
    }
}

fn unary(input: &str, depth: usize) -> Parsed<'_, Filter> {
    if depth > limits::FILTER_NESTING {
        Err(mistake(
            input,
            format!("nested past the limit of {}", limits::FILTER_NESTING),
        ))
    } else if let Some(rest) = symbol(input, "!").or_else(|| keyword(input, "not")) {
        unary(rest, depth + 1).map(|(rest, filter)| (rest, Filter::Not(filter.into())))
    } else if call(input, "entry").is_some()
        && let Some(rest) = keyword(input, "entry")
    {
        unary(rest, depth + 1).map(|(rest, filter)| (rest, Filter::OneEntry(filter.into())))
    } else if let Some(rest) = symbol(input, "(") {
        let (rest, filter) = any(rest, depth + 1)?;
        let message = if rest.trim().is_empty() {
            "expected `)`"
        } else {
            stray(rest.trim_start())
        };
        Ok((
            symbol(rest, ")").ok_or_else(|| mistake(rest, message))?,
            filter,
        ))
    } else {
        test(input)
    }
}

fn test(input: &str) -> Parsed<'_, Filter> {
    let quantifiers = [("any", Quantifier::Any), ("all", Quantifier::All)];
    let stated = quantifiers
        .into_iter()
        .find_map(|(word, quantifier)| Some((keyword(input, word)?, quantifier)));
    let at_term = stated.map_or(input, |(rest, _)| rest);
    let (rest, term) = term(at_term)?;
    let Some(parsed) = test_of(rest, &term) else {
        return Ok((
            rest,
            match term {
                Term::Masked(..) => Filter::Test(
                    term,
                    stated.map_or(Quantifier::Any, |(_, quantifier)| quantifier),
                    Test::NotZero,
                ),
                _ => Filter::Exists(term),
            },
        ));
    };
    if term.kind().is_none() {
        return Err(mistake(
            at_term,
            "a protocol has no value; name one of its fields",
        ));
    }
    let (rest, (usual, test)) = parsed?;
    Ok((
        rest,
        Filter::Test(
            term,
            stated.map_or(usual, |(_, quantifier)| quantifier),
            test,
        ),
    ))
}

/// Parses the test that follows a term. `None` if the term stands alone.
fn test_of<'a>(input: &'a str, term: &Term) -> Option<Parsed<'a, (Quantifier, Test)>> {
    let has_octets = matches!(term.kind(), Some(Kind::Octets | Kind::Text));
    let any = |(rest, test)| (rest, (Quantifier::Any, test));
    if let Some((rest, holds, quantifier)) = relation(input) {
        return Some(
            operand(rest, term)
                .map(|(rest, operand)| (rest, (quantifier, Test::Compare(holds, operand)))),
        );
    }
    if let Some(rest) = keyword(input, "in") {
        return Some(set(rest, term).map(|(rest, members)| any((rest, Test::In(members)))));
    }
    if let Some(rest) = keyword(input, "not").and_then(|rest| keyword(rest, "in")) {
        return Some(
            set(rest, term).map(|(rest, members)| (rest, (Quantifier::All, Test::NotIn(members)))),
        );
    }
    let contains = keyword(input, "contains");
    let rest = contains
        .or_else(|| keyword(input, "matches"))
        .or_else(|| symbol(input, "~"))?;
    Some(match contains {
        _ if !has_octets => Err(mistake(
            input,
            "`contains` and `matches` are for text and octets; did you mean `==`?",
        )),
        Some(_) => constant(rest, term).map(|(rest, part)| any((rest, Test::Contains(part)))),
        None => pattern(rest).map(any),
    })
}

fn relation(input: &str) -> Option<(&str, Holds, Quantifier)> {
    RELATIONS
        .into_iter()
        .find_map(|(sign, words, holds, quantifier)| {
            let rest = symbol(input, sign)
                .or_else(|| words.iter().find_map(|word| keyword(input, word)))?;
            Some((rest, holds, quantifier))
        })
}

/// As in Wireshark, case is ignored.
fn pattern(input: &str) -> Parsed<'_, Test> {
    let (rest, (text, _)) =
        constant_text(input).ok_or_else(|| mistake(input, "expected a pattern, in quotes"))?;
    match RegexBuilder::new(&text).case_insensitive(true).build() {
        Ok(pattern) => Ok((rest, Test::Matches(pattern))),
        Err(error) => Err(mistake(
            input,
            format!("this is no regular expression: {error}"),
        )),
    }
}
