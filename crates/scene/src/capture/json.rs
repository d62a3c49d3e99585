//! JSON text that reads back exactly.

use std::fmt::Debug;

use crate::keywords::Keywords;

/// The fields of an object, in order, each with its value as text.
#[derive(Clone, Default)]
pub(super) struct Members(Vec<(&'static str, String)>);

impl Members {
    pub(super) fn with(mut self, field: &'static str, value: impl Into<Option<String>>) -> Self {
        self.0.extend(value.into().map(|value| (field, value)));
        self
    }

    pub(super) fn followed_by(mut self, more: &Self) -> Self {
        self.0.extend_from_slice(&more.0);
        self
    }

    pub(super) fn only(&self, keep: impl Fn(&str) -> bool) -> Self {
        Self(
            self.0
                .iter()
                .filter(|(field, _)| keep(field))
                .cloned()
                .collect(),
        )
    }

    /// What a `set` must say to make `old` into this.
    pub(super) fn changed_from(&self, old: &Self) -> Self {
        let changed = self
            .0
            .iter()
            .filter(|member| !old.0.contains(member))
            .cloned();
        let dropped = old.0.iter().filter(|(field, _)| !self.has(field));
        Self(
            changed
                .chain(dropped.map(|&(field, _)| (field, "null".to_owned())))
                .collect(),
        )
    }

    pub(super) fn joined(&self) -> String {
        self.0
            .iter()
            .map(|(field, value)| format!("\"{field}\": {value}"))
            .collect::<Vec<_>>()
            .join(", ")
    }

    pub(super) fn has(&self, field: &str) -> bool {
        self.0.iter().any(|&(name, _)| name == field)
    }

    pub(super) fn object(&self) -> String {
        format!("{{{}}}", self.joined())
    }
}

pub(super) fn keyword<T: PartialEq>(value: T, keywords: Keywords<T>) -> Option<String> {
    keywords
        .iter()
        .find(|(_, named)| *named == value)
        .map(|(name, _)| string(name))
}

pub(super) fn unless_default<T: PartialEq + Default>(
    value: T,
    keywords: Keywords<T>,
) -> Option<String> {
    if value == T::default() {
        None
    } else {
        keyword(value, keywords)
    }
}

/// None for false, which is the default of a flag.
pub(super) fn flag(is_set: bool) -> Option<String> {
    is_set.then(|| "true".to_owned())
}

pub(super) fn string(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

/// The shortest digits that tell a float from its neighbours.
pub(super) fn number(number: impl Debug) -> String {
    let text = format!("{number:?}");
    text.strip_suffix(".0").unwrap_or(&text).to_owned()
}

pub(super) fn numbers(numbers: &[impl Debug]) -> String {
    list(numbers.iter().map(number))
}

pub(super) fn list(items: impl Iterator<Item = String>) -> String {
    format!("[{}]", items.collect::<Vec<_>>().join(", "))
}
