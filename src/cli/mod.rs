//! Arguments into a run, one file a command.

mod commands;
mod console;
mod input;
mod interrupt;
mod options;
mod output_file;
mod program;
mod reading;
mod settings;
#[cfg(test)]
mod tests;
mod tips;

pub use program::run_command_line;
