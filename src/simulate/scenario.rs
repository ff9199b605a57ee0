//! The options of a run.

use super::line::Impairments;
use super::side::Side;
use super::{CapturePoint, Encoding, Fault, ResendStyle};
use crate::speaker::{Codec, Implementation, Millis, RequestForm};
use crate::wire::{Dialect, Sequence};

/// Destinations that both routers have a route to, so that each holds an alternative.
pub(super) const SHARED: u32 = 2;
/// Destinations that come and go, beyond those that a router starts with.
pub(super) const SPARE: u32 = 4;

#[derive(Clone, Debug)]
pub(crate) struct Scenario {
    pub implementation: Implementation,
    pub dialect: Dialect,
    pub encoding: Encoding,
    /// The first router's. The second has a quarter as many.
    pub routes: u32,
    /// For how many seconds routes change and the line loses.
    pub duration: u64,
    pub loss: f64,
    /// One way; by the seed if `None`.
    pub delay: Option<Millis>,
    pub impairments: Impairments,
    pub seed: u64,
    pub resend_style: ResendStyle,
    pub in_flight: usize,
    pub capture_point: CapturePoint,
    pub multicast: bool,
    pub restarts: u32,
    pub outages: u32,
    /// In seconds.
    pub outage_length: u64,
    /// The line recovers before a router gives up, and the run goes on until all is settled.
    pub recovers: bool,
    /// The first router's; by the seed if `None`.
    pub first_sequence: Option<Sequence>,
    pub fault: Option<&'static Fault>,
}

impl Default for Scenario {
    fn default() -> Self {
        Self {
            implementation: Implementation::Rfc,
            dialect: Dialect::Triggered,
            encoding: Encoding::RipV2,
            routes: 30,
            duration: 120,
            loss: 0.0,
            delay: None,
            impairments: Impairments::NONE,
            seed: 1,
            resend_style: ResendStyle::Subset,
            in_flight: 1,
            capture_point: CapturePoint::First,
            multicast: false,
            restarts: 0,
            outages: 0,
            outage_length: 30,
            recovers: true,
            first_sequence: None,
            fault: None,
        }
    }
}

impl Scenario {
    /// Whether it goes beyond the RFCs' routers on a short, orderly line, and so may end in any state.
    /// Its packets are then stamped and numbered as a host does it, and its end has a time limit.
    pub(crate) fn is_adverse(&self) -> bool {
        self.delay.is_some()
            || !self.impairments.is_none()
            || self.implementation == Implementation::Bird
    }

    /// Whether its requests have no entry, in a dialect and protocol that BIRD speaks.
    pub(crate) fn has_requests_that_bird_ignores(&self) -> bool {
        self.codec().request_form == RequestForm::Empty
            && self.dialect == Dialect::Triggered
            && !self.encoding.protocol().is_ipx()
    }

    pub(super) fn codec(&self) -> Codec {
        let mut codec = Codec::new(self.encoding, self.dialect);
        if self.implementation == Implementation::Bird {
            codec.request_form = RequestForm::WholeTableEntry;
        }
        codec
    }

    /// The destinations that one router may have routes to, the shared ones aside.
    pub(super) fn own_targets(&self, side: Side) -> std::ops::Range<u32> {
        let second = SHARED + self.routes + SPARE;
        if side == Side::First {
            SHARED..second
        } else {
            second..second + self.routes / 4 + SPARE
        }
    }

    /// A destination that is neither router's.
    pub(super) fn first_unused(&self) -> u32 {
        self.own_targets(Side::Second).end
    }

    /// Whether every table that the run can lead to fits RFC 1582's 255 fragments.
    pub(crate) fn fits(&self) -> bool {
        let room = self.encoding.routes_per_packet() * if self.fault.is_some() { 252 } else { 254 };
        self.dialect != Dialect::Demand || self.first_unused() as usize <= room
    }
}
