//! What the fuzz targets under `tests/fuzz` call. `cargo test` runs the same on random input.

use std::collections::BTreeSet;
use std::io::{self, sink};
use std::ops::ControlFlow;

use crate::audit::{Auditor, Policy, all_rules};
use crate::calls::{Bill, CallLog};
use crate::capture::{
    End, FileFormat, Frame, FrameNumber, Interface, LinkType, OwnedFrame, Progress, Reader, Source,
    Span, Timestamp, Writer,
};
use crate::circuit::{CallEvent, LineId};
use crate::filter::{Filter, Name, View};
use crate::limits::Exceeded;
use crate::link::{
    Address, Candidate, Checksums, Datagram, Dissector, Found, LINK_TYPES, Ports, emit,
};
use crate::mib::{Counters, Routers};
use crate::output::ladder::{Arrows, Detail, Ladders, text};
use crate::output::listing::{Columns, EarlierRows, Form, Listing, summary};
use crate::output::report::results::{AuditResults, FailOn, FileReport};
use crate::output::report::{github, html, junit};
use crate::output::summaries::history::History;
use crate::output::summaries::routes::RouteWriter;
use crate::output::summaries::{calls, mib, sessions};
use crate::output::values::time::TimeFormat;
use crate::output::watch::lines::Lines;
use crate::output::watch::prometheus;
use crate::output::{Format, Styling, json};
use crate::replay::{
    Observation, Observer, Outcome, Settings, Zone, line_up, monitor, replay, replay_both_ends,
};
use crate::session::Tracker;
use crate::watch::{ChangeKind, Forgetting, Listener, Look, Watcher};
use crate::wire::{Draft, Key, Keyring, Message, Protocol, Selection};

/// A small compressed input can stand for a great many frames, or for huge ones.
const MOST_COPIED_FRAMES: usize = 1000;
const LARGEST_COPIED_FRAME: usize = 1 << 16;

/// In an octet of choices: the capture lacks a frame's last octet.
const SNAPPED: u8 = 0x80;

/// Input as pieces, each after an octet of length.
fn pieces(mut data: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let (&len, rest) = data.split_first()?;
        let (piece, rest) = rest.split_at(rest.len().min(len.into()));
        data = rest;
        Some(piece)
    })
}

/// Reads a file. What is copied from it must read back, to its end, as the same frames.
pub fn file(data: &[u8]) {
    let Ok(mut reader) = Reader::new(data) else {
        return;
    };
    let mut writer = Writer::new(Vec::new(), FileFormat::Pcapng).unwrap();
    let mut written = Vec::new();
    // The input may be damaged. The frames before the damage are copied.
    let _ = reader.read_all(|frame| {
        let size = frame.data.len() + frame.options.len();
        if written.len() == MOST_COPIED_FRAMES || size > LARGEST_COPIED_FRAME {
            return ControlFlow::Break(());
        }
        writer.write(frame, &[]).unwrap();
        written.push(OwnedFrame::from(frame));
        ControlFlow::Continue(())
    });
    let copy = writer.finish().unwrap();
    let mut originals = written.iter();
    let progress = Reader::new(&copy[..]).unwrap().read_all(|frame| {
        let original = originals.next().expect("no more frames than were written");
        assert_is_copy(frame, &original.as_frame());
        ControlFlow::Continue(())
    });
    assert_eq!(
        progress.unwrap(),
        Progress::End {
            in_mid_frame: false
        }
    );
    assert_eq!(originals.len(), 0);
}

fn assert_is_copy(copy: &Frame<'_>, original: &Frame<'_>) {
    assert_eq!(copy.number, original.number);
    assert_eq!(copy.is_damaged(), original.is_damaged());
    assert_eq!(copy.direction(), original.direction());
    assert_eq!(copy.dropped_before, original.dropped_before);
    assert_eq!(copy.original_len, original.original_len);
    assert_eq!(copy.interface.link_type, original.interface.link_type);
    assert_eq!(copy.block.non_packet_type, original.block.non_packet_type);
    // The body of another kind of block may have been changed to the copy's byte order.
    if original.block.non_packet_type.is_none() {
        assert_eq!(copy.data, original.data);
        assert_eq!(copy.without_fcs(), original.without_fcs());
    }
    // pcapng cannot hold a time before 1970.
    if let Some(time) = original.time {
        assert_eq!(copy.time, Some(time.max(Timestamp(0))));
    }
}

/// Dissects a run of frames. The first octet chooses the link type.
pub fn link(data: &[u8]) {
    count_datagrams(data);
}

fn count_datagrams(data: &[u8]) -> usize {
    let Some((&choice, data)) = data.split_first() else {
        return 0;
    };
    let (link_type, _) = LINK_TYPES[usize::from(choice & !SNAPPED) % LINK_TYPES.len()];
    dissect_all(link_type, pieces(data), u32::from(choice & SNAPPED != 0))
}

/// Dissects the frames of one X.25 line, and runs every command's work on them. The input has no need
/// to find the carrier's headers.
pub fn x25(data: &[u8]) {
    count_on_x25(data);
}

fn count_on_x25(data: &[u8]) -> usize {
    let Some((&choice, data)) = data.split_first() else {
        return 0;
    };
    let uncaptured = u32::from(choice & SNAPPED != 0);
    let (link_type, frames) = match (choice & !SNAPPED) % 3 {
        0 => (
            LinkType::LAPB_WITH_DIR,
            pieces(data).map(Vec::from).collect(),
        ),
        1 => (LinkType::RAW, xot_segments(data, uncaptured)),
        _ => (
            LinkType::ETHERNET,
            pieces(data).filter_map(llc2_frame).collect(),
        ),
    };
    let interface = Interface::new(link_type);
    let mut writer = Writer::new(Vec::new(), FileFormat::Pcapng).unwrap();
    for (index, data) in (0..).zip(&frames) {
        let time = Timestamp(0) + Span::seconds(4) * index;
        writer
            .write(&Frame::new(FrameNumber(0), time, &interface, data), &[])
            .unwrap();
    }
    follow_calls(&writer.finish().unwrap());
    dissect_all(link_type, frames.iter().map(Vec::as_slice), uncaptured)
}

/// The first octet says which station sends it.
fn llc2_frame(piece: &[u8]) -> Option<Vec<u8>> {
    let (sender, rest) = piece.split_first()?;
    let [src, dst] = [sender & 1, !sender & 1].map(|last| [2, 0, 0, 0, 0, last]);
    let length = (rest.len() as u16 + 2).to_be_bytes();
    Some([&dst[..], &src, &length, &[0x7e, 0x7e], rest].concat())
}

fn xot_segments(data: &[u8], uncaptured: u32) -> Vec<Vec<u8>> {
    let mut next = 0_u32;
    Vec::from_iter(pieces(data).filter_map(|piece| {
        // The first octet says how far before or after the last segment's end this one starts.
        let (&step, payload) = piece.split_first()?;
        let sequence = next.wrapping_add_signed((step as i8).into());
        next = sequence.wrapping_add(payload.len() as u32);
        let headers = etherparse::PacketBuilder::ipv4([10, 0, 0, 1], [10, 0, 0, 2], 64);
        let mut segment = Vec::new();
        let headers = headers.tcp(40000, 1998, sequence, 0);
        headers.write(&mut segment, payload).unwrap();
        // The snap length cuts a segment only if its IP header claims more.
        segment[3] = segment[3].wrapping_add(uncaptured as u8);
        Some(segment)
    }))
}

fn dissect_all<'a>(
    link_type: LinkType,
    frames: impl Iterator<Item = &'a [u8]>,
    uncaptured: u32,
) -> usize {
    let interface = Interface::new(link_type);
    let is_wanted = |candidate: &Candidate<'_>| candidate.ports.src.is_multiple_of(2);
    let mut dissector = Dissector::new(is_wanted, Checksums::Verify);
    dissector.finds_traffic = true;
    let mut number = FrameNumber(0);
    let mut count = 0;
    for piece in frames {
        let mut frame = Frame::new(number.advance(), Timestamp(0), &interface, piece);
        frame.original_len += uncaptured;
        let _ = dissector.dissect(&frame, |found| {
            if let Found::Datagram(datagram) = found {
                assert_comes_from(datagram, &frame);
                count += 1;
            }
        });
    }
    count
}

/// A payload has only octets that its frames have, and those frames are listed in order.
fn assert_comes_from(datagram: &Datagram<'_>, last: &Frame<'_>) {
    let payload = datagram.payload;
    let mut frames: Vec<_> = datagram
        .earlier_frames
        .iter()
        .map(OwnedFrame::as_frame)
        .collect();
    frames.push(*last);
    assert!(frames.is_sorted_by(|first, second| first.number < second.number));
    if frames.len() == 1 && !payload.is_empty() {
        assert!(last.data.windows(payload.len()).any(|part| part == payload));
    }
    let mut unused = [0_usize; 256];
    for &octet in frames.iter().flat_map(|frame| frame.data) {
        unused[usize::from(octet)] += 1;
    }
    for &octet in payload {
        let left = &mut unused[usize::from(octet)];
        *left = left
            .checked_sub(1)
            .expect("an octet from one of the frames");
    }
}

/// The start of a frame of each control protocol, on each kind of carrier.
const CONTROL_STARTS: [(LinkType, &[u8]); 12] = [
    (LinkType::PPP, &[0xc0, 0x21]),
    (LinkType::PPP_WITH_DIR, &[0, 0xc0, 0x21]),
    (LinkType::PPP_WITH_DIR, &[1, 0xc0, 0x21]),
    (LinkType::PPP_WITH_DIR, &[0, 0x80, 0x21]),
    (LinkType::PPP_WITH_DIR, &[1, 0x80, 0x21]),
    (LinkType::PPP_WITH_DIR, &[0]),
    (LinkType::PPP_WITH_DIR, &[1]),
    (LinkType::PPP_ETHER, &[0x11]),
    (
        LinkType::ETHERNET,
        &[2, 0, 0, 0, 0, 1, 2, 0, 0, 0, 0, 2, 0x88, 0x63, 0x11],
    ),
    (LinkType::C_HDLC, &[0x8f, 0, 0x80, 0x35, 0, 0, 0, 2]),
    (LinkType::FRELAY, &[0, 1, 3, 8, 0]),
    (LinkType::FRELAY, &[0xfc, 0xf1, 3, 9, 0]),
];

/// Runs every command's work on a run of control packets. Each piece has an octet that chooses its
/// protocol, one of time since the piece before, and then the packet.
pub fn circuit(data: &[u8]) {
    let mut writer = Writer::new(Vec::new(), FileFormat::Pcapng).unwrap();
    let mut time = Timestamp(0);
    for piece in pieces(data) {
        let [choice, delay, packet @ ..] = piece else {
            continue;
        };
        let (link_type, start) = CONTROL_STARTS[usize::from(*choice) % CONTROL_STARTS.len()];
        let interface = Interface {
            index: link_type.0.into(),
            ..Interface::new(link_type)
        };
        time = time + Span::millis(i64::from(*delay).pow(2));
        let data = [start, packet].concat();
        let frame = Frame::new(FrameNumber(0), time, &interface, &data);
        writer.write(&frame, &[]).unwrap();
    }
    follow_calls(&writer.finish().unwrap());
}

fn follow_calls(capture: &[u8]) {
    let mut calls = OpenCalls::default();
    let mut reader = Reader::new(capture).unwrap();
    replay(&mut reader, &Settings::default(), &mut calls);
    assert_eq!(calls.0, []);
    audit(capture);
}

/// A line has one call at a time, and each call that begins also ends.
#[derive(Default)]
struct OpenCalls(Vec<LineId>);

impl Observer for OpenCalls {
    fn call(&mut self, event: &CallEvent, _: &Tracker) {
        match event {
            CallEvent::Began(call) => {
                assert!(!self.0.contains(&call.line));
                self.0.push(call.line);
            }
            CallEvent::Ended { call, end, .. } => {
                assert!(call.start.frame <= end.frame);
                let index = self.0.iter().position(|&line| line == call.line);
                self.0.swap_remove(index.expect("a call that has begun"));
            }
        }
    }
}

/// Decodes a payload as each protocol. What decodes cleanly must emit as something that decodes the same.
pub fn wire(data: &[u8]) {
    let keys = Keyring(vec![Key::new(None, data)]);
    for protocol in [
        Protocol::Rip,
        Protocol::Ripng,
        Protocol::IpxRip,
        Protocol::IpxSap,
    ] {
        let message = Message::decode(protocol, data);
        keys.verify(&message);
        match message.malformed() {
            Some(malformed) => assert!(malformed.offset <= data.len()),
            None => assert_emits_the_same(&message),
        }
    }
}

fn assert_emits_the_same(message: &Message<'_>) {
    let Some(command) = message.command.filter(|_| message.meaning.is_some()) else {
        return;
    };
    let draft = Draft {
        header: message.header,
        auth: message.auth,
        query: message.query,
        entries: message.entries().collect(),
        ..Draft::new(message.protocol, message.version.unwrap_or(0), command)
    };
    let emitted = draft.emit();
    let again = Message::decode(message.protocol, &emitted);
    assert_eq!(again.header, draft.header);
    assert_eq!(again.query, draft.query);
    assert_eq!(again.entries().collect::<Vec<_>>(), draft.entries);
}

/// Parses a filter, and tries it on a message.
pub fn filter(data: &[u8]) {
    match Filter::parse(&String::from_utf8_lossy(data)) {
        Ok(filter) => {
            let capture = conversation(&[11, 0, 0, 10, 2, 0, 0, 1, 1, 0, 7], End::First);
            replay(
                &mut Reader::new(&capture[..]).unwrap(),
                &Settings::default(),
                &mut Lister(Vec::new(), filter),
            );
        }
        Err(error) => assert_eq!(error.to_string().lines().count(), 3),
    }
}

/// Runs every command's work on a capture; or, if the input is none, on a conversation made from it.
pub fn audit(data: &[u8]) {
    if !is_plain_capture(data) {
        audit_both_ends(data);
    }
    let capture = capture_or_conversation(data);
    let Ok(mut reader) = Reader::new(&capture[..]) else {
        return;
    };
    let watched = Selection::All;
    let mut settings = Settings {
        verify_checksums: true,
        reads_other_traffic: true,
        ..Settings::default()
    };
    settings.tracker.watch = Some(watched.clone());
    let policy = Policy::default();
    let mut observers = (
        (
            Auditor::new(&policy),
            (
                Lister::of_every_form(),
                CallLog::new(Some(Span::seconds(10))),
            ),
        ),
        (
            (Arrows::new(), Arrows::new()),
            (Counters::new(1000), History::default()),
        ),
    );
    let outcome = replay(&mut reader, &settings, &mut observers);
    let ((auditor, (_, call_log)), ((flow_arrows, html_arrows), (counters, history))) = observers;

    let file = FileReport::new("fuzz", auditor.finish(&outcome), &policy, &outcome);
    write_flow(&file, &outcome, flow_arrows);
    let mut bill = Bill::new(call_log, &outcome, &policy);
    calls::write(&mut sink(), &file, &mut bill, Styling::PLAIN).unwrap();
    bill.each_call(|call, blamer| {
        json::line(
            &mut sink(),
            &json::call::Call::new(&file, call, blamer.of_call(call)),
        )
    })
    .unwrap();
    write_mib(&outcome, counters);
    write_routes(&outcome, &watched, history);
    write_reports(file, &outcome, html_arrows);
}

/// Watches a conversation within tiny limits, so that ids are used again. The first octet chooses the limits.
pub fn watch(data: &[u8]) {
    let Some((&choice, data)) = data.split_first() else {
        return;
    };
    let capture = capture_or_conversation(data);
    let Ok(mut reader) = Reader::new(&capture[..]) else {
        return;
    };
    let mut settings = Settings::default();
    settings.tracker.max_sessions = 1 + usize::from(choice & 3);
    settings.tracker.max_routes = 1 + usize::from(choice >> 2);
    let policy = Policy {
        max_findings: usize::MAX,
        ..Policy::default()
    };
    let listener = Looks {
        policy: &policy,
        lines: Lines::new(Styling::PLAIN, None),
        open: BTreeSet::new(),
    };
    let mut auditor = Auditor::new(&policy);
    let mut watcher = Watcher::new(listener, false);
    let outcome = monitor(&mut reader, false, &settings, &mut auditor, &mut watcher);
    watcher.finish(auditor, &outcome).unwrap();
}

/// Writes each look in every form, and checks that the changes add up to what is open.
struct Looks<'a> {
    policy: &'a Policy,
    lines: Lines,
    open: BTreeSet<u64>,
}

impl Listener for Looks<'_> {
    fn on_look(&mut self, look: Look<'_>) -> io::Result<()> {
        if look.changes.is_empty() && !look.is_last {
            return Ok(());
        }
        let file = FileReport::new("fuzz", look.audit, self.policy, look.outcome);
        for change in &look.changes {
            let id = change.open.id;
            assert!(match change.kind {
                ChangeKind::Opened => self.open.insert(id),
                ChangeKind::Replaced => self.open.contains(&id),
                ChangeKind::Cleared { .. } => self.open.remove(&id),
            });
            json::watch::write_change(&mut sink(), change, look.time, &file)?;
        }
        assert_eq!(self.open, look.open.iter().map(|open| open.id).collect());
        let metrics = prometheus::text(&prometheus::Standing {
            file: &file,
            tracker: &look.outcome.tracker,
            open: &look.open,
            latest_frame: look.latest_frame,
            forgotten: look.forgotten.sessions,
        });
        let mut series = BTreeSet::new();
        for line in metrics.lines().filter(|line| !line.starts_with('#')) {
            assert!(series.insert(line.rsplit_once(' ').unwrap().0), "{line}");
        }
        let changes = Vec::from_iter(&look.changes);
        self.lines.write(&mut sink(), &changes, look.time, &file)
    }

    fn on_limit(&mut self, _: Exceeded, _: Option<Forgetting>) {}
}

fn is_plain_capture(data: &[u8]) -> bool {
    matches!(data, [0xd4, 0xc3, ..] | [0xa1, 0xb2, ..] | [0x0a, 0x0d, ..])
}

fn capture_or_conversation(data: &[u8]) -> Vec<u8> {
    if is_plain_capture(data) {
        data.to_vec()
    } else {
        conversation(data, End::First)
    }
}

fn audit_both_ends(data: &[u8]) {
    let captures = End::BOTH.map(|end| conversation(data, end));
    let policy = Policy::default();
    let mut observers = (Auditor::new(&policy), (Arrows::new(), Arrows::new()));
    let names = End::BOTH.map(|end| end.to_string());
    let open = |end: End| Reader::new(&captures[end][..]);
    let settings = Settings::default();
    let Ok(Ok(plan)) = line_up(open, &settings) else {
        return;
    };
    let outcome = replay_both_ends(&plan, &names, open, &settings, &mut observers);
    let (auditor, (flow_arrows, html_arrows)) = observers;
    let file = FileReport::new("fuzz", auditor.finish(&outcome), &policy, &outcome);
    let directions = file.sessions.iter().flat_map(|session| &session.directions);
    assert!(
        directions
            .filter_map(|direction| direction.delivery)
            .all(|delivery| delivery.lost + delivery.unknown <= delivery.sent)
    );
    write_flow(&file, &outcome, flow_arrows);
    write_reports(file, &outcome, html_arrows);
}

fn write_flow(file: &FileReport, outcome: &Outcome, arrows: Arrows) {
    let sessions = Vec::from_iter(&file.sessions);
    let drawn = Ladders::new(
        arrows,
        &outcome.tracker,
        file,
        &sessions,
        &[],
        Detail::Folded(20),
    );
    for ladder in drawn.unwrap().ladders {
        text::write_text(&mut sink(), file, &ladder, Styling::PLAIN).unwrap();
        json::flow::write(&mut sink(), file, &ladder).unwrap();
    }
}

fn write_mib(outcome: &Outcome, counters: Counters) {
    let routers = Routers::new(&counters, outcome);
    for router in routers.addresses().map(|address| routers.router(address)) {
        mib::write_text(&mut sink(), &router, Styling::PLAIN).unwrap();
        mib::write_walk(&mut sink(), &router).unwrap();
        mib::write_json(&mut sink(), "fuzz", &router).unwrap();
    }
}

fn write_routes(outcome: &Outcome, watched: &Selection, history: History) {
    let routes = RouteWriter {
        file: "fuzz",
        outcome,
        policy: &Policy::default(),
        format: Format::Text(Styling::PLAIN),
        times: &Default::default(),
        time_format: Some(TimeFormat::Date(Zone::Utc)),
        bounds: Default::default(),
    };
    routes.write_tables(&mut sink()).unwrap();
    history.write(&mut sink(), &routes, watched, &[]).unwrap();
}

fn write_reports(file: FileReport, outcome: &Outcome, arrows: Arrows) {
    let out = &mut sink();
    let parts = [html::Part::new(&file, outcome, arrows).unwrap()];
    sessions::write_full(out, &file, Styling::PLAIN).unwrap();
    let results = AuditResults {
        files: vec![file],
        rules: all_rules().collect(),
        fail_on: FailOn::Never,
        settings_file: None,
    };
    crate::output::report::text::write(out, &results, Styling::PLAIN).unwrap();
    json::report::write(out, &results).unwrap();
    junit::write(out, &results).unwrap();
    github::write(out, &results).unwrap();
    html::write(out, &results, &parts).unwrap();
}

/// Makes a capture, so that the fuzzer need not find the headers. Each piece is an octet of
/// choices, a step in time, and a RIP message.
fn conversation(data: &[u8], end: End) -> Vec<u8> {
    // The low four bits of the choices are the source and the destination.
    const TO_GROUP: u8 = 0x10;
    const SECOND_INTERFACE: u8 = 0x20;
    const AT_ONE_END: u8 = 0x40;
    let mut writer = Writer::new(Vec::new(), FileFormat::Pcapng).unwrap();
    let mut time = 1_000_000_000_000_000_000;
    let port = Protocol::Rip.port();
    for piece in pieces(data) {
        let [choices, step, payload @ ..] = piece else {
            continue;
        };
        let host = |bits: u8| Address::V4([192, 0, 2, bits & 3].into());
        let dst = match choices & TO_GROUP {
            0 => host(choices >> 2),
            _ => Address::V4([224, 0, 0, 9].into()),
        };
        let interface = Interface {
            index: (choices & SECOND_INTERFACE != 0).into(),
            ..Interface::new(LinkType::ETHERNET)
        };
        let data = emit::ethernet(
            host(*choices),
            dst,
            Ports {
                src: port,
                dst: port,
            },
            0,
            payload,
        );
        time += i64::from(*step as i8).pow(3) * 100_000;
        if choices & AT_ONE_END != 0 && step % 2 == [0, 1][end] {
            continue;
        }
        let delay = [0, i64::from(*choices) * 3_000_000][end];
        let mut frame = Frame::new(FrameNumber(0), Timestamp(time + delay), &interface, &data);
        if choices & SNAPPED != 0 {
            frame.data = &data[..data.len() - 1];
        }
        writer.write(&frame, &[]).unwrap();
    }
    writer.finish().unwrap()
}

/// Checks that nothing from a packet reaches a terminal as a control character.
struct Lister(Vec<Listing>, Filter);

impl Lister {
    fn of_every_form() -> Self {
        let forms = [
            Form::Line(TimeFormat::Date(Zone::Utc)),
            Form::Tree,
            Form::Json,
            Form::Fields(Columns::new(Name::all().step_by(7).collect())),
        ];
        let listings = forms.map(|form| Listing {
            form,
            has_hex: true,
            show_secrets: false,
            styling: Styling::PLAIN,
        });
        Self(listings.into(), Filter::All(Vec::new()))
    }
}

impl Observer for Lister {
    fn message(&mut self, observation: &Observation<'_>, _: &Tracker) -> ControlFlow<()> {
        let mut text = Vec::new();
        if self.1.matches(&View::new(*observation, false, summary)) {
            self.0.iter().for_each(|listing| {
                listing.write(&mut text, "fuzz", *observation, &EarlierRows::default())
            });
        }
        assert!(
            String::from_utf8(text)
                .unwrap()
                .chars()
                .all(|c| !c.is_control() || matches!(c, '\n' | '\t'))
        );
        ControlFlow::Continue(())
    }
}

#[cfg(test)]
mod tests {
    use std::ops::ControlFlow;
    use std::path::{Path, PathBuf};

    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use crate::capture::{Reader, Source};
    use crate::link::LINK_TYPES;

    /// Mostly small numbers, as in real headers.
    fn octets(most: usize) -> impl Strategy<Value = Vec<u8>> {
        vec(
            prop_oneof![3 => 0..3_u8, 2 => 0..17_u8, 1 => Just(0xff), 1 => any::<u8>()],
            0..most,
        )
    }

    /// Well-formed messages in any order, between any routers, at any times.
    fn conversation() -> impl Strategy<Value = Vec<u8>> {
        let route = (0..3_u8, 1..=16_u8).prop_map(|(target, metric)| {
            [
                0, 2, 0, 0, 10, 0, target, 0, 255, 255, 255, 0, 0, 0, 0, 0, 0, 0, 0, metric,
            ]
        });
        let piece = (
            any::<[u8; 2]>(),
            6..=11_u8,
            [0..3_u8, 0..4, 0..3],
            vec(route, 0..3),
        )
            .prop_map(|(start, command, [a, b, c], routes)| {
                let header = if command < 9 {
                    [0, b, 1 + a % 2, 1 + c]
                } else {
                    [1, a / 2, 0, b]
                };
                let piece = [&start[..], &[command, 2, 0, 0], &header, &routes.concat()].concat();
                [vec![piece.len() as u8], piece].concat()
            });
        vec(piece, 0..60).prop_map(|pieces| pieces.concat())
    }

    /// The captures in `testdata/spec` whose names start so.
    fn captures(prefix: &str) -> Vec<PathBuf> {
        let directory =
            std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/testdata/spec")).unwrap();
        let mut paths = Vec::new();
        for entry in directory.map(Result::unwrap) {
            let name = entry.file_name().into_string().unwrap();
            if name.starts_with(prefix) && !name.contains(".json") {
                paths.push(entry.path());
            }
        }
        paths.sort();
        paths
    }

    /// A capture's short frames, as input for `link`. Random octets seldom reach a datagram.
    fn link_input(path: &Path) -> Vec<u8> {
        let mut input = vec![0];
        let mut reader = Reader::new(std::fs::File::open(path).unwrap()).unwrap();
        let progress = reader.read_all(|frame| {
            let choice = LINK_TYPES
                .iter()
                .position(|(known, _)| *known == frame.interface.link_type);
            input[0] = choice.unwrap() as u8;
            if let Ok(len) = u8::try_from(frame.data.len()) {
                input.push(len);
                input.extend(frame.data);
            }
            ControlFlow::Continue(())
        });
        progress.unwrap();
        input
    }

    /// The frames of each kind of link, with some octets changed.
    fn damaged_frames() -> impl Strategy<Value = Vec<u8>> {
        let inputs: Vec<_> = captures("link-")
            .iter()
            .map(|path| link_input(path))
            .collect();
        (
            prop::sample::select(inputs),
            vec(any::<(usize, u8)>(), 0..20),
        )
            .prop_map(|(mut input, changes)| {
                let len = input.len();
                for (place, octet) in changes {
                    input[place % len] = octet;
                }
                input
            })
    }

    /// On each carrier, frames that make one datagram. On LLC2 they have a call and its clear.
    fn x25_inputs() -> [Vec<u8>; 3] {
        let start = "4500 001e 0000 0000 0111 0000";
        let end = "c0000201 c0000202 0208 0208 000a 0000 0102";
        [
            format!("00 12 010100 100110 {start} 18 010102 100102 {end}"),
            format!("01 14 00 0000 0021 100100 {start} 13 00 {end}"),
            format!("02 0a 00 0000 10010b 02 56 00 cc 06 01 0000 10010f 24 00 0200 100100 {start} {end} 08 01 0200 100113 0900"),
        ]
        .map(|text| crate::testing::octets(&text))
    }

    #[test]
    fn the_x25_target_reaches_datagrams() {
        for input in x25_inputs() {
            assert_eq!(super::count_on_x25(&input), 1);
        }
    }

    proptest! {
        #[test]
        fn damaged_x25_is_survived(
            inputs in vec(prop::sample::select(x25_inputs().to_vec()), 1..4),
            changes in vec(any::<(usize, u8)>(), 0..4),
        ) {
            let mut input = inputs[0].clone();
            input.extend(inputs[1..].iter().flat_map(|more| &more[1..]));
            let len = input.len();
            for (place, octet) in changes {
                input[place % len] = octet;
            }
            super::x25(&input);
        }
    }

    #[test]
    fn the_link_target_reaches_datagrams() {
        for path in captures("link-")
            .iter()
            .filter(|path| path.to_string_lossy().ends_with("-ip.pcap"))
        {
            assert!(
                super::count_datagrams(&link_input(path)) > 0,
                "{}",
                path.display()
            );
        }
    }

    /// A capture from `testdata/`, with some octets changed and its end cut off.
    fn damaged_capture() -> impl Strategy<Value = Vec<u8>> {
        (
            prop::sample::select(captures("")),
            vec(any::<(usize, u8)>(), 0..8),
            0..40_usize,
        )
            .prop_map(|(path, changes, cut)| {
                let mut capture = std::fs::read(path).unwrap();
                capture.push(0);
                let len = capture.len();
                changes
                    .into_iter()
                    .for_each(|(place, octet)| capture[place % len] = octet);
                capture.truncate(len.saturating_sub(cut));
                capture
            })
    }

    /// Mostly well-formed packets of PPP, PPPoE and the LMIs, in any order.
    fn control_packets() -> impl Strategy<Value = Vec<u8>> {
        let ppp = (0..7_u8, 1..11_u8, 0..3_u8).prop_map(|(choice, code, id)| {
            let chap: &[u8] = if choice > 4 { &[0xc2, 0x23] } else { &[] };
            (
                choice,
                [chap, &[code, id, 0, 8, 0x80, 0x21, 0, id]].concat(),
            )
        });
        let codes = prop::sample::select(vec![0x09, 0x07, 0x19, 0x65, 0xa7]);
        let pppoe = (7..9_u8, codes, 0..3_u8)
            .prop_map(|(choice, code, id)| (choice, vec![code, 0, id, 0, 0]));
        let lmi =
            (10..12_u8, any::<bool>(), any::<[bool; 4]>()).prop_map(|(choice, is_status, bits)| {
                let [report, heard, dlci, active] = bits.map(u8::from);
                let message = 0x75 + 8 * u8::from(is_status);
                (
                    choice,
                    vec![
                        message,
                        1,
                        1,
                        report,
                        3,
                        2,
                        9,
                        heard,
                        7,
                        3,
                        dlci,
                        0x80,
                        2 * active,
                    ],
                )
            });
        let noise = (any::<u8>(), octets(20));
        let piece = (
            prop_oneof![6 => ppp, 2 => pppoe, 2 => lmi, 1 => noise],
            0..100_u8,
        )
            .prop_map(|((choice, packet), delay)| {
                [vec![packet.len() as u8 + 2, choice, delay], packet].concat()
            });
        vec(piece, 0..60).prop_map(|pieces| pieces.concat())
    }

    fn seeded() -> ProptestConfig {
        ProptestConfig {
            cases: 1000,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        }
    }

    proptest! {
        // Each case has hundreds of audits.
        #![proptest_config(ProptestConfig { cases: 150, ..seeded() })]

        #[test]
        fn no_order_of_messages_panics_watch_within_tiny_limits(limits in 0..40_u8, data in conversation()) {
            super::watch(&[vec![limits], data].concat());
        }

        #[test]
        fn no_damaged_capture_panics_watch_within_tiny_limits(limits: u8, capture in damaged_capture()) {
            super::watch(&[vec![limits], capture].concat());
        }
    }

    const FILTER_PIECES: &str =
        r#"(rip|rip\.ip|ip\.src|frame\.time|in|not|contains|[ (){}!=<>&|,"\\/.:é0-9])*"#;

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn a_damaged_capture_panics_no_layer_and_no_output(capture in damaged_capture()) {
            super::file(&capture);
            super::audit(&capture);
        }

        #[test]
        fn no_order_of_messages_panics_the_tracker(data in conversation()) {
            super::audit(&data);
        }

        #[test]
        fn every_call_begins_and_ends_in_any_order_of_control_packets(data in control_packets()) {
            super::circuit(&data);
        }

        #[test]
        fn no_frames_panic_the_link_layer(data in octets(400)) {
            super::link(&data);
        }

        #[test]
        fn a_payload_comes_from_its_frames_however_they_are_damaged(data in damaged_frames()) {
            super::link(&data);
        }

        #[test]
        fn what_decodes_cleanly_emits_the_same(data in octets(140)) {
            super::wire(&data);
        }

        #[test]
        fn no_text_panics_the_filter(text in FILTER_PIECES) {
            super::filter(text.as_bytes());
        }
    }
}
