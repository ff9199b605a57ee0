//! The JSON Schema of the settings file, from the same definitions that read it.

use clap::CommandFactory;
use serde_json::{Map, Value, json};

use super::flags::{self, Setting};
use super::tables::{ACCEPT_KEYS, EXPECT_KEYS, ROUTE_KEYS};
use crate::audit::{Cause, all_rules};
use crate::cli::program::Cli;
use crate::testing::assert_current;

fn one_or_list(item: &Value) -> Value {
    json!({ "anyOf": [{ "type": "array", "items": item }, item] })
}

fn described(mut schema: Value, description: &str) -> Value {
    schema["description"] = description.into();
    schema
}

/// `alike` are the flags of one name, in each command that has it.
fn of_setting(alike: &[Setting<'_>]) -> Value {
    let first = alike[0];
    let mut choices = Vec::new();
    for choice in alike.iter().flat_map(|setting| setting.choices()) {
        for name in choice.get_name_and_aliases().map(String::from) {
            choices.extend((!choices.contains(&name)).then_some(name));
        }
    }
    let value = match first.arg.get_value_names().map(|names| names[0].as_str()) {
        _ if first.is_switch() => json!({ "type": "boolean" }),
        _ if first.is_count() => json!({ "type": ["boolean", "integer"] }),
        _ if first.is_list() && choices.len() == all_rules().count() => {
            json!({ "$ref": "#/definitions/rule" })
        }
        _ if !choices.is_empty() => json!({ "enum": choices }),
        Some("N" | "MS") => json!({ "type": "integer", "minimum": 0 }),
        Some("SECONDS" | "FRACTION") => json!({ "type": "number", "minimum": 0 }),
        _ => json!({ "type": "string" }),
    };
    let help = first.arg.get_help().unwrap_or_default().to_string();
    described(
        if first.is_list() {
            one_or_list(&value)
        } else {
            value
        },
        &help,
    )
}

fn properties(settings: &[Setting<'_>]) -> Map<String, Value> {
    let property = |setting: &Setting<'_>| {
        let alike = settings.iter().filter(|other| other.name == setting.name);
        (
            setting.name.into(),
            of_setting(&Vec::from_iter(alike.copied())),
        )
    };
    settings.iter().map(property).collect()
}

fn table<const N: usize>(keys: [&str; N], values: [Value; N], required: &[&str]) -> Value {
    let properties = Map::from_iter(keys.map(String::from).into_iter().zip(values));
    json!({ "type": "object", "properties": properties, "required": required, "additionalProperties": false })
}

fn tables() -> [(String, Value); 3] {
    let text = |description| json!({ "type": "string", "description": description });
    let destination = text("Such as 10.1.0.0/24, 2001:db8::/48, 00a44c01 or 0004:FS_1");
    let accept = [
        json!({ "$ref": "#/definitions/rule" }),
        text("Only on this router's links: a name or an address"),
        json!({ "enum": Cause::ALL.map(|cause| cause.code), "description": "Only with this cause" }),
        described(
            one_or_list(&destination),
            "Only if it is about nothing but these, or what is within them",
        ),
        text("Why it is accepted. Reports show it"),
    ];
    let route = [
        destination.clone(),
        json!({ "type": "integer", "minimum": 0, "maximum": 15, "description": "As it was advertised to the router" }),
        text("The neighbour that the router has it from: a name or an address"),
    ];
    let route = json!({ "anyOf": [destination, table(ROUTE_KEYS, route, &["destination"])] });
    let expect = [
        text("The router: a name or an address"),
        described(
            one_or_list(&route),
            "The routes that it must have at the end of the capture",
        ),
        described(
            one_or_list(&destination),
            "The routes that it must not have then",
        ),
    ];
    let mut expect = table(EXPECT_KEYS, expect, &["at"]);
    expect["anyOf"] = json!([{ "required": ["has"] }, { "required": ["lacks"] }]);
    let accept = table(ACCEPT_KEYS, accept, &["rule", "reason"]);
    let addresses = one_or_list(&json!({ "type": "string" }));
    [
        ("names", json!({ "type": "object", "additionalProperties": addresses, "description": "Each router's name, with its addresses" })),
        ("accept", json!({ "type": "array", "items": accept, "description": "Findings that are known, and fail nothing" })),
        ("expect", json!({ "type": "array", "items": expect, "description": "Routes that a router must have or lack" })),
    ]
    .map(|(key, schema)| (key.into(), schema))
}

/// Draft 7 is the latest that the editors' TOML servers all read.
#[test]
fn the_committed_schema_of_the_settings_is_current() {
    let program = Cli::command();
    let mut top = properties(&flags::of_any_top(&program));
    let shared = top.clone();
    for command in flags::commands(&program) {
        let mut own = properties(&flags::of_section(&program, command));
        for (name, schema) in &mut own {
            if shared.get(name) == Some(schema) {
                *schema = json!({ "$ref": format!("#/properties/{name}") });
            }
        }
        let name = command.get_name();
        let section = json!({
            "description": format!("Settings for `trig-rip {name}` alone"),
            "type": "object",
            "properties": own,
            "additionalProperties": false,
        });
        assert!(
            top.insert(name.into(), section).is_none(),
            "{name} is a flag too"
        );
    }
    for (name, table) in tables() {
        assert!(
            top.insert(name.clone(), table).is_none(),
            "{name} is a flag too"
        );
    }
    let schema = json!({
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "trig-rip.toml",
        "type": "object",
        "properties": top,
        "additionalProperties": false,
        "definitions": { "rule": { "enum": Vec::from_iter(all_rules().map(|rule| rule.name)) } },
    });
    assert_current(
        "docs/schema/settings.schema.json",
        &(serde_json::to_string_pretty(&schema).unwrap() + "\n"),
    );
}
