//! What the fuzz targets under `tests/fuzz` call. `cargo test` runs the same on random input.

use std::io::sink;
use std::ops::ControlFlow;

use crate::audit::{Auditor, Policy, all_rules};
use crate::capture::{
    FileFormat, Frame, FrameNumber, Interface, LinkType, Reader, Source, Timestamp, Writer,
};
use crate::filter::{Filter, Name, View};
use crate::link::{Address, Checksums, Dissector, Ports, emit};
use crate::mib::Counters;
use crate::output::ladder::{Arrows, Detail};
use crate::output::listing::{Columns, Form, Listing, Row, TimeFormat};
use crate::output::report::{FileReport, Run};
use crate::output::routes::{History, RouteWriter};
use crate::output::{Look, flow, github, html, json, junit, mib, sessions};
use crate::replay::{Observation, Observer, Settings, replay};
use crate::session::Tracker;
use crate::wire::{Destination, Draft, Key, Keyring, Message, Protocol};

const LINK_TYPES: [u16; 14] = [0, 1, 6, 9, 10, 51, 100, 101, 104, 107, 113, 204, 206, 276];

/// Input as pieces, each after an octet of length.
fn pieces(mut data: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let (&len, rest) = data.split_first()?;
        let (piece, rest) = rest.split_at(rest.len().min(len.into()));
        data = rest;
        Some(piece)
    })
}

/// Reads a file. What is copied from it must read back as the same frames.
pub fn file(data: &[u8]) {
    let Ok(mut reader) = Reader::new(data) else {
        return;
    };
    let (mut writer, mut written) = (
        Writer::new(Vec::new(), FileFormat::Pcapng).unwrap(),
        Vec::new(),
    );
    let _ = reader.read_all(|frame| {
        writer.write(frame, &[]).unwrap();
        written.push(frame.data.len());
        // A small compressed input can stand for a great many frames.
        if written.len() < 1000 && frame.data.len() < 1 << 16 {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    });
    let (copy, mut read) = (writer.finish().unwrap(), Vec::new());
    let progress = Reader::new(&copy[..]).unwrap().read_all(|frame| {
        read.push(frame.data.len());
        ControlFlow::Continue(())
    });
    assert!(progress.is_err() || read == written);
}

/// Dissects a run of frames. The first octet chooses the link type.
pub fn link(data: &[u8]) {
    let Some((&choice, data)) = data.split_first() else {
        return;
    };
    let interface = Interface::new(LinkType(LINK_TYPES[usize::from(choice) % LINK_TYPES.len()]));
    let (mut dissector, mut count) = (
        Dissector::new(
            |_, ports: Ports| ports.src.is_multiple_of(2),
            Checksums::Verify,
        ),
        FrameNumber(0),
    );
    for piece in pieces(data) {
        let whole = Frame::new(count.advance(), Timestamp(0), &interface, piece);
        let frame = Frame {
            original_len: whole.original_len + u32::from(choice >> 7),
            ..whole
        };
        let _ = dissector.dissect(&frame, |datagram| {
            assert!(datagram.payload.len() <= data.len() + usize::from(u16::MAX))
        });
    }
}

/// Decodes a payload as each protocol. What decodes cleanly must emit as something that decodes the same.
pub fn wire(data: &[u8]) {
    for protocol in [
        Protocol::Rip,
        Protocol::Ripng,
        Protocol::IpxRip,
        Protocol::IpxSap,
    ] {
        let message = Message::decode(protocol, data);
        Keyring(vec![Key {
            id: None,
            secret: data.into(),
        }])
        .verify(&message);
        assert!(
            message
                .malformed()
                .is_none_or(|malformed| malformed.offset <= data.len())
        );
        let Some(command) = message
            .command
            .filter(|_| message.malformed.is_none() && message.meaning.is_some())
        else {
            continue;
        };
        let Message {
            header,
            auth,
            query,
            ..
        } = message;
        let draft = Draft {
            header,
            auth,
            query,
            entries: message.entries().collect(),
            ..Draft::new(protocol, message.version.unwrap_or(0), command)
        };
        let emitted = draft.emit();
        let again = Message::decode(protocol, &emitted);
        assert_eq!(
            (again.header, again.query, again.entries().collect()),
            (header, query, draft.entries)
        );
    }
}

/// Parses a filter, and tries it on a message.
pub fn filter(data: &[u8]) {
    match Filter::parse(&String::from_utf8_lossy(data)) {
        Ok(filter) => {
            let capture = conversation(&[11, 0, 0, 10, 2, 0, 0, 1, 1, 0, 7]);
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
    let is_plain_capture = matches!(data, [0xd4, 0xc3, ..] | [0xa1, 0xb2, ..] | [0x0a, 0x0d, ..]);
    let capture = if is_plain_capture {
        data.to_vec()
    } else {
        conversation(data)
    };
    let Ok(mut reader) = Reader::new(&capture[..]) else {
        return;
    };
    let (mut settings, policy) = (
        Settings {
            verify_checksums: true,
            ..Settings::default()
        },
        Policy::default(),
    );
    let watched = Destination::parse("10.0.1.0/24").unwrap();
    settings.tracker.watch = Some(watched.clone());
    let forms = [
        Form::Line(TimeFormat::Date),
        Form::Tree,
        Form::Json,
        Form::Fields(Columns::new(Name::all().step_by(7).collect(), false)),
    ];
    let listings = forms.map(|form| Listing {
        form,
        has_hex: true,
        show_secrets: false,
        look: Look::PLAIN,
    });
    let lister = Lister(listings.into(), Filter::All(Vec::new()));
    let mut observers = (
        (Auditor::new(&policy), lister),
        (
            (Arrows::new(), Arrows::new()),
            (Counters::new(1000), History::default()),
        ),
    );
    let outcome = replay(&mut reader, &settings, &mut observers);
    let ((auditor, _), ((flow_arrows, html_arrows), (counters, history))) = observers;

    let file = FileReport::new(
        "fuzz",
        auditor.finish(&outcome),
        outcome.tracker.sessions(&[]),
        &outcome,
    );
    let (out, look) = (&mut sink(), Look::PLAIN);
    let parts = [html::Part::new(&file, &outcome.tracker, html_arrows).unwrap()];
    for ladder in flow_arrows
        .into_ladders(
            &outcome.tracker,
            &Vec::from_iter(&file.sessions),
            &[],
            Detail::Folded(20),
        )
        .unwrap()
        .ladders
    {
        flow::write_text(out, &file, &ladder, look)
            .and(flow::write_json(out, &file, &ladder))
            .unwrap();
    }
    let routers = counters.routers(&outcome);
    for router in routers.addresses().map(|address| routers.router(address)) {
        mib::write_text(out, &router, look)
            .and(mib::write_walk(out, &router))
            .and(mib::write_json(out, "fuzz", &router))
            .unwrap();
    }
    let routes = RouteWriter {
        file: "fuzz",
        outcome: &outcome,
        peers: &[],
        look: Some(look),
    };
    routes
        .write_tables(out)
        .and(routes.write_history(out, &watched, history))
        .unwrap();
    sessions::write_full(out, &file.sessions, look).unwrap();
    let run = Run {
        files: vec![file],
        rules: all_rules().collect(),
        fail_on: None,
    };
    let written = [
        run.write_text(out, look),
        json::report::write(out, &run),
        junit::write(out, &run),
        github::write(out, &run),
        html::write(out, &run, &parts),
    ];
    written.into_iter().for_each(Result::unwrap);
}

/// Each piece is a choice of routers, a step in time, and a RIP message. It spares the fuzzer the headers.
fn conversation(data: &[u8]) -> Vec<u8> {
    let (mut writer, mut time) = (
        Writer::new(Vec::new(), FileFormat::Pcapng).unwrap(),
        1_000_000_000_000_000_000,
    );
    for piece in pieces(data) {
        let [who, step, payload @ ..] = piece else {
            continue;
        };
        let host = |bits: u8| Address::V4([192, 0, 2, bits & 3].into());
        let dst = if who & 16 == 0 {
            host(who >> 2)
        } else {
            Address::V4([224, 0, 0, 9].into())
        };
        let interface = Interface {
            index: (who >> 5 & 1).into(),
            ..Interface::new(LinkType::ETHERNET)
        };
        let data = emit::ethernet(host(*who), dst, Ports { src: 520, dst: 520 }, 0, payload);
        time += i64::from(*step as i8).pow(3) * 100_000;
        let whole = Frame::new(FrameNumber(0), Timestamp(time), &interface, &data);
        writer
            .write(
                &Frame {
                    data: &data[..data.len() - usize::from(who >> 7)],
                    ..whole
                },
                &[],
            )
            .unwrap();
    }
    writer.finish().unwrap()
}

/// Checks that nothing from a packet reaches a terminal as a control character.
struct Lister(Vec<Listing>, Filter);

impl Observer for Lister {
    fn message(&mut self, observation: &Observation<'_>, _: &Tracker) -> ControlFlow<()> {
        let mut text = Vec::new();
        if self.1.matches(&View {
            observation: *observation,
            show_secrets: false,
        }) {
            self.0.iter().for_each(|listing| {
                listing.write(&mut text, "fuzz", *observation, &Row::default())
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
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    /// Small numbers are what headers are made of.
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

    /// A capture from `testdata/`, with some octets changed and its end cut off.
    fn damaged_capture() -> impl Strategy<Value = Vec<u8>> {
        let directory =
            std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/testdata/spec")).unwrap();
        let mut paths: Vec<_> = directory
            .map(|entry| entry.unwrap().path())
            .filter(|path| !path.to_string_lossy().contains(".json"))
            .collect();
        paths.sort();
        (
            prop::sample::select(paths),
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

    fn seeded() -> ProptestConfig {
        ProptestConfig {
            cases: 1000,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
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
        fn no_frames_panic_the_link_layer(data in octets(400)) {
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
