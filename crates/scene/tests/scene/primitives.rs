//! Gradients, boxes and text are read as written, edited field by field, or refused with a cause.

use std::sync::Arc;

use epaint_default_fonts::UBUNTU_LIGHT;
use plyfold_fonts::{Shaper, Typeface};
use plyfold_geometry::{Color, Point, RoundedRect, Size, Transform, Vector, rect};
use plyfold_scene::{Scene, SceneErrorKind, limits};
use plyfold_tree::{
    BlendMode, BorderSide, BorderStyle, BoxContent, BoxShadow, Brush, Circle, Content, Glyph,
    Gradient, GradientExtend, GradientMask, Layer, MaskMode, TextContent,
};

use crate::{Folder, PRIMITIVES, descendants, first_layer, pictures};

const RED: Color = Color::rgba(255, 0, 0, 255);
const BLUE: Color = Color::rgba(0, 0, 255, 255);
const LABEL: &str =
    r#""text": "Hi", "font": "light.ttf", "font_size": 9, "at": [1, 2], "color": "red""#;
const BUTTON: &str = r#""color": "red", "rect": [0, 0, 4, 4], "radius": 2"#;

fn layers(scene: &Scene) -> Vec<&Layer> {
    let tree = scene.tree();
    let ids = descendants(tree, tree.root()).into_iter();
    ids.map(|id| tree.layer(id).unwrap()).collect()
}

fn run(content: &Content) -> &TextContent {
    match content {
        Content::Text(run) => run,
        other => panic!("{other:?} is no run"),
    }
}

/// The content of a layer with `fields`, after each of `sets`.
fn edited(fields: &str, sets: &[&str]) -> Content {
    let frames = sets
        .iter()
        .map(|set| format!(r#"[{{"layer": "a", "set": {{{set}}}}}],"#));
    let layer = format!(r#"{{"name": "a", {fields}}}"#);
    let mut scene = Folder::with_fonts()
        .scene(&layer, &frames.collect::<Vec<_>>().concat())
        .unwrap();
    scene.seek(sets.len()).unwrap();
    first_layer(&scene).content.clone()
}

fn shaped(text: &str, size: f64) -> Vec<Glyph> {
    Shaper::new(&Typeface::new(UBUNTU_LIGHT).unwrap())
        .shape(text, size)
        .glyphs
}

#[test]
fn every_field_reaches_the_tree() {
    let scene = Folder::with_fonts().parse(PRIMITIVES).unwrap();
    let [sky, button, star, frame, label, bold, _] = layers(&scene)[..] else {
        panic!("the scene has seven layers");
    };
    let hex = |rgba: u32| {
        let [r, g, b, a] = rgba.to_be_bytes();
        Color::rgba(r, g, b, a)
    };
    let stops = [(0.1, hex(0x3366_ccff)), (0.5, Color::WHITE), (0.5, hex(0))];
    let linear = Gradient::linear(Point::origin(), Point::new(9.0, 3.0), stops)
        .with_extend(GradientExtend::Reflect);
    assert_eq!(
        sky.content,
        BoxContent::new(rect(0.0, 0.0, 32.0, 24.0), linear).into()
    );
    assert_eq!(
        (sky.snap, sky.tag, sky.hit_testable),
        (true, Some(u64::MAX), false)
    );

    let radii = [(1.0, 1.0), (2.0, 3.0), (0.0, 0.0), (4.0, 4.0)].map(Size::from);
    let expected = BoxContent::new(
        RoundedRect::with_radii(rect(2.0, 2.0, 14.0, 9.0), radii),
        hex(0xffcc_88ff),
    )
    .with_border_sides([
        BorderSide::new(1.0, Color::BLACK),
        BorderSide::new(2.0, RED).with_style(BorderStyle::Dashed),
        BorderSide::new(0.0, hex(0x00ff_00ff)),
        BorderSide::new(1.5, hex(0xff80)).with_style(BorderStyle::Dotted),
    ])
    .with_shadow(BoxShadow::new(Vector::new(1.0, 2.0), 1.0, hex(0x88)).with_spread(-0.5))
    .with_shadow(BoxShadow::new(Vector::zero(), 2.0, Color::BLACK).with_inset(true));
    assert_eq!(button.content, expected.into());
    let stops = [(0.0, Color::WHITE), (1.0, hex(0x4040_40ff))];
    let radial = Gradient::radial(Point::new(9.0, 6.0), Size::new(12.0, 7.0), stops);
    let mask = GradientMask::new(radial, rect(0.0, 0.0, 20.0, 14.0));
    assert_eq!(button.gradient_masks, [mask.with_mode(MaskMode::Luminance)]);
    assert_eq!(button.masks[0].mode, MaskMode::Luminance);

    let (Content::Path(star), Content::Image(frame)) = (&star.content, &frame.content) else {
        panic!("a path and an image follow");
    };
    let stops = [(0.0, hex(0xff88_00ff)), (1.0, hex(0x0088_ffff))];
    assert_eq!(
        star.fill_gradient,
        Some(Gradient::conic(Point::new(25.0, 6.0), 30.0, stops))
    );
    let [from, to] = [(24.0, 5.0, 1.0), (25.0, 6.0, 5.0)]
        .map(|(x, y, radius)| Circle::new(Point::new(x, y), radius));
    let circles = Gradient::two_circles(from, to, [(0.0, Color::BLACK), (1.0, hex(0xff00_ffff))])
        .with_extend(GradientExtend::Repeat)
        .with_transform(Transform::from_affine([1.0, 0.125, 0.0, 1.0, 0.0, -3.0]));
    assert_eq!(star.stroke_gradient, Some(circles));
    assert_eq!(frame.slice, Some([1.0, 1.5, 1.0, 1.0]));

    let (label, bold) = (run(&label.content), run(&bold.content));
    let expected = TextContent::new(
        label.font.clone(),
        7.0,
        hex(0x2020_20ff),
        shaped("Office", 7.0),
    )
    .with_origin(Point::new(1.1, 18.0))
    .with_hinting(true)
    .with_subpixel(true);
    assert_eq!(*label, expected);
    let glyphs = [Glyph::new(40, 0.0, 0.0), Glyph::new(41, 4.5, 0.25)];
    let expected = TextContent::new(bold.font.clone(), 6.0, Color::BLACK, glyphs);
    assert_eq!(*bold, expected.with_origin(Point::new(20.0, 23.0)));
    let face = Typeface::of(&bold.font).unwrap();
    assert_eq!(
        (face.index(), Vec::from_iter(face.variations())),
        (1, vec![("wght", 700.0)])
    );
}

#[test]
fn loose_spellings_give_the_same_pictures() {
    let folder = Folder::with_fonts();
    let clean = pictures(&mut folder.parse(PRIMITIVES).unwrap());
    let spellings = [
        ("font_size", "fontSize"),
        ("light.ttf", "LIGHT.TTF"),
        ("dashed", "Dashed"),
        ("[40, ", "[4e1, "),
        ("Office", r"\u004fffice"),
        ("\"font_index\": 1", "\"font-index\": 1.0"),
    ];
    let loose = spellings
        .iter()
        .fold(PRIMITIVES.to_owned(), |text, (from, to)| {
            assert!(text.contains(from), "{from}");
            text.replace(from, to)
        });
    assert!(pictures(&mut folder.parse(loose).unwrap()) == clean);
}

#[test]
fn a_box_is_a_plain_rectangle_again_when_its_fields_are_gone() {
    let square = rect(0.0, 0.0, 4.0, 4.0);
    let rounded = RoundedRect::with_radii(square, [Size::splat(2.0); 4]);
    assert_eq!(
        edited(BUTTON, &[r#""color": "blue""#]),
        BoxContent::new(rounded, BLUE).into()
    );
    let bordered = BoxContent::new(square, RED).with_border(BorderSide::new(1.0, Color::BLACK));
    assert_eq!(
        edited(BUTTON, &[r#""border": {"width": 1}"#, r#""radius": null"#]),
        bordered.into()
    );
    assert_eq!(
        edited(BUTTON, &[r#""radius": null"#]),
        Content::Color(RED, square)
    );
    assert_eq!(edited(BUTTON, &[r#""color": null"#]), Content::None);
}

#[test]
fn a_color_paints_a_run_unless_it_comes_with_a_rect() {
    let brush = |fields, set| run(&edited(fields, &[set])).brush.clone();
    let text = r#""text": "Hi", "font": "light.ttf""#;
    assert_eq!(brush(LABEL, r#""color": "blue""#), Brush::Color(BLUE));
    assert_eq!(brush(LABEL, r#""color": null"#), Brush::Color(Color::BLACK));
    assert_eq!(brush(LABEL, r#""text": "Ho""#), Brush::Color(RED));
    assert_eq!(brush(LABEL, r#""glyphs": []"#), Brush::Color(RED));
    assert_eq!(brush(BUTTON, text), Brush::Color(RED));
    assert_eq!(brush(r#""path": "M0 0""#, text), Brush::Color(Color::BLACK));

    let square = |color| Content::Color(color, rect(0.0, 0.0, 4.0, 4.0));
    assert_eq!(
        edited(LABEL, &[r#""color": "blue", "rect": [0, 0, 4, 4]"#]),
        square(BLUE)
    );
    assert_eq!(
        edited(LABEL, &[r#""text": null, "rect": [0, 0, 4, 4]"#]),
        square(RED)
    );
    assert_eq!(edited(LABEL, &[r#""text": null"#]), Content::None);
    assert_eq!(edited(BUTTON, &[text, r#""text": null"#]), Content::None);
    assert!(matches!(
        edited(LABEL, &[r#""path": "M0 0""#]),
        Content::Path(_)
    ));
    assert_eq!(
        edited(LABEL, &[r#""path": "M0 0""#, r#""path": null"#]),
        Content::None
    );
}

#[test]
fn a_run_is_shaped_again_when_its_text_or_size_changes() {
    let placed = |sets: &[&str]| {
        let content = edited(LABEL, sets);
        (
            run(&content).glyphs.to_vec(),
            run(&content).origin.to_array(),
        )
    };
    assert_eq!(
        placed(&[r#""text": "Ho!""#]),
        (shaped("Ho!", 9.0), [1.0, 2.0])
    );
    assert_eq!(
        placed(&[r#""font_size": null, "at": null"#]),
        (shaped("Hi", 16.0), [0.0; 2])
    );
    assert_eq!(placed(&[r#""text": """#]), (vec![], [1.0, 2.0]));
    let (glyphs, one) = (r#""glyphs": [[5, 6, 7]]"#, vec![Glyph::new(5, 6.0, 7.0)]);
    assert_eq!(placed(&[glyphs]), (one.clone(), [0.0; 2]));
    assert_eq!(
        placed(&[glyphs, r#""at": [3, 4]"#, glyphs]),
        (one, [3.0, 4.0])
    );
    assert_eq!(
        placed(&[glyphs, r#""text": "A""#]),
        (shaped("A", 9.0), [0.0; 2])
    );
}

#[test]
fn fonts_and_glyphs_are_made_once() {
    let fonts = [
        r#""pair.ttc", "font_index": 1, "font_variations": {"wght": 700, "wdth": 200}"#,
        r#""art/../pair.ttc", "font_index": 1, "font_variations": {"wdth": 200, "wght": 7e2}"#,
        r#""pair.ttc", "font_index": 1"#,
        r#""pair.ttc""#,
    ];
    let list = fonts
        .map(|font| format!(r#"{{"text": "Hi", "font": {font}}},"#))
        .concat();
    let list = list.replacen('{', r#"{"name": "a", "#, 1);
    let mut scene = Folder::with_fonts()
        .scene(&list, r#"[{"layer": "a", "set": {"color": "red"}}]"#)
        .unwrap();
    scene.seek(1).unwrap();
    let runs = Vec::from_iter(layers(&scene).into_iter().map(|layer| run(&layer.content)));
    let first = runs[0];
    let bytes = |run: &TextContent| Typeface::of(&run.font).unwrap().bytes().as_ptr();
    assert_eq!(
        Vec::from_iter(runs.iter().map(|run| run.font == first.font)),
        [true, true, false, false]
    );
    assert!(runs[2].font != runs[3].font);
    assert!(Arc::ptr_eq(&first.glyphs, &runs[1].glyphs));
    assert!(runs.iter().all(|run| bytes(run) == bytes(first)));
    assert_eq!(scene.files().len(), 1);
}

#[test]
fn a_page_holds_its_glyphs_once() {
    const LINES: usize = 200;
    let folder = Folder::with_fonts();
    let held = |length: usize| {
        let line = |line| format!(r#"{{"text": "{line:0length$}", "font": "light.ttf"}},"#);
        let (lines, mut scene) = (Vec::from_iter((0..LINES).map(line)).concat(), None);
        allocation_counter::measure(|| scene = Some(folder.scene(&lines, "").unwrap()))
            .bytes_current
    };
    // What is made once in a process is no part of it.
    held(10);
    assert_eq!(
        held(110) - held(10),
        (LINES * 100 * size_of::<Glyph>()) as i64
    );
}

#[test]
fn a_tag_is_exact() {
    let folder = Folder::new();
    let tag = |text: &str| {
        let scene = folder.scene(&format!(r#"{{"tag": {text}}}"#), "");
        scene.ok().and_then(|scene| first_layer(&scene).tag)
    };
    assert_eq!(tag("9007199254740993"), Some((1 << 53) + 1));
    assert_eq!(tag("9007199254740993.0"), Some((1 << 53) + 1));
    assert_eq!([tag("0"), tag("1e3"), tag("7.0")], [0, 1000, 7].map(Some));
    for inexact in [
        "18446744073709551616",
        "9.007199254740993e15",
        "1.5",
        "-1",
        "\"1\"",
    ] {
        assert_eq!(tag(inexact), None, "{inexact}");
    }
}

#[test]
fn the_schema_and_the_reader_have_every_blend_mode() {
    let schema: serde_json::Value = serde_json::from_str(&plyfold_scene::schema()).unwrap();
    let listed = &schema["definitions"]["layer"]["properties"]["blend"]["anyOf"][0]["enum"];
    let folder = Folder::new();
    let read = listed.as_array().unwrap().iter().map(|name| {
        first_layer(
            &folder
                .scene(&format!(r#"{{"blend": {name}}}"#), "")
                .unwrap(),
        )
        .blend
    });
    assert!(read.eq(BlendMode::NAMED.iter().map(|&(_, mode)| mode)));
}

/// In each case, `^` marks the place that the message must name.
#[test]
fn a_fault_is_named_with_its_place() {
    let gradients = [
        (r#"^{"linear": [0, 0, 1, 1]}"#, "a gradient needs `stops`"),
        (
            r#"{"linear": [0, 0, 1, 1], "stops": ^[]}"#,
            "`stops` is empty",
        ),
        (
            r#"{"stops": [[0.5, "red"], [^0.25, "red"]]}"#,
            "the offset 0.25 comes after 0.5",
        ),
        (
            r#"{"stops": [[^50, "red"]]}"#,
            "`offset` must be from 0 to 1, not 50",
        ),
        (
            r#"{"stops": [^"red"]}"#,
            "`stops[…]` must be [offset, colour], not \"red\"",
        ),
        (r#"{"stops": [[0, ^"rde"]]}"#, "did you mean `red`?"),
        (r#"^{"stops": [[0, "red"]]}"#, "exactly one of `linear`"),
        (r#"{^"liner": []}"#, "did you mean `linear`?"),
        (
            r#"{"stops": [[0, "red"]], "radial": ^[0, 0, 5]}"#,
            "must be [cx, cy, rx, ry]",
        ),
        (
            r#"{"stops": [[0, "red"]], "circles": ^[0, 0, -2, 0, 0, 1]}"#,
            "negative radius -2",
        ),
        (
            r#"{"stops": [[0, "red"]], "conic": [0, 0, 0], "extend": ^"reflet"}"#,
            "did you mean `reflect`?",
        ),
    ];
    let boxes = [
        (r#""border": ^{"color": "red"}"#, "a border needs `width`"),
        (
            r#""border": {"width": ^[1, 2]}"#,
            "[top, right, bottom, left], not a list of 2",
        ),
        (
            r#""border": {"width": 1, "style": ^"doted"}"#,
            "did you mean `dotted`?",
        ),
        (r#""shadows": [{"blur": ^-1}]"#, "`blur` must be 0 or more"),
        (r#""shadows": ^{}"#, "`shadows` must be a list"),
        (r#"^"box-shadow": []"#, "did you mean `shadows`?"),
        (r#"^"borderRadius": 1"#, "did you mean `radius`?"),
        (r#""slice": ^[1, 1, 1, 1]"#, "`slice` needs `image`"),
        (
            r#""font": ^"light.ttf""#,
            "`font` needs `text` or `glyphs` beside it",
        ),
        (
            r#""masks": [^{"rect": [0, 0, 1, 1]}]"#,
            "a mask needs `image` or `gradient`",
        ),
    ];
    let runs = [
        (r#""font": ^"ligth.ttf""#, "did you mean `light.ttf`?"),
        (
            r#""font": ^"art/b.png""#,
            "b.png: it is not a TrueType or OpenType font",
        ),
        (r#""font": ^"cut.ttf""#, "cut.ttf: the font is truncated"),
        (
            r#""font": "pair.ttc", "font_index": ^2"#,
            "the file holds 2",
        ),
        (
            r#""font": "light.ttf", "font_variations": {^"wght": 1}"#,
            "not a variable font",
        ),
        (
            r#""font": "pair.ttc", "font_index": 1, "font_variations": {^"WGHT": 1}"#,
            "did you mean `wght`?",
        ),
        (
            r#""font": "light.ttf", "font_variations": {"wght": 1, ^"wght": 2}"#,
            "given twice",
        ),
        (
            r#""font": "light.ttf", "font_size": ^-1"#,
            "`font_size` must be 0 or more",
        ),
        (r#""glyphs": ^[]"#, "both `text` and `glyphs`"),
        (
            r#""color": "red", "rect": ^[0, 0, 1, 1]"#,
            "`rect` does not go with `text`",
        ),
        (
            r#""color": "red", "shadows": ^[]"#,
            "`shadows` does not go with `text`",
        ),
    ];
    let layers = [
        (r#"^{"text": "Hi"}"#, "`text` needs `font` beside it"),
        (
            r#"{"font": "light.ttf", "glyphs": [^[1, 2]]}"#,
            "`glyphs[…]` must be [id, x, y]",
        ),
        (
            r#"{"font": "light.ttf", "glyphs": [[^4294967296, 0, 0]]}"#,
            "from 0 to 4294967295",
        ),
        (
            r#"{"image": "art/b.png", "rect": [0, 0, 9, 9], "tile": [2, 2], "slice": ^[1, 1, 1, 1]}"#,
            "`tile`",
        ),
    ];
    let filled = |fields: &str| format!(r#"{{"rect": [0, 0, 1, 1], "color": {fields}}}"#);
    let cases = (gradients
        .map(|(gradient, cause)| (filled(gradient), cause))
        .into_iter())
    .chain(boxes.map(|(fields, cause)| (filled(&format!(r#""red", {fields}"#)), cause)))
    .chain(runs.map(|(fields, cause)| (format!(r#"{{"text": "Hi", {fields}}}"#), cause)))
    .chain(layers.map(|(layer, cause)| (layer.to_owned(), cause)));
    let folder = Folder::with_fonts();
    folder.write("cut.ttf", &UBUNTU_LIGHT[..9000]);
    for (layer, cause) in cases {
        let error = folder.scene(&layer.replace('^', ""), "").unwrap_err();
        let place = (2, layer.find('^').unwrap() + 1);
        assert_eq!(error.position(), Some(place), "{error}");
        assert!(error.cause().contains(cause), "{error}");
    }
}

#[test]
fn a_listed_font_is_checked() {
    let folder = Folder::new();
    for (entries, fields, cause) in [
        (
            r#"{"id": 1}, {"id": 1}"#,
            r#""glyphs": []"#,
            "glyph 1 is given twice",
        ),
        (
            r#"{"path": "M0 0"}"#,
            r#""glyphs": []"#,
            "a glyph needs `id`",
        ),
        (
            r#"{"id": 1, "image": "art/b.png"}"#,
            r#""glyphs": []"#,
            "with `em`",
        ),
        (
            r#"{"id": 1, "em": 8, "image": "art/b.png", "offset": [2, 0]}"#,
            r#""glyphs": []"#,
            "from 0 to 1",
        ),
        ("", r#""text": "Hi""#, "`text` needs a font file"),
        (
            "",
            r#""glyphs": [], "font_index": 1"#,
            "`font_index` needs a font file",
        ),
    ] {
        let text = format!(
            r#"{{"version": 1, "size": [1, 1], "fonts": {{"f": [{entries}]}}, "layers": [{{"font": "f", {fields}}}]}}"#
        );
        let error = folder.parse(text).unwrap_err();
        assert!(error.cause().contains(cause), "{error}");
    }
}

#[test]
fn fonts_and_texts_have_limits() {
    let folder = Folder::with_fonts();
    let huge = std::fs::File::create(folder.path("huge.ttf")).unwrap();
    huge.set_len(limits::FONT_BYTES).unwrap();
    let weight = |weight| {
        format!(
            r#"{{"glyphs": [], "font": "pair.ttc", "font_index": 1, "font_variations": {{"wght": {weight}}}}},"#
        )
    };
    let long = "x".repeat(limits::TEXT_BYTES + 1);
    for (layers, cause) in [
        (
            format!(r#"{{{LABEL}}}, {{"glyphs": [], "font": "huge.ttf"}}"#),
            "the fonts have",
        ),
        (
            Vec::from_iter((0..=limits::FONTS).map(weight)).concat(),
            "more fonts",
        ),
        (
            format!(r#"{{"text": "{long}", "font": "light.ttf"}}"#),
            "`text` has",
        ),
    ] {
        let error = folder.scene(&layers, "").unwrap_err();
        assert_eq!(error.kind(), SceneErrorKind::Limit, "{error}");
        assert!(error.cause().contains(cause), "{error}");
    }
}
