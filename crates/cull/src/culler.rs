//! One frame after another.
//!
//! The output keeps its pixels, so a frame has two steps: find the *damage*, the pixels that differ
//! from the last frame, and then *walk* the model for what shows there. Commits and frames need not
//! alternate. The damage of each commit is added up until a frame takes it.

use plyfold_geometry::{PixelRect, PixelSize};
use plyfold_model::{Images, Model};

use crate::cache::ViewCache;
use crate::damage::Damage;
use crate::scene::Scene;
use crate::{CullOptions, Visible, walk};

/// Culls one frame after another, and remembers what the last one looked like.
#[derive(Default)]
pub struct Culler {
    pub(crate) options: CullOptions,
    damage: Damage,
    /// Pixels to redraw although nothing changed there.
    outdated: Vec<PixelRect>,
    cache: ViewCache,
    scratch: walk::Scratch,
    visible: Visible,
    /// The size of the output while it still holds the last frame.
    drawn: Option<PixelSize>,
    /// The commit of the followed model that the last frame showed.
    drawn_commit: u64,
    followed: Option<Followed>,
    /// For callers that bring a tree and no model.
    pub(crate) own_model: Option<Box<Model>>,
}

/// The last commit whose changes are in the damage.
#[derive(Clone, Copy, PartialEq)]
struct Followed {
    model: u64,
    commits: u64,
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

    /// Makes the next frame redraw these pixels too, for an output that holds an older frame there.
    pub fn also_redraw(&mut self, pixels: PixelRect) {
        self.outdated.push(pixels);
    }

    /// Makes the next frame redraw all of the output, and every view.
    pub fn forget_views(&mut self) {
        self.invalidate();
        self.cache.clear();
    }

    /// Adds what the model's last commit changed to the damage of the next frame. Call it after
    /// each commit that no frame follows: if one is missed, the next frame redraws everything.
    pub fn follow(&mut self, model: &Model) {
        let now = Followed {
            model: model.id(),
            commits: model.commits(),
        };
        match self.followed.replace(now) {
            Some(before) if before == now => {}
            Some(before) if before.model != now.model => {
                // Each model counts its own revisions.
                self.forget_views();
                self.scratch.chunks.clear();
                self.drawn_commit = 0;
            }
            Some(before) if before.commits + 1 == now.commits => {
                let output = PixelRect::from_size(self.drawn.unwrap_or_default().to_i32());
                let scene = Scene {
                    model,
                    uses_index: self.options.index,
                    drawn_commit: self.drawn_commit,
                };
                self.damage.gather(scene, output, &mut self.cache);
            }
            _ => self.invalidate(),
        }
    }

    /// Finds what must be drawn to turn the last frame into a picture of `model`.
    pub fn cull_model(&mut self, model: &Model, size: PixelSize) -> &Visible {
        let layers = || model.root().map_or(0, |root| root.inner().layers - 1);
        puffin::profile_scope!("cull", format!("{} layers", layers()));
        let output = PixelRect::from_size(size.to_i32());
        self.follow(model);
        if self.drawn.replace(size) != Some(size) || !self.options.damage {
            self.damage.add_everything(output, &mut self.cache);
        }
        let drawn_commit = std::mem::replace(&mut self.drawn_commit, model.commits());
        let Self {
            options,
            damage,
            outdated,
            cache,
            scratch,
            visible,
            ..
        } = self;
        let scene = Scene {
            model,
            uses_index: options.index && !options.explain,
            drawn_commit,
        };
        visible.clear();
        damage.take(scene, output, cache, &mut visible.damage);
        visible.changed.clone_from(&visible.damage);
        for pixels in outdated.drain(..) {
            visible.damage.add(pixels.intersection_unchecked(&output));
        }
        visible.images.reset(model.images().clone());
        if !visible.damage.is_empty() {
            walk::walk(scene, options, output, cache, scratch, visible);
        }
        cache.finish_frame(model, options.view_cache_budget, &mut visible.released);
        visible
    }

    /// What the last frame gave.
    pub fn visible(&self) -> &Visible {
        &self.visible
    }

    /// Empties [`Visible::images`], once the frame is planned. A tree must copy an image to edit it
    /// while that holds it.
    pub fn let_go_of_images(&mut self) {
        self.visible.images.reset(Images::default());
    }
}
