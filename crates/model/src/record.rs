//! All that the model keeps of one layer.
//!
//! One half of a record is *copied* from the layer: its three nodes and its primitive. The other is
//! *measured* from those and from its children. A large tree is mostly plain leaves, so whatever
//! they do not need is kept apart.

use plyfold_geometry::glam::DVec2;
use plyfold_geometry::{Bounds, Homography, Transform};
use plyfold_paths::{Shape, holds};
use plyfold_tree::{Clip, Layer, LayerId};
use slab::Slab;

use crate::changes::NO_SLOT;
use crate::effect::Effect;
use crate::group::Group;
use crate::growth;
use crate::planes::Spaces;
use crate::portion::Portion;
use crate::primitive::Primitive;
use crate::spatial::Spatial;
use crate::totals::{Totals, Traits};

/// A layer's nodes and its primitive, and what was measured of it.
#[derive(Debug)]
pub struct Record {
    /// The layer.
    pub id: LayerId,
    pub(crate) spatial: Spatial,
    clip: Option<Box<Clip>>,
    /// What is done to it as a whole.
    pub effect: Effect,
    /// What it shows under its children.
    pub primitive: Primitive,
    /// A key into the [`Extras`], once it has had a child.
    pub(crate) group: Option<u32>,
    /// It grows from the back to the front of its siblings, but may have gaps.
    pub place_in_parent: u32,
    /// The slot of its parent, unless it is a root.
    pub(crate) parent: u32,
    /// It counts if `has_tag`. An `Option` would cost 8 bytes more.
    tag: u64,
    has_tag: bool,
    /// Whether hit testing finds it and the layers in it.
    pub is_hit_testable: bool,

    /// Whether its children share its 3D space.
    pub is_3d: bool,
    /// Whether anything is done to it as a whole, beyond a transform and a rectangle's clip.
    /// Backdrop filters inside such a layer read nothing outside it: CSS calls it a backdrop root.
    pub has_effect: bool,
    /// The last commit that changed what a view of it would hold.
    pub revision: u64,
    /// The last commit that changed anything of it or in it.
    pub(crate) changed_in: u64,
    /// Where that commit's list of changes has it.
    pub(crate) mark: u32,
    brief: Brief,
    /// A key into the [`Extras`], from when `brief` first cannot reproduce the measures.
    measures: Option<u32>,
}

/// The parts that only some records have, but that a frame reads of each layer that moves. In boxes
/// they would be scattered over the heap, and every read would wait for memory.
#[derive(Debug, Default)]
pub(crate) struct Extras {
    pub(crate) transforms: Slab<Transform>,
    pub(crate) groups: Slab<Group>,
    measures: Slab<Measures>,
    pub(crate) spaces: Spaces,
}

/// A layer's sums, from the inside out.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Measures {
    pub(crate) inner: Totals,
    pub(crate) outline: Bounds,
    pub(crate) outer: Totals,
}

/// The measures of a plain leaf follow from its primitive and from these, in a quarter of the
/// memory.
#[derive(Debug, Default)]
struct Brief {
    bounds: Bounds,
    inner_traits: Traits,
    outer_traits: Traits,
    /// Of the bounds of its primitive.
    inner_opaque: Portion,
    is_outer_opaque: bool,
}

/// A leaf with no more than a flat transform and an opacity. Its brief holds all of its measures.
pub(crate) struct PlainLeaf {
    pub(crate) to_parent: Homography,
    /// Of its primitive, as are the others.
    pub(crate) bounds: Bounds,
    pub(crate) traits: Traits,
    pub(crate) has_opaque_part: bool,
}

impl Extras {
    pub(crate) fn clear(&mut self) {
        self.transforms.clear();
        self.groups.clear();
        self.measures.clear();
        self.spaces.clear();
    }
}

impl Record {
    /// A layer that shows nothing yet.
    pub(crate) fn new(id: LayerId) -> Self {
        Self {
            id,
            spatial: Spatial::IDENTITY,
            clip: None,
            effect: Effect::NONE,
            primitive: Primitive::None,
            group: None,
            place_in_parent: 0,
            parent: NO_SLOT,
            tag: 0,
            has_tag: false,
            is_hit_testable: true,
            is_3d: false,
            has_effect: false,
            revision: 0,
            changed_in: 0,
            mark: u32::MAX,
            brief: Brief::default(),
            measures: None,
        }
    }

    /// Brings the three nodes up to date.
    #[inline]
    pub(crate) fn copy_nodes_from(&mut self, layer: &Layer, extras: &mut Extras) {
        self.spatial.copy_from(layer, &mut extras.transforms);
        self.effect.copy_from(layer);
        self.copy_hit_testing_from(layer);
        match (&mut self.clip, &layer.clip) {
            (Some(own), Some(new)) => **own = new.clone(),
            (own, new) => *own = new.clone().map(Box::new),
        }
    }

    /// Brings up to date what only hit testing reads.
    #[inline]
    pub(crate) fn copy_hit_testing_from(&mut self, layer: &Layer) {
        self.tag = layer.tag.unwrap_or_default();
        self.has_tag = layer.tag.is_some();
        self.is_hit_testable = layer.hit_testable;
    }

    /// The caller's number for it.
    pub fn tag(&self) -> Option<u64> {
        self.has_tag.then_some(self.tag)
    }

    /// The shape outside which it does not show.
    #[inline]
    pub fn clip(&self) -> Option<&Clip> {
        self.clip.as_deref()
    }

    pub(crate) fn clip_mut(&mut self) -> Option<&mut Clip> {
        self.clip.as_deref_mut()
    }

    /// Whether its clip and masks leave a point of its own space to be hit.
    pub fn lets_through(&self, point: DVec2) -> bool {
        let is_in_clip = match self.clip() {
            Some(Clip::Rect(shape)) => shape.contains(point),
            Some(Clip::Path(path, rule)) => holds(&Shape::inside(path, *rule), point),
            _ => true,
        };
        is_in_clip && self.effect.mask_rects().all(|rect| rect.holds(point))
    }

    /// Whether its primitive or anything inside it has any of `traits`.
    #[inline]
    pub fn has_inside(&self, traits: Traits) -> bool {
        self.brief.inner_traits.intersects(traits)
    }

    /// The box around it, as its parent sees it.
    #[inline]
    pub fn bounds(&self) -> Bounds {
        self.brief.bounds
    }

    /// Whether it has any of `traits`, as its parent sees it.
    #[inline]
    pub fn has(&self, traits: Traits) -> bool {
        self.brief.outer_traits.intersects(traits)
    }

    #[inline]
    pub(crate) fn group_in<'a>(&self, extras: &'a Extras) -> Option<&'a Group> {
        Some(&extras.groups[self.group? as usize])
    }

    #[inline]
    fn measures_in<'a>(&self, extras: &'a Extras) -> Option<&'a Measures> {
        Some(&extras.measures[self.measures? as usize])
    }

    #[inline]
    pub(crate) fn inner_in(&self, extras: &Extras) -> Totals {
        if let Some(measures) = self.measures_in(extras) {
            return measures.inner;
        }
        let bounds = self.primitive.bounds();
        Totals {
            opaque: self.brief.inner_opaque.within(bounds),
            ..Totals::of_one(bounds, false, self.brief.inner_traits)
        }
    }

    #[inline]
    pub(crate) fn outline_in(&self, extras: &Extras) -> Bounds {
        match self.measures_in(extras) {
            Some(measures) => measures.outline,
            None if self.brief.bounds.is_empty() => Bounds::EMPTY,
            None => self.primitive.bounds(),
        }
    }

    #[inline]
    pub(crate) fn outer_in(&self, extras: &Extras) -> Totals {
        if let Some(measures) = self.measures_in(extras) {
            return measures.outer;
        }
        let brief = &self.brief;
        let mut outer = Totals::of_one(brief.bounds, brief.is_outer_opaque, brief.outer_traits);
        if brief.is_outer_opaque && brief.inner_opaque != Portion::ALL {
            let to_parent = self.spatial.flattened(&extras.transforms);
            let opaque = brief.inner_opaque.within(self.primitive.bounds());
            outer.opaque = to_parent.map_bounds(opaque);
        }
        outer
    }

    #[inline]
    pub(crate) fn set_measures(&mut self, new: Measures, extras: &mut Extras) {
        self.brief = Brief {
            bounds: new.outer.bounds,
            inner_traits: new.inner.traits,
            outer_traits: new.outer.traits,
            inner_opaque: Portion::of(new.inner.opaque, new.inner.bounds),
            is_outer_opaque: !new.outer.opaque.is_empty(),
        };
        if let Some(key) = self.measures {
            extras.measures[key as usize] = new;
        } else if self.outer_in(extras) != new.outer
            || self.inner_in(extras) != new.inner
            || self.outline_in(extras) != new.outline
        {
            self.measures = Some(growth::insert(&mut extras.measures, new) as u32);
        }
    }

    #[inline]
    pub(crate) fn as_plain_leaf(&self) -> Option<PlainLeaf> {
        let is_plain = self.measures.is_none()
            && self.group.is_none()
            && self.clip.is_none()
            && self.effect.is_only_opacity();
        let to_parent = self.spatial.plain_map().filter(|_| is_plain)?;
        Some(PlainLeaf {
            to_parent,
            bounds: self.primitive.bounds(),
            traits: self.brief.inner_traits,
            has_opaque_part: self.brief.inner_opaque != Portion::NONE,
        })
    }

    /// For a plain leaf whose primitive is as it was.
    #[inline]
    pub(crate) fn set_outer(&mut self, bounds: Bounds, traits: Traits, is_opaque: bool) {
        self.brief.bounds = bounds;
        self.brief.outer_traits = traits;
        self.brief.is_outer_opaque = is_opaque;
    }

    /// Frees its extras, and gives the slots of its children.
    pub(crate) fn free(self, extras: &mut Extras) -> Vec<u32> {
        self.spatial.free(&mut extras.transforms);
        if self.is_3d {
            extras.spaces.remove(self.id);
        }
        if let Some(key) = self.measures {
            extras.measures.remove(key as usize);
        }
        let group = self.group.map(|key| extras.groups.remove(key as usize));
        group.map_or_else(Vec::new, |group| group.siblings.slots().collect())
    }

    /// For a layer that has left its parent: gives where it was, and leaves it nowhere.
    pub(crate) fn take_bounds(&mut self) -> Bounds {
        std::mem::take(&mut self.brief.bounds)
    }
}
