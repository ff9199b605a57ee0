//! `extract` on captures that are built here, with secrets and other traffic in unusual places.

use etherparse::PacketBuilder;

use crate::extract::has;
use crate::{Scratch, out, read, run};

/// No header has two such octets in a row.
const SECRET: [u8; 16] = [0xe7; 16];
const ROUTE: &[u8] = b"\0\x02\0\0\xc6\x33\x64\0\xff\xff\xff\0\0\0\0\0\0\0\0\x01";
const RESPONSE: [u8; 8] = [10, 2, 0, 0, 1, 0, 0, 1];

const ETHERNET: u32 = 1;
const PPP: u32 = 9;
const RAW_IP: u32 = 101;
const LINUX_SLL: u32 = 113;
/// The bits of a pcap's link type that declare an FCS of 16 bits.
const WITH_FCS_16: u32 = 0x1400_0000;

fn words(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|it| it.to_le_bytes()).collect()
}

fn pcap(link_type: u32, frames: &[Vec<u8>]) -> Vec<u8> {
    let mut file = words(&[0xa1b2_c3d4, 0x4_0002, 0, 0, 65535, link_type]);
    for (index, frame) in (0..).zip(frames) {
        let len = frame.len() as u32;
        file.extend(words(&[1, 900 * index, len, len]));
        file.extend(frame);
    }
    file
}

fn with_password(password: &[u8]) -> Vec<u8> {
    [&RESPONSE, &b"\xff\xff\0\x02"[..], password, ROUTE].concat()
}

/// The trailer is at offset 48, and has a digest of 32 octets.
fn with_digest() -> Vec<u8> {
    let entry = b"\xff\xff\0\x03\0\x30\x01\x20\0\0\0\x01\0\0\0\0\0\0\0\0";
    let trailer = b"\xff\xff\0\x01";
    [&RESPONSE[..], entry, ROUTE, trailer, &SECRET, &SECRET].concat()
}

/// An IPv4 packet from host 1 or 2 of a site to the other.
fn ip(site: u8, host: u8, message: &[u8]) -> Vec<u8> {
    let mut packet = Vec::new();
    let builder = PacketBuilder::ipv4([10, site, 0, host], [10, site, 0, 3 - host], 1);
    builder.udp(520, 520).write(&mut packet, message).unwrap();
    packet
}

fn ethernet(packet: &[u8]) -> Vec<u8> {
    [b"\x02\0\0\0\0\x02\x02\0\0\0\0\x01\x08\0", packet].concat()
}

fn pap_request() -> Vec<u8> {
    [&b"\xc0\x23\x01\x01\0\x1a\x04user\x10"[..], &SECRET].concat()
}

/// Cuts a capture, and gives the cut's path.
fn cut(scratch: &Scratch, capture: &[u8], name: &str, choice: &[&str]) -> String {
    let (capture, cut) = (scratch.file("built", capture), scratch.path(name));
    out(&[&["extract", "-w", &cut, &capture], choice].concat());
    cut
}

#[track_caller]
fn assert_no_secret(capture: &[u8], case: &str) {
    let scratch = Scratch::new();
    let cut = cut(&scratch, capture, "cut.pcapng", &[]);
    // A finding may quote the octets as an address or a number.
    for form in [&SECRET[..3], b"231.231", b"59367"] {
        assert!(!has(&cut, form), "{case}");
    }
}

/// The cut must have the frames that would have been sent with the replacement for a password.
#[track_caller]
fn assert_mended(link_type: u32, frame: impl Fn(&[u8]) -> Vec<u8>) {
    let scratch = Scratch::new();
    let capture = pcap(link_type, &[frame(&SECRET)]);
    let cut = read(cut(&scratch, &capture, "cut.pcap", &[]));
    assert!(cut.ends_with(&frame(b"removed-1\0\0\0\0\0\0\0")));
}

#[test]
fn a_secret_is_overwritten_though_a_header_near_it_is_damaged() {
    let damaged = |mut message: Vec<u8>, at: usize, bit: u8| {
        message[at] ^= bit;
        ip(0, 1, &message)
    };
    for bit in [0x01, 0x40] {
        for at in (8..16).chain(48..52) {
            let frames = [damaged(with_digest(), at, bit)];
            assert_no_secret(&pcap(RAW_IP, &frames), &format!("digest {at} {bit}"));
        }
        for at in 8..12 {
            // Type 3 is valid, so only the sound message shows that this is a password.
            let is_valid = (at, bit) == (11, 0x01);
            let sound = is_valid.then(|| ip(0, 1, &with_password(&SECRET)));
            let frames = sound.into_iter();
            let frames = Vec::from_iter(frames.chain([damaged(with_password(&SECRET), at, bit)]));
            assert_no_secret(&pcap(RAW_IP, &frames), &format!("password {at} {bit}"));
        }
    }
    let mut cut_short = damaged(with_digest(), 48, 0x40);
    cut_short.truncate(cut_short.len() - 10);
    assert_no_secret(&pcap(RAW_IP, &[cut_short]), "a part of a damaged trailer");
    let mut wrong_length = ip(0, 1, &with_digest());
    wrong_length[25] -= 24;
    assert_no_secret(&pcap(RAW_IP, &[wrong_length]), "a short UDP length");
}

#[test]
fn the_padding_of_a_short_frame_is_overwritten() {
    let frame = [&ethernet(&ip(0, 1, &RESPONSE)), &SECRET[..10]].concat();
    assert_no_secret(&pcap(ETHERNET, &[frame]), "padding");
}

#[test]
fn the_checksum_of_a_tunnel_in_ipv6_is_mended() {
    assert_mended(RAW_IP, |password| {
        let inner = ethernet(&ip(0, 1, &with_password(password)));
        let vxlan = [&b"\x08\0\0\0\0\0\x01\0"[..], &inner].concat();
        let mut packet = Vec::new();
        let builder = PacketBuilder::ipv6([0xfd; 16], [0xfc; 16], 9).udp(4789, 4789);
        builder.write(&mut packet, &vxlan).unwrap();
        packet
    });
}

#[test]
fn an_fcs_of_16_bits_is_mended() {
    // RFC 1662 appendix C, a bit at a time.
    let shift = |fcs: u16, _| (fcs >> 1) ^ ((fcs & 1) * 0x8408);
    let add = |fcs, octet: u8| (0..8).fold(fcs ^ u16::from(octet), shift);
    assert_mended(PPP | WITH_FCS_16, |password| {
        let mut frame = [&b"\xff\x03\0\x21"[..], &ip(0, 1, &with_password(password))].concat();
        let fcs = !frame.iter().copied().fold(0xffff, add);
        frame.extend(fcs.to_le_bytes());
        frame
    });
}

#[test]
fn a_concentrators_frames_to_other_sites_are_left_out_though_they_name_no_receiver() {
    const DISCOVERY: u8 = 0x63;
    const SESSION: u8 = 0x64;
    const CONCENTRATOR: u8 = 9;
    let frame = |sender: u8, kind: u8, code: u8, session: u8, payload: &[u8]| {
        let direction = if sender == CONCENTRATOR { 4 } else { 0 };
        let sll = [0, direction, 0, 1, 0, 6, 2, 0, 0, 0, 0, sender, 0, 0];
        let pppoe = [0x88, kind, 0x11, code, 0, session, 0, payload.len() as u8];
        [&sll[..], &pppoe, payload].concat()
    };
    let call = |site: u8, session: u8, is_routed: bool| {
        let name = format!("site{site}call{session}");
        let tag = [&b"\x01\x03\0\x0a"[..], name.as_bytes()].concat();
        let ack = [&b"\xc0\x23\x02\x01\0\x0f\x0a"[..], name.as_bytes()].concat();
        let in_ppp = |host, message| [&[0, 0x21][..], &ip(site, host, message)].concat();
        let mut frames = vec![
            frame(site, DISCOVERY, 0x09, 0, &tag),
            frame(CONCENTRATOR, DISCOVERY, 0x07, 0, &tag),
            frame(site, DISCOVERY, 0x19, 0, &tag),
            frame(CONCENTRATOR, DISCOVERY, 0x65, session, &tag),
            frame(site, SESSION, 0, session, &pap_request()),
            frame(CONCENTRATOR, SESSION, 0, session, &ack),
        ];
        if is_routed {
            let [flush, ack] = [&[10, 2, 0, 0, 1, 1, 0, 0], &[11, 2, 0, 0, 1, 1, 0, 0]];
            frames.push(frame(CONCENTRATOR, SESSION, 0, session, &in_ppp(1, flush)));
            frames.push(frame(site, SESSION, 0, session, &in_ppp(2, ack)));
        }
        frames
    };
    let calls = [call(1, 1, false), call(2, 2, true), call(1, 3, true)];
    let scratch = Scratch::new();
    let capture = pcap(LINUX_SLL, &calls.concat());
    let cut = cut(&scratch, &capture, "cut.pcapng", &["--peer", "10.1.0.2"]);
    assert!(!has(&cut, "site2") && !has(&cut, &SECRET[..3]));
    let own = calls[0].iter().chain(&calls[2]);
    let mut without_secret = own.filter(|frame| !frame.ends_with(&SECRET));
    assert!(without_secret.all(|frame| has(&cut, frame)));
}

#[test]
fn the_options_and_other_blocks_of_a_pcapng_are_left_out() {
    let block = |kind: u32, body: &[&[u8]]| {
        let body = body.concat();
        let len = body.len() as u32 + 12;
        [words(&[kind, len]), body, words(&[len])].concat()
    };
    let options = |codes: &[u32]| {
        let option = |code| [&words(&[code | 16 << 16])[..], &SECRET].concat();
        Vec::from_iter(codes.iter().flat_map(option).chain([0; 4]))
    };
    let packet = ip(0, 1, &RESPONSE);
    let len = packet.len() as u32;
    let (comment, custom) = (1, 2989);
    let section = words(&[0x1a2b_3c4d, 1, u32::MAX, u32::MAX]);
    let capture = [
        block(0x0a0d_0d0a, &[&section, &options(&[comment, 2, 3, 4])]),
        block(1, &[&words(&[RAW_IP, 0]), &options(&[comment, 3, 11, 12])]),
        // These blocks have TLS keys, and a vendor's own data.
        block(10, &[&words(&[0x544c_534b, 16]), &SECRET]),
        block(0xbad, &[&words(&[1]), &SECRET]),
        block(
            6,
            &[
                &words(&[0, 0, 1, len, len]),
                &packet,
                &options(&[comment, 3, custom]),
            ],
        ),
        block(5, &[&words(&[0, 0, 2]), &options(&[comment])]),
    ];
    assert_no_secret(&capture.concat(), "pcapng");
}

#[test]
fn merged_files_are_cut_as_one() {
    let scratch = Scratch::new();
    let file = |name, frames: &[Vec<u8>]| scratch.file(name, pcap(RAW_IP, frames));
    let message = with_password(&SECRET);
    let ack = [&[11][..], &message[1..28]].concat();
    let sent = file("sent.pcap", &[ip(1, 1, &message), ip(2, 1, &message)]);
    let heard = file("heard.pcap", &[ip(2, 2, &ack), ip(1, 2, &ack)]);
    let cut = scratch.path("cut.pcapng");
    let start = ["extract", "--merge", "--peer", "10.1.0.2", "-w", &cut];
    let summary = out(&[&start[..], &[&sent, &heard]].concat());
    assert!(summary.contains("2 of 4 frames") && summary.contains("2 RIP passwords"));
    assert_eq!(out(&["dump", "-e", "ip.src", &cut]), "10.1.0.1\n10.1.0.2\n");
    assert!(!has(&cut, &SECRET[..3]));
    assert_eq!(scratch.names().len(), 3);
}

#[test]
fn nothing_is_written_if_the_parts_of_a_secret_are_too_far_apart() {
    let whole = ip(0, 1, &with_password(&SECRET));
    let fragment = |flags_and_offset: [u8; 2], data: &[u8]| {
        let mut packet = [&whole[..20], data].concat();
        packet[3] = packet.len() as u8;
        packet[6..8].copy_from_slice(&flags_and_offset);
        packet
    };
    // These messages are kept, and have 36 MB in all.
    let long = [ip(0, 2, &RESPONSE), vec![0; 60_000]].concat();
    let mut frames = vec![long; 600];
    frames.insert(0, fragment([0x20, 0], &whole[20..60]));
    frames.push(fragment([0, 5], &whole[60..]));
    let scratch = Scratch::new();
    let capture = scratch.file("far.pcap", pcap(RAW_IP, &frames));
    let output = run(&["extract", "-w", &scratch.path("cut.pcapng"), &capture]);
    assert_eq!(output.status, 2, "{}", output.out);
    assert!(output.err.contains("frame 602 are more than 32 MiB apart"));
    assert_eq!(scratch.names(), ["far.pcap"]);
}

#[test]
fn an_annotated_copy_warns_of_a_pap_password() {
    let scratch = Scratch::new();
    let message = [&[0, 0x21][..], &ip(0, 1, &RESPONSE)].concat();
    let capture = scratch.file("pap.pcap", pcap(PPP, &[pap_request(), message]));
    let copy = scratch.path("copy.pcapng");
    let warning = run(&["audit", "--annotate", &copy, &capture]).err;
    assert!(warning.contains("a password in the clear, in 1 PAP request"));
    assert!(has(&copy, SECRET));
}
