//! Explanations, debug views, atlas dumps, preloading, timing, and what experiments replace or add.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use plyfold::atlas::{AllocatorKind, Size};
use plyfold::{
    BatchingPolicy, BlendMode, Candidate, Color, DebugView, Experiment, Filter, Layer, Occluder,
    OcclusionPolicy, Options, PixelSize, RoundedRect, Shader, ShaderContent, Transform, Tree,
};

use crate::build::{BLUE, Build, GREEN, RED, SIZE, square, tree_over, waves};
use crate::picture::{Picture, ROUNDING};
use crate::screen::{GPU, Screen, screens};

/// A hidden layer, its cover, a faded group beside them, and an image.
fn layered() -> Tree {
    let mut tree = tree_over(Color::BLACK);
    let image = tree.add_picture(&waves(PixelSize::splat(20), 1));
    tree.add(Layer::color(RED, square(10.0, 10.0, 40.0)).with_name("hidden"));
    tree.add(Layer::color(BLUE, square(0.0, 0.0, 80.0)).with_name("cover"));
    let group = Layer::group().with_opacity(0.5).with_name("faded");
    tree.add_group(
        group,
        [90.0, 100.0].map(|corner| Layer::color(GREEN, square(corner, corner, 20.0))),
    );
    tree.add(Layer::image(image, square(70.0, 0.0, 20.0)).with_blend(BlendMode::Screen));
    tree
}

#[test]
fn an_explanation_names_the_layers_that_the_clear_draws() {
    let (mut tree, screen) = (Tree::new(), &mut screens().main);
    for (name, color) in [
        ("paper", Color::BLACK),
        ("veil", Color::WHITE.with_alpha(9)),
    ] {
        tree.insert(
            tree.root(),
            Layer::color(color, plyfold::rect(0.0, 0.0, 128.0, 128.0)).with_name(name),
        )
        .unwrap();
    }
    let explanation = screen.compositor.explain(&tree, SIZE).unwrap();
    assert_eq!(explanation.cleared, ["paper"]);
    assert_eq!(
        (
            explanation.report.draw_calls,
            explanation.report.pixels_shaded
        ),
        (1, 2 * 128 * 128)
    );
}

#[test]
fn an_explanation_names_each_view_draw_call_and_culled_layer() {
    let (tree, screen) = (layered(), &mut screens().main);
    let explanation = screen.compositor.explain(&tree, SIZE).unwrap();
    let views: Vec<_> = explanation
        .views
        .iter()
        .map(|view| (&*view.layer, view.size))
        .collect();
    assert_eq!(views, [("root", [128, 128]), ("faded", [30, 30])]);
    let draws: Vec<_> = explanation
        .draws
        .iter()
        .map(|draw| (&*draw.layer, draw.blend))
        .collect();
    assert_eq!(
        (explanation.report.draw_calls, &draws[..]),
        (
            3,
            &[("faded/0", "over"), ("cover", "over"), ("root/3", "screen")][..]
        )
    );
    assert!(
        explanation
            .to_string()
            .ends_with("\"hidden\": it is hidden by \"cover\"\n"),
        "{explanation}"
    );
    assert!(
        screen
            .compositor
            .explain(&tree, SIZE)
            .unwrap()
            .draws
            .is_empty()
    );
}

#[test]
fn an_explanation_says_once_why_like_layers_have_no_view() {
    let (mut tree, screen) = (Tree::new(), &mut screens().main);
    for (name, corner) in [("back", 0.0), ("front", 60.0)] {
        let group = Layer::group().with_opacity(0.5).with_name(name);
        let apart = [corner, corner + 20.0].map(|at| Layer::color(GREEN, square(at, at, 20.0)));
        tree.add_group(group, apart);
    }
    let explanation = screen.compositor.explain(&tree, SIZE).unwrap();
    let layers: Vec<_> = explanation
        .direct
        .iter()
        .map(|direct| &direct.layer)
        .collect();
    assert_eq!(layers, ["front", "back"]);
    let line = "  None for \"front\" and 1 more: its items do not overlap";
    assert!(explanation.to_string().contains(line), "{explanation}");
}

#[test]
fn each_debug_view_marks_what_it_is_about_and_changes_no_figure() {
    let (mut tree, screen) = (layered(), &mut screens().main);
    let (plain, figures) = (
        screen.draw(&tree, SIZE),
        (screen.report.draw_calls, screen.report.pixels_shaded),
    );
    let is_marked = |[r, g, b, _]: [u8; 4]| r != g || g != b;
    let [hidden, covered, faded, bare] = [(20, 20), (60, 60), (105, 105), (20, 110)];
    for (view, marked, unmarked) in [
        (DebugView::Batches, covered, bare),
        (DebugView::Overdraw, faded, bare),
        (DebugView::Views, faded, covered),
        (DebugView::Culled, hidden, bare),
    ] {
        screen.switch(&[]).compositor.set_debug_view(Some(view));
        let picture = screen.draw(&tree, SIZE);
        assert_eq!(
            [marked, unmarked].map(|(x, y)| is_marked(picture.at(x, y))),
            [true, false],
            "{view:?}"
        );
        assert_eq!(
            (screen.report.draw_calls, screen.report.pixels_shaded),
            figures
        );
    }
    let culled = screen.draw(&tree, SIZE);
    assert!(
        culled.at(20, 20)[0] > culled.at(60, 60)[0],
        "the hidden layer is not told from its cover"
    );

    screen.compositor.set_debug_view(Some(DebugView::Damage));
    screen.draw(&tree, SIZE);
    let speck = tree.add(Layer::color(RED, square(18.0, 108.0, 5.0)));
    let picture = screen.draw(&tree, SIZE);
    assert_eq!(
        picture
            .pixels
            .iter()
            .filter(|&&pixel| is_marked(pixel))
            .count(),
        25
    );

    tree.remove(speck).unwrap();
    screen.compositor.set_debug_view(None);
    screen
        .draw(&tree, SIZE)
        .assert_equals(&plain, 0, "afterwards", &tree);
}

#[test]
fn a_dump_holds_the_texels_and_a_trace_their_uses() {
    let (tree, screen) = (layered(), &mut screens().main);
    screen.compositor.start_atlas_trace();
    screen.draw(&tree, SIZE);
    screen.compositor.invalidate();
    screen.draw(&tree, SIZE);
    let trace = screen.compositor.finish_atlas_trace().unwrap();
    assert_eq!(
        trace.to_string().split_whitespace().collect::<Vec<_>>(),
        ["0", "20", "20", "0", "20", "20"]
    );

    let [page] = &screen.compositor.atlas_pages().unwrap()[..] else {
        panic!("one image needs one page")
    };
    let inked: Vec<_> = page
        .texels
        .as_chunks()
        .0
        .iter()
        .copied()
        .filter(|&texel| texel != [0; 4])
        .collect();
    assert_eq!(
        (&*page.name, inked),
        ("0-rgba-0", waves(PixelSize::splat(20), 1).pixels)
    );
}

#[test]
fn preloaded_images_show_without_an_upload() {
    let (mut tree, screen) = (tree_over(Color::BLACK), &mut screens().main);
    let images = [(30, 1), (300, 2), (45, 3)]
        .map(|(side, seed)| tree.add_picture(&waves(PixelSize::splat(side), seed)));
    screen.compositor.preload(images);
    screen.draw(&tree, SIZE);
    assert!(screen.report.uploaded_bytes >= 4 * 300 * 300);
    for (image, place) in images.into_iter().zip(0..) {
        tree.add(Layer::image(
            image,
            square(f64::from(place) * 40.0, 3.0, 45.0),
        ));
    }
    screen
        .draw(&tree, SIZE)
        .assert_equals(&Picture::reference(&tree, SIZE), 2, "preloaded", &tree);
    assert!(screen.report.uploaded_bytes < 1024, "{:?}", screen.report);
}

#[test]
fn a_timed_frame_has_the_gpu_s_time() {
    let (tree, screen) = (layered(), &mut screens().main);
    for on in [true, false] {
        let is_timed = screen.switch(&[]).compositor.set_gpu_timing(on);
        assert_eq!(
            is_timed,
            on && GPU
                .device()
                .features()
                .contains(plyfold::wgpu::Features::TIMESTAMP_QUERY)
        );
        screen.draw_checked(&tree, SIZE, "timed");
        // Metal may give no timestamp that can be believed.
        let may_lack_time = is_timed && cfg!(target_vendor = "apple");
        assert!(screen.report.gpu_ms.is_some() == is_timed || may_lack_time);
    }
}

#[derive(Debug)]
struct Refuses;

impl OcclusionPolicy for Refuses {
    fn accepts(&self, _: &Occluder) -> bool {
        false
    }
}

impl BatchingPolicy for Refuses {
    fn choose<'a>(&self, _: &mut dyn Iterator<Item = Candidate<'a>>) -> Option<Candidate<'a>> {
        None
    }
}

#[test]
fn policies_change_the_figures_and_not_the_picture() {
    let (tree, screen) = (layered(), &mut screens().main);
    let (plain, before) = (screen.draw(&tree, SIZE), screen.report.clone());
    let mut under = |experiment: Experiment| {
        screen.compositor.set_experiment(experiment).unwrap();
        screen
            .draw(&tree, SIZE)
            .assert_equals(&plain, ROUNDING, "experiment", &tree);
        (screen.report.draw_calls, screen.report.pixels_shaded)
    };
    assert_eq!(
        under(Experiment::default().with_occlusion(Refuses)),
        (before.draw_calls, before.pixels_shaded + 40 * 40)
    );
    assert_eq!(
        under(Experiment::default().with_batching(Refuses)),
        (before.draw_calls + 1, before.pixels_shaded)
    );

    let pages = Arc::new(AtomicUsize::new(0));
    let counted = pages.clone();
    under(Experiment::default().with_allocator(move |page: Size| {
        counted.fetch_add(1, Ordering::Relaxed);
        AllocatorKind::Slab.create(page)
    }));
    assert_eq!(pages.load(Ordering::Relaxed), 1);
    under(Experiment::default());
}

const RAMP: &str = "
    fn content(at: vec2f, parameters: array<vec4f, 4>) -> vec4f {
        return vec4(floor(at) / 255.0, parameters[3].w, 1.0);
    }";

#[test]
fn a_shader_draws_as_an_image_of_its_colours_would() {
    let (bounds, screen) = (square(0.0, 0.0, 100.0), &mut screens().main);
    let ramp = ShaderContent::new(Shader::new(RAMP), bounds)
        .with_parameters([[0.2; 4]; 4])
        .with_opaque(true);
    let texels = Picture::from_fn(PixelSize::splat(100), |x, y| [x as u8, y as u8, 51, 255]);
    let effects: [fn(Layer) -> Layer; 3] = [
        |layer| layer.with_transform(Transform::translate(9.0, 5.0)),
        |layer| {
            layer
                .with_transform(Transform::rotate_degrees(20.0))
                .with_opacity(0.7)
        },
        |layer| {
            layer
                .with_clip(RoundedRect::new(square(0.0, 0.0, 90.0), 20.0))
                .with_filter(Filter::Blur(2.0))
        },
    ];
    for effect in effects {
        let (mut shaded, mut sampled) = (tree_over(RED), tree_over(RED));
        shaded.add(effect(Layer::new(ramp.clone())));
        let image = sampled.add_picture(&texels);
        sampled.add(effect(Layer::image(image, bounds)));
        screen.draw(&shaded, SIZE).assert_equals(
            &screen.draw(&sampled, SIZE),
            ROUNDING,
            "shader",
            &shaded,
        );
    }
}

#[test]
fn a_shader_that_does_not_compile_fails_its_frames_with_the_line() {
    let _turn = screens();
    let (mut tree, mut screen) = (tree_over(RED), Screen::on(&GPU, Options::default()));
    let broken = tree.add(Layer::new(ShaderContent::new(
        Shader::new(RAMP.replace("floor", "flor")),
        square(0.0, 0.0, 9.0),
    )));
    for _ in 0..2 {
        let message = screen
            .compositor
            .render(&tree, SIZE)
            .unwrap_err()
            .to_string();
        assert!(
            message.contains("flor") && message.contains(":3:"),
            "{message}"
        );
    }
    tree.remove(broken).unwrap();
    screen
        .draw(&tree, SIZE)
        .assert_equals(&Picture::filled(SIZE, RED), 0, "afterwards", &tree);
}
