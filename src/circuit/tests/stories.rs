//! Stories with circuit control, between A and B.
//!
//! ```text
//! A padi; B pado; A padr; B pads 7; connect; A update 1 1=1; B ack 1; echo; wait 3; hang-up
//! ```
//!
//! A step that is no control packet is one of a RIP story. `connect`, `echo` and `hang-up` stand
//! for the usual packets of both ends. A step that ends in `xN/S` is taken N times, S seconds apart.

use crate::capture::{
    FileFormat, Frame, FrameNumber, Interface, LinkType, Span, Timestamp, Writer,
};
use crate::link::{Ports, emit};
use crate::testing::{START, address, frame, modifier, octets};

const ETHERNET_HEADER_LEN: usize = 14;

const SHORTHANDS: [(&str, &str); 4] = [
    (
        "connect",
        "open-lcp; A ipcp req; B ipcp req; A ipcp ack; B ipcp ack",
    ),
    ("open-lcp", "A lcp req; B lcp req; A lcp ack; B lcp ack"),
    ("echo", "A lcp echo; B lcp reply"),
    ("hang-up", "A lcp term; B lcp term-ack"),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Carrier {
    /// A serial line whose capture gives each frame's direction.
    Ppp,
    /// A serial line whose capture gives none.
    BarePpp,
    /// A serial line with a capture interface for each direction.
    Tap,
    Pppoe,
    L2tp,
    PppOnFrameRelay,
    CiscoHdlc,
    /// RIP is on DLCI 100, unless a step has `dlci:N`.
    FrameRelay,
    /// X.25 on LAPB, with A as the DTE. `A x25 0f` is a packet on its one channel, from the third octet on.
    X25,
}

/// One frame of a story.
#[derive(Clone)]
pub(crate) struct Sent {
    pub is_from_a: bool,
    pub time: Timestamp,
    pub data: Vec<u8>,
    pub dropped_before: u64,
}

impl Carrier {
    pub(crate) const OF_PPP: [Self; 6] = [
        Self::Ppp,
        Self::BarePpp,
        Self::Tap,
        Self::Pppoe,
        Self::L2tp,
        Self::PppOnFrameRelay,
    ];

    pub(crate) fn capture(self, story: &str) -> Vec<u8> {
        self.write(self.frames(story))
    }

    pub(crate) fn frames(self, story: &str) -> Vec<Sent> {
        let mut frames = Vec::new();
        let mut time = START;
        let mut session = 1;
        for step in expand(story) {
            let words = Vec::from_iter(step.split_whitespace());
            match words[..] {
                ["wait", seconds] => {
                    time = time + Span((seconds.parse::<f64>().unwrap() * 1e9) as i64);
                    continue;
                }
                [_, "pads", id, ..] => session = id.parse().unwrap(),
                _ => {}
            }
            let session = modifier(&words, "session:").unwrap_or(session);
            frames.push(Sent {
                is_from_a: words[0].starts_with('A'),
                time,
                data: self.frame(&words, session, frames.len() as u16 + 1),
                dropped_before: modifier(&words, "dropped:").unwrap_or(0),
            });
            time = time + Span::millis(20);
        }
        if self == Self::X25 {
            put_on_lapb(&mut frames);
        }
        frames
    }

    pub(crate) fn write(self, frames: impl IntoIterator<Item = Sent>) -> Vec<u8> {
        let link_type = match self {
            Self::Ppp => LinkType::PPP_WITH_DIR,
            Self::BarePpp | Self::Tap => LinkType::PPP,
            Self::Pppoe | Self::L2tp => LinkType::ETHERNET,
            Self::CiscoHdlc => LinkType::C_HDLC,
            Self::X25 => LinkType::LAPB_WITH_DIR,
            Self::PppOnFrameRelay | Self::FrameRelay => LinkType::FRELAY,
        };
        let mut writer = Writer::new(Vec::new(), FileFormat::Pcapng).unwrap();
        for sent in frames {
            let interface = Interface {
                index: u32::from(self == Self::Tap && !sent.is_from_a),
                ..Interface::new(link_type)
            };
            let frame = Frame {
                dropped_before: sent.dropped_before,
                ..Frame::new(FrameNumber(0), sent.time, &interface, &sent.data)
            };
            writer.write(&frame, &[]).unwrap();
        }
        writer.finish().unwrap()
    }

    fn frame(self, words: &[&str], session: u16, id: u16) -> Vec<u8> {
        let is_from_a = words[0].starts_with('A');
        let number = |index: usize| words[index].parse::<u32>().unwrap();
        let ppp = |protocol: &str, packet: &[u8]| {
            self.around_ppp(is_from_a, session, &[&octets(protocol), packet].concat())
        };
        match words[1] {
            "padi" => pppoe(is_from_a, 0x09, 0, &[]),
            "pado" => pppoe(is_from_a, 0x07, 0, &[]),
            "padr" => pppoe(is_from_a, 0x19, 0, &[]),
            "pads" => pppoe(is_from_a, 0x65, session, &[]),
            "padt" => pppoe(is_from_a, 0xa7, session, &[]),
            "lcp" => ppp("c021", &ppp_control(words)),
            "ipcp" => ppp("8021", &ppp_control(words)),
            "ipv6cp" => ppp("8057", &ppp_control(words)),
            "ipxcp" => ppp("802b", &ppp_control(words)),
            "pap" => ppp("c023", &authentication(words)),
            "chap" => ppp("c223", &authentication(words)),
            "slarp" => {
                let numbers = [2, number(2), number(3)].map(u32::to_be_bytes).concat();
                [octets("8f00 8035"), numbers, octets("ffff")].concat()
            }
            "x25" => octets(words[2]),
            "ansi" | "q933" | "cisco" => lmi(words),
            _ => {
                let packet = &frame(words, id)[ETHERNET_HEADER_LEN..];
                let dlci = modifier(words, "dlci:").unwrap_or(100);
                match self {
                    Self::CiscoHdlc => [&octets("0f00 0800"), packet].concat(),
                    Self::FrameRelay => [&q922(dlci)[..], &[0x03, 0xcc], packet].concat(),
                    // X.25 has no padding.
                    Self::X25 => [&[0], &packet[..packet[3].into()]].concat(),
                    _ => ppp("0021", packet),
                }
            }
        }
    }

    fn around_ppp(self, is_from_a: bool, session: u16, packet: &[u8]) -> Vec<u8> {
        match self {
            Self::Ppp => [&[is_from_a.into(), 0xff, 0x03], packet].concat(),
            Self::Pppoe => pppoe(is_from_a, 0, session, packet),
            Self::PppOnFrameRelay => [&q922(100)[..], &[0x03, 0xcf], packet].concat(),
            Self::L2tp => {
                let mut ends = ["198.51.100.1", "198.51.100.2"].map(address);
                ends.rotate_left(is_from_a.into());
                let header = [0, 2, 0, 9, 0, 1 + u8::from(is_from_a), 0xff, 0x03];
                let ports = Ports {
                    src: 1701,
                    dst: 1701,
                };
                emit::ethernet(ends[0], ends[1], ports, 0, &[&header, packet].concat())
            }
            _ => [&[0xff, 0x03], packet].concat(),
        }
    }
}

/// Gives X.25 packets their headers, and numbers the frames and the data packets.
fn put_on_lapb(frames: &mut [Sent]) {
    const CALL_REQUEST: u8 = 0x0b;
    let (mut next_frame, mut next_packet) = ([0_u8; 2], [0_u8; 2]);
    let take = |next: &mut u8| std::mem::replace(next, (*next + 1) % 8) << 1;
    for sent in frames {
        let end = usize::from(sent.is_from_a);
        match sent.data[0] {
            CALL_REQUEST => next_packet = [0; 2],
            0 => sent.data[0] = take(&mut next_packet[end]),
            _ => {}
        }
        let header = [end as u8, [3, 1][end], take(&mut next_frame[end]), 0x10, 1];
        sent.data.splice(..0, header);
    }
}

fn expand(story: &str) -> Vec<String> {
    let steps = story.split(';').map(str::trim);
    let expanded = |step: &str| {
        let repeat = step
            .rsplit_once(" x")
            .and_then(|(step, repeat)| Some((step, repeat.split_once('/')?)));
        if let Some((step, (times, seconds))) = repeat {
            return expand(&format!("{step}; wait {seconds};").repeat(times.parse().unwrap()));
        }
        match SHORTHANDS.iter().find(|(name, _)| *name == step) {
            Some((_, steps)) => expand(steps),
            None => vec![step.into()],
        }
    };
    Vec::from_iter(steps.filter(|step| !step.is_empty()).flat_map(expanded))
}

fn with_header(code: u8, data: &[u8]) -> Vec<u8> {
    [&[code, 1, 0, 4 + data.len() as u8], data].concat()
}

/// `A lcp req`, `B lcp reject 8021`, `A lcp term Peer not responding`.
fn ppp_control(words: &[&str]) -> Vec<u8> {
    let own = words[0].as_bytes()[0];
    let peers = own ^ b'A' ^ b'B';
    // It is LCP's magic number, or an NCP's address.
    let option = |end: u8| match words[1] {
        "lcp" => vec![5, 6, 1, 2, 3, end],
        "ipv6cp" => vec![1, 10, 0, 0, 0, 0, 0, 0, 0, end],
        _ => vec![3, 6, 192, 0, 2, end],
    };
    let reason = words[3..].iter().filter(|word| !word.contains(':'));
    match words[2] {
        "req" => with_header(1, &option(own)),
        "ack" => with_header(2, &option(peers)),
        "nak" => with_header(3, &option(peers)),
        "term" => with_header(5, Vec::from_iter(reason.copied()).join(" ").as_bytes()),
        "term-ack" => with_header(6, &[]),
        "reject" => with_header(8, &octets(words[3])),
        "echo" => with_header(9, &[1, 2, 3, own]),
        "reply" => with_header(10, &[1, 2, 3, own]),
        other => panic!("no code {other}"),
    }
}

/// `A pap 1`, `B chap 4`. The first codes have a name and the password "opensesame".
fn authentication(words: &[&str]) -> Vec<u8> {
    let data: &[u8] = match (words[1], words[2]) {
        ("pap", "1") => b"\x04site\x0aopensesame",
        ("pap", _) => b"\x00",
        (_, "1" | "2") => b"\x04abcdsite",
        _ => b"",
    };
    with_header(words[2].parse().unwrap(), data)
}

fn pppoe(is_from_a: bool, code: u8, session: u16, payload: &[u8]) -> Vec<u8> {
    let mut stations = [[2, 0, 0, 0, 0, 0xa], [2, 0, 0, 0, 0, 0xb]];
    stations.rotate_left(is_from_a.into());
    if code == 0x09 {
        stations[0] = [0xff; 6];
    }
    let ether_type = if code == 0 { 0x8864 } else { 0x8863 };
    let header = [
        ether_type,
        0x1100 | u16::from(code),
        session,
        payload.len() as u16,
    ];
    [
        &stations.concat(),
        &header.map(u16::to_be_bytes).concat(),
        payload,
    ]
    .concat()
}

fn q922(dlci: u16) -> [u8; 2] {
    [(dlci >> 4 << 2) as u8, (dlci << 4 | 1) as u8]
}

/// `A ansi 5 4` is an enquiry, and `B cisco 5 5 full +100 -101` a status with an active and an inactive PVC.
fn lmi(words: &[&str]) -> Vec<u8> {
    let message = if words[0] == "A" { 0x75 } else { 0x7d };
    let (mut frame, offset) = match words[1] {
        "ansi" => (vec![0x00, 0x01, 3, 8, 0, message, 0x95], 0),
        "q933" => (vec![0x00, 0x01, 3, 8, 0, message], 0x50),
        _ => (vec![0xfc, 0xf1, 3, 9, 0, message], 0),
    };
    let [sent, heard] = [2, 3].map(|index| words[index].parse().unwrap());
    frame.extend([offset + 1, 1, u8::from(!words.contains(&"full"))]);
    frame.extend([offset + 3, 2, sent, heard]);
    for word in words.iter().filter(|word| word.starts_with(['+', '-'])) {
        let dlci: u16 = word[1..].parse().unwrap();
        let active = 2 * u8::from(word.starts_with('+'));
        let [high, low] = dlci.to_be_bytes();
        frame.extend(match words[1] {
            "cisco" => vec![7, 6, high, low, active, 0, 0, 0],
            _ => vec![
                offset + 7,
                3,
                (dlci >> 4) as u8,
                0x80 | (low & 15) << 3,
                0x80 | active,
            ],
        });
    }
    frame
}
