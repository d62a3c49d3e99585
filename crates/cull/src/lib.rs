//! Finds what shows: damage, occlusion, plane splitting, and which layers need a view.
//!
//! [`Culler::cull`] turns a tree into a [`Visible`]: views, each with its items from front to back.
//! It needs no GPU.
//!
//! Guarantees:
//! - The cost follows what changed and what shows, not the size of the tree.
//! - An item's colour at a pixel does not depend on how the item was cut, so cuts never change the
//!   picture.
//! - A view has the pixel grid of the view that shows it, so groups are never resampled; only blurs
//!   are.
//!
//! Accepted drawbacks:
//! - Only rectangles that stay rectangles occlude.
//! - A clip around backdrop filters or component alpha applies to each item, so where items overlap
//!   on its anti-aliased edge, a little of the hidden one shows.
//!
//! This crate is a stage of `plyfold`, which depends on one exact version of it.

mod cache;
mod damage;
pub mod grid;
mod hit;
mod layout;
mod options;
mod planes;
mod policy;
mod summary;
mod visible;
mod walk;

use plyfold_geometry::{PixelPoint, PixelRect, PixelSize};
use plyfold_tree::Forest;

use crate::cache::ViewCache;
use crate::damage::Damage;
pub use crate::hit::Hit;
pub use crate::layout::plain_tiles;
pub use crate::options::{CullOptions, Occlusion};
pub use crate::policy::{Occluder, OcclusionPolicy};
use crate::summary::{Scene, Summaries};
pub use crate::visible::*;
pub use crate::walk::run_items;

/// Culls one frame after another, and remembers what the last one looked like.
#[derive(Default)]
pub struct Culler {
    options: CullOptions,
    summaries: Summaries,
    damage: Damage,
    cache: ViewCache,
    scratch: walk::Scratch,
    visible: Visible,
    /// The size of the output while it still holds the last frame.
    drawn: Option<PixelSize>,
}

impl Culler {
    /// A culler that has drawn nothing yet.
    pub fn new(options: CullOptions) -> Self {
        Self {
            options,
            ..Self::default()
        }
    }

    /// Sets [`CullOptions::explain`], and keeps all else.
    pub fn set_explain(&mut self, explain: bool) {
        self.options.explain = explain;
    }

    /// Makes the next frame redraw all of the output.
    pub fn invalidate(&mut self) {
        self.drawn = None;
    }

    /// Makes the next frame redraw all of the output, and every view.
    pub fn forget_views(&mut self) {
        self.invalidate();
        self.cache.clear();
    }

    /// Finds what must be drawn to turn the last frame into this one.
    pub fn cull(&mut self, forest: &Forest<'_>, size: PixelSize) -> &Visible {
        puffin::profile_scope!("cull", format!("{} layers", forest.host().layer_count()));
        let output = PixelRect::from_size(size.to_i32());
        self.catch_up(forest, output);
        if self.drawn.replace(size) != Some(size) || !self.options.damage {
            self.damage.add_everything(output, &mut self.cache);
        }
        let scene = Scene::new(
            forest,
            &self.summaries,
            self.options.index && !self.options.explain,
        );
        self.visible.clear();
        self.damage
            .take(scene, output, &mut self.cache, &mut self.visible.damage);
        if !self.visible.damage.is_empty() {
            walk::walk(
                scene,
                &self.options,
                output,
                &mut self.cache,
                &mut self.scratch,
                &mut self.visible,
            );
        }
        self.cache.finish_frame(
            forest,
            self.options.view_cache_budget,
            &mut self.visible.released,
        );
        &self.visible
    }

    /// What the last call of [`cull`](Self::cull) gave.
    pub fn visible(&self) -> &Visible {
        &self.visible
    }

    /// The layers whose content is under `point`, front first.
    pub fn hit_test(&mut self, forest: &Forest<'_>, point: PixelPoint) -> Vec<Hit> {
        self.catch_up(
            forest,
            PixelRect::from_size(self.drawn.unwrap_or_default().to_i32()),
        );
        hit::hit_test(
            Scene::new(forest, &self.summaries, self.options.index),
            point.to_array().into(),
        )
    }

    fn catch_up(&mut self, forest: &Forest<'_>, output: PixelRect) {
        self.summaries.refresh(forest);
        self.damage.gather(
            Scene::new(forest, &self.summaries, self.options.index),
            output,
            &mut self.cache,
        );
    }
}

/// Runs `deeper` on a fresh stack if this one is nearly used up, so that no depth of nesting
/// overflows it.
#[inline]
fn with_stack<Result>(deeper: impl FnOnce() -> Result) -> Result {
    stacker::maybe_grow(128 << 10, 2 << 20, deeper)
}
