//! Links that reach what the small random ones cannot.

mod hub;
mod large_tables;
mod late_packet;
mod shared_addresses;
mod shared_counter;
mod short_line;
mod sized;
mod wide_windows;
