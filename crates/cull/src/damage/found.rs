//! The changed rectangles of a search, and what a layer does to those inside it.
//!
//! They form a stack: each method works on the rectangles from `first` on, which are those of the
//! layer in hand.

use plyfold_geometry::glam::{DVec2, dvec2};
use plyfold_geometry::{Bounds, Homography, PixelRect, subtract};
use plyfold_model::blur_reach;
use plyfold_tree::Filter;

/// Blurs are resampled, which takes a change this many pixels further.
pub(super) const RESAMPLING: f64 = 2.0;
/// A layer's rectangles are cut only while they are fewer than this.
const MOST_PARTS: usize = 32;

#[derive(Clone, Copy)]
pub(crate) struct Change {
    pub(crate) pixels: PixelRect,
    /// Whether only their colours changed, so that no shadow does.
    pub(crate) keeps_alpha: bool,
}

#[derive(Default)]
pub(super) struct Found(Vec<Change>);

impl Found {
    pub(super) fn clear(&mut self) {
        self.0.clear();
    }

    /// Where the next rectangle will be.
    #[inline]
    pub(super) fn end(&self) -> usize {
        self.0.len()
    }

    pub(super) fn since(&self, first: usize) -> &[Change] {
        &self.0[first..]
    }

    pub(super) fn since_mut(&mut self, first: usize) -> &mut [Change] {
        &mut self.0[first..]
    }

    pub(super) fn bounds(&self, first: usize) -> PixelRect {
        let own = self.0[first..].iter();
        own.fold(PixelRect::zero(), |all, change| all.union(&change.pixels))
    }

    #[inline]
    pub(super) fn add(&mut self, pixels: PixelRect) {
        if !pixels.is_empty() {
            self.0.push(Change {
                pixels,
                keeps_alpha: false,
            });
        }
    }

    pub(super) fn clip(&mut self, first: usize, clip: PixelRect) {
        for change in &mut self.0[first..] {
            change.pixels = change.pixels.intersection(&clip).unwrap_or_default();
        }
    }

    /// Takes away what an opaque rectangle in front hides.
    pub(super) fn hide(&mut self, first: usize, cover: PixelRect) {
        for index in (first..self.end()).rev() {
            let change = self.0[index];
            if change.pixels.intersection(&cover).is_some() && self.end() - first < MOST_PARTS {
                self.0.swap_remove(index);
                let shown = subtract(change.pixels, cover);
                self.0
                    .extend(shown.map(|pixels| Change { pixels, ..change }));
            }
        }
    }

    /// Notes that no alpha changed within `opaque`, a part of the layer that `to_view` maps.
    pub(super) fn keep_alpha(&mut self, first: usize, opaque: Bounds, to_view: &Homography) {
        let Some(from_view) = to_view.inverse().filter(|_| !opaque.is_empty()) else {
            return;
        };
        let opaque_pixels = to_view.map_bounds(opaque).round_in();
        for index in first..self.end() {
            let Change {
                pixels,
                keeps_alpha,
            } = self.0[index];
            let inside = if to_view.preserves_axes() {
                pixels.intersection(&opaque_pixels)
            } else {
                Some(pixels).filter(|_| opaque.contains(from_view.map_bounds(pixels.into())))
            };
            if let Some(inside) = inside.filter(|_| !keeps_alpha) {
                self.0[index] = Change {
                    pixels: inside,
                    keeps_alpha: true,
                };
                subtract(pixels, inside).for_each(|rest| self.add(rest));
            }
        }
    }

    /// Notes that a change of colour is one of alpha too.
    pub(super) fn change_alpha(&mut self, first: usize) {
        for change in &mut self.0[first..] {
            change.keeps_alpha = false;
        }
    }

    /// Turns changes of a picture's texels into those of the pixels that sample them.
    pub(super) fn resample(&mut self, first: usize, to_view: &Homography) {
        for change in &mut self.0[first..] {
            if !change.pixels.is_empty() {
                let reached = Bounds::from(change.pixels).inflated(DVec2::ONE);
                change.pixels = to_view.map_bounds(reached).inflated(DVec2::ONE).round_out();
            }
        }
    }

    /// Turns changes of a filter's input into those of its result. `input` is the box around that,
    /// in the space that `to_view` maps.
    pub(super) fn filter(
        &mut self,
        first: usize,
        filter: &Filter,
        input: Bounds,
        to_view: &Homography,
    ) {
        let blurred = |pixels, sigma, moved| blurred(pixels, sigma, moved, input, to_view);
        for change in self.0[first..]
            .iter_mut()
            .filter(|it| !it.pixels.is_empty())
        {
            match filter {
                Filter::Blur(sigma) => change.pixels = blurred(change.pixels, *sigma, DVec2::ZERO),
                Filter::DropShadow(_) if change.keeps_alpha => {}
                Filter::DropShadow(shadow) => {
                    let moved = dvec2(shadow.offset.x, shadow.offset.y);
                    let cast = blurred(change.pixels, shadow.sigma, moved);
                    change.pixels = change.pixels.union(&cast);
                }
                _ => {
                    let matrix = filter.color_matrix();
                    change.keeps_alpha &= matrix.is_some_and(|it| it.ignores_alpha());
                }
            }
        }
    }
}

/// The pixels that a blur spreads `pixels` over, once it is `moved` in the layer's space.
fn blurred(
    pixels: PixelRect,
    sigma: f64,
    moved: DVec2,
    input: Bounds,
    to_view: &Homography,
) -> PixelRect {
    let reached = if to_view.has_perspective() {
        // The blur runs in the layer's space, on a grid with at least 256 pixels a side.
        let all = input.inflated(DVec2::splat(blur_reach(sigma)));
        let margin = blur_reach(sigma) + RESAMPLING * (all.size() / 256.0 + sigma / 40.0);
        let from_view = to_view.inverse();
        let in_layer = from_view.map_or(input, |back| back.map_bounds(pixels.into()));
        let spread = in_layer.clamped_to(input).inflated(margin);
        to_view.map_bounds(spread.translated(moved))
    } else {
        let [across, down] = to_view.axes_at(DVec2::ZERO);
        Bounds::from(pixels)
            .inflated((across.abs() + down.abs()) * blur_reach(sigma))
            .translated(across * moved.x + down * moved.y)
    };
    reached.inflated(DVec2::splat(RESAMPLING)).round_out()
}
