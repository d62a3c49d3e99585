//! What explanations call a layer: its name, or else its place under the nearest layer that has one.

use std::fmt::Write;

use plyfold_tree::{Forest, LayerId, Tree};
use smallvec::SmallVec;

/// A name has no more places than this, or those of a deep tree would take quadratic time.
const MOST_STEPS: usize = 32;
const INTO_TREE: &str = "tree";

/// From a layer to one directly inside it.
enum Step {
    Child(usize),
    /// The root of the tree that it shows.
    Tree,
}

/// What an [`Explanation`](crate::Explanation) calls a layer of `tree`, or of a tree inside it.
///
/// That is its name, or else its place: `card/2` is the third child of `card`, counted from the
/// back, and `tab/tree` is the root of the tree that `tab` shows. Of more than 32 places the first
/// become `…`. An unknown layer gives an empty string.
pub fn layer_name(tree: &Tree, layer: LayerId) -> String {
    if layer.tree() == tree.id() {
        // Gathering the forest would take time for each embedded tree.
        name_from(tree, layer, |_| None)
    } else {
        name(&Forest::new(tree), layer)
    }
}

/// The layers of `tree`, and of the trees inside it, that go by a name or a place such as `card/2`.
/// A layer that has a name is found by its place too.
pub fn layers_named(tree: &Tree, name: &str) -> Vec<LayerId> {
    let (forest, outermost_root) = (Forest::new(tree), tree.root());
    let mut found = Vec::new();
    for tree in forest.trees() {
        let mut pending = vec![tree.root()];
        while let Some(layer) = pending.pop() {
            pending.extend(tree.children(layer).iter().rev());
            let starts = [
                tree.name(layer),
                (layer == outermost_root).then_some("root"),
            ];
            let mut places = starts
                .into_iter()
                .flatten()
                .filter_map(|it| name.strip_prefix(it));
            let inner = places.find_map(|places| descend(&forest, layer, places));
            found.extend(inner);
        }
    }
    found
}

/// The layer at `places`, such as `/2/0`, under `start`.
fn descend(forest: &Forest<'_>, start: LayerId, places: &str) -> Option<LayerId> {
    let mut steps = places.split('/');
    steps.next().filter(|before| before.is_empty())?;
    steps.try_fold(start, |parent, step| {
        let tree = forest.tree(parent.tree())?;
        if step == INTO_TREE {
            let shared = tree.shown_by(parent)?;
            return Some(forest.shown_in(tree.id(), shared)?.root());
        }
        tree.child_at(parent, step.parse().ok()?)
    })
}

pub(super) fn name(forest: &Forest<'_>, layer: LayerId) -> String {
    let host_of = |inner: &Tree| {
        let host = forest.host_of(inner.id())?;
        Some((forest.tree(host.tree())?, host))
    };
    let tree = forest.tree(layer.tree());
    tree.map_or_else(String::new, |tree| name_from(tree, layer, host_of))
}

/// `host_of` gives the layer that shows a tree, and the tree that it is in.
fn name_from<'a>(
    mut tree: &'a Tree,
    mut layer: LayerId,
    host_of: impl Fn(&Tree) -> Option<(&'a Tree, LayerId)>,
) -> String {
    let mut steps = SmallVec::<[Step; MOST_STEPS]>::new();
    let start = loop {
        if let Some(name) = tree.name(layer) {
            break name;
        }
        let step = if let Some(parent) = tree.parent(layer) {
            let index = tree.index_in_parent(layer).unwrap_or_default();
            layer = parent;
            Step::Child(index)
        } else if layer != tree.root() {
            break "";
        } else if let Some(host) = host_of(tree) {
            (tree, layer) = host;
            Step::Tree
        } else {
            break "root";
        };
        if steps.len() == MOST_STEPS {
            break "…";
        }
        steps.push(step);
    };
    let mut name = String::with_capacity(start.len() + 6 * steps.len());
    name.push_str(start);
    for step in steps.iter().rev() {
        _ = match step {
            Step::Child(index) => write!(name, "/{index}"),
            Step::Tree => write!(name, "/{INTO_TREE}"),
        };
    }
    name
}
