//! A layer's place in the model, from which its children and its changes can be reached.

use std::ops::Deref;

use plyfold_geometry::{Bounds, Color, Homography, Transform};
use plyfold_tree::LayerId;

use crate::changes::{ChangedInside, ChangedPart};
use crate::chunk::Chunk;
use crate::group::Group;
use crate::index::ChildIndex;
use crate::planes::Spaces;
use crate::primitive::Primitive;
use crate::record::Record;
use crate::table::{Table, slot_of};
use crate::totals::{Totals, Traits};

/// Children that come in one commit and are at least this many are taken to stay as they are.
const LIKELY_TO_STAY: u32 = 1024;

/// A [`Record`] in its tree.
#[derive(Clone, Copy)]
pub struct Node<'a> {
    record: &'a Record,
    table: &'a Table,
}

impl Deref for Node<'_> {
    type Target = Record;

    #[inline]
    fn deref(&self) -> &Record {
        self.record
    }
}

/// Its place and its measures.
impl<'a> Node<'a> {
    /// Its transform, with depth dropped.
    #[inline]
    pub fn to_parent(self) -> Homography {
        self.spatial.flattened(&self.table.extras.transforms)
    }

    #[inline]
    pub(crate) fn transform(self) -> Transform {
        self.spatial.transform(&self.table.extras.transforms)
    }

    /// Whether the viewer sees its back, and that is not to be drawn.
    #[inline]
    pub(crate) fn is_turned_away(self) -> bool {
        !self.spatial.shows_its_back && self.transform().shows_back()
    }

    /// Whether it snaps or would, or a layer of the tree that it shows.
    #[inline]
    pub(crate) fn has_snapping(self) -> bool {
        self.spatial.asks_to_snap
            || self.spatial.is_snapped
            || matches!(&self.primitive, Primitive::Embedded(it) if it.inside.has(Traits::SNAPS))
    }

    /// Its primitive and its children, in its own space.
    #[inline]
    pub fn inner(self) -> Totals {
        self.inner_in(&self.table.extras)
    }

    /// What its filters, clip and masks leave of [`inner`](Self::inner).
    #[inline]
    pub fn outline(self) -> Bounds {
        self.outline_in(&self.table.extras)
    }

    /// The layer as its parent sees it.
    #[inline]
    pub fn outer(self) -> Totals {
        self.outer_in(&self.table.extras)
    }

    /// The sum of its children, in its own space.
    #[inline]
    pub fn children_totals(self) -> Option<&'a Totals> {
        Some(&self.group()?.totals)
    }

    /// Whether a child of it has a blend mode.
    #[inline]
    pub fn has_blended_child(self) -> bool {
        let children = self.children_totals();
        children.is_some_and(|children| children.has(Traits::BLENDS))
    }
}

/// The hierarchy.
impl<'a> Node<'a> {
    #[inline]
    pub(crate) fn find(table: &'a Table, id: LayerId) -> Option<Self> {
        let record = table.get(id)?;
        Some(Self { record, table })
    }

    #[inline]
    pub(crate) fn at(table: &'a Table, slot: u32) -> Option<Self> {
        let record = table.at(slot)?;
        Some(Self { record, table })
    }

    /// Another layer of its tree.
    #[inline]
    pub(crate) fn in_slot(self, slot: u32) -> Option<Self> {
        Self::at(self.table, slot)
    }

    /// The indices of the 3D layers of its tree.
    #[inline]
    pub(crate) fn spaces(self) -> &'a Spaces {
        &self.table.extras.spaces
    }

    /// Its record, for longer than the node lives.
    #[inline]
    pub fn record(self) -> &'a Record {
        self.record
    }

    /// Whether it is the root of its tree.
    #[inline]
    pub fn is_root(self) -> bool {
        self.id == self.table.root
    }

    /// It and the layers that it is in, up to the root of its tree.
    pub fn lineage(self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), |node| node.in_slot(node.parent))
    }

    /// The colour under its tree.
    #[inline]
    pub fn tree_background(self) -> Color {
        self.table.background
    }

    #[inline]
    fn group(self) -> Option<&'a Group> {
        self.group_in(&self.table.extras)
    }

    /// How many children it has. Their places may have gaps, so this is no bound on those.
    #[inline]
    pub fn child_count(self) -> usize {
        self.group().map_or(0, |group| group.siblings.len())
    }

    /// The child at a place, if there is one.
    #[inline]
    pub fn child(self, place: u32) -> Option<Self> {
        Self::at(self.table, self.group()?.siblings.at(place)?.slot)
    }

    /// The place of the foremost child behind `place`. With `u32::MAX`, that of the foremost of all.
    #[inline]
    pub fn place_behind(self, place: u32) -> Option<u32> {
        self.group()?.siblings.place_behind(place)
    }

    /// Adds the places of all of its children to `found`, back to front.
    #[inline]
    pub fn list_places(self, found: &mut Vec<u32>) {
        if let Some(group) = self.group() {
            found.reserve(group.siblings.len());
            group.siblings.places().for_each(|place| found.push(place));
        }
    }

    /// Adds the places of the children that have any of `traits` to `found`, back to front.
    pub fn search_traits(self, traits: Traits, found: &mut Vec<u32>) {
        let Some(group) = self.group().filter(|group| group.totals.has(traits)) else {
            return;
        };
        if let Some(index) = &group.index {
            self.ask(index, |sum| sum.has(traits), |it| it.has(traits), found);
        } else {
            let having = self.children().filter(|child| child.has(traits));
            found.extend(having.map(|child| child.place_in_parent));
        }
    }

    /// Adds the places of the wanted children to `found`, back to front. It looks only into the
    /// sums that may hold one.
    fn ask(
        self,
        index: &ChildIndex,
        may_hold: impl Fn(&Totals) -> bool,
        is_wanted: impl Fn(&Record) -> bool,
        found: &mut Vec<u32>,
    ) {
        let first = found.len();
        index.search(may_hold, |slot| {
            let child = Self::at(self.table, slot).filter(|child| is_wanted(child));
            found.extend(child.map(|child| child.place_in_parent));
        });
        found[first..].sort_unstable();
    }

    /// Back to front.
    #[inline]
    pub fn children(self) -> impl DoubleEndedIterator<Item = Self> {
        let slots = self.group().into_iter().flat_map(|it| it.siblings.slots());
        slots.filter_map(move |slot| Self::at(self.table, slot))
    }

    /// The children in one of its chunks, back to front.
    #[inline]
    pub fn children_in(self, chunk: &Chunk) -> impl Iterator<Item = Self> + use<'a> {
        let group = self.group();
        let entries = group.map_or(&[][..], |it| it.siblings.within(chunk.places.clone()));
        entries.iter().filter_map(move |it| self.in_slot(it.slot))
    }

    /// The chunk that holds the child at a place, if one does.
    #[inline]
    pub fn chunk_at(self, place: u32) -> Option<&'a Chunk> {
        let group = self.group()?;
        group.chunks.at(&group.siblings, place)
    }

    /// The chunk of its children that has this [number](Chunk::number), if one does.
    #[inline]
    pub fn chunk_numbered(self, number: u32) -> Option<&'a Chunk> {
        self.group()?.chunks.get(number)
    }

    /// Whether it has enough children to be [searched](Self::search).
    #[inline]
    pub fn has_index(self) -> bool {
        self.group().is_some_and(|group| group.index.is_some())
    }

    /// Asks the index for the children that may touch `area`, which is in the space that `to_area`
    /// maps this layer into. Adds their places to `found`, back to front, and tells whether it did:
    /// it does not if there is no index, or any child may.
    pub fn search(self, to_area: &Homography, area: Bounds, found: &mut Vec<u32>) -> bool {
        if let Some(group) = self.group()
            && let Some(index) = &group.index
            && let Some(from_area) = to_area.inverse()
        {
            // One pixel more makes up for rounding.
            let area = from_area.map_bounds(area.inflated([1.0; 2].into()));
            if !area.contains(group.totals.bounds) {
                let is_near = |child: &Record| child.bounds().touches(area);
                self.ask(index, |sum| sum.bounds.touches(area), is_near, found);
                return true;
            }
        }
        false
    }
}

/// What the last commit changed.
impl<'a> Node<'a> {
    /// Whether anything in its tree may have changed. Nothing more is known then.
    #[inline]
    pub fn tree_changed_wholly(self) -> bool {
        self.table.changes.is_everything
    }

    /// Whether anything of it or in it changed.
    #[inline]
    pub fn changed(self) -> bool {
        self.changed_in == self.table.commit
    }

    /// Whether all of its pixels may have changed, not just those of some parts and children.
    #[inline]
    pub fn changed_wholly(self) -> bool {
        let mark = self.table.mark_of(self.record);
        mark.map_or(self.changed(), |mark| mark.is_whole)
    }

    /// Whether it is new, or has another parent or another place among its siblings.
    #[inline]
    pub fn was_attached(self) -> bool {
        let mark = self.table.mark_of(self.record);
        mark.map_or(self.changed(), |mark| mark.is_attached)
    }

    /// How its subtree changed, if it did and its tree was not built anew.
    #[inline]
    pub fn changed_inside(self) -> Option<&'a ChangedInside> {
        let mark = self.table.mark_of(self.record)?;
        self.table.changes.insides.get(mark.inside as usize)
    }

    /// Where it was in its parent before.
    #[inline]
    pub fn old_bounds(self) -> Bounds {
        let mark = self.table.mark_of(self.record);
        mark.map_or(self.bounds(), |mark| mark.old_bounds)
    }

    /// The children that [changed](Self::changed), in no order.
    #[inline]
    pub fn changed_children(self) -> impl Iterator<Item = Self> {
        let table = self.table;
        let first = table.mark_of(self.record).map(|mark| mark.first_child);
        let first = first.and_then(|slot| Self::at(table, slot));
        std::iter::successors(first, move |child| {
            Self::at(table, table.mark_of(child.record)?.next_sibling)
        })
    }

    /// The parts of its own space that changed, besides those children.
    pub fn changed_parts(self) -> impl Iterator<Item = ChangedPart> + use<'a> {
        self.table.changes.parts_of(slot_of(self.id))
    }

    /// Whether one of its chunks is likely to be the same in the next frame, if the last one showed
    /// the commit `drawn`. There may have been several since, as each hit test makes one.
    #[inline]
    pub fn expects_to_keep(self, chunk: &Chunk, drawn: u64) -> bool {
        let came_at_once = || {
            let group = self.group();
            group.is_some_and(|it| it.started_in > drawn && it.totals.layers >= LIKELY_TO_STAY)
        };
        chunk.changed_in <= drawn || came_at_once()
    }
}
