//! The JSON Schema of scene files.

mod animation;
mod parts;

use plyfold_tree::BlendMode;
use serde_json::{Value, json};

use self::parts::{
    Field, amount, boolean, fraction, list, named, number, object, one_of, positive, sequence,
    text, tuple, whole, whole_up_to, with_one_of,
};
use crate::keywords::{self, VERSION};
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
            "fonts",
            "Fonts that have no file, by name: each is a list of its glyphs",
            json!({"type": "object", "additionalProperties": list(named("glyph"))}),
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
    let layer = properties()
        .into_iter()
        .chain(contents())
        .chain(box_fields())
        .chain(run_fields());
    schema["definitions"] = json!({
        "color": {"type": "string", "format": "color", "examples": ["#3366cc", "#3366cc80"]},
        "rect": {
            "description": "[x, y, width, height]",
            "type": "array", "items": [number(), number(), amount(), amount()], "minItems": 4, "maxItems": 4,
        },
        "layer": object(layer, &[]),
        "transform": {"anyOf": [tuple(6, number()), tuple(16, number()), text()]},
        "animation": animation::animation(),
        "brush": {"anyOf": [named("color"), named("gradient")]},
        "gradient": gradient(),
        "stroke": stroke(),
        "border": border(),
        "shadow": shadow(),
        "glyph": listed_glyph(),
        "mask": mask(),
        "clip": clip(),
        "filter": filter(),
        "edit": edit(),
    });
    format!("{schema:#}\n")
}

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

fn properties() -> [Field; 19] {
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
            "The numbers of CSS matrix() or matrix3d(), or a CSS transform list; about (0, 0)",
            named("transform"),
        ),
        (
            "scroll",
            "Moves the children by (-x, -y)",
            tuple(2, number()),
        ),
        (
            "raster_scale",
            "Draws it as a picture, at so many texels to a unit",
            json!({"anyOf": [positive(), {"const": "auto"}]}),
        ),
        (
            "animations",
            "They start in the frame that sets them",
            list(named("animation")),
        ),
        ("opacity", "Applied to the layer as a group", fraction()),
        (
            "clip",
            "A rectangle, perhaps rounded, or a path",
            named("clip"),
        ),
        ("masks", "They multiply the layer", list(named("mask"))),
        (
            "blend",
            "As CSS mix-blend-mode, or a Porter-Duff operator",
            one_of(BlendMode::NAMED),
        ),
        ("filters", "Applied in order", list(named("filter"))),
        (
            "backdrop_filters",
            "Filters of what is behind the layer, inside its `clip`",
            list(named("filter")),
        ),
        (
            "preserve_3d",
            "Whether children share this layer's 3D space",
            boolean(),
        ),
        (
            "backface",
            "Whether it is drawn when its back shows",
            one_of(keywords::BACKFACE),
        ),
        (
            "snap",
            "Whether it and all in it lie on whole pixels",
            boolean(),
        ),
        (
            "tag",
            "A number that comes back in hits",
            whole_up_to(u64::MAX),
        ),
        (
            "hit_testable",
            "Whether hit testing finds it and the layers in it",
            boolean(),
        ),
    ]
}

fn contents() -> [Field; 22] {
    [
        (
            "color",
            "Content: a colour or gradient over `rect`; or that of `text` or `glyphs`",
            named("brush"),
        ),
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
        (
            "svg",
            "Content: an SVG file, fitted and clipped to `rect`",
            text(),
        ),
        ("rect", "Where the content shows", named("rect")),
        ("source", "The texels that show", named("rect")),
        (
            "sampling",
            "How texels are read",
            one_of(keywords::SAMPLING),
        ),
        ("tile", "Repeat at this size", tuple(2, positive())),
        ("tint", "Multiplies every texel", named("color")),
        (
            "slice",
            "Cuts it in nine: [top, right, bottom, left], in texels",
            tuple(4, amount()),
        ),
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
        (
            "fill",
            "The colour or gradient inside the path",
            named("brush"),
        ),
        fill_rule(),
        ("stroke", "The line along the path", named("stroke")),
    ]
}

fn stroke() -> Value {
    let fields = [
        ("color", "The line's colour or gradient", named("brush")),
        ("width", "The line's width", amount()),
        (
            "cap",
            "How open subpaths and dashes end",
            one_of(keywords::CAP),
        ),
        ("join", "The outer side of a corner", one_of(keywords::JOIN)),
        (
            "miter_limit",
            "A mitre longer than this many widths is a bevel; 4 by default",
            json!({"type": "number", "minimum": 1}),
        ),
        (
            "dash",
            "The lengths of a dash, a gap, and so on",
            list(amount()),
        ),
        (
            "dash_offset",
            "How far into `dash` each subpath starts",
            number(),
        ),
    ];
    object(fields, &["color", "width"])
}

fn box_fields() -> [Field; 3] {
    [
        radius(),
        ("border", "Inside `rect`, over the `color`", named("border")),
        (
            "shadows",
            "As CSS box-shadow; the first is in front",
            list(named("shadow")),
        ),
    ]
}

fn run_fields() -> [Field; 10] {
    let glyph = sequence([whole_up_to(u32::MAX.into()), number(), number()]);
    [
        ("text", "Content: one line, shaped in `font`", text()),
        (
            "glyphs",
            "Content: glyphs of `font` that are placed, each as [id, x, y]",
            list(glyph),
        ),
        (
            "font",
            "A TrueType or OpenType file, or one of `fonts`",
            text(),
        ),
        ("font_size", "The size of the em; 16 by default", amount()),
        (
            "font_index",
            "Which font of a collection",
            whole_up_to(u32::MAX.into()),
        ),
        (
            "font_variations",
            "The values of axes, such as wght",
            json!({"type": "object", "additionalProperties": {"type": ["number", "null"]}}),
        ),
        (
            "font_hints",
            "Whether `hinting` runs the font's own instructions",
            boolean(),
        ),
        (
            "at",
            "The run's left end on its baseline",
            tuple(2, number()),
        ),
        (
            "hinting",
            "Whether outlines are fitted to the rows of pixels",
            boolean(),
        ),
        (
            "subpixel",
            "Whether red, green and blue each have their own coverage",
            boolean(),
        ),
    ]
}

fn gradient() -> Value {
    let mut stops = list(sequence([fraction(), named("color")]));
    stops["minItems"] = json!(1);
    let fields = [
        (
            "linear",
            "[x1, y1, x2, y2]: from offset 0 to 1",
            tuple(4, number()),
        ),
        (
            "radial",
            "[cx, cy, rx, ry]: 0 at the centre, 1 on the ellipse",
            sequence([number(), number(), amount(), amount()]),
        ),
        (
            "circles",
            "[x0, y0, r0, x1, y1, r1]: 0 on one circle, 1 on the other",
            sequence([number(), number(), amount(), number(), number(), amount()]),
        ),
        (
            "conic",
            "[cx, cy, degrees]: clockwise from straight up",
            tuple(3, number()),
        ),
        ("stops", "[offset, colour], ascending", stops),
        (
            "extend",
            "What shows outside 0 to 1",
            one_of(keywords::EXTEND),
        ),
        (
            "transform",
            "Maps the shape into the layer",
            named("transform"),
        ),
    ];
    with_one_of(
        object(fields, &["stops"]),
        &["linear", "radial", "circles", "conic"],
    )
}

fn border() -> Value {
    let sides = |side: Value| json!({"anyOf": [side, tuple(4, side.clone())]});
    let fields = [
        (
            "width",
            "One, or four clockwise from the top",
            sides(amount()),
        ),
        (
            "color",
            "One, or four; black by default",
            sides(named("color")),
        ),
        (
            "style",
            "One, or four",
            sides(one_of(keywords::BORDER_STYLE)),
        ),
    ];
    object(fields, &["width"])
}

fn shadow() -> Value {
    let own = [
        ("spread", "How far it grows on each side", number()),
        ("inset", "Whether it falls inside the border", boolean()),
    ];
    object(shadow_fields().into_iter().chain(own), &[])
}

fn shadow_fields() -> [Field; 3] {
    [
        ("offset", "[x, y]", tuple(2, number())),
        ("blur", "The standard deviation", amount()),
        ("color", "The shadow's colour", named("color")),
    ]
}

fn mask() -> Value {
    let fields = [
        ("image", "The file that multiplies the layer", text()),
        alpha(),
        ("gradient", "In place of `image`", named("gradient")),
        (
            "rect",
            "What it is stretched over; outside, the layer is hidden",
            named("rect"),
        ),
        (
            "mode",
            "What of its colour counts",
            one_of(keywords::MASK_MODE),
        ),
    ];
    with_one_of(object(fields, &["rect"]), &["image", "gradient"])
}

fn listed_glyph() -> Value {
    let fields = [
        ("id", "The glyph's number", whole_up_to(u32::MAX.into())),
        (
            "path",
            "Its outline in ems; with `em`, the hinted one",
            text(),
        ),
        ("rect", "Where its pictures lie, in ems", named("rect")),
        (
            "em",
            "The size in pixels that this entry is for",
            positive(),
        ),
        ("image", "The file of its picture", text()),
        alpha(),
        (
            "corner",
            "The picture's top left corner, from the pixel of the origin",
            tuple(2, json!({"type": "integer"})),
        ),
        (
            "offset",
            "The place of the origin in its pixel that the picture is for",
            tuple(2, fraction()),
        ),
    ];
    object(fields, &["id"])
}

fn radius() -> Field {
    let corner = json!({"anyOf": [amount(), tuple(2, amount())]});
    (
        "radius",
        "One radius, or four corners clockwise from the top left",
        json!({"anyOf": [amount(), tuple(4, corner)]}),
    )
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
    let fields = [
        ("rect", "The rectangle", named("rect")),
        radius(),
        ("path", "SVG path data", text()),
        fill_rule(),
    ];
    with_one_of(object(fields, &[]), &["rect", "path"])
}

fn filter() -> Value {
    let shaped = [
        (
            "blur",
            "A Gaussian blur with this standard deviation",
            amount(),
        ),
        (
            "drop_shadow",
            "A blurred copy of the alpha, underneath",
            object(shadow_fields(), &[]),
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
        ("remove", "Removes the layer and its children", boolean()),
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
