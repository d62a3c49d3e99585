//! What explanations call a layer: its name, or else its place under the nearest layer that has one.

use std::fmt::Write;

use plyfold_tree::{Forest, LayerId, Tree};
use smallvec::SmallVec;

/// A name has no more places than this, or those of a deep tree would take quadratic time.
const MOST_STEPS: usize = 32;

/// What an [`Explanation`](crate::Explanation) calls a layer of `tree`, or of a tree inside it.
///
/// That is its name, or else its place: `card/2` is the third child of `card`, counted from the
/// back. Of more than 32 places the first become `…`. An unknown layer gives an empty string.
pub fn layer_name(tree: &Tree, layer: LayerId) -> String {
    if layer.tree() == tree.id() {
        name_in(tree, layer)
    } else {
        name(&Forest::new(tree), layer)
    }
}

/// The layers of `tree`, and of the trees inside it, that go by a name or a place such as `card/2`.
/// A layer that has a name is found by its place too.
pub fn layers_named(tree: &Tree, name: &str) -> Vec<LayerId> {
    let mut found = Vec::new();
    for tree in Forest::new(tree).trees() {
        let mut pending = vec![tree.root()];
        while let Some(layer) = pending.pop() {
            pending.extend(tree.children(layer).iter().rev());
            let starts = [tree.name(layer), (layer == tree.root()).then_some("root")];
            let mut places = starts
                .into_iter()
                .flatten()
                .filter_map(|it| name.strip_prefix(it));
            let inner = places.find_map(|places| descend(tree, layer, places));
            found.extend(inner);
        }
    }
    found
}

/// The layer at `places`, such as `/2/0`, under `start`.
fn descend(tree: &Tree, start: LayerId, places: &str) -> Option<LayerId> {
    let mut steps = places.split('/');
    steps.next().filter(|before| before.is_empty())?;
    steps.try_fold(start, |parent, step| {
        tree.child_at(parent, step.parse().ok()?)
    })
}

pub(super) fn name(forest: &Forest<'_>, layer: LayerId) -> String {
    let tree = forest.tree(layer.tree());
    tree.map_or_else(String::new, |tree| name_in(tree, layer))
}

fn name_in(tree: &Tree, mut layer: LayerId) -> String {
    let mut steps = SmallVec::<[usize; MOST_STEPS]>::new();
    let start = loop {
        match (tree.name(layer), tree.parent(layer)) {
            (Some(name), _) => break name,
            (None, None) if layer == tree.root() => break "root",
            (None, None) => break "",
            (None, Some(_)) if steps.len() == MOST_STEPS => break "…",
            (None, Some(parent)) => {
                steps.extend(tree.index_in_parent(layer));
                layer = parent;
            }
        }
    };
    let mut name = String::with_capacity(start.len() + 6 * steps.len());
    name.push_str(start);
    for step in steps.iter().rev() {
        _ = write!(name, "/{step}");
    }
    name
}
