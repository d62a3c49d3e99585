//! Shapes, paints, clips, masks, images and text.

use plyfold_files::Picture;
use plyfold_svg::Drawing;
use plyfold_tree::{AlphaMode, Clip, Content, Layer, Tree};

use crate::{BLACK, BLUE, RED, Shown, WHITE, document, options, parse};

fn layers(tree: &Tree) -> Vec<Layer> {
    let (mut layers, mut pending) = (Vec::new(), vec![tree.root()]);
    while let Some(id) = pending.pop() {
        layers.extend(tree.own_layer(id));
        pending.extend(tree.children(id).iter().rev());
    }
    layers
}

#[test]
fn ids_become_names_once() {
    let body = "<g id='group'><rect id='box' width='9' height='9' transform='scale(2)'/></g>
        <use id='copy' href='#box'/><text id='label' y='30'>a</text>";
    let drawing = parse(&document(body)).unwrap();
    let names: Vec<_> = layers(drawing.tree())
        .into_iter()
        .filter_map(|it| it.name)
        .collect();
    assert_eq!(names, ["group", "box", "copy", "label"]);
}

#[test]
fn a_drawing_is_fitted_as_an_img_fits_it() {
    let svg = |attributes: &str, body: &str| {
        format!("<svg xmlns='http://www.w3.org/2000/svg' {attributes}>{body}</svg>")
    };
    let square = "<rect width='10' height='10'/>";
    let centred = Shown::at_size(
        &svg("width='30' height='90' viewBox='0 0 10 10'", square),
        60.0,
        20.0,
    );
    centred
        .has(19, 10, WHITE)
        .has(20, 0, BLACK)
        .has(39, 19, BLACK)
        .has(40, 10, WHITE);
    let at_the_end = svg("viewBox='0 0 10 10' preserveAspectRatio='xMaxYMin'", square);
    Shown::at_size(&at_the_end, 60.0, 20.0)
        .has(39, 10, WHITE)
        .has(40, 10, BLACK);
    let stretched = Shown::at_size(&svg("width='20' height='20'", square), 60.0, 20.0);
    stretched
        .has(29, 9, BLACK)
        .has(30, 9, WHITE)
        .has(29, 10, WHITE);
    let laid_out = Shown::at_size(&svg("", "<rect width='50%' height='4'/>"), 60.0, 20.0);
    laid_out
        .has(29, 3, BLACK)
        .has(30, 3, WHITE)
        .has(29, 4, WHITE);
}

#[test]
fn a_gradient_mixes_its_colours_before_their_alphas() {
    let body = "<linearGradient id='g' gradientUnits='userSpaceOnUse' x1='0.5' x2='40.5'>
        <stop stop-color='red'/><stop offset='1' stop-color='blue' stop-opacity='0'/></linearGradient>
        <rect width='40' height='40' fill='url(#g)'/>";
    Shown::body(body).has(20, 20, [191, 127, 191]);
}

#[test]
fn a_stroke_may_lie_under_its_fill() {
    let shape = |order: &str| {
        format!(
            "<rect x='10' y='10' width='20' height='20' fill='red' stroke='blue' stroke-width='8' paint-order='{order}'/>"
        )
    };
    Shown::body(&shape("normal")).has(12, 20, BLUE);
    Shown::body(&shape("stroke"))
        .has(12, 20, RED)
        .has(8, 20, BLUE);
}

#[test]
fn a_curve_that_is_a_line_has_flat_ends() {
    Shown::body(
        "<path d='M10 30C10.01 30 29.99 10 30 10' stroke='black' stroke-width='16' fill='none'/>",
    )
    .has(8, 35, WHITE);
}

#[test]
fn blending_reaches_through_groups_that_are_not_isolated_and_no_further() {
    let body = |style: &str| {
        format!(
            "<rect width='20' height='40' fill='#ff0'/><g id='g' style='{style}'>
        <rect width='40' height='40' fill='#0ff' style='mix-blend-mode:difference'/></g>"
        )
    };
    Shown::body(&body(""))
        .has(10, 20, [255, 0, 255])
        .has(30, 20, [0, 255, 255]);
    Shown::body(&body("isolation:isolate")).has(10, 20, [0, 255, 255]);
}

#[test]
fn clips_are_unions_and_nest_as_intersections() {
    let body = "<clipPath id='top'><rect width='40' height='20'/></clipPath>
        <clipPath id='two' clip-path='url(#top)'><rect width='10' height='40'/><circle cx='30' cy='20' r='8'/></clipPath>
        <rect width='40' height='40' clip-path='url(#two)'/>";
    Shown::body(body)
        .has(5, 5, BLACK)
        .has(30, 17, BLACK)
        .has(15, 5, WHITE)
        .has(5, 25, WHITE);
}

#[test]
fn a_rounded_clip_needs_no_mask() {
    let body = "<clipPath id='c'><rect width='30' height='20' rx='4'/></clipPath><path d='M0 0L40 40H0' clip-path='url(#c)'/>";
    let clips: Vec<_> = layers(parse(&document(body)).unwrap().tree())
        .into_iter()
        .filter_map(|it| it.clip)
        .collect();
    assert!(
        matches!(&clips[..], [Clip::Rect(shape)] if shape.is_rounded()),
        "{clips:?}"
    );
}

#[test]
fn a_mask_goes_by_luminance_or_by_alpha_within_its_region() {
    let body = |kind: &str| {
        format!("<mask id='m' mask-type='{kind}' maskUnits='userSpaceOnUse' x='0' y='0' width='20' height='40'>
        <rect width='40' height='40' fill='lime'/></mask><rect width='40' height='40' mask='url(#m)'/>")
    };
    Shown::body(&body("luminance"))
        .has(10, 20, [73; 3])
        .has(30, 20, WHITE);
    Shown::body(&body("alpha")).has(10, 20, BLACK);
}

#[test]
fn one_tile_is_layers_and_more_are_a_picture_without_seams() {
    for (reach, is_picture) in [(10, false), (4000, true)] {
        let body = format!("<pattern id='p' patternUnits='userSpaceOnUse' x='0.5' width='10' height='10'>
            <rect width='10' height='5' fill='red'/><rect y='5' width='10' height='5' fill='blue'/></pattern>
            <path d='M0.5 0h{reach}V{reach}H0.5Z' fill='url(#p)'/>");
        let drawing = parse(&document(&body)).unwrap();
        let has_image = layers(drawing.tree())
            .iter()
            .any(|it| matches!(it.content, Content::Image(_)));
        assert_eq!(has_image, is_picture);
        let shown = Shown::of(drawing);
        shown.has(5, 2, RED).has(5, 7, BLUE);
        shown.has(20, 37, if is_picture { BLUE } else { WHITE });
    }
}

#[test]
fn a_pattern_fills_a_stroke() {
    let body = "<pattern id='p' patternUnits='userSpaceOnUse' width='20' height='20'><rect width='10' height='20' fill='red'/></pattern>
        <path d='M0 20H40' stroke='url(#p)' stroke-width='10'/>";
    Shown::body(body)
        .has(25, 20, RED)
        .has(15, 20, WHITE)
        .has(25, 10, WHITE);
}

#[test]
fn images_come_from_files_beside_it_and_from_other_drawings() {
    let folder = tempfile::tempdir().unwrap();
    let texels = vec![255, 0, 0, 255, 0, 0, 255, 255];
    let picture = Picture::new((2, 1).into(), texels, AlphaMode::Straight).unwrap();
    picture
        .write_png(folder.path().join("two texels.png"))
        .unwrap();
    std::fs::write(
        folder.path().join("inner.svg"),
        document("<rect width='90' height='20'/>"),
    )
    .unwrap();
    let body = "<image href='two%20texels.png' width='40' image-rendering='optimizeSpeed'/>
        <image href='inner.svg' y='20' width='20' height='20'/>";
    let read = |options| {
        Drawing::parse(
            document(body).as_bytes(),
            folder.path().join("art.svg"),
            &options,
        )
        .unwrap()
    };

    let drawing = read(options());
    assert_eq!((drawing.warnings().len(), drawing.files().len()), (0, 2));
    Shown::of(drawing)
        .has(19, 10, RED)
        .has(20, 10, BLUE)
        .has(19, 29, BLACK)
        .has(21, 29, WHITE);
    let closed = read(options().with_linked_files(false));
    assert_eq!((closed.warnings().len(), closed.files().len()), (2, 0));
}

#[test]
fn text_is_drawn_in_the_fonts_that_are_given() {
    Shown::body("<text y='35' font-size='40' font-family='Hack' fill='red'>█</text>")
        .has(12, 20, RED)
        .has(30, 20, WHITE);
}

#[test]
fn any_encoding_and_gzip_are_read() {
    use std::io::Write;
    let text = document("<title>é</title><rect width='40' height='40'/>");
    let utf16: Vec<u8> = "\u{feff}"
        .encode_utf16()
        .chain(text.encode_utf16())
        .flat_map(u16::to_le_bytes)
        .collect();
    let declared = format!("<?xml version='1.0' encoding='ISO-8859-1'?>{text}");
    let latin1 = declared.chars().map(|it| it as u8).collect();
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(text.as_bytes()).unwrap();
    for bytes in [
        format!("\u{feff}{text}").into_bytes(),
        utf16,
        latin1,
        gzip.finish().unwrap(),
    ] {
        assert!(plyfold_svg::is_svg(&bytes));
        Shown::of(Drawing::parse(&bytes, "art.svg", &options()).unwrap()).has(20, 20, BLACK);
    }
}
