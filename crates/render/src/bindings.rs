//! The bind groups of draw calls, kept until a texture is replaced.

use plyfold_batch::{Bindings, Draw, Features, Pages, TexelFormat};
use plyfold_geometry::PixelSize;
use plyfold_tree::{Forest, ImageId};
use rustc_hash::FxHashMap;

use crate::error::guarded;
use crate::pages::{ArrayTexture, descriptor};
use crate::textures::Textures;
use crate::{RenderError, VIEW_FORMAT};

/// With more than this, the target's size or the textures keep changing, and old groups are of no
/// use.
const MOST_GROUPS: usize = 4096;
/// The binding of the first texture. Before it come the target's size and the sampler.
pub(crate) const FIRST_TEXTURE: u32 = 2;

pub(crate) struct BindGroups {
    layout: wgpu::BindGroupLayout,
    /// Nearest and bilinear.
    samplers: [wgpu::Sampler; 2],
    /// Transparent stand-ins for the slots that a draw call does not read.
    blank_array: wgpu::TextureView,
    blank: wgpu::TextureView,
    externals: FxHashMap<ImageId, wgpu::TextureView>,
    sizes: FxHashMap<PixelSize, wgpu::Buffer>,
    groups: FxHashMap<(Bindings, bool, PixelSize), wgpu::BindGroup>,
}

impl BindGroups {
    pub(crate) fn new(device: &wgpu::Device) -> Self {
        let entry = |binding, visibility, ty| wgpu::BindGroupLayoutEntry {
            binding,
            visibility,
            ty,
            count: None,
        };
        let texture = |binding, view_dimension| {
            let sample_type = wgpu::TextureSampleType::Float { filterable: true };
            entry(
                binding,
                wgpu::ShaderStages::FRAGMENT,
                wgpu::BindingType::Texture {
                    sample_type,
                    view_dimension,
                    multisampled: false,
                },
            )
        };
        let uniform = wgpu::BindingType::Buffer {
            ty: wgpu::BufferBindingType::Uniform,
            has_dynamic_offset: false,
            min_binding_size: None,
        };
        let entries = [
            entry(0, wgpu::ShaderStages::VERTEX, uniform),
            entry(
                1,
                wgpu::ShaderStages::FRAGMENT,
                wgpu::BindingType::Sampler(wgpu::SamplerBindingType::Filtering),
            ),
            texture(FIRST_TEXTURE, wgpu::TextureViewDimension::D2Array),
            texture(FIRST_TEXTURE + 1, wgpu::TextureViewDimension::D2Array),
            texture(FIRST_TEXTURE + 2, wgpu::TextureViewDimension::D2Array),
            texture(FIRST_TEXTURE + 3, wgpu::TextureViewDimension::D2),
        ];
        let size = PixelSize::splat(1);
        let blank = device.create_texture(&descriptor(
            "blank",
            size,
            1,
            VIEW_FORMAT,
            wgpu::TextureUsages::TEXTURE_BINDING,
        ));
        Self {
            layout: device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
                label: Some("textures"),
                entries: &entries,
            }),
            samplers: [wgpu::FilterMode::Nearest, wgpu::FilterMode::Linear].map(|filter| {
                device.create_sampler(&wgpu::SamplerDescriptor {
                    mag_filter: filter,
                    min_filter: filter,
                    ..Default::default()
                })
            }),
            blank_array: ArrayTexture::new(
                device,
                "blank",
                Pages {
                    format: TexelFormat::Rgba,
                    size,
                    count: 1,
                },
                false,
            )
            .view,
            blank: blank.create_view(&Default::default()),
            externals: FxHashMap::default(),
            sizes: FxHashMap::default(),
            groups: FxHashMap::default(),
        }
    }

    pub(crate) fn layout(&self) -> &wgpu::BindGroupLayout {
        &self.layout
    }

    pub(crate) fn clear(&mut self) {
        self.groups.clear();
        self.sizes.clear();
    }

    pub(crate) fn bind_external(
        &mut self,
        device: &wgpu::Device,
        image: ImageId,
        view: Option<&wgpu::TextureView>,
    ) -> Result<bool, RenderError> {
        if self.externals.get(&image) == view {
            return Ok(false);
        }
        match view {
            Some(view) => {
                check_external(view.texture(), device.features())?;
                // Only wgpu knows the view's own dimension and format.
                guarded(device, || {
                    Ok(self.create(device, PixelSize::splat(1), true, [None; 3], Some(view)))
                })?;
                self.externals.insert(image, view.clone())
            }
            None => self.externals.remove(&image),
        };
        self.clear();
        Ok(true)
    }

    /// Lets go of the textures of external images that are gone.
    pub(crate) fn forget_dropped(&mut self, forest: &Forest<'_>) {
        let before = self.externals.len();
        self.externals.retain(|&image, _| {
            forest
                .tree(image.tree())
                .is_none_or(|tree| tree.image(image).is_some())
        });
        if self.externals.len() < before || self.groups.len() > MOST_GROUPS {
            self.clear();
        }
    }

    pub(crate) fn get(
        &mut self,
        device: &wgpu::Device,
        textures: &Textures,
        draw: &Draw,
        size: PixelSize,
    ) -> &wgpu::BindGroup {
        let key @ (bindings, is_filtered, _) = (
            draw.bindings,
            draw.features.contains(Features::FILTERED),
            size,
        );
        if !self.groups.contains_key(&key) {
            let [images, alphas] =
                [bindings.images, bindings.alphas].map(|atlas| textures.atlas(atlas?));
            let views = bindings.views.and_then(|surface| textures.surface(surface));
            let external = bindings
                .external
                .and_then(|image| self.externals.get(&image))
                .cloned();
            let group = self.create(
                device,
                size,
                is_filtered,
                [images, alphas, views],
                external.as_ref(),
            );
            self.groups.insert(key, group);
        }
        &self.groups[&key]
    }

    fn create(
        &mut self,
        device: &wgpu::Device,
        size: PixelSize,
        is_filtered: bool,
        arrays: [Option<&ArrayTexture>; 3],
        external: Option<&wgpu::TextureView>,
    ) -> wgpu::BindGroup {
        let size = self
            .sizes
            .entry(size)
            .or_insert_with(|| size_buffer(device, size));
        let views = arrays.map(|array| array.map_or(&self.blank_array, |array| &array.view));
        let views = views
            .into_iter()
            .chain([external.unwrap_or(&self.blank)])
            .map(wgpu::BindingResource::TextureView);
        let resources = [
            size.as_entire_binding(),
            wgpu::BindingResource::Sampler(&self.samplers[usize::from(is_filtered)]),
        ]
        .into_iter()
        .chain(views);
        let entries: Vec<_> = (0..)
            .zip(resources)
            .map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource })
            .collect();
        device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: Some("textures"),
            layout: &self.layout,
            entries: &entries,
        })
    }
}

/// wgpu's `create_buffer_init` would panic on a device that is lost or has no memory.
fn size_buffer(device: &wgpu::Device, size: PixelSize) -> wgpu::Buffer {
    let contents = [size.width as f32, size.height as f32, 0.0, 0.0];
    let buffer = device.create_buffer(&wgpu::BufferDescriptor {
        label: Some("target size"),
        size: size_of_val(&contents) as u64,
        usage: wgpu::BufferUsages::UNIFORM,
        mapped_at_creation: true,
    });
    if let Ok(mut bytes) = buffer.get_mapped_range_mut(..) {
        bytes.copy_from_slice(bytemuck::cast_slice(&contents));
    }
    buffer.unmap();
    buffer
}

fn check_external(texture: &wgpu::Texture, features: wgpu::Features) -> Result<(), RenderError> {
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
