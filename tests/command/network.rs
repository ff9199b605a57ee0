//! `network` and `reach`, on captures of real hubs and on a large one that is built here.

use serde_json::{Value, json};

use crate::{Scratch, json_lines, out, read, run};

const SITE_DOWN: &str = "testdata/field/bird-site-down.pcap";
const BACKUP: &str = "testdata/field/bird-backup-link.pcap";
const FLAP: &str = "testdata/field/flap-seen-on-backup.pcap";

fn network(args: &[&str]) -> Value {
    json_lines(&out(&[&["network", "--json"], args].concat())).remove(0)
}

/// "hub=has leeds=origin".
fn states(args: &[&str]) -> String {
    let lines = json_lines(&out(&[&["reach", "--json"], args].concat()));
    let word = |value: &Value| value.as_str().unwrap().to_owned();
    let mut states: Vec<_> = lines
        .iter()
        .map(|line| word(&line["router"]) + "=" + &word(&line["state"]))
        .collect();
    states.sort();
    states.join(" ")
}

/// A hub with one MAC address. Each spoke has a route and is sent a default, and the first never acknowledges that.
fn hub(spokes: u32) -> Vec<u8> {
    let mut file = [0xa1b2_c3d4_u32, 0x0004_0002, 0, 0, 65535, 1]
        .map(u32::to_le_bytes)
        .concat();
    let mut send = |seconds: u32, [src, dst]: [u32; 2], command: u8, route: Option<[u32; 2]>| {
        let mac =
            |address: u32| [&[2, 0][..], &(address * (1 - address % 2)).to_be_bytes()].concat();
        let entry = route.map(|[address, mask]| {
            [2 << 16, address, mask, 0, 1]
                .map(u32::to_be_bytes)
                .concat()
        });
        let rip = [
            vec![command, 2, 0, 0, 1, 1, 0, 0],
            entry.unwrap_or_default(),
        ]
        .concat();
        let length = rip.len() as u32;
        let headers = [
            0x4500_001c + length,
            0,
            0x0111_0000,
            src,
            dst,
            520 << 16 | 520,
            (8 + length) << 16,
        ];
        let frame = [
            mac(dst),
            mac(src),
            vec![8, 0],
            headers.map(u32::to_be_bytes).concat(),
            rip,
        ]
        .concat();
        let length = frame.len() as u32;
        file.extend([seconds, 0, length, length].map(u32::to_le_bytes).concat());
        file.extend(frame);
    };
    for spoke in 0..spokes {
        let [hub, own] = [1, 2].map(|host| 0xc612_0000 + 4 * spoke + host);
        let seconds = 60 * u32::from(spoke > 0);
        send(
            seconds,
            [own, hub],
            10,
            Some([10 << 24 | spoke << 8, 0xffff_ff00]),
        );
        send(seconds, [hub, own], 11, None);
        send(seconds, [hub, own], 10, Some([0, 0]));
        if spoke > 0 {
            send(seconds, [own, hub], 11, None);
        }
    }
    file
}

#[test]
fn the_routers_and_their_routes_are_those_that_bird_had() {
    let truth: Value =
        serde_json::from_slice(&read("testdata/networks/hub-109.truth.json")).unwrap();
    let found = network(&["testdata/networks/hub-109.b.pcap"]);
    let found = found["routers"].as_array().unwrap();
    let routers = truth["routers"].as_object().unwrap();
    assert_eq!(found.len(), routers.len());
    for router in routers.values() {
        let own = found
            .iter()
            .find(|own| own["addresses"] == router["addresses"])
            .unwrap();
        let originates = own["originates"].as_array().unwrap();
        let expected = router["originates"].as_object().unwrap();
        assert_eq!(originates.len(), expected.len());
        assert!(
            originates
                .iter()
                .all(|prefix| expected.contains_key(prefix.as_str().unwrap()))
        );
    }
    assert!(
        out(&["reach", "testdata/networks/hub-109.b.pcap"])
            .starts_with("Every router has every route")
    );
}

#[test]
fn a_name_passes_to_the_whole_router_and_two_names_part_one() {
    let named = network(&["--name", "hub=192.0.2.5", BACKUP]);
    assert_eq!(named["routers"][0]["name"], "hub");
    assert_eq!(
        named["routers"][0]["addresses"],
        json!(["192.0.2.1", "192.0.2.5", "192.0.2.9"])
    );
    assert_eq!(
        named["routers"][1]["addresses"],
        json!(["192.0.2.2", "192.0.2.10"])
    );
    let parted = network(&["--name", "a=192.0.2.2", "--name", "b=192.0.2.10", BACKUP]);
    assert_eq!(parted["routers"].as_array().unwrap().len(), 4);
}

#[test]
fn a_session_is_down_whatever_is_selected() {
    for args in [
        &["audit", "--select", "missing-ack"][..],
        &["audit", "--ignore", "peer-lost"],
        &["sessions"],
    ] {
        assert!(
            out(&[args, &[SITE_DOWN]].concat()).contains(" down"),
            "{args:?}"
        );
    }
    assert!(!out(&["routes", "--peer", "192.0.2.2", SITE_DOWN]).contains("permanent"));
}

#[test]
fn reach_gives_every_router_a_row_and_the_finding_that_explains_it() {
    assert_eq!(
        states(&["10.74.16.0/24", SITE_DOWN]),
        "192.0.2.10=lacks 192.0.2.14=lacks 192.0.2.1=lacks 192.0.2.2=unconfirmed 192.0.2.6=lacks"
    );
    let lines = json_lines(&out(&["reach", "--json", "10.74.16.9", SITE_DOWN]));
    assert!(
        lines
            .iter()
            .all(|line| line["finding"] == "peer-lost" && line["since"].is_string())
    );
    assert_eq!(
        states(&["10.74.16.0/24", "--peer", "192.0.2.6", SITE_DOWN]),
        "192.0.2.6=lacks"
    );
    assert_eq!(states(&[BACKUP]), "");
    assert_eq!(states(&["--at", "13s", SITE_DOWN]), "");
}

#[test]
fn reach_times_each_change_within_the_window() {
    let changes = |args: &[&str]| {
        let text = out(&[&["reach", "10.7.2.0/24", FLAP], args].concat());
        text.lines()
            .filter(|line| line.contains(" of ") && line.contains("172.16.7.2  "))
            .count()
    };
    assert_eq!(changes(&[]), 14);
    assert_eq!(changes(&["--since", "50s", "--until", "90s"]), 2);
}

#[test]
fn a_flap_and_a_lost_peer_are_in_every_window_that_they_last_into() {
    assert!(
        out(&["audit", "--since", "150s", "--until", "160s", FLAP]).contains("warning[route-flap]")
    );
    assert!(out(&["audit", "--since", "30s", SITE_DOWN]).contains("warning[peer-lost]"));
    assert!(!out(&["audit", "--until", "10s", SITE_DOWN]).contains("warning[peer-lost]"));
}

#[test]
fn a_prefix_that_was_never_advertised_is_led_to_the_one_that_holds_it() {
    assert!(out(&["reach", "10.74.16.128/25", SITE_DOWN]).contains("within 10.74.16.0/24"));
}

#[test]
fn a_peer_that_is_never_heard_is_not_said_to_have_every_route() {
    let text = out(&["reach", "testdata/networks/deaf-spoke-late.pcap"]);
    assert!(
        text.starts_with("Every router that is heard")
            && text.contains("Nobody answers 192.0.2.17"),
        "{text}"
    );
}

#[test]
fn a_mistyped_destination_is_refused() {
    for (args, words) in [
        (
            &["reach", "10.1.0/24", BACKUP][..],
            "write it like 10.1.0.0/24",
        ),
        (&["reach", "10.1.0.0/24"], "name a capture after it"),
    ] {
        let output = run(args);
        assert!(
            output.status == 2 && output.err.contains(words),
            "{}",
            output.err
        );
    }
}

#[test]
fn a_large_hub_stays_short_and_shows_its_broken_link() {
    let scratch = Scratch::new();
    let file = scratch.file("hub.pcap", hub(300));
    assert_eq!(network(&[&file])["routers"].as_array().unwrap().len(), 301);
    for format in ["text", "dot", "mermaid"] {
        let text = out(&["network", "--format", format, &file]);
        assert!(
            text.lines().count() < 60 && text.contains("missing-ack"),
            "{text}"
        );
        assert!(
            out(&["network", "--all", "--format", format, &file])
                .lines()
                .count()
                > 600
        );
    }
    let page = out(&["audit", "--format", "html", &file]);
    assert!(page.contains(">299 routers<") && page.contains(">stalled: missing-ack<"));
    let text = out(&["reach", &file]);
    assert!(
        text.lines().count() < 20 && text.contains("sent 0.0.0.0/0 in place of 300 routes"),
        "{text}"
    );
    let text = out(&["reach", "10.0.7.0/24", &file]);
    assert!(
        text.lines().count() < 60 && text.contains("0.0.0.0/0 covers it"),
        "{text}"
    );
}

#[test]
fn a_name_stays_text_in_every_drawing() {
    let name = "a\"<b>\\|]=192.0.2.1";
    let drawn = |args: &[&str]| out(&[args, &["--name", name, BACKUP]].concat());
    assert!(drawn(&["network", "--format", "dot"]).contains(r#""a\"<b>\\|]\n"#));
    assert!(drawn(&["network", "--format", "mermaid"]).contains("a#34;#60;b#62;#92;#124;#93;<br>"));
    assert!(!drawn(&["audit", "--format", "html"]).contains("\"<b>\\"));
}

#[test]
fn a_plain_link_that_loses_carrier_is_down() {
    let file = "testdata/networks/plain-site-down.pcap";
    assert!(out(&["audit", file]).contains("192.0.2.1 has lost its peer 192.0.2.2"));
    assert_eq!(
        states(&["10.38.0.0/24", file]),
        "192.0.2.10=lacks 192.0.2.1=lacks 192.0.2.2=unconfirmed 192.0.2.6=lacks"
    );
    assert!(states(&["10.39.0.0/24", file]).contains("192.0.2.2=unconfirmed"));
    assert!(!out(&["network", "--at", "25s", file]).contains("down"));
}
