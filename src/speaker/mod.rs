//! Speakers of RFC 2091 and RFC 1582, with no clock and no socket.
//!
//! They share no protocol logic with the tracker, so that each tests the other.

mod bird;
mod database;
mod machine;
mod pdu;
mod procedures;
mod rfc1582;
mod rfc2091;
mod timer;

pub(crate) use bird::ROUTES_PER_PACKET as BIRD_ROUTES_PER_PACKET;
pub(crate) use database::Database;
pub(crate) use machine::{Settings, Speaker};
pub(crate) use pdu::{Mark, Pdu, Route, Target};
pub(crate) use procedures::{Core, Implementation};
pub(crate) use rfc2091::ResendStyle;
pub(crate) use timer::{DATABASE_TIMER, Millis, ResendLimit, SECOND};
