//! Whether the circuit under the routers is up, and what they do when it comes back.

pub(super) mod circuit_down;
mod missing_reprime;
#[cfg(test)]
mod tests;

use crate::audit::Rule;

pub(super) static RULES: &[&Rule] = &[&circuit_down::RULE, &missing_reprime::RULE];
