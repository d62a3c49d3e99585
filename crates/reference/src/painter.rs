//! The walk over the tree, back to front.

use std::cell::{Cell, RefCell};

use glam::Vec4;
use plyfold_geometry::{Bounds, Homography, PixelRect};
use plyfold_tree::{BlendMode, Content, Forest, GradientMask, Image, ImageId, Layer, LayerId};
use rustc_hash::FxHashMap;

use crate::blend::{blend, clears, mask_value, over};
use crate::canvas::{self, Canvas, overlap};
use crate::content::clip_coverage;
use crate::coverage;
use crate::error::Result;
use crate::extent::Extent;
use crate::filters;
use crate::gradient::color_at;
use crate::grid::center_in_layer;
use crate::memory::{FILTER_COPIES, Memory, check_free};
use crate::node::Node;
use crate::sampling::Mipmaps;
use crate::surface::Surface;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Mode {
    Picture,
    /// This layer's content is white and all other content black; nothing is filtered or blended.
    Spotlight(Option<LayerId>),
}

/// In every method, `map` leads to the pixels of the surface, and no pixel outside `limit` is
/// touched.
pub(crate) struct Painter<'a> {
    pub(crate) forest: &'a Forest<'a>,
    pub(crate) externals: &'a [(ImageId, &'a Image)],
    pub(crate) mode: Mode,
    pub(crate) memory: Memory,
    /// The pixels of the surface in hand in which subpixel text keeps its channels apart.
    pub(crate) subpixel_area: Cell<PixelRect>,
    /// The layers that were painted under a spotlight.
    pub(crate) painted: RefCell<Vec<LayerId>>,
    pub(crate) extents: RefCell<FxHashMap<LayerId, Extent>>,
    pub(crate) mipmaps: Mipmaps,
}

impl<'a> Painter<'a> {
    pub(crate) fn new(forest: &'a Forest<'a>, externals: &'a [(ImageId, &'a Image)]) -> Self {
        Self {
            forest,
            externals,
            mode: Mode::Picture,
            memory: Memory::default(),
            subpixel_area: Cell::default(),
            painted: RefCell::default(),
            extents: RefCell::default(),
            mipmaps: Mipmaps::default(),
        }
    }

    /// Runs `draw`, which fills a surface of its own.
    pub(crate) fn with_subpixel_area<T>(&self, area: PixelRect, draw: impl FnOnce() -> T) -> T {
        let outer = self.subpixel_area.replace(area);
        let result = draw();
        self.subpixel_area.set(outer);
        result
    }

    pub(crate) fn embedded_root(&self, host: Node<'a>) -> Option<Node<'a>> {
        let Content::Tree(content) = &host.layer.content else {
            return None;
        };
        self.forest
            .shown_in(host.tree.id(), &content.tree)
            .map(|tree| host.root_of(tree))
    }

    /// Draws the child of a flat parent; `parent_map` starts in the parent's space.
    pub(crate) fn draw(
        &self,
        node: Node<'a>,
        parent_map: &Homography,
        surface: &mut Surface,
        limit: PixelRect,
    ) -> Result {
        if self.mode != Mode::Picture && node.is_mask() {
            // A mask decides what shows, by its own colours.
            return Self::new(self.forest, self.externals).draw(node, parent_map, surface, limit);
        }
        if clears(self.blend_of(node)) && !node.clears_within_limits() {
            return self.draw_unbounded(node, parent_map, surface, limit);
        }
        let limit = overlap(limit, pixels_near(self.extent(node).placed, parent_map));
        if limit.is_empty() {
            return Ok(());
        }
        with_stack(|| {
            if node.keeps_3d() {
                self.draw_by_depth(node.planes(), parent_map, surface, limit)
            } else {
                self.draw_flat(
                    node,
                    &node.transform().flatten().then(parent_map),
                    surface,
                    limit,
                )
            }
        })
    }

    fn blend_of(&self, node: Node<'a>) -> BlendMode {
        match self.mode {
            Mode::Picture => node.blend(),
            Mode::Spotlight(_) => BlendMode::Normal,
        }
    }

    /// Draws a layer that leaves nothing of its parent where it is absent.
    fn draw_unbounded(
        &self,
        node: Node<'a>,
        parent_map: &Homography,
        surface: &mut Surface,
        limit: PixelRect,
    ) -> Result {
        let map = node.transform().flatten().then(parent_map);
        let near = pixels_near(self.extent(node).placed, parent_map).intersection(&limit);
        let drawn = near.filter(|_| map.inverse().is_some());
        if let Some(drawn) = drawn {
            with_stack(|| self.draw_isolated(node, &map, surface, drawn))?;
        }
        surface.canvas.update(limit, |x, y, pixel| {
            if !drawn.is_some_and(|drawn| drawn.contains((x, y).into())) {
                *pixel = Vec4::ZERO;
            }
        });
        Ok(())
    }

    /// Draws a layer with all its effects; `map` starts in its own space.
    pub(crate) fn draw_flat(
        &self,
        node: Node<'a>,
        map: &Homography,
        surface: &mut Surface,
        limit: PixelRect,
    ) -> Result {
        let changes_nothing = node.layer.opacity == 0.0 && !clears(self.blend_of(node));
        if changes_nothing || map.inverse().is_none() {
            return Ok(());
        }
        if node.is_isolated() {
            self.draw_isolated(node, map, surface, limit)
        } else if let Some(clip) = &node.layer.clip {
            let coverage = clip_coverage(clip, map, limit);
            let limit = coverage.area();
            surface.clipped(coverage, &self.memory, |surface| {
                self.compose(node, map, surface, limit)
            })
        } else {
            self.compose(node, map, surface, limit)
        }
    }

    /// Draws the content, then the children.
    pub(crate) fn compose(
        &self,
        node: Node<'a>,
        map: &Homography,
        surface: &mut Surface,
        limit: PixelRect,
    ) -> Result {
        self.draw_content(node, map, surface, limit)?;
        node.children()
            .try_for_each(|child| self.draw(child, map, surface, limit))
    }

    fn draw_isolated(
        &self,
        node: Node<'a>,
        map: &Homography,
        surface: &mut Surface,
        limit: PixelRect,
    ) -> Result {
        let layer = node.layer;
        let (filters, backdrop_filters) = match self.mode {
            Mode::Picture => (&layer.filters[..], &layer.backdrop_filters[..]),
            Mode::Spotlight(_) => (&[][..], &[][..]),
        };
        let filters = filters::with_blurs_joined(filters);
        let mut group = match layer.raster_scale.fixed() {
            Some(scale) => self.rastered(node, &filters, scale, map, [limit, surface.viewport]),
            None => self.filtered(node, &filters, map, limit, surface.viewport),
        }?;
        if let Some(clip) = &layer.clip
            && !backdrop_filters.is_empty()
        {
            let behind = overlap(surface.viewport, surface.canvas.area());
            check_free(
                (1 + FILTER_COPIES)
                    * canvas::area(overlap(behind, pixels_near(clip.bounds(), map))),
            )?;
            let behind = surface.read(overlap(map.map_bounds(clip.bounds()).round_out(), behind));
            let backdrop = filters::backdrop(behind, backdrop_filters, map, clip.bounds().center());
            group = Canvas::from_fn(limit, |x, y| over(group.get(x, y), backdrop.get(x, y)));
        }
        let (mode, passed) = (self.blend_of(node), self.passed(layer, map, limit));
        let area = if clears(mode) {
            limit
        } else {
            overlap(limit, group.area())
        };
        let limits_operator = clears(mode) && node.clears_within_limits();
        surface.canvas.update(area, |x, y, pixel| {
            let source = group.get(x, y) * layer.opacity;
            let coverage = passed.as_ref().map_or(1.0, |passed| passed.get(x, y));
            *pixel = if limits_operator {
                pixel.lerp(blend(mode, source, *pixel), coverage)
            } else {
                blend(mode, source * coverage, *pixel)
            };
        });
        Ok(())
    }

    /// How much of each pixel the layer's clip and masks let pass, if it has any.
    fn passed(&self, layer: &Layer, map: &Homography, limit: PixelRect) -> Option<Canvas<f32>> {
        let clip = layer.clip.iter().map(|it| clip_coverage(it, map, limit));
        let images = layer.masks.iter();
        let images = images.map(|it| self.mask_coverage(it, map, limit));
        let gradients = layer.gradient_masks.iter();
        let gradients = gradients.map(|it| gradient_coverage(it, map, limit));
        clip.chain(images).chain(gradients).reduce(|mut all, next| {
            all.update(limit, |x, y, pixel| *pixel *= next.get(x, y));
            all
        })
    }
}

/// How much of each pixel a gradient mask lets pass.
fn gradient_coverage(mask: &GradientMask, map: &Homography, limit: PixelRect) -> Canvas<f32> {
    let to_layer = map.inverse().unwrap_or_default();
    let mut coverage = coverage::of_box(mask.rect.into(), map, limit);
    coverage.update(limit, |x, y, pixel| {
        let color = color_at(&mask.gradient, center_in_layer(&to_layer, x, y));
        *pixel *= mask_value(mask.mode, color);
    });
    coverage
}

/// The pixels that something within `bounds` can change, with room for what filters round up.
pub(crate) fn pixels_near(bounds: Bounds, map: &Homography) -> PixelRect {
    map.map_bounds(bounds)
        .inflated(glam::DVec2::ONE)
        .round_out()
}

/// Runs one level of a recursion, on a new stretch of stack if this one is nearly used up.
pub(crate) fn with_stack<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 4 << 20, level)
}
