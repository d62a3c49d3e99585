//! All that the model keeps of one layer.
//!
//! One half of a record is *copied* from the layer: its three nodes and its primitive. The other is
//! *measured* from those and from its children. A large tree is mostly plain leaves, so whatever
//! they do not need is boxed.

use plyfold_geometry::Bounds;
use plyfold_geometry::glam::DVec2;
use plyfold_tree::{Clip, Layer, LayerId};

use crate::effect::Effect;
use crate::group::Group;
use crate::primitive::Primitive;
use crate::primitive::path::in_fill;
use crate::spatial::Spatial;
use crate::totals::{Totals, Traits};

/// A layer's nodes and its primitive, and what was measured of it.
#[derive(Debug)]
pub struct Record {
    /// The layer.
    pub id: LayerId,
    /// Where it is.
    pub spatial: Spatial,
    clip: Option<Box<Clip>>,
    /// What is done to it as a whole.
    pub effect: Effect,
    /// What it shows under its children.
    pub primitive: Primitive,
    pub(crate) group: Option<Box<Group>>,
    /// Among its siblings, counted from the back.
    pub place_in_parent: u32,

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
    /// Allocated when `brief` first cannot reproduce them, and then kept.
    measures: Option<Box<Measures>>,
}

/// A layer's sums, from the inside out.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Measures {
    pub(crate) inner: Totals,
    pub(crate) outline: Bounds,
    pub(crate) outer: Totals,
}

/// The measures of a plain leaf follow from its primitive and from these, in a fifth of the memory.
#[derive(Debug, Default)]
struct Brief {
    bounds: Bounds,
    inner_traits: Traits,
    outer_traits: Traits,
    is_inner_opaque: bool,
    is_outer_opaque: bool,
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
    pub(crate) fn copy_nodes_from(&mut self, layer: &Layer) {
        self.spatial.copy_from(layer);
        self.effect.copy_from(layer);
        match (&mut self.clip, &layer.clip) {
            (Some(own), Some(new)) => **own = new.clone(),
            (own, new) => *own = new.clone().map(Box::new),
        }
    }

    /// The shape outside which it does not show.
    #[inline]
    pub fn clip(&self) -> Option<&Clip> {
        self.clip.as_deref()
    }

    /// Whether its clip and masks leave a point of its own space to be hit.
    pub fn lets_through(&self, point: DVec2) -> bool {
        let is_in_clip = match self.clip() {
            Some(Clip::Rect(shape)) => shape.contains(point),
            Some(Clip::Path(path, rule)) => in_fill(path, *rule, point),
            _ => true,
        };
        let mut masks = self.effect.masks().iter();
        is_in_clip && masks.all(|mask| Bounds::from(mask.rect).holds(point))
    }

    /// Its primitive and its children, in its own space.
    #[inline]
    pub fn inner(&self) -> Totals {
        let Some(measures) = &self.measures else {
            let Brief {
                is_inner_opaque,
                inner_traits,
                ..
            } = self.brief;
            return Totals::of_one(self.primitive.bounds(), is_inner_opaque, inner_traits);
        };
        measures.inner
    }

    /// The traits of [`inner`](Self::inner).
    #[inline]
    pub fn has_inside(&self, traits: Traits) -> bool {
        self.brief.inner_traits.intersects(traits)
    }

    /// What its filters, clip and masks leave of [`inner`](Self::inner).
    #[inline]
    pub fn outline(&self) -> Bounds {
        match &self.measures {
            Some(measures) => measures.outline,
            None if self.brief.bounds.is_empty() => Bounds::EMPTY,
            None => self.primitive.bounds(),
        }
    }

    /// The layer as its parent sees it.
    #[inline]
    pub fn outer(&self) -> Totals {
        let Some(measures) = &self.measures else {
            let brief = &self.brief;
            return Totals::of_one(brief.bounds, brief.is_outer_opaque, brief.outer_traits);
        };
        measures.outer
    }

    /// The bounds of [`outer`](Self::outer).
    #[inline]
    pub fn bounds(&self) -> Bounds {
        self.brief.bounds
    }

    /// The traits of [`outer`](Self::outer).
    #[inline]
    pub fn has(&self, traits: Traits) -> bool {
        self.brief.outer_traits.intersects(traits)
    }

    /// The sum of its children, in its own space.
    #[inline]
    pub fn children_totals(&self) -> Option<&Totals> {
        self.group.as_ref().map(|group| &group.totals)
    }

    /// Whether a child of it has a blend mode.
    #[inline]
    pub fn has_blended_child(&self) -> bool {
        let children = self.children_totals();
        children.is_some_and(|children| children.has(Traits::BLENDS))
    }

    /// How many children it has.
    #[inline]
    pub fn child_count(&self) -> usize {
        self.child_slots().len()
    }

    #[inline]
    pub(crate) fn child_slots(&self) -> &[u32] {
        self.group.as_ref().map_or(&[], |group| &group.slots)
    }

    #[inline]
    pub(crate) fn set_measures(&mut self, new: Measures) {
        self.brief = Brief {
            bounds: new.outer.bounds,
            inner_traits: new.inner.traits,
            outer_traits: new.outer.traits,
            is_inner_opaque: !new.inner.opaque.is_empty(),
            is_outer_opaque: !new.outer.opaque.is_empty(),
        };
        if let Some(measures) = &mut self.measures {
            **measures = new;
        } else if self.outer() != new.outer
            || self.inner() != new.inner
            || self.outline() != new.outline
        {
            self.measures = Some(Box::new(new));
        }
    }

    /// For a layer that has left its parent: gives where it was, and leaves it nowhere.
    pub(crate) fn take_bounds(&mut self) -> Bounds {
        std::mem::take(&mut self.brief.bounds)
    }
}
