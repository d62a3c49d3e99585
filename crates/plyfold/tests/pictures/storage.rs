//! Constants in a storage buffer, which the older drivers lack.

use plyfold::{Circle, Gradient, GradientExtend, Layer, Path, PathContent, Point};

use crate::build::{BLUE, Build, GREEN, RED, SIZE, tree_over};
use crate::picture::ROUNDING;
use crate::screen::screens;

#[test]
fn a_gradient_reaches_the_edges_of_a_path_with_constants_in_storage() {
    let stops = [(0.0, RED.with_alpha(90)), (0.5, GREEN)];
    let circles = [(33.0, -18.0, 2.5), (15.0, 7.0, 41.0)];
    let [from, to] = circles.map(|(x, y, radius)| Circle::new(Point::new(x, y), radius));
    let fill = Gradient::two_circles(from, to, stops).with_extend(GradientExtend::Repeat);
    let mut tree = tree_over(BLUE);
    tree.add(Layer::new(
        PathContent::new(Path::from_svg("M-1 19L42-29Q30.5-44 8 19.2").unwrap())
            .with_fill_gradient(fill),
    ));
    let screens = &mut *screens();
    let usual = screens.other.draw(&tree, SIZE);
    let screen = screens.main.switch(&[("constants", "storage")]);
    screen
        .draw(&tree, SIZE)
        .assert_equals(&usual, ROUNDING, "storage", &tree);
}
