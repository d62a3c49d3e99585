//! What an explanation says of single layers: their costs, their names and their sentences.

use plyfold::{
    Color, Explanation, Filter, Layer, LayerId, SharedTree, Transform, Tree, TreeContent,
    layer_name, layers_named, rect,
};

use crate::build::{BLUE, Build, GREEN, RED, SIZE, square, tree_over};
use crate::screen::screens;

/// A layer's own pixels, and those of its subtree.
fn pixels(explanation: &Explanation, layer: LayerId) -> Option<[u64; 2]> {
    let cost = explanation.costs.iter().find(|cost| cost.id == layer)?;
    Some([cost.pixels, cost.subtree_pixels])
}

#[track_caller]
fn assert_says(explanation: &Explanation, tree: &Tree, layer: LayerId, words: &[&str]) {
    let about = explanation.about(tree, layer).join("\n");
    for words in words {
        assert!(about.contains(words), "{words:?} is not in:\n{about}");
    }
}

#[test]
fn a_cost_counts_in_each_subtree_up_through_embedded_trees() {
    let mut inner = Tree::new();
    let dot = inner.add(Layer::color(RED, square(0.0, 0.0, 10.0)));
    let mut tree = tree_over(Color::BLACK);
    let shown = TreeContent::new(SharedTree::new(inner), square(0.0, 0.0, 20.0));
    let window = tree.add(Layer::group());
    let host = tree.add_in(window, Layer::new(shown));
    let soft = Layer::color(GREEN, square(50.0, 50.0, 30.0)).with_filter(Filter::Blur(3.0));
    let soft = tree.add(soft.with_name("soft"));
    let explanation = screens().main.compositor.explain(&tree, SIZE).unwrap();

    assert_eq!(pixels(&explanation, dot), Some([100, 100]));
    let [own, _] = pixels(&explanation, host).unwrap();
    assert_eq!(pixels(&explanation, window), Some([0, own + 100]));
    let blurs = explanation.passes.iter().filter(|it| it.purpose == "blurs");
    assert!(blurs.clone().count() > 0 && blurs.clone().all(|it| it.largest_layer == "soft"));
    let steps: u64 = blurs.map(|pass| pass.pixels).sum();
    assert!(pixels(&explanation, soft).unwrap()[0] > steps);
}

#[test]
fn the_sprites_of_a_chunk_count_for_their_own_layers() {
    let (mut tree, screen) = (tree_over(Color::BLACK), &mut screens().main);
    let bar = |width| rect(0.0, 3.0 * width, width, 2.0);
    let bars = (1..=40).map(|width| Layer::color(RED.with_alpha(99), bar(f64::from(width))));
    let group = tree.add_group(Layer::group(), bars);
    // The chunk is new, and then a run on the GPU.
    for x in [0.0, 1.0, 2.0] {
        tree.set_transform(group, Transform::translate(x, 0.0))
            .unwrap();
        let explanation = screen.compositor.explain(&tree, SIZE).unwrap();
        assert!(explanation.report.layers_visited <= 1);
        for (&bar, width) in tree.children(group).iter().zip(1..) {
            assert_eq!(pixels(&explanation, bar), Some([2 * width; 2]));
        }
        assert_says(
            &explanation,
            &tree,
            tree.children(group)[7],
            &["in a chunk"],
        );
    }
}

#[test]
fn each_layer_has_its_reasons_in_sentences() {
    let (mut tree, screen) = (tree_over(Color::BLACK), &mut screens().main);
    let under = [Layer::color(RED, square(10.0, 10.0, 20.0))];
    let hidden = tree.add_group(Layer::group().with_name("hidden"), under);
    let cover = tree.add(Layer::color(BLUE, square(0.0, 0.0, 80.0)).with_name("cover"));
    let faded = tree.add_group(
        Layer::group().with_opacity(0.5).with_name("faded"),
        [90.0, 100.0].map(|corner| Layer::color(GREEN, square(corner, corner, 20.0))),
    );
    let [in_hidden, in_faded] = [hidden, faded].map(|group| tree.children(group)[0]);

    let first = screen.compositor.explain(&tree, SIZE).unwrap();
    assert_says(
        &first,
        &tree,
        hidden,
        &[r#"culled: it is hidden by "cover""#],
    );
    assert_says(&first, &tree, in_hidden, &[r#"culled with "hidden""#]);
    assert_says(&first, &tree, cover, &["not culled", "no view", "not kept"]);
    assert_says(&first, &tree, faded, &["view of 30 × 30", "kept for later"]);

    tree.set_opacity(faded, 0.6).unwrap();
    let next = screen.compositor.explain(&tree, SIZE).unwrap();
    assert_says(&next, &tree, faded, &["kept from an earlier frame"]);
    assert_says(&next, &tree, in_faded, &[r#"the kept view of "faded""#]);
    assert_says(&next, &tree, cover, &["nothing changed where it is"]);

    let still = screen.compositor.explain(&tree, SIZE).unwrap();
    assert_says(&still, &tree, cover, &["no layer is drawn"]);
    assert_says(&still, &tree, Tree::new().root(), &["not in the tree"]);
}

#[test]
fn a_layer_is_found_by_what_it_is_called() {
    let mut tree = Tree::new();
    let children = [Layer::group(), Layer::group().with_name("title")];
    let card = tree.add_group(Layer::group().with_name("card"), children);
    let &[plain, title] = tree.children(card) else {
        unreachable!()
    };
    for (layer, name) in [(tree.root(), "root"), (plain, "card/0"), (title, "title")] {
        assert_eq!(layer_name(&tree, layer), name);
        assert_eq!(layers_named(&tree, name), [layer]);
    }
    assert_eq!(layers_named(&tree, "root/0/1"), [title]);
    for unknown in ["", "car", "card0", "card/", "card/2", "card/-1"] {
        assert_eq!(layers_named(&tree, unknown), [], "{unknown}");
    }

    let deep = (0..100).fold(card, |parent, _| tree.add_in(parent, Layer::group()));
    assert_eq!(layer_name(&tree, deep), format!("…{}", "/0".repeat(32)));
}

#[test]
fn a_layer_of_an_embedded_tree_is_called_after_the_layer_that_shows_it() {
    let (mut tree, mut inner) = (Tree::new(), Tree::new());
    let (root, plain) = (inner.root(), inner.add(Layer::group()));
    let tab = TreeContent::new(SharedTree::new(inner), square(0.0, 0.0, 9.0));
    let tab = tree.add(Layer::new(tab));
    for (layer, name) in [
        (tab, "root/0"),
        (root, "root/0/tree"),
        (plain, "root/0/tree/0"),
    ] {
        assert_eq!(layer_name(&tree, layer), name);
        assert_eq!(layers_named(&tree, name), [layer]);
    }
    assert_eq!(layers_named(&tree, "root/tree"), []);
}

#[test]
fn the_summary_is_short_and_leads_with_the_costliest_layer() {
    let mut tree = tree_over(Color::BLACK);
    tree.add(Layer::color(RED.with_alpha(9), square(0.0, 0.0, 128.0)).with_name("veil"));
    for number in 0..200 {
        let side = f64::from(1 + number % 30);
        let soft = Layer::color(GREEN, square(0.0, 0.0, side / 8.0));
        tree.add(soft.with_filter(Filter::Invert(1.0)));
        tree.add(Layer::color(GREEN, square(200.0, 0.0, side)));
    }
    let explanation = screens().main.compositor.explain(&tree, SIZE).unwrap();
    let (summary, all) = (explanation.to_string(), format!("{explanation:#}"));
    let first_names: Vec<_> = summary.split('"').skip(1).step_by(2).take(2).collect();
    assert!(first_names.contains(&"veil"), "{summary}");
    assert!(
        summary.contains("and 199 more: it is off screen"),
        "{summary}"
    );
    assert!(summary.lines().count() < 40, "{summary}");
    assert!(all.lines().count() > 400, "{all}");
}
