//! The schema of an animation.

use serde_json::{Value, json};

use super::parts::{
    amount, fraction, list, named, number, object, one_of, positive, sequence, text, tuple,
    with_one_of,
};
use crate::keywords;

pub(super) fn animation() -> Value {
    let filters = list(named("filter"));
    let kinds = [
        named("transform"),
        fraction(),
        named("color"),
        tuple(2, number()),
        named("clip"),
        filters,
    ];
    let value = json!({"anyOf": kinds});
    let spring = [
        ("period", "Seconds of one swing; 0.4 by default", positive()),
        ("damping", "1, the default, does not bounce", positive()),
    ];
    let iterations = json!({"anyOf": [amount(), {"const": "infinite"}]});
    let fields = [
        ("property", "What it animates", one_of(keywords::PROPERTY)),
        (
            "keyframes",
            "[offset, value], from 0 to 1",
            list(sequence([fraction(), value.clone()])),
        ),
        ("duration", "Seconds of one iteration", amount()),
        (
            "follows",
            "In place of `duration`: a scroll offset",
            follows(),
        ),
        ("to", "In place of `keyframes`: a spring's target", value),
        ("spring", "How `to` is reached", object(spring, &[])),
        ("sticky", "Keeps the layer in sight", sticky()),
        ("delay", "Seconds before it runs", number()),
        ("easing", "A CSS easing function", text()),
        ("iterations", "How often it runs", iterations),
        (
            "direction",
            "As CSS animation-direction",
            one_of(keywords::DIRECTION),
        ),
    ];
    with_one_of(object(fields, &[]), &["keyframes", "to", "sticky"])
}

fn follows() -> Value {
    let fields = [
        ("layer", "The name of the layer that scrolls", text()),
        ("x", "Its x at offsets 0 and 1", tuple(2, number())),
        ("y", "Its y at offsets 0 and 1", tuple(2, number())),
    ];
    with_one_of(object(fields, &["layer"]), &["x", "y"])
}

fn sticky() -> Value {
    let own = [
        ("layer", "The name of the layer that scrolls", text()),
        (
            "rect",
            "Where this layer is in that, unscrolled",
            named("rect"),
        ),
        ("within", "What it never leaves", named("rect")),
    ];
    let edges = ["top", "right", "bottom", "left"];
    let edges = edges.map(|name| (name, "Where this edge stops", number()));
    object(own.into_iter().chain(edges), &["layer", "rect"])
}
