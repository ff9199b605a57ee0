//! Shorthands for the lists of fields.

use crate::filter::Value;

pub(super) fn number(value: impl Into<u64>) -> Option<Value<'static>> {
    Some(Value::Number(value.into()))
}

pub(super) fn text(value: impl ToString) -> Option<Value<'static>> {
    Some(Value::Text(value.to_string().into()))
}
