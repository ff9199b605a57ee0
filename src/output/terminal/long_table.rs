//! Tables that may have millions of rows, written one row at a time.
//!
//! comfy-table cannot do that: it lays out every row in memory before it gives the first line.

use std::fmt::{Display, Write};

use super::table::{Column, GAP};

/// The columns of a table and their widths. The caller goes over its rows twice: first to
/// [`fit`](Self::fit) them, and then to write each [`line`](Self::line).
pub(crate) struct LongTable<const N: usize> {
    columns: [Column; N],
    widths: [usize; N],
}

impl<const N: usize> LongTable<N> {
    pub(crate) fn new(columns: [Column; N]) -> Self {
        Self {
            columns,
            widths: columns.map(|column| column.title().len()),
        }
    }

    /// Widens the columns to hold these cells.
    pub(crate) fn fit(&mut self, cells: &[impl AsRef<str>; N]) {
        for (width, cell) in self.widths.iter_mut().zip(cells) {
            *width = cell.as_ref().chars().count().max(*width);
        }
    }

    pub(crate) fn heading(&self) -> String {
        self.line(&self.columns.map(Column::title))
    }

    /// No cell wraps. One that was not fitted pushes the rest of its line to the right.
    pub(crate) fn line(&self, cells: &[impl Display; N]) -> String {
        let mut line = String::with_capacity(self.widths.iter().sum::<usize>() + N * GAP);
        for ((cell, column), width) in cells.iter().zip(self.columns).zip(self.widths) {
            let written = match column {
                Column::Right(_) => write!(line, "{cell:>width$}{:GAP$}", ""),
                Column::Left(_) | Column::Wrapping(_) => write!(line, "{cell:<width$}{:GAP$}", ""),
            };
            written.expect("a string takes every write");
        }
        line.truncate(line.trim_end().len());
        line
    }
}
