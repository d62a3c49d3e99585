//! Atlases, pools of views, the kept picture and depth buffers, kept as the plan wants them.

use plyfold_batch::{AtlasId, Pages, Plan, Surface, TexelFormat, TexelReader, Upload};
use plyfold_buffers::UploadPool;
use plyfold_geometry::PixelSize;
use plyfold_tree::Forest;

use crate::pages::{ArrayTexture, PagedTexture, descriptor, extent};
use crate::{DEPTH_FORMAT, RenderError};

pub(crate) struct Textures {
    pub(crate) picture: PagedTexture,
    /// Shown in place of the picture.
    pub(crate) substitute: Option<ArrayTexture>,
    pub(crate) uploads: UploadPool,
    pub(crate) created: u64,
    atlases: Vec<PagedTexture>,
    pools: [PagedTexture; 2],
    depths: Vec<(Surface, wgpu::TextureView)>,
    reader: TexelReader,
    /// Frames in a row without an upload.
    quiet_frames: u32,
}

/// Upload buffers are given back after this many frames without use: long enough for video at a low
/// frame rate.
const QUIET_FRAMES: u32 = 8;

impl Textures {
    pub(crate) fn new(device: &wgpu::Device) -> Self {
        let (picture, substitute, atlases, pools, depths, reader) = Default::default();
        Self {
            picture,
            substitute,
            uploads: UploadPool::new(device),
            created: 0,
            atlases,
            pools,
            depths,
            reader,
            quiet_frames: 0,
        }
    }

    pub(crate) fn clear(&mut self, device: &wgpu::Device) {
        *self = Self {
            created: self.created,
            ..Self::new(device)
        };
    }

    pub(crate) fn bytes(&self) -> u64 {
        let depths = self
            .depths
            .iter()
            .map(|(_, view)| 4 * u64::from(view.texture().width() * view.texture().height()));
        self.atlases
            .iter()
            .chain(&self.pools)
            .map(PagedTexture::bytes)
            .chain(depths)
            .sum()
    }

    /// What copies and reads give.
    pub(crate) fn shown(&self) -> Result<&ArrayTexture, RenderError> {
        self.substitute
            .as_ref()
            .or(self.picture.texture())
            .ok_or(RenderError::NoPicture)
    }

    pub(crate) fn atlas(&self, atlas: AtlasId) -> Option<&ArrayTexture> {
        self.atlases.get(atlas.0 as usize)?.texture()
    }

    pub(crate) fn surface(&self, surface: Surface) -> Option<&ArrayTexture> {
        match surface {
            Surface::Output => self.picture.texture(),
            Surface::Pool(pool) => self.pools[pool as usize].texture(),
        }
    }

    pub(crate) fn depth(
        &mut self,
        device: &wgpu::Device,
        surface: Surface,
        size: PixelSize,
    ) -> wgpu::TextureView {
        let fits = |view: &wgpu::TextureView| {
            (view.texture().width(), view.texture().height()) == size.to_tuple()
        };
        if let Some((_, view)) = self
            .depths
            .iter()
            .find(|(own, view)| *own == surface && fits(view))
        {
            return view.clone();
        }
        let texture = device.create_texture(&descriptor(
            "depth",
            size,
            1,
            DEPTH_FORMAT,
            wgpu::TextureUsages::RENDER_ATTACHMENT,
        ));
        let view = texture.create_view(&Default::default());
        self.created += 1;
        self.depths.retain(|(own, _)| *own != surface);
        self.depths.push((surface, view.clone()));
        view
    }

    /// Resizes, moves and uploads. Tells whether any texture was replaced.
    pub(crate) fn update(
        &mut self,
        device: &wgpu::Device,
        forest: &Forest<'_>,
        plan: &Plan,
        picture: Option<PixelSize>,
        encoder: &mut wgpu::CommandEncoder,
    ) -> Result<bool, RenderError> {
        puffin::profile_function!(format!(
            "{} uploads, {} moves",
            plan.uploads.len(),
            plan.moves.len()
        ));
        self.substitute = None;
        // A move may start on a page that the resize drops, and end where another starts.
        let lifted: Vec<_> = plan
            .moves
            .chunk_by(|a, b| (a.0, a.1.page) == (b.0, b.1.page))
            .collect();
        let copies: Vec<_> = lifted
            .iter()
            .map(|moves| self.copy_page(device, plan, moves[0].0, moves[0].1.page, encoder))
            .collect();

        self.atlases
            .resize_with(plan.atlases.len(), PagedTexture::default);
        let picture = Pages {
            format: TexelFormat::Rgba,
            size: picture.unwrap_or_default(),
            count: picture.is_some().into(),
        };
        let atlases = self
            .atlases
            .iter_mut()
            .zip(&plan.atlases)
            .map(|(texture, &pages)| (texture, "atlas", pages, false));
        let pools = self
            .pools
            .iter_mut()
            .zip(plan.pools)
            .map(|(texture, pages)| (texture, "views", pages, true));
        let mut replaced = false;
        for (texture, label, pages, is_target) in
            atlases
                .chain(pools)
                .chain([(&mut self.picture, "picture", picture, true)])
        {
            if texture.resize(device, label, pages, is_target, encoder) {
                replaced = true;
                self.created += u64::from(pages.count > 0);
            }
        }

        for (moves, copy) in lifted.into_iter().zip(copies) {
            for (atlas, from, to) in moves {
                let (Some(copy), Some(atlas)) = (&copy, self.atlas(*atlas)) else {
                    continue;
                };
                let (source, place) = (
                    copy.at(from.rect.min.x, from.rect.min.y, 0),
                    atlas.at(to.rect.min.x, to.rect.min.y, to.page),
                );
                encoder.copy_texture_to_texture(
                    source,
                    place,
                    extent(to.rect.size().cast_unit(), 1),
                );
            }
        }
        plan.uploads
            .iter()
            .try_for_each(|upload| self.upload(forest, plan, upload, encoder))?;
        self.quiet_frames = if plan.uploads.is_empty() {
            self.quiet_frames.saturating_add(1)
        } else {
            0
        };
        if self.quiet_frames == QUIET_FRAMES {
            self.uploads.trim();
            self.reader.trim();
        }
        Ok(replaced)
    }

    fn copy_page(
        &mut self,
        device: &wgpu::Device,
        plan: &Plan,
        atlas: AtlasId,
        page: u32,
        encoder: &mut wgpu::CommandEncoder,
    ) -> Option<ArrayTexture> {
        self.created += 1;
        let copy = ArrayTexture::new(
            device,
            "repacking",
            Pages {
                count: 1,
                ..plan.atlases[atlas.0 as usize]
            },
            false,
        );
        encoder.copy_texture_to_texture(
            self.atlas(atlas)?.at(0, 0, page),
            copy.at(0, 0, 0),
            extent(copy.size(), 1),
        );
        Some(copy)
    }

    fn upload(
        &mut self,
        forest: &Forest<'_>,
        plan: &Plan,
        upload: &Upload,
        encoder: &mut wgpu::CommandEncoder,
    ) -> Result<(), RenderError> {
        let Some(atlas) = self.atlases[upload.atlas.0 as usize].texture() else {
            return Ok(());
        };
        let (format, rect) = (
            plan.atlases[upload.atlas.0 as usize].format,
            upload.location.rect,
        );
        let stride = (rect.width() * format.unit_bytes())
            .next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let mut staged = self.uploads.allocate(u64::from(stride * rect.height()))?;
        let (mut bytes, mut start) = (staged.bytes(), 0);
        self.reader.read(forest, &upload.patch, |row| {
            bytes.slice(start..start + row.len()).copy_from_slice(row);
            start += stride as usize;
        });
        let texels = rect.scale(format.unit_size().width, format.unit_size().height);
        let place = atlas.at(texels.min.x, texels.min.y, upload.location.page);
        encoder.copy_buffer_to_texture(
            staged.texels(stride),
            place,
            extent(texels.size().cast_unit(), 1),
        );
        Ok(())
    }
}
