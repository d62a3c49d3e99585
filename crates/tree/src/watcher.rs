//! Follows a tree and the trees inside it from frame to frame, at the cost of those that change.
//!
//! A [`Forest`] reads every tree. A [`Watcher`] remembers which layer shows which tree, and is told
//! of each edit. It reads the edited trees, and those on the way to them.
//!
//! That works while every layer shows its tree. Where a cycle or a limit hides one, which one it is
//! depends on all of them, so a whole forest is gathered instead.

use std::sync::Arc;
use std::thread::Thread;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::inbox::{Hold, Inbox, SharedKey, Subscription};
use crate::shared::WeakTree;
use crate::{Forest, LayerId, Revision, SharedTree, Tree, TreeId};

/// Stands for the outermost tree, which need not be shared. No shared tree has this key.
const OUTERMOST: SharedKey = 0;

/// Tells which of the trees inside a tree have changed since it last looked. It keeps none alive.
#[derive(Debug, Default)]
pub struct Watcher {
    inbox: Arc<Inbox>,
    members: FxHashMap<SharedKey, Member>,
    by_id: Arc<TreesById>,
}

/// The trees that show. The outermost is listed too, but cannot be reached.
type TreesById = FxHashMap<TreeId, WeakTree>;

/// What a [`Watcher`] found. For as long as it lives, all the trees keep their images as they were
/// then, the unchanged ones too.
#[derive(Debug)]
pub enum Gathered<'a> {
    /// Every tree, any of which may have changed.
    All(Forest<'a>),
    /// Only those that need a look.
    Changed(ChangedTrees<'a>),
}

/// The outermost tree, and the trees inside it that are new, were edited, or show one that was.
#[derive(Debug)]
pub struct ChangedTrees<'a> {
    host: &'a Tree,
    embedded: FxHashMap<TreeId, Arc<Tree>>,
    /// Each after all that it shows.
    order: Vec<Visited>,
    /// Those of the outermost tree, as in [`Visited::hosts`].
    hosts: Vec<LayerId>,
    gone: Vec<TreeId>,
    is_complete: bool,
    all: Option<Arc<TreesById>>,
    _hold: Hold,
}

#[derive(Debug)]
struct Visited {
    id: TreeId,
    /// Its layers that may show another tree than before, or one that changed.
    hosts: Vec<LayerId>,
}

/// What is remembered of one tree.
#[derive(Debug, Default)]
struct Member {
    root: Option<LayerId>,
    /// How far the journal of its hosts has been read.
    seen: Option<Revision>,
    shows: FxHashMap<LayerId, Shown>,
    shown_by: FxHashSet<(SharedKey, LayerId)>,
    /// Its own layers, and those of the trees inside it as often as they show.
    layers: usize,
    /// The part of that which is in other trees.
    layers_inside: u64,
    /// Trees nest at most this deep inside it.
    height: usize,
    state: State,
    /// Its layers whose trees are outdated.
    outdated_hosts: Vec<LayerId>,
    shared: WeakTree,
    _subscription: Option<Arc<Subscription>>,
}

#[derive(Clone, Copy, Debug)]
struct Shown {
    key: SharedKey,
    /// What it adds to [`Member::layers_inside`].
    layers: u64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum State {
    #[default]
    Outdated,
    BeingRead,
    Current,
}

/// There may be a cycle, or a tree past a limit.
struct MayHideTrees;

impl Watcher {
    /// Catches up with `host` and all that it shows. Once it knows a tree that shows no other, it
    /// allocates nothing for it.
    pub fn gather<'a>(&mut self, host: &'a Tree) -> Gathered<'a> {
        let outermost = self.members.get(&OUTERMOST);
        let is_complete = outermost.is_none_or(|it| it.root != Some(host.root()));
        if is_complete {
            *self = Self::default();
            self.members.insert(OUTERMOST, Member::default());
        }
        let mut edited = Vec::new();
        let hold = self.inbox.collect(&mut edited);
        self.outdate(edited);

        let mut round = Round {
            watcher: self,
            unshown: Vec::new(),
            found: ChangedTrees {
                host,
                embedded: FxHashMap::default(),
                order: Vec::new(),
                hosts: Vec::new(),
                gone: Vec::new(),
                is_complete,
                all: None,
                _hold: hold,
            },
        };
        if let Ok(hosts) = round.read(OUTERMOST, host, 0) {
            round.found.hosts = hosts;
            round.forget_unshown();
            round.found.all = Some(Arc::clone(&round.watcher.by_id));
            Gathered::Changed(round.found)
        } else {
            *self = Self::default();
            Gathered::All(Forest::new(host))
        }
    }

    /// Whether a tree inside has been edited since it last looked.
    pub(crate) fn has_news(&self) -> bool {
        self.inbox.has_news()
    }

    /// Has the next edit of such a tree unpark a thread.
    pub(crate) fn wake_on_news(&self, thread: Thread) {
        self.inbox.wake_on_news(thread);
    }

    /// The root of what a layer shows for `shared`, after [`Gathered::Changed`].
    pub fn root_of(&self, shared: &SharedTree) -> Option<LayerId> {
        self.members.get(&shared.key())?.root
    }

    /// Marks these trees, and the way to them from the outermost.
    fn outdate(&mut self, mut pending: Vec<SharedKey>) {
        while let Some(key) = pending.pop() {
            let member = self.members.get_mut(&key);
            let Some(member) = member.filter(|it| it.state == State::Current) else {
                continue;
            };
            member.state = State::Outdated;
            let shown_by = std::mem::take(&mut member.shown_by);
            for &(outer, host) in &shown_by {
                self.member(outer).outdated_hosts.push(host);
                pending.push(outer);
            }
            self.member(key).shown_by = shown_by;
        }
    }

    fn member(&mut self, key: SharedKey) -> &mut Member {
        let member = self.members.get_mut(&key);
        member.expect("a tree is known while it shows another or is shown")
    }
}

/// One call of [`Watcher::gather`].
struct Round<'w, 'a> {
    watcher: &'w mut Watcher,
    /// The trees that a layer has ceased to show.
    unshown: Vec<SharedKey>,
    found: ChangedTrees<'a>,
}

impl Round<'_, '_> {
    /// Brings a member up to date, and all that it shows. Gives its [`Visited::hosts`].
    fn read(
        &mut self,
        key: SharedKey,
        tree: &Tree,
        depth: usize,
    ) -> Result<Vec<LayerId>, MayHideTrees> {
        self.identify(key, tree)?;
        let member = self.watcher.member(key);
        member.state = State::BeingRead;
        let hosts = member.take_hosts_to_read(tree);
        for &host in &hosts {
            self.unlink(key, host);
            if let Some(shared) = tree.shown_by(host) {
                self.read_shared(shared, depth + 1)?;
                self.link(key, host, shared.key())?;
            }
        }
        let member = self.watcher.member(key);
        member.state = State::Current;
        let inside = usize::try_from(member.layers_inside).unwrap_or(usize::MAX);
        member.layers = inside.saturating_add(tree.layer_count() + 1);
        Ok(hosts)
    }

    /// An edit may have put another tree in the place of the one that was shared.
    fn identify(&mut self, key: SharedKey, tree: &Tree) -> Result<(), MayHideTrees> {
        let member = self.watcher.member(key);
        if member.root == Some(tree.root()) {
            return Ok(());
        }
        member.seen = None;
        let (old, shared) = (member.root.replace(tree.root()), member.shared.clone());
        let by_id = Arc::make_mut(&mut self.watcher.by_id);
        if let Some(old) = old {
            by_id.remove(&old.tree());
            self.found.gone.push(old.tree());
        }
        let is_new = by_id.insert(tree.id(), shared).is_none();
        is_new.then_some(()).ok_or(MayHideTrees)
    }

    fn read_shared(&mut self, shared: &SharedTree, depth: usize) -> Result<(), MayHideTrees> {
        let Watcher { members, inbox, .. } = &mut *self.watcher;
        // It subscribes before it reads, so that no edit falls between the two.
        let member = members.entry(shared.key()).or_insert_with(|| Member {
            shared: shared.downgrade(),
            _subscription: Some(shared.subscribe(inbox)),
            ..Member::default()
        });
        match member.state {
            State::Current => Ok(()),
            State::Outdated if depth <= Forest::MAX_DEPTH => {
                let tree = shared.snapshot();
                let (id, hosts) = (tree.id(), self.read(shared.key(), &tree, depth)?);
                self.found.order.push(Visited { id, hosts });
                self.found.embedded.insert(id, tree);
                Ok(())
            }
            State::Outdated | State::BeingRead => Err(MayHideTrees),
        }
    }

    fn link(
        &mut self,
        outer: SharedKey,
        host: LayerId,
        key: SharedKey,
    ) -> Result<(), MayHideTrees> {
        let inner = self.watcher.member(key);
        if inner.layers > Forest::MAX_LAYERS || inner.height >= Forest::MAX_DEPTH {
            return Err(MayHideTrees);
        }
        inner.shown_by.insert((outer, host));
        let (layers, height) = (inner.layers as u64, inner.height + 1);
        let outer = self.watcher.member(outer);
        outer.shows.insert(host, Shown { key, layers });
        outer.layers_inside += layers;
        outer.height = outer.height.max(height);
        Ok(())
    }

    fn unlink(&mut self, outer: SharedKey, host: LayerId) {
        let member = self.watcher.member(outer);
        if let Some(shown) = member.shows.remove(&host) {
            member.layers_inside -= shown.layers;
            let inner = self.watcher.member(shown.key);
            inner.shown_by.remove(&(outer, host));
            self.unshown.push(shown.key);
        }
    }

    fn forget_unshown(&mut self) {
        let watcher = &mut *self.watcher;
        while let Some(key) = self.unshown.pop() {
            let is_unshown = |member: &Member| member.shown_by.is_empty();
            if watcher.members.get(&key).is_some_and(is_unshown)
                && let Some(member) = watcher.members.remove(&key)
            {
                for (host, shown) in member.shows {
                    watcher.member(shown.key).shown_by.remove(&(key, host));
                    self.unshown.push(shown.key);
                }
                if let Some(root) = member.root {
                    Arc::make_mut(&mut watcher.by_id).remove(&root.tree());
                    self.found.gone.push(root.tree());
                }
            }
        }
        // A tree may have moved from one shared tree into another.
        self.found.gone.retain(|id| !watcher.by_id.contains_key(id));
    }
}

impl Member {
    fn take_hosts_to_read(&mut self, tree: &Tree) -> Vec<LayerId> {
        let mut hosts = std::mem::take(&mut self.outdated_hosts);
        let seen = self.seen.replace(tree.hosts().revision());
        match seen.and_then(|seen| tree.hosts().changed_since(seen, tree.id())) {
            Some(changed) => hosts.extend(changed),
            None => hosts.extend(self.shows.keys().copied().chain(tree.hosts().iter())),
        }
        hosts
    }
}

impl Gathered<'_> {
    /// Looks at the tree with this id, if it shows. One that did not need a look before is taken as
    /// it is now.
    pub fn read<Found>(&self, id: TreeId, read: impl FnOnce(&Tree) -> Found) -> Option<Found> {
        let changed = match self {
            Self::All(forest) => return forest.tree(id).map(read),
            Self::Changed(changed) => changed,
        };
        if let Some(tree) = changed.tree(id) {
            return Some(read(tree));
        }
        let tree = changed.all.as_ref()?.get(&id)?.snapshot()?;
        (tree.id() == id).then(|| read(&tree))
    }
}

impl ChangedTrees<'_> {
    /// Each tree after all that it shows, with those of its layers that may show another tree than
    /// before, or one that changed. Such a layer may be listed twice, or be gone.
    pub fn trees(&self) -> impl Iterator<Item = (&Tree, &[LayerId])> {
        let visited = self.order.iter();
        let embedded = visited.map(|it| (&*self.embedded[&it.id], &it.hosts[..]));
        embedded.chain([(self.host, &self.hosts[..])])
    }

    /// The tree with this id, if it is one of them.
    pub fn tree(&self, id: TreeId) -> Option<&Tree> {
        if id == self.host.id() {
            Some(self.host)
        } else {
            self.embedded.get(&id).map(Arc::as_ref)
        }
    }

    /// The trees that no longer show.
    pub fn gone(&self) -> &[TreeId] {
        &self.gone
    }

    /// Whether the watcher has started afresh. These are all the trees then, and any other is gone.
    pub fn is_complete(&self) -> bool {
        self.is_complete
    }
}
