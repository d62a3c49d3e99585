//! Animations put their values into the layers as the time is set.

use plyfold_geometry::{Color, RoundedRect, Transform, Vector, rect};
use plyfold_tree::animation::{
    Animation, Direction, Easing, Property, Spring, StepPosition, TransformList, Value,
};
use plyfold_tree::{Filter, Layer, LayerId, RasterScale, SharedTree, Tree, TreeError};

use crate::{changes, showing, square, tree_of};

fn fade(seconds: f64) -> Animation {
    Animation::between(Value::Opacity(0.0), Value::Opacity(1.0), seconds)
}

fn to_x(x: f64) -> Value {
    Transform::translate(x, 0.0).into()
}

fn list(css: &str) -> TransformList {
    css.parse().unwrap()
}

fn at(tree: &mut Tree, layer: LayerId, seconds: f64) -> Layer {
    tree.set_time(seconds).unwrap();
    tree.layer(layer).unwrap().clone()
}

fn x_at(tree: &mut Tree, layer: LayerId, seconds: f64) -> f64 {
    crate::place(&at(tree, layer, seconds)).x
}

#[test]
fn every_property_is_half_way_at_half_time() {
    type Change<'a> = &'a dyn Fn(&mut Layer);
    let clip = |width, radius| RoundedRect::new(rect(0.0, 0.0, width, 10.0), radius);
    let blur = |sigma| vec![Filter::Blur(sigma)];
    let scroll = |y| Vector::new(0.0, y);
    let grey = |level| Color::rgb(level, level, level);
    let plain = Layer::color(Color::BLACK, square()).with_clip(clip(10.0, 0.0));
    let cases: [(Value, Change<'_>); 7] = [
        (to_x(8.0), &|it| {
            it.transform = Transform::translate(4.0, 0.0)
        }),
        (Value::Opacity(0.5), &|it| it.opacity = 0.75),
        (grey(200).into(), &|it| {
            it.content = Layer::color(grey(100), square()).content
        }),
        (Value::Scroll(scroll(30.0)), &|it| it.scroll = scroll(15.0)),
        (Value::Clip(clip(20.0, 4.0)), &|it| {
            it.clip = Some(clip(15.0, 2.0).into())
        }),
        (Value::Filters(blur(6.0)), &|it| it.filters = blur(3.0)),
        (Value::BackdropFilters(blur(6.0)), &|it| {
            it.backdrop_filters = blur(3.0)
        }),
    ];
    for (target, half_way) in cases {
        let mut tree = Tree::new();
        let layer = tree.insert(tree.root(), plain.clone()).unwrap();
        let animation = Animation::to(target, 2.0).starting_at(0.0);
        tree.animate(layer, animation).unwrap();
        let mut expected = plain.clone();
        half_way(&mut expected);
        assert_eq!(at(&mut tree, layer, 1.0), expected);
    }
}

#[test]
fn it_starts_with_the_next_frame_and_leaves_its_last_value() {
    let (mut tree, [layer]) = tree_of();
    let id = tree.animate(layer, Animation::to(to_x(10.0), 1.0)).unwrap();
    assert_eq!(x_at(&mut tree, layer, 50.0), 0.0);
    assert_eq!(x_at(&mut tree, layer, 50.5), 5.0);
    assert_eq!(tree.set_time(53.0).unwrap(), [id]);
    assert_eq!(tree.set_time(54.0).unwrap(), [], "an end is told once");
    assert_eq!(tree.own_layer(layer), Some(at(&mut tree, layer, 55.0)));
    assert_eq!(x_at(&mut tree, layer, 50.5), 10.0);
    assert_eq!(tree.pause(id), Err(TreeError::UnknownAnimation(id)));
}

#[test]
fn one_that_holds_gives_the_same_values_in_any_order_of_times() {
    let (mut tree, [layer]) = tree_of();
    let there_and_back = Animation::between(to_x(0.0), to_x(8.0), 1.0)
        .with_delay(1.0)
        .with_iterations(2.5)
        .with_direction(Direction::Alternate);
    let there_and_back = there_and_back.starting_at(0.0).holding();
    tree.animate(layer, there_and_back).unwrap();
    let times = [9.0, 1.25, 0.5, 2.25, 9.0, 3.25];
    let places = times.map(|it| x_at(&mut tree, layer, it));
    assert_eq!(places, [4.0, 2.0, 0.0, 6.0, 4.0, 2.0]);
}

#[test]
fn it_can_be_paused_sought_resumed_and_cancelled() {
    let (mut tree, [layer]) = tree_of();
    let id = tree.animate(layer, fade(4.0).starting_at(0.0)).unwrap();
    tree.set_time(1.0).unwrap();
    tree.pause(id).unwrap();
    assert_eq!(at(&mut tree, layer, 7.0).opacity, 0.25);
    assert_eq!(tree.next_change(), None);

    tree.seek(id, 2.0).unwrap();
    assert_eq!(at(&mut tree, layer, 8.0).opacity, 0.5);
    let playback = tree.playback(id).unwrap();
    assert_eq!((playback.elapsed, playback.is_paused), (2.0, true));

    tree.resume(id).unwrap();
    assert_eq!(at(&mut tree, layer, 20.0).opacity, 0.5);
    assert_eq!(at(&mut tree, layer, 21.0).opacity, 0.75);

    tree.cancel(id).unwrap();
    assert_eq!(tree.layer(layer).unwrap().opacity, 1.0);
    assert_eq!(tree.playback(id), None);
}

#[test]
fn an_edit_changes_the_value_under_an_animation() {
    let edits: [fn(&mut Tree, LayerId); 2] = [
        |tree, layer| tree.set_opacity(layer, 0.125).unwrap(),
        |tree, layer| tree.update(layer, |it| it.opacity = 0.125).unwrap(),
    ];
    for edit in edits {
        let (mut tree, [layer]) = tree_of();
        let id = tree.animate(layer, fade(2.0).starting_at(0.0)).unwrap();
        tree.set_time(1.0).unwrap();
        edit(&mut tree, layer);
        assert_eq!(tree.layer(layer).unwrap().opacity, 0.5);
        tree.cancel(id).unwrap();
        assert_eq!(tree.layer(layer).unwrap().opacity, 0.125);
    }
}

#[test]
fn an_update_of_something_else_keeps_the_own_value() {
    let (mut tree, [layer]) = tree_of();
    tree.animate(layer, fade(2.0).starting_at(0.0)).unwrap();
    tree.set_time(1.0).unwrap();
    tree.update(layer, |it| it.snap = true).unwrap();
    assert_eq!(tree.own_layer(layer).unwrap().opacity, 1.0);
}

#[test]
fn a_spring_keeps_its_velocity_when_it_gets_a_new_target() {
    const STEP: f64 = 1e-5;
    let (mut tree, [layer]) = tree_of();
    let spring = |x| Animation::spring(to_x(x), Spring::new(0.5, 0.7));
    tree.animate(layer, spring(100.0).starting_at(0.0)).unwrap();
    let [before, turn] = [0.1 - STEP, 0.1].map(|it| x_at(&mut tree, layer, it));
    let id = tree.animate(layer, spring(-40.0)).unwrap();
    let after = x_at(&mut tree, layer, 0.1 + STEP);
    let velocities = [turn - before, after - turn].map(|it| it / STEP);
    assert!(velocities[0] > 300.0, "{velocities:?}");
    assert!(
        (velocities[1] - velocities[0]).abs() < 1.0,
        "{velocities:?}"
    );

    assert_eq!(tree.set_time(10.0).unwrap(), [id]);
    assert_eq!(x_at(&mut tree, layer, 10.0), -40.0);
}

#[test]
fn overshoot_is_clamped_to_what_a_layer_allows() {
    let wild = Easing::CubicBezier([0.3, -3.0, 0.7, 4.0]);
    let clip = |side, radius| RoundedRect::new(rect(0.0, 0.0, side, side), radius);
    let pairs = [
        [0.0, 1.0].map(Value::Opacity),
        [Color::TRANSPARENT, Color::WHITE].map(Value::Color),
        [clip(0.0, 0.0), clip(10.0, 4.0)].map(Value::Clip),
        [0.0, 4.0].map(|it| Value::Filters(vec![Filter::Blur(it)])),
    ];
    for [from, to] in pairs {
        let (mut tree, [layer, other]) = tree_of();
        let animation = Animation::between(from, to, 1.0).with_easing(wild.clone());
        tree.animate(layer, animation).unwrap();
        for step in 0..20 {
            let shown = at(&mut tree, layer, f64::from(step) / 20.0);
            assert_eq!(tree.update(other, |it| *it = shown), Ok(()));
        }
    }
}

#[test]
fn the_next_change_is_after_a_delay_or_at_the_next_step() {
    let (mut tree, [layer]) = tree_of();
    assert_eq!(tree.next_change(), None);
    let blink = fade(2.0).with_easing(Easing::Steps(2, StepPosition::JumpEnd));
    let blink = blink.with_delay(5.0).starting_at(0.0);
    tree.animate(layer, blink).unwrap();
    let next = [0.0, 5.25, 6.5, 7.0].map(|seconds| {
        tree.set_time(seconds).unwrap();
        tree.next_change()
    });
    assert_eq!(next, [Some(5.0), Some(6.0), Some(7.0), None]);

    tree.animate(layer, fade(2.0)).unwrap();
    tree.set_time(8.0).unwrap();
    assert_eq!(tree.next_change(), Some(8.0));
    tree.remove(layer).unwrap();
    assert_eq!(tree.next_change(), None);
}

#[test]
fn time_changes_only_what_moves() {
    let (mut tree, [moving, waiting, _still]) = tree_of();
    let since = tree.revision();
    tree.set_time(1.0).unwrap();
    assert_eq!(tree.revision(), since);

    tree.animate(moving, fade(9.0)).unwrap();
    tree.animate(waiting, fade(9.0).with_delay(5.0)).unwrap();
    tree.set_time(2.0).unwrap();
    let since = tree.revision();
    tree.set_time(3.0).unwrap();
    assert_eq!(changes(&tree, since).len(), 1);
}

#[test]
fn an_automatic_raster_scale_is_the_largest_while_the_layer_moves() {
    let mut tree = Tree::new();
    let zoomed = Layer::group().with_transform(Transform::scale(2.0, 2.0));
    let zoomed = tree.insert(tree.root(), zoomed).unwrap();
    let popup = Layer::group().with_raster_scale(RasterScale::Auto);
    let popup = tree.insert(zoomed, popup).unwrap();
    let [small, large] = ["scale(0.25)", "scale(1.5)"].map(list);
    let grow = Animation::between(small, large, 1.0);
    tree.animate(popup, grow).unwrap();
    let scales = [0.0, 0.5, 0.9, 1.0].map(|it| at(&mut tree, popup, it).raster_scale);
    let held = RasterScale::Fixed(3.0);
    assert_eq!(scales, [held, held, held, RasterScale::Auto]);
}

#[test]
fn an_automatic_raster_scale_waits_for_the_delay_and_follows_the_ancestors() {
    let mut tree = Tree::new();
    let popup = tree.insert(tree.root(), Layer::group()).unwrap();
    let spinner = Layer::group().with_raster_scale(RasterScale::Auto);
    let spinner = tree.insert(popup, spinner).unwrap();
    let slide = Animation::to(to_x(9.0), 100.0).with_delay(1.0);
    tree.animate(spinner, slide.starting_at(0.0)).unwrap();
    let [none, all] = ["scale(0)", "scale(2)"].map(list);
    let open = Animation::between(none, all, 4.0).starting_at(0.0);
    tree.animate(popup, open).unwrap();
    let scales = [0.5, 1.0, 5.0].map(|it| at(&mut tree, spinner, it).raster_scale.fixed());
    assert_eq!(scales, [None, Some(0.5), Some(2.0)]);

    let near = list("perspective(100px) translateZ(75px)").to_transform();
    tree.set_transform(popup, near).unwrap();
    assert_eq!(at(&mut tree, spinner, 6.0).raster_scale.fixed(), Some(4.0));
}

#[test]
fn the_own_transform_mixes_function_by_function() {
    for [own, goal, at_a_quarter] in [
        ["scale(0)", "scale(1)", "scale(0.25)"],
        [
            "none",
            "translate(9px, 9px) scale(5) translate(-9px, -9px)",
            "translate(9px, 9px) scale(2) translate(-9px, -9px)",
        ],
        [
            "translate(4px, 4px)",
            "translate(8px, 4px) rotate(360deg)",
            "translate(5px, 4px) rotate(90deg)",
        ],
        ["rotate(350deg)", "rotate(390deg)", "rotate(360deg)"],
    ] {
        let (mut tree, [layer]) = tree_of();
        tree.set_transform(layer, list(own).to_transform()).unwrap();
        tree.animate(layer, Animation::to(list(goal), 4.0).starting_at(0.0))
            .unwrap();
        let (shown, expected) = (
            at(&mut tree, layer, 1.0).transform,
            list(at_a_quarter).to_transform(),
        );
        assert!(
            shown.matrix().abs_diff_eq(*expected.matrix(), 1e-9),
            "{own}: {shown:?}"
        );
    }
}

#[test]
fn a_frame_on_a_boundary_is_past_it_however_the_times_round() {
    let halves = Easing::Steps(2, StepPosition::JumpNone);
    let (mut tree, [blinking, late]) = tree_of();
    let blink = fade(0.1).with_iterations(f64::INFINITY).with_easing(halves);
    tree.animate(blinking, blink.starting_at(0.0)).unwrap();
    let jump = fade(0.2)
        .with_delay(0.1)
        .with_easing("step-end".parse().unwrap());
    tree.animate(late, jump.starting_at(0.0)).unwrap();
    for frame in 0..600 {
        let shown = [blinking, late].map(|it| at(&mut tree, it, f64::from(frame) / 60.0).opacity);
        assert_eq!(
            shown,
            [frame % 6 >= 3, frame >= 18].map(f32::from),
            "frame {frame}"
        );
    }
}

#[test]
fn a_tree_with_two_hosts_keeps_one_time() {
    let (mut inner, [layer]) = tree_of();
    inner.animate(layer, fade(8.0)).unwrap();
    let inner = SharedTree::new(inner);
    let mut hosts = [(); 2].map(|()| showing(inner.clone()));
    let turns = [
        (0, 0.0),
        (1, 500.0),
        (0, 1.0),
        (1, 501.0),
        (1, 502.0),
        (1, 503.0),
        (0, 3.0),
        (0, 4.0),
    ];
    let times = turns.map(|(host, seconds)| {
        hosts[host].set_time(seconds).unwrap();
        inner.snapshot().layer(layer).unwrap().opacity * 8.0
    });
    assert_eq!(times, [0.0, 0.0, 1.0, 1.0, 2.0, 3.0, 3.0, 4.0]);
}

#[test]
fn embedded_trees_get_the_time_of_their_host() {
    let (mut inner, [layer]) = tree_of();
    let id = inner.animate(layer, fade(2.0)).unwrap();
    let innermost = SharedTree::new(inner);
    let mut host = showing(SharedTree::new(showing(innermost.clone())));
    host.set_time(10.0).unwrap();
    host.set_time(11.0).unwrap();
    assert_eq!(innermost.snapshot().layer(layer).unwrap().opacity, 0.5);
    assert_eq!(host.set_time(12.0).unwrap(), [id]);
    assert_eq!(id.property(), Property::Opacity);
}

#[test]
fn a_bad_animation_is_refused_with_its_cause() {
    let opacities = |frames: &[(f64, f32)]| {
        Animation::keyframes(frames.iter().map(|&(at, it)| (at, Value::Opacity(it))), 1.0)
    };
    let blur = Value::BackdropFilters(vec![Filter::Blur(1.0)]);
    let cases = [
        (opacities(&[]), "`keyframes` must not be empty"),
        (
            opacities(&[(0.5, 0.0), (0.25, 1.0)]),
            "`keyframes` must ascend",
        ),
        (
            opacities(&[(2.0, 0.0)]),
            "`keyframes` must be from 0.0 to 1.0, not 2.0",
        ),
        (opacities(&[(1.0, f32::NAN)]), "`opacity`"),
        (
            Animation::between(to_x(0.0), Value::Opacity(0.0), 1.0),
            "one property",
        ),
        (Animation::to(to_x(f64::INFINITY), 1.0), "`transform`"),
        (
            Animation::to(Color::WHITE, 1.0),
            "nothing in a single colour",
        ),
        (Animation::to(blur, 1.0), "need a `clip`"),
        (fade(-1.0), "`duration`"),
        (fade(1.0).with_delay(f64::NAN), "`delay`"),
        (fade(1.0).with_iterations(-1.0), "`iterations`"),
        (
            fade(1.0).with_easing(Easing::CubicBezier([2.0, 0.0, 0.5, 1.0])),
            "`easing`",
        ),
        (
            Animation::spring(to_x(1.0), Spring::new(0.0, 1.0)),
            "`spring.period`",
        ),
    ];
    let mut tree = Tree::new();
    let layer = Layer::group().with_name("toast");
    let layer = tree.insert(tree.root(), layer).unwrap();
    let revision = tree.revision();
    for (animation, cause) in cases {
        let message = tree.animate(layer, animation).unwrap_err().to_string();
        assert!(
            message.contains("toast") && message.contains(cause),
            "{message}"
        );
    }
    assert!(matches!(tree.set_time(f64::NAN), Err(TreeError::Time(_))));
    assert_eq!((tree.revision(), tree.next_change()), (revision, None));
}

#[test]
fn an_edit_keeps_the_last_transform_of_an_animation_that_has_overshot_every_limit() {
    let mut tree = Tree::new();
    let layer = tree.insert(tree.root(), Layer::group()).unwrap();
    let far = Animation::to(Transform::translate(1e15, 0.0), 1.0).starting_at(0.0);
    let overshooting = Easing::CubicBezier([0.3, 1e6, 0.7, 1e6]);
    tree.animate(layer, far.with_easing(overshooting)).unwrap();
    tree.set_time(0.5).unwrap();
    tree.update(layer, |it| it.opacity = 0.5).unwrap();
    assert_eq!(tree.layer(layer).unwrap().transform, Transform::IDENTITY);
}
