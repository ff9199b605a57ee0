//! A run's capture, read back as packets.

use std::ops::ControlFlow;

use crate::capture::{LinkType, Span};
use crate::replay::{Observation, Observer, Settings};
use crate::session::Tracker;
use crate::simulate::{Scenario, Side, simulate};
use crate::testing::{capture_of, observe};
use crate::wire::Role;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct MessageSeen {
    /// Since the first frame.
    pub time: Span,
    pub from: Side,
    pub is_multicast: bool,
    pub ip_id: u32,
    pub role: Role,
    pub sequence: Option<u16>,
    pub flush: bool,
    pub entries: usize,
}

struct Collector<'a>(&'a Scenario, Vec<MessageSeen>);

impl Observer for Collector<'_> {
    fn message(&mut self, observation: &Observation<'_>, _: &Tracker) -> ControlFlow<()> {
        let envelope = &observation.packet.datagram.envelope;
        let message = &observation.packet.message;
        let is_from_first = envelope.src == self.0.encoding.address(Side::First);
        self.1.push(MessageSeen {
            time: observation.relative_time().unwrap(),
            from: if is_from_first {
                Side::First
            } else {
                Side::Second
            },
            is_multicast: envelope.dst == self.0.encoding.group(),
            ip_id: envelope.id,
            role: message.role().unwrap(),
            sequence: message.sequence().map(|sequence| sequence.0),
            flush: message.flush() == Some(true),
            entries: message.entry_count(),
        });
        ControlFlow::Continue(())
    }
}

/// The packets that both routers sent, in the capture's order.
pub(super) fn packets(scenario: &Scenario) -> Vec<MessageSeen> {
    let mut frames = Vec::new();
    simulate(scenario, |time, data| frames.push((time, data.to_vec())));
    let capture = capture_of(
        LinkType::ETHERNET.0,
        frames.iter().map(|(time, data)| (*time, &data[..])),
    );
    let mut collector = Collector(scenario, Vec::new());
    observe(&capture, &Settings::default(), &mut collector);
    collector.1
}

/// One router's packets of one kind.
pub(super) fn only(packets: &[MessageSeen], from: Side, role: Role) -> Vec<&MessageSeen> {
    packets
        .iter()
        .filter(|seen| seen.from == from && seen.role == role)
        .collect()
}
