//! `routes --json`.

use serde::Serialize;
use serde_with::skip_serializing_none;

use super::{Source, Text};
use crate::capture::FrameId;
use crate::link::Address;
use crate::session::{Change, RouteState, SessionId};
use crate::wire::{Destination, Metric, Protocol};

/// One line of `trig-rip routes --json`: a route that `to` holds from `from`, or with `--history` or `--changes` a change to it.
#[skip_serializing_none]
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(crate) struct Route<'a> {
    pub file: &'a str,
    pub session: SessionId,
    pub protocol: Protocol,
    pub from: Text<Address>,
    /// What `--name` calls `from`.
    pub from_name: Option<&'static str>,
    /// The peer, or for plain RIP and unknown peers the group that was addressed.
    pub to: Text<Address>,
    /// What `--name` calls `to`.
    pub to_name: Option<&'static str>,
    /// A prefix, an IPX network (`00a44c01`) or a service (`0004:FS_1`).
    pub destination: Text<&'a Destination>,
    /// As last advertised.
    pub metric: Metric,
    /// With `--history`, left out once the route is deleted, and `unconfirmed` if no ack was seen for the change.
    pub state: Option<RouteState>,
    /// The frame that last advertised it, or that flushed or omitted it.
    pub frame: FrameId,
    #[serde(flatten)]
    pub source: Option<Source>,
    /// The capture has no flush or whole update from this sender, so `to` may hold further routes.
    pub partial: bool,
    /// The frame since which the whole table is known, unless it is `partial`.
    pub known_since_frame: Option<FrameId>,
    /// With `--merge`: where `known_since_frame` came from.
    pub known_since_source: Option<Source>,
    /// If the circuit is down at the end, the frame from which the RFCs have the route age. A router that is not told of the failure keeps it.
    pub circuit_down_frame: Option<FrameId>,
    /// Only with `--history`.
    pub change: Option<Change>,
    /// RFC 3339, in UTC: when it was last advertised or its hold-down began, or with `--history` when it changed.
    pub time: Option<String>,
    /// Only with `--history`: when it changed, in seconds since the capture's first frame.
    pub time_relative: Option<f64>,
    /// Only with `--history`: the ack of the response that made the change.
    pub ack_frame: Option<FrameId>,
    /// With `--merge`: where `ack_frame` came from.
    pub ack_source: Option<Source>,
    /// Only with `--history`: the rules that have a finding about that response.
    pub findings: Option<Vec<&'static str>>,
}
