//! A capture into a cut of it, which has what was chosen, what is needed to judge that, and no secrets.
//!
//! The smallest cut is made first, and audited. While its findings differ from the capture's, a
//! wider one is tried.

mod circuits;
mod comparison;
mod copy;
mod cut;
mod held;
mod messages;
mod original;
mod passwords;
mod scrubber;
mod survey;

pub(crate) use cut::{Cut, cut};
pub(crate) use messages::Scope;
pub(crate) use original::{Error, Request};
pub(crate) use passwords::{PasswordSearch, Passwords};
