//! Arguments into a run, one file a command.

mod annotate;
mod audit;
mod completions;
mod console;
mod dump;
mod explain;
mod fields;
mod flow;
mod gaps;
mod input;
mod interrupt;
mod keys;
mod man;
mod mib;
mod options;
mod output_file;
mod pipe;
mod probe;
mod program;
mod progress;
mod routes;
mod sessions;
mod side_by_side;
mod simulate;
#[cfg(test)]
mod tests;
mod time;
mod tips;
mod wireshark;

pub use program::run_command_line;
