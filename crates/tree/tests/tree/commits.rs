//! Copies of a tree that are kept up to date by its edits: a follower's, and a shared tree's spare.

use std::sync::Barrier;

use fastrand::Rng;
use plyfold_geometry::{Color, PixelSize, Size, TexelSize, Transform, Vector, rect};
use plyfold_tree::animation::{Animation, Spring, Value};
use plyfold_tree::commits::{self, Committer, Disconnected, Follower};
use plyfold_tree::scrolling::{Gesture, PixelOffset, Scroller};
use plyfold_tree::{
    AlphaMode, Content, Image, ImageId, Layer, LayerId, Pixels, Plane, SharedTree, Tree,
    TreeContent, TreeError,
};

use crate::{image, square, tree_of};

const SIZE: PixelSize = PixelSize::new(64, 48);

fn layers_of(tree: &Tree) -> Vec<LayerId> {
    let (mut all, mut done) = (vec![tree.root()], 0);
    while let Some(&layer) = all.get(done) {
        all.extend(tree.children(layer).iter());
        done += 1;
    }
    all
}

/// A layer with its parent, and the first texels that it shows.
type Entry = (LayerId, Option<LayerId>, Layer, Vec<[u8; 4]>);

#[track_caller]
fn assert_same(found: &[Entry], expected: &[Entry], seed: u64, step: i32) {
    assert_eq!(found.len(), expected.len(), "seed {seed}, step {step}");
    for (found, expected) in found.iter().zip(expected) {
        assert_eq!(found, expected, "seed {seed}, step {step}");
    }
}

fn contents(tree: &Tree) -> Vec<Entry> {
    let describe = |id| {
        let layer = tree.layer(id).unwrap().clone();
        let texels = match &layer.content {
            Content::Image(content) => match tree.image(content.image).unwrap().pixels() {
                Pixels::Rgba(texels) => texels[..3].to_vec(),
                _ => panic!("not RGBA"),
            },
            _ => Vec::new(),
        };
        (id, tree.parent(id), layer, texels)
    };
    layers_of(tree).into_iter().map(describe).collect()
}

/// Makes random edits of every kind. The tree refuses some, such as a move into the layer itself.
struct Editor {
    random: Rng,
    images: Vec<ImageId>,
}

impl Editor {
    fn new(seed: u64) -> Self {
        Self {
            random: Rng::with_seed(seed),
            images: Vec::new(),
        }
    }

    fn edit(&mut self, tree: &mut Tree) {
        for _ in 0..self.random.usize(..6) {
            let layers = layers_of(tree);
            let [layer, other] = [(); 2].map(|()| layers[self.random.usize(..layers.len())]);
            _ = match self.random.u8(..3) {
                0 => self.edit_layers(tree, layer, other),
                1 => self.edit_images(tree, layer),
                _ => self.edit_motion(tree, layer),
            };
        }
    }

    fn edit_layers(&mut self, tree: &mut Tree, layer: LayerId, other: LayerId) -> Done {
        let share = self.random.f32();
        match self.random.u8(..9) {
            0..3 => tree
                .insert(layer, Layer::color(Color::WHITE, square()))
                .map(drop),
            3 => tree.remove(layer),
            4 => tree.move_to(layer, other, 0),
            5 => tree.set_opacity(layer, share),
            6 => tree.set_transform(layer, Transform::translate(share.into(), 1.0)),
            _ => tree.update(layer, |it| it.snap ^= true),
        }
    }

    fn edit_images(&mut self, tree: &mut Tree, layer: LayerId) -> Done {
        let texel = [self.random.u8(..), 0, 0, 255];
        let Some(&id) = self
            .random
            .choice(&self.images)
            .filter(|_| self.random.u8(..5) > 0)
        else {
            let id = tree.add_image(image(64, 64, |_, _| texel));
            self.images.push(id);
            return tree.insert(layer, Layer::image(id, square())).map(drop);
        };
        match self.random.u8(..8) {
            0 => tree.release_image(id),
            1 => tree.replace_image(id, image(64, 64, |_, _| texel)),
            _ => {
                let texels = rect(self.random.i32(0..3), 0, 1, 1);
                tree.update_image(id, texels, Plane::new(&texel), AlphaMode::Straight)
            }
        }
    }

    fn edit_motion(&mut self, tree: &mut Tree, layer: LayerId) -> Done {
        let (share, running) = (self.random.f64(), tree.animations(layer).next());
        let offset = Vector::new(0.0, 100.0 * share);
        let values = [
            Value::Opacity(share as f32),
            Value::Scroll(offset),
            Transform::translate(share, 0.0).into(),
        ];
        let value = values[self.random.usize(..3)].clone();
        let gesture = [Gesture::Drag, Gesture::Wheel, Gesture::Fling][self.random.usize(..3)];
        let scroller = Scroller::new(Size::zero(), Size::new(0.0, 150.0 * share));
        match (self.random.u8(..12), running) {
            (0, Some(id)) => tree.pause(id),
            (1, Some(id)) => tree.resume(id),
            (2, Some(id)) => tree.seek(id, share),
            (3, Some(id)) => tree.cancel(id),
            (0..5, _) => tree.animate(layer, Animation::to(value, share)).map(drop),
            (5, _) => {
                let spring = Animation::spring(value, Spring::new(0.2, 0.7));
                tree.animate(layer, spring).map(drop)
            }
            (6 | 7, _) => tree.set_scroller(layer, (share > 0.1).then_some(scroller)),
            (8, _) => tree.set_scroll(layer, offset),
            (9, _) => tree.glide_to(layer, offset),
            _ => tree.scroll(layer, gesture(offset.cast_unit())).map(drop),
        }
    }
}

type Done = Result<(), TreeError>;

/// The channel of a tree that the follower already has.
fn following(tree: &mut Tree) -> (Committer, Follower) {
    let (mut committer, mut follower) = commits::channel();
    committer.commit(tree, SIZE).unwrap();
    follower.advance(0.0).unwrap();
    (committer, follower)
}

#[test]
fn after_a_sync_both_trees_are_the_same_however_the_threads_interleave() {
    for seed in 0..3000 {
        let (mut editor, mut tree) = (Editor::new(seed), Tree::new());
        let (mut committer, mut follower) = following(&mut tree);
        for step in 0..60 {
            match editor.random.u8(..6) {
                0 => committer.commit(&mut tree, SIZE).unwrap(),
                1 => drop(follower.advance(0.05).unwrap()),
                2 => drop(committer.sync(&mut tree).unwrap()),
                3 => {
                    let layers = layers_of(follower.tree());
                    let layer = editor.random.choice(layers).unwrap();
                    let step = Gesture::Wheel(PixelOffset::new(0.0, 30.0));
                    follower.tree_mut().scroll(layer, step).unwrap();
                }
                _ => editor.edit(&mut tree),
            }
            if step % 10 == 9 {
                committer.commit(&mut tree, SIZE).unwrap();
                follower.advance(0.05).unwrap();
                committer.sync(&mut tree).unwrap();
                assert_same(&contents(&tree), &contents(follower.tree()), seed, step);
            }
        }
    }
}

#[test]
fn a_shared_tree_is_what_a_plain_one_would_be() {
    for seed in 0..200 {
        let (mut editor, shared) = (Editor::new(seed), SharedTree::new(Tree::new()));
        let _host = Layer::new(TreeContent::new(shared.clone(), square()));
        let mut snapshots = Vec::new();
        for step in 0..40 {
            let before = contents(&shared.snapshot());
            let after = shared.edit(|tree| {
                assert_same(&contents(tree), &before, seed, step);
                editor.edit(tree);
                tree.set_time(f64::from(step) * 0.05).unwrap();
                contents(tree)
            });
            assert_same(&contents(&shared.snapshot()), &after, seed, step);
            if editor.random.u8(..8) == 0 {
                snapshots.push((shared.snapshot(), after));
            }
        }
        for (snapshot, then) in snapshots {
            assert_same(&contents(&snapshot), &then, seed, 40);
        }
    }
}

#[test]
fn a_reader_sees_the_last_whole_edit_while_another_goes_on() {
    let (tree, [layer]) = tree_of();
    let shared = SharedTree::new(tree);
    let (editor, barrier) = (shared.clone(), &Barrier::new(2));
    let opacity = || shared.snapshot().layer(layer).unwrap().opacity;
    let during = std::thread::scope(|scope| {
        scope.spawn(move || {
            editor.edit(|tree| {
                tree.set_opacity(layer, 0.5).unwrap();
                barrier.wait();
                barrier.wait();
            });
        });
        barrier.wait();
        let during = opacity();
        barrier.wait();
        during
    });
    assert_eq!([during, opacity()], [1.0, 0.5]);
}

#[test]
fn edits_show_only_once_they_are_committed() {
    let (mut tree, [layer]) = tree_of();
    let (mut committer, mut follower) = following(&mut tree);
    tree.set_opacity(layer, 0.5).unwrap();
    assert!(!follower.has_news());
    follower.advance(0.1).unwrap();
    assert_eq!(follower.tree().layer(layer).unwrap().opacity, 1.0);
    committer.commit(&mut tree, SIZE).unwrap();
    assert!(follower.has_news());
    follower.advance(0.1).unwrap();
    assert_eq!(follower.tree().layer(layer).unwrap().opacity, 0.5);
}

#[test]
fn a_commit_costs_what_changed() {
    let [small, large] = [10, 20_000].map(|count| {
        let mut tree = Tree::new();
        let layers = (0..count).map(|_| tree.insert(tree.root(), Layer::group()).unwrap());
        let layer = layers.last().unwrap();
        let (mut committer, mut follower) = following(&mut tree);
        let revision = follower.tree().revision();
        let cost = allocation_counter::measure(|| {
            tree.set_opacity(layer, 0.5).unwrap();
            committer.commit(&mut tree, SIZE).unwrap();
        });
        follower.advance(0.1).unwrap();
        (
            cost.bytes_total,
            crate::changes(follower.tree(), revision).len(),
        )
    });
    assert_eq!(large.1, 1);
    assert!(large.0 <= small.0, "{large:?} against {small:?}");
}

fn photo(tree: &mut Tree) -> ImageId {
    let (size, bytes) = (TexelSize::splat(1024), vec![255; 4 << 20]);
    tree.add_image(Image::from_rgba(size, bytes, AlphaMode::Premultiplied).unwrap())
}

fn paint(tree: &mut Tree, id: ImageId, x: i32) {
    let black = Plane::new(&[0, 0, 0, 255]);
    tree.update_image(id, rect(x, 0, 1, 1), black, AlphaMode::Straight)
        .unwrap();
}

/// A sixteenth of the photo.
const NO_COPY: u64 = 1 << 18;

#[test]
fn neither_a_write_nor_its_commit_copies_an_image() {
    let mut tree = Tree::new();
    let id = photo(&mut tree);
    let (mut committer, mut follower) = commits::channel();
    for x in 0..20 {
        let cost = allocation_counter::measure(|| {
            paint(&mut tree, id, x);
            committer.commit(&mut tree, SIZE).unwrap();
        });
        assert!(cost.bytes_total < NO_COPY, "write {x}: {cost:?}");
        let cost = allocation_counter::measure(|| {
            follower.advance(0.1).unwrap();
            follower.tree().image(id).unwrap();
        });
        // The follower needs texels of its own, once.
        assert!(x < 2 || cost.bytes_total < NO_COPY, "frame {x}: {cost:?}");
    }
}

#[test]
fn a_write_in_a_shown_shared_tree_copies_no_image() {
    let mut tree = Tree::new();
    let id = photo(&mut tree);
    let shared = SharedTree::new(tree);
    let _host = Layer::new(TreeContent::new(shared.clone(), square()));
    for x in 0..20 {
        let cost = allocation_counter::measure(|| {
            shared.edit(|tree| paint(tree, id, x));
            shared.snapshot().image(id).unwrap();
        });
        assert!(cost.bytes_total < NO_COPY, "write {x}: {cost:?}");
    }
}

#[test]
fn an_offset_that_the_application_has_set_since_wins_over_what_comes_back() {
    let (mut tree, [list]) = tree_of();
    let scroller = Scroller::new(Size::zero(), Size::splat(500.0));
    tree.set_scroller(list, Some(scroller)).unwrap();
    let (mut committer, mut follower) = following(&mut tree);
    let drag = Gesture::Drag(PixelOffset::new(0.0, 30.0));
    let drag_and_sync = |committer: &mut Committer, follower: &mut Follower, tree: &mut Tree| {
        follower.tree_mut().scroll(list, drag).unwrap();
        assert!(follower.advance(0.1).unwrap(), "it has news");
        committer.sync(tree).unwrap();
        tree.layer(list).unwrap().scroll.y
    };
    assert_eq!(
        drag_and_sync(&mut committer, &mut follower, &mut tree),
        30.0
    );
    tree.set_scroll(list, Vector::new(0.0, 200.0)).unwrap();
    assert_eq!(
        drag_and_sync(&mut committer, &mut follower, &mut tree),
        200.0
    );
    committer.commit(&mut tree, SIZE).unwrap();
    follower.advance(0.1).unwrap();
    assert_eq!(
        drag_and_sync(&mut committer, &mut follower, &mut tree),
        230.0
    );
}

#[test]
fn offsets_come_back_after_an_animation_without_another_commit() {
    let (mut tree, [list]) = tree_of();
    let scroller = Scroller::new(Size::zero(), Size::splat(500.0));
    tree.set_scroller(list, Some(scroller)).unwrap();
    let drift = Animation::to(Value::Scroll(Vector::new(0.0, 100.0)), 1.0);
    let drift = tree.animate(list, drift).unwrap();
    let (mut committer, mut follower) = following(&mut tree);
    follower.advance(2.0).unwrap();
    assert_eq!(committer.sync(&mut tree).unwrap(), [drift]);

    let drag = Gesture::Drag(PixelOffset::new(0.0, 30.0));
    follower.tree_mut().scroll(list, drag).unwrap();
    follower.advance(0.1).unwrap();
    committer.sync(&mut tree).unwrap();
    assert_eq!(tree.layer(list).unwrap().scroll.y, 130.0);
}

#[test]
fn a_sync_does_not_end_what_the_follower_has_not_played() {
    let (mut tree, [layer]) = tree_of();
    let fade = |seconds| Animation::to(Value::Opacity(0.0), seconds);
    tree.animate(layer, fade(100.0)).unwrap();
    let (mut committer, mut follower) = following(&mut tree);
    committer.sync(&mut tree).unwrap();
    follower.advance(5.0).unwrap();
    tree.animate(layer, fade(0.3)).unwrap();
    committer.commit(&mut tree, SIZE).unwrap();
    assert_eq!(committer.sync(&mut tree).unwrap(), []);
}

#[test]
fn there_is_news_when_any_scroller_has_moved_and_only_then() {
    let scrolling = || {
        let (mut tree, [list]) = tree_of();
        let scroller = Scroller::new(Size::zero(), Size::splat(500.0));
        tree.set_scroller(list, Some(scroller)).unwrap();
        (tree, list)
    };
    let (mut tree, list) = scrolling();
    let (mut committer, mut follower) = following(&mut tree);
    let news = [5.0, 5.0].map(|y| {
        tree.set_scroll(list, Vector::new(0.0, y)).unwrap();
        committer.commit(&mut tree, SIZE).unwrap();
        follower.advance(0.1).unwrap()
    });
    assert_eq!(news, [true, false]);

    let drift = Animation::to(Value::Scroll(Vector::new(0.0, 100.0)), 9.0);
    tree.animate(list, drift).unwrap();
    committer.commit(&mut tree, SIZE).unwrap();
    assert_eq!(
        [0.1; 2].map(|it| follower.advance(it).unwrap()),
        [false, true]
    );

    let (inner, list) = scrolling();
    let (_committer, mut follower) = following(&mut crate::showing(SharedTree::new(inner)));
    let drag = Gesture::Drag(PixelOffset::new(0.0, 30.0));
    follower.tree_mut().scroll(list, drag).unwrap();
    assert_eq!(
        [0.1; 2].map(|it| follower.advance(it).unwrap()),
        [true, false]
    );
}

#[test]
fn each_end_hears_that_the_other_is_gone() {
    let mut tree = Tree::new();
    let (mut committer, follower) = following(&mut tree);
    drop(follower);
    assert_eq!(
        committer.commit(&mut tree, SIZE),
        Err(Disconnected::Dropped)
    );

    let (committer, mut follower) = following(&mut tree);
    let application = std::thread::spawn(move || {
        let _held = committer;
        panic!("on purpose");
    });
    assert!(application.join().is_err());
    assert_eq!(follower.advance(0.0), Err(Disconnected::Panicked));
}
