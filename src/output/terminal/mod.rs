//! Colour, width and tables, which all the text forms share.

pub(crate) mod long_table;
pub(crate) mod style;
pub(crate) mod table;
