//! Our speaker on a real socket, for `tests/peers/live-probe` to run beside BIRD.

use std::net::SocketAddr;

use crate::probe::UdpTransport;
use crate::probe::transport::Transport;
use crate::speaker::{Codec, Encoding, RequestForm, SECOND, Settings, Speaker, Timers};
use crate::wire::{Dialect, Metric, Sequence};

const ROUTES: u32 = 60;
/// This wait is longer than BIRD holds back an update.
const QUIET: u64 = 8 * SECOND;
const LONGEST: u64 = 150 * SECOND;

/// Changes some routes, waits until all is quiet, and prints what our speaker sent and learned.
#[test]
#[ignore = "needs BIRD in a network namespace; .ci/run runs it"]
fn our_speaker_settles_with_a_router() {
    let router: SocketAddr = std::env::var("TRIG_RIP_ROUTER").unwrap().parse().unwrap();
    let mut transport = UdpTransport::open(router, None).unwrap();
    let encoding = Encoding::RipV2;
    let mut codec = Codec::new(encoding, Dialect::Triggered);
    codec.request_form = RequestForm::WholeTableEntry;
    let timers = Timers {
        retransmit: SECOND,
        ..Timers::SUGGESTED
    };
    let mut speaker = Speaker::new(
        Settings {
            timers,
            ..Settings::SUGGESTED
        },
        codec,
        Sequence(65_533),
    );
    let routes: Vec<_> = (0..ROUTES)
        .map(|index| (encoding.target(index), Metric(1 + index as u8 % 9)))
        .collect();
    speaker.power_on(&routes, transport.now());
    settle(&mut speaker, &mut transport);
    for index in (0..ROUTES + 30).step_by(2) {
        let metric = (index % 3 > 0).then_some(Metric(11));
        speaker
            .core
            .database
            .set_local(encoding.target(index), metric, transport.now());
    }
    settle(&mut speaker, &mut transport);
    for (target, metric) in speaker.core.database.local() {
        println!("sent {target} {metric}");
    }
    for (target, metric) in speaker.core.database.permanent() {
        println!("learned {target} {metric}");
    }
}

fn settle(speaker: &mut Speaker, transport: &mut impl Transport) {
    let mut latest_packet = transport.now();
    while !speaker.is_idle() || transport.now() < latest_packet + QUIET {
        assert!(transport.now() < LONGEST, "the link never settled");
        speaker.handle_timeout(transport.now());
        while let Some(transmit) = speaker.poll_transmit(transport.now()) {
            transport.send(&transmit.payload).unwrap();
        }
        if let Some(payload) = transport
            .receive(speaker.poll_timeout().unwrap_or(LONGEST))
            .unwrap()
        {
            latest_packet = transport.now();
            speaker.handle_datagram(&payload, latest_packet).unwrap();
        }
    }
}
