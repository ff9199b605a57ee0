//! Real output against the schemas in `docs/schema`.

use serde_json::Value;

use crate::{HEALTHY, cases, json_lines, read, run};

/// The committed schemas allow keys that later releases may add. Today's output must have none.
fn forbid_other_keys(schema: &mut Value) {
    match schema {
        Value::Object(object) => {
            object.values_mut().for_each(forbid_other_keys);
            if object.get("type").is_some_and(|kind| kind == "object") {
                object.insert("additionalProperties".into(), false.into());
            }
        }
        Value::Array(items) => items.iter_mut().for_each(forbid_other_keys),
        _ => {}
    }
}

#[test]
fn the_output_for_every_capture_fits_its_schema() {
    let captures: Vec<_> = cases().into_iter().map(|(.., capture)| capture).collect();
    let runs: [&[&str]; 9] = [
        &["calls", "--idle-timeout", "30"],
        &["dump", "-x", "--show-secrets", "--key", "7:x"],
        &["audit", "--max-findings", "2"],
        &["sessions"],
        &["network"],
        &["reach"],
        &["routes"],
        &["routes", "--history", "0004:FS_3"],
        &["audit", "--peer", "192.0.2.5", HEALTHY],
    ];
    for args in runs {
        let mut schema =
            serde_json::from_slice(&read(format!("docs/schema/{}.schema.json", args[0]))).unwrap();
        forbid_other_keys(&mut schema);
        let validator = jsonschema::validator_for(&schema).unwrap();
        let lines = json_lines(
            &run(&[
                args,
                &["--json"],
                &Vec::from_iter(captures.iter().map(String::as_str)),
            ]
            .concat())
            .out,
        );
        assert!(!lines.is_empty() && !validator.is_valid(&serde_json::json!({})));
        for line in lines {
            validator
                .validate(&line)
                .unwrap_or_else(|error| panic!("{args:?}: {error} at {}", error.instance_path));
        }
    }
}

#[test]
fn the_events_of_watch_fit_their_schema() {
    let mut schema = serde_json::from_slice(&read("docs/schema/watch.schema.json")).unwrap();
    forbid_other_keys(&mut schema);
    // An event's keys are those of its variant and of the definition that it refers to.
    for variant in schema["oneOf"].as_array_mut().unwrap() {
        variant
            .as_object_mut()
            .unwrap()
            .remove("additionalProperties");
    }
    for name in ["Told", "Summary"] {
        schema["$defs"][name]["properties"]["event"] = true.into();
    }
    let validator = jsonschema::validator_for(&schema).unwrap();
    let capture = "testdata/field/bird-outage.pcap";
    let events = json_lines(&run(&["watch", "--json", "--notes", capture]).out);
    assert!(events.iter().any(|event| event["event"] == "clear"));
    for event in events {
        validator.validate(&event).unwrap();
    }
}
