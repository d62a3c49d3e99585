//! One frame after another.
//!
//! The output keeps its pixels, so a frame has two steps: find the *damage*, the pixels that differ
//! from the last frame, and then *walk* the model for what shows there. Commits and frames need not
//! alternate. The damage of each commit is added up until a frame takes it.

use plyfold_geometry::{PixelRect, PixelSize};
use plyfold_glyphs::GlyphCache;
use plyfold_model::{Images, Model};

use crate::cache::{Follower, ViewCache};
use crate::damage::{Search, SearchMemory};
use crate::pending::PendingDamage;
use crate::scene::Scene;
use crate::shrink::Allowance;
use crate::{CullOptions, CullPolicies, Visible, walk};

/// Culls one frame after another, and remembers what the last one looked like.
#[derive(Default)]
pub struct Culler {
    pub(crate) options: CullOptions,
    damage: PendingDamage,
    search: SearchMemory,
    /// Pixels to redraw although nothing changed there.
    outdated: Vec<PixelRect>,
    cache: ViewCache,
    follower: Follower,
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
        Self::with_policies(options, CullPolicies::default())
    }

    /// The same, with other rules than its own. A switch that is off overrules them.
    pub fn with_policies(options: CullOptions, policies: CullPolicies) -> Self {
        Self {
            damage: PendingDamage::new(policies.damage.filter(|_| options.fine_damage)),
            cache: ViewCache::new(policies.keeping, policies.view_eviction),
            scratch: walk::Scratch::new(policies.open_region),
            options,
            ..Self::default()
        }
    }

    /// Swaps its glyphs for `other`: to borrow those, and again to give them back.
    pub fn exchange_glyphs(&mut self, other: &mut GlyphCache) {
        std::mem::swap(&mut self.visible.images.glyphs, other);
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
                self.scratch.forget_model();
                self.drawn_commit = 0;
            }
            Some(before) if before.commits + 1 == now.commits => {
                let scene = Scene {
                    model,
                    uses_index: self.options.index,
                    drawn_commit: self.drawn_commit,
                };
                self.add_damage(scene);
                self.follower.follow(scene, &self.options, &mut self.cache);
            }
            _ => self.invalidate(),
        }
    }

    fn add_damage(&mut self, scene: Scene<'_>) {
        puffin::profile_scope!("find damage");
        let size = self.drawn.filter(|_| self.options.damage);
        let (Some(size), Some(root)) = (size, scene.model.root()) else {
            return;
        };
        if root.tree_changed_wholly() {
            return self.invalidate();
        }
        if root.changed() {
            let output = PixelRect::from_size(size.to_i32());
            let found = Search::new(scene, &mut self.search).in_output(root);
            let changed = found.rects.iter().map(|change| change.pixels);
            self.damage
                .extend(changed.filter_map(|pixels| pixels.intersection(&output)));
            for disturbance in found.disturbed {
                self.cache.disturb(disturbance);
            }
        }
    }

    /// Finds what must be drawn to turn the last frame into a picture of `model`.
    pub fn cull_model(&mut self, model: &Model, size: PixelSize) -> &Visible {
        self.cull_leaving_notes(model, size);
        self.finish_notes(model);
        &self.visible
    }

    /// Fills what [`CullOptions::explain`] asks for. Call it once, before `model` changes.
    pub fn finish_notes(&mut self, model: &Model) {
        if self.options.explain && !self.visible.damage.is_empty() {
            self.scratch.finish_notes(model, &mut self.visible);
        }
    }

    /// [`cull_model`](Self::cull_model) without its last step,
    /// [`finish_notes`](Self::finish_notes), which a caller may keep out of the frame's time.
    pub fn cull_leaving_notes(&mut self, model: &Model, size: PixelSize) -> &Visible {
        let layers = || model.root().map_or(0, |root| root.inner().layers - 1);
        puffin::profile_scope!("cull", format!("{} layers", layers()));
        let output = PixelRect::from_size(size.to_i32());
        self.follow(model);
        let is_new = self.drawn.replace(size) != Some(size) || !self.options.damage;
        if is_new {
            self.cache.forget_backdrops();
        }
        self.visible.clear();
        self.take_damage(output, is_new);

        let scene = Scene {
            model,
            uses_index: self.options.index,
            drawn_commit: std::mem::replace(&mut self.drawn_commit, model.commits()),
        };
        let Self {
            options,
            cache,
            scratch,
            visible,
            ..
        } = self;
        visible.images.reset(model.images().clone());
        visible.images.allowance = Allowance::new(options, model.images().bytes(), output);
        if !visible.damage.is_empty() {
            cache.begin_frame(options.budget_for(output));
            let output = walk::Output {
                rect: output,
                is_new,
            };
            walk::walk(scene, options, output, cache, scratch, visible);
            cache.finish_frame(model, visible);
        }
        visible
    }

    fn take_damage(&mut self, output: PixelRect, is_new: bool) {
        let is_fine = self.options.fine_damage;
        let Visible {
            damage, changed, ..
        } = &mut self.visible;
        if is_new {
            self.outdated.clear();
            self.damage.take_all(output, changed);
        } else {
            self.damage.take(output, is_fine, changed);
        }
        if self.outdated.is_empty() {
            return damage.copy_from(changed);
        }
        let outdated = self.outdated.drain(..);
        let outdated = outdated.filter_map(|pixels| pixels.intersection(&output));
        self.damage
            .extend(changed.rects().iter().copied().chain(outdated));
        self.damage.take(output, is_fine, damage);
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
