//! Tables for summaries. comfy-table holds every row, so lists that can be long do not come here.

use std::io::{self, Write};

use comfy_table::{CellAlignment, ColumnConstraint, ContentArrangement, Table, presets};

use super::{Look, style};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Column {
    Left(&'static str),
    Right(&'static str),
    /// The column that wraps when the table is too wide.
    Wrapping(&'static str),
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
        .set_content_arrangement(ContentArrangement::Dynamic)
        .set_width(width);
    table.set_header(
        columns
            .iter()
            .map(|(Column::Left(title) | Column::Right(title) | Column::Wrapping(title))| title),
    );
    table.add_rows(rows);
    for (index, (column, kind)) in table.column_iter_mut().zip(columns).enumerate() {
        column.set_padding((0, if index + 1 < columns.len() { 2 } else { 0 }));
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
            _ => writeln!(out, "{}", line.trim_end()),
        })
}
