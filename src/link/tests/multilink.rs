//! Multilink PPP.

use super::*;

/// A PPP packet with RIP's ports, as multilink fragments of `size` octets numbered from `first`.
fn multilink(src: &str, payload: &[u8], size: usize, first: u32) -> Vec<Vec<u8>> {
    let [src, dst] = [src, "224.0.0.9"].map(|address| Address::parse(address).unwrap());
    let frame = emit::ethernet(src, dst, Ports { src: 520, dst: 520 }, 7, payload);
    let packet = under("21", &frame[Ethernet2Header::LEN..]);
    let last = (packet.len() - 1) / size;
    let fragment = |(index, part)| {
        let flags = u8::from(index == 0) << 7 | u8::from(index == last) << 6;
        under(
            &format!("003d {flags:02x} {:06x}", first + index as u32),
            part,
        )
    };
    packet.chunks(size).enumerate().map(fragment).collect()
}

fn payloads<'a>(frames: impl IntoIterator<Item = &'a Vec<u8>>) -> Vec<Vec<u8>> {
    let mut bench = Bench::new(LinkType::PPP);
    let seen = frames
        .into_iter()
        .filter_map(|frame| bench.see(frame).unwrap());
    seen.map(|seen| seen.payload).collect()
}

#[test]
fn both_ends_fragments_are_told_apart_however_they_interleave() {
    // The second packet has the same length, or one fragment more.
    for len in [60, 90] {
        let sent = [vec![0x11; 60], vec![0x27; len]];
        let ends = [
            multilink("192.0.2.1", &sent[0], 32, 5),
            multilink("192.0.2.2", &sent[1], 32, 5),
        ];
        let count = ends[0].len() + ends[1].len();
        for turns in
            (0..1_u32 << count).filter(|turns| turns.count_ones() as usize == ends[1].len())
        {
            let mut queues = ends.each_ref().map(|fragments| fragments.iter());
            let frames =
                (0..count).map(|turn| queues[(turns >> turn & 1) as usize].next().unwrap());
            let mut seen = payloads(frames);
            seen.sort();
            assert_eq!(seen, sent, "{turns:b}");
        }
    }
}

#[test]
fn a_fragment_is_not_joined_to_the_other_ends_when_its_own_is_lost() {
    let earlier = multilink("192.0.2.1", PAYLOAD, 100, 4);
    let ours = multilink("192.0.2.1", &[0x11; 60], 50, 5);
    let theirs = multilink("192.0.2.2", &[0x27; 60], 50, 5);
    let seen = payloads([&earlier[0], &earlier[0], &ours[0], &theirs[1], &ours[1]]);
    assert_eq!(seen[2..], [[0x11; 60]]);
}

#[test]
fn a_wrong_checksum_is_still_read_where_numbers_are_not_shared() {
    let mut fragments = multilink("192.0.2.1", &[0x11; 60], 50, 5);
    *fragments[1].last_mut().unwrap() = 0;
    assert_eq!(payloads(&fragments).len(), 1);
}

#[test]
fn a_datagram_names_the_members_that_its_fragments_came_on() {
    let packet = under("21", &in_ipv4(IpNumber::IPV4, 0, 0, &ipv4()));
    let mut bench = Bench::new(LinkType::PPP);
    assert_eq!(bench.see(&under("003d 80000001", &packet[..30])), Ok(None));
    bench.interface.index = 3;
    let mut members = Vec::new();
    for data in [under("003d 40000002", &packet[30..]), packet] {
        let frame = Frame::new(bench.count.advance(), bench.now, &bench.interface, &data);
        bench
            .dissector
            .datagram_in(&frame, |datagram| {
                members.extend(datagram.member_links.iter().map(Link::to_string))
            })
            .unwrap();
    }
    let tunnel = "IP-in-IP tunnel 203.0.113.1 - 203.0.113.2";
    assert_eq!(
        members,
        [0, 3].map(|index| format!("interface {index}, {tunnel}"))
    );
}

/// A story on PPP: packets with routes as two multilink fragments, and the others as they are.
/// Frames take the interfaces in `members` in turn.
fn on_a_bundle(story: &str, members: &[u32]) -> Vec<u8> {
    let mut writer = Writer::new(Vec::new(), FileFormat::Pcapng).unwrap();
    let mut members = members.iter().cycle();
    let mut sequence = 0;
    let progress = Reader::new(&testing::capture(story)[..])
        .unwrap()
        .read_all(|frame| {
            let packet = under("21", &frame.data[Ethernet2Header::LEN..]);
            let mut parts = vec![packet.clone()];
            if packet.len() > 50 {
                parts = vec![
                    under(&format!("003d 80 {sequence:06x}"), &packet[..30]),
                    under(&format!("003d 40 {:06x}", sequence + 1), &packet[30..]),
                ];
                sequence += 2;
            }
            for (part, &index) in parts.iter().zip(&mut members) {
                let interface = Interface {
                    index,
                    ..Interface::new(LinkType::PPP)
                };
                writer
                    .write(
                        &Frame::new(frame.number, frame.time.unwrap(), &interface, part),
                        &[],
                    )
                    .unwrap();
            }
            ControlFlow::Continue(())
        });
    progress.unwrap();
    writer.finish().unwrap()
}

#[test]
fn multilink_and_plain_ppp_on_a_bundles_members_are_one_session() {
    let story = "B request; A flush 0; B ack-flush 0; A update 1 1=1; B ack 1;
        A request; B flush 0; A ack-flush 0; B update 1 2=1; A ack 1;
        wait 30; A update 2 3=1; B ack 2; wait 30; end";
    // In the last two cases, member 1 has one ack and no fragment.
    let early_ack = [&[0; 5][..], &[1], &[0; 20]].concat();
    let late_ack = [&[0; 15][..], &[1]].concat();
    for members in [
        &[0][..],
        &[0, 0, 0, 0, 1],
        &[0, 1],
        &[0, 1, 1],
        &late_ack,
        &early_ack,
    ] {
        let (audit, outcome) = testing::audit(&on_a_bundle(story, members));
        assert_eq!(testing::listed(&audit), "", "{members:?}");
        assert_eq!(outcome.tracker.sessions(&[]).len(), 1, "{members:?}");
    }
}
