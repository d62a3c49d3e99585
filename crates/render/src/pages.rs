//! An array texture that keeps its texels when it is resized.

use plyfold_batch::{Pages, TexelFormat};
use plyfold_geometry::PixelSize;

use crate::formats;

#[derive(Default)]
pub(crate) struct PagedTexture {
    pages: Pages,
    texture: Option<ArrayTexture>,
}

pub(crate) struct ArrayTexture {
    pub(crate) texture: wgpu::Texture,
    pub(crate) view: wgpu::TextureView,
    /// To draw into; none for an atlas.
    pub(crate) page_views: Vec<wgpu::TextureView>,
}

impl ArrayTexture {
    pub(crate) fn new(device: &wgpu::Device, label: &str, pages: Pages, is_target: bool) -> Self {
        let mut usage = wgpu::TextureUsages::TEXTURE_BINDING
            | wgpu::TextureUsages::COPY_SRC
            | wgpu::TextureUsages::COPY_DST;
        usage.set(wgpu::TextureUsages::RENDER_ATTACHMENT, is_target);
        let texture = device.create_texture(&wgpu::TextureDescriptor {
            // OpenGL would otherwise take one layer for a plain texture, and six square ones for a
            // cube.
            texture_binding_view_dimension: Some(wgpu::TextureViewDimension::D2Array),
            ..descriptor(
                label,
                pages.size,
                pages.count,
                formats::of_texels(pages.format),
                usage,
            )
        });
        let view = |dimension, base_array_layer, array_layer_count| {
            let dimension = Some(dimension);
            texture.create_view(&wgpu::TextureViewDescriptor {
                label: Some(label),
                dimension,
                base_array_layer,
                array_layer_count,
                ..Default::default()
            })
        };
        let page_views = (0..pages.count)
            .filter(|_| is_target)
            .map(|page| view(wgpu::TextureViewDimension::D2, page, Some(1)));
        Self {
            view: view(wgpu::TextureViewDimension::D2Array, 0, None),
            page_views: page_views.collect(),
            texture,
        }
    }

    pub(crate) fn size(&self) -> PixelSize {
        PixelSize::new(self.texture.width(), self.texture.height())
    }

    pub(crate) fn at(&self, x: u32, y: u32, page: u32) -> wgpu::TexelCopyTextureInfo<'_> {
        wgpu::TexelCopyTextureInfo {
            origin: wgpu::Origin3d { x, y, z: page },
            ..self.texture.as_image_copy()
        }
    }

    /// Copies as much as fits.
    fn copy_to(&self, other: &Self, encoder: &mut wgpu::CommandEncoder) {
        let [own, others] = [self, other].map(|it| it.texture.depth_or_array_layers());
        for page in 0..own.min(others) {
            encoder.copy_texture_to_texture(
                self.at(0, 0, page),
                other.at(0, 0, page),
                extent(self.size().min(other.size()), 1),
            );
        }
    }
}

impl PagedTexture {
    pub(crate) fn texture(&self) -> Option<&ArrayTexture> {
        self.texture.as_ref()
    }

    pub(crate) fn bytes(&self) -> u64 {
        self.pages.bytes()
    }

    /// A copy that can be drawn into.
    pub(crate) fn duplicate(
        &self,
        device: &wgpu::Device,
        label: &str,
        encoder: &mut wgpu::CommandEncoder,
    ) -> Self {
        let texture = self.texture.as_ref().map(|original| {
            let copy = ArrayTexture::new(device, label, self.pages, true);
            original.copy_to(&copy, encoder);
            copy
        });
        Self { texture, ..*self }
    }

    /// Tells whether the texture was replaced or dropped.
    pub(crate) fn resize(
        &mut self,
        device: &wgpu::Device,
        label: &str,
        pages: Pages,
        is_target: bool,
        encoder: &mut wgpu::CommandEncoder,
    ) -> bool {
        let old_pages = std::mem::replace(&mut self.pages, pages);
        if old_pages == pages || old_pages.count + pages.count == 0 {
            return false;
        }
        let new = (pages.count > 0).then(|| ArrayTexture::new(device, label, pages, is_target));
        // The plan uploads compressed pages again.
        let can_copy =
            old_pages.format == pages.format && !matches!(pages.format, TexelFormat::Blocks(_));
        if let (Some(old), Some(new), true) = (&self.texture, &new, can_copy) {
            old.copy_to(new, encoder);
        }
        self.texture = new;
        true
    }
}

/// A single page of RGBA.
pub(crate) fn one_page(size: PixelSize) -> Pages {
    Pages {
        format: TexelFormat::Rgba,
        size,
        count: 1,
    }
}

pub(crate) fn extent(size: PixelSize, layers: u32) -> wgpu::Extent3d {
    wgpu::Extent3d {
        width: size.width,
        height: size.height,
        depth_or_array_layers: layers,
    }
}

pub(crate) fn descriptor(
    label: &str,
    size: PixelSize,
    layers: u32,
    format: wgpu::TextureFormat,
    usage: wgpu::TextureUsages,
) -> wgpu::TextureDescriptor<'_> {
    wgpu::TextureDescriptor {
        label: Some(label),
        size: extent(size, layers),
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage,
        view_formats: &[],
        texture_binding_view_dimension: None,
    }
}
