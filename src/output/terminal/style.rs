//! Colour and width.

use std::fmt::Display;

use anstyle::{AnsiColor, Style};

use crate::audit::{Finding, Severity};

pub(crate) const STRONG: Style = Style::new().bold();
pub(crate) const FAINT: Style = Style::new().dimmed();
pub(crate) const GOOD: Style = AnsiColor::Green.on_default().bold();

pub(crate) fn of(severity: Severity) -> Style {
    match severity {
        Severity::Error => AnsiColor::Red,
        Severity::Warning => AnsiColor::Yellow,
        Severity::Note => AnsiColor::Cyan,
    }
    .on_default()
    .bold()
}

pub(crate) fn of_finding(finding: &Finding) -> Style {
    finding.concern().map_or(STRONG, of)
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Styling {
    pub has_colour: bool,
    /// The width of the output, in columns.
    pub width: u16,
    /// Only a terminal gets its rows wrapped.
    pub is_terminal: bool,
}

/// The output of a command that prints either text or JSON lines.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Format {
    Text(Styling),
    Json,
}

impl Styling {
    /// The styling for files and pipes.
    pub(crate) const PLAIN: Self = Self {
        has_colour: false,
        width: 80,
        is_terminal: false,
    };

    pub(crate) fn paint(self, style: Style, text: impl Display) -> String {
        if self.has_colour {
            format!("{style}{text}{style:#}")
        } else {
            text.to_string()
        }
    }

    /// Wraps a paragraph. Its later lines are indented as far as `start` reaches.
    pub(crate) fn wrap(self, start: &str, text: &str) -> String {
        let indent = " ".repeat(start.len());
        let options = textwrap::Options::new(usize::from(self.width).min(100))
            .initial_indent(start)
            .subsequent_indent(&indent);
        textwrap::fill(
            text,
            options
                .break_words(false)
                .word_splitter(textwrap::WordSplitter::NoHyphenation),
        )
    }
}
