//! The effect node: what is done to a layer as a whole.

use plyfold_geometry::glam::{DVec2, Vec3, dvec2};
use plyfold_geometry::{Bounds, ColorMatrix, Homography, Rect};
use plyfold_tree::{BlendMode, Filter, GradientMask, Layer, Mask};

/// What is done to a layer once its content and children are composed.
#[derive(Debug)]
pub struct Effect {
    /// From 0 to 1.
    pub opacity: f32,
    /// As the layer has it. [`Node::blend`](crate::Node::blend) is what applies.
    pub blend: BlendMode,
    /// Few layers have any, so they take no room in the others.
    lists: Option<Box<Lists>>,
}

#[derive(Debug, Default)]
struct Lists {
    masks: Vec<Mask>,
    gradient_masks: Vec<GradientMask>,
    filters: Vec<Filter>,
    backdrop_filters: Vec<Filter>,
    raster_scale: Option<f64>,
    /// No effect, but as rare as one. The masks and the raster's grid have it for their origin.
    scroll: DVec2,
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
        let masks = layer.masks.len() + layer.gradient_masks.len();
        let filters = layer.filters.len() + layer.backdrop_filters.len();
        let raster_scale = layer.raster_scale.fixed();
        if masks + filters > 0 || raster_scale.is_some() || self.lists.is_some() {
            let lists = self.lists.get_or_insert_default();
            (lists.raster_scale, lists.scroll) = (raster_scale, DVec2::ZERO);
            lists.masks.clone_from(&layer.masks);
            lists.gradient_masks.clone_from(&layer.gradient_masks);
            copy_joining_blurs(&layer.filters, &mut lists.filters);
            copy_joining_blurs(&layer.backdrop_filters, &mut lists.backdrop_filters);
        }
    }

    /// Whether it has no blend mode, and has never had more than that and an opacity.
    #[inline]
    pub(crate) fn is_only_opacity(&self) -> bool {
        self.lists.is_none() && self.blend == BlendMode::Normal
    }

    /// The masks that are images. All masks multiply.
    #[inline]
    pub fn masks(&self) -> &[Mask] {
        self.lists.as_ref().map_or(&[], |lists| &lists.masks)
    }

    /// The masks that are gradients.
    #[inline]
    pub fn gradient_masks(&self) -> &[GradientMask] {
        let lists = self.lists.as_ref();
        lists.map_or(&[], |lists| &lists.gradient_masks)
    }

    pub(crate) fn gradient_masks_mut(&mut self) -> &mut [GradientMask] {
        let lists = self.lists.as_mut();
        lists.map_or(&mut [], |lists| &mut lists.gradient_masks)
    }

    /// Whether it has a mask of either kind.
    #[inline]
    pub fn has_masks(&self) -> bool {
        !self.masks().is_empty() || !self.gradient_masks().is_empty()
    }

    /// The rectangle of each mask, outside which the layer is hidden.
    #[inline]
    pub(crate) fn mask_rects(&self) -> impl Iterator<Item = Bounds> {
        let of_images = self.masks().iter().map(|mask| mask.rect);
        let of_gradients = self.gradient_masks().iter().map(|mask| mask.rect);
        of_images.chain(of_gradients).map(Bounds::from)
    }

    /// The same rectangles, in the same order, for snapping.
    pub(crate) fn mask_rects_mut(&mut self) -> impl Iterator<Item = &mut Rect> {
        self.lists.iter_mut().flat_map(|lists| {
            let of_images = lists.masks.iter_mut().map(|mask| &mut mask.rect);
            of_images.chain(lists.gradient_masks.iter_mut().map(|mask| &mut mask.rect))
        })
    }

    /// Applied in order. Blurs in a row have become one.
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

    /// Maps the layer onto its picture, if it has a raster scale.
    #[inline]
    pub fn to_texels(&self) -> Option<Homography> {
        let lists = self.lists.as_ref()?;
        let scale = DVec2::splat(lists.raster_scale?);
        Some(Homography::scale_then_move(scale, -lists.scroll * scale))
    }

    /// The box around what its filters and its raster scale make of something within `bounds`.
    #[inline]
    pub fn drawn_bounds(&self, bounds: Bounds) -> Bounds {
        let Some(lists) = &self.lists else {
            return bounds;
        };
        let filtered = filtered_bounds(bounds, &lists.filters);
        // An edge fills the texel that it is in, and that shows for half a texel more.
        let blurred = |scale: f64| filtered.inflated(DVec2::splat(1.5 / scale));
        lists.raster_scale.map_or(filtered, blurred)
    }

    #[inline]
    pub(crate) fn scroll(&self) -> DVec2 {
        let lists = self.lists.as_ref();
        lists.map_or(DVec2::ZERO, |lists| lists.scroll)
    }

    pub(crate) fn set_scroll(&mut self, scroll: DVec2) {
        self.lists.get_or_insert_default().scroll = scroll;
    }

    /// Whether it has a blend mode, a mask, a raster scale or a filter of the layer itself.
    #[inline]
    pub(crate) fn is_more_than_opacity(&self) -> bool {
        let is_redrawn = |lists: &Lists| !lists.filters.is_empty() || lists.raster_scale.is_some();
        self.blend != BlendMode::Normal
            || self.has_masks()
            || self.lists.as_deref().is_some_and(is_redrawn)
    }
}

/// Gaussians in a row are one Gaussian, whose variance is the sum of theirs. That holds across any
/// colour filter that gives the same before a blur as after it.
fn copy_joining_blurs(filters: &[Filter], joined: &mut Vec<Filter>) {
    joined.clear();
    // The place in `joined` of a blur that the next can join.
    let mut open = None;
    for filter in filters {
        match (filter, open.map(|place| &mut joined[place])) {
            (Filter::Blur(sigma), Some(Filter::Blur(first))) => {
                *first = first.hypot(*sigma);
                continue;
            }
            (Filter::Blur(_), _) => open = Some(joined.len()),
            _ => open = open.filter(|_| filter.color_matrix().is_some_and(is_linear)),
        }
        joined.push(*filter);
    }
}

/// Whether it leaves alpha alone and never clamps, so that it is linear in premultiplied colours.
/// Just such a matrix can be merged with one that follows.
fn is_linear(matrix: ColorMatrix) -> bool {
    matrix.merged(&matrix).is_some()
}

/// Whether no pixel comes out more opaque than it went in.
fn never_adds_alpha(matrix: ColorMatrix) -> bool {
    let [red, green, blue, alpha, offset] = matrix.columns().map(|column| column.w);
    Vec3::new(red, green, blue).max_element() <= 0.0 && alpha <= 1.0 && offset <= 0.0
}

/// How far a blur shows. Beyond three deviations it rounds to nothing in 8 bits.
#[inline]
pub fn blur_reach(sigma: f64) -> f64 {
    3.0 * sigma
}

/// The box around what `filters` make of something within `bounds`.
///
/// Blurs reach as far together as the one Gaussian that they make of alpha, unless a filter between
/// them strengthens their faint edge.
#[inline]
pub fn filtered_bounds(mut bounds: Bounds, filters: &[Filter]) -> Bounds {
    if filters.is_empty() {
        return bounds;
    }
    let blurred = |bounds: Bounds, sigma| bounds.inflated(DVec2::splat(blur_reach(sigma)));
    // Of the blurs that `bounds` does not hold yet.
    let mut sigma = 0.0_f64;
    for filter in filters {
        match filter {
            Filter::Blur(next) => sigma = sigma.hypot(*next),
            Filter::DropShadow(shadow) => {
                let caster = blurred(bounds, std::mem::take(&mut sigma));
                let moved = caster.translated(dvec2(shadow.offset.x, shadow.offset.y));
                bounds = caster.union(blurred(moved, shadow.sigma));
            }
            _ if filter.color_matrix().is_some_and(never_adds_alpha) => {}
            _ => bounds = blurred(bounds, std::mem::take(&mut sigma)),
        }
    }
    blurred(bounds, sigma)
}
