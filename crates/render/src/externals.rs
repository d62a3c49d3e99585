//! The caller's own textures, which draw calls read where they are, in place of an atlas.

use plyfold_geometry::PixelSize;
use plyfold_tree::ImageId;
use rustc_hash::FxHashMap;

use crate::RenderError;
use crate::error::guarded;
use crate::layout::{Slots, TextureLayout, size_buffer};

#[derive(Default)]
pub(crate) struct Externals {
    views: FxHashMap<ImageId, wgpu::TextureView>,
    generation: u64,
}

impl Externals {
    pub(crate) fn get(&self, image: ImageId) -> Option<&wgpu::TextureView> {
        self.views.get(&image)
    }

    /// Grows whenever an image gains, changes or loses its texture.
    pub(crate) fn generation(&self) -> u64 {
        self.generation
    }

    /// Gives an image its texture, or takes it away. Tells whether that changes anything.
    pub(crate) fn bind(
        &mut self,
        device: &wgpu::Device,
        layout: &TextureLayout,
        image: ImageId,
        view: Option<&wgpu::TextureView>,
    ) -> Result<bool, RenderError> {
        if self.get(image) == view {
            return Ok(false);
        }
        match view {
            Some(view) => {
                check_texture(view.texture(), device.features())?;
                check_view(device, layout, view)?;
                self.views.insert(image, view.clone())
            }
            None => self.views.remove(&image),
        };
        self.generation += 1;
        Ok(true)
    }

    pub(crate) fn retain(&mut self, mut keep: impl FnMut(ImageId) -> bool) {
        let before = self.views.len();
        self.views.retain(|&image, _| keep(image));
        if self.views.len() < before {
            self.generation += 1;
        }
    }
}

fn check_texture(texture: &wgpu::Texture, features: wgpu::Features) -> Result<(), RenderError> {
    let filterable = Some(wgpu::TextureSampleType::Float { filterable: true });
    Err(RenderError::External(
        if !texture
            .usage()
            .contains(wgpu::TextureUsages::TEXTURE_BINDING)
        {
            "it lacks the usage TEXTURE_BINDING"
        } else if texture.sample_count() > 1 {
            "it is multisampled"
        } else if texture.format().sample_type(None, Some(features)) != filterable {
            "its format is not one of colours that can be filtered"
        } else {
            return Ok(());
        },
    ))
}

/// Only wgpu knows a view's own dimension and format, so this binds it once on trial.
fn check_view(
    device: &wgpu::Device,
    layout: &TextureLayout,
    view: &wgpu::TextureView,
) -> Result<(), RenderError> {
    guarded(device, || {
        let slots = Slots {
            target_size: &size_buffer(device, PixelSize::splat(1), 1),
            is_filtered: true,
            images: None,
            alphas: None,
            views: None,
            external: Some(view),
        };
        layout.create_group(device, slots);
        Ok(())
    })
}
