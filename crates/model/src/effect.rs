//! The effect node: what is done to a layer as a whole.

use plyfold_geometry::Bounds;
use plyfold_geometry::glam::{DVec2, dvec2};
use plyfold_tree::{BlendMode, Filter, Layer, Mask};

/// What is done to a layer once its content and children are composed.
#[derive(Debug)]
pub struct Effect {
    /// From 0 to 1.
    pub opacity: f32,
    /// How it mixes with what its parent has drawn so far.
    pub blend: BlendMode,
    /// Few layers have any, so they take no room in the others.
    lists: Option<Box<Lists>>,
}

#[derive(Debug, Default)]
struct Lists {
    masks: Vec<Mask>,
    filters: Vec<Filter>,
    backdrop_filters: Vec<Filter>,
}

impl Effect {
    pub(crate) const NONE: Self = Self {
        opacity: 1.0,
        blend: BlendMode::Normal,
        lists: None,
    };

    #[inline]
    pub(crate) fn copy_from(&mut self, layer: &Layer) {
        self.opacity = layer.opacity;
        self.blend = layer.blend;
        let count = layer.masks.len() + layer.filters.len() + layer.backdrop_filters.len();
        if count > 0 || self.lists.is_some() {
            let lists = self.lists.get_or_insert_default();
            lists.masks.clone_from(&layer.masks);
            lists.filters.clone_from(&layer.filters);
            lists.backdrop_filters.clone_from(&layer.backdrop_filters);
        }
    }

    /// Their alphas multiply.
    #[inline]
    pub fn masks(&self) -> &[Mask] {
        self.lists.as_ref().map_or(&[], |lists| &lists.masks)
    }

    /// Applied in order.
    #[inline]
    pub fn filters(&self) -> &[Filter] {
        self.lists.as_ref().map_or(&[], |lists| &lists.filters)
    }

    /// Filters of what is behind the layer.
    #[inline]
    pub fn backdrop_filters(&self) -> &[Filter] {
        let lists = self.lists.as_ref();
        lists.map_or(&[], |lists| &lists.backdrop_filters)
    }

    /// Whether it has a blend mode, a mask or a filter of the layer itself.
    #[inline]
    pub(crate) fn is_more_than_opacity(&self) -> bool {
        self.blend != BlendMode::Normal || !self.masks().is_empty() || !self.filters().is_empty()
    }
}

/// How far a blur shows. Beyond three deviations it rounds to nothing in 8 bits.
#[inline]
pub fn blur_reach(sigma: f64) -> f64 {
    3.0 * sigma
}

/// The box around what `filters` make of something within `bounds`.
#[inline]
pub fn filtered_bounds(bounds: Bounds, filters: &[Filter]) -> Bounds {
    filters.iter().fold(bounds, |bounds, filter| match filter {
        Filter::Blur(sigma) => bounds.inflated(DVec2::splat(blur_reach(*sigma))),
        Filter::DropShadow(shadow) => {
            let moved = bounds.translated(dvec2(shadow.offset.x, shadow.offset.y));
            bounds.union(moved.inflated(DVec2::splat(blur_reach(shadow.sigma))))
        }
        _ => bounds,
    })
}
