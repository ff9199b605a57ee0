//! The words, signs and constants of a display filter.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{tag, tag_no_case, take_while1};
use nom::character::complete::{char, none_of, satisfy};
use nom::combinator::{not, recognize};
use nom::multi::{many0, many1};
use nom::sequence::{delimited, preceded, terminated};

use super::literal::Quoting;

/// What was wrong, and the text from there on.
pub(super) struct Mistake<'a> {
    pub at: &'a str,
    pub len: usize,
    pub message: String,
}

pub(super) type Parsed<'a, T> = Result<(&'a str, T), Mistake<'a>>;

/// Makes a mistake that points at the next word.
pub(super) fn mistake<'a>(input: &'a str, message: impl Into<String>) -> Mistake<'a> {
    let at = input.trim_start();
    let len = constant_text(at).map_or(0, |(rest, _)| at.len() - rest.len());
    Mistake {
        at,
        len,
        message: message.into(),
    }
}

pub(super) fn token<'a, T>(
    mut parser: impl Parser<&'a str, Output = T, Error = ()>,
    input: &'a str,
) -> Option<(&'a str, T)> {
    parser.parse(input.trim_start()).ok()
}

pub(super) fn is_name_char(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '.' | '-')
}

pub(super) fn symbol<'a>(input: &'a str, symbol: &str) -> Option<&'a str> {
    token(tag(symbol), input).map(|(rest, _)| rest)
}

pub(super) fn keyword<'a>(input: &'a str, word: &str) -> Option<&'a str> {
    token(
        terminated(tag_no_case(word), not(satisfy(is_name_char))),
        input,
    )
    .map(|(rest, _)| rest)
}

pub(super) fn word(input: &str) -> Option<(&str, &str)> {
    token(take_while1(is_name_char), input)
}

/// Matches a function's name and its opening bracket, and gives the rest of the input.
pub(super) fn call<'a>(input: &'a str, function: &str) -> Option<&'a str> {
    symbol(keyword(input, function)?, "(")
}

/// In quotes, a backslash escapes a quote or itself and is otherwise kept, since names show octets as `\xNN`.
pub(super) fn constant_text(input: &str) -> Option<(&str, (String, Quoting))> {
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
