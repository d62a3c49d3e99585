use std::sync::LazyLock;

use plyfold::fonts::Typeface;
use plyfold::{
    Color, Font, Glyph, GlyphShape, GlyphSource, Gradient, Layer, LayerId, Options, Path,
    PixelSize, Point, Report, SharedTree, TextContent, Transform, Tree, TreeContent, rect,
};

use super::placements;
use crate::build::{BLUE, Build, RED, SIZE, moved, tree_over};
use crate::picture::{Picture, ROUNDING};
use crate::screen::{GPU, Screen, screens};

const PAGE: PixelSize = PixelSize::new(640, 400);
const LINE: &str = "Sphinx of black quartz, judge my vow; pack my box with five dozen liquor jugs, \
                    as the quick brown fox jumps over a lazy dog";

static FACE: LazyLock<Typeface> =
    LazyLock::new(|| Typeface::new(epaint_default_fonts::UBUNTU_LIGHT).unwrap());

/// Black letters at even steps from the layer's origin.
pub(crate) fn label(text: &str, size: f64) -> TextContent {
    static FONT: LazyLock<Font> = LazyLock::new(|| FACE.clone().into());
    let glyph = |(letter, place): (char, u16)| {
        let x = f32::from(place) * 0.53 * size as f32;
        Glyph::new(FACE.glyph_for(letter).unwrap(), x, 0.0)
    };
    let glyphs: Vec<_> = text.chars().zip(0..).map(glyph).collect();
    TextContent::new(FONT.clone(), size, Color::BLACK, glyphs)
}

fn add_page(tree: &mut Tree, lines: u32) -> LayerId {
    let line = |index| label(LINE, 9.0).with_origin(Point::new(4.0, 12.3 * f64::from(index)));
    tree.add_group(
        Layer::group(),
        (1..=lines).map(|index| Layer::new(line(index))),
    )
}

#[test]
fn text_of_any_size_looks_like_its_twin_at_any_transform_and_takes_no_view() {
    let gradient = Gradient::linear(
        Point::origin(),
        Point::new(128.0, 0.0),
        [(0.0, RED), (1.0, BLUE)],
    );
    let mut painted = label("g@ß", 70.0).with_origin(Point::new(6.0, 106.0));
    painted.brush = gradient.into();
    let runs = [
        label("Größe: 1 024 × 768", 11.0).with_origin(Point::new(10.0, 20.0)),
        label("Hinted", 14.0)
            .with_origin(Point::new(10.0, 40.4))
            .with_hinting(true),
        label("Subpixel", 14.0)
            .with_origin(Point::new(60.0, 40.4))
            .with_subpixel(true),
        painted,
    ];
    let screen = &mut screens().main;
    for (place, transform) in placements() {
        for ground in [Color::WHITE, Color::TRANSPARENT] {
            let mut tree = tree_over(ground);
            tree.add_group(
                Layer::group().with_transform(transform),
                runs.clone().map(Layer::new),
            );
            screen.draw_checked(&tree, SIZE, place);
            assert_eq!(screen.report.views, 1, "{place}");
        }
    }
}

#[test]
fn the_edge_of_a_vast_glyph_fades_within_a_pixel() {
    let screen = &mut screens().main;
    for (place, transform) in placements() {
        let mut tree = tree_over(Color::WHITE);
        let font = label("o", 1.0).font;
        let bounds = font.resolve(FACE.glyph_for('o').unwrap()).1.bounds();
        // The leftmost point of the letter is in the middle of the output.
        let origin = Point::new(
            64.0 - bounds.min.x * 9000.0,
            64.0 - bounds.center().y * 9000.0,
        );
        tree.add(Layer::new(label("o", 9000.0).with_origin(origin)).with_transform(transform));
        let picture = screen.draw(&tree, SIZE);
        let row: Vec<u8> = (0..128).map(|x| picture.at(x, 64)[0]).collect();
        let greys = row.iter().filter(|level| (3..253).contains(*level)).count();
        assert!(
            row.contains(&0) && row.contains(&255) && greys <= 2,
            "{place}: {row:?}"
        );
    }
}

#[test]
fn a_missing_glyph_is_the_fonts_own_box() {
    let screen = &mut screens().main;
    let [missing, own_box] = [70_000, 0].map(|id| {
        let mut content = label("", 40.0).with_origin(Point::new(20.0, 60.0));
        content.glyphs = [Glyph::new(id, 0.0, 0.0)].into();
        let mut tree = Tree::new();
        tree.add(Layer::new(content));
        screen.draw(&tree, SIZE)
    });
    assert!(missing.is_near(&own_box, 0));
    assert!(!own_box.is_near(&Picture::filled(SIZE, Color::WHITE), 100));
}

#[test]
fn one_run_can_show_twice_at_different_fractions_of_a_pixel() {
    let mut inner = Tree::new();
    inner.add(moved(Layer::new(label("Twice", 14.0)), 5.0, 20.0));
    let (shared, mut tree) = (SharedTree::new(inner), Tree::new());
    let host = |y| {
        moved(
            Layer::new(TreeContent::new(shared.clone(), rect(0.0, 0.0, 60.0, 30.0))),
            0.0,
            y,
        )
    };
    let scaled =
        host(0.0).with_transform(Transform::scale(2.0, 2.0).then(Transform::translate(0.0, 60.0)));
    let group = tree.add_group(Layer::group(), [host(0.0), scaled]);
    let mut screens = screens();
    for frame in 0..3 {
        tree.set_transform(group, Transform::translate(frame.into(), 0.0))
            .unwrap();
        screens.step(&tree, SIZE, "embedded twice");
    }
}

/// The reports of all frames but the first three.
fn play(lines: u32, frames: u32, place: impl Fn(f64) -> Transform) -> Vec<Report> {
    let (mut screen, mut tree) = (Screen::on(&GPU, Options::default()), Tree::new());
    let page = add_page(&mut tree, lines);
    let mut draw = |frame: u32| {
        tree.set_transform(page, place(frame.into())).unwrap();
        screen.compositor.render(&tree, PAGE).unwrap()
    };
    (0..frames).map(&mut draw).collect::<Vec<_>>().split_off(3)
}

#[test]
fn a_scroll_uploads_only_the_lines_that_come_into_sight() {
    let _turn = screens();
    let scroll = |frame| Transform::translate(0.0, -7.0 * frame);
    let [short, long] = [100, 2000].map(|lines| play(lines, 12, scroll));
    let cost = |reports: &[Report]| -> u64 { reports.iter().map(|it| it.uploaded_bytes).sum() };
    assert_eq!(cost(&short), cost(&long));
    let whole_page = 32 * LINE.len() as u64 * 64;
    assert!(cost(&long) < 9 * whole_page / 8, "{}", cost(&long));
}

#[test]
fn a_zoom_makes_no_rasters_and_ends_in_the_picture_of_a_first_frame() {
    let mut screens = screens();
    let zoom = |frame: f64| Transform::scale(2.0 + frame / 16.0, 2.0 + frame / 16.0);
    let reports = play(6, 40, zoom);
    let (first, last) = (&reports[0], &reports[reports.len() - 1]);
    assert!(
        last.gpu_bytes <= first.gpu_bytes,
        "{} after {}",
        last.gpu_bytes,
        first.gpu_bytes
    );

    let mut tree = Tree::new();
    let page = add_page(&mut tree, 6);
    let mut patches = Vec::new();
    for frame in 0..8 {
        tree.set_transform(page, zoom(frame.into())).unwrap();
        let picture = screens.main.draw(&tree, SIZE);
        let still = screens.other.switch(&[]);
        still.draw(&tree, SIZE);
        // Drawn again at the same size, it is rasterised.
        still
            .switch(&[])
            .draw(&tree, SIZE)
            .assert_equals(&picture, ROUNDING, "a zoom", &tree);
        let pages = screens.main.compositor.atlas_pages().unwrap();
        patches.push(pages.iter().map(|page| page.svg.len()).sum::<usize>());
    }
    assert_eq!(patches[2], patches[7], "{patches:?}");
}

#[test]
fn a_glyph_of_a_long_text_takes_at_most_48_bytes() {
    let _turn = screens();
    let bytes_for = |lines| {
        let (mut screen, mut tree) = (Screen::on(&GPU, Options::default()), Tree::new());
        let counted = allocation_counter::measure(|| {
            let page = add_page(&mut tree, lines);
            for frame in 0..4 {
                tree.set_transform(page, Transform::translate(0.0, f64::from(-frame)))
                    .unwrap();
                screen.compositor.render(&tree, PAGE).unwrap();
                screen.compositor.wait().unwrap();
            }
        });
        counted.bytes_max
    };
    // What compiling the shader takes is the same for both.
    let bytes = (bytes_for(4000) - bytes_for(2000)) / (2000 * LINE.len() as u64);
    println!("{bytes} bytes for a glyph");
    assert!(bytes <= 48, "{bytes}");
}

#[test]
fn a_glyph_of_a_hundred_ems_shows_at_a_small_size() {
    struct Vast;
    impl GlyphSource for Vast {
        fn shape(&self, _: u32) -> Option<GlyphShape> {
            Path::from_svg("M0 0H100V100H0Z")
                .ok()
                .map(GlyphShape::Outline)
        }
    }
    let mut tree = Tree::new();
    let content = TextContent::new(Font::new(Vast), 24.0, RED, [Glyph::new(1, 10.0, 10.0)]);
    tree.add(Layer::new(content));
    let picture = screens().main.draw_checked(&tree, SIZE, "a vast glyph");
    picture.assert_at(100, 100, [255, 0, 0, 255], 0);
}
