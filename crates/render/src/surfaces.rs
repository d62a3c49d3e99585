//! The textures that one output's render passes draw into: the kept picture, the two pools of
//! views, and a depth buffer for each of these.

use plyfold_batch::{Pages, Plan, Surface};
use plyfold_geometry::PixelSize;

use crate::RenderError;
use crate::formats::DEPTH_FORMAT;
use crate::pages::{ArrayTexture, PagedTexture, descriptor, one_page};

#[derive(Default)]
pub(crate) struct Surfaces {
    /// Shown in place of the picture.
    pub(crate) substitute: Option<ArrayTexture>,
    pub(crate) textures_created: u64,
    picture: PagedTexture,
    pools: [PagedTexture; 2],
    depths: Vec<DepthBuffer>,
}

struct DepthBuffer {
    surface: Surface,
    size: PixelSize,
    view: wgpu::TextureView,
}

impl Surfaces {
    pub(crate) fn clear(&mut self) {
        *self = Self {
            textures_created: self.textures_created,
            ..Self::default()
        };
    }

    /// A copy of the picture and the pools.
    pub(crate) fn duplicate(
        &self,
        device: &wgpu::Device,
        encoder: &mut wgpu::CommandEncoder,
    ) -> Self {
        let mut copy = |texture: &PagedTexture| texture.duplicate(device, "replica", encoder);
        Self {
            picture: copy(&self.picture),
            pools: self.pools.each_ref().map(copy),
            ..Self::default()
        }
    }

    pub(crate) fn picture_bytes(&self) -> u64 {
        self.picture.bytes()
    }

    /// The bytes of the pools and the depth buffers.
    pub(crate) fn working_bytes(&self) -> u64 {
        let pools = self.pools.iter().map(PagedTexture::bytes);
        let depths = self
            .depths
            .iter()
            .map(|depth| 4 * u64::from(depth.size.area()));
        pools.chain(depths).sum()
    }

    /// What copies and reads give.
    pub(crate) fn shown(&self) -> Result<&ArrayTexture, RenderError> {
        self.substitute
            .as_ref()
            .or(self.picture.texture())
            .ok_or(RenderError::NoPicture)
    }

    pub(crate) fn get(&self, surface: Surface) -> Option<&ArrayTexture> {
        match surface {
            Surface::Output => self.picture.texture(),
            Surface::Pool(pool) => self.pools[pool as usize].texture(),
        }
    }

    /// The surface's depth buffer, which is made when it is first needed at this size.
    pub(crate) fn depth(
        &mut self,
        device: &wgpu::Device,
        surface: Surface,
        size: PixelSize,
    ) -> wgpu::TextureView {
        let fits = |depth: &&DepthBuffer| depth.surface == surface && depth.size == size;
        if let Some(depth) = self.depths.iter().find(fits) {
            return depth.view.clone();
        }
        let texture = device.create_texture(&descriptor(
            "depth",
            size,
            1,
            DEPTH_FORMAT,
            wgpu::TextureUsages::RENDER_ATTACHMENT,
        ));
        let view = texture.create_view(&Default::default());
        self.textures_created += 1;
        self.depths.retain(|depth| depth.surface != surface);
        self.depths.push(DepthBuffer {
            surface,
            size,
            view: view.clone(),
        });
        view
    }

    /// Gives the pools the plan's pages, and keeps a picture of `picture_size` or none. Tells
    /// whether any texture was replaced or dropped.
    pub(crate) fn resize(
        &mut self,
        device: &wgpu::Device,
        plan: &Plan,
        picture_size: Option<PixelSize>,
        encoder: &mut wgpu::CommandEncoder,
    ) -> bool {
        let mut is_replaced = false;
        let mut resize = |texture: &mut PagedTexture, label, pages: Pages| {
            if texture.resize(device, label, pages, true, encoder) {
                is_replaced = true;
                self.textures_created += u64::from(pages.count > 0);
            }
        };
        let pools = self.pools.iter_mut().zip(plan.pools);
        for ((pool, pages), label) in pools.zip(["even views", "odd views"]) {
            resize(pool, label, pages);
        }
        let picture = Pages {
            count: picture_size.is_some().into(),
            ..one_page(picture_size.unwrap_or_default())
        };
        resize(&mut self.picture, "picture", picture);
        is_replaced
    }
}
