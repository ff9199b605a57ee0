//! Tables for summaries. comfy-table holds every row, so long lists use `long_table.rs`.

use std::io::{self, Write};

use anstyle::Style;
use comfy_table::{CellAlignment, ColumnConstraint, ContentArrangement, Table, presets};
use unicode_width::UnicodeWidthStr;

use super::style;
use crate::output::Styling;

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

/// A row, one of whose cells may be in colour.
pub(crate) struct Row {
    /// The first cell must not be empty.
    pub cells: Vec<String>,
    pub highlight: Option<Highlight>,
}

/// The cell to colour. It must be aligned left, and no cell up to it may wrap.
#[derive(Clone, Copy)]
pub(crate) struct Highlight {
    pub column: usize,
    pub style: Style,
}

pub(crate) fn write(
    out: &mut dyn Write,
    columns: &[Column],
    rows: impl Iterator<Item = Vec<String>>,
    styling: Styling,
) -> io::Result<()> {
    let rows = rows.map(|cells| Row {
        cells,
        highlight: None,
    });
    write_rows(out, columns, &Vec::from_iter(rows), styling)
}

/// Colour goes in after the layout, since comfy-table would count its codes as text.
pub(crate) fn write_rows(
    out: &mut dyn Write,
    columns: &[Column],
    rows: &[Row],
    styling: Styling,
) -> io::Result<()> {
    let table = lay_out(columns, rows, styling);
    let widths = table.column_max_content_widths();
    let mut lines = table.lines();
    if let Some(heading) = lines.next() {
        writeln!(out, "{}", styling.paint(style::STRONG, heading.trim_end()))?;
    }
    let mut rows = rows.iter();
    for line in lines {
        let line = line.trim_end();
        // The later lines of a row that wraps have nothing in the first column.
        let starts_row = line.chars().take(widths[0].into()).any(|c| c != ' ');
        let row = if starts_row { rows.next() } else { None };
        match row {
            Some(row) => writeln!(out, "{}", row.paint(line, &widths, styling))?,
            None => writeln!(out, "{line}")?,
        }
    }
    Ok(())
}

impl Row {
    /// Colours the highlighted cell in the row's first line, with the gap before it.
    fn paint(&self, line: &str, widths: &[u16], styling: Styling) -> String {
        let Some(Highlight { column, style }) = self.highlight else {
            return line.into();
        };
        let earlier_columns = widths[..column].iter();
        let start: usize = earlier_columns.map(|&width| usize::from(width) + GAP).sum();
        // A name may have characters of any length in octets.
        let cells = self.cells[..column].iter();
        let extra: usize = cells
            .map(|cell| cell.len().saturating_sub(cell.width()))
            .sum();
        let Some((before, rest)) = line.split_at_checked((start + extra).saturating_sub(GAP))
        else {
            return line.into();
        };
        let end = start + extra + self.cells[column].len();
        let (cell, after) = rest
            .split_at_checked(end - before.len())
            .unwrap_or((rest, ""));
        format!("{before}{}{after}", styling.paint(style, cell))
    }
}

fn lay_out(columns: &[Column], rows: &[Row], styling: Styling) -> Table {
    // On a narrow terminal, long lines read better than a column one letter wide.
    let mut table = Table::new();
    let width = styling.width.max(80);
    table
        .load_style(presets::NOTHING)
        .set_content_arrangement(if styling.is_terminal {
            ContentArrangement::Dynamic
        } else {
            ContentArrangement::Disabled
        })
        .set_width(width);
    table.set_header(columns.iter().map(|column| column.title()));
    table.add_rows(rows.iter().map(|row| &row.cells));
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
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_highlighted_cell_is_coloured_though_rows_wrap() {
        let styling = Styling {
            has_colour: true,
            width: 80,
            is_terminal: true,
        };
        let row = |id: &str, highlight| Row {
            cells: vec![id.into(), "stalled".into(), ["stalled"; 20].join(" ")],
            highlight,
        };
        let style = style::GOOD;
        let rows = [
            row("1", None),
            row("200", Some(Highlight { column: 1, style })),
        ];
        let columns = [
            Column::Right("Id"),
            Column::Left("State"),
            Column::Wrapping("Findings"),
        ];
        let mut out = Vec::new();
        write_rows(&mut out, &columns, &rows, styling).unwrap();
        let out = String::from_utf8(out).unwrap();
        assert!(out.lines().count() > 3);
        assert_eq!(out.matches(&style.to_string()).count(), 1);
        assert!(out.contains(&format!("\n200{style}  stalled{style:#}  stalled")));
    }
}
