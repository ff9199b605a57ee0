//! The grammar of display filters.
//!
//! ```text
//! any   = all { ("||" | "or") all }
//! all   = unary { ("&&" | "and") unary }
//! unary = ("!" | "not") unary | "(" any ")" | test
//! test  = name [ relation operand | ["not"] "in" "{" members "}" | "contains" constant ]
//! ```

use std::cmp::Ordering;
use std::fmt;

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{tag, tag_no_case, take_while1};
use nom::character::complete::{char, none_of, satisfy};
use nom::combinator::{not, recognize};
use nom::multi::{many0, many1};
use nom::sequence::{delimited, preceded, terminated};

use super::expression::{Operand, Quantifier, Relation};
use super::field::Kind;
use super::literal::{Literal, Quoting};
use super::{Filter, Name};
use crate::limits;

/// What was wrong, and the text from there on.
struct Mistake<'a> {
    at: &'a str,
    len: usize,
    message: String,
}

type Parsed<'a, T> = Result<(&'a str, T), Mistake<'a>>;

/// Shown as the message, the filter, and a caret under the place.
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

type Holds = fn(Ordering) -> bool;

/// Symbol, word, test, and whether every value must pass. Longer symbols come first.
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
        [b'&', ..] => "did you mean `&&`?",
        [b'|', ..] => "did you mean `||`?",
        [b')', ..] => "this bracket was never opened",
        [b'[', ..] => "slices are not supported",
        [b'~', ..] | [b'm', b'a', b't', b'c', b'h', ..] => {
            "patterns are not supported; did you mean `contains`?"
        }
        _ => "expected a comparison, `&&` or `||`",
    }
}

/// Points at the next word.
fn mistake<'a>(input: &'a str, message: impl Into<String>) -> Mistake<'a> {
    let at = input.trim_start();
    let len = constant_text(at).map_or(0, |(rest, _)| at.len() - rest.len());
    Mistake {
        at,
        len,
        message: message.into(),
    }
}

fn token<'a, T>(
    mut parser: impl Parser<&'a str, Output = T, Error = ()>,
    input: &'a str,
) -> Option<(&'a str, T)> {
    parser.parse(input.trim_start()).ok()
}

fn is_name_char(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '.' | '-')
}

fn symbol<'a>(input: &'a str, symbol: &str) -> Option<&'a str> {
    token(tag(symbol), input).map(|(rest, _)| rest)
}

fn keyword<'a>(input: &'a str, word: &str) -> Option<&'a str> {
    token(
        terminated(tag_no_case(word), not(satisfy(is_name_char))),
        input,
    )
    .map(|(rest, _)| rest)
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
    let (rest, text) = token(take_while1(is_name_char), input)
        .ok_or_else(|| mistake(input, "expected a field's name"))?;
    let name = Name::parse(text).map_err(|message| mistake(input, message))?;
    let kind = || {
        name.field
            .map(|field| field.kind)
            .ok_or_else(|| mistake(input, "a protocol has no value; name one of its fields"))
    };
    if let Some((rest, relation)) = relation(rest) {
        operand(rest, kind()?)
            .map(|(rest, operand)| (rest, Filter::Compare(name, relation, operand)))
    } else if let Some(rest) = keyword(rest, "in") {
        set(rest, kind()?).map(|(rest, members)| (rest, Filter::In(name, members)))
    } else if let Some(rest) = keyword(rest, "not").and_then(|rest| keyword(rest, "in")) {
        let outside = |members| {
            Filter::All(vec![
                Filter::Exists(name),
                Filter::Not(Filter::In(name, members).into()),
            ])
        };
        set(rest, kind()?).map(|(rest, members)| (rest, outside(members)))
    } else if let Some(after) = keyword(rest, "contains") {
        let kind = if name.layer.has_octets() {
            kind().unwrap_or(Kind::Octets)
        } else {
            kind()?
        };
        match kind {
            Kind::Octets | Kind::Text => {
                constant(after, kind).map(|(rest, part)| (rest, Filter::Contains(name, part)))
            }
            _ => Err(mistake(
                rest,
                "`contains` is for text and octets; did you mean `==`?",
            )),
        }
    } else {
        Ok((rest, Filter::Exists(name)))
    }
}

fn relation(input: &str) -> Option<(&str, Relation)> {
    RELATIONS
        .into_iter()
        .find_map(|(sign, words, holds, quantifier)| {
            let rest = symbol(input, sign)
                .or_else(|| words.iter().find_map(|word| keyword(input, word)))?;
            Some((rest, Relation { holds, quantifier }))
        })
}

fn operand(input: &str, kind: Kind) -> Parsed<'_, Operand> {
    let other = token(take_while1(is_name_char), input)
        .and_then(|(rest, text)| Some((rest, Name::find(text)?)));
    match other.map(|(rest, name)| (rest, name, name.field)) {
        Some((rest, name, Some(field))) if field.kind == kind => Ok((rest, Operand::Field(name))),
        Some((.., Some(_))) => Err(mistake(
            input,
            format!("expected a field of the same kind: {}", kind.name()),
        )),
        _ => constant(input, kind).map(|(rest, literal)| (rest, Operand::Literal(literal))),
    }
}

/// Members are separated by commas or, as in older Wireshark, by spaces.
fn set(input: &str, kind: Kind) -> Parsed<'_, Vec<(Literal, Literal)>> {
    let mut input = symbol(input, "{")
        .ok_or_else(|| mistake(input, "expected a set, such as {1, 2, 9..11}"))?;
    let mut members = Vec::new();
    loop {
        let (rest, low) = constant(input, kind)?;
        let (rest, high) =
            symbol(rest, "..").map_or(Ok((rest, low.clone())), |rest| constant(rest, kind))?;
        members.push((low, high));
        if let Some(rest) = symbol(rest, "}") {
            return Ok((rest, members));
        } else if rest.trim().is_empty() {
            return Err(mistake(rest, "expected `}`"));
        }
        input = symbol(rest, ",").unwrap_or(rest);
    }
}

fn constant(input: &str, kind: Kind) -> Parsed<'_, Literal> {
    let Some((rest, (text, quoting))) = constant_text(input) else {
        return Err(mistake(
            input,
            if symbol(input, "\"").is_some() {
                "this quote is never closed"
            } else {
                "expected a value"
            },
        ));
    };
    Literal::parse(&text, quoting, kind)
        .map(|literal| (rest, literal))
        .map_err(|expected| mistake(input, format!("expected {expected}")))
}

/// In quotes, a backslash escapes a quote or itself and is otherwise kept, since names show octets as `\xNN`.
fn constant_text(input: &str) -> Option<(&str, (String, Quoting))> {
    let escaped = preceded(char('\\'), satisfy(|c| matches!(c, '"' | '\\')));
    let quoted = delimited(char('"'), many0(alt((escaped, none_of("\"")))), char('"'));
    let unquoted_char = preceded(
        not(tag("..")),
        satisfy(|c| is_name_char(c) || matches!(c, ':' | '/')),
    );
    let unquoted = recognize(many1(unquoted_char));
    token(
        alt((
            quoted.map(|text| (String::from_iter(text), Quoting::Quoted)),
            unquoted.map(|text: &str| (text.to_owned(), Quoting::Unquoted)),
        )),
        input,
    )
}
