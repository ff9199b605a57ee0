//! X.25: its carriers, their retransmissions, the encapsulations and the M bit.

use super::*;

/// A call from 1234 to 5678, without its user data.
const CALL: &str = "1001 0b 44 5678 1234 00";
const CALLED: &str = ", X.25 to 5678 for IP";
const ALREADY_OPEN: &str = ", X.25 channel 1";

fn ipx() -> Vec<u8> {
    let frame = packet("0000000a.020000000001", "0000000a.020000000002");
    assert!(frame.starts_with(&[0xff, 0xff]));
    frame
}

/// The data packets of a datagram on channel 1, from this P(S) on.
fn sequence(datagram: &[u8], size: usize, first: u8) -> Vec<Vec<u8>> {
    let last = datagram.len().div_ceil(size) - 1;
    let packet = |(index, part)| {
        let numbers = u8::from(index < last) << 4 | ((first + index as u8) % 8) << 1;
        under(&format!("1001 {numbers:02x}"), part)
    };
    datagram.chunks(size).enumerate().map(packet).collect()
}

fn single(number: u8) -> Vec<u8> {
    sequence(&ipv4(), 128, number).remove(0)
}

fn from_dte(number: usize, packet: &[u8]) -> Vec<u8> {
    under(&format!("01 01 {:02x}", (number % 8) << 1), packet)
}

fn on_lapb(packets: &[Vec<u8>]) -> Vec<Vec<u8>> {
    let frame = |(number, packet): (_, &Vec<u8>)| from_dte(number, packet);
    packets.iter().enumerate().map(frame).collect()
}

fn xot(packets: &[Vec<u8>]) -> Vec<u8> {
    let record = |packet: &Vec<u8>| under(&format!("0000 {:04x}", packet.len()), packet);
    packets.iter().flat_map(record).collect()
}

fn segment(stream: &[u8], octets: std::ops::Range<usize>) -> Vec<u8> {
    // The sequence numbers wrap.
    let sequence = (octets.start as u32).wrapping_sub(30);
    let header = format!("9c40 07ce {sequence:08x} 00000000 5018 1000 0000 0000");
    in_ipv4(IpNumber::TCP, 0, 0, &under(&header, &stream[octets]))
}

/// The frames that complete a datagram, once for each. Every payload must be right.
fn read(link_type: LinkType, frames: &[Vec<u8>]) -> Vec<u64> {
    let mut bench = Bench::new(link_type);
    let mut found = Vec::new();
    for data in frames {
        let frame = Frame::new(bench.count.advance(), bench.now, &bench.interface, data);
        let result = bench.dissector.datagram_in(&frame, |datagram| {
            assert_eq!(datagram.payload, PAYLOAD);
            found.push(frame.number.0);
        });
        assert_eq!(result, Ok(()));
    }
    found
}

fn last(link_type: LinkType, frames: &[Vec<u8>]) -> Result<Option<Dissected>, Skipped> {
    let mut bench = Bench::new(link_type);
    let results = Vec::from_iter(frames.iter().map(|frame| bench.see(frame)));
    results.into_iter().next_back().unwrap()
}

fn last_on_lapb(packets: &[Vec<u8>]) -> Result<Option<Dissected>, Skipped> {
    last(LinkType::LAPB_WITH_DIR, &on_lapb(packets))
}

fn call(user_data: &str) -> Vec<u8> {
    octets(&format!("{CALL} {user_data}"))
}

#[test]
fn every_encapsulation_is_read_with_its_call_or_without() {
    for (user_data, prefix, datagram, protocol) in [
        ("cc", "", ipv4(), "IP"),
        ("cc 010203", "", ipv4(), "IP"),
        ("8e", "", ipv6(), "IPv6"),
        ("80 000000 0800", "", ipv4(), "IP"),
        ("80 000000 8137", "", ipx(), "IPX"),
        ("00", "cc", ipv4(), "several protocols"),
        ("00", "80 000000 0800", ipv4(), "several protocols"),
        ("00", "80 000000 8137", ipx(), "several protocols"),
        ("", "", ipx(), "an unnamed protocol"),
    ] {
        let data = sequence(&under(prefix, &datagram), 128, 0).remove(0);
        let link = format!(", X.25 to 5678 for {protocol}");
        assert_eq!(
            last_on_lapb(&[call(user_data), data.clone()]),
            whole(&link, &[])
        );
        assert_eq!(last_on_lapb(&[data]), whole(ALREADY_OPEN, &[]));
    }
}

#[test]
fn a_call_is_named_by_the_far_address_in_either_format() {
    let long = octets("9001 0b 06 03 135678 1310 00 cc");
    assert_eq!(last_on_lapb(&[long, single(0)]), whole(CALLED, &[]));
    let incoming = octets("00 03 00 1001 0b 40 5678 00 cc");
    let frames = [incoming, from_dte(0, &single(0))];
    assert_eq!(last(LinkType::LAPB_WITH_DIR, &frames), whole(CALLED, &[]));
}

#[test]
fn the_m_bit_joins_packets_across_the_wrap() {
    let packets = sequence(&ipv4(), 16, 6);
    assert_eq!(last_on_lapb(&packets), whole(ALREADY_OPEN, &[1, 2, 3]));
}

#[test]
fn modulo_128_is_read_in_frames_and_in_packets() {
    let frames = [
        under("01 01 c6 22 2001 fc 00", &ipv4()),
        under("01 01 c8 22 2001 fe 01", &ipv4()[..40]),
        under("01 01 ca 22 2001 00 00", &ipv4()[40..]),
    ];
    assert_eq!(read(LinkType::LAPB_WITH_DIR, &frames), [1, 3]);
}

#[test]
fn llc2_is_read_and_its_resend_is_not() {
    let packet = single(0);
    let frame = under(
        &format!("{MACS} {:04x} 7e7e 0a00", packet.len() + 4),
        &packet,
    );
    let link = ", LLC2 02:00:00:00:00:01 - 02:00:00:00:00:02, X.25 channel 1";
    assert_read(LinkType::ETHERNET, &frame, link);
    assert_read(
        LinkType::TOKEN_RING,
        &under(&format!("1040 {MACS} 7e7e 0a00"), &packet),
        link,
    );
    assert_eq!(read(LinkType::ETHERNET, &[frame.clone(), frame]), [1]);
}

#[test]
fn what_lapb_sends_again_is_read_once() {
    let frames = on_lapb(&[single(0), single(1), single(2), single(3)]);
    let in_order = |order: &[usize]| {
        let frames = Vec::from_iter(order.iter().map(|&index| frames[index].clone()));
        read(LinkType::LAPB_WITH_DIR, &frames)
    };
    assert_eq!(in_order(&[0, 1, 2, 0, 1, 2, 3]), [1, 2, 3, 7]);
    // The line lost one.
    assert_eq!(in_order(&[0, 2, 1, 2, 3]), [1, 2, 3, 5]);
    // The sender goes back to before the capture began.
    assert_eq!(in_order(&[1, 2, 0, 1, 2, 3]), [1, 2, 3, 6]);
}

#[test]
fn a_datagram_that_its_router_sends_again_is_read_again() {
    let packets = Vec::from_iter((0..20).map(single));
    assert_eq!(read(LinkType::LAPB_WITH_DIR, &on_lapb(&packets)).len(), 20);
}

#[test]
fn a_resend_completes_the_sequence_that_it_was_lost_from() {
    let frames = on_lapb(&sequence(&ipv4(), 16, 0));
    let frames = [0, 2, 3, 1, 2, 3].map(|index| frames[index].clone());
    assert_eq!(read(LinkType::LAPB_WITH_DIR, &frames), [4]);
}

#[test]
fn packets_that_a_reject_asks_for_are_read_once() {
    let mut frames = on_lapb(&[single(0), single(1), single(1), single(2)]);
    frames.insert(2, octets("00 03 00 1001 29"));
    assert_eq!(read(LinkType::LAPB_WITH_DIR, &frames), [1, 2, 5]);
}

#[test]
fn a_sequence_that_lacks_a_packet_is_reported_and_the_next_is_read() {
    let reset = octets("1001 1b 00 00");
    let first = sequence(&ipv4(), 32, 0).remove(0);
    for packets in [
        vec![first.clone(), single(2)],
        vec![first, reset, single(0)],
    ] {
        let mut bench = Bench::new(LinkType::LAPB_WITH_DIR);
        let results = Vec::from_iter(on_lapb(&packets).iter().map(|frame| bench.see(frame)));
        assert_eq!(results.last(), Some(&whole(ALREADY_OPEN, &[])));
        assert_eq!(bench.dissector.finish().map(|unread| unread.count), Some(1));
    }
}

#[test]
fn the_end_of_a_sequence_from_before_the_capture_is_no_datagram() {
    let mut packets = sequence(&ipv4(), 16, 0).split_off(1);
    packets.push(single(4));
    assert_eq!(read(LinkType::LAPB_WITH_DIR, &on_lapb(&packets)), [4]);
}

#[test]
fn a_snapped_packet_gives_a_truncated_datagram() {
    let frame = from_dte(0, &single(0));
    let seen = Bench::new(LinkType::LAPB_WITH_DIR).snapped(&frame, frame.len() - 4);
    assert_eq!(seen.unwrap().unwrap().missing, 4);
    let stream = xot(&[single(0)]);
    let frame = segment(&stream, 0..stream.len());
    let seen = Bench::new(LinkType::RAW).snapped(&frame, frame.len() - 4);
    assert_eq!(seen.unwrap().unwrap().missing, 4);
}

#[test]
fn tcp_may_cut_packets_anywhere() {
    let stream = xot(&[call("cc"), single(0), single(1), single(2)]);
    assert_eq!(
        read(LinkType::RAW, &[segment(&stream, 0..stream.len())]),
        [1, 1, 1]
    );
    for size in 1..stream.len() {
        let starts = (14..stream.len()).step_by(size);
        let rest = starts.map(|start| segment(&stream, start..stream.len().min(start + size)));
        let frames = Vec::from_iter([segment(&stream, 0..14)].into_iter().chain(rest));
        assert_eq!(read(LinkType::RAW, &frames).len(), 3, "{size}");
    }
}

#[test]
fn what_tcp_sends_again_is_read_once() {
    // Each packet takes 59 octets of the stream.
    let stream = xot(&[single(0), single(1), single(2)]);
    let parts = |parts: &[std::ops::Range<usize>]| {
        let frames = Vec::from_iter(parts.iter().map(|part| segment(&stream, part.clone())));
        read(LinkType::RAW, &frames)
    };
    assert_eq!(parts(&[0..59, 0..59, 0..118, 59..177]), [1, 3, 4]);
    assert_eq!(parts(&[0..59, 118..177, 59..118, 0..177]), [1, 2, 3]);
    assert_eq!(parts(&[0..70, 100..177, 70..100]), [1, 2, 3]);
    // The capture begins in the middle of a packet, or misses a segment.
    assert_eq!(parts(&[30..118, 118..177]), [1, 2]);
    assert_eq!(parts(&[0..70, 118..150, 150..177]), [1, 3]);
}

#[test]
fn endless_sequences_stay_within_the_limit() {
    let mut bench = Bench::new(LinkType::LAPB_WITH_DIR);
    let mut most = 0;
    for number in 0..20_000 {
        bench.interface.index = number as u32 % 50;
        let header = format!("1001 {:02x}", 0x10 | (number / 50 % 8) << 1);
        let packet = under(&header, &[number as u8; 4096]);
        assert_eq!(bench.see(&from_dte(number / 50, &packet)), Ok(None));
        most = most.max(bench.dissector.footprint());
    }
    assert!((limits::X25_MEMORY / 4..=limits::X25_MEMORY).contains(&most));
}

/// The calls and outages of packets on LAPB, a second apart. `<` marks one from the network.
fn calls_on_lapb(packets: &[&str]) -> String {
    let frame = |(index, packet): (usize, &&str)| {
        let control = (index % 8) << 1;
        let packet = packet.replace("IP", &hex::encode(ipv4()));
        octets(&match packet.strip_prefix('<') {
            Some(packet) => format!("00 03 {control:02x} {packet}"),
            None => format!("01 01 {control:02x} {packet}"),
        })
    };
    let frames = Vec::from_iter(packets.iter().enumerate().map(frame));
    calls_in(LinkType::LAPB_WITH_DIR, &frames)
}

fn calls_in(link_type: LinkType, frames: &[Vec<u8>]) -> String {
    let times = (0..).map(|seconds| testing::START + Span::seconds(seconds));
    let frames = times.zip(frames.iter().map(Vec::as_slice));
    crate::circuit::tests::followed(&testing::capture_of(link_type.0, frames))
}

const FIRST_CALL: &str = "1001 0b 04 5678 00 cc";
const SECOND_CALL: &str = "1002 0b 04 5678 00 cc";

#[test]
fn a_clear_hangs_up_unless_the_network_is_out_of_order() {
    let cleared = |clear| calls_on_lapb(&[FIRST_CALL, "<1001 0f", "1001 00 IP", clear]);
    assert_eq!(cleared("1001 13 00 00"), "hung-up@1-4");
    assert_eq!(cleared("<1000 fb 07 00"), "hung-up@1-4");
    assert_eq!(cleared("<1001 13 09 00"), "lost@1-4 NoAnswer@4-");
}

#[test]
fn a_clear_that_answers_a_call_is_a_failure() {
    let refused = [FIRST_CALL, "<1001 13 01 00", "1001 17"];
    assert_eq!(calls_on_lapb(&refused), "failed@1-2 NoAnswer@2-");
    let again = [&refused[..], &[SECOND_CALL, "<1002 0f"]].concat();
    assert_eq!(calls_on_lapb(&again), "failed@1-2 up@4-5 NoAnswer@2-5");
    assert_eq!(
        calls_on_lapb(&[FIRST_CALL, "1001 13 00 31"]),
        "failed@1-2 NoAnswer@1-"
    );
    let of_terminal = ["1001 0b 04 5678 00 01000000", "<1001 13 01 00"];
    assert_eq!(calls_on_lapb(&of_terminal), "");
}

#[test]
fn a_call_that_has_had_no_answer_for_a_minute_has_failed() {
    let after = |seconds| calls_on_lapb(&[vec![FIRST_CALL], vec!["1009 01"; seconds]].concat());
    assert_eq!(after(59), "");
    assert_eq!(after(60), "failed@1-1 NoAnswer@1-");
}

#[test]
fn a_datagram_shows_a_call_whose_set_up_the_capture_lacks() {
    assert_eq!(
        calls_on_lapb(&["1001 00 IP", "1001 13 00 00"]),
        "hung-up@1-2"
    );
    assert_eq!(
        calls_on_lapb(&[FIRST_CALL, "1001 00 IP", "1001 13 00 00"]),
        "hung-up@1-3"
    );
}

#[test]
fn calls_at_one_time_between_two_routers_are_one() {
    let start = [FIRST_CALL, "<1001 0f", SECOND_CALL];
    let refused = [&start[..], &["<1002 13 00 00", "1001 13 00 00"]].concat();
    assert_eq!(calls_on_lapb(&refused), "hung-up@1-5");
    let both = [&start[..], &["<1002 0f", "1001 13 00 00", "1002 13 00 00"]].concat();
    assert_eq!(calls_on_lapb(&both), "hung-up@1-6");
}

#[test]
fn a_call_is_lost_with_the_lapb_link_under_it() {
    let (sabm, ua, dm) = ("01 01 3f", "00 01 73", "00 01 1f");
    let after = |frames: &[&str]| {
        let frames = frames.iter().map(|frame| octets(frame));
        let frames = on_lapb(&[single(0)]).into_iter().chain(frames);
        calls_in(LinkType::LAPB_WITH_DIR, &Vec::from_iter(frames))
    };
    assert_eq!(after(&[sabm; 4]), "lost@1-5 NoAnswer@5-");
    assert_eq!(after(&[sabm, dm].repeat(4)), "lost@1-8 NoAnswer@8-");
    assert_eq!(after(&[sabm, sabm, ua].repeat(2)), "up@1-7");
}

#[test]
fn a_reset_says_when_a_permanent_circuit_is_out_of_order() {
    let packets = ["1001 00 IP", "<1001 1b 01 00", "1001 1f", "<1001 1b 09 00"];
    assert_eq!(calls_on_lapb(&packets), "lost@1-2 up@4-4 PvcInactive@2-4");
}

#[test]
fn a_call_ends_or_fails_with_its_tcp_connection() {
    let stream = xot(&[call("cc"), single(0)]);
    let flagged = |port: u16, flags: &str| {
        let header = format!("{port:04x} 07ce 00000100 00000000 50{flags} 1000 0000 0000");
        in_ipv4(IpNumber::TCP, 0, 0, &octets(&header))
    };
    let mut frames = vec![segment(&stream, 0..stream.len()), flagged(40000, "11")];
    assert_eq!(calls_in(LinkType::RAW, &frames), "hung-up@1-2");
    frames.extend(vec![flagged(40001, "02"); 4]);
    assert_eq!(
        calls_in(LinkType::RAW, &frames),
        "hung-up@1-2 failed@6-6 NoAnswer@6-"
    );
}
