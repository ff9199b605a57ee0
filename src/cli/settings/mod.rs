//! `trig-rip.toml`. Its flags become the defaults of clap's arguments, so a command reads them as it reads any flag.

pub(crate) mod choice;
mod document;
mod flags;
pub(crate) mod in_force;
pub(crate) mod load;
mod tables;
#[cfg(test)]
mod tests;
