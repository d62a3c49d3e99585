//! The model of a tree and of the trees inside it.

use std::sync::atomic::{AtomicU64, Ordering};

use plyfold_geometry::Bounds;
use plyfold_tree::{Forest, ImageId, LayerId};

use crate::commit::{Commit, OtherTrees};
use crate::images::Images;
use crate::node::Node;
use crate::primitive::Primitive;
use crate::table::Table;

/// A tree as it was at the last [commit](Self::commit). It borrows nothing, so another thread can
/// own it.
#[derive(Debug)]
pub struct Model {
    id: u64,
    commits: u64,
    /// Each after those of the trees that it shows, so the outermost is last.
    tables: Vec<Table>,
    images: Images,
    places: Vec<u32>,
}

impl Default for Model {
    fn default() -> Self {
        Self::new()
    }
}

impl Model {
    /// The model of no tree yet.
    pub fn new() -> Self {
        static NEXT_ID: AtomicU64 = AtomicU64::new(0);
        Self {
            id: NEXT_ID.fetch_add(1, Ordering::Relaxed),
            commits: 0,
            tables: Vec::new(),
            images: Images::default(),
            places: Vec::new(),
        }
    }

    /// Catches up with the trees. It costs what changed since the last commit, and the model then
    /// tells what that was.
    pub fn commit(&mut self, forest: &Forest<'_>) {
        puffin::profile_scope!("commit", format!("{} layers", forest.host().layer_count()));
        self.commits += 1;
        self.forget_trees_outside(forest);
        for (place, tree) in forest.trees().enumerate() {
            let known = self.tables.iter().position(|it| it.root == tree.root());
            let known = known.unwrap_or_else(|| {
                self.tables.push(Table::new(tree.root()));
                self.tables.len() - 1
            });
            self.tables.swap(place, known);
            if let (tables, [table, ..]) = self.tables.split_at_mut(place) {
                table.commit = self.commits;
                let mut commit = Commit {
                    tree,
                    table,
                    images: &mut self.images,
                    others: OtherTrees { forest, tables },
                    places: &mut self.places,
                };
                commit.run();
            }
        }
    }

    fn forget_trees_outside(&mut self, forest: &Forest<'_>) {
        let outermost = self.tables.last().map(|table| table.root);
        let is_same_host = outermost == Some(forest.host().root());
        let before = self.tables.len();
        self.tables
            .retain(|table| is_same_host && forest.tree(table.root.tree()).is_some());
        if self.tables.len() < before {
            self.images
                .retain(|image| is_same_host && forest.tree(image.tree()).is_some());
        }
    }

    /// Adds an image to [those of the model](Self::images), though no layer may show it yet. It
    /// follows a commit of the same trees.
    pub fn include_image(&mut self, forest: &Forest<'_>, id: ImageId) {
        self.images.set(id, forest.shared_image(id));
    }

    /// Lets the tree edit its images in place again, where it would have to copy one that the model
    /// holds.
    ///
    /// From then on the model holds only the images that a later commit finds new or changed, and
    /// loses any other that the tree edits or drops. So between a commit and the plan of its frame,
    /// leave the tree's images alone, or never call this.
    pub fn let_go_of_images(&mut self) {
        self.images.let_go();
    }

    /// Tells this model from every other.
    pub fn id(&self) -> u64 {
        self.id
    }

    /// How many commits it has had. A reader that has missed one does not know what changed.
    pub fn commits(&self) -> u64 {
        self.commits
    }

    /// The images that its layers show.
    #[inline]
    pub fn images(&self) -> &Images {
        &self.images
    }

    /// The root of the outermost tree.
    #[inline]
    pub fn root(&self) -> Option<Node<'_>> {
        self.node(self.tables.last()?.root)
    }

    /// A layer of any of the trees.
    #[inline]
    pub fn node(&self, id: LayerId) -> Option<Node<'_>> {
        Node::find(&self.tables, id)
    }

    /// The root of the tree that `host` shows, and where.
    #[inline]
    pub fn embedded(&self, host: Node<'_>) -> Option<(Node<'_>, Bounds)> {
        let Primitive::Embedded(embedded) = &host.primitive else {
            return None;
        };
        Some((self.node(embedded.root?)?, embedded.rect.into()))
    }
}
