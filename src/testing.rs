//! Stories for tests: who sends what, one step after another.
//!
//! ```text
//! A update 7 1=2 2=16; B ack 7; wait 5; C>* request @1; end
//! ```
//!
//! A step is a sender, a verb with its numbers, routes as `target=metric`, and modifiers. A and B
//! are one pair of routers and C and D another; `A>C` names another destination, and `A>*` the
//! group. Frames are 20 ms apart. `end` adds a frame that is not RIP.
//!
//! X, Y and Z are IPX stations, and `X>all` is their broadcast. They speak IPX RIP, or SAP if the step has `sap`.

use std::net::Ipv4Addr;
use std::ops::ControlFlow;

use md5::{Digest, Md5};

use crate::audit::{Audit, Auditor, Policy};
use crate::capture::{
    End, FileFormat, Frame, FrameNumber, Interface, LinkType, Reader, Source, Span, Timestamp,
    Writer,
};
use crate::link::{Address, Network, Node, Ports, emit};
use crate::replay::{Observer, Outcome, Settings, Unmatched, line_up, replay, replay_both_ends};
use crate::wire::{
    Auth, Command, Cryptographic, Draft, Entry, FragmentHeader, Header, IpxRipEntry, Protocol,
    RipEntry, SapEntry, Sequence, ServiceType, UpdateHeader,
};

pub(crate) const START: Timestamp = Timestamp(1_700_000_000_000_000_000);
/// What `md5:N` signs with, as key 1.
pub(crate) const KEY: &[u8] = b"sixteen-octets!!";

/// pcapng's `epb_flags` option.
const FLAGS_WITH_CRC_ERROR: [u8; 8] = [2, 0, 4, 0, 0, 0, 0, 1];

pub(crate) fn octets(spaced_hex: &str) -> Vec<u8> {
    hex::decode(spaced_hex.split_whitespace().collect::<String>()).expect("hex")
}

pub(crate) fn address(name: &str) -> Address {
    Address::V4(match name {
        "A" => Ipv4Addr::new(192, 0, 2, 1),
        "B" => Ipv4Addr::new(192, 0, 2, 2),
        "C" => Ipv4Addr::new(192, 0, 2, 5),
        "D" => Ipv4Addr::new(192, 0, 2, 6),
        "*" => Ipv4Addr::new(224, 0, 0, 9),
        "X" => return address("000000a0.020000000001"),
        "Y" => return address("000000a0.020000000002"),
        "Z" => return address("000000a0.020000000003"),
        "all" => return address("000000a0.ffffffffffff"),
        other => return Address::parse(other).expect("a router"),
    })
}

/// A pcapng capture of frames on one interface.
pub(crate) fn capture_of<'a>(
    link_type: u16,
    frames: impl IntoIterator<Item = (Timestamp, &'a [u8])>,
) -> Vec<u8> {
    let mut writer = Writer::new(Vec::new(), FileFormat::Pcapng).unwrap();
    let interface = Interface::new(LinkType(link_type));
    for (time, data) in frames {
        writer
            .write(&Frame::new(FrameNumber(0), time, &interface, data), &[])
            .unwrap();
    }
    writer.finish().unwrap()
}

/// The story as a pcapng capture.
pub(crate) fn capture(story: &str) -> Vec<u8> {
    let mut writer = Writer::new(Vec::new(), FileFormat::Pcapng).unwrap();
    let mut time = START;
    // Every interface is described first, so that they keep their numbers.
    let interfaces: Vec<_> = (0..3)
        .map(|index| Interface {
            index,
            ..Interface::new(LinkType::ETHERNET)
        })
        .collect();
    interfaces
        .iter()
        .for_each(|interface| _ = writer.describe(interface).unwrap());
    let mut previous = Vec::new();
    for (step, id) in story
        .split(';')
        .map(str::trim)
        .filter(|step| !step.is_empty())
        .zip(1..)
    {
        let words: Vec<_> = step.split_whitespace().collect();
        let data = match words[..] {
            ["wait", seconds] => {
                time = time + Span((seconds.parse::<f64>().unwrap() * 1e9) as i64);
                continue;
            }
            ["end", ..] => vec![0; 60],
            ["copy", ..] => {
                time = time + Span::millis(-19);
                previous
            }
            _ => frame(&words, id),
        };
        let interface = &interfaces[modifier(&words, "@").unwrap_or(0)];
        let options = if words.contains(&"bad-crc") {
            &FLAGS_WITH_CRC_ERROR[..]
        } else {
            &[]
        };
        let whole = Frame {
            options,
            dropped_before: modifier(&words, "dropped:").unwrap_or(0),
            ..Frame::new(FrameNumber(0), time, interface, &data)
        };
        writer
            .write(
                &Frame {
                    data: &data[..modifier(&words, "snap:").unwrap_or(data.len())],
                    ..whole
                },
                &[],
            )
            .unwrap();
        time = time + Span::millis(20);
        previous = data;
    }
    writer.finish().unwrap()
}

/// The story as captured at A and C, and at B and D, with 5 ms between. `second_clock` changes the second's times.
///
/// A step may be `lost`, `doubled` or `late:SECONDS`, or `unsent` if its sender's capture misses it.
pub(crate) fn both_ends(
    story: &str,
    second_clock: impl Fn(Timestamp) -> Timestamp,
) -> [Vec<u8>; 2] {
    let not_rip = vec![0; 60];
    let mut ends = [0, 1].map(|_| vec![(START - Span::seconds(1), not_rip.clone())]);
    let mut steps = story
        .split(';')
        .map(|step| Vec::from_iter(step.split_whitespace()))
        .filter(|words| words.first().is_some_and(|&word| word != "wait"));
    let mut last = START;
    let progress = Reader::new(&capture(story)[..]).unwrap().read_all(|frame| {
        let words = steps.next().unwrap();
        let sender = if words[0].starts_with(['A', 'C']) {
            End::First
        } else {
            End::Second
        };
        last = frame.time.unwrap();
        let arrival =
            last + Span::millis(5) + Span::seconds(modifier(&words, "late:").unwrap_or(0));
        let sightings = [
            (sender, last, !words.contains(&"unsent")),
            (sender.other(), arrival, !words.contains(&"lost")),
            (
                sender.other(),
                arrival + Span::millis(7),
                words.contains(&"doubled"),
            ),
        ];
        for (end, time, is_seen) in sightings {
            ends[end].extend(is_seen.then(|| (time, frame.data.to_vec())));
        }
        ControlFlow::Continue(())
    });
    progress.unwrap();
    End::BOTH.map(|end| {
        ends[end].push((last + Span::seconds(1), not_rip.clone()));
        ends[end].sort();
        let on_own_clock = |time| {
            if end == End::Second {
                second_clock(time)
            } else {
                time
            }
        };
        capture_of(
            LinkType::ETHERNET.0,
            ends[end]
                .iter()
                .map(|(time, data)| (on_own_clock(*time), &data[..])),
        )
    })
}

pub(crate) fn modifier<T: std::str::FromStr>(words: &[&str], prefix: &str) -> Option<T> {
    words
        .iter()
        .find_map(|word| word.strip_prefix(prefix)?.parse().ok())
}

pub(crate) fn frame(words: &[&str], id: u16) -> Vec<u8> {
    let (src, dst) = words[0].split_once('>').unwrap_or_else(|| {
        (
            words[0],
            ["B", "A", "D", "C"][usize::from(words[0].as_bytes()[0] - b'A')],
        )
    });
    let protocol = match address(src) {
        Address::V4(_) => Protocol::Rip,
        Address::V6(_) => Protocol::Ripng,
        Address::Ipx(_) if words.contains(&"sap") => Protocol::IpxSap,
        Address::Ipx(_) => Protocol::IpxRip,
    };
    let payload = match words[1] {
        "raw" => octets(words[2]),
        _ if protocol.is_ipx() => ipx_message(protocol, words),
        _ => message(words),
    };
    let port = protocol.port();
    let ports = Ports {
        src: modifier(words, "port:").unwrap_or(port),
        dst: modifier(words, "to-port:").unwrap_or(port),
    };
    let mut frame = emit::ethernet(
        address(src),
        address(dst),
        ports,
        modifier(words, "id:").unwrap_or(id),
        &payload,
    );
    frame[20] |= 0x20 * u8::from(words.contains(&"more-fragments"));
    frame[41] ^= u8::from(words.contains(&"bad-sum"));
    if let Some(ttl) = modifier(words, "ttl:") {
        frame[22] = ttl;
    }
    if words.contains(&"raw-802.3") {
        frame.copy_within(16..18, 12);
    }
    if let Some(vlan) = modifier::<u16>(words, "vlan:") {
        frame.splice(12..12, [0x81, 0].into_iter().chain(vlan.to_be_bytes()));
    }
    if let Some(session) = modifier::<u16>(words, "pppoe:") {
        let [session, length] = [session, frame.len() as u16 - 12].map(u16::to_be_bytes);
        frame.splice(
            12..14,
            [[0x88, 0x64], [0x11, 0], session, length, [0, 0x21]].concat(),
        );
    }
    frame
}

fn message(words: &[&str]) -> Vec<u8> {
    let sequence = || Sequence(words[2].parse().unwrap());
    let update = |sequence, flush: bool| {
        Some(Header::Update(UpdateHeader {
            flush: flush.into(),
            ..UpdateHeader::new(sequence)
        }))
    };
    let fragment = || {
        let (fragment, fragments) = words[3].split_once('/').unwrap_or((words[3], "0"));
        Some(Header::Fragment(FragmentHeader {
            sequence: sequence(),
            fragment: fragment.parse().unwrap(),
            fragments: fragments.parse().unwrap(),
        }))
    };
    let (command, header) = match words[1] {
        "query" => (1, None),
        "plain" => (2, None),
        "ask" => (6, None),
        "fragment" => (7, fragment()),
        "got" => (8, fragment()),
        "request" => (9, update(Sequence(0), false)),
        "update" => (10, update(sequence(), false)),
        "flush" => (10, update(sequence(), true)),
        "ack" => (11, update(sequence(), false)),
        "ack-flush" => (11, update(sequence(), true)),
        other => panic!("no verb {other}"),
    };
    let entries = words
        .iter()
        .filter_map(|word| word.split_once('='))
        .flat_map(|(targets, metric)| routes(targets, metric, words))
        .collect();
    let password: Option<String> = modifier(words, "password:");
    let auth = password
        .as_ref()
        .map(|password| Auth::Password(password.as_bytes()));
    let draft = Draft {
        header,
        entries,
        auth,
        ..Draft::new(
            Protocol::Rip,
            modifier(words, "version:").unwrap_or(2),
            Command(command),
        )
    };
    modifier(words, "md5:").map_or_else(
        || draft.emit(),
        |counter| {
            signed(
                draft.clone(),
                counter,
                modifier(words, "key-id:").unwrap_or(1),
            )
        },
    )
}

/// A target is a network, or a file server. A SAP query is for file servers, unless it has a `type:`.
fn ipx_message(protocol: Protocol, words: &[&str]) -> Vec<u8> {
    const FILE_SERVER: u16 = 4;
    let command = match words[1] {
        "query" => Command::REQUEST,
        "plain" => Command::RESPONSE,
        "nearest" => Command::NEAREST_QUERY,
        other => panic!("no verb {other}"),
    };
    let service_type = ServiceType(modifier(words, "type:").unwrap_or(FILE_SERVER));
    let is_sap = protocol == Protocol::IpxSap;
    let entry = |(target, hops): (&str, &str)| {
        let network = Network(target.parse().unwrap());
        let hops = hops.parse().unwrap();
        let name = format!("FS_{target}");
        let node = Node([0, 0, 0, 0, 0, 1]);
        let service = SapEntry::new(service_type, name.as_bytes(), network, node, 0x451, hops);
        if is_sap {
            Entry::IpxSap(service)
        } else {
            Entry::IpxRip(IpxRipEntry::new(network, hops, 1))
        }
    };
    let routes = words.iter().filter_map(|word| word.split_once('='));
    let draft = Draft {
        query: (is_sap && command != Command::RESPONSE).then_some(service_type),
        entries: routes.map(entry).collect(),
        ..Draft::new(protocol, 0, command)
    };
    draft.emit()
}

/// `targets` is one number or a range, such as `1-25`.
fn routes(targets: &str, metric: &str, words: &[&str]) -> Vec<Entry> {
    let (first, last) = targets.split_once('-').unwrap_or((targets, targets));
    let entry = |target| RipEntry {
        family: 2,
        tag: modifier(words, "tag:").unwrap_or(0),
        address: Ipv4Addr::new(10, 0, target, 0),
        mask: Ipv4Addr::new(255, 255, 255, 0),
        next_hop: modifier(words, "via:").unwrap_or(Ipv4Addr::UNSPECIFIED),
        metric: metric.parse().unwrap(),
    };
    (first.parse().unwrap()..=last.parse().unwrap())
        .map(entry)
        .map(Entry::Rip)
        .collect()
}

fn signed(draft: Draft<'_>, sequence: u32, key_id: u8) -> Vec<u8> {
    let packet_len = draft.emit().len() as u16 + 20;
    let auth = Cryptographic {
        packet_len,
        key_id,
        data_len: 16,
        sequence,
        reserved: &[],
        digest: Some(KEY),
    };
    let mut message = Draft {
        auth: Some(Auth::Cryptographic(auth)),
        ..draft
    }
    .emit();
    let digest = Md5::digest(&message);
    let start = message.len() - KEY.len();
    message[start..].copy_from_slice(&digest);
    message
}

pub(crate) fn observe(
    capture: &[u8],
    settings: &Settings,
    observer: &mut impl Observer,
) -> Outcome {
    replay(&mut Reader::new(capture).unwrap(), settings, observer)
}

pub(crate) fn audit_with(capture: &[u8], settings: &Settings, policy: &Policy) -> (Audit, Outcome) {
    let mut auditor = Auditor::new(policy);
    let outcome = observe(capture, settings, &mut auditor);
    (auditor.finish(&outcome), outcome)
}

pub(crate) fn try_both_ends(captures: &[Vec<u8>; 2]) -> Result<(Audit, Outcome), Unmatched> {
    let policy = Policy::default();
    let settings = Settings::default();
    let mut auditor = Auditor::new(&policy);
    let names = ["first", "second"].map(String::from);
    let open = |end: End| Reader::new(&captures[end][..]);
    let plan = line_up(open, &settings).unwrap()?;
    let outcome = replay_both_ends(&plan, &names, open, &settings, &mut auditor);
    Ok((auditor.finish(&outcome), outcome))
}

#[track_caller]
pub(crate) fn audit_both_ends(captures: &[Vec<u8>; 2]) -> (Audit, Outcome) {
    try_both_ends(captures).unwrap()
}

pub(crate) fn audit(capture: &[u8]) -> (Audit, Outcome) {
    audit_with(capture, &Settings::default(), &Policy::default())
}

/// "missing-ack@3 sequence-gap@5".
pub(crate) fn listed(audit: &Audit) -> String {
    let place = |finding: &crate::Finding| {
        finding
            .frame
            .map_or(String::new(), |frame| format!("@{frame}"))
    };
    audit
        .findings
        .iter()
        .map(|finding| format!("{}{}", finding.rule(), place(finding)))
        .collect::<Vec<_>>()
        .join(" ")
}

/// Asserts that a story gives exactly these findings.
#[track_caller]
pub(crate) fn expect(story: &str, findings: &str) {
    assert_eq!(listed(&audit(&capture(story)).0), findings, "in: {story}");
}

/// Compares a committed file with what the code generates. `TRIG_RIP_BLESS=1` writes it instead.
#[track_caller]
pub(crate) fn assert_current(path: &str, generated: &str) {
    let path = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join(path);
    if std::env::var_os("TRIG_RIP_BLESS").is_some() {
        std::fs::write(&path, generated).unwrap();
    }
    let committed = std::fs::read_to_string(&path)
        .unwrap_or_default()
        .replace("\r\n", "\n");
    assert!(
        committed == generated,
        "{} is out of date; run `TRIG_RIP_BLESS=1 cargo test`",
        path.display()
    );
}
