//! What is not drawn is named.

use plyfold_svg::{Drawing, Options};

use crate::{BLACK, Shown, document, parse};

fn warnings(body: &str) -> Vec<String> {
    let drawing = parse(&document(body)).unwrap();
    drawing.warnings().iter().map(ToString::to_string).collect()
}

fn filtered(primitives: &str, fills: [&str; 2]) -> String {
    let [a, b] = fills;
    format!("<filter id='f'>{primitives}</filter>
        <g filter='url(#f)'><rect width='20' height='40' fill='{a}'/><rect x='20' width='20' height='40' fill='{b}'/></g>")
}

#[test]
fn each_is_named_with_its_place_if_that_is_known() {
    let rect = |attributes: &str| format!("<rect width='9' height='9' {attributes}/>");
    for (body, expected) in [
        (
            "<foreignObject/><foreignObject/>".into(),
            "art.svg:2:1: `<foreignObject>` is not drawn",
        ),
        (
            "<g> <animate/></g>".into(),
            "art.svg:2:5: `<animate>` is not played; the drawing stands still",
        ),
        (
            rect("style='vector-effect:non-scaling-stroke'"),
            "art.svg:2:1: `vector-effect: non-scaling-stroke` is ignored",
        ),
        (
            rect("fill='var(--ink)'"),
            "art.svg:2:1: `fill: var(--ink)` is ignored",
        ),
        (
            rect("clip-path='circle(40%)'"),
            "art.svg:2:1: `clip-path: circle(40%)` is ignored",
        ),
        (
            rect("shape-rendering='crispEdges'"),
            "art.svg: `shape-rendering` is ignored; edges are always anti-aliased",
        ),
        (
            "<use href='icons.svg#a'/>".into(),
            "art.svg:2:1: `icons.svg#a` is in another file, and is left out",
        ),
        (
            "<style>@font-face { src: url(a.woff) }</style>".into(),
            "art.svg: `@font-face` in a style sheet is ignored",
        ),
        (
            "<style>circle { r: 4px }</style>".into(),
            "art.svg: `r` is ignored in CSS",
        ),
        (
            "<image href='https://example.invalid/a.png'/>".into(),
            "art.svg: the image `https://example.invalid/a.png` is left out: nothing is fetched from a network",
        ),
        (
            "<image href='data:image/png;base64,AAAA'/>".into(),
            "art.svg: an embedded image is left out: not a PNG, JPEG, WebP, GIF, BMP, DDS or KTX2 image",
        ),
        (
            "<text y='9' font-family='Nowhere'>a</text>".into(),
            "art.svg: there is no font `Nowhere`; another stands in",
        ),
        ("<text y='9'>語</text>".into(), "art.svg: no font has '語'"),
        (
            filtered("<feTurbulence/>", ["red"; 2]),
            "art.svg: the filter `f` is left out, as `<feTurbulence>` cannot be drawn",
        ),
        (
            filtered("<feGaussianBlur stdDeviation='2'/>", ["red", "blue"]),
            "art.svg: the filter `f` mixes colours in sRGB, not in linearRGB as it asks",
        ),
    ] {
        assert_eq!(warnings(&body), [expected], "{body}");
    }
}

#[test]
fn what_changes_no_picture_gives_none() {
    for body in [
        "<title>a</title><metadata><anything/></metadata><x:own xmlns:x='urn:x'/><script/>".into(),
        "<rect width='9' height='9' vector-effect='none' fill='url(#gone) red' data-a='var(--b)'/>"
            .into(),
        filtered("<feGaussianBlur stdDeviation='2'/>", ["red"; 2]),
        filtered("<feDropShadow/>", ["red", "blue"]),
    ] {
        assert_eq!(warnings(&body), [""; 0], "{body}");
    }
}

#[test]
fn an_element_shows_without_a_filter_that_cannot_be_drawn() {
    let drawing = parse(&document(&filtered(
        "<feMorphology radius='9'/>",
        ["black"; 2],
    )))
    .unwrap();
    Shown::of(drawing).has(1, 1, BLACK);
}

#[test]
fn text_without_any_font_is_named() {
    let options = Options::default().with_system_fonts(false);
    let drawing =
        Drawing::parse(document("<text>a</text>").as_bytes(), "art.svg", &options).unwrap();
    assert_eq!(
        drawing.warnings()[0].message,
        "text is not drawn, as there are no fonts"
    );
}

#[test]
fn css_and_lengths_that_are_passed_over_are_named() {
    for (body, expected) in [
        (
            "<style>rect:nth-child(2), g {fill: red}</style>",
            "the selector `rect:nth-child(2)` is ignored",
        ),
        (
            "<style>:root {fill: red}</style>",
            "the selector `:root` is ignored",
        ),
        ("<rect style='width: 9px'/>", "`width` is ignored in CSS"),
        ("<rect style='FILL: red'/>", "`FILL` is ignored"),
        ("<rect width='5rem'/>", "`width: 5rem` is ignored"),
        ("<symbol width='8'/>", "the size of a `<symbol>` is ignored"),
        (
            "<text><tspan opacity='.2'/></text>",
            "`opacity` is ignored on a part of a text",
        ),
        (
            "<filter><feColorMatrix type='saturate' values='3'/></filter>",
            "a saturation above 1",
        ),
    ] {
        let found = warnings(body);
        assert!(
            matches!(&found[..], [only] if only.contains(expected)),
            "{body}: {found:?}"
        );
    }
    let harmless = "<style>/* @media { */ g > rect, .a {fill: red}</style><g aria-label='url(x)'/>";
    assert_eq!(warnings(harmless), [""; 0]);
}
