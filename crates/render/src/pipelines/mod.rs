//! Which pipeline a draw call takes, and when that is compiled.
//!
//! There is one shader for all items. A pipeline fixes its overrides to the paints and features of
//! one draw call, and the driver drops the other code. Such a *lean* pipeline is quicker for each
//! pixel than a *general* one, but compiling it stalls a frame. There are three ways to choose:
//!
//! | | A draw call that has no lean pipeline yet |
//! | --- | --- |
//! | On demand | waits for one |
//! | Ahead | takes the smallest that can do all it needs, while a thread compiles the lean one |
//! | After a warm-up | takes the smallest that can do all it needs, for good |

mod background;
mod blending;
mod compiler;
mod key;
mod stock;

use std::collections::hash_map::Entry;

use plyfold_batch::Blend;
use plyfold_buffers::ConstantsForm;
use rustc_hash::{FxHashMap, FxHashSet};

use self::background::Background;
pub use self::background::Orders;
pub(crate) use self::compiler::Compiler;
use self::compiler::{Compiled, Recipe};
use self::key::ModuleKey;
pub(crate) use self::key::PipelineKey;
use self::stock::StockItem;
use crate::error::guarded;
use crate::{RenderError, old_gl};

/// Past this many lean ones, a new variant makes do with a pipeline that can do more.
const MOST_SPECIALISED: usize = 48;

#[derive(Default)]
pub(crate) struct Pipelines {
    modules: FxHashMap<ModuleKey, wgpu::ShaderModule>,
    compiled: Vec<Compiled>,
    /// Which of those serves each key.
    chosen: FxHashMap<PipelineKey, Choice>,
    /// How many draw calls have had one made for them.
    specialised: usize,
    /// How many were compiled on the caller's thread.
    waited_for: u64,
    is_warm: bool,
    background: Background,
    /// All that the background thread was ever asked for.
    ordered: FxHashSet<PipelineKey>,
    /// What [`stock_up`](Self::stock_up) has been called for.
    stocked: FxHashSet<(Attachments, ConstantsForm)>,
}

#[derive(Clone, Copy)]
struct Choice {
    /// Among the compiled pipelines.
    index: usize,
    /// Whether it serves only until a leaner one is ready.
    is_stand_in: bool,
}

/// What a stock of pipelines draws into.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Attachments {
    pub(crate) format: wgpu::TextureFormat,
    pub(crate) has_depth: bool,
}

impl Attachments {
    fn key(self, compiler: Compiler<'_>, item: StockItem) -> PipelineKey {
        let StockItem { blend, variant } = item;
        PipelineKey {
            blend,
            variant,
            format: self.format,
            depth_write: self.has_depth.then_some(blend == Blend::Replace),
            constants: compiler.constants.form(),
            shader: None,
        }
    }
}

impl Pipelines {
    pub(crate) fn waited_for(&self) -> u64 {
        self.waited_for
    }

    pub(crate) fn orders(&self) -> Orders {
        self.background.orders()
    }

    pub(crate) fn get(
        &mut self,
        compiler: Compiler<'_>,
        key: PipelineKey,
        works_ahead: bool,
    ) -> Result<&wgpu::RenderPipeline, RenderError> {
        // A sibling that does not work ahead must get the same pipeline in every run.
        if let Some(choice) = self
            .chosen
            .get(&key)
            .filter(|it| works_ahead || !it.is_stand_in)
        {
            return Ok(&self.compiled[choice.index].pipeline);
        }
        let may_specialise = !self.is_warm && self.specialised < MOST_SPECIALISED;
        let wanted = if may_specialise { key } else { key.broad() };
        let size = |index: usize| self.compiled[index].key.variant.size();
        let (index, is_stand_in) = match self.closest(key) {
            Some(index) if self.is_warm || size(index) <= wanted.variant.size() => (index, false),
            Some(index) if works_ahead => {
                self.specialised += usize::from(self.order(compiler, wanted)?);
                (index, true)
            }
            _ => {
                self.specialised += 1;
                (self.compile(compiler, wanted)?, false)
            }
        };
        self.chosen.insert(key, Choice { index, is_stand_in });
        Ok(&self.compiled[index].pipeline)
    }

    /// Compiles the general pipeline for each blend state, and lean ones for what most
    /// frames draw.
    pub(crate) fn warm_up(
        &mut self,
        compiler: Compiler<'_>,
        attachments: Attachments,
    ) -> Result<(), RenderError> {
        self.is_warm = true;
        for item in stock::sufficient(compiler.device).chain(stock::common()) {
            let key = attachments.key(compiler, item);
            if !self.has(key) {
                self.compile(compiler, key)?;
            }
        }
        Ok(())
    }

    /// Sees to it, once, that later draw calls have a pipeline to make do with. It waits for those
    /// that the very next frame is likely to need, and orders the others.
    pub(crate) fn stock_up(
        &mut self,
        compiler: Compiler<'_>,
        attachments: Attachments,
    ) -> Result<(), RenderError> {
        if !self
            .stocked
            .insert((attachments, compiler.constants.form()))
        {
            return Ok(());
        }
        let used: Vec<PipelineKey> = self.chosen.keys().copied().collect();
        for item in stock::sufficient(compiler.device) {
            let key = attachments.key(compiler, item);
            let is_like = |other: &PipelineKey| {
                other.blend == key.blend && other.is_dual_source() == key.is_dual_source()
            };
            let is_basic =
                matches!(key.blend, Blend::Replace | Blend::Over) && !key.is_dual_source();
            if self.has(key) {
                continue;
            }
            // A driver that refuses a general pipeline may still take the lean ones.
            if is_basic || used.iter().any(is_like) {
                _ = self.compile(compiler, key);
            } else {
                _ = self.order(compiler, key);
            }
        }
        Ok(())
    }

    /// Takes what was ordered and is ready, so that draw calls choose again.
    pub(crate) fn collect(&mut self) {
        if self.ordered.is_empty() {
            return;
        }
        let ready = self.background.collect();
        if !ready.is_empty() {
            self.compiled.extend(ready);
            self.chosen.clear();
        }
    }

    fn has(&self, key: PipelineKey) -> bool {
        self.compiled.iter().any(|compiled| compiled.key == key)
    }

    fn closest(&self, wanted: PipelineKey) -> Option<usize> {
        let key = |index: &usize| self.compiled[*index].key;
        let able = (0..self.compiled.len()).filter(|index| key(index).can_serve(wanted));
        able.min_by_key(|index| key(index).variant.size())
    }

    fn compile(&mut self, compiler: Compiler<'_>, key: PipelineKey) -> Result<usize, RenderError> {
        puffin::profile_scope!("compile pipeline", key.label());
        let recipe = self.recipe(compiler, key)?;
        let pipeline = guarded(compiler.device, || Ok(recipe.compile()))?;
        if compiler.binds_by_name && !old_gl::bind_by_name(compiler.device, key.constants) {
            return Err(RenderError::Unlabelled);
        }
        self.waited_for += 1;
        self.compiled.push(Compiled { key, pipeline });
        Ok(self.compiled.len() - 1)
    }

    /// Tells whether the order is new.
    fn order(&mut self, compiler: Compiler<'_>, key: PipelineKey) -> Result<bool, RenderError> {
        let is_new = self.ordered.insert(key);
        if is_new {
            let recipe = self.recipe(compiler, key)?;
            self.background.order(recipe);
        }
        Ok(is_new)
    }

    fn recipe(&mut self, compiler: Compiler<'_>, key: PipelineKey) -> Result<Recipe, RenderError> {
        let module = match self.modules.entry(key.module()) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => new.insert(compiler.module(key)?),
        };
        Ok(compiler.recipe(module, key))
    }
}
