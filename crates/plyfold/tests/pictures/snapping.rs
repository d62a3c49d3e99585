//! Snapped layers are crisp, leave no seams, and scroll by fractions at the cost of whole pixels.

use fastrand::Rng;
use plyfold::{
    AlphaMode, Color, Layer, LayerId, Mask, Options, PixelPoint, PixelSize, Plane, Rect, Report,
    SharedTree, Transform, Tree, TreeContent, rect,
};

use crate::build::{BLUE, Build, GREEN, RED, SIZE, moved, square, waves};
use crate::picture::{Picture, ROUNDING, bytes};
use crate::screen::{GPU, Screen, screens};
use crate::seeds::seeds;

const SCALES: [f64; 4] = [1.0, 1.25, 1.5, 2.0];

/// A tree whose root is scaled, and a snapped layer in it.
fn window(scale: f64) -> (Tree, LayerId) {
    let mut tree = Tree::new();
    let zoom = Transform::scale(scale, scale);
    tree.set_transform(tree.root(), zoom).unwrap();
    let window = tree.add(Layer::group().with_snap(true));
    (tree, window)
}

/// The GPU's picture, which must be the reference's in every pixel.
#[track_caller]
fn draw_exactly(screen: &mut Screen, tree: &Tree, case: &str) -> Picture {
    let picture = screen.draw(tree, SIZE);
    picture.assert_equals(&Picture::reference(tree, SIZE), ROUNDING, case, tree);
    picture
}

/// The colours down a column, each with its number of pixels.
fn stripes(picture: &Picture, x: u32) -> Vec<([u8; 4], usize)> {
    let column: Vec<_> = (0..picture.size.height).map(|y| picture.at(x, y)).collect();
    let runs = column.chunk_by(|a, b| a == b);
    runs.map(|run| (run[0], run.len())).collect()
}

#[track_caller]
fn assert_only(picture: &Picture, colors: &[Color], case: &str) {
    for (x, y) in picture.positions() {
        let pixel = picture.at(x, y);
        let is_known = colors.iter().any(|&color| bytes(color) == pixel);
        assert!(is_known, "{case}: ({x}, {y}) is {pixel:?}");
    }
}

#[derive(Clone, Copy, Debug)]
enum Placing {
    ByRectangle,
    ByTransform,
    AsGroup,
}

impl Placing {
    const ALL: [Self; 3] = [Self::ByRectangle, Self::ByTransform, Self::AsGroup];

    fn add_row(self, tree: &mut Tree, list: LayerId, color: Color, y: f64, height: f64) {
        let row = |y| Layer::color(color, rect(0.3, y, 50.4, height));
        match self {
            Self::ByRectangle => tree.add_in(list, row(y)),
            Self::ByTransform => tree.add_in(list, moved(row(0.0), 0.0, y)),
            Self::AsGroup => {
                let group = tree.add_in(list, moved(Layer::group(), 0.0, y));
                tree.add_in(group, row(0.0))
            }
        };
    }
}

#[test]
fn rows_that_abut_share_the_nearest_edge() {
    let mut screens = screens();
    // They are translucent, so that an overlap would show.
    let colors = [RED, BLUE].map(|color| color.with_alpha(128));
    for (scale, placing) in SCALES
        .into_iter()
        .flat_map(|it| Placing::ALL.map(|how| (it, how)))
    {
        let (mut tree, list) = window(scale);
        for row in 0..60 {
            let color = colors[row as usize % 2];
            placing.add_row(&mut tree, list, color, 2.3 * f64::from(row), 2.3);
        }
        let case = format!("{placing:?} at {scale}");
        let picture = draw_exactly(&mut screens.main, &tree, &case);

        // In whole numbers, where halves are exact.
        let edge = |row: usize| ((row * 23 * (scale * 4.0) as usize + 20) / 40).min(128);
        let found = stripes(&picture, 10);
        let expected: Vec<_> = (0..60)
            .map(|row| (found[row % 2].0, edge(row + 1) - edge(row)))
            .filter(|&(_, height)| height > 0)
            .collect();
        assert_eq!(found, expected, "{case}");
        let is_crisp = |it: &[u8; 4]| [found[0].0, found[1].0, [255; 4]].contains(it);
        assert!(picture.pixels.iter().all(is_crisp), "{case}");
    }
}

#[test]
fn a_hairline_is_one_pixel_wherever_it_lies() {
    let mut screens = screens();
    for (scale, placing) in SCALES
        .into_iter()
        .flat_map(|it| Placing::ALL.map(|how| (it, how)))
    {
        for pixels in [0.01, 0.5, 1.0] {
            let (mut tree, list) = window(scale);
            for line in 1..=18 {
                placing.add_row(&mut tree, list, RED, 3.3 * f64::from(line), pixels / scale);
            }
            let case = format!("{pixels} pixels, {placing:?} at {scale}");
            let picture = draw_exactly(&mut screens.main, &tree, &case);
            assert_only(&picture, &[RED, Color::WHITE], &case);
            let mut lines = stripes(&picture, 10);
            lines.retain(|&(color, _)| color == bytes(RED));
            assert_eq!(lines, [(bytes(RED), 1); 18], "{case}");
        }
    }
}

#[test]
fn clips_masks_images_mirrors_and_embedded_trees_are_crisp() {
    let mut screens = screens();
    for scale in SCALES {
        let (mut tree, window) = window(scale);
        let image = tree.add_picture(&Picture::filled(PixelSize::splat(4), GREEN));
        let mut inner = Tree::new();
        inner.set_background(BLUE);
        inner.add(Layer::color(RED, square(2.3, 2.3, 4.4)));
        let (shape, large) = (square(0.3, 0.7, 10.3), square(-9.0, -9.0, 40.0));
        let layers = [
            Layer::color(RED, large).with_clip(shape),
            Layer::color(BLUE, large).with_mask(Mask::new(image, shape)),
            Layer::image(image, shape),
            Layer::color(RED, shape).with_transform(Transform::scale(-0.1, 0.9)),
            Layer::new(TreeContent::new(SharedTree::new(inner), shape)),
        ];
        for (layer, index) in layers.into_iter().zip(0..) {
            tree.add_in(window, moved(layer, 4.1, 12.3 * f64::from(index)));
        }
        let case = format!("at {scale}");
        let picture = draw_exactly(&mut screens.main, &tree, &case);
        assert_only(&picture, &[RED, GREEN, BLUE, Color::WHITE], &case);
    }
}

#[test]
fn new_texels_of_a_snapped_image_damage_only_their_own_pixels() {
    let mut screens = screens();
    let (mut tree, window) = window(1.25);
    let image = tree.add_picture(&waves(PixelSize::splat(64), 0));
    tree.add_in(window, Layer::image(image, square(0.3, 0.3, 64.3)));
    screens.step(&tree, SIZE, "before");
    let (texel, plane) = (rect(9, 9, 1, 1), Plane::new(&[255; 4]));
    tree.update_image(image, texel, plane, AlphaMode::Straight)
        .unwrap();
    screens.step(&tree, SIZE, "after");
    assert!((1..=36).contains(&screens.main.report.damaged_pixels));
}

#[test]
fn a_turned_layer_and_all_in_it_do_not_snap() {
    let mut screens = screens();
    let [snapped, plain] = [true, false].map(|snap| {
        let mut tree = Tree::new();
        let turned = |degrees| Layer::group().with_transform(Transform::rotate_degrees(degrees));
        let outer = tree.add(turned(20.0).with_snap(snap));
        let back = tree.add_in(outer, turned(-20.0));
        tree.add_in(
            back,
            Layer::color(RED, square(9.5, 9.5, 30.2)).with_snap(snap),
        );
        screens.step(&tree, SIZE, "turned").pixels
    });
    assert_eq!(snapped, plain);
}

const OUTPUT: PixelSize = PixelSize::new(400, 400);

/// The frames of a list that scrolls `step` units at a time, once it is kept. Either the list or the
/// window around it has the flag.
fn scroll(rows: u32, has_flag: bool, step: f64) -> Vec<Report> {
    let (mut tree, window) = window(1.25);
    tree.update(window, |it| it.snap = !has_flag).unwrap();
    let page = rect(0.0, 0.0, 320.0, 17.3 * f64::from(rows));
    let list = tree.add_in(window, Layer::color(GREEN, page).with_snap(has_flag));
    for row in 0..rows {
        let group = tree.add_in(list, moved(Layer::group(), 0.0, 17.3 * f64::from(row)));
        for color in [RED, BLUE, RED, BLUE] {
            let veil = Layer::color(color.with_alpha(row as u8 | 1), rect(0.0, 0.0, 320.0, 17.3));
            tree.add_in(group, veil);
        }
    }
    let mut screen = Screen::on(&GPU, Options::default());
    let mut reports: Vec<_> = (0..24)
        .map(|frame| {
            let scrolled = Transform::translate(0.0, -step * f64::from(frame));
            tree.set_transform(list, scrolled).unwrap();
            screen.compositor.render(&tree, OUTPUT).unwrap()
        })
        .collect();
    screen.draw_checked(&tree, OUTPUT, "the last frame");
    reports.split_off(8)
}

#[test]
fn a_list_that_scrolls_by_fractions_keeps_its_pixels() {
    let _turn = screens();
    for has_flag in [true, false] {
        let [short, long] = [50, 500].map(|rows| {
            let frames = scroll(rows, has_flag, 7.3);
            let mean = |count: fn(&Report) -> u64| frames.iter().map(count).sum::<u64>() / 16;
            (mean(|it| it.pixels_shaded), mean(|it| it.layers_visited))
        });
        println!("with the flag: {has_flag}; pixels and layers: {short:?}, {long:?}");
        // Drawn afresh, it shades the output five times, and visits the 90 layers in sight.
        for (pixels, layers) in [short, long] {
            assert!(pixels < u64::from(OUTPUT.area()) * 5 / 4, "{pixels}");
            assert!(layers < 20, "{layers}");
        }
    }
}

#[test]
fn a_move_within_a_pixel_draws_nothing() {
    let _turn = screens();
    for has_flag in [true, false] {
        for report in scroll(50, has_flag, 0.01) {
            assert_eq!((report.damaged_pixels, report.draw_calls), (0, 0));
        }
    }
}

/// A random tree of opaque rectangles that are only scaled and moved, with another inside it.
struct World {
    random: Rng,
    /// The inner one first.
    trees: [SharedTree; 2],
    /// Of each tree. Some may be gone, and the tree refuses edits of those.
    layers: [Vec<LayerId>; 2],
}

impl World {
    fn new(seed: u64) -> Self {
        let trees = [(); 2].map(|()| SharedTree::new(Tree::new()));
        Self {
            random: Rng::with_seed(seed),
            layers: trees.each_ref().map(|it| vec![it.snapshot().root()]),
            trees,
        }
    }

    /// Tenths of a unit often meet halves of a pixel.
    fn tenths(&mut self, most: u32) -> f64 {
        f64::from(self.random.u32(..most * 10)) / 10.0
    }

    fn rect(&mut self) -> Rect {
        let height = if self.random.bool() { 2 } else { 40 };
        rect(
            self.tenths(40),
            self.tenths(40),
            self.tenths(40),
            self.tenths(height),
        )
    }

    fn layer(&mut self, may_embed: bool) -> Layer {
        let mut layer = match self.random.u8(..20) {
            0 if may_embed => Layer::new(TreeContent::new(self.trees[0].clone(), self.rect())),
            0..4 => Layer::group(),
            _ => Layer::color(Color::hex(self.random.u32(..1 << 24)), self.rect()),
        };
        layer.transform = match self.random.u8(..12) {
            0 => Transform::scale(1.25, 1.25),
            1 => Transform::scale(1.5, 0.75),
            2 => Transform::scale(-1.0, 1.0).then(Transform::translate(50.0, 0.0)),
            _ => Transform::IDENTITY,
        };
        layer.snap = self.random.u8(..6) == 0;
        layer.clip = (self.random.u8(..20) == 0).then(|| self.rect().into());
        moved(layer, self.tenths(12), self.tenths(12))
    }

    fn edit(&mut self) {
        let which = self.random.usize(..5).min(1);
        let new = self.layer(which == 1);
        let (random, layers) = (&mut self.random, &mut self.layers[which]);
        // The first few are chosen most, so that they grow into anchors.
        let [layer, parent] = [(); 2].map(|()| {
            let among = if random.bool() { 4 } else { usize::MAX };
            layers[random.usize(..layers.len().min(among))]
        });
        _ = self.trees[which].edit(|tree| match random.u8(..20) {
            0..10 => tree.insert(parent, new).map(|id| layers.push(id)),
            10 => tree.remove(layers[random.usize(..layers.len())]),
            11 => tree.move_to(layer, parent, 0),
            12 => tree.update(layer, |layer| layer.snap ^= true),
            13 => tree.set_content(layer, new.content),
            14..17 => tree.set_transform(layer, new.transform),
            _ => tree.update(layer, |layer| *layer = moved(layer.clone(), 0.3, -0.2)),
        });
    }

    /// Calls `check` with the outer tree after each of some rounds of edits.
    fn play(mut self, root_snaps: bool, mut check: impl FnMut(&Tree, u32)) {
        for round in 0..12 {
            for _ in 0..if round % 4 == 0 { 100 } else { 2 } {
                self.edit();
            }
            let set_flag = |tree: &mut Tree| tree.update(tree.root(), |it| it.snap = root_snaps);
            self.trees[1].edit(set_flag).unwrap();
            check(&self.trees[1].snapshot(), round);
        }
    }
}

#[test]
fn random_snapped_trees_are_drawn_and_hit_exactly_as_the_reference_draws_them() {
    let mut screens = screens();
    for seed in seeds(4) {
        let mut random = Rng::with_seed(seed);
        World::new(seed).play(true, |tree, round| {
            let case = format!("seed {seed}, round {round}");
            draw_exactly(&mut screens.main, tree, &case);
            // Anywhere in a pixel, as no edge crosses it.
            for _ in 0..20 {
                let (x, y) = (random.i32(0..100), random.i32(0..100));
                let [right, down] = [(); 2].map(|()| if random.bool() { 0.02 } else { 0.98 });
                let point = PixelPoint::new(f64::from(x) + right, f64::from(y) + down);
                let hits = screens.main.compositor.hit_test(tree, point);
                let shown = plyfold_reference::layer_at(tree, x, y);
                assert_eq!(
                    hits.first().map(|hit| hit.layer),
                    shown,
                    "{case}, {point:?}"
                );
            }
        });
    }
}

#[test]
fn random_trees_that_snap_in_parts_follow_their_edits() {
    let mut screens = screens();
    for seed in seeds(4) {
        World::new(seed).play(false, |tree, round| {
            let case = format!("seed {seed}, round {round}");
            // So that its next commit is a first one.
            screens.other.draw(&Tree::new(), SIZE);
            screens.step(tree, SIZE, &case);
        });
    }
}
