//! The two sides of a test.
//!
//! ```text
//! term  = ( name | "count(" name ")" | "len(" name ")" ) [ "[" range { "," range } "]" ] [ "&" constant ]
//! range = place | [place] ":" [length] | place "-" place
//! ```

use nom::character::complete::{i32, u16};

use super::Name;
use super::expression::Operand;
use super::field::Kind;
use super::literal::{Literal, Quoting};
use super::term::{Range, RangeEnd, Term};
use super::tokens::{Parsed, call, constant_text, keyword, mistake, symbol, token, word};

pub(super) fn term(input: &str) -> Parsed<'_, Term> {
    let (mut rest, mut term) = if let Some(inside) = call(input, "count") {
        argument(inside).map(|(rest, name)| (rest, Term::Count(name)))?
    } else if let Some(inside) = call(input, "len") {
        let (rest, name) = argument(inside)?;
        (rest, Term::Len(of_octets(Term::Field(name), inside)?))
    } else {
        name(input).map(|(rest, name)| (rest, Term::Field(name)))?
    };
    if let Some(inside) = symbol(rest, "[") {
        let (after, ranges) = ranges(inside)?;
        term = Term::Slice(of_octets(term, input)?, ranges);
        rest = after;
    }
    let is_and = symbol(rest, "&&").is_some();
    match symbol(rest, "&")
        .or_else(|| keyword(rest, "bitwise_and"))
        .filter(|_| !is_and)
    {
        Some(after) => {
            constant(after, &term).map(|(rest, mask)| (rest, Term::Masked(term.into(), mask)))
        }
        None => Ok((rest, term)),
    }
}

fn name(input: &str) -> Parsed<'_, Name> {
    let (rest, text) = word(input).ok_or_else(|| mistake(input, "expected a field's name"))?;
    Ok((
        rest,
        Name::parse(text).map_err(|message| mistake(input, message))?,
    ))
}

fn argument(input: &str) -> Parsed<'_, Name> {
    let (rest, name) = name(input)?;
    Ok((
        symbol(rest, ")").ok_or_else(|| mistake(rest, "expected `)`"))?,
        name,
    ))
}

fn of_octets(term: Term, at: &str) -> Result<Box<Term>, super::tokens::Mistake<'_>> {
    match term.kind() {
        Some(Kind::Octets | Kind::Text | Kind::Ipv4 | Kind::Ipv6) => Ok(term.into()),
        Some(_) => Err(mistake(
            at,
            "only text, octets and addresses have a length, or can be sliced",
        )),
        None => Err(mistake(
            at,
            "this header's octets are not kept; use its fields, or `frame`",
        )),
    }
}

fn ranges(mut input: &str) -> Parsed<'_, Vec<Range>> {
    let mut ranges = Vec::new();
    loop {
        let (rest, range) = range(input)
            .ok_or_else(|| mistake(input, "expected a slice, such as [0], [4:2] or [4-5]"))?;
        ranges.push(range);
        match (symbol(rest, ","), symbol(rest, "]")) {
            (Some(rest), _) => input = rest,
            (_, Some(rest)) => return Ok((rest, ranges)),
            _ => return Err(mistake(rest, "expected `]`")),
        }
    }
}

fn range(input: &str) -> Option<(&str, Range)> {
    let start = token(i32, input);
    let rest = start.map_or(input, |(rest, _)| rest);
    let (rest, end) = if let Some(rest) = symbol(rest, ":") {
        token(u16, rest).map_or((rest, RangeEnd::Inclusive(-1)), |(rest, length)| {
            (rest, RangeEnd::Length(length))
        })
    } else if let Some(rest) = symbol(start?.0, "-") {
        token(i32, rest).map(|(rest, last)| (rest, RangeEnd::Inclusive(last)))?
    } else {
        (rest, RangeEnd::Length(1))
    };
    Some((
        rest,
        Range {
            start: start.map_or(0, |(_, start)| start),
            end,
        },
    ))
}

/// What `left` is compared with.
pub(super) fn operand<'a>(input: &'a str, left: &Term) -> Parsed<'a, Operand> {
    let is_term = word(input)
        .and_then(|(_, text)| Name::find(text))
        .is_some_and(|name| name.field.is_some())
        || call(input, "count").or(call(input, "len")).is_some();
    match left.kind() {
        Some(kind) if is_term => {
            let (rest, right) = term(input)?;
            if right.kind() != Some(kind) {
                return Err(mistake(
                    input,
                    format!("expected a field of the same kind: {}", kind.name()),
                ));
            }
            Ok((rest, Operand::Term(right)))
        }
        _ => constant(input, left).map(|(rest, literal)| (rest, Operand::Literal(literal))),
    }
}

/// Members are separated by commas or, as in older Wireshark, by spaces.
pub(super) fn set<'a>(input: &'a str, left: &Term) -> Parsed<'a, Vec<(Literal, Literal)>> {
    let mut input = symbol(input, "{")
        .ok_or_else(|| mistake(input, "expected a set, such as {1, 2, 9..11}"))?;
    let mut members = Vec::new();
    loop {
        let (rest, low) = constant(input, left)?;
        let (rest, high) =
            symbol(rest, "..").map_or(Ok((rest, low.clone())), |rest| constant(rest, left))?;
        members.push((low, high));
        if let Some(rest) = symbol(rest, "}") {
            return Ok((rest, members));
        } else if rest.trim().is_empty() {
            return Err(mistake(rest, "expected `}`"));
        }
        input = symbol(rest, ",").unwrap_or(rest);
    }
}

pub(super) fn constant<'a>(input: &'a str, left: &Term) -> Parsed<'a, Literal> {
    let Some((rest, (text, quoting))) = constant_text(input) else {
        let is_quote = symbol(input, "\"").is_some();
        return Err(mistake(
            input,
            if is_quote {
                "this quote is never closed"
            } else {
                "expected a value"
            },
        ));
    };
    let literal =
        Literal::parse(&text, quoting, left.kind().unwrap_or(Kind::Octets)).or_else(|expected| {
            match left {
                Term::Field(name) if name.field.is_some_and(|field| field.names.is_some()) => {
                    let value = name
                        .value_named(&text)
                        .map(|value| Literal::Integer(value.into()));
                    value.ok_or(if quoting == Quoting::Quoted {
                        "a number, or a name that `dump -V` shows for this field"
                    } else {
                        expected
                    })
                }
                _ => Err(expected),
            }
        });
    literal
        .map(|literal| (rest, literal))
        .map_err(|expected| mistake(input, format!("expected {expected}")))
}
