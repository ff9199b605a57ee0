//! The schemas under `docs/schema` come from the types. `tests/command/schemas.rs` holds real
//! output to them.

use schemars::generate::SchemaSettings;
use schemars::transform::RecursiveTransform;
use schemars::{JsonSchema, Schema};
use serde_json::Value;

use crate::testing::assert_current;

/// A key that does not apply is left out, so nothing is ever null.
fn forbid_null(schema: &mut Schema) {
    if let Some(Value::Array(types)) = schema.get_mut("type") {
        let kind = types.swap_remove(0);
        schema.insert("type".into(), kind);
    }
    if let Some([Value::Object(only), null]) = schema
        .get("anyOf")
        .and_then(Value::as_array)
        .cloned()
        .as_deref()
        && null["type"] == "null"
    {
        schema.remove("anyOf");
        schema.ensure_object().extend(only.clone());
    }
}

fn assert_schema<T: JsonSchema>(command: &str) {
    let settings = SchemaSettings::draft2020_12()
        .for_serialize()
        .with_transform(RecursiveTransform(forbid_null));
    let schema = settings.into_generator().into_root_schema_for::<T>();
    assert_current(
        &format!("docs/schema/{command}.schema.json"),
        &(serde_json::to_string_pretty(&schema).unwrap() + "\n"),
    );
}

#[test]
fn the_committed_schemas_are_current() {
    assert_schema::<super::probe::Probe<'_>>("probe");
    assert_schema::<super::watch::Event<'_>>("watch");
    assert_schema::<super::message::Message<'_>>("dump");
    assert_schema::<super::report::Report<'_>>("audit");
    assert_schema::<super::session::Session<'_>>("sessions");
    assert_schema::<super::call::Call<'_>>("calls");
    assert_schema::<super::routes::Route<'_>>("routes");
    assert_schema::<super::network::Network<'_>>("network");
    assert_schema::<super::network::Reach<'_>>("reach");
}
