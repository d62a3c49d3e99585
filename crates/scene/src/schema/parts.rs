//! The building blocks of JSON Schema.

use serde_json::{Map, Value, json};

use crate::keywords::Keywords;

/// A field's name, description and schema.
pub(super) type Field = (&'static str, &'static str, Value);

/// A field that is not required may be `null`.
pub(super) fn object(fields: impl IntoIterator<Item = Field>, required: &[&str]) -> Value {
    let property = |(name, description, schema): Field| {
        let mut kinds = vec![schema];
        kinds.extend((!required.contains(&name)).then(|| json!({"type": "null"})));
        (
            name.to_owned(),
            json!({"description": description, "anyOf": kinds}),
        )
    };
    let properties: Map<_, _> = fields.into_iter().map(property).collect();
    json!({"type": "object", "properties": properties, "required": required, "additionalProperties": false})
}

pub(super) fn with_one_of(mut object: Value, fields: &[&str]) -> Value {
    object["oneOf"] = fields
        .iter()
        .map(|field| json!({"required": [field]}))
        .collect();
    object
}

pub(super) fn named(definition: &str) -> Value {
    json!({"$ref": format!("#/definitions/{definition}")})
}

pub(super) fn one_of<T>(keywords: Keywords<T>) -> Value {
    json!({"enum": keywords.iter().map(|(name, _)| name).collect::<Vec<_>>()})
}

pub(super) fn list(items: Value) -> Value {
    json!({"type": "array", "items": items})
}

pub(super) fn tuple(length: usize, items: Value) -> Value {
    json!({"type": "array", "items": items, "minItems": length, "maxItems": length})
}

/// A list whose items each have a schema of their own.
pub(super) fn sequence<const N: usize>(items: [Value; N]) -> Value {
    tuple(N, Value::from_iter(items))
}

pub(super) fn boolean() -> Value {
    json!({"type": "boolean"})
}

pub(super) fn fraction() -> Value {
    json!({"type": "number", "minimum": 0, "maximum": 1})
}

pub(super) fn positive() -> Value {
    json!({"type": "number", "exclusiveMinimum": 0})
}

pub(super) fn whole_up_to(most: u64) -> Value {
    json!({"type": "integer", "minimum": 0, "maximum": most})
}

pub(super) fn text() -> Value {
    json!({"type": "string"})
}

pub(super) fn number() -> Value {
    json!({"type": "number"})
}

pub(super) fn amount() -> Value {
    json!({"type": "number", "minimum": 0})
}

pub(super) fn whole() -> Value {
    json!({"type": "integer", "minimum": 0})
}
