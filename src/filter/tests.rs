use std::ops::ControlFlow;

use super::{Filter, Name, View};
use crate::limits;
use crate::output::listing::summary;
use crate::replay::{Observation, Observer, Settings};
use crate::session::Tracker;
use crate::testing::{capture, observe};

const STORY: &str = "A>* request; B flush 7 1=2 2=16; A ack-flush 7; B update 8 3=16; \
    wait 5; B update 8 3=16; C plain 200=1 password:secret";

struct Matches(Filter, Vec<u64>);

impl Observer for Matches {
    fn message(&mut self, observation: &Observation<'_>, _: &Tracker) -> ControlFlow<()> {
        if self.0.matches(&View::new(*observation, false, summary)) {
            self.1.push(observation.frame.number.0);
        }
        ControlFlow::Continue(())
    }
}

#[test]
fn each_filter_matches_its_frames() {
    let cases: &[(&str, &[u64])] = &[
        ("", &[1, 2, 3, 4, 5, 6]),
        ("ipx", &[]),
        (
            "rip.command == \"update acknowledge\" || rip.auth.type == \"Simple Password\"",
            &[3, 6],
        ),
        ("rip.command in {\"Update Request\", Response}", &[1, 6]),
        ("eth.dst[0] & 1", &[1]),
        ("eth.dst[:3] == 01:00:5e && ip.len == 36", &[1]),
        ("rip[0] == 0a && rip[5,-1] == 01:10", &[2]),
        ("rip[6-7] == 00:08", &[4, 5]),
        ("rip[200]", &[]),
        ("rip.metric & 0x0f == 2", &[2]),
        ("rip.ip & 0.0.255.0 == 0.0.200.0", &[6]),
        ("count(rip.metric) > 1", &[2]),
        ("len(rip) == 8", &[1, 3]),
        ("all rip.metric > 15", &[4, 5]),
        ("any rip.metric != 16", &[2, 6]),
        ("rip.ip == 10.0.1.0 && rip.metric == 16", &[2]),
        ("entry(rip.ip == 10.0.1.0 && rip.metric == 16)", &[]),
        ("entry(rip.ip == 10.0.2.0 && rip.metric == 16)", &[2]),
        ("frame.time_delta > 4", &[5]),
        ("_ws.col.Info matches \"^update res.*RESEND\"", &[5]),
        ("rip.command == 10", &[2, 4, 5]),
        ("rip.command eq 0x0b || rip.command lt 011", &[3, 6]),
        ("rip.command in {2, 11}", &[3, 6]),
        (
            "rip.command in {9..10 2} and not frame.number ge 3",
            &[1, 2],
        ),
        ("rip.update.seq not in {7}", &[4, 5]),
        ("rip.metric == 16", &[2, 4, 5]),
        ("rip.metric === 16", &[4, 5]),
        ("rip.metric != 16", &[6]),
        ("rip.metric !== 16", &[2, 6]),
        ("rip.ip == 10.0.2.0/23", &[2, 4, 5]),
        ("rip.ip > 10.0.3.0", &[6]),
        (
            "ip.addr == 192.0.2.1 && ip.dst != 224.0.0.0/4",
            &[2, 3, 4, 5],
        ),
        ("rip.update.flush", &[2, 3, 4, 5]),
        ("rip.update.flush == true", &[2, 3]),
        ("analysis.resends || analysis.acks == 2", &[3, 5]),
        ("analysis.ack_time > 0.019 && analysis.ack_time<=.02", &[3]),
        ("frame.time_relative >= 5", &[5, 6]),
        ("frame.time < \"2023-11-14 22:13:20.03\"", &[1, 2]),
        ("analysis.dialect contains \"lai\"", &[6]),
        ("frame.number == analysis.session", &[1]),
        ("frame.number == 1 || frame.number == 2 && ipx", &[1]),
        ("!(frame.number == 1 || frame.number > 2)", &[2]),
        ("rip contains 0a:00:c8", &[6]),
        (r#"rip contains "\x0a\x00\xc8""#, &[6]),
        ("rip.auth.passwd == secret", &[]),
    ];
    for &(text, frames) in cases {
        let mut matches = Matches(
            Filter::parse(text).unwrap_or_else(|error| panic!("{error}")),
            Vec::new(),
        );
        observe(&capture(STORY), &Settings::default(), &mut matches);
        assert_eq!(matches.1, frames, "{text}");
    }
}

#[test]
fn a_mistake_gets_a_caret_and_a_suggestion() {
    let mistakes = [
        "rip.metrc == 1",
        "rip.metric = 1",
        "rip && ip.src == 10.0.0.300",
        "(rip || ripng",
        "rip.metric in {1, 2",
        "rip.metric contains 1",
        "ipxsap.server.name matches \"(é\"",
        "rip.command == \"Responce\"",
        "rip.metric[0] == 1",
        "entry(frame.number == 1",
        "ipxsap.server.name == \"é",
        "rip &&",
    ];
    insta::assert_snapshot!(
        mistakes
            .map(|text| Filter::parse(text).unwrap_err().to_string())
            .join("\n")
    );
}

#[test]
fn nesting_is_limited_and_length_is_not() {
    let nested = |depth| Filter::parse(&format!("{}rip{}", "(".repeat(depth), ")".repeat(depth)));
    assert!(nested(limits::FILTER_NESTING).is_ok());
    assert!(
        nested(limits::FILTER_NESTING + 1)
            .unwrap_err()
            .to_string()
            .contains("nested past the limit of 64")
    );
    assert!(Filter::parse(&"!".repeat(100_000)).is_err());
    assert!(Filter::parse(&format!("{}rip", "ip && ".repeat(100_000))).is_ok());
}

#[test]
fn every_name_is_unique_and_can_be_found() {
    let names: Vec<_> = Name::all().map(|name| name.to_string()).collect();
    assert_eq!(
        names
            .iter()
            .collect::<std::collections::BTreeSet<_>>()
            .len(),
        names.len()
    );
    assert!(names.iter().all(|name| Filter::parse(name).is_ok()));
}
