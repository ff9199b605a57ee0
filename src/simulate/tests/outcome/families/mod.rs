//! Links that reach what the small random ones cannot.

mod large_tables;
mod short_line;
mod sized;
mod wide_windows;
