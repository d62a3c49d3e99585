//! The model of a tree and of the trees inside it.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use plyfold_geometry::Bounds;
use plyfold_tree::{
    ChangedTrees, Forest, Gathered, Image, ImageId, LayerId, Tree, TreeId, Watcher,
};
use rustc_hash::FxHashMap;

use crate::commit::{Commit, CommitMemory};
use crate::images::Images;
use crate::node::Node;
use crate::primitive::Primitive;
use crate::snap::{Grid, pass_grids_on};
use crate::table::Table;
use crate::tables::{OtherTrees, Source, Tables};

/// A tree as it was at the last [commit](Self::commit). It borrows nothing, so another thread can
/// own it.
#[derive(Debug)]
pub struct Model {
    id: u64,
    commits: u64,
    outermost: Option<Box<Table>>,
    embedded: Tables,
    /// The embedded trees that the last commit read. No other tells of any change.
    last_read: Vec<TreeId>,
    /// It has seen what the tables have, unless the last commit was of a whole forest.
    watcher: Option<Watcher>,
    images: Images,
    /// Whether a host may offer its tree another grid than that was last given.
    has_new_offers: bool,
    /// The trees that change with time, and when they next do, in the time of the outermost.
    next_changes: FxHashMap<TreeId, f64>,
    time: f64,
    memory: CommitMemory,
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
            outermost: None,
            embedded: Tables::default(),
            last_read: Vec::new(),
            watcher: None,
            images: Images::default(),
            has_new_offers: false,
            next_changes: FxHashMap::default(),
            time: 0.0,
            memory: CommitMemory::default(),
        }
    }

    /// Catches up with the trees. It costs what changed since the last commit, and a look at each
    /// tree. The model then tells what changed.
    ///
    /// A tree is committed before its hosts, but snaps as they show it. If that turns out to have
    /// changed, more [commits](Self::commits) follow at once.
    pub fn commit(&mut self, forest: &Forest<'_>) {
        puffin::profile_scope!("commit", format!("{} layers", forest.host().layer_count()));
        self.watcher = None;
        // Each round settles the grids one tree further in.
        loop {
            self.begin(forest.host());
            self.keep_trees(|id| forest.tree(id).is_some());
            for tree in forest.trees() {
                self.commit_tree(tree, None, Source::Forest(forest));
            }
            if !self.pass_grids_on() {
                break;
            }
        }
    }

    /// Does what a [commit](Self::commit) of the forest of `host` does, but looks only at the trees
    /// that changed. The result stands in for that forest: it keeps all images as they are now.
    pub fn commit_changes<'a>(&mut self, host: &'a Tree) -> Gathered<'a> {
        let mut watcher = self.watcher.take().unwrap_or_default();
        let gathered = watcher.gather(host);
        match &gathered {
            Gathered::All(forest) => self.commit(forest),
            Gathered::Changed(changed) => {
                puffin::profile_scope!("commit", format!("{} layers", host.layer_count()));
                self.begin(host);
                self.commit_changed(changed, &watcher);
                self.watcher = Some(watcher);
                if self.pass_grids_on() {
                    let forest = Forest::new(host);
                    self.commit(&forest);
                    return Gathered::All(forest);
                }
            }
        }
        gathered
    }

    /// Tells whether an embedded tree must be committed again.
    fn pass_grids_on(&mut self) -> bool {
        let outermost = self.outermost.as_deref();
        std::mem::take(&mut self.has_new_offers)
            && outermost.is_some_and(|table| pass_grids_on(table, &mut self.embedded))
    }

    fn commit_changed(&mut self, changed: &ChangedTrees<'_>, watcher: &Watcher) {
        if changed.is_complete() {
            self.keep_trees(|id| changed.tree(id).is_some());
        }
        for &id in changed.gone() {
            self.embedded.remove(&id);
            self.images.forget_tree(id);
            self.next_changes.remove(&id);
        }
        for (tree, hosts) in changed.trees() {
            self.commit_tree(tree, Some(hosts), Source::Watcher(watcher));
        }
    }

    fn begin(&mut self, host: &Tree) {
        self.commits += 1;
        self.time = host.time();
        if self.outermost.as_ref().map(|table| table.root) != Some(host.root()) {
            let mut table = Box::new(Table::new(host.root()));
            table.grids.outside = Some(Grid::OUTPUT);
            self.outermost = Some(table);
            self.embedded.clear();
            self.next_changes.clear();
            self.images = Images::default();
        }
        for id in self.last_read.drain(..) {
            if let Some(table) = self.embedded.get_mut(&id) {
                table.commit = self.commits;
                table.changes.clear();
            }
        }
    }

    fn keep_trees(&mut self, keep: impl Fn(TreeId) -> bool) {
        for (id, _) in self.embedded.extract_if(|&id, _| !keep(id)) {
            self.images.forget_tree(id);
            self.next_changes.remove(&id);
        }
    }

    /// `hosts` is as in [`Commit::hosts`].
    fn commit_tree(&mut self, tree: &Tree, hosts: Option<&[LayerId]>, source: Source<'_>) {
        // Its table is taken out for a moment, so that the others can be read beside it.
        let outermost = self.outermost.take_if(|table| table.root == tree.root());
        let is_outermost = outermost.is_some();
        let known = outermost.or_else(|| self.embedded.remove(&tree.id()));
        let mut table = known.unwrap_or_else(|| Box::new(Table::new(tree.root())));
        table.commit = self.commits;
        let tables = &self.embedded;
        let mut commit = Commit {
            tree,
            table: &mut table,
            images: &mut self.images,
            others: OtherTrees { source, tables },
            hosts,
            memory: &mut self.memory,
        };
        commit.run();
        let lag = self.time - tree.time();
        match tree.next_change() {
            Some(time) => self.next_changes.insert(tree.id(), time + lag),
            None => self.next_changes.remove(&tree.id()),
        };
        self.has_new_offers |= std::mem::take(&mut table.grids.has_new_offers);
        if is_outermost {
            self.outermost = Some(table);
        } else {
            self.embedded.insert(tree.id(), table);
            self.last_read.push(tree.id());
        }
    }

    /// Adds an image of a committed tree to [those of the model](Self::images), though no layer may
    /// show it yet. `find` is asked only if the model lacks it.
    pub fn include_image(&mut self, id: ImageId, find: impl FnOnce() -> Option<Arc<Image>>) {
        if !self.images.contains(id) {
            self.images.set(id, find());
        }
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

    /// The earliest time from which any of its trees may look different without an edit.
    pub fn next_change(&self) -> Option<f64> {
        self.next_changes.values().copied().reduce(f64::min)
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
        self.node(self.outermost.as_ref()?.root)
    }

    /// A layer of any of the trees.
    #[inline]
    pub fn node(&self, id: LayerId) -> Option<Node<'_>> {
        let outermost = self.outermost.as_ref();
        let outermost = outermost.filter(|table| table.root.tree() == id.tree());
        Node::find(outermost.or_else(|| self.embedded.get(&id.tree()))?, id)
    }

    /// The root of the tree that `host` shows, and where.
    #[inline]
    pub fn embedded(&self, host: Node<'_>) -> Option<(Node<'_>, Bounds)> {
        let Primitive::Embedded(embedded) = &host.primitive else {
            return None;
        };
        let rect = Bounds::from(embedded.rect).translated(host.scroll());
        Some((self.node(embedded.root?)?, rect))
    }
}
