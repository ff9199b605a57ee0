//! Speakers of RFC 2091 and RFC 1582, with no clock and no socket.
//!
//! They share no protocol logic with the tracker, so that each tests the other.

mod bird;
mod codec;
mod database;
mod machine;
mod pdu;
mod procedures;
mod rfc1582;
mod rfc2091;
mod target;
mod timer;

pub(crate) use codec::{Codec, Encoding, Refusal, RequestForm};
pub(crate) use database::{Database, Import};
pub(crate) use machine::{Settings, Speaker, Transmit};
pub(crate) use pdu::{Mark, Pdu, Route};
pub(crate) use procedures::{Core, Implementation};
pub(crate) use rfc2091::ResendStyle;
pub(crate) use target::{Service, Target};
pub(crate) use timer::{Millis, ResendLimit, SECOND, Timers};
