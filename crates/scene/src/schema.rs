//! The JSON Schema of scene files.

use plyfold_tree::BlendMode;
use serde_json::{Map, Value, json};

use crate::keywords::{self, Keywords, VERSION};
use crate::limits;

/// A JSON Schema (draft 7) of scene files, for editors to complete and check them with.
///
/// It describes the clean spelling. The reader also takes keywords in any case, comments and the
/// like.
///
/// ```
/// let schema: serde_json::Value = serde_json::from_str(&plyfold_scene::schema())?;
/// assert_eq!(schema["title"], "plyfold scene");
/// # Ok::<(), serde_json::Error>(())
/// ```
pub fn schema() -> String {
    let side = json!({"type": "integer", "minimum": 1, "maximum": limits::OUTPUT_SIDE});
    let own = [
        ("$schema", "Where this schema is", text()),
        (
            "version",
            "The version of the format",
            json!({"const": VERSION}),
        ),
        (
            "size",
            "Width and height of the output, in pixels",
            tuple(2, side),
        ),
        (
            "about",
            "What the scene shows, and where it came from",
            text(),
        ),
        (
            "trees",
            "Trees for layers to show, by name",
            json!({"type": "object", "additionalProperties": object(tree(), &[])}),
        ),
        (
            "frames",
            "The edits of frames 1, 2, …",
            list(list(named("edit"))),
        ),
    ];
    let mut schema = object(own.into_iter().chain(tree()), &["version", "size"]);
    schema["$schema"] = json!("http://json-schema.org/draft-07/schema#");
    schema["title"] = json!("plyfold scene");
    schema["definitions"] = json!({
        "color": {"type": "string", "format": "color", "examples": ["#3366cc", "#3366cc80"]},
        "rect": {
            "description": "[x, y, width, height]",
            "type": "array", "items": [number(), number(), amount(), amount()], "minItems": 4, "maxItems": 4,
        },
        "layer": object(properties().into_iter().chain(contents()), &[]),
        "clip": clip(),
        "filter": filter(),
        "edit": edit(),
    });
    format!("{schema:#}\n")
}

/// A field's name, description and schema.
type Field = (&'static str, &'static str, Value);

fn tree() -> [Field; 3] {
    [
        (
            "background",
            "The colour under everything; white by default",
            named("color"),
        ),
        (
            "root",
            "Properties of the layer that holds all others",
            named("layer"),
        ),
        ("layers", "Layers, back to front", list(named("layer"))),
    ]
}

fn properties() -> [Field; 13] {
    let mask = [
        ("image", "The file whose alpha multiplies the layer", text()),
        (
            "rect",
            "What it is stretched over; outside, the layer is hidden",
            named("rect"),
        ),
        alpha(),
    ];
    let transform = json!({"anyOf": [tuple(6, number()), tuple(16, number())]});
    [
        ("name", "What edits and reports call it; unique", text()),
        ("about", "Free text", text()),
        (
            "layers",
            "Children, back to front, over the content",
            list(named("layer")),
        ),
        (
            "background",
            "Only in a `set` without `layer`: the colour under everything",
            named("color"),
        ),
        (
            "transform",
            "As CSS matrix() or matrix3d(), about (0, 0)",
            transform,
        ),
        (
            "opacity",
            "Applied to the layer as a group",
            json!({"type": "number", "minimum": 0, "maximum": 1}),
        ),
        (
            "clip",
            "A rectangle, perhaps rounded, or a path",
            named("clip"),
        ),
        (
            "masks",
            "Their alphas multiply",
            list(object(mask, &["image", "rect"])),
        ),
        ("blend", "As CSS mix-blend-mode", one_of(BlendMode::NAMED)),
        ("filters", "Applied in order", list(named("filter"))),
        (
            "backdrop_filters",
            "Filters of what is behind the layer, inside its `clip`",
            list(named("filter")),
        ),
        (
            "preserve_3d",
            "Whether children share this layer's 3D space",
            json!({"type": "boolean"}),
        ),
        (
            "backface",
            "Whether it is drawn when its back shows",
            one_of(keywords::BACKFACE),
        ),
    ]
}

fn contents() -> [Field; 20] {
    let stroke = [
        ("color", "The line's colour", named("color")),
        ("width", "The line's width", amount()),
    ];
    [
        ("color", "Content: one colour over `rect`", named("color")),
        ("image", "Content: an image file over `rect`", text()),
        (
            "on_black",
            "Content: component alpha, painted on black",
            text(),
        ),
        (
            "on_white",
            "The content of `on_black`, painted on white",
            text(),
        ),
        ("video", "Content: a .y4m file over `rect`", text()),
        ("path", "Content: SVG path data", text()),
        ("tree", "Content: one of `trees`, clipped to `rect`", text()),
        ("rect", "Where the content shows", named("rect")),
        ("source", "The texels that show", named("rect")),
        (
            "sampling",
            "How texels are read",
            one_of(keywords::SAMPLING),
        ),
        (
            "tile",
            "Repeat at this size",
            tuple(2, json!({"type": "number", "exclusiveMinimum": 0})),
        ),
        ("tint", "Multiplies every texel", named("color")),
        alpha(),
        ("frame", "The frame of the video", whole()),
        (
            "matrix",
            "How the video becomes RGB; bt709 by default",
            one_of(keywords::MATRIX),
        ),
        (
            "range",
            "Overrides the video file's range",
            one_of(keywords::RANGE),
        ),
        (
            "siting",
            "Overrides the video file's chroma siting",
            one_of(keywords::SITING),
        ),
        ("fill", "The colour inside the path", named("color")),
        fill_rule(),
        (
            "stroke",
            "The line along the path",
            object(stroke, &["color", "width"]),
        ),
    ]
}

fn alpha() -> Field {
    (
        "alpha",
        "What the image's alpha channel means",
        one_of(keywords::ALPHA),
    )
}

fn fill_rule() -> Field {
    (
        "fill_rule",
        "What is inside the path",
        one_of(keywords::FILL_RULE),
    )
}

fn clip() -> Value {
    let radius =
        json!({"anyOf": [amount(), tuple(4, json!({"anyOf": [amount(), tuple(2, amount())]}))]});
    let fields = [
        ("rect", "The rectangle", named("rect")),
        (
            "radius",
            "One radius, or four corners clockwise from the top left",
            radius,
        ),
        ("path", "SVG path data", text()),
        fill_rule(),
    ];
    with_one_of(object(fields, &[]), &["rect", "path"])
}

fn filter() -> Value {
    let shadow = [
        ("offset", "[x, y]", tuple(2, number())),
        ("blur", "The standard deviation", amount()),
        ("color", "The shadow's colour", named("color")),
    ];
    let shaped = [
        (
            "blur",
            "A Gaussian blur with this standard deviation",
            amount(),
        ),
        (
            "drop_shadow",
            "A blurred copy of the alpha, underneath",
            object(shadow, &[]),
        ),
        (
            "matrix",
            "As SVG feColorMatrix: the rows R, G, B and A",
            tuple(20, number()),
        ),
        ("hue_rotate", "Degrees", number()),
    ];
    let amounts = keywords::AMOUNT_FILTERS
        .iter()
        .map(|&(name, _)| (name, "As the CSS function", amount()));
    let mut filter = object(shaped.into_iter().chain(amounts), &[]);
    (filter["minProperties"], filter["maxProperties"]) = (json!(1), json!(1));
    filter
}

fn edit() -> Value {
    let fields = [
        (
            "layer",
            "The name of the layer; by default, the root",
            text(),
        ),
        (
            "tree",
            "In place of `layer`: the root of one of `trees`",
            text(),
        ),
        (
            "set",
            "Fields to replace; null restores a default",
            named("layer"),
        ),
        (
            "remove",
            "Removes the layer and its children",
            json!({"type": "boolean"}),
        ),
        ("insert", "A child to add", named("layer")),
        (
            "move_to",
            "The name of the new parent; null for the root",
            text(),
        ),
        (
            "at",
            "The index among the siblings; by default, in front",
            whole(),
        ),
    ];
    with_one_of(object(fields, &[]), &["set", "remove", "insert", "move_to"])
}

/// A field that is not required may be `null`.
fn object(fields: impl IntoIterator<Item = Field>, required: &[&str]) -> Value {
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

fn with_one_of(mut object: Value, fields: &[&str]) -> Value {
    object["oneOf"] = fields
        .iter()
        .map(|field| json!({"required": [field]}))
        .collect();
    object
}

fn named(definition: &str) -> Value {
    json!({"$ref": format!("#/definitions/{definition}")})
}

fn one_of<T>(keywords: Keywords<T>) -> Value {
    json!({"enum": keywords.iter().map(|(name, _)| name).collect::<Vec<_>>()})
}

fn list(items: Value) -> Value {
    json!({"type": "array", "items": items})
}

fn tuple(length: usize, items: Value) -> Value {
    json!({"type": "array", "items": items, "minItems": length, "maxItems": length})
}

fn text() -> Value {
    json!({"type": "string"})
}

fn number() -> Value {
    json!({"type": "number"})
}

fn amount() -> Value {
    json!({"type": "number", "minimum": 0})
}

fn whole() -> Value {
    json!({"type": "integer", "minimum": 0})
}
