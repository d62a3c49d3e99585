//! The tree, through its public interface.

mod animations;
mod children;
mod commits;
mod edits;
mod images;
mod journal;
mod memory;
mod paths;
mod refusals;
mod rounded;
mod scrolling;
mod sharing;
mod stored;
mod svg;
mod weak;

use plyfold_geometry::{Color, Rect, TexelSize, Vector, rect};
use plyfold_tree::{
    AlphaMode, Change, Image, Layer, LayerId, Revision, SharedTree, Tree, TreeContent,
};

fn square() -> Rect {
    rect(0.0, 0.0, 10.0, 10.0)
}

fn children<const N: usize>(tree: &mut Tree, parent: LayerId) -> [LayerId; N] {
    std::array::from_fn(|_| {
        tree.insert(parent, Layer::color(Color::BLACK, square()))
            .unwrap()
    })
}

/// A tree, and the `N` children of its root.
fn tree_of<const N: usize>() -> (Tree, [LayerId; N]) {
    let mut tree = Tree::new();
    let root = tree.root();
    let layers = children(&mut tree, root);
    (tree, layers)
}

fn image(width: u32, height: u32, texel: impl Fn(u32, u32) -> [u8; 4]) -> Image {
    let bytes = (0..width * height)
        .flat_map(|index| texel(index % width, index / width))
        .collect();
    Image::from_rgba(TexelSize::new(width, height), bytes, AlphaMode::Straight).unwrap()
}

/// A tree whose only layer shows another.
fn showing(shared: SharedTree) -> Tree {
    let (mut host, content) = (Tree::new(), TreeContent::new(shared, square()));
    host.insert(host.root(), Layer::new(content)).unwrap();
    host
}

/// Where a layer's transform puts its origin.
fn place(layer: &Layer) -> Vector {
    let [.., x, y] = layer.transform.to_affine().unwrap();
    Vector::new(x, y)
}

fn changes(tree: &Tree, since: Revision) -> Vec<Change> {
    tree.changes_since(since).unwrap().collect()
}
