use std::net::Ipv4Addr;

use crate::capture::{FrameNumber, Span, Timestamp};
use crate::limits::{self, Exceeded};
use crate::link::{Address, Datagram, Envelope, Link, Ports};
use crate::session::{Config, Inspector, Packet, Sighting, Stamp, Tracker};
use crate::wire::{Message, Protocol};

/// Feeds a tracker messages 10 µs apart, until a limit stops it. Gives how many it took.
fn feed(
    config: Config,
    messages: impl Iterator<Item = (u32, u32, Vec<u8>)>,
) -> (u64, Option<Exceeded>) {
    let mut inspector = Inspector::new(&config);
    let mut tracker = Tracker::new(config);
    let mut frame = FrameNumber(0);
    let link = Link::default();
    for (src, dst, payload) in messages {
        let [src, dst] = [src, dst].map(|address| Address::V4(Ipv4Addr::from(address)));
        let steady = Timestamp(0) + Span(10_000) * frame.advance().0 as i64;
        let envelope = Envelope {
            src,
            dst,
            ports: Ports { src: 520, dst: 520 },
            id: 0,
            hops: 1,
            ip_len: None,
            missing: 0,
            wrong_length: None,
            wrong_checksum: None,
            link_broadcast: Some(false),
            is_point_to_point: false,
            direction: None,
            is_damaged: false,
            ipx_framing: None,
            src_mac: None,
            dst_mac: None,
            channel: None,
        };
        let stamp = Stamp {
            frame: frame.into(),
            time: None,
            steady,
            src,
            dst,
        };
        let message = Message::decode(Protocol::Rip, &payload);
        let datagram = Datagram {
            envelope,
            link: &link,
            payload: &payload,
            member_links: &[],
            earlier_frames: &[],
        };
        let packet = Packet {
            sighting: Sighting::Only,
            stamp,
            datagram,
            message,
            verified: None,
        };
        if let Err(exceeded) = tracker.observe(&packet, &inspector.inspect(&packet)) {
            return (frame.0, Some(exceeded));
        }
        tracker.clear_events();
    }
    (frame.0, None)
}

fn update(sequence: u32, route: u32) -> Vec<u8> {
    let entry = [2 << 16, 10 << 24 | route, u32::MAX, 0, 1]
        .map(u32::to_be_bytes)
        .concat();
    [&[10, 2, 0, 0, 1, 0], &sequence.to_be_bytes()[2..], &entry].concat()
}

#[test]
fn sessions_are_limited() {
    let config = Config {
        max_sessions: 10,
        ..Config::default()
    };
    assert_eq!(
        feed(config, (1..99).map(|src| (src, 999, update(0, 0)))),
        (11, Some(Exceeded::Sessions(10)))
    );
}

#[test]
fn routes_are_limited() {
    let config = Config {
        max_routes: 10,
        ..Config::default()
    };
    assert_eq!(
        feed(config, (1..99).map(|route| (1, 2, update(route, route)))),
        (11, Some(Exceeded::Routes(10)))
    );
}

#[test]
fn outstanding_updates_are_limited() {
    let (taken, exceeded) = feed(
        Config::default(),
        (0..2_000_000).map(|count| (1 + count % 32, 999, update(count / 32, 0))),
    );
    assert_eq!(exceeded, Some(Exceeded::OutstandingUpdates));
    assert!(taken > limits::OUTSTANDING_UPDATES as u64, "{taken}");
}

#[test]
fn the_peers_of_one_multicast_are_limited() {
    let group = Ipv4Addr::new(224, 0, 0, 9).to_bits();
    let hub = |peers: usize| {
        (0..peers as u32)
            .map(|peer| (1, 10 + peer, update(0, 0)))
            .chain([(1, group, update(1, 1))])
    };
    assert_eq!(
        feed(Config::default(), hub(limits::MULTICAST_PEERS)).1,
        None
    );
    assert_eq!(
        feed(Config::default(), hub(limits::MULTICAST_PEERS + 1)).1,
        Some(Exceeded::MulticastPeers)
    );
}
