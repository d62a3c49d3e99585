//! The bind groups of one output's draw calls, kept until a texture is replaced.
//!
//! A group holds both shared textures and the output's own. The output clears the groups when it
//! replaces one of its own. Of the shared ones they learn by comparing generations, so whoever
//! replaces an atlas need not know which outputs there are.

use plyfold_batch::{Bindings, Draw, Features};
use plyfold_geometry::PixelSize;
use rustc_hash::FxHashMap;

use crate::layout::{Slots, size_buffer};
use crate::shared::SharedState;
use crate::surfaces::Surfaces;

/// With more than this, the target's size or the textures keep changing, and old groups are of no
/// use.
const MOST_GROUPS: usize = 4096;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct GroupKey {
    bindings: Bindings,
    is_filtered: bool,
    target_size: PixelSize,
}

#[derive(Default)]
pub(crate) struct BindGroups {
    groups: FxHashMap<GroupKey, wgpu::BindGroup>,
    /// By the size of the target and the levels of the caller's texture.
    size_buffers: FxHashMap<(PixelSize, u32), wgpu::Buffer>,
    /// The [generation](SharedState::texture_generation) of the shared textures in `groups`.
    generation: u64,
}

impl BindGroups {
    pub(crate) fn clear(&mut self) {
        self.groups.clear();
        self.size_buffers.clear();
    }

    /// Drops all groups if a shared texture was replaced since they were made.
    pub(crate) fn forget_stale(&mut self, shared: &SharedState) {
        if self.generation != shared.texture_generation() {
            self.generation = shared.texture_generation();
            self.clear();
        }
    }

    /// Drops all groups if they have piled up.
    pub(crate) fn trim(&mut self) {
        if self.groups.len() > MOST_GROUPS {
            self.clear();
        }
    }

    pub(crate) fn get(
        &mut self,
        shared: &SharedState,
        surfaces: &Surfaces,
        draw: &Draw,
        target_size: PixelSize,
    ) -> &wgpu::BindGroup {
        debug_assert_eq!(self.generation, shared.texture_generation());
        let key = GroupKey {
            bindings: draw.bindings,
            is_filtered: draw.features.contains(Features::FILTERED),
            target_size,
        };
        if !self.groups.contains_key(&key) {
            let group = self.create(shared, surfaces, key);
            self.groups.insert(key, group);
        }
        &self.groups[&key]
    }

    fn create(
        &mut self,
        shared: &SharedState,
        surfaces: &Surfaces,
        key: GroupKey,
    ) -> wgpu::BindGroup {
        let bindings = key.bindings;
        let external = bindings
            .external
            .and_then(|image| shared.externals.get(image));
        let levels = external.map_or(1, |view| view.texture().mip_level_count());
        let target_size = self
            .size_buffers
            .entry((key.target_size, levels))
            .or_insert_with(|| size_buffer(&shared.device, key.target_size, levels));
        let slots = Slots {
            target_size,
            is_filtered: key.is_filtered,
            images: bindings.images.and_then(|atlas| shared.atlases.get(atlas)),
            alphas: bindings.alphas.and_then(|atlas| shared.atlases.get(atlas)),
            views: bindings.views.and_then(|surface| surfaces.get(surface)),
            external,
        };
        shared.layout.create_group(&shared.device, slots)
    }
}
