//! `--name`, in every output.

use crate::{BROKEN, Scratch, cases, json_lines, out, read, run};

const HUB: &str = "testdata/routers/bird-hub-sll2.pcap";
const NAMES: [&str; 4] = ["--name", "hub=192.0.2.5", "--name", "york=192.0.2.6"];

fn named(args: &[&str]) -> String {
    out(&[args, &NAMES, &[BROKEN]].concat())
}

#[test]
fn every_report_speaks_of_names() {
    let headline = "york never acknowledged update";
    for format in ["text", "json", "junit", "github", "html"] {
        let report = named(&["audit", "--format", format]);
        assert!(report.contains(headline), "{report}");
        assert!(report.contains("here hub is 192.0.2.5, and york is 192.0.2.6"));
    }
    for (args, expected) in [
        (&["dump"][..], "  hub              224.0.0.9  "),
        (&["dump", "-V"], "Source Router: hub"),
        (&["sessions"], "hub york"),
        (&["sessions"], "192.0.2.5 192.0.2.6"),
        (&["flow"], "york (192.0.2.6)"),
        (&["routes"], "york holds"),
        (&["routes", "--changes"], "hub   york"),
        (&["mib"], "Router hub (192.0.2.5)"),
    ] {
        let text = named(args);
        assert!(text.contains(expected), "{args:?}: {text}");
    }
    let scratch = Scratch::new();
    named(&["audit", "--annotate", &scratch.path("a.pcapng")]);
    assert!(String::from_utf8_lossy(&read(scratch.path("a.pcapng"))).contains(headline));
}

#[test]
fn json_keeps_its_addresses() {
    for (command, key) in [
        ("dump", "src"),
        ("flow", "from"),
        ("routes", "from"),
        ("mib", "router"),
    ] {
        let plain = json_lines(&out(&[command, "--json", BROKEN]));
        let mut with_names = json_lines(&named(&[command, "--json"]));
        let of_hub = with_names.iter().find(|line| line[key] == "192.0.2.5");
        assert_eq!(of_hub.unwrap()[format!("{key}_name")], "hub");
        for line in &mut with_names {
            let line = line.as_object_mut().unwrap();
            line.retain(|key, _| {
                !["src", "dst", "from", "to", "router"]
                    .contains(&key.strip_suffix("_name").unwrap_or_default())
            });
        }
        assert_eq!(with_names, plain);
    }
}

#[test]
fn no_rule_writes_the_address_of_a_named_router() {
    for (_, _, capture) in cases() {
        let sessions = json_lines(&run(&["sessions", "--json", &capture]).out);
        let peers = sessions
            .iter()
            .flat_map(|session| session["peers"].as_array().unwrap());
        let mut addresses: Vec<_> = peers.map(|peer| peer.as_str().unwrap()).take(20).collect();
        addresses.sort_unstable();
        addresses.dedup();
        let options: Vec<_> = addresses
            .iter()
            .enumerate()
            .map(|(index, address)| format!("--name=r{index}={address}"))
            .collect();
        let mut args = vec!["audit", "--json", &capture];
        args.extend(options.iter().map(String::as_str));
        for report in json_lines(&run(&args).out) {
            for finding in report["findings"].as_array().unwrap() {
                // A next hop is quoted as the packet has it.
                if finding["rule"] == "nonzero-next-hop" {
                    continue;
                }
                let text = format!("{} {}", finding["message"], finding["evidence"]);
                let mut words = text.split([' ', '"', ',', ';']);
                assert!(
                    !words.any(|word| addresses.contains(&word)),
                    "{capture}: {text}"
                );
            }
        }
    }
}

#[test]
fn peer_takes_a_name_for_all_its_addresses() {
    let sessions = |peer| {
        let name = "north=192.0.2.6,192.0.2.10";
        run(&["sessions", "--json", "--peer", peer, "--name", name, HUB])
    };
    assert_eq!(json_lines(&sessions("north").out).len(), 2);
    assert_eq!(json_lines(&sessions("192.0.2.6").out).len(), 1);
    assert_eq!(json_lines(&sessions("north,192.0.2.14").out).len(), 3);
    assert!(sessions("nroth").err.contains("did you mean `north`?"));
}

#[test]
fn a_name_stays_text() {
    let name = "--name=<b>\"Zürich\"&\x1b[2J\n東京=192.0.2.6";
    for format in ["text", "junit", "github", "html"] {
        let report = out(&["audit", "--format", format, name, BROKEN]);
        assert!(report.contains("\\x1b[2J\\x0a東京"));
        assert_eq!(
            report.contains("<b>\"Z"),
            ["text", "github"].contains(&format)
        );
    }
    let coloured = out(&["sessions", "--color=always", name, BROKEN]);
    assert!(coloured.contains("m  stalled\x1b[0m"), "{coloured}");
}

#[test]
fn a_bad_name_is_refused_with_its_remedy() {
    for (name, remedy) in [
        ("york", "as in hub=192.0.2.1"),
        ("=192.0.2.9", "as in hub=192.0.2.1"),
        ("192.0.2.1=192.0.2.9", "an address cannot be a name"),
        ("a=192.0.2.9,b=192.0.2.10", "a --name of its own"),
        ("york=192.0.2", "`192.0.2` is no address"),
        ("all=224.0.0.9", "is a group"),
        ("york=192.0.2.5", "is named both `hub` and `york`"),
    ] {
        let output = run(&["audit", "--name", "hub=192.0.2.5", "--name", name, BROKEN]);
        assert_eq!(output.status, 2);
        assert!(output.err.contains(remedy), "{}", output.err);
    }
}
