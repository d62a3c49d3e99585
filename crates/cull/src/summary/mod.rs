//! What is known of each subtree without walking it, kept up to date from the tree's journal.

mod index;
mod measure;
mod refresh;

use plyfold_geometry::{Bounds, Homography};
use plyfold_tree::{Content, Forest, Layer, LayerId, Revision, Tree, TreeId};

use self::index::ChildIndex;
pub(crate) use self::measure::{blur_reach, content_bounds, filtered_bounds, is_backdrop_root};

/// Facts about a subtree, as bits, so that those of siblings combine by `|`.
pub(crate) mod traits {
    /// The layer itself has a blend mode.
    pub(crate) const BLENDS: u8 = 1;
    /// There is a backdrop filter in it.
    pub(crate) const HAS_BACKDROP: u8 = 2;
    /// A backdrop filter in it reads what is behind it.
    pub(crate) const READS_BEHIND: u8 = 4;
    /// Component alpha in it depends on what is behind it.
    pub(crate) const SUBPIXEL: u8 = 8;
    /// Effects cannot be pushed down into it.
    pub(crate) const INDIVISIBLE: u8 = 16;
    /// It is more than a small leaf that a run can hold.
    pub(crate) const NOT_A_SPRITE: u8 = 32;
}

/// The sum of some layers, in one space.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Totals {
    pub(crate) bounds: Bounds,
    /// The largest rectangle known to be opaque.
    pub(crate) opaque: Bounds,
    /// The area of all contents, overlaps counted each time.
    pub(crate) paint_area: f64,
    pub(crate) layers: u32,
    pub(crate) traits: u8,
}

impl Totals {
    #[inline]
    fn and(self, other: &Self) -> Self {
        Self {
            bounds: self.bounds.union(other.bounds),
            opaque: if other.opaque.area() > self.opaque.area() {
                other.opaque
            } else {
                self.opaque
            },
            paint_area: self.paint_area + other.paint_area,
            layers: self.layers.saturating_add(other.layers),
            traits: self.traits | other.traits,
        }
    }

    #[inline]
    pub(crate) fn has(&self, traits: u8) -> bool {
        self.traits & traits != 0
    }
}

#[derive(Debug, Default)]
pub(crate) struct Summary {
    id: Option<LayerId>,
    pub(crate) to_parent: Homography,
    /// Content and children, in the layer's own space.
    pub(crate) inner: Totals,
    /// What filters, clip and masks leave of that.
    pub(crate) outline: Bounds,
    /// The layer as its parent sees it.
    pub(crate) outer: Totals,
    /// The refresh that last changed what a view of the layer would hold.
    pub(crate) revision: u64,
    /// Whether its children share its 3D space.
    pub(crate) is_3d: bool,
    pub(crate) index_in_parent: u32,
    children: Totals,
    index: Option<Box<ChildIndex>>,
    pub(crate) change: ChangeMark,
}

/// How a layer changed in the refresh numbered `refresh`. Changed siblings form a list.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ChangeMark {
    refresh: u64,
    /// All of its pixels may have changed, not just those of some children.
    pub(crate) whole: bool,
    inside: bool,
    children_moved: bool,
    linked: bool,
    /// `outer.bounds` before.
    pub(crate) old_bounds: Bounds,
    first_child: Option<LayerId>,
    next_sibling: Option<LayerId>,
}

/// The summaries of one tree.
#[derive(Debug)]
struct Table {
    tree: TreeId,
    seen: Option<Revision>,
    summaries: Vec<Summary>,
    touched: Vec<LayerId>,
    /// Parts of layers that changed, each in that layer's space, sorted by layer.
    dents: Vec<(LayerId, Bounds)>,
    /// The refresh in which anything may have changed, the background too.
    upset_in: u64,
    refresh: u64,
}

#[derive(Debug, Default)]
pub(crate) struct Summaries {
    /// In the order of [`Forest::trees`], so the host's is last.
    tables: Vec<Table>,
    refresh: u64,
}

/// A forest and its summaries.
#[derive(Clone, Copy)]
pub(crate) struct Scene<'a> {
    pub(crate) forest: &'a Forest<'a>,
    tables: &'a [Table],
    use_index: bool,
}

/// A layer with all that is known of it.
#[derive(Clone, Copy)]
pub(crate) struct Node<'a> {
    pub(crate) id: LayerId,
    pub(crate) layer: &'a Layer,
    pub(crate) summary: &'a Summary,
    pub(crate) tree: &'a Tree,
    table: &'a Table,
}

impl<'a> Scene<'a> {
    pub(crate) fn new(forest: &'a Forest<'a>, summaries: &'a Summaries, use_index: bool) -> Self {
        Self {
            forest,
            tables: &summaries.tables,
            use_index,
        }
    }

    pub(crate) fn root(self) -> Option<Node<'a>> {
        self.node(self.forest.host().root())
    }

    pub(crate) fn node(self, id: LayerId) -> Option<Node<'a>> {
        let table = self.tables.iter().rfind(|table| table.tree == id.tree())?;
        Node::new(self.forest.tree(id.tree())?, table, id)
    }

    /// The root of the tree that `host` shows, and where.
    pub(crate) fn embedded(self, host: Node<'a>) -> Option<(Node<'a>, Bounds)> {
        let Content::Tree(content) = &host.layer.content else {
            return None;
        };
        Some((
            self.node(self.forest.shown_in(host.id.tree(), &content.tree)?.root())?,
            content.rect.into(),
        ))
    }

    /// Adds to `found`, back to front, the places of the children of `parent` that may touch
    /// `area`. That is in the space that `to_area` maps the parent into.
    pub(crate) fn children_near(
        self,
        parent: Node<'a>,
        to_area: &Homography,
        area: Bounds,
        found: &mut Vec<u32>,
    ) {
        let index = parent.summary.index.as_ref().filter(|_| self.use_index);
        let local = index
            .and_then(|_| to_area.inverse())
            .map(|back| back.map_bounds(area.inflated([1.0; 2].into())));
        match (index, local) {
            (Some(index), Some(local)) if !local.contains(parent.summary.children.bounds) => {
                index.search(local, found)
            }
            _ => found.extend(0..parent.children().len() as u32),
        }
    }
}

impl<'a> Node<'a> {
    #[inline]
    fn new(tree: &'a Tree, table: &'a Table, id: LayerId) -> Option<Self> {
        Some(Self {
            id,
            layer: tree.layer(id)?,
            summary: table.summaries.get(id.index())?,
            tree,
            table,
        })
    }

    #[inline]
    pub(crate) fn children(self) -> &'a [LayerId] {
        self.tree.children(self.id)
    }

    #[inline]
    pub(crate) fn child(self, place: u32) -> Option<Self> {
        Self::new(self.tree, self.table, *self.children().get(place as usize)?)
    }

    /// Back to front.
    pub(crate) fn child_nodes(self) -> impl DoubleEndedIterator<Item = Self> {
        self.children()
            .iter()
            .filter_map(move |&id| Self::new(self.tree, self.table, id))
    }

    pub(crate) fn is_root(self) -> bool {
        self.id == self.tree.root()
    }

    pub(crate) fn has_blended_child(self) -> bool {
        self.summary.children.has(traits::BLENDS)
    }

    /// The box around its children, if they are all sprites.
    pub(crate) fn sprite_bounds(self) -> Option<Bounds> {
        (!self.summary.children.has(traits::NOT_A_SPRITE)).then_some(self.summary.children.bounds)
    }

    /// Whether the last refresh found a change in it or of it.
    pub(crate) fn changed(self) -> bool {
        self.summary.change.refresh == self.table.refresh
    }

    /// Whether the last refresh changed what a view of it would hold.
    pub(crate) fn changed_inside(self) -> bool {
        self.summary.revision == self.table.refresh
    }

    /// Whether the last refresh cannot tell what changed in its tree.
    pub(crate) fn tree_upset(self) -> bool {
        self.table.upset_in == self.table.refresh
    }

    pub(crate) fn changed_children(self) -> impl Iterator<Item = Self> {
        let node = move |id: Option<LayerId>| Self::new(self.tree, self.table, id?);
        std::iter::successors(node(self.summary.change.first_child), move |child| {
            node(child.summary.change.next_sibling)
        })
    }

    /// The parts of its own space that the last refresh found changed, besides its changed
    /// children.
    pub(crate) fn dents(self) -> impl Iterator<Item = Bounds> {
        let first = self
            .table
            .dents
            .partition_point(|(id, _)| id.index() < self.id.index());
        self.table.dents[first..]
            .iter()
            .take_while(move |(id, _)| id.index() == self.id.index())
            .map(|dent| dent.1)
    }
}
