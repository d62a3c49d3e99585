//! The shape of bind group 1, through which a draw call reads its textures.
//!
//! Every pipeline has the same slots: the target's size, a sampler, and four textures. A slot that
//! a draw call does not read holds a transparent texture of one texel, so one layout serves all.

use plyfold_geometry::PixelSize;

use crate::formats::VIEW_FORMAT;
use crate::pages::{ArrayTexture, descriptor, one_page};

/// The binding of the first texture. Before it come the target's size and the sampler.
pub(crate) const FIRST_TEXTURE: u32 = 2;

/// What one bind group holds.
#[derive(Clone, Copy)]
pub(crate) struct Slots<'a> {
    /// Made by [`size_buffer`].
    pub(crate) target_size: &'a wgpu::Buffer,
    pub(crate) is_filtered: bool,
    pub(crate) images: Option<&'a ArrayTexture>,
    pub(crate) alphas: Option<&'a ArrayTexture>,
    pub(crate) views: Option<&'a ArrayTexture>,
    pub(crate) external: Option<&'a wgpu::TextureView>,
}

pub(crate) struct TextureLayout {
    layout: wgpu::BindGroupLayout,
    nearest: wgpu::Sampler,
    bilinear: wgpu::Sampler,
    blank_array: wgpu::TextureView,
    blank: wgpu::TextureView,
}

impl TextureLayout {
    pub(crate) fn new(device: &wgpu::Device) -> Self {
        let size = PixelSize::splat(1);
        let usage = wgpu::TextureUsages::TEXTURE_BINDING;
        let blank = device.create_texture(&descriptor("blank", size, 1, VIEW_FORMAT, usage));
        Self {
            layout: bind_group_layout(device),
            nearest: sampler(device, wgpu::FilterMode::Nearest),
            bilinear: sampler(device, wgpu::FilterMode::Linear),
            blank_array: ArrayTexture::new(device, "blank", one_page(size), false).view,
            blank: blank.create_view(&Default::default()),
        }
    }

    pub(crate) fn bind_group_layout(&self) -> &wgpu::BindGroupLayout {
        &self.layout
    }

    pub(crate) fn create_group(&self, device: &wgpu::Device, slots: Slots<'_>) -> wgpu::BindGroup {
        let sampler = if slots.is_filtered {
            &self.bilinear
        } else {
            &self.nearest
        };
        let textures = [slots.images, slots.alphas, slots.views]
            .map(|array| array.map_or(&self.blank_array, |array| &array.view))
            .into_iter()
            .chain([slots.external.unwrap_or(&self.blank)])
            .map(wgpu::BindingResource::TextureView);
        let resources = [
            slots.target_size.as_entire_binding(),
            wgpu::BindingResource::Sampler(sampler),
        ]
        .into_iter()
        .chain(textures);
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

fn bind_group_layout(device: &wgpu::Device) -> wgpu::BindGroupLayout {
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
        entry(0, wgpu::ShaderStages::VERTEX_FRAGMENT, uniform),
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

    device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
        label: Some("textures"),
        entries: &entries,
    })
}

fn sampler(device: &wgpu::Device, filter: wgpu::FilterMode) -> wgpu::Sampler {
    device.create_sampler(&wgpu::SamplerDescriptor {
        label: Some(&format!("{filter:?} sampler")),
        mag_filter: filter,
        min_filter: filter,
        ..Default::default()
    })
}

/// The uniform that tells the shader the size of its target, and how many levels the caller's
/// texture has, which WebGL2 cannot ask.
pub(crate) fn size_buffer(device: &wgpu::Device, size: PixelSize, levels: u32) -> wgpu::Buffer {
    let contents = [size.width, size.height, levels - 1, 0].map(|number| number as f32);
    // wgpu's `create_buffer_init` would panic on a device that is lost or has no memory.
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
