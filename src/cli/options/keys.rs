//! Keys from flags, a file or the environment. No message here repeats a secret.

use std::path::Path;

use anyhow::{Context, anyhow, bail, ensure};

use super::text_file::{self, NOT_TEXT, is_blank};
use crate::limits;
use crate::output::values::strings::printable;
use crate::wire::{Key, Keyring};

pub(crate) const VARIABLE: &str = "TRIG_RIP_KEY";

pub(crate) fn is_in_environment() -> bool {
    std::env::var_os(VARIABLE).is_some_and(|value| !value.is_empty())
}

/// The environment counts only where no flag gives a key.
pub(crate) fn gather(flags: &[String], file: Option<&Path>) -> anyhow::Result<Keyring> {
    let mut keys = flags
        .iter()
        .map(|text| key(text).context("--key"))
        .collect::<Result<Vec<_>, _>>()?;
    if let Some(path) = file {
        let place = format!("key file {}", printable(&path.to_string_lossy()));
        let with_place = |key: Key| Key {
            doubt: key
                .doubt
                .map(|doubt| format!("the key in {place}, {doubt}")),
            ..key
        };
        keys.extend(
            read(path)
                .with_context(|| place.clone())?
                .into_iter()
                .map(with_place),
        );
    }
    if let Some(value) =
        std::env::var_os(VARIABLE).filter(|value| keys.is_empty() && !value.is_empty())
    {
        let text = value
            .to_str()
            .with_context(|| format!("{VARIABLE} is not UTF-8"))?;
        // A CI secret is often saved with its line ending.
        for line in text.split(['\r', '\n']).filter(|line| !line.is_empty()) {
            let key = key(line).context(VARIABLE)?;
            let doubt = oddity(&String::from_utf8_lossy(&key.secret)).map(|oddity| {
                format!("the key in {VARIABLE}, which has {oddity}; write ID:SECRET")
            });
            keys.push(Key { doubt, ..key });
        }
    }
    Ok(Keyring(keys))
}

/// Splits `[ID:]SECRET`. A leading colon says that there is no id.
fn split(text: &str) -> anyhow::Result<(Option<u8>, &str)> {
    match text.split_once(':').map(|(id, secret)| (id.trim(), secret)) {
        Some(("", secret)) => Ok((None, secret)),
        Some((id, secret)) if id.bytes().all(|octet| octet.is_ascii_digit()) => match id.parse() {
            Ok(id) => Ok((Some(id), secret)),
            Err(_) => {
                bail!(
                    "a key id runs from 0 to 255; if the digits are part of the secret, put a colon before them"
                )
            }
        },
        _ => Ok((None, text)),
    }
}

fn checked(id: Option<u8>, secret: &str) -> anyhow::Result<Key> {
    ensure!(
        !secret.is_empty(),
        "the secret is empty; write SECRET or ID:SECRET"
    );
    Ok(Key::new(id, secret))
}

fn key(text: &str) -> anyhow::Result<Key> {
    split(text).and_then(|(id, secret)| checked(id, secret))
}

fn read(path: &Path) -> anyhow::Result<Vec<Key>> {
    parse_file(&text_file::read(path, limits::KEY_FILE_SIZE)?)
}

/// Space around a secret is no part of it, unless it is inside double quotes.
pub(crate) fn parse_file(octets: &[u8]) -> anyhow::Result<Vec<Key>> {
    let parse_line = |line: &str| {
        ensure!(
            !line.contains([char::REPLACEMENT_CHARACTER, '\0']),
            NOT_TEXT
        );
        let (id, secret) = split(line)?;
        let secret = secret.trim_matches(is_blank);
        checked(
            id,
            secret
                .strip_prefix('"')
                .and_then(|secret| secret.strip_suffix('"'))
                .unwrap_or(secret),
        )
    };
    let lines = text_file::lines(octets);
    let keys = lines
        .iter()
        .zip(1..)
        .filter(|(line, _)| !line.is_empty() && !line.starts_with('#'))
        .map(|(line, number)| {
            let key = parse_line(line).with_context(|| format!("line {number}"))?;
            let doubt = oddity(&String::from_utf8_lossy(&key.secret))
                .filter(|_| !line.starts_with(':'))
                .map(|oddity| {
                    format!(
                        "line {number}, which has {oddity}; \
                         write ID:SECRET or SECRET, with nothing else on the line"
                    )
                });
            Ok(Key { doubt, ..key })
        })
        .collect::<anyhow::Result<Vec<_>>>()?;
    if keys.is_empty() {
        Err(anyhow!(
            "it has no key; write one SECRET or ID:SECRET a line"
        ))
    } else {
        Ok(keys)
    }
}

/// Names anything in a secret that a spreadsheet or an editor may have added by mistake.
fn oddity(secret: &str) -> Option<&'static str> {
    let after_digits = secret.trim_start_matches(|c: char| c.is_ascii_digit());
    let starts_with_id =
        after_digits.len() < secret.len() && after_digits.starts_with([' ', ':', '=', '|']);
    let signs: [(&[char], _); 4] = [
        (&['\t'], "a tab"),
        (&[','], "a comma"),
        (&[';'], "a semicolon"),
        (
            &['"', '\'', '\u{2018}', '\u{2019}', '\u{201c}', '\u{201d}'],
            "quotes",
        ),
    ];
    let comment = [" #", "\t#", " //"]
        .iter()
        .any(|start| secret.contains(start))
        .then_some("a comment");
    let sign = signs
        .into_iter()
        .find(|(signs, _)| secret.contains(*signs))
        .map(|(_, name)| name);
    comment
        .or(sign)
        .or(starts_with_id.then_some("a number before the secret"))
}
