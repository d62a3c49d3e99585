use plyfold::{
    BoxContent, Circle, Color, Gradient, GradientExtend, Layer, PixelSize, Point, Size, Tree, rect,
};

use super::placements;
use crate::build::{BLUE, Build, GREEN, RED, SIZE, square, tree_over};
use crate::screen::screens;

fn filled(gradient: Gradient) -> Layer {
    Layer::new(BoxContent::new(square(0.0, 0.0, 128.0), gradient))
}

fn across(width: f64, stops: impl IntoIterator<Item = (f32, Color)>) -> Gradient {
    Gradient::linear(Point::origin(), Point::new(width, 0.0), stops)
}

#[test]
fn each_kind_of_gradient_looks_like_its_twin_at_any_transform() {
    let stops = [
        (0.1, RED),
        (0.5, GREEN.with_alpha(90)),
        (0.5, BLUE),
        (0.9, Color::BLACK),
    ];
    let middle = Point::new(64.0, 64.0);
    let circle = |x, radius| Circle::new(Point::new(x, 64.0), radius);
    let gradients = [
        Gradient::linear(Point::new(30.0, 20.0), Point::new(70.0, 90.0), stops),
        Gradient::radial(middle, Size::new(50.0, 30.0), stops),
        Gradient::two_circles(circle(50.0, 5.0), circle(64.0, 40.0), stops),
        Gradient::two_circles(circle(64.0, 40.0), circle(60.0, 9.0), stops),
        Gradient::two_circles(circle(30.0, 8.0), circle(90.0, 25.0), stops),
        Gradient::two_circles(circle(24.0, 0.0), circle(64.0, 40.0), stops),
        Gradient::conic(middle, 30.0, stops),
    ];
    let extends = [
        GradientExtend::Pad,
        GradientExtend::Repeat,
        GradientExtend::Reflect,
    ];
    let screen = &mut screens().main;
    for (number, gradient) in gradients.iter().enumerate() {
        for (turn, (place, transform)) in placements().into_iter().enumerate() {
            // Circles that touch repeat without end along their tangent.
            let extend = extends[if number == 5 { 0 } else { (number + turn) % 3 }];
            let mut tree = tree_over(Color::WHITE);
            tree.add(filled(gradient.clone().with_extend(extend)).with_transform(transform));
            screen.draw_checked(
                &tree,
                SIZE,
                &format!("gradient {number}, {extend:?}, {place}"),
            );
            assert_eq!((screen.report.draw_calls, screen.report.views), (1, 1));
        }
    }
}

#[test]
fn a_slow_gradient_has_no_bands() {
    let mut tree = Tree::new();
    let grey = |level| Color::rgb(level, level, level);
    tree.add(filled(across(128.0, [(0.0, grey(100)), (1.0, grey(102))])));
    let picture = screens().main.draw(&tree, SIZE);
    for left in (0..128).step_by(4) {
        let levels = (0..16).map(|index| f64::from(picture.at(left + index % 4, index / 4)[0]));
        let (mean, exact) = (
            levels.sum::<f64>() / 16.0,
            100.0 + f64::from(left + 2) / 64.0,
        );
        assert!((mean - exact).abs() < 0.1, "{mean} for {exact} at {left}");
    }
}

#[test]
fn a_thousand_hard_edges_each_lie_between_two_pixels() {
    let stripe = |index: u32| [RED, BLUE, GREEN.with_alpha(0)][index as usize % 3];
    let stops = (0..1024)
        .flat_map(|index| [index, index + 1].map(|end| (end as f32 / 1024.0, stripe(index))));
    let mut tree = tree_over(GREEN);
    tree.add(Layer::new(BoxContent::new(
        rect(0.0, 0.0, 1024.0, 8.0),
        across(1024.0, stops),
    )));
    let screen = &mut screens().main;
    for constants in ["auto", "uniform"] {
        let screen = screen.switch(&[("constants", constants)]);
        let picture = screen.draw(&tree, PixelSize::new(1024, 8));
        for x in 0..1024 {
            let Color { r, g, b, .. } = stripe(x);
            picture.assert_at(x, 3, [r, g, b, 255], 0);
        }
    }
}

#[test]
fn only_an_opaque_gradient_occludes() {
    let screen = &mut screens().main;
    let apart = [20.0, 100.0].map(|x| Circle::new(Point::new(x, 64.0), 10.0));
    let cases = [
        (across(128.0, [(0.0, RED), (1.0, BLUE)]), 1),
        (across(128.0, [(0.0, RED), (1.0, BLUE.with_alpha(254))]), 2),
        (
            Gradient::two_circles(apart[0], apart[1], [(0.0, RED), (1.0, BLUE)]),
            2,
        ),
    ];
    for (gradient, items) in cases {
        let mut tree = Tree::new();
        tree.add(Layer::color(GREEN.with_alpha(200), square(0.0, 0.0, 128.0)));
        tree.add(filled(gradient));
        screen.draw_checked(&tree, SIZE, "over a colour");
        assert_eq!(screen.report.items, items);
    }
}

#[test]
fn an_edge_of_a_gradient_a_million_pixels_long_is_in_its_place() {
    let [from, to] = [-499_950.0, 500_050.0].map(|x| Point::new(x, 0.0));
    let mut tree = Tree::new();
    tree.add(filled(Gradient::linear(
        from,
        to,
        [(0.5, RED), (0.5, BLUE)],
    )));
    let picture = screens().main.draw(&tree, SIZE);
    picture.assert_at(49, 9, [255, 0, 0, 255], 0);
    picture.assert_at(50, 9, [0, 0, 255, 255], 0);
}
