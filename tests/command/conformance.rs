//! Holds the product to every capture in `testdata/`. Its README has the format.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use crate::{cases, command, feed, json_lines, out, read, run};

/// Whether `got` has all that `wanted` has. `got` may have more keys.
fn has(got: &Value, wanted: &Value) -> bool {
    match (got, wanted) {
        (_, Value::Object(wanted)) => wanted.iter().all(|(key, wanted)| has(&got[key], wanted)),
        (Value::Array(got), Value::Array(wanted)) => {
            got.len() == wanted.len() && got.iter().zip(wanted).all(|(g, w)| has(g, w))
        }
        (_, Value::Number(number)) if number.is_f64() => got
            .as_f64()
            .is_some_and(|got| (got - wanted.as_f64().unwrap()).abs() < 1e-5),
        _ => got == wanted,
    }
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn with_flags<'a>(start: &[&'a str], case: &'a Value, capture: &'a str) -> Vec<&'a str> {
    let flags = list(&case["audit"]["args"])
        .iter()
        .map(|flag| flag.as_str().unwrap());
    start
        .iter()
        .copied()
        .chain(flags)
        .chain([capture])
        .collect()
}

#[test]
fn dump_decodes_each_capture_from_a_file_and_from_a_pipe() {
    for (path, case, capture) in cases() {
        if let Some(words) = case["refused"].as_str() {
            let output = run(&["dump", &capture]);
            let is_explained = output
                .err
                .replace(&capture, "")
                .to_lowercase()
                .contains(words);
            assert!(
                output.status == 2 && is_explained,
                "{capture}: {}",
                output.err
            );
            continue;
        }
        let Ok(listing) = std::fs::read_to_string(path.with_extension("dump.jsonl")) else {
            continue;
        };
        let wanted = json_lines(&listing);
        for text in [
            out(&["dump", "--json", &capture]),
            feed(command(&["dump", "--json", "-"]), &read(&capture)).out,
        ] {
            let got = json_lines(&text);
            assert_eq!(got.len(), wanted.len(), "{capture}");
            for (got, wanted) in got.iter().zip(&wanted) {
                assert!(
                    has(got, wanted),
                    "{capture}:\n   got {got}\nwanted {wanted}"
                );
            }
        }
    }
}

#[test]
fn audit_finds_each_fault_and_raises_no_false_alarm() {
    for (_, case, capture) in cases()
        .iter()
        .filter(|(_, case, _)| case["audit"].is_object())
    {
        let wanted = &case["audit"];
        let output = run(&with_flags(&["audit", "--json"], case, capture));
        let report = json_lines(&output.out).remove(0);
        let findings = list(&report["findings"]);
        for finding in findings {
            let allowed = &wanted[format!("{}s", finding["severity"].as_str().unwrap())];
            assert!(
                allowed.is_null() || list(allowed).contains(&finding["rule"]),
                "{capture}: false {finding}"
            );
            assert!(
                !list(&wanted["forbid"]).contains(&finding["rule"]),
                "{capture}: forbidden {finding}"
            );
        }
        for required in list(&wanted["require"]) {
            let mut pattern = required.clone();
            let count = pattern.as_object_mut().unwrap().remove("count");
            let found = findings
                .iter()
                .filter(|finding| has(finding, &pattern))
                .count();
            assert!(
                count.map_or(found > 0, |count| count == found),
                "{capture}: {found} findings are {required}"
            );
        }
        assert_eq!(
            output.status,
            i32::from(report["summary"]["errors"] != 0),
            "{capture}"
        );
        assert!(
            wanted["fails"] != true || output.status == 1,
            "{capture} passes"
        );
        let sessions = list(&report["sessions"])
            .iter()
            .filter(|session| session["dialect"] != "plain")
            .count();
        assert!(
            wanted["sessions"].is_null() || wanted["sessions"] == sessions,
            "{capture}: {sessions} sessions"
        );
    }
}

#[test]
fn routes_are_those_that_the_routers_held() {
    for (_, case, capture) in cases() {
        let Some(tables) = case["routes"].as_object() else {
            continue;
        };
        let routes = json_lines(&out(&with_flags(&["routes", "--json"], &case, &capture)));
        for (sender, wanted) in tables {
            let held = routes
                .iter()
                .filter(|route| route["from"] == **sender && route["state"] != "hold-down");
            let got: BTreeMap<_, _> = held
                .map(|route| (route["destination"].as_str().unwrap(), &route["metric"]))
                .collect();
            assert_eq!(&json!(got), wanted, "{capture}, from {sender}");
        }
    }
}

#[test]
fn a_route_whose_fate_is_in_doubt_says_so() {
    let stated = cases()
        .into_iter()
        .filter(|(_, case, _)| case["states"].is_object());
    for (_, case, capture) in stated {
        let routes = json_lines(&out(&with_flags(&["routes", "--json"], &case, &capture)));
        for (destination, allowed) in case["states"].as_object().unwrap() {
            let own: Vec<_> = routes
                .iter()
                .filter(|route| route["destination"] == **destination)
                .collect();
            let is_allowed = own
                .iter()
                .all(|route| list(allowed).contains(&route["state"]));
            assert!(!own.is_empty() && is_allowed, "{capture}: {own:?}");
        }
    }
}

#[test]
fn the_mib_is_what_the_routers_own_agent_reported() {
    for (_, case, capture) in cases()
        .into_iter()
        .filter(|(_, case, _)| case["mib"].is_object())
    {
        let walk = out(&[
            "mib",
            "--format",
            "walk",
            "--router",
            case["mib"]["router"].as_str().unwrap(),
            &capture,
        ]);
        for line in list(&case["mib"]["lines"]) {
            assert!(walk.lines().any(|got| line == got), "no {line} in\n{walk}");
        }
    }
}

#[test]
fn each_digest_fits_its_key_and_no_other() {
    let keyed = cases().into_iter().filter(|(_, case, capture)| {
        capture.contains("bird-auth-") && case["audit"]["args"].is_array()
    });
    let mut algorithms = 0;
    for (_, case, capture) in keyed {
        for (key, fits) in [
            (case["audit"]["args"][1].as_str().unwrap(), true),
            ("7:another", false),
        ] {
            let messages = json_lines(&out(&["dump", "--json", "--key", key, &capture]));
            assert!(
                messages
                    .iter()
                    .all(|message| message["auth"]["verified"] == fits),
                "{capture}"
            );
        }
        algorithms += 1;
    }
    assert_eq!(algorithms, 5);
}
