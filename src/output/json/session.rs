//! `sessions --json`, and the sessions of `audit --json`.

use serde::Serialize;
use serde_with::skip_serializing_none;

use super::{Source, Text, names, seconds};
use crate::capture::FrameId;
use crate::link::{Address, Link};
use crate::output::report::results::FileReport;
use crate::output::values::time::rfc3339;
use crate::session::{self, SessionId, SessionState};
use crate::wire::{Dialect, Protocol};

/// A session of `audit --json`, and one line of `trig-rip sessions --json`.
#[skip_serializing_none]
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(crate) struct Session<'a> {
    /// Unique within its file. Numbers may be skipped.
    id: SessionId,
    file: &'a str,
    protocol: Protocol,
    dialect: Dialect,
    /// Of RIP or RIPng.
    version: Option<u8>,
    /// The first to speak comes first. There is only one for plain RIP, or if no peer was seen or addressed.
    peers: Vec<Text<Address>>,
    /// What `--name` calls each of `peers`, or else its address. Left out if none has a name.
    peer_names: Option<Vec<String>>,
    /// The interface, VLAN, DLCI or tunnel, in words.
    link: Text<&'a Link>,
    first_frame: FrameId,
    last_frame: FrameId,
    /// With `--merge`: where `first_frame` came from.
    first_source: Option<Source>,
    /// With `--merge`: where `last_frame` came from.
    last_source: Option<Source>,
    /// The time of `first_frame`: RFC 3339, in UTC.
    time: Option<String>,
    /// The time of `last_frame`.
    last_time: Option<String>,
    /// With `--both-ends`: the file that `first_frame` is in.
    first_frame_file: Option<&'a str>,
    /// With `--both-ends`: the file that `last_frame` is in.
    last_frame_file: Option<&'a str>,
    requests: u64,
    responses: u64,
    acks: u64,
    /// The responses that sent something again.
    resends: u64,
    /// The packets that their receiver had to discard.
    discarded: u64,
    /// The median time from a sending to its resend, in seconds.
    resend_interval: Option<f64>,
    ack_time: Option<Spread>,
    state: SessionState,
    /// For a plain speaker: the median time between its periodic updates, in seconds.
    update_interval: Option<f64>,
    /// For a plain speaker: its last message, in seconds since the capture's first frame.
    last_heard: Option<f64>,
    /// One for each peer that spoke, in the order of `peers`.
    directions: Vec<Direction>,
}

/// In seconds.
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
struct Spread {
    min: f64,
    median: f64,
    max: f64,
}

/// What one router of a session sent.
#[skip_serializing_none]
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
struct Direction {
    from: Text<Address>,
    /// What `--name` calls `from`.
    from_name: Option<&'static str>,
    requests: u64,
    /// Its responses, resends too.
    updates: u64,
    acks: u64,
    resends: u64,
    discarded: u64,
    /// The median time from a sending to its resend, in seconds.
    resend_interval: Option<f64>,
    /// Until its responses were acknowledged.
    ack_time: Option<Spread>,
    /// With `--both-ends`: its requests, responses and acks, in the capture at its own end.
    sent: Option<u64>,
    /// With `--both-ends`: those that never arrived, unless the fate of all is unknown.
    lost: Option<u64>,
    /// With `--both-ends`: those that left while the other capture was not running. They may be lost too.
    unknown: Option<u64>,
    /// With `--both-ends`: the further copies that arrived.
    doubled: Option<u64>,
    /// With `--both-ends`: those that arrived after one that was sent later.
    reordered: Option<u64>,
    /// With `--both-ends`, if packets got through both ways: the time from one capture to the other.
    delay: Option<Spread>,
}

impl<'a> Session<'a> {
    pub(crate) fn new(file: &'a FileReport, session: &'a session::Session) -> Self {
        Self {
            id: session.id,
            file: &file.name,
            protocol: session.protocol,
            dialect: session.dialect,
            version: session.version,
            peers: session.peers.iter().copied().map(Text).collect(),
            peer_names: names(&session.peers),
            link: Text(&session.link),
            first_frame: session.frames.0,
            last_frame: session.frames.1,
            first_source: Source::of(session.frames.0),
            last_source: Source::of(session.frames.1),
            time: session.times.0.map(rfc3339),
            last_time: session.times.1.map(rfc3339),
            first_frame_file: file.both_ends_file_of(session.frames.0),
            last_frame_file: file.both_ends_file_of(session.frames.1),
            requests: session.requests,
            responses: session.responses,
            acks: session.acks,
            resends: session.resends,
            discarded: session.discarded,
            resend_interval: seconds(session.resend_interval.map(|spread| spread.median)),
            ack_time: session.ack_time.map(Spread::from),
            directions: session.directions.iter().map(Direction::from).collect(),
            state: session.state,
            update_interval: seconds(session.update_interval),
            last_heard: seconds(file.since_start(session.last_heard)),
        }
    }
}

impl From<&session::Direction> for Direction {
    fn from(direction: &session::Direction) -> Self {
        let delivery = direction.delivery;
        Self {
            from: Text(direction.from),
            from_name: direction.from.name(),
            requests: direction.requests,
            updates: direction.responses,
            acks: direction.acks,
            resends: direction.resends,
            discarded: direction.discarded,
            resend_interval: seconds(direction.resend_interval.map(|spread| spread.median)),
            ack_time: direction.ack_time.map(Spread::from),
            sent: delivery.map(|delivery| delivery.sent),
            lost: delivery
                .filter(|delivery| delivery.unknown < delivery.sent)
                .map(|delivery| delivery.lost),
            unknown: delivery.map(|delivery| delivery.unknown),
            doubled: delivery.map(|delivery| delivery.doubled),
            reordered: delivery.map(|delivery| delivery.reordered),
            delay: delivery
                .and_then(|delivery| delivery.delay)
                .map(Spread::from),
        }
    }
}

impl From<session::Spread> for Spread {
    fn from(spread: session::Spread) -> Self {
        Self {
            min: spread.min.as_seconds(),
            median: spread.median.as_seconds(),
            max: spread.max.as_seconds(),
        }
    }
}
