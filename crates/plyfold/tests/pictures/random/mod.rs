//! The invariant, on random trees under random edits: no optimisation changes the picture.

mod assets;
mod edits;
mod font;
mod inspection;
mod layers;
mod motion;
mod notes;
mod painting;
mod pan;
mod policies;
mod shrink;
mod siblings;
mod soak;
mod subtrees;
mod switches;
mod world;

use plyfold::{BlendMode, Content, Forest, Hit, Layer, LayerId, PixelPoint, Tree};

use self::shrink::shrink;
use self::world::{OUTPUT, World};
use crate::picture::{Picture, ROUNDING, VIEW_ROUNDING};
use crate::screen::{Screen, screens};
use crate::seeds::seeds;

/// Enough for a subtree that keeps moving to be promoted, and then edited.
const FRAMES: usize = 10;

/// Plays the frames of a world through one compositor, as a window would.
fn play(screen: &mut Screen, mut world: World, mut each: impl FnMut(usize, Picture, &mut World)) {
    world.bind(screen);
    for frame in 0..FRAMES {
        each(frame, screen.draw(&world.tree, OUTPUT), &mut world);
        world.advance();
    }
    world.unbind(screen);
}

#[test]
fn each_incremental_frame_equals_a_first_frame() {
    let screens = &mut *screens();
    for (view_cache, tolerance) in [("off", ROUNDING), ("on", VIEW_ROUNDING)] {
        let [live, blank] = [&mut screens.main, &mut screens.other]
            .map(|screen| screen.switch(&[("view-cache", view_cache)]));
        for seed in seeds(6) {
            play(live, World::with_shaders(seed), |frame, picture, world| {
                // A twin has handles and images of its own, so the compositor knows nothing of it.
                let mut twin = World::with_shaders(seed);
                (0..frame).for_each(|_| twin.advance());
                twin.bind(blank);
                let case = format!("seed {seed}, frame {frame}, view-cache {view_cache}");
                picture.assert_equals(
                    &blank.draw(&twin.tree, OUTPUT),
                    tolerance,
                    &case,
                    &world.tree,
                );
                twin.unbind(blank);
            });
        }
    }
}

#[test]
fn the_gpu_agrees_with_the_reference() {
    let screens = &mut *screens();
    for seed in seeds(16) {
        play(
            &mut screens.main,
            World::new(seed),
            |frame, picture, world| {
                if frame % 3 == 0 && picture.unlike(&world.reference()).is_some() {
                    let screen = &mut screens.other;
                    world.bind(screen);
                    let case = format!("seed {seed}, frame {frame}");
                    shrink(world, |world| {
                        screen
                            .draw(&world.tree, OUTPUT)
                            .unlike(&world.reference())
                            .is_some()
                    });
                    screen.draw(&world.tree, OUTPUT).assert_resembles(
                        &world.reference(),
                        &case,
                        &world.tree,
                    );
                    panic!("{case} is unlike the reference only after the frames before it");
                }
            },
        );
    }
}

#[test]
fn hit_tests_find_the_layer_that_shows() {
    let mut screens = screens();
    let mut decided = 0;
    for seed in seeds(32) {
        let (mut world, mut random) = (World::new(seed), fastrand::Rng::with_seed(seed));
        for frame in 0..FRAMES {
            for _ in 0..16 {
                let (x, y) = (
                    random.i32(0..OUTPUT.width as i32),
                    random.i32(0..OUTPUT.height as i32),
                );
                let center = PixelPoint::new(f64::from(x) + 0.5, f64::from(y) + 0.5);
                let hits = screens.main.compositor.hit_test(&world.tree, center);
                for hit in &hits {
                    check_marks(&world.tree, hit);
                }
                let hits: Vec<_> = hits.iter().map(|hit| hit.layer).collect();
                let shares = plyfold_reference::layers_at(&world.tree, x, y);
                let case = format!(
                    "seed {seed}, frame {frame}, at ({x}, {y}): {hits:?} are hit and {shares:?} show"
                );
                decided += usize::from(check_hits(&world.tree, &hits, &shares, &case));
            }
            world.advance();
        }
    }
    assert!(decided > 0, "no pixel belonged to one layer alone");
}

/// A hit has the tags of its layer, and none is found where a layer lets them pass.
fn check_marks(tree: &Tree, hit: &Hit) {
    let forest = Forest::new(tree);
    let layers: Vec<_> = lineage(forest.tree(hit.layer.tree()).unwrap(), hit.layer).collect();
    assert_eq!(hit.tag, layers[0].tag);
    assert_eq!(hit.nearest_tag, layers.iter().find_map(|layer| layer.tag));
    assert!(layers.iter().all(|layer| layer.hit_testable), "{hit:?}");
}

/// Hit tests follow shapes and not alpha, so they may list more than shows. Tells whether the pixel
/// settled anything.
fn check_hits(tree: &Tree, hits: &[LayerId], shares: &[(LayerId, f32)], case: &str) -> bool {
    let forest = Forest::new(tree);
    if shares.iter().any(|&(id, _)| can_show_unhit(&forest, id)) {
        return false;
    }
    if let Some(&first) = hits.first().filter(|&&first| is_solid(tree, first)) {
        assert!(shares.iter().any(|&(layer, _)| layer == first), "{case}");
    }
    let Some(&(shown, _)) = shares.first().filter(|(_, share)| *share > 0.999) else {
        return false;
    };
    assert_eq!(
        hits.iter()
            .find(|&&hit| hit == shown || is_solid(tree, hit)),
        Some(&shown),
        "{case}"
    );
    true
}

/// Whether a layer may rightly show at a point where it is not hit.
fn can_show_unhit(forest: &Forest<'_>, id: LayerId) -> bool {
    let (host, tree) = (forest.host(), forest.tree(id.tree()).unwrap());
    let lets_pass = |tree, id| lineage(tree, id).any(|layer| !layer.hit_testable);
    let is_beyond_shape = match &tree.layer(id).unwrap().content {
        // The corners of a stroke are hit as if they were round.
        Content::Path(path) => path.stroke.is_some(),
        Content::Box(content) => content.shadows.iter().any(|shadow| !shadow.inset),
        _ => false,
    };
    let mut pending = vec![host.root()];
    let mut all_of_host = std::iter::from_fn(|| {
        pending
            .pop()
            .inspect(|&id| pending.extend(host.children(id)))
    });
    let is_passed_frame =
        |id| matches!(host.layer(id).unwrap().content, Content::Tree(_)) && lets_pass(host, id);
    is_beyond_shape
        || lets_pass(tree, id)
        || (tree.id() != host.id() && all_of_host.any(is_passed_frame))
}

/// Whether a layer hides all that is behind its shape.
fn is_solid(tree: &Tree, id: LayerId) -> bool {
    let is_opaque = tree.layer(id).is_some_and(|layer| match &layer.content {
        Content::Color(color, _) => color.is_opaque(),
        Content::Box(content) => content.fill.is_opaque(),
        _ => false,
    });
    let keeps_alpha = |layer: &Layer| {
        layer.opacity == 1.0 && layer.masks.is_empty() && layer.gradient_masks.is_empty()
    };
    let is_mask = |&id: &LayerId| {
        let mode = tree.layer(id).unwrap().blend;
        matches!(mode, BlendMode::AlphaMask | BlendMode::LuminanceMask)
    };
    let has_mask_child = |id| tree.children(id).iter().any(is_mask);
    is_opaque
        && lineage(tree, id).all(keeps_alpha)
        && !std::iter::successors(Some(id), |&id| tree.parent(id)).any(has_mask_child)
}

/// A layer, and then its ancestors.
fn lineage(tree: &Tree, id: LayerId) -> impl Iterator<Item = &Layer> {
    std::iter::successors(Some(id), |&id| tree.parent(id)).filter_map(|id| tree.layer(id))
}
