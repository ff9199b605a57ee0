//! Tables for summaries. comfy-table holds every row, so long lists use `long_table.rs`.

use std::io::{self, Write};

use comfy_table::{CellAlignment, ColumnConstraint, ContentArrangement, Table, presets};

use super::style;
use crate::audit::Severity;
use crate::output::Look;
use crate::session::SessionState;

/// The spaces between two columns.
pub(crate) const GAP: usize = 2;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Column {
    Left(&'static str),
    Right(&'static str),
    /// The column that wraps when the table is too wide for a terminal.
    Wrapping(&'static str),
}

impl Column {
    pub(crate) fn title(self) -> &'static str {
        let (Self::Left(title) | Self::Right(title) | Self::Wrapping(title)) = self;
        title
    }
}

pub(crate) fn write(
    out: &mut dyn Write,
    columns: &[Column],
    rows: impl Iterator<Item = Vec<String>>,
    look: Look,
) -> io::Result<()> {
    // On a narrow terminal, long lines read better than a column one letter wide.
    let mut table = Table::new();
    let width = look.width.max(80);
    table
        .load_style(presets::NOTHING)
        .set_content_arrangement(if look.is_terminal {
            ContentArrangement::Dynamic
        } else {
            ContentArrangement::Disabled
        })
        .set_width(width);
    table.set_header(columns.iter().map(|column| column.title()));
    table.add_rows(rows);
    for (index, (column, kind)) in table.column_iter_mut().zip(columns).enumerate() {
        let gap = if index + 1 < columns.len() { GAP } else { 0 };
        column.set_padding((0, gap as u16));
        if let Column::Right(_) = kind {
            column.set_cell_alignment(CellAlignment::Right);
        }
        if !matches!(kind, Column::Wrapping(_)) {
            column.set_constraint(ColumnConstraint::ContentWidth);
        }
    }
    table
        .lines()
        .enumerate()
        .try_for_each(|(index, line)| match index {
            0 => writeln!(out, "{}", look.paint(style::STRONG, line.trim_end())),
            _ => writeln!(out, "{}", with_colour(line.trim_end(), look)),
        })
}

/// comfy-table would count the colour's codes as columns, so it goes in afterwards.
fn with_colour(row: &str, look: Look) -> String {
    let stalled = format!("  {}", SessionState::Stalled.name());
    row.replacen(
        &stalled,
        &look.paint(style::of(Severity::Error), &stalled),
        1,
    )
}
