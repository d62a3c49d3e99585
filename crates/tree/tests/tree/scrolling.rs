//! Scrollers take gestures, and other layers follow them.

use plyfold_geometry::{PixelPoint, Size, Transform, Vector, rect};
use plyfold_tree::animation::{Animation, Value};
use plyfold_tree::scrolling::{Gesture, PixelOffset, ScrollRange, Scroller, Sticky};
use plyfold_tree::{Layer, LayerId, SharedTree, Tree, TreeContent};

use crate::{children, place};

fn down(pixels: f64) -> PixelOffset {
    PixelOffset::new(0.0, pixels)
}

/// One that can go `range` down.
fn scroller_of(range: f64) -> Scroller {
    Scroller::new(Size::splat(100.0), Size::new(100.0, 100.0 + range))
}

/// Scrollers inside each other, the outermost first.
fn nested<const N: usize>(ranges: [f64; N]) -> (Tree, [LayerId; N]) {
    let mut tree = Tree::new();
    let mut parent = tree.root();
    let layers = ranges.map(|range| {
        parent = tree.insert(parent, Layer::group()).unwrap();
        tree.set_scroller(parent, Some(scroller_of(range))).unwrap();
        parent
    });
    (tree, layers)
}

fn offset(tree: &Tree, layer: LayerId) -> f64 {
    tree.layer(layer).unwrap().scroll.y
}

/// The sum of the layers' offsets in each frame, until nothing moves.
fn play(tree: &mut Tree, layers: &[LayerId]) -> Vec<f64> {
    let mut sums = Vec::new();
    while tree.next_change().is_some() {
        tree.set_time(tree.time() + 1.0 / 60.0).unwrap();
        sums.push(layers.iter().map(|&it| offset(tree, it)).sum());
        assert!(sums.len() < 600, "it never comes to rest");
    }
    sums
}

#[test]
fn an_offset_stays_within_bounds_that_may_change() {
    let (mut tree, [list]) = nested([50.0]);
    tree.set_scroll(list, Vector::new(9.0, 80.0)).unwrap();
    assert_eq!(tree.layer(list).unwrap().scroll, Vector::new(0.0, 50.0));
    tree.set_scroller(list, Some(scroller_of(20.0))).unwrap();
    assert_eq!(offset(&tree, list), 20.0);
    tree.set_scroller(list, None).unwrap();
    tree.set_scroll(list, Vector::new(0.0, -80.0)).unwrap();
    assert_eq!(offset(&tree, list), -80.0);
}

#[test]
fn a_drag_is_handed_outwards_and_the_rest_comes_back() {
    let (mut tree, [page, list]) = nested([30.0, 50.0]);
    let [row] = children(&mut tree, list);
    let left = tree.scroll(row, Gesture::Drag(down(100.0))).unwrap();
    assert_eq!(left, Gesture::Drag(down(20.0)));
    assert_eq!([page, list].map(|it| offset(&tree, it)), [30.0, 50.0]);

    let keeps = scroller_of(50.0).with_hands_on(false);
    tree.set_scroller(list, Some(keeps)).unwrap();
    let left = tree.scroll(row, Gesture::Drag(down(-100.0))).unwrap();
    assert_eq!(left, Gesture::Drag(down(0.0)));
    assert_eq!([page, list].map(|it| offset(&tree, it)), [30.0, 0.0]);
}

#[test]
fn zoomed_content_stays_under_the_finger() {
    let (mut tree, [list]) = nested([500.0]);
    tree.set_transform(tree.root(), Transform::scale(4.0, 4.0))
        .unwrap();
    tree.scroll(list, Gesture::Drag(down(100.0))).unwrap();
    assert_eq!(offset(&tree, list), 25.0);
}

#[test]
fn steps_of_the_wheel_glide_and_add_up() {
    let (mut tree, [list]) = nested([500.0]);
    for seconds in [0.0, 0.03, 0.06] {
        tree.scroll(list, Gesture::Wheel(down(40.0))).unwrap();
        tree.set_time(seconds).unwrap();
    }
    let offsets = play(&mut tree, &[list]);
    assert!(offsets.len() > 5 && offsets.is_sorted(), "{offsets:?}");
    assert_eq!(offsets.last(), Some(&120.0));
}

#[test]
fn a_fling_starts_at_its_velocity_and_a_touch_stops_it() {
    let (mut tree, [list]) = nested([5000.0]);
    tree.scroll(list, Gesture::Fling(down(1000.0))).unwrap();
    tree.set_time(0.0).unwrap();
    tree.set_time(0.001).unwrap();
    assert!((offset(&tree, list) - 1.0).abs() < 0.01);
    tree.scroll(list, Gesture::Drag(down(0.0))).unwrap();
    assert_eq!(tree.next_change(), None);
}

#[test]
fn a_fling_keeps_its_speed_as_it_passes_from_one_scroller_to_the_next() {
    let [one, three] = [[0.0, 0.0, 5000.0], [5000.0, 7.0, 100.0]].map(|ranges| {
        let (mut tree, layers) = nested(ranges);
        tree.scroll(layers[2], Gesture::Fling(down(1500.0)))
            .unwrap();
        play(&mut tree, &layers)
    });
    assert!(one.len() > 60 && one[59] > 400.0);
    for (one, three) in one.iter().zip(&three) {
        assert!((one - three).abs() < 0.5, "{one} and {three}");
    }
}

#[test]
fn a_gesture_ends_an_animation_of_the_offset_where_it_is() {
    let (mut tree, [list]) = nested([500.0]);
    let drift = Animation::to(Value::Scroll(Vector::new(0.0, 400.0)), 4.0);
    let drift = tree.animate(list, drift.starting_at(0.0)).unwrap();
    tree.set_time(1.0).unwrap();
    tree.scroll(list, Gesture::Drag(down(5.0))).unwrap();
    tree.set_time(2.0).unwrap();
    assert_eq!((offset(&tree, list), tree.playback(drift)), (105.0, None));
}

#[test]
fn an_animation_of_the_offset_keeps_to_the_bounds() {
    let (mut tree, [list]) = nested([50.0]);
    let beyond = Animation::to(Value::Scroll(Vector::new(0.0, 400.0)), 0.1);
    tree.animate(list, beyond).unwrap();
    let offsets = play(&mut tree, &[list]);
    assert!(offsets.iter().all(|&it| it <= 50.0), "{offsets:?}");
    assert_eq!(tree.own_layer(list).unwrap().scroll.y, 50.0);
}

#[test]
fn an_embedded_scroller_hands_on_to_its_host() {
    let (inner, [list]) = nested([10.0]);
    let inner = SharedTree::new(inner);
    let (mut tree, [page]) = nested([500.0]);
    let host = Layer::new(TreeContent::new(inner.clone(), crate::square()));
    tree.insert(page, host.with_transform(Transform::scale(2.0, 2.0)))
        .unwrap();
    tree.scroll(list, Gesture::Drag(down(50.0))).unwrap();
    assert_eq!(offset(&inner.snapshot(), list), 10.0);
    assert_eq!(offset(&tree, page), 30.0);
}

#[test]
fn a_step_that_an_inner_scroller_takes_leaves_the_outer_one_alone() {
    let (mut tree, [page, list]) = nested([500.0, 500.0]);
    let drift = Animation::to(Value::Scroll(Vector::new(0.0, 400.0)), 4.0);
    let drift = tree.animate(page, drift).unwrap();
    tree.scroll(list, Gesture::Wheel(down(40.0))).unwrap();
    assert!(tree.playback(drift).is_some());
}

#[test]
fn a_scroller_is_the_target_in_its_gaps_unless_a_hit_is_in_front() {
    let (mut inner, [list]) = nested([500.0]);
    inner
        .set_clip(list, Some(rect(2.0, 2.0, 4.0, 4.0).into()))
        .unwrap();
    let (root, [row]) = (inner.root(), children(&mut inner, list));
    let [behind, popup] = children(&mut inner, root);
    inner.move_to(behind, root, 0).unwrap();
    let mut tree = crate::showing(SharedTree::new(inner));
    let host = tree.children(tree.root())[0];
    tree.set_transform(host, Transform::scale(10.0, 10.0))
        .unwrap();

    let cases = [
        (30.0, vec![behind, host], list),
        (30.0, vec![host], list),
        (30.0, vec![row, behind, host], row),
        (30.0, vec![popup, row, host], popup),
        (10.0, vec![behind, host], behind),
        (10.0, vec![host], host),
    ];
    for (at, hits, target) in cases {
        assert_eq!(
            tree.scroll_target(PixelPoint::splat(at), hits),
            Some(target)
        );
    }
}

#[test]
fn a_thumb_follows_at_once_and_asks_for_no_frames() {
    let (mut tree, [list]) = nested([400.0]);
    let root = tree.root();
    let [thumb] = children(&mut tree, root);
    let track = [
        (0.0, Transform::IDENTITY),
        (1.0, Transform::translate(0.0, 80.0)),
    ];
    let follows = Animation::following(ScrollRange::vertical(list, 0.0, 400.0), track);
    tree.animate(thumb, follows).unwrap();
    tree.scroll(list, Gesture::Drag(down(100.0))).unwrap();
    assert_eq!(place(tree.layer(thumb).unwrap()).y, 20.0);
    assert_eq!(tree.next_change(), None);
}

#[test]
fn a_heading_sticks_to_the_top_and_leaves_with_its_section() {
    let (mut tree, [list]) = nested([400.0]);
    let heading = Layer::group().with_transform(Transform::translate(0.0, 50.0));
    let heading = tree.insert(list, heading).unwrap();
    let sticky = Sticky::new(list, rect(0.0, 50.0, 100.0, 20.0)).with_top(0.0);
    let sticky = sticky.within(rect(0.0, 50.0, 100.0, 150.0));
    tree.animate(heading, Animation::sticky(sticky)).unwrap();
    let shown = [0.0, 30.0, 120.0, 190.0].map(|y| {
        tree.set_scroll(list, Vector::new(0.0, y)).unwrap();
        place(tree.layer(heading).unwrap()).y - y
    });
    assert_eq!(shown, [50.0, 20.0, 0.0, -10.0]);
}

#[test]
fn scrollers_that_follow_each_other_come_to_an_end() {
    let (mut tree, [first, second]) = nested([400.0, 400.0]);
    let way = [(0.0, 10.0), (1.0, 410.0)].map(|(at, y)| (at, Value::Scroll(Vector::new(0.0, y))));
    for [layer, leader] in [[first, second], [second, first]] {
        let range = ScrollRange::vertical(leader, 0.0, 400.0);
        tree.animate(layer, Animation::following(range, way.clone()))
            .unwrap();
    }
    assert!(offset(&tree, first) >= 10.0 && tree.next_change().is_none());
}

#[test]
fn a_bad_gesture_is_refused() {
    let (mut tree, [list]) = nested([400.0]);
    let error = tree
        .scroll(list, Gesture::Fling(down(f64::NAN)))
        .unwrap_err();
    assert!(error.to_string().contains("`scroll`"), "{error}");
    assert_eq!((offset(&tree, list), tree.next_change()), (0.0, None));
}
